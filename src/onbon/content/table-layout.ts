/**
 * Lays out a table: on one page if its rows are legible there, and otherwise on several under the same headings.
 *
 * Rows are as high as their font and not as their ink, and columns are given more room than their cells need where
 * there is any, so that a value which changes moves nothing else.
 */
import { ignore } from "../../base/util";
import { shareWidths } from "../../text/column-widths";
import { isAmount, type Alignment } from "../../text/table";
import type { Color } from "../codec/tables/colors";
import type { PageStyle, Span } from "../schema/style";
import { usualColor } from "./colors";
import { findCounts, USUAL_DIGITS, withCountsGrown } from "./counts";
import { FULL_SIZE, loadFace, toWeight } from "./faces";
import { alignOffset, fill, subCanvas, type Canvas, type Layout, type Space } from "./layout";
import { tableText, type TableColumn, type TableContent } from "./table-content";
import { chooseSizes, drawLine, isFigure, measureLine, StyledText } from "./typeset";

/** A table whose cells are ready to be set. The headings, if any, are its first row. */
interface Grid {
  columns: readonly TableColumn[];
  rows: StyledText[][];
  headingRows: 0 | 1;
  space: Space;
}

interface ColumnMeasure {
  /** Its widest cell. */
  natural: number;
  /** The same, with room for each count to grow. */
  grown: number;
  hasCount: boolean;
}

/** Whether a column must have room for its counts to grow. */
type Reserve = "counts" | "none";

/** The size of a table's type, and where its columns lie. */
interface Fit {
  size: number;
  widths: number[];
  gap: number;
}

/** Text is given room in steps of this many times its size, which is about four letters. */
const WORD_STEP = 2;

const narrowGap = (size: number): number => Math.max(2, size >> 2);
/** Where one column ends at its right and the next starts at its left, a narrow gap would join their cells into one. */
const standBackToBack = (columns: readonly TableColumn[]): boolean =>
  columns.some(({ align }, at) => align === "right" && columns.at(at + 1)?.align === "left");
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const isSpanning = (row: readonly unknown[], { columns }: Grid): boolean => row.length === 1 && columns.length > 1;

function toGrid(table: TableContent, style: PageStyle, space: Space, sizes: readonly number[]): Grid {
  const { columns, headings, rows } = table;
  const toCell = (spans: readonly Span[], color: Color | undefined): StyledText =>
    StyledText.from(spans, { ...style, color }, space, sizes).onOneLine();
  const usual = space.palette === "mono" || style.background === "yellow" ? style.color : "yellow";
  const heading = headings?.map((text) => toCell([{ text }], table.headingColor ?? usual));
  const body = rows.map((row) => row.map((spans, at) => toCell(spans, columns[at].color ?? style.color)));
  return { columns, rows: heading ? [heading, ...body] : body, headingRows: heading ? 1 : 0, space };
}

function measureColumns(grid: Grid, size: number, digits: number): ColumnMeasure[] {
  const needs = grid.columns.map(() => ({ natural: 1, grown: 1, hasCount: false }));
  for (const [row, cells] of grid.rows.entries()) {
    if (isSpanning(cells, grid)) continue;
    cells.forEach((cell, at) => {
      const natural = cell.width(size);
      const counts = row >= grid.headingRows && isFigure(cell.text) ? findCounts(cell.text) : [];
      const grown = counts.length > 0 ? withCountsGrown(cell, counts, digits).width(size) : natural;
      const need = needs[at];
      need.natural = Math.max(need.natural, natural);
      need.grown = Math.max(need.grown, natural, grown);
      need.hasCount ||= counts.length > 0;
    });
  }
  return needs;
}

/** Gives the columns that have no width yet equal parts of the room that is left. */
function shareEqually(room: number, widths: readonly (number | undefined)[]): number[] {
  const known = widths.filter((width) => width !== undefined);
  const part = Math.floor((room - sum(known)) / Math.max(1, widths.length - known.length));
  return widths.map((width) => width ?? part);
}

/** Undefined if the cells do not fit with at least this reserve. */
function fitColumns(grid: Grid, size: number, digits: number, least: Reserve, gap = narrowGap(size)): Fit | undefined {
  const { columns, space } = grid;
  if (grid.rows.some((row) => isSpanning(row, grid) && row[0].width(size) > space.width)) return undefined;
  const room = space.width - gap * (columns.length - 1);
  const needs = measureColumns(grid, size, digits);
  const step = WORD_STEP * size;
  const withSetWidths = (widths: readonly (number | undefined)[]): number[] =>
    shareEqually(
      room,
      widths.map((width, at) => columns[at].width ?? width),
    );
  // A digit's width more keeps a count clear of its neighbour.
  const countWidths = needs.map(({ grown, hasCount }) => (hasCount ? grown + (size >> 1) : undefined));
  // Those that depend least on the cells come first.
  const candidates = [
    needs.map(() => undefined),
    countWidths,
    needs.map(({ natural }, at) => countWidths[at] ?? Math.ceil(natural / step) * step),
    needs.map(({ grown }, at) => countWidths[at] ?? grown),
    needs.map(({ grown }) => grown),
    ...(least === "none" ? [needs.map(({ natural }) => natural)] : []),
  ].map(withSetWidths);
  const holds = (width: number, at: number): boolean =>
    width >= (least === "none" || columns[at].width ? needs[at].natural : needs[at].grown);
  const widths = candidates.find((each) => sum(each) <= room && each.every(holds));
  if (!widths) return undefined;
  const chosen = widths.map((natural, at) => ({ ...columns[at], natural, word: 0, amount: 0 }));
  return { size, gap, widths: shareWidths(room, chosen) };
}

