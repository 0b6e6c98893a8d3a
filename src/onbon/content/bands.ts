/** An update may have 2.4 million pixels, so work on them is cut into steps, between which Node-RED can run. */
import type { Bitmap } from "../../graphics/bitmap";

/** A few milliseconds of work. Most updates are smaller. */
const PIXELS_PER_STEP = 65_536;

/** Some rows of a bitmap, which share its pixels. */
export const sliceRows = ({ width, data }: Bitmap, top: number, bottom: number): Bitmap => ({
  width,
  height: bottom - top,
  data: data.subarray(top * width * 4, bottom * width * 4),
});

/** Cuts a bitmap's rows into bands of a step each. They start at multiples of 8, as an ordered dither's pattern does. */
export function* splitIntoBands({ width, height }: Bitmap): Generator<[top: number, bottom: number]> {
  const rows = 8 * Math.max(1, Math.floor(PIXELS_PER_STEP / width / 8));
  for (let top = 0; top < height; top += rows) yield [top, Math.min(height, top + rows)];
}
