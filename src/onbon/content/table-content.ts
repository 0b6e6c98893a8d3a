/** From a payload's rows, or from text with tabs in it, to the cells of a table. */
import type { Request } from "../../protocol/request";
import { oneOrMore } from "../../schema/fields";
import { parse } from "../../schema/parse";
import { toSpans } from "../../schema/spans";
import { readTable, type Alignment, type Row } from "../../text/table";
import type { Color } from "../codec/tables/colors";
import type { PagePayload } from "../schema/dynamic-area";
import { SPAN, type Span } from "../schema/style";
import { MAX_COLUMNS } from "../schema/table";
import { isFigure, plainText } from "./typeset";

export interface TableColumn {
  align: Alignment;
  width?: number;
  color?: Color;
  isNumeric: boolean;
}

export interface TableContent {
  columns: TableColumn[];
  headings?: string[];
  headingColor?: Color;
  /** Each cell is spans. A row with one cell, in a table with more columns, runs across them all. */
  rows: Span[][][];
}

const CELL = oneOrMore(SPAN, 16);

export function readTableContent(
  { columns = [], headingColor }: Pick<PagePayload, "columns" | "headingColor">,
  rows: readonly Row[],
  name: string,
  { scope }: Request,
): TableContent {
  const readStyled = (cell: unknown, cellName: string): Span[] => parse(CELL, cell, cellName);
  const table = readTable(rows, columns, scope, { name, maxColumns: MAX_COLUMNS, readStyled });
  return {
    columns: table.columns.map(({ align, width, color, isNumeric }) => ({ align, width, color, isNumeric })),
    headings: table.headings,
    headingColor,
    rows: rows.map((_, row) => table.cells(row).map((cell) => toSpans<Span>(cell))),
  };
}

/** Text in which two or more lines have tabs is a table. A column of numbers is aligned right. */
export function splitAtTabs(spans: readonly Span[]): TableContent | undefined {
  if (!spans.some(({ text }) => text.includes("\t"))) return undefined;
  const rows: Span[][][] = [[[]]];
  for (const span of spans) {
    for (const text of span.text.split(/([\t\n])/)) {
      const row = rows[rows.length - 1];
      if (text === "\n") rows.push([[]]);
      else if (text === "\t") row.push([]);
      else if (text !== "") row[row.length - 1].push({ ...span, text });
    }
  }
  if (plainText(spans).endsWith("\n")) rows.pop();
  const tabbed = rows.filter((row) => row.length > 1);
  const count = tabbed.reduce((most, row) => Math.max(most, row.length), 0);
  if (tabbed.length < 2 || count > MAX_COLUMNS) return undefined;
  const columns = Array.from({ length: count }, (_, at): TableColumn => {
    // The first row may be headings.
    const isNumeric = tabbed.slice(1).every((row) => isFigure(plainText(row.at(at) ?? []) || "0"));
    return { align: isNumeric ? "right" : "left", isNumeric };
  });
  return { columns, rows };
}

export const tableText = ({ headings = [], rows }: TableContent): string =>
  [...headings, ...rows.flat().map(plainText)].join(" ");
