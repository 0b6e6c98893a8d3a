/** A dynamic area as the controller holds it, and its geometry. */
import type { Bitmap, Box } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import type { BorderStyle, Effect, PlayMode, RunMode } from "./tables/codes";

export interface PageSettings {
  effect: Effect;
  clearMode: number;
  speed: number;
  /** Milliseconds; the wire has hundredths of a second. */
  stay: number;
  repeat: number;
  /** The columns that take part in sideways movement. */
  scrollWidth: number;
}

export interface Page extends PageSettings {
  image: Bitmap;
}

export interface Border {
  style: BorderStyle;
  speed: number;
  step: number;
  /** The stretch that repeats around the area. Its height is the border's width. */
  image: Bitmap;
}

/** What a sixth-generation card with a voice says. Placard reads it, but does not send it. */
export interface Speech {
  voice: number;
  volume: number;
  speed: number;
  /** How often it is said again; `Infinity` for ever. */
  repeats: number;
  /** Milliseconds between them. */
  pause: number;
  text: string;
}

export interface Area extends Box {
  area: number;
  runMode: RunMode;
  /** Milliseconds; the wire has seconds. */
  timeout: number;
  /** The stored programs with which it plays. Without them, it plays with all. */
  programs?: number[];
  playMode: PlayMode;
  border?: Border;
  speech?: Speech;
  pages: Page[];
}

/** A page whose pixels have been packed. They are left in pieces, so that they are copied only once. */
export interface PackedPage extends PageSettings {
  pixels: Buffer[];
}

export interface Update extends Omit<Area, "pages" | "speech"> {
  pages: PackedPage[];
}

/** What a border of this width leaves of a box. */
export const inset = ({ left, top, width, height }: Box, by: number): Box => ({
  left: left + by,
  top: top + by,
  width: width - 2 * by,
  height: height - 2 * by,
});

export const pageBox = (area: Box & { border?: Border }): Box => inset(area, area.border?.image.height ?? 0);

export const overlap = (a: Box, b: Box): boolean =>
  a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;

export const liesWithin = ({ left, top, width, height }: Box, size: Size): boolean =>
  left + width <= size.width && top + height <= size.height;

export const sameBox = (a: Box, b: Box): boolean =>
  a.left === b.left && a.top === b.top && a.width === b.width && a.height === b.height;

export const describeBox = ({ left, top, width, height }: Box): string =>
  `${width} by ${height} at left ${left}, top ${top}`;

export const describePages = (count: number): string => (count === 1 ? "1 page" : `${count} pages`);
