/** A table that the host pages: its text is made once, and each page is a few fields in the screen's free rows. */
import { invalid, tooLarge } from "../../base/errors";
import { finishInTurns, finishNow, type Steps } from "../../base/event-loop";
import type { Warn } from "../../base/warnings";
import { shareWidths, type ColumnNeeds } from "../../text/column-widths";
import { isAmount, readTable, type Alignment, type Row } from "../../text/table";
import type { ValueContext } from "../../text/values";
import type { Model } from "../models";
import { MAX_COLUMNS, type ScreenPayload, type Style } from "../schema/screen";
import { fitRunningText } from "./characters";
import type { TitledField } from "./fields";
import { copyItems, toListItems, type ListItem } from "./list-items";

interface TableColumn {
  align: Alignment;
  width?: number;
  color?: Style["color"];
}

export interface TableContent {
  columns: TableColumn[];
  headings?: string[];
  rows: string[][];
  /** With no `choices`, any character selects. */
  select?: { choices?: string[]; items: ListItem[] };
}

export interface Paging {
  /** From 1. */
  page: number;
  pages: number;
  isSelectable: boolean;
}

const MAX_CELLS = 200_000;
/** More than any screen is wide. */
const LONGEST_CELL = 256;
/** With fewer free rows than this, none is spent on a blank above the table. */
const ROOMY = 8;
const ROWS_PER_STEP = 100;

type TableFields = Pick<ScreenPayload, "columns" | "select">;

function* readInSteps(
  rows: readonly Row[],
  { columns = [], select }: TableFields,
  context: ValueContext,
): Steps<TableContent> {
  const table = readTable(rows, columns, context, { name: "table", maxColumns: MAX_COLUMNS });
  if (rows.length * table.columns.length > MAX_CELLS) {
    throw tooLarge(`table is too large: the limit is ${MAX_CELLS} cells. Choose fewer with columns.`);
  }
  const oneLine = (text: string): string => text.slice(0, LONGEST_CELL).replaceAll("\n", " ").trimEnd();
  const texts: string[][] = [];
  const items: unknown[] = [];
  for (let start = 0; start < rows.length; start += ROWS_PER_STEP) {
    const some = rows.slice(start, start + ROWS_PER_STEP);
    texts.push(...some.map((_, at) => table.cells(start + at).map(oneLine)));
    if (select) items.push(...copyItems(some));
    yield;
  }
  const choices = Array.isArray(select) ? select : undefined;
  return {
    columns: table.columns.map(({ align, width, color }) => ({ align, width, color })),
    headings: table.headings?.map(oneLine),
    rows: texts,
    select: select ? { choices, items: toListItems(items, { isTableRow: true }) } : undefined,
  };
}

export const readTableContent = (rows: readonly Row[], fields: TableFields, context: ValueContext): TableContent =>
  finishNow(readInSteps(rows, fields, context));

/** As `readTableContent`, without holding the event loop. It also measures the table for these models. */
export async function readLongTable(
  rows: readonly Row[],
  fields: TableFields,
  context: ValueContext,
  models: Iterable<Model>,
): Promise<TableContent> {
  const table = await finishInTurns(readInSteps(rows, fields, context));
  for (const model of models) await finishInTurns(measure(table, model));
  return table;
}

const selectLength = ({ select }: TableContent): number =>
  Math.max(1, ...(select?.choices ?? []).map(({ length }) => length));

interface Measurement {
  needs: ColumnNeeds[];
  /** About characters that the model lacks. */
  warnings: Set<string>;
}

/** These hold for all pages, so they are worked out once for a model. */
const measurements = new WeakMap<TableContent, WeakMap<Model, Measurement>>();

function* measure(table: TableContent, model: Model): Steps<Measurement> {
  const byModel = measurements.get(table) ?? new WeakMap<Model, Measurement>();
  const known = byModel.get(model);
  if (known) return known;
  const { columns, headings = [], rows } = table;
  const warnings = new Set<string>();
  const warn: Warn = (text) => warnings.add(text);
  const length = (text = ""): number => (/^[\w .,:/-]*$/.test(text) ? text : fitRunningText(text, model, warn)).length;
  const needs: ColumnNeeds[] = [];
  for (const [at, { width }] of columns.entries()) {
    let natural = Math.max(1, length(headings.at(at)));
    let amount = 0;
    for (const [number, row] of rows.entries()) {
      const cell = length(row[at]);
      natural = Math.max(natural, cell);
      if (width === undefined && cell > amount && isAmount(row[at])) amount = cell;
      if (number % ROWS_PER_STEP === 0) yield;
    }
    needs.push({ natural, word: 1, amount, width });
  }
  measurements.set(table, byModel.set(model, { needs, warnings }));
  return { needs, warnings };
}

