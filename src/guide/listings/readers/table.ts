/** Gives rows one shape, whether they come from a csv or json node, from CSV or JSON text, or from Channels DVR. */
import { invalid, quote, tooLarge } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import { isRecord } from "../../../base/util";
import { cellText, findColumn, isHeader, normalizeHeading, type Column } from "../../schema/columns";
import { flattenChannelsDvr, isChannelsDvr } from "./channels-dvr";
import { looksLikePlaylist, PLAYLIST_AS_LISTINGS, withoutAddresses } from "./playlist";

const MAX_ROWS = 500_000;
/** Titles and blank lines may stand above the header. */
const HEADER_WITHIN = 20;

export type Row = Partial<Record<Column, unknown>> & {
  /** From 1. */
  line: number;
  /** It stands for a channel that has no programmes. */
  isChannelOnly?: boolean;
};

const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === "string" && value.trim() === "");

function toCells(entry: unknown): readonly unknown[] {
  if (Array.isArray(entry)) return entry;
  return isRecord(entry) ? Object.values(entry) : [entry];
}

/** A csv node makes the number 0 of a cell that holds only spaces. Among other numbers, 0 may be meant. */
function blankFalseZeros(rows: readonly Row[]): void {
  for (const column of ["date", "stop"] as const) {
    const numeric = rows.filter((row) => typeof row[column] === "number");
    if (numeric.some((row) => row[column] !== 0 || typeof row.start !== "string")) continue;
    for (const row of numeric) row[column] = undefined;
  }
}

const tooManyRows = (): Error => tooLarge(`listings has more than ${MAX_ROWS} rows.`);

class Table {
  private readonly rows: Row[] = [];
  /** Each heading as `COLUMNS` would spell it. Objects repeat theirs in every row. */
  private readonly normalized = new Map<unknown, string>();
  private header: readonly unknown[] | undefined;
  /** The headings of the first row, or its cells if it has none. */
  private first: readonly unknown[] | undefined;
  private hasColumns = false;
  private line = 0;

  /** An entry that is a list takes its headings from the header among the entries. */
  add(entry: unknown, { isChannelOnly = false } = {}): void {
    if (++this.line > MAX_ROWS) throw tooManyRows();
    const cells = toCells(entry);
    if (cells.every(isBlank)) return;
    const headings = isRecord(entry) ? Object.keys(entry) : this.header;
    this.first ??= headings ?? cells;
    if (!headings) {
      if (this.line <= HEADER_WITHIN && isHeader(cells)) this.header = cells;
      return;
    }
    const row: Row = { line: this.line, isChannelOnly };
    headings.forEach((heading, at) => {
      const name = this.normalized.get(heading) ?? normalizeHeading(heading);
      if (this.normalized.size < 1000) this.normalized.set(heading, name);
      const column = findColumn(name);
      // A column's own name goes before its other names.
      if (column && !isBlank(cells[at]) && (name === column || row[column] === undefined)) row[column] = cells[at];
    });
    const hasChannel = (row.channel ?? row.name ?? row.number) !== undefined;
    this.hasColumns ||= isChannelOnly || (hasChannel && "title" in row && "start" in row);
    this.rows.push(row);
  }

  finish(): Row[] {
    const { first } = this;
    if (this.hasColumns || !first || isHeader(this.header ?? first)) return this.rows;
    const start = first.map(cellText).join(", ");
    if (looksLikePlaylist(start)) throw invalid(PLAYLIST_AS_LISTINGS);
    throw invalid(
      `listings must be XMLTV, or rows with the columns channel, title and start, but begins with ${quote(withoutAddresses(start))}. ` +
        "Check the download, or the separator and the column names in a csv node.",
    );
  }
}

export async function tabulate(entries: Iterable<unknown> | AsyncIterable<unknown>): Promise<Row[]> {
  if (Array.isArray(entries) && entries.length > MAX_ROWS) throw tooManyRows();
  const table = new Table();
  for await (const entry of entries) {
    if (isChannelsDvr(entry)) {
      for (const { row, isChannelOnly } of flattenChannelsDvr(entry)) {
        table.add(row, { isChannelOnly });
        await yieldIfBusy();
      }
    } else {
      table.add(entry);
    }
    await yieldIfBusy();
  }
  const rows = table.finish();
  blankFalseZeros(rows);
  return rows;
}
