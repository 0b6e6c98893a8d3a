/**
 * The bundled pixel fonts. A file holds gzipped records of one length, sorted by code point: three bytes of code
 * point, one of width, and two for each row. It is loaded on first use and searched in place.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { toWord, pixelWords, type Bitmap, type Rgb } from "./bitmap";

/** `pixel-N` and `bold-N` fonts are for text of that height, `cell-WxH` fonts for character cells of that size. */
const FONTS = {
  "pixel-7": { height: 7, ascent: 6 },
  "pixel-8": { height: 8, ascent: 7 },
  "pixel-12": { height: 12, ascent: 10 },
  "pixel-16": { height: 16, ascent: 14 },
  "bold-14": { height: 14, ascent: 12 },
  "bold-16": { height: 16, ascent: 12 },
  "bold-18": { height: 18, ascent: 15 },
  "bold-20": { height: 20, ascent: 16 },
  "bold-22": { height: 22, ascent: 17 },
  "bold-24": { height: 24, ascent: 19 },
  "bold-28": { height: 28, ascent: 22 },
  "bold-32": { height: 32, ascent: 26 },
  "cell-4x6": { height: 6, ascent: 5 },
  "cell-6x10": { height: 10, ascent: 8 },
  "cell-7x14-bold": { height: 14, ascent: 12 },
  "cell-9x18": { height: 18, ascent: 14 },
  "cell-12x24": { height: 24, ascent: 19 },
  "cell-12x24-bold": { height: 24, ascent: 19 },
};

export type FontName = keyof typeof FONTS;

export interface Glyph {
  /** How far it advances; at most 16. */
  width: number;
  /** One for each row of the font, with bit 15 leftmost. */
  rows: Uint16Array;
}

export interface Font {
  height: number;
  /** Rows above the baseline. */
  ascent: number;
  glyph(codePoint: number): Glyph | undefined;
}

/** More than the 6,763 ideographs of everyday Chinese, so that no real text empties the cache. */
const CACHED_GLYPHS = 8192;
const loaded = new Map<FontName, Font>();

export function loadFont(name: FontName): Font {
  const font = loaded.get(name) ?? readFont(name);
  loaded.set(name, font);
  return font;
}

function readFont(name: FontName): Font {
  const { height, ascent } = FONTS[name];
  const records = gunzipSync(readFileSync(join(__dirname, "fonts", `${name}.gz`)));
  const size = 4 + height * 2;
  const glyphAt = (at: number): Glyph => {
    const rows = new Uint16Array(height);
    for (let y = 0; y < height; y++) rows[y] = (records[at + 4 + y * 2] << 8) | records[at + 5 + y * 2];
    return { width: records[at + 3], rows };
  };
  const find = (codePoint: number): Glyph | undefined => {
    for (let low = 0, high = records.length / size - 1; low <= high;) {
      const middle = (low + high) >> 1;
      const at = middle * size;
      const found = (records[at] << 16) | (records[at + 1] << 8) | records[at + 2];
      if (found === codePoint) return glyphAt(at);
      if (found < codePoint) low = middle + 1;
      else high = middle - 1;
    }
    return undefined;
  };
  const cache = new Map<number, Glyph>();
  const glyph = (codePoint: number): Glyph | undefined => {
    const known = cache.get(codePoint);
    if (known) return known;
    const found = find(codePoint);
    if (cache.size >= CACHED_GLYPHS) cache.clear();
    if (found) cache.set(codePoint, found);
    return found;
  };
  return { height, ascent, glyph };
}

/** The glyph of a character, or a question mark. To report what is missing, `transliterate` the text first. */
export function glyphOf(font: Font, character: string): Glyph {
  return font.glyph(character.codePointAt(0) ?? 0) ?? font.glyph(0x3f) ?? { width: 0, rows: new Uint16Array() };
}

export const hasGlyph = (font: Font, character: string): boolean =>
  font.glyph(character.codePointAt(0) ?? 0) !== undefined;

export function measureText(font: Font, text: string): number {
  let width = 0;
  for (const character of text) width += glyphOf(font, character).width;
  return width;
}

/** Draws one line into a bitmap from `createBitmap`, at a whole-number scale. Returns where the next glyph would go. */
export function drawText(
  bitmap: Bitmap,
  font: Font,
  text: string,
  left: number,
  top: number,
  color: Rgb,
  scale = 1,
): number {
  const words = pixelWords(bitmap);
  const word = toWord(color);
  const firstRow = Math.max(0, top);
  const lastRow = Math.min(bitmap.height, top + font.height * scale);
  for (const character of text) {
    const { width, rows } = glyphOf(font, character);
    const from = Math.max(0, left);
    const to = Math.min(bitmap.width, left + width * scale);
    for (let y = firstRow; y < lastRow && from < to; y++) {
      const bits = rows[((y - top) / scale) | 0];
      if (bits === 0) continue;
      for (let x = from; x < to; x++) {
        if (bits & (0x8000 >> (((x - left) / scale) | 0))) words[y * bitmap.width + x] = word;
      }
    }
    left += width * scale;
  }
  return left;
}
