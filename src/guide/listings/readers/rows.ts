/** Reads listings that come as rows: from a csv or json node, from CSV text, or from a Channels DVR server. */
import { invalid, quote, tooLarge } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import { isRecord } from "../../../base/util";
import { DAY, MINUTE } from "../../codec/tables/slots";
import { cellText, findColumn, isHeader, normalizeHeading, type Column } from "../../schema/columns";
import { detectDateOrder, readMoment, type DateOrder, type Moment } from "../../schema/dates";
import { detach, type Airing, type Collector } from "../collector";
import { noteCategory, noteRating } from "../details";
import type { ReadOptions } from "./options";

const MAX_ROWS = 500_000;
/** Titles and blank lines may stand above the header. */
const HEADER_WITHIN = 20;

/** `line` counts from 1. */
type Row = Partial<Record<Column, unknown>> & { line: number };

const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (cellText(value) === "" && typeof value === "string");

/** A Channels DVR guide has the airings of each channel under it, with durations in seconds. */
function* flatten(entries: Iterable<unknown>): Generator {
  for (const entry of entries) {
    if (!isRecord(entry) || !isRecord(entry.Channel) || !Array.isArray(entry.Airings)) {
      yield entry;
      continue;
    }
    const { Number: number, CallSign, Name } = entry.Channel;
    const station = { Channel: number ?? CallSign ?? Name, CallSign: CallSign ?? Name, Number: number };
    for (const airing of entry.Airings as unknown[]) {
      if (isRecord(airing)) yield { ...airing, ...station, Duration: Number(airing.Duration) / 60 || undefined };
    }
  }
}

function toCells(entry: unknown): readonly unknown[] {
  if (Array.isArray(entry)) return entry;
  return isRecord(entry) ? Object.values(entry) : [entry];
}

/** Gives every row the same keys. Rows that are lists take theirs from the header among them. */
async function tabulate(entries: Iterable<unknown>): Promise<Row[]> {
  const rows: Row[] = [];
  const known = new Map<unknown, string>();
  let header: readonly unknown[] | undefined;
  let first: readonly unknown[] | undefined;
  let hasColumns = false;
  let line = 0;
  for (const entry of flatten(entries)) {
    if (++line > MAX_ROWS) throw tooLarge(`listings has more than ${MAX_ROWS} rows.`);
    await yieldIfBusy();
    const cells: readonly unknown[] = toCells(entry);
    if (cells.every(isBlank)) continue;
    const keys = isRecord(entry) ? Object.keys(entry) : header;
    first ??= keys ?? cells;
    if (!keys) {
      if (line <= HEADER_WITHIN && isHeader(cells)) header = cells;
      continue;
    }
    const row: Row = { line };
    keys.forEach((key, at) => {
      const name = known.get(key) ?? normalizeHeading(key);
      if (known.size < 1000) known.set(key, name);
      const column = findColumn(name);
      // A column's own name goes before its other names.
      if (column && !isBlank(cells[at]) && (name === column || row[column] === undefined)) row[column] = cells[at];
    });
    hasColumns ||= (row.channel ?? row.name ?? row.number) !== undefined && "title" in row && "start" in row;
    rows.push(row);
  }
  if (hasColumns || !first || isHeader(header ?? first)) return rows;
  throw invalid(
    `listings must be XMLTV, or rows with the columns channel, title and start, but begins with ${quote(first.map(cellText).join(", "))}. ` +
      "Check the download, or the separator and the column names in a csv node.",
  );
}

/** One order holds for the whole file, so any date that can be read only one way settles it. */
async function findOrder(rows: readonly Row[]): Promise<DateOrder | undefined> {
  const examples = new Map<ReturnType<typeof detectDateOrder>, string>();
  for (const { date, start, stop, line } of rows) {
    await yieldIfBusy();
    for (const value of [date, start, stop]) {
      const order = detectDateOrder(value);
      if (order && !examples.has(order)) examples.set(order, `${quote(value)} in row ${line}`);
    }
  }
  const dayFirst = examples.get("day-first");
  const monthFirst = examples.get("month-first");
  const remedy = 'Set dateOrder to "day-first" or "month-first", or write dates as 2027-12-31.';
  if (dayFirst && monthFirst) {
    throw invalid(`listings has the day first in ${dayFirst}, and the month first in ${monthFirst}. ${remedy}`);
  }
  if (dayFirst ?? monthFirst) return dayFirst ? "day-first" : "month-first";
  const ambiguous = examples.get("ambiguous");
  if (ambiguous) {
    throw invalid(`listings has ${ambiguous}, which is ambiguous: the day or the month may be first. ${remedy}`);
  }
  return undefined;
}

