/** What every kind of content is laid out in, and what it is laid out as. */
import type { Warn } from "../../base/warnings";
import { fillBox, type Bitmap, type Box, type Rgb } from "../../graphics/bitmap";
import type { OutlineFonts } from "../../graphics/outline-fonts";
import type { Size } from "../../graphics/picture";
import type { Effect } from "../codec/tables/codes";

/** What a panel can show: two, four or eight colours counting black, or any. */
export type Palette = "mono" | "dual" | "three-color" | "rgb";

/** The link's settings that content needs. */
export interface Surroundings {
  palette: Palette;
  /** Loaded if any text of the area needs them. */
  fonts?: OutlineFonts;
  locale?: string;
  timeZone?: string;
  warn: Warn;
}

export interface Space extends Size, Surroundings {
  /** How many pages the update has room for. */
  maxPages: number;
  /** Only one page will do, as for a fallback. */
  single?: boolean;
}

/** A box of a bitmap. Drawing counts from its corner, and is cut off at its edges. */
export interface Canvas extends Box {
  bitmap: Bitmap;
}

/** Pages that have been counted but not yet drawn, since newer content may replace them before their turn. */
export interface Layout {
  count: number;
  effect: Effect;
  /** For one strip that scrolls sideways: the columns of the last page after which its head follows. */
  lastWidth?: number;
  /** For an animation: how long each page stays. */
  delays?: number[];
  /** It is smaller than it should be, for want of room in the update. */
  isReduced?: boolean;
  /** For a clock: the picture changes at each multiple of this many milliseconds. */
  tick?: number;
  /** Draws one page over its background. */
  paint: (canvas: Canvas, page: number) => void;
}

/** Pictures are laid out off the main thread. All else is done at once, so that a fast stream meets no promise. */
export type Eventually<T> = T | Promise<T>;

export function andThen<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** As `map`, but each step waits for the one before. */
export function mapInTurn<T, U>(
  items: readonly T[],
  step: (item: T, done: readonly U[]) => Eventually<U>,
  done: U[] = [],
): Eventually<U[]> {
  while (done.length < items.length) {
    const result = step(items[done.length], done);
    if (result instanceof Promise) return result.then((value) => mapInTurn(items, step, [...done, value]));
    done.push(result);
  }
  return done;
}

export function shortestTick(layouts: readonly Layout[]): number | undefined {
  const ticks = layouts.flatMap(({ tick }) => tick ?? []);
  return ticks.length > 0 ? Math.min(...ticks) : undefined;
}

/** A box as a payload gives it. Without a width or height, it reaches the far edge of what it lies in. */
export type OpenBox = Pick<Box, "left" | "top"> & Partial<Size>;

export const completeBox = ({ left, top, width, height }: OpenBox, within: Size): Box => ({
  left,
  top,
  width: width ?? Math.max(1, within.width - left),
  height: height ?? Math.max(1, within.height - top),
});

const SHARES = { left: 0, top: 0, center: 0.5, middle: 0.5, right: 1, bottom: 1 };

/** Where something starts that leaves `spare` pixels. What is too large keeps its beginning. */
export const alignOffset = (align: keyof typeof SHARES, spare: number): number =>
  Math.max(0, Math.floor(spare * SHARES[align]));

/** A box inside a canvas, which it must not reach out of. */
export const subCanvas = (canvas: Canvas, { left, top, width, height }: Box): Canvas => ({
  bitmap: canvas.bitmap,
  left: canvas.left + left,
  top: canvas.top + top,
  width,
  height,
});

export function fill(canvas: Canvas, { left, top, width, height }: Box, color: Rgb): void {
  const x = Math.max(0, left);
  const y = Math.max(0, top);
  const box = {
    left: canvas.left + x,
    top: canvas.top + y,
    width: Math.min(canvas.width, left + width) - x,
    height: Math.min(canvas.height, top + height) - y,
  };
  fillBox(canvas.bitmap, box, color);
}
