/** An update may have 2.4 million pixels, so work on them is cut into turns, between which Node-RED runs. */
import { nextTurn } from "../core/util";
import type { Bitmap } from "../graphics/bitmap";

/** A few milliseconds of work. Most updates are smaller, and never pause. */
export const PIXELS_PER_TURN = 65_536;
/** What a page costs however small it is, in pixels. */
const LEAST_WORK = 256;

/** Awaited before work on this many pixels. It pauses if the turn has no room for them. */
export type Pace = (pixels: number) => Promise<void>;

export function createPace(): Pace {
  let spent = 0;
  return async (pixels) => {
    spent += Math.max(pixels, LEAST_WORK);
    if (spent <= PIXELS_PER_TURN) return;
    spent = pixels;
    await nextTurn();
  };
}

/** Some rows of a bitmap, which share its pixels. */
export const rowsOf = ({ width, data }: Bitmap, top: number, bottom: number): Bitmap => ({
  width,
  height: bottom - top,
  data: data.subarray(top * width * 4, bottom * width * 4),
});

/** Cuts a bitmap's rows into bands of a turn each. They start at multiples of 8, as an ordered dither's pattern does. */
export function* bandsOf({ width, height }: Bitmap): Generator<[top: number, bottom: number]> {
  const rows = 8 * Math.max(1, Math.floor(PIXELS_PER_TURN / width / 8));
  for (let top = 0; top < height; top += rows) yield [top, Math.min(height, top + rows)];
}