/** A start that is only a time of day takes its date from the column of that name. */
function readStart(row: Row, order: DateOrder | undefined): Moment | undefined {
  const start = readMoment(row.start, order);
  if (start?.kind !== "time-of-day" || row.date === undefined) return start;
  const date = readMoment(row.date, order);
  if (!date || date.kind === "time-of-day") return undefined;
  return { kind: "wall", time: Math.floor(date.time / DAY) * DAY + start.time };
}

/** Minutes, or `1:30`. 1,200 and 1.200 mean different things to different people, so neither is read. */
function readDuration(given: unknown): number | undefined {
  if (typeof given === "number") return Number.isFinite(given) ? given * MINUTE : undefined;
  const minutes = /^(\d+(?:[.,]\d\d?)?)(?: ?min\w*)?$/i.exec(cellText(given).normalize("NFKC"));
  if (minutes) return Number(minutes[1].replace(",", ".")) * MINUTE;
  const moment = cellText(given).includes(":") ? readMoment(given) : undefined;
  return moment?.kind === "time-of-day" ? moment.time : undefined;
}

function readAiring(row: Row, start: number, stop: number | undefined): Airing {
  const tags = cellText(row.tags);
  const airing: Airing = {
    start,
    stop,
    title: detach(cellText(row.title)),
    year: /^\d{4}/.exec(cellText(row.year).normalize("NFKC"))?.[0],
  };
  if (row.category !== undefined) noteCategory(airing, cellText(row.category));
  if (row.rating !== undefined) noteRating(airing, cellText(row.rating));
  if (airing.movie) airing.summary = detach(cellText(row.summary));
  return { ...airing, captions: /\bcc\b/i.test(tags), stereo: /\bstereo\b/i.test(tags) };
}

/** People type one channel in several ways. `spellings` keeps the first of each, by its lower case. */
function channelId(row: Row, spellings: Map<string, string>): string {
  const given = cellText(row.channel ?? row.name ?? row.number)
    .slice(0, 200)
    .normalize("NFKC");
  const id = spellings.get(given.toLowerCase()) ?? given;
  spellings.set(given.toLowerCase(), id);
  return id;
}

function readRow(row: Row, id: string, collector: Collector, reading: ReadOptions, order: DateOrder | undefined): void {
  const skip = (reason: string, value?: unknown): void => {
    collector.skip(reason, () => `${value === undefined ? "" : `${quote(value)} in `}row ${row.line}`);
  };
  if (!id || !cellText(row.title)) {
    skip(id ? "having no title" : "having no channel");
    return;
  }
  collector.describe({ id, names: row.name ? [cellText(row.name), id] : [id], number: cellText(row.number) });
  const found = collector.wanted(id);
  if (!found) return;
  const from = readStart(row, order);
  const to = readMoment(row.stop, order);
  if (!from || (row.stop !== undefined && !to)) {
    skip("a time that cannot be read", from ? row.stop : row.start);
    return;
  }
  const start = reading.toInstant(from, "rows");
  const duration = readDuration(row.duration);
  const stop = to ? reading.toInstant(to, "rows", start) : duration && start + duration;
  if (stop === undefined && row.duration !== undefined) skip("a duration that cannot be read", row.duration);
  else if (stop !== undefined && stop <= start) skip("not ending after its start", row.stop);
  else if (collector.takes(found, start, stop)) collector.add(found, readAiring(row, start, stop));
}

export async function readRows(entries: Iterable<unknown>, collector: Collector, reading: ReadOptions): Promise<void> {
  if (Array.isArray(entries) && entries.length > MAX_ROWS) throw tooLarge(`listings has more than ${MAX_ROWS} rows.`);
  const rows = await tabulate(entries);
  const order = reading.dateOrder ?? (await findOrder(rows));
  const spellings = new Map<string, string>();
  for (const row of rows) {
    readRow(row, channelId(row, spellings), collector, reading, order);
    await yieldIfBusy();
  }
}