/** For a table that is too wide at every size: words are cut before numbers are. */
function squeezeColumns(grid: Grid, size: number): Fit {
  const { columns, rows, space } = grid;
  const gap = narrowGap(size);
  const room = Math.max(columns.length, space.width - gap * (columns.length - 1));
  const amount = (at: number): number =>
    Math.max(0, ...rows.map((row) => (row.length > at && isAmount(row[at].text) ? row[at].width(size) : 0)));
  const needs = measureColumns(grid, size, 0).map(({ natural }, at) => ({
    ...columns[at],
    natural,
    word: 0,
    amount: amount(at),
  }));
  space.warn(
    "The table is wider than its space, so words are cut, and a number that does not fit shows as #. Choose fewer columns.",
  );
  return { size, gap, widths: shareWidths(room, needs) };
}

/** The rows above the baseline, and in all, that every row of the table is given. */
function rowMetrics(grid: Grid, size: number): { ascent: number; height: number } {
  const face = loadFace(size, "regular");
  let { ascent, descent } = face;
  for (const cell of grid.rows.flat()) {
    if (!cell.mayOverhang) continue;
    for (const { above, below } of Array.from(cell.lines(size), measureLine)) {
      ascent = Math.max(ascent, above);
      descent = Math.max(descent, below);
    }
  }
  return { ascent, height: ascent + descent };
}

/** The sizes to try, best first: those that put all on one page, and then those that turn pages. */
function rankSizes(sizes: readonly number[], { rows, headingRows, space }: Grid): number[] {
  const { height } = space;
  const legible = Math.min(FULL_SIZE, height / 4, sizes[0]);
  const onOnePage = sizes.filter((size) => size >= legible && size * rows.length <= height);
  const paging = sizes.filter((size) => size * (headingRows + 1) <= height && size <= Math.max(16, height / 6));
  const leastRows = Math.min(headingRows + 2, Math.floor(height / FULL_SIZE));
  const roomy = paging.filter((size) => size * leastRows <= height);
  return [...new Set([...onOnePage, ...(roomy.length > 0 ? roomy : paging), sizes[sizes.length - 1]])];
}

function chooseFit(grid: Grid, sizes: readonly number[], digits: number | undefined): Fit {
  const ranked = rankSizes(sizes, grid);
  // Room for counts to grow is worth a smaller size, but not one at which the table stops being legible.
  for (const size of ranked) {
    const isLastLegible = !digits && size <= Math.max(FULL_SIZE, ranked[ranked.length - 1]);
    const reserved = digits ?? USUAL_DIGITS;
    const fit =
      (standBackToBack(grid.columns) ? fitColumns(grid, size, reserved, "counts", size) : undefined) ??
      fitColumns(grid, size, reserved, isLastLegible ? "none" : "counts");
    if (fit) return fit;
  }
  const size = ranked[ranked.length - 1];
  return fitColumns(grid, size, 0, "none") ?? squeezeColumns(grid, size);
}

function drawCell(canvas: Canvas, cell: StyledText, size: number, align: Alignment, baseline: number): void {
  // Part of a number would be read as another number.
  const isCutNumber = cell.width(size) > canvas.width && isAmount(cell.text);
  const [line] = (isCutNumber ? cell.replace({ start: 0, end: cell.text.length }, "#") : cell).lines(size);
  drawLine(canvas, line, alignOffset(align, canvas.width - line.width), baseline);
}

export function layOutTable(table: TableContent, style: PageStyle, space: Space): Layout {
  const { width, height } = space;
  const effect = style.effect ?? "instant";
  if (table.columns.length === 0) return { count: 1, effect, paint: ignore };
  const sizes = chooseSizes({ text: tableText(table), weight: toWeight(style) }, style.fontSize, space);
  const grid = toGrid(table, style, space, sizes);
  const { size, widths, gap } = chooseFit(grid, sizes, style.digits);
  const row = rowMetrics(grid, size);
  const fitting = Math.max(1, Math.floor(height / row.height));
  const headings = grid.rows.slice(0, fitting > 1 || table.rows.length === 0 ? grid.headingRows : 0);
  if (headings.length < grid.headingRows) {
    space.warn("The table's space is one row high, so its headings were left out.");
  }
  const body = grid.rows.slice(grid.headingRows);
  const perPage = Math.max(1, fitting - headings.length);
  const shown = Math.max(1, headings.length + Math.min(perPage, body.length));
  const pitch = Math.min(Math.floor(height / shown), Math.floor(row.height * 1.5));
  const top = alignOffset(style.verticalAlign, height - pitch * shown);
  const baseline = top + Math.min(pitch, row.ascent + alignOffset("middle", pitch - row.height));
  const underline = space.palette === "mono" && headings.length > 0 && size >= FULL_SIZE;

  const paint: Layout["paint"] = (canvas, page) => {
    [...headings, ...body.slice(page * perPage, (page + 1) * perPage)].forEach((cells, at) => {
      let left = 0;
      cells.forEach((cell, column) => {
        const isWide = isSpanning(cells, grid);
        const box = { left, top: 0, width: Math.min(width - left, isWide ? width : widths[column]), height };
        drawCell(
          subCanvas(canvas, box),
          cell,
          size,
          isWide ? style.align : grid.columns[column].align,
          baseline + at * pitch,
        );
        left += box.width + gap;
      });
    });
    if (underline) fill(canvas, { left: 0, top: top + pitch - 1, width, height: 1 }, usualColor("mono"));
  };
  return { count: Math.max(1, Math.ceil(body.length / perPage)), effect, paint };
}
