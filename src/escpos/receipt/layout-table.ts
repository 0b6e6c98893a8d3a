/** Lays out a table as lines. The shared table model says what is in each cell, and how wide each column is. */
import { invalid } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { loadOutlineFonts, OutlineFonts } from "../../graphics/outline-fonts";
import { parse } from "../../schema/parse";
import { shareWidths, type ColumnNeeds } from "../../text/column-widths";
import { isAmount, readTable, type Alignment, type Column } from "../../text/table";
import { placeIn, type Area } from "../drawing/placement";
import { cellWidth, PLAIN, type Run, type Style, type StyledText } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import { CELL, type Block, type Cell } from "../schema/print";
import { checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { placeLines, roomFor } from "./layout-text";
import { FlowingText, mergeStyle, needsFonts, ruleStyle, toStyledSpans, type SetLine } from "./typeset";

/** A column of one row. */
export interface Slot extends Area {
  text: FlowingText;
  align: Alignment;
}

interface StyledCell {
  spans: StyledText[];
  align: Alignment;
}

type GivenColumn = Column<NonNullable<Block["columns"]>[number]>;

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
      for (const run of runs) {
        run.left += left;
        lines[depth].push(run);
      }
      depth++;
    }
  }
  return lines;
}

function styleCell(given: string | Cell, style: Style, align: Alignment, context: LayoutContext): StyledCell {
  if (typeof given === "string" || Array.isArray(given)) return { spans: toStyledSpans(given, style, context), align };
  return { spans: toStyledSpans(given.text, mergeStyle(given, style, context), context), align: given.align ?? align };
}

const holdsAmount = ({ spans }: FlowingText): boolean => isAmount(spans.map(({ text }) => text).join(""));

/** Gives each column its characters, with one between neighbours. `unit` is the dots in a character. */
async function shareLine(
  total: number,
  unit: number,
  columns: readonly GivenColumn[],
  rows: readonly Slot[][],
  { path, warn }: LayoutContext,
): Promise<number[]> {
  const room = total - (columns.length - 1);
  if (room < columns.length) {
    throw invalid(`${path}.table has ${columns.length} columns, which do not fit in ${total} characters.`);
  }
  if (columns.reduce((sum, { width = 0 }) => sum + width, 0) > total) {
    warn(`The table's columns are wider than the paper's ${total} characters, and were narrowed.`);
  }
  const needs = columns.map(({ width, isNumeric }): ColumnNeeds => ({
    natural: 1,
    word: 1,
    amount: 0,
    width,
    isNumeric,
  }));
  const characters = (text: FlowingText): number => Math.ceil(text.naturalWidth(total * unit) / unit);
  await forEachCell(rows, (text, at) => {
    needs[at].natural = Math.max(needs[at].natural, characters(text));
  });
  // Words and amounts matter only where something must wrap.
  const isTight = needs.reduce((sum, { natural, width }) => sum + (width ?? natural), 0) > room;
  if (isTight || needs.some(({ natural, width = natural }) => width < natural)) {
    await forEachCell(rows, (text, at) => {
      const column = needs[at];
      const width = characters(text);
      if (width > column.amount && holdsAmount(text)) column.amount = width;
      if (width > column.word) column.word = Math.max(column.word, Math.ceil(text.longestWord() / unit));
    });
  }
  const widths = shareWidths(room, needs);
  if (widths.some((width, at) => width < needs[at].amount)) {
    warn("A number in the table was split, because the paper is too narrow. Use the small font, or fewer columns.");
  }
  return widths;
}

async function forEachCell(rows: readonly Slot[][], visit: (text: FlowingText, column: number) => void): Promise<void> {
  for (const [number, row] of rows.entries()) {
    for (let at = 0; at < row.length; at++) visit(row[at].text, at);
    if (number % ROWS_PER_PAUSE === ROWS_PER_PAUSE - 1) await yieldIfBusy();
  }
}

export async function layTable(block: Block, area: Area, context: LayoutContext): Promise<Iterable<TextLine>> {
  const { model, path, scope, warn } = context;
  const { table: given = [], columns: specs = [] } = block;
  const table = readTable(
    given,
    specs,
    { ...scope, warn },
    {
      name: `${path}.table`,
      maxColumns: RECEIPT_LIMITS.columns,
      readStyled: (cell, name) => parse(CELL, cell, name),
    },
  );
  const { columns, headings } = table;
  const base = mergeStyle(block, PLAIN, context);
  const styles = columns.map(({ bold }) => (bold === undefined ? base : { ...base, bold }));

  let fonts: OutlineFonts | undefined;
  const rows: Slot[][] = [];
  for (let number = headings ? -1 : 0; number < given.length; number++) {
    const cells = (number < 0 ? (headings ?? []) : table.cells(number)).map((cell, at) =>
      styleCell(cell, number < 0 ? { ...base, bold: true } : styles[at], columns[at].align, context),
    );
    if (!fonts && cells.some(({ spans }) => needsFonts(spans, context))) {
      fonts = await loadOutlineFonts(context.fontFile);
    }
    rows.push(
      cells.map(({ spans, align }) => ({ text: new FlowingText(spans, fonts, context), align, left: 0, width: 0 })),
    );
    if (number % ROWS_PER_PAUSE === ROWS_PER_PAUSE - 1) await yieldIfBusy();
  }

  const unit = cellWidth(model, base);
  const widths = await shareLine(Math.floor(roomFor(base, area, context) / unit), unit, columns, rows, context);
  const lefts = widths.map((_, at) => widths.slice(0, at).reduce((sum, width) => sum + width + 1, 0));
  const length = Math.max(
    0,
    widths.reduce((sum, width) => sum + width + 1, -1),
  );
  function* lines(): Generator<SetLine> {
    for (const [number, row] of rows.entries()) {
      for (const [at, slot] of row.entries()) {
        slot.left = lefts[at] * unit;
        slot.width = widths[at] * unit;
      }
      for (const runs of layRow(row)) yield { runs, width: length * unit };
      if (headings && number === 0) {
        yield { runs: [{ text: "─".repeat(length), style: ruleStyle(base), left: 0 }], width: length * unit };
      }
    }
  }
  return placeLines(lines(), block, area);
}
