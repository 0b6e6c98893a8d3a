/** Makes shades out of LEDs that are only lit or dark. */
import { yieldIfBusy } from "../../base/event-loop";
import { createBitmap, paste, pixelWords, type Bitmap } from "../../graphics/bitmap";
import { toRaster, type Dither } from "../../graphics/dither";
import { sliceRows, splitIntoBands } from "./bands";
import type { Palette } from "./layout";

/** A band is shaded from this many rows above its top, so that no seam shows. */
const RUN_UP = 8;

/** One colour of LED: how bright it should be for the pixel at `at`, and its bits in a pixel's word. */
interface Led {
  level: (data: Uint8Array, at: number) => number;
  bits: number;
}

const LEDS: Record<Exclude<Palette, "rgb">, Led[]> = {
  // A panel of one colour lights for any channel, so that a blue logo does not vanish.
  mono: [{ level: (data, at) => Math.max(data[at], data[at + 1], data[at + 2]), bits: 0xff }],
  dual: [
    { level: (data, at) => data[at], bits: 0xff },
    { level: (data, at) => data[at + 1], bits: 0xff00 },
  ],
  "three-color": [0, 1, 2].map((channel) => ({ level: (data, at) => data[at + channel], bits: 0xff << (8 * channel) })),
};

function shadeBand(source: Bitmap, leds: readonly Led[], dither: Dither): Bitmap {
  const { width, height } = source;
  const band = createBitmap(width, height);
  for (const { level, bits } of leds) {
    const grey = createBitmap(width, height);
    const levels = pixelWords(grey);
    const words = pixelWords(band);
    for (let pixel = 0; pixel < levels.length; pixel++) levels[pixel] |= level(source.data, pixel * 4) * 0x010101;
    const { stride, data: dark } = toRaster(grey, dither);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (!(dark[y * stride + (x >> 3)] & (0x80 >> (x & 7)))) words[y * width + x] |= bits;
      }
    }
  }
  return band;
}

/** Recolours and shades a picture, a band at a time. Packing the pixels applies the threshold, so that needs no work. */
export async function shade(
  bitmap: Bitmap,
  recolor: (band: Bitmap) => Bitmap,
  palette: Palette,
  dither: Dither,
): Promise<Bitmap> {
  const result = createBitmap(bitmap.width, bitmap.height);
  for (const [top, bottom] of splitIntoBands(bitmap)) {
    await yieldIfBusy();
    const start = Math.max(0, top - RUN_UP);
    let band = recolor(sliceRows(bitmap, start, bottom));
    if (palette !== "rgb" && dither !== "threshold") band = shadeBand(band, LEDS[palette], dither);
    paste(result, sliceRows(band, top - start, band.height), 0, top);
  }
  return result;
}
