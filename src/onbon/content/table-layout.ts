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
import { FULL_SIZE, loadFace, toWeight } from "./faces";
import { alignOffset, fill, subCanvas, type Canvas, type Layout, type Space } from "./layout";
import { tableText, type TableColumn, type TableContent } from "./table-content";
import { findCount, USUAL_DIGITS, withDigits } from "./text-size";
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
  counts: number;
  hasCount: boolean;
}

/** Whether a column must have room for its counts to grow. */
type Reserve = "counts" | "none";

/** Text is given room in steps of this many times its size, which is about four letters. */
const WORD_STEP = 2;

const columnGap = (size: number): number => Math.max(2, size >> 2);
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
  const needs = grid.columns.map(() => ({ natural: 1, counts: 1, hasCount: false }));
  for (const [row, cells] of grid.rows.entries()) {
    if (isSpanning(cells, grid)) continue;
    cells.forEach((cell, at) => {
      const natural = cell.width(size);
      const count = row >= grid.headingRows && isFigure(cell.text) ? findCount(cell.text) : undefined;
      const counts = count && count[0].length < digits ? withDigits(cell, count, digits).width(size) : natural;
      const need = needs[at];
      need.natural = Math.max(need.natural, natural);
      need.counts = Math.max(need.counts, counts);
      need.hasCount ||= Boolean(count);
    });
  }
  return needs;
}

/** Undefined if the cells do not fit with at least this reserve. */
function fitColumns(grid: Grid, size: number, digits: number, least: Reserve): number[] | undefined {
  const { columns, space } = grid;
  if (grid.rows.some((row) => isSpanning(row, grid) && row[0].width(size) > space.width)) return undefined;
  const room = space.width - columnGap(size) * (columns.length - 1);
  const needs = measureColumns(grid, size, digits);
  const open = columns.filter(({ width }) => width === undefined).length;
  const equal = Math.floor((room - sum(columns.map(({ width = 0 }) => width))) / Math.max(1, open));
  const step = WORD_STEP * size;
  const candidates = [
    needs.map(() => equal),
    // A digit's width more keeps a count clear of its neighbour.
    needs.map(({ natural, counts, hasCount }) => (hasCount ? counts + (size >> 1) : Math.ceil(natural / step) * step)),
    needs.map(({ counts, hasCount }) => (hasCount ? counts + (size >> 1) : counts)),
    needs.map(({ counts }) => counts),
    ...(least === "none" ? [needs.map(({ natural }) => natural)] : []),
  ].map((widths) => widths.map((width, at) => columns[at].width ?? width));
  const holds = (width: number, at: number): boolean =>
    width >= (least === "none" || columns[at].width ? needs[at].natural : needs[at].counts);
  const widths = candidates.find((each) => sum(each) <= room && each.every(holds));
  if (!widths) return undefined;
  return shareWidths(
    room,
    widths.map((natural, at) => ({ ...columns[at], natural, word: 0, amount: 0 })),
  );
}

/** For a table that is too wide at every size: words are cut before numbers are. */
function squeezeColumns(grid: Grid, size: number): number[] {
  const { columns, rows, space } = grid;
  const room = Math.max(columns.length, space.width - columnGap(size) * (columns.length - 1));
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
  return shareWidths(room, needs);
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

function chooseSize(
  grid: Grid,
  sizes: readonly number[],
  digits: number | undefined,
): { size: number; widths: number[] } {
  const ranked = rankSizes(sizes, grid);
  // Room for counts to grow is worth a smaller size, but not one at which the table stops being legible.
  for (const size of ranked) {
    const isLastLegible = !digits && size <= Math.max(FULL_SIZE, ranked[ranked.length - 1]);
    const widths = fitColumns(grid, size, digits ?? USUAL_DIGITS, isLastLegible ? "none" : "counts");
    if (widths) return { size, widths };
  }
  const size = ranked[ranked.length - 1];
  return { size, widths: fitColumns(grid, size, 0, "none") ?? squeezeColumns(grid, size) };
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
  const { size, widths } = chooseSize(grid, sizes, style.digits);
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
        left += box.width + columnGap(size);
      });
    });
    if (underline) fill(canvas, { left: 0, top: top + pitch - 1, width, height: 1 }, usualColor("mono"));
  };
  return { count: Math.max(1, Math.ceil(body.length / perPage)), effect, paint };
}
