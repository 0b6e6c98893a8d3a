/** A table as receipts, LED screens and terminals share it: which columns it has, and the text of each cell. */
import { types } from "node:util";
import { invalid, quote, tooLarge } from "../base/errors";
import { isRecord, nearest } from "../base/util";
import { applyFormats, findCell, parseFormats, type Format } from "./formats";
import { readWallClock, writeDate } from "./locale";
import { isMissing, toNumber, toText, type ValueContext } from "./values";

export const ALIGNMENTS = ["left", "center", "right"] as const;
export type Alignment = (typeof ALIGNMENTS)[number];

export type Row = readonly unknown[] | Readonly<Record<string, unknown>>;

/** A column as a payload gives it. A protocol may add fields of its own. */
export interface ColumnSpec {
  key?: string;
  heading?: string;
  format?: string;
  width?: number;
  align?: Alignment;
}

export type Column<Spec> = Partial<Spec> & { align: Alignment; width?: number; isNumeric: boolean };

export interface Table<Spec, Styled> {
  columns: Column<Spec>[];
  /** Undefined if no column has a heading. */
  headings: string[] | undefined;
  /** The cells of one row, one for each column. They are made when asked for, so a page of a long table is cheap. */
  cells(row: number): (string | Styled)[];
}

export interface TableOptions<Styled> {
  /** What errors call the table, such as `content[1].table`. */
  name: string;
  maxColumns: number;
  /** Reads a cell that is an object or a list, where the device takes styled cells. */
  readStyled?: (cell: unknown, name: string) => Styled;
}

/** A number with a short sign before or after it, such as `Rp1.250.000` or `12 kg`. */
const AMOUNT = /^\D{0,4}\d([\d.,'’ \xa0]*\d)?\D{0,4}$/;
const NUMBER_FORMATS = ["fixed", "number", "currency", "percent", "times", "count", "sum"];

/** Whether a cell must stay on one line for as long as any word in the table could wrap instead. */
export const isAmount = (text: string): boolean => text.length <= 32 && AMOUNT.test(text);

const isList = (row: Row): row is readonly unknown[] => Array.isArray(row);

/** The keys of all rows. Node-RED's csv node leaves empty cells out, so one that turns up late goes after its neighbour. */
function collectKeys(rows: readonly Row[], most: number): string[] {
  const keys: string[] = [];
  for (const row of rows) {
    if (isList(row)) continue;
    let previous = -1;
    for (const key of Object.keys(row)) {
      if (!keys.includes(key)) keys.splice(previous + 1, 0, key);
      previous = keys.indexOf(key);
      if (keys.length > most) return keys;
    }
  }
  return keys;
}

/** A date from a database has the time 00:00, which is not worth a place. */
function writeDateCell(date: Date, context: ValueContext): string {
  const { hour, minute, second } = readWallClock(date, context.timeZone);
  return writeDate(date, hour + minute + second === 0 ? "date" : "datetime", context);
}

/**
 * If any column has a `key`, the table has just the columns given. Otherwise it has one for each cell, and those given
 * apply from the left. Rows that are lists always go by position.
 */
export function readTable<Spec extends ColumnSpec, Styled = never>(
  rows: readonly Row[],
  specs: readonly Spec[],
  context: ValueContext,
  { name, maxColumns, readStyled }: TableOptions<Styled>,
): Table<Spec, Styled> {
  const isKeyed = specs.some(({ key }) => key !== undefined);
  const found = collectKeys(rows, maxColumns);
  const longestList = rows.reduce((most, row) => Math.max(most, isList(row) ? row.length : 0), 0);
  const count = isKeyed ? specs.length : Math.max(specs.length, found.length, longestList);
  if (count > maxColumns) {
    throw tooLarge(`${name} has more than ${maxColumns} columns. Choose some by giving each of columns a key.`);
  }
  const unclaimed = found.filter((key) => !specs.some((spec) => spec.key === key.trim()));
  const keys: (string | undefined)[] = [];
  for (let at = 0; at < count; at++) keys.push(specs.at(at)?.key ?? unclaimed.shift());
  const formats = keys.map((_, at): Format[] => {
    const format = specs.at(at)?.format;
    return format ? parseFormats(format, `columns[${at}].format`) : [];
  });
  const valueAt = (row: Row, at: number): unknown => {
    const key = keys[at];
    if (isList(row)) return row[at];
    return key === undefined ? undefined : findCell(row, key);
  };

  const columns = keys.map((key, at): Column<Spec> => {
    const spec: Partial<Spec> = specs.at(at) ?? {};
    if (spec.key === undefined) return Object.assign({ isNumeric: false }, spec, { align: spec.align ?? "left" });
    const values = rows.map((row) => valueAt(row, at)).filter((value) => !isMissing(value) && value !== "");
    const meant = values.length === 0 && key !== undefined ? nearest(key, unclaimed) : undefined;
    if (meant) context.warn?.(`No row of ${name} has the key ${quote(key)}. Did you mean ${quote(meant)}?`);
    const isNumeric =
      formats[at].length > 0
        ? formats[at].some((format) => NUMBER_FORMATS.includes(format.name))
        : values.length > 0 && values.every((value) => toNumber(value) !== undefined);
    return Object.assign({ isNumeric }, spec, { align: spec.align ?? (isNumeric ? "right" : "left") });
  });

  const cellName = (row: number, at: number): string =>
    `${name}[${row}]${isList(rows[row]) ? `[${at}]` : `.${keys[at] ?? ""}`}`;
  const readCell = (row: number, at: number): string | Styled => {
    const given = valueAt(rows[row], at);
    const value =
      formats[at].length === 0
        ? given
        : applyFormats(given === "" ? null : given, formats[at], context, cellName(row, at));
    if (isMissing(value)) return "";
    const isDate = typeof value === "object" && types.isDate(value) && !Number.isNaN(value.getTime());
    const text = isDate ? writeDateCell(value, context) : toText(value, context);
    if (text !== undefined) return text;
    if (readStyled && (isRecord(value) || Array.isArray(value))) return readStyled(value, cellName(row, at));
    const problem = `is ${quote(value)}, but must be text, a number or a date`;
    throw invalid(`${cellName(row, at)} ${problem}. Choose cells with columns.`);
  };
  return {
    columns,
    headings: specs.some(({ heading }) => heading) ? keys.map((_, at) => specs.at(at)?.heading ?? "") : undefined,
    cells: (row) => keys.map((_, at) => readCell(row, at)),
  };
}