/** Where each column starts and how wide it is. */
function placeColumns(table: TableContent, model: Model, warn: Warn): { col: number; width: number }[] {
  const { columns, select } = table;
  const { needs, warnings } = finishNow(measure(table, model));
  for (const text of warnings) warn(text);
  let col = select ? selectLength(table) + 3 : 1;
  const room = model.area.columns - col + 1;
  const wanted = needs.reduce((sum, { natural, width }) => sum + (width ?? natural), 0);
  const gap = wanted + 2 * (columns.length - 1) <= room ? 2 : 1;
  const usable = room - gap * (columns.length - 1);
  if (usable < columns.length) throw invalid("table has more columns than fit the screen. Choose some with columns.");
  return shareWidths(Math.min(usable, wanted), needs).map((width, at) => {
    if (width < needs[at].natural) warn(`Column ${at + 1} of table has texts that were cut to its width of ${width}.`);
    const start = col;
    col += width + gap;
    return { col: start, width };
  });
}

/** The longest stretch of free rows, without the lowest free row of all, which is for the host's messages. */
function findRoom(usedRows: ReadonlySet<number>, { area }: Model): { top: number; height: number } {
  const free = Array.from({ length: area.rows }, (_, at) => at + 1).filter((row) => !usedRows.has(row));
  let best = { top: 1, height: 0 };
  let current = best;
  for (const row of free.slice(0, -1)) {
    const goesOn = row === current.top + current.height;
    current = goesOn ? { top: current.top, height: current.height + 1 } : { top: row, height: 1 };
    if (current.height > best.height) best = current;
  }
  return best.top > 1 && best.height >= ROOMY ? { top: best.top + 1, height: best.height - 1 } : best;
}

function statusText({ page, pages }: Paging, { area }: Model): string {
  const keys = [page > 1 && "PF7 Back", page < pages && "PF8 More"].filter(Boolean).join("  ");
  const texts = [`Page ${page} of ${pages}  ${keys}`, `${page}/${pages} ${keys}`];
  return texts.find(({ length }) => length <= area.columns) ?? `${page}/${pages}`;
}

interface PageOptions {
  model: Model;
  warn: Warn;
  /** One beyond the end gives the last. */
  page: number;
  usedRows: ReadonlySet<number>;
}

export function layOutTable(table: TableContent, options: PageOptions): { fields: TitledField[]; paging: Paging } {
  const { model, warn, usedRows } = options;
  const { columns, headings, rows, select } = table;
  const grid = placeColumns(table, model, warn);

  const { top, height } = findRoom(usedRows, model);
  const firstRow = top + (headings ? 1 : 0);
  const room = top + height - firstRow;
  const perPage = rows.length <= room ? room : room - 1;
  if (perPage < 1) throw tooLarge("table has no room: it needs three empty rows together. Shorten the text around it.");
  const pages = Math.max(1, Math.ceil(rows.length / perPage));
  const paging = { page: Math.min(options.page, pages), pages, isSelectable: select !== undefined };

  const fields: TitledField[] = [];
  const addRow = (cells: readonly string[], row: number, style: Style): void => {
    for (const [at, { col, width }] of grid.entries()) {
      const { align, color } = columns[at];
      const { length } = fitRunningText(cells[at], model, warn);
      // Part of a number would be read as another number.
      const text = length > width && isAmount(cells[at]) ? "#".repeat(width) : cells[at];
      fields.push({ title: "table", row, col, width, align, text, color, isCutSilently: true, ...style });
    }
  };
  if (headings) addRow(headings, top, model.hasStyles ? { color: "white" } : {});
  const start = (paging.page - 1) * perPage;
  for (const [offset, cells] of rows.slice(start, start + perPage).entries()) {
    const row = firstRow + offset;
    addRow(cells, row, {});
    if (!select) continue;
    const name = `row ${start + offset + 1}`;
    const input = { name, length: selectLength(table), choices: select.choices, listed: select.items[start + offset] };
    fields.push({ title: "select", row, col: 2, ...input });
  }
  if (pages > 1) fields.push({ title: "table", row: top + height - 1, col: 1, text: statusText(paging, model) });
  return { fields, paging };
}
