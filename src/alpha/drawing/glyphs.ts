/** Characters as dots. The real signs' fonts are not available, so these are look-alikes of the same heights. */
import { glyphOf, hasGlyph, loadFont, type FontName } from "../../graphics/font";
import { fromHex } from "../codec/tables/codes";
import type { Style } from "../schema/content";

/** A character as columns from left to right, with bit 0 the top row. Its spacing is included. */
export interface Dots {
  columns: number[];
  height: number;
}

/** `top` is the row of the source font at which capitals start. */
interface Face {
  source: FontName;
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
/** The source font draws its dots as small crosses. */
const PUNCTUATION_ROWS: Partial<Record<string, string>> = {
  ".": "00 00 00 00 00 30 30",
  ":": "00 30 30 00 30 30 00",
  ";": "00 30 30 00 30 10 20",
};
const SPACES: Partial<Record<string, number>> = { "\u200a": 1, "\u2009": 2 };

/** The pictographs that the source fonts lack, as seven rows of seven dots in hex. */
const PICTOGRAPH_ROWS: Partial<Record<string, string>> = {
  ᗧ: "1c 36 7c 78 7c 3e 1c",
  "⛵": "08 18 3c 7e 08 7f 3e",
  "⚽": "1c 2a 49 7f 49 2a 1c",
  "☎": "3e 7f 49 1c 36 3e 7f",
  "🚗": "00 1c 2a 7f 7f 22 00",
  "♿": "10 10 1c 50 5e 4a 33",
  "🦏": "00 01 3d 7f 7e 24 24",
  "☕": "28 00 7c 7f 7d 7e 38",
  "📡": "41 62 74 78 3c 1e 38",
  "🍾": "08 08 08 1c 1c 1c 1c",
  "💾": "7e 55 5d 41 5d 5d 7f",
  "🖨": "1c 14 7f 7d 63 22 3e",
};
/** The source font's descenders do not survive being cut to seven rows, so these letters have their own. */
const RAISED_ROWS: Partial<Record<string, string>> = {
  g: "00 00 3c 44 3c 04 38",
  p: "00 00 78 44 78 40 40",
  q: "00 00 3c 44 3c 04 04",
  y: "00 00 44 44 3c 04 38",
};
/** How far true descenders reach below the line. */
export const DESCENT = 2;

/** Fits accents and descenders into the height of the capitals, as a sign does, by dropping repeated rows. */
function fitRows(source: Uint16Array, { top, height }: Face, isLowerCase: boolean): number[] {
  const first = source.findIndex(Boolean);
  const last = source.findLastIndex(Boolean);
  if (first >= top && last < top + height) return Array.from(source.subarray(top, top + height));
  const rows = Array.from(source.subarray(Math.max(0, first), last + 1));
  // A p that was raised to the height of the capitals would read as a P.
  const room = isLowerCase ? height - Math.max(0, first - top - 1) : height;
  while (rows.length > room) {
    const repeated = rows.findLastIndex((row, at) => row === rows[at + 1]);
    rows.splice(repeated < 0 ? rows.length - 2 : repeated, 1);
  }
  const padding = Array.from({ length: height - rows.length }, () => 0);
  return first < top ? [...rows, ...padding] : [...padding, ...rows];
}

/** A character's rows from the top, with bit 15 on the left. */
function glyphRows(character: string, face: Face, descends: boolean): number[] {
  const ownSeven = PUNCTUATION_ROWS[character] ?? (descends ? undefined : RAISED_ROWS[character]);
  const drawing = PICTOGRAPH_ROWS[character] ?? (face.height === 7 ? ownSeven : undefined);
  if (drawing) return drawing.split(" ").map((row) => fromHex(row) << 9);
  const own = loadFont(face.source);
  if (!hasGlyph(own, character) && face.height === 7) return [...glyphOf(loadFont("pixel-7"), character).rows];
  const { rows } = glyphOf(own, character);
  const hasDescender = "gjpqy".includes(character);
  return fitRows(rows, hasDescender && descends ? { ...face, height: face.height + DESCENT } : face, hasDescender);
}

const isFixed = ({ fixedWidth, fixedLeft }: Style): boolean => fixedWidth === true || fixedLeft === true;
const isBold = ({ wide, fancy, font = "seven" }: Style): boolean =>
  wide === true || fancy === true || /wide|stroke|^seven.*fancy/.test(font);

function draw(character: string, style: Style): Dots {
  const face = FACES[/five|ten|full/.exec(style.font ?? "")?.[0] ?? "seven"];
  const rows = glyphRows(character, face, style.descenders === true);
  let columns = Array.from({ length: Math.max(7, face.pitch + 1) }, (_, x) =>
    rows.reduce((bits, row, y) => bits | (((row >> (15 - x)) & 1) << y), 0),
  );
  if (character in SPACES) columns = Array.from({ length: SPACES[character] ?? 0 }, () => 0);
  else if (isFixed(style)) columns = columns.slice(0, face.pitch);
  else if (!columns.some(Boolean)) columns = columns.slice(0, Math.ceil(face.pitch / 2));
  else columns = [...columns.slice(columns.findIndex(Boolean), columns.findLastIndex(Boolean) + 1), 0];
  if (style.mode === "compressed-rotate") columns = columns.filter((bits, x, all) => bits === 0 || bits !== all[x - 1]);
  if (isBold(style)) columns = [...columns, 0].map((bits, x) => bits | (columns[x - 1] ?? 0));
  return { columns: style.doubleWide ? columns.flatMap((bits) => [bits, bits]) : columns, height: face.height };
}

const drawn = new Map<string, Map<string, Dots>>();

/** The dots of each character in a style. A sign has a few hundred characters, which bounds the cache. */
export function dotsFor(style: Style): (character: string) => Dots {
  const variant =
    (isFixed(style) ? 1 : 0) +
    (isBold(style) ? 2 : 0) +
    (style.doubleWide ? 4 : 0) +
    (style.descenders ? 8 : 0) +
    (style.mode === "compressed-rotate" ? 16 : 0);
  const key = `${style.font ?? "seven"}${variant}`;
  const cache = drawn.get(key) ?? new Map<string, Dots>();
  drawn.set(key, cache);
  return (character) => {
    const known = cache.get(character);
    if (known) return known;
    const dots = draw(character, style);
    cache.set(character, dots);
    return dots;
  };
}
