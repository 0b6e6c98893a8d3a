/** Characters as dots. The real signs' fonts are not available, so these are look-alikes of the same heights. */
import { glyphOf, hasGlyph, loadFont, type FontName as PixelFont } from "../graphics/font";
import type { Style } from "./payload";

/** A character as columns from left to right, with bit 0 the top row. Its spacing is included. */
export interface Dots {
  columns: number[];
  height: number;
}

/** `top` is the row of the source font at which capitals start. */
interface Face {
  source: PixelFont;
  top: number;
  height: number;
  pitch: number;
}

const FACES: Record<string, Face> = {
  five: { source: "cell-4x6", top: 0, height: 5, pitch: 4 },
  seven: { source: "cell-6x10", top: 1, height: 7, pitch: 6 },
  ten: { source: "cell-7x14-bold", top: 2, height: 10, pitch: 7 },
  full: { source: "cell-12x24-bold", top: 4, height: 15, pitch: 11 },
};
const SPACES: Partial<Record<string, number>> = { "\u200a": 1, "\u2009": 2 };

/** Fits accents and descenders into the height of the capitals, as a sign does, by dropping repeated rows. */
function fitRows(source: Uint16Array, { top, height }: Face): number[] {
  const [first, last] = [source.findIndex(Boolean), source.findLastIndex(Boolean)];
  if (first >= top && last < top + height) return Array.from(source.subarray(top, top + height));
  const rows = Array.from(source.subarray(Math.max(0, first), last + 1));
  while (rows.length > height) {
    const repeated = rows.findLastIndex((row, at) => row === rows[at + 1]);
    rows.splice(repeated < 0 ? rows.length - 2 : repeated, 1);
  }
  const padding = Array.from({ length: height - rows.length }, () => 0);
  return first < top ? [...rows, ...padding] : [...padding, ...rows];
}

function draw(character: string, font: string, isFixed: boolean, isBold: boolean, isDouble: boolean): Dots {
  const face = FACES[/five|ten|full/.exec(font)?.[0] ?? "seven"];
  const own = loadFont(face.source);
  const small = loadFont("pixel-7");
  const rows =
    hasGlyph(own, character) || face.height !== 7
      ? fitRows(glyphOf(own, character).rows, face)
      : [...glyphOf(small, character).rows];
  let columns = Array.from({ length: face.pitch + 1 }, (_, x) =>
    rows.reduce((bits, row, y) => bits | (((row >> (15 - x)) & 1) << y), 0),
  );
  if (character in SPACES) columns = Array.from({ length: SPACES[character] ?? 0 }, () => 0);
  else if (isFixed) columns = columns.slice(0, face.pitch);
  else if (!columns.some(Boolean)) columns = columns.slice(0, Math.ceil(face.pitch / 2));
  else columns = [...columns.slice(columns.findIndex(Boolean), columns.findLastIndex(Boolean) + 1), 0];
  if (isBold) columns = [...columns, 0].map((bits, x) => bits | (columns[x - 1] ?? 0));
  return { columns: isDouble ? columns.flatMap((bits) => [bits, bits]) : columns, height: face.height };
}

const drawn = new Map<string, Map<string, Dots>>();

/** The dots of each character in a style. A sign has a few hundred characters, which bounds the cache. */
export function dotsFor(style: Style): (character: string) => Dots {
  const { font = "seven" } = style;
  const isFixed = style.fixedWidth === true || style.fixedLeft === true;
  const isBold = style.wide === true || style.fancy === true || /wide|stroke|^seven.*fancy/.test(font);
  const key = `${font}${Number(isFixed) + 2 * Number(isBold) + (style.doubleWide ? 4 : 0)}`;
  const cache = drawn.get(key) ?? new Map<string, Dots>();
  drawn.set(key, cache);
  return (character) => {
    let dots = cache.get(character);
    if (!dots) cache.set(character, (dots = draw(character, font, isFixed, isBold, Boolean(style.doubleWide))));
    return dots;
  };
}
