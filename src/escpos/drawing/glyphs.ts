/** Draws text, in the printer's own cells unless it is shaped: for lines that it cannot print, and for the emulator. */
import { codeAt } from "../../base/util";
import type { Raster } from "../../graphics/dither";
import { loadFont, type FontName } from "../../graphics/font";
import type { ShapedText } from "../../graphics/outline-font";
import type { Ink } from "../codec/tables/operands";
import type { FontCell, Model } from "../models";
import { createRaster, dotAt, paint, scale, stamp, turn } from "./raster";
import { cellHeight, cellWidth, type Run, type Style } from "./text-style";

/** The fonts that an ordinary line is measured and drawn with. */
export const CELL_FONTS: readonly FontName[] = ["cell-12x24", "cell-12x24-bold", "pixel-12", "pixel-16"];

const LAST_LATIN = 0x2ff;
/** Anything but ASCII, the euro sign, Latin letters with accents, and the basic letters of Greek and Cyrillic. */
const UNUSUAL = /[^ -~€\xa1-\xac\xae-\u017e\u038e-\u03a1\u03a3-\u03ce\u0400-\u045f]/;
const MARK = /[\p{Mn}\p{Me}]/u;
const HIDDEN = /[\p{Default_Ignorable_Code_Point}\p{Cn}\p{Cs}\p{Co}]/u;
const BOX_DRAWING = /[\u2500-\u259f]/;
/** Each character's cells, plus one; 0 until it has been looked up. */
const measured = new Uint8Array(0x10000);
/** Likewise: 2 for a character that can be drawn, and 1 for one that cannot. */
const drawable = new Uint8Array(0x10000);

/** One line of the text that most receipts are made of. It needs no second look: each character takes one cell. */
export const isEveryday = (text: string): boolean => !UNUSUAL.test(text);

/** How many cells a character takes: two for CJK, none for a mark that sits on the one before. */
export function cellCount(code: number): number {
  if (code <= LAST_LATIN) return 1;
  if (measured[code] === 0) measured[code] = 1 + measureCells(code);
  return measured[code] - 1;
}

function measureCells(code: number): number {
  const character = String.fromCharCode(code);
  if (MARK.test(character)) return 0;
  if (isEveryday(character) || BOX_DRAWING.test(character) || loadFont("cell-12x24").glyph(code)) return 1;
  return (loadFont("pixel-16").glyph(code)?.width ?? 0) > 8 ? 2 : 1;
}

export function countCells(text: string): number {
  let cells = 0;
  for (let at = 0, end = text.length; at < end; at++) cells += cellCount(codeAt(text, at));
  return cells;
}

/** Whether the fonts have this code unit as a visible character. */
export function canDraw(code: number): boolean {
  if (code < 0xa0) return code >= 0x20 && code < 0x7f;
  if (drawable[code] === 0) {
    const isShown = !HIDDEN.test(String.fromCharCode(code));
    drawable[code] =
      isShown && (code < 0x17f || (loadFont("cell-12x24").glyph(code) ?? loadFont("pixel-16").glyph(code))) ? 2 : 1;
  }
  return drawable[code] === 2;
}

function fromFont(name: FontName, code: number): Raster | undefined {
  const font = loadFont(name);
  const glyph = font.glyph(code);
  return glyph && paint(glyph.width, font.height, (x, y) => (glyph.rows[y] & (0x8000 >> x)) !== 0);
}

function fontFor({ width, height }: FontCell, cells: number): FontName {
  if (height <= 12) return width < 6 && cells === 1 ? "pixel-8" : "pixel-12";
  // Strokes of one dot are faint on thermal paper, so the heavier font is the plain one.
  return width >= 12 ? "cell-12x24-bold" : "cell-9x18";
}

/** The bare shape of a character, from the font that comes nearest to the cell. */
function bareGlyph(character: string, cell: FontCell): Raster {
  const code = character.charCodeAt(0);
  const cells = cellCount(code) || 1;
  const isLarge = cell.width >= 12;
  const own = cells === 1 || cell.height <= 12 ? fromFont(fontFor(cell, cells), code) : undefined;
  const coarse = !own && isLarge && cells === 2 ? fromFont("pixel-12", code) : undefined;
  let shape = own ?? (coarse?.width === 12 ? scale(coarse, 2, 2) : fromFont("pixel-16", code)) ?? createRaster(1, 1);
  const width = cell.width * cells;
  // Rules must meet their neighbours, so they fill the cell.
  if (BOX_DRAWING.test(character) || (isLarge && shape.height === 16) || shape.width > width) {
    shape = scale(shape, width / shape.width, cell.height / shape.height);
  }
  const placed = createRaster(width, cell.height);
  stamp(placed, shape, (width - shape.width) >> 1, Math.max(0, cell.height - shape.height) >> 1);
  return placed;
}

