/** Which lines a printer can make from its own fonts, and the picture of one that it cannot. */
import { codeAt } from "../../base/util";
import type { Raster } from "../../graphics/dither";
import { ALIGNMENTS } from "../../schema/fields";
import { doubleBytes, findCoverage } from "../codec/tables/code-pages";
import type { Ink } from "../codec/tables/operands";
import { cellCount, drawRuns } from "../drawing/glyphs";
import { placeIn } from "../drawing/placement";
import { createRaster, scale, stamp, turn } from "../drawing/raster";
import { cellHeight, cellWidth, type Run, type Style, type StyledText } from "../drawing/text-style";
import { hasCommand, usualPitch, type Model } from "../models";
import type { TextLine } from "./layout-items";

export const LAST_ASCII = 0x7e;
const CLEARANCE = 2;

function hasStyle(model: Model, style: Style): boolean {
  if (style.script !== "normal" && !hasCommand(model, "script")) return false;
  if (style.rotate === "left" && !hasCommand(model, "rotate-left")) return false;
  if (style.italic && !hasCommand(model, "italic")) return false;
  if (style.rotate === "right" && !hasCommand(model, "rotate-right")) return false;
  if (style.invert && !hasCommand(model, "invert")) return false;
  // Without `GS !`, there is only the double size of `ESC !`.
  return (style.width <= 2 && style.height <= 2) || hasCommand(model, "size");
}

export function hasCharacters(model: Model, { text, style }: StyledText): boolean {
  let isOnSomePage: ((code: number) => boolean) | undefined;
  // A rule is one character many times.
  let previous = 0;
  for (let at = 0, end = text.length; at < end; at++) {
    const code = codeAt(text, at);
    if (code <= LAST_ASCII || code === previous) continue;
    previous = code;
    isOnSomePage ??= findCoverage(model.pages);
    if (cellCount(code) === 1 && isOnSomePage(code)) continue;
    const suitsCjk = style.font === "normal" && !style.underline && !style.letterSpacing && style.rotate === "none";
    if (!suitsCjk || cellCount(code) !== 2 || !doubleBytes(model.cjk, text[at])) return false;
  }
  return true;
}

export function canPrint(runs: readonly Run[], model: Model, { inPage }: { inPage: boolean }): boolean {
  for (const run of runs) {
    if (!model.firmware.mixesFonts && run.style.font !== runs[0].style.font) return false;
    if (run.shaped || (inPage && run.style.rotate !== "none")) return false;
    if (!hasStyle(model, run.style) || !hasCharacters(model, run)) return false;
  }
  return true;
}

/** A line as dots, as tall as the paper would move for it. */
export function drawLine(line: TextLine, model: Model, ink?: Ink): { raster: Raster; left: number } {
  const { runs, area, width, align, spacing, upsideDown } = line;
  const text = turn(drawRuns(runs, width, model, ink), upsideDown ? 2 : 0);
  const height = Math.max(0, ...runs.map(({ style }) => cellHeight(model, style))) || model.cells.normal.height;
  // Shaped letters may reach past the cells, and must still stand clear of the next line.
  const inkHeight = text.height > height ? text.height + CLEARANCE : height;
  const raster = createRaster(width, Math.max(inkHeight, spacing ?? usualPitch(model, height)));
  stamp(raster, text, 0, 0);
  // The uprights of a border must meet those of the next line, however tall this one has become.
  for (const run of inkHeight > height && ink !== "red" ? runs : []) {
    if (run.text !== "│") continue;
    const upright = drawRuns([{ ...run, left: 0 }], cellWidth(model, run.style), model);
    stamp(raster, scale(upright, 1, raster.height / upright.height), run.left, 0);
  }
  const mirrored = ALIGNMENTS[2 - ALIGNMENTS.indexOf(align)];
  return { raster, left: placeIn(area, width, upsideDown ? mirrored : align) };
}
