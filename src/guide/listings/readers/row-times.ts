/** Reads the start and stop of rows. What one cell leaves open, the rest of the file may settle. */
import { invalid, quote } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import { DAY, HOUR, MINUTE } from "../../codec/tables/slots";
import { cellText } from "../../schema/columns";
import { detectDateOrder, readMoment, resolveMoment, type DateOrder, type Moment } from "../../schema/dates";
import type { Airing } from "../collector";
import type { ReadOptions } from "./options";
import type { Row } from "./table";
import { EVERY_DAY, readWeekdays } from "./weekdays";

/** How one file writes its dates and times. */
export interface Notation {
  order: DateOrder | undefined;
  /** Some of its times are like `19.30`, and some are a spreadsheet's fractions of a day, like `0.875`. */
  hasDottedTimes: boolean;
  hasFractions: boolean;
}

export interface RowTimes {
  /** Undefined if the start cannot be read. */
  times?: Pick<Airing, "start" | "stop" | "isAllDay" | "weekdays">;
  /** The cell that is to blame for that, or for a stop that is of no use. */
  badCell?: unknown;
}

export const CSV_NUMBERS = 'If the rows come from a csv node, turn its "parse numerical values" off.';

/** `19.30`, and the 19.3 or 19 that a csv node or a spreadsheet makes of such a time. */
const DOTTED = /^([01]?\d|2[0-4])(?:[.,]([0-5]\d?))?$/;
/** These are also a spreadsheet's 06:00 and 12:00. */
const ROUND_FRACTION = /^0[.,](25|5)$/;
const FRACTION = /^0[.,]\d+$/;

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

export async function findNotation(rows: readonly Row[], { dateOrder, warn }: ReadOptions): Promise<Notation> {
  const notation = { order: dateOrder ?? (await findOrder(rows)), hasDottedTimes: false, hasFractions: false };
  let doubtful: Row | undefined;
  for (const row of rows) {
    await yieldIfBusy();
    if (row.start === 0.5 || row.stop === 0.5) doubtful ??= row;
    for (const text of [row.start, row.stop].map(cellText).filter((cell) => !ROUND_FRACTION.test(cell))) {
      if (DOTTED.test(text)) notation.hasDottedTimes = true;
      else if (FRACTION.test(text)) notation.hasFractions = true;
    }
  }
  if (doubtful && !notation.hasDottedTimes && !notation.hasFractions) {
    warn(`0.5 in row ${doubtful.line} was read as 12:00, half a day, but may have been 0.50. ${CSV_NUMBERS}`);
  }
  return notation;
}

function readTime(cell: unknown, { order, hasDottedTimes, hasFractions }: Notation): Moment | undefined {
  const text = cellText(cell);
  const isFraction = ROUND_FRACTION.test(text) ? hasFractions || !hasDottedTimes : text === "1" && hasFractions;
  if (isFraction) return { kind: "time-of-day", time: Number(text.replace(",", ".")) * DAY };
  const dotted = DOTTED.exec(text);
  if (!dotted) return readMoment(cell, order);
  return { kind: "time-of-day", time: Number(dotted[1]) * HOUR + Number((dotted.at(2) ?? "").padEnd(2, "0")) * MINUTE };
}

/** Minutes, or `1:30`. 1,200 and 1.200 mean different things to different people, so neither is read. */
function readDuration(given: unknown): number | undefined {
  if (typeof given === "number") return Number.isFinite(given) ? given * MINUTE : undefined;
  const minutes = /^(\d+(?:[.,]\d\d?)?)(?: ?min\w*)?$/i.exec(cellText(given).normalize("NFKC"));
  if (minutes) return Number(minutes[1].replace(",", ".")) * MINUTE;
  const moment = cellText(given).includes(":") ? readMoment(given) : undefined;
  return moment?.kind === "time-of-day" ? moment.time : undefined;
}

/** Parts `Mon-Fri 19:00` into its days and its time. */
function splitWeekdays(start: unknown, notation: Notation): { weekdays?: number[]; from: Moment | undefined } {
  const match = typeof start === "string" ? /^(\D{1,60})(\d.*)$/.exec(start.replace(/ at /i, " ")) : null;
  const weekdays = match ? readWeekdays(match[1]) : undefined;
  const time = match && weekdays ? readTime(match[2], notation) : undefined;
  return time?.kind === "time-of-day" ? { weekdays, from: time } : { from: readTime(start, notation) };
}

/** A stop that is only a time of day is the first such time after the start. One that equals it means all day. */
function readStop(
  row: Row,
  start: number,
  wallStart: number,
  toStop: (to: Moment) => number,
  notation: Notation,
): RowTimes {
  const to = readTime(row.stop, notation);
  if (to?.kind === "time-of-day" && (to.time - wallStart) % DAY === 0) return { times: { start, isAllDay: true } };
  const duration = readDuration(row.duration);
  const afterDuration = duration === undefined ? undefined : start + duration;
  const stop = to ? toStop(to) : afterDuration;
  const isUseful = stop !== undefined && stop > start;
  return { times: { start, stop }, badCell: isUseful ? undefined : (row.stop ?? row.duration) };
}

function readDated(row: Row, from: Moment, notation: Notation, { rowsZone, dayStart, shift }: ReadOptions): RowTimes {
  const start = resolveMoment(from, rowsZone, dayStart);
  const wallStart = rowsZone.wallAt(start);
  return readStop(row, start + shift, wallStart, (to) => resolveMoment(to, rowsZone, wallStart) + shift, notation);
}

function readRepeating(row: Row, start: number, weekdays: number[], notation: Notation): RowTimes {
  const toStop = ({ kind, time }: Moment): number =>
    kind === "time-of-day" ? time + Math.ceil((start - time) / DAY) * DAY : start;
  const { times, badCell } = readStop(row, start, start, toStop, notation);
  return { times: { ...times, start, weekdays }, badCell };
}

/** A start that is only a time of day takes its date or its weekdays from that column, and without one is daily. */
export function readRowTimes(row: Row, notation: Notation, options: ReadOptions): RowTimes {
  const { weekdays, from } = splitWeekdays(row.start, notation);
  if (!from) return { badCell: row.start };
  if (from.kind !== "time-of-day") return readDated(row, from, notation, options);
  const date = readMoment(row.date, notation.order);
  if (date && date.kind !== "time-of-day") {
    return readDated(row, { kind: "wall", time: Math.floor(date.time / DAY) * DAY + from.time }, notation, options);
  }
  if (row.date !== undefined) {
    const named = readWeekdays(cellText(row.date));
    return named ? readRepeating(row, from.time, named, notation) : { badCell: row.date };
  }
  const hasDatedStop = (readTime(row.stop, notation)?.kind ?? "time-of-day") !== "time-of-day";
  if (hasDatedStop && !weekdays) return readDated(row, from, notation, options);
  return readRepeating(row, from.time, weekdays ?? EVERY_DAY, notation);
}