function shrink(shape: Raster, script: Style["script"]): Raster {
  const top = script === "sub" ? shape.height >> 1 : 0;
  return paint(
    shape.width,
    shape.height,
    (x, y) => dotAt(shape, x, (y - top) * 2) || dotAt(shape, x, (y - top) * 2 + 1),
  );
}

/** A shape in a style, with the space after it. */
export function applyStyle(bare: Raster, cells: number, style: Style, model: Model): Raster {
  const isHeavy = style.bold || style.doubleStrike;
  const slant = (y: number): number => (style.italic ? Math.round((bare.height / 2 - y) / 6) : 0);
  let shape = paint(
    bare.width,
    bare.height,
    (x, y) => dotAt(bare, x - slant(y), y) || (isHeavy && dotAt(bare, x - slant(y) - 1, y)),
  );
  if (style.script !== "normal") shape = shrink(shape, style.script);
  shape = turn(scale(shape, style.width, style.height), { none: 0, right: 1, left: 3 }[style.rotate]);
  const height = cellHeight(model, style);
  const underline = style.rotate === "none" && !style.invert ? style.underline : 0;
  return paint(
    cellWidth(model, style) * cells,
    height,
    (x, y) => y >= height - underline || dotAt(shape, x, y) !== style.invert,
  );
}

const CACHED_GLYPHS = 4096;
const drawn = new Map<string, Raster>();

/** Rows of a cell below the baseline. */
const descent = ({ cells }: Model, { font, height }: Style): number =>
  Math.floor((cells[font].height * 5) / 24) * height;

/** A run as dots, with how many of its rows lie above the foot of the line. */
interface DrawnRun {
  raster: Raster;
  left: number;
  rise: number;
}

function drawShaped(shaped: ShapedText, { style, left }: Run, model: Model): DrawnRun {
  const ink = shaped.draw();
  const inkRise = ink.ascent + descent(model, style);
  if (!style.invert && !style.underline) return { raster: ink.raster, left: left + ink.left, rise: inkRise };
  const rise = Math.max(inkRise, cellHeight(model, style));
  const top = rise - inkRise;
  const isUnderline = (y: number): boolean => !style.invert && y < rise && y >= rise - style.underline;
  const height = Math.max(rise, top + ink.raster.height);
  const isDark = (x: number, y: number): boolean =>
    isUnderline(y) || dotAt(ink.raster, x - ink.left, y - top) !== style.invert;
  return { raster: paint(shaped.width, height, isDark), left, rise };
}

function drawCells({ text, style, left }: Run, model: Model): DrawnRun {
  const cell = model.cells[style.font];
  const advance = cellWidth(model, style);
  const raster = createRaster(Math.max(1, countCells(text)) * advance, cellHeight(model, style));
  const look = `${cell.width} ${cell.height} ${Object.values(style).join()}`;
  let x = 0;
  for (const character of text) {
    const cells = cellCount(character.charCodeAt(0));
    let glyph = drawn.get(character + look);
    if (!glyph) {
      if (drawn.size >= CACHED_GLYPHS) drawn.clear();
      glyph = applyStyle(bareGlyph(character, cell), cells || 1, cells ? style : { ...style, invert: false }, model);
      drawn.set(character + look, glyph);
    }
    stamp(raster, glyph, cells ? x : Math.max(0, x - advance), 0);
    x += cells * advance;
  }
  return { raster, left, rise: raster.height };
}

/**
 * Draws runs side by side, with their feet on one line. Shaped letters may reach above the cells and below them. With
 * `ink`, runs of the other colour take their room but are left blank.
 */
export function drawRuns(runs: readonly Run[], width: number, model: Model, ink?: Ink): Raster {
  const parts = runs.map((run) => (run.shaped ? drawShaped(run.shaped, run, model) : drawCells(run, model)));
  const foot = Math.max(0, ...parts.map(({ rise }) => rise), ...runs.map(({ style }) => cellHeight(model, style)));
  const line = createRaster(width, Math.max(foot, ...parts.map(({ raster, rise }) => foot - rise + raster.height)));
  for (const [at, { raster, left, rise }] of parts.entries()) {
    if (!ink || runs[at].style.color === ink) stamp(line, raster, Math.max(0, left), foot - rise);
  }
  return line;
}
