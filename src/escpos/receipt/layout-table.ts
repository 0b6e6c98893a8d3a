/** Lays out a table as lines. The shared table model says what is in each cell, and how wide each column is. */
import { invalid } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { parse } from "../../schema/parse";
import { shareWidths, type ColumnNeeds } from "../../text/column-widths";
import { isAmount, readTable, type Alignment } from "../../text/table";
import { placeIn, type Area } from "../drawing/placement";
import { cellWidth, PLAIN, type Run, type Style } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import { CELL, type Block, type Cell } from "../schema/print";
import { checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { roomFor } from "./layout-text";
import { checkPassage, FlowingText, isPlainLine, loadFontsFor, mergeStyle, ruleStyle, toStyledSpans } from "./typeset";

/** Text in its place in a row. */
export interface Slot extends Area {
  text: FlowingText;
  align: Alignment;
}

interface TableColumn extends Area {
  style: Style;
  align: Alignment;
  /** Dots in one character of its style. */
  unit: number;
}

/** A string is one plain line in its column's style, as most cells are. It is measured by its length. */
type TableCell = string | { text: FlowingText; align: Alignment };

/** A table is read whole before its first line is known, so a long one pauses on the way. */
const ROWS_PER_PAUSE = 16;

/** The lines of one row. With `grid`, centred text starts on a multiple of that many dots. */
export function layRow(slots: readonly Slot[], grid = 1): Run[][] {
  const lines: Run[][] = [[]];
  for (const slot of slots) {
    let depth = 0;
    for (const { runs, width } of slot.text.lines(slot.width)) {
      const exact = placeIn(slot, width, slot.align);
      const left = slot.align === "center" ? exact - ((exact - slot.left) % grid) : exact;
      checkLines(depth);
      lines[depth] ??= [];
      for (const run of runs) run.left += left;
      lines[depth].push(...runs);
      depth++;
    }
  }
  return lines;
}

function toFlowing(cell: TableCell, { style, align }: TableColumn, context: LayoutContext): Exclude<TableCell, string> {
  return typeof cell === "string"
    ? { text: new FlowingText([{ text: cell, style }], undefined, context), align }
    : cell;
}

/** The one line of a row whose cells are all strings that fit. */
function layPlainRow(row: readonly TableCell[], columns: readonly TableColumn[]): Run[] | undefined {
  const runs: Run[] = [];
  for (let at = 0; at < row.length; at++) {
    const text = row[at];
    const column = columns[at];
    if (typeof text !== "string" || text.length * column.unit > column.width) return undefined;
    if (text !== "") {
      runs.push({ text, style: column.style, left: placeIn(column, text.length * column.unit, column.align) });
    }
  }
  return runs;
}

async function readCell(given: string | Cell, column: TableColumn, context: LayoutContext): Promise<TableCell> {
  const own = typeof given === "string" || Array.isArray(given) ? { text: given } : given;
  const spans = toStyledSpans(own.text, own === given ? mergeStyle(own, column.style, context) : column.style, context);
  checkPassage(spans, context);
  return {
    text: new FlowingText(spans, await loadFontsFor(spans, context), context),
    align: own.align ?? column.align,
  };
}

/** What each column needs, in characters, for a line of `total` characters. */
async function measureColumns(
  rows: readonly TableCell[][],
  columns: readonly TableColumn[],
  needs: ColumnNeeds[],
  total: number,
  context: LayoutContext,
): Promise<void> {
  const characters = (cell: TableCell, { unit }: TableColumn): number =>
    typeof cell === "string" ? cell.length : Math.ceil(cell.text.naturalWidth(total * unit) / unit);
  for (let number = 0; number < rows.length; number++) {
    for (let at = 0; at < needs.length; at++) {
      needs[at].natural = Math.max(needs[at].natural, characters(rows[number][at], columns[at]));
    }
    const isPlain = rows[number].every((cell) => typeof cell === "string");
    if (!isPlain || number % ROWS_PER_PAUSE === ROWS_PER_PAUSE - 1) await yieldIfBusy();
  }
  // Words and amounts matter only where something must wrap.
  const fits = needs.reduce((sum, { natural, width = natural }) => sum + width + 1, -1) <= total;
  if (fits && needs.every(({ natural, width = natural }) => width >= natural)) return;
  for (const row of rows) {
    for (const [at, column] of needs.entries()) {
      const width = characters(row[at], columns[at]);
      const { text } = toFlowing(row[at], columns[at], context);
      if (width > column.amount && isAmount(text.spans.map((span) => span.text).join(""))) column.amount = width;
      if (width > column.word) column.word = Math.max(column.word, Math.ceil(text.longestWord() / columns[at].unit));
    }
    await yieldIfBusy();
  }
}

/** Gives each column its characters, with one between neighbours. */
function shareLine(total: number, needs: readonly ColumnNeeds[], { path, warn }: LayoutContext): number[] {
  const room = total - (needs.length - 1);
  if (room < needs.length) {
    throw invalid(`${path}.table has ${needs.length} columns, which do not fit in ${total} characters.`);
  }
  if (needs.reduce((sum, { width = 0 }) => sum + width, 0) > total) {
    warn(`The table's columns are wider than the paper's ${total} characters, and were narrowed.`);
  }
  const widths = shareWidths(room, needs);
  if (widths.some((width, at) => width < needs[at].amount)) {
    warn("A number in the table was split, because the paper is too narrow. Use the small font, or fewer columns.");
  }
  return widths;
}

export async function layTable(block: Block, area: Area, context: LayoutContext): Promise<Iterable<TextLine>> {
  const { model, path, scope, warn } = context;
  const { table: given = [], columns: specs = [], align = "left", lineSpacing: spacing, upsideDown } = block;
  const readStyled = (cell: unknown, name: string): Cell => parse(CELL, cell, name);
  const options = { name: `${path}.table`, maxColumns: RECEIPT_LIMITS.columns, readStyled };
  const table = readTable(given, specs, scope.warn === warn ? scope : { ...scope, warn }, options);
  const base = mergeStyle(block, PLAIN, context);
  const unit = cellWidth(model, base);
  const columns = table.columns.map(({ bold, align: own }): TableColumn => ({
    left: 0,
    width: 0,
    style: bold === undefined ? base : { ...base, bold },
    align: own,
    unit,
  }));

  const isPlain = (cell: string | Cell): cell is string => typeof cell === "string" && isPlainLine(cell, context);
  const readRow = (cells: readonly (string | Cell)[]): Promise<TableCell[]> =>
    Promise.all(cells.map(async (cell, at) => (isPlain(cell) ? cell : readCell(cell, columns[at], context))));
  const rows: TableCell[][] = [];
  const { headings } = table;
  if (headings) rows.push(await readRow(headings.map((text) => ({ text, bold: true }))));
  for (let number = 0; number < given.length; number++) {
    const cells = table.cells(number);
    const row = cells.every(isPlain) ? cells : await readRow(cells);
    if (rows.push(row) % ROWS_PER_PAUSE === 0) await yieldIfBusy();
  }

  const total = Math.floor(roomFor(base, area, context) / unit);
  const needs = table.columns.map(({ width, isNumeric }) => ({ natural: 1, word: 1, amount: 0, width, isNumeric }));
  await measureColumns(rows, columns, needs, total, context);
  let width = 0;
  for (const [at, characters] of shareLine(total, needs, context).entries()) {
    columns[at].left = at === 0 ? 0 : width + unit;
    columns[at].width = characters * unit;
    width = columns[at].left + columns[at].width;
  }
  const toLine = (runs: Run[]): TextLine => ({ kind: "line", runs, width, area, align, spacing, upsideDown });
  const rule = headings && toLine([{ text: "─".repeat(width / unit), style: ruleStyle(base), left: 0 }]);
  return layRows(rows, columns, { toLine, rule }, context);
}

/** `rule` goes under the first row. */
function* layRows(
  rows: readonly TableCell[][],
  columns: readonly TableColumn[],
  { toLine, rule }: { toLine: (runs: Run[]) => TextLine; rule: TextLine | undefined },
  context: LayoutContext,
): Generator<TextLine> {
  for (const row of rows) {
    const plain = layPlainRow(row, columns);
    if (plain) yield toLine(plain);
    else {
      yield* layRow(row.map((cell, at) => ({ ...columns[at], ...toFlowing(cell, columns[at], context) }))).map(toLine);
    }
    if (rule && row === rows[0]) yield rule;
  }
}
