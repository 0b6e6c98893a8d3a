/** Which lines a printer can make from its own fonts, and the picture of one that it cannot. */
import { ALIGNMENTS } from "../../schema/fields";
import type { Raster } from "../../graphics/dither";
import { doubleBytes, isOnSomePage } from "../codec/tables/code-pages";
import { createRaster, stamp, turn } from "../drawing/raster";
import { cellsOf, drawRuns } from "../drawing/glyphs";
import { usualPitch, type Model } from "../models";
import { placeIn, type Line } from "./layout-items";
import type { Run, Style } from "../drawing/text-style";

export const LAST_ASCII = 0x7e;

function hasStyle({ dialect, emulation }: Model, style: Style): boolean {
  if (dialect === "epson") return style.script === "normal" && style.rotate !== "left" && !style.italic;
  if (emulation === "a793") return style.width <= 2 && style.height <= 2;
  return !(emulation === "tm-t88" && style.italic);
}

function hasCharacters(model: Model, { text, style }: Run): boolean {
  for (let at = 0, end = text.length; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code <= LAST_ASCII || (cellsOf(code) === 1 && isOnSomePage(model, code))) continue;
    const suitsCjk = style.font === "normal" && !style.underline && !style.letterSpacing && style.rotate === "none";
    if (!suitsCjk || cellsOf(code) !== 2 || !doubleBytes(model, text[at])) return false;
  }
  return true;
}

export function canPrint(runs: readonly Run[], model: Model, inPage: boolean): boolean {
  for (const run of runs) {
    // The A794 has one pitch for a whole line.
    if (model.dialect === "a794" && run.style.font !== runs[0].style.font) return false;
    if (inPage && run.style.rotate !== "none") return false;
    if (!hasStyle(model, run.style) || !hasCharacters(model, run)) return false;
  }
  return true;
}

/** A line as dots, as tall as the paper would move for it. */
export function drawLine(line: Line, model: Model): { raster: Raster; left: number } {
  const { runs, area, width, align, spacing, upsideDown } = line;
  const text = turn(drawRuns(runs, width, model), upsideDown ? 2 : 0);
  const height = text.height || model.cells.normal.height;
  const raster = createRaster(width, Math.max(height, spacing ?? usualPitch(model, height)));
  stamp(raster, text, 0, 0);
  const mirrored = ALIGNMENTS[2 - ALIGNMENTS.indexOf(align)];
  return { raster, left: placeIn(area, width, upsideDown ? mirrored : align) };
}
