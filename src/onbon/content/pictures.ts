/** Fits pictures and animations to an area, and reduces them to the panel's colours. */
import { yieldIfBusy } from "../../base/event-loop";
import type { Warn } from "../../base/warnings";
import { createBitmap, paste, pixelWords, type Bitmap } from "../../graphics/bitmap";
import { toRaster, type Dither } from "../../graphics/dither";
import { fitInside, loadPicture, type PictureSource, type Size } from "../../graphics/picture";
import type { Colors } from "../models";
import type { PageStyle } from "../schema/dynamic-area";
import { sliceRows, splitIntoBands } from "./bands";
import { panelColor } from "./colors";
import { alignOffset, type Layout, type Space } from "./text-layout";

/** A band is shaded from this many rows above its top, so that no seam shows. */
const RUN_UP = 8;
const LONGEST_STAY = 655_350;

/** Each LED is a pixel that one can see, so uneven enlargement would show. */
function containedSize(natural: Size, box: Size): Size {
  const times = Math.floor(Math.min(box.width / natural.width, box.height / natural.height));
  return times < 1 ? fitInside(natural, box) : { width: natural.width * times, height: natural.height * times };
}

/** One colour of LED: how bright it should be for the pixel at `at`, and its bits in a pixel's word. */
interface Led {
  level: (data: Uint8Array, at: number) => number;
  bits: number;
}

const LEDS: Record<Exclude<Colors, "rgb">, Led[]> = {
  // A panel of one colour lights for any channel, so that a blue logo does not vanish.
  mono: [{ level: (data, at) => Math.max(data[at], data[at + 1], data[at + 2]), bits: 0xff }],
  dual: [
    { level: (data, at) => data[at], bits: 0xff },
    { level: (data, at) => data[at + 1], bits: 0xff00 },
  ],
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

/** Packing the pixels applies the threshold, so only the other methods have work to do here. */
async function shaded(bitmap: Bitmap, colors: Colors, dither: Dither): Promise<Bitmap> {
  if (colors === "rgb" || dither === "threshold") return bitmap;
  const reduced = createBitmap(bitmap.width, bitmap.height);
  for (const [top, bottom] of splitIntoBands(bitmap)) {
    await yieldIfBusy();
    const start = Math.max(0, top - RUN_UP);
    const band = shadeBand(sliceRows(bitmap, start, bottom), LEDS[colors], dither);
    paste(reduced, sliceRows(band, top - start, band.height), 0, top);
  }
  return reduced;
}

/** With `single`, only the first frame of an animation is taken. */
export async function layOutPicture(
  source: PictureSource,
  style: PageStyle,
  space: Space,
  single: boolean,
  warn: Warn,
): Promise<Layout> {
  const { width, height } = space;
  const background = panelColor(style.background, space.colors, warn);
  const frames = await loadPicture(source, {
    size: (natural) => (style.fit === "contain" ? containedSize(natural, space) : { width, height }),
    cover: style.fit === "cover",
    background,
    animated: !single,
  });
  const pages: Bitmap[] = [];
  // Frames for which there is no room are only counted, for the error.
  for (const { bitmap } of frames.length > space.maxPages ? [] : frames) {
    await yieldIfBusy();
    const page = createBitmap(width, height, background);
    const left = alignOffset(style.align, width - bitmap.width);
    const top = alignOffset(style.verticalAlign, height - bitmap.height);
    paste(page, await shaded(bitmap, space.colors, style.dither), left, top);
    pages.push(page);
  }
  return {
    count: frames.length,
    effect: style.effect ?? "instant",
    delays: frames.length > 1 ? frames.map(({ delay }) => Math.min(delay, LONGEST_STAY)) : undefined,
    draw: () => pages,
  };
}
