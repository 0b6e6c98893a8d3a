/** Reads dates and times as XMLTV, spreadsheets and people spell them. */
import { types } from "node:util";
import { lookUp } from "../../base/util";
import { scalar, type Field } from "../../schema/fields";
import type { TimeInput } from "../../schema/time-fields";
import { DAY, HOUR, MINUTE } from "../codec/tables/slots";
import type { Zone } from "./time-zone";

/** A time as it was given: with a zone, without one, or without a date. */
export interface Moment {
  kind: "instant" | "wall" | "time-of-day";
  time: number;
}

export const DATE_ORDERS = ["day-first", "month-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Hours ahead of UTC. Names that stand for several zones, such as IST, are left out. */
// prettier-ignore
const ZONE_NAMES: Record<string, number> = {
  z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, met: 1, mez: 1, cest: 2, mest: 2, mesz: 2, eet: 2,
  eest: 3, msk: 3, sast: 2, hkt: 8, sgt: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11,
  nzst: 12, nzdt: 13, nst: -3.5, ndt: -2.5, ast: -4, adt: -3, est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6,
  pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10,
};
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/** The day from which spreadsheets count. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const LATEST = Date.UTC(2100, 0);
const LONGEST = 80;

const COMPACT = /^(\d{4})(\d\d)?(\d\d)?t?(\d\d)?(\d\d)?(\d\d)? ?([a-z+-].*)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = /^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?/;
const DIGITS_ALONE = /^(\d{4})(\d\d)(\d\d)(?=[ t])/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[ -]?([a-z]{3})[a-z]*\.?,?[ -]?(\d{4}|\d\d)(?![\d:])/;
const NAME_AND_DAY = /^([a-z]{3})[a-z]*\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})/;
/** `0.30` is half past midnight, as `1.30` is half past one. Only 0.25 is also a spreadsheet's round time, 06:00. */
const AFTER_MIDNIGHT = /^(?!0\.25)00?\.[0-5]\d$/;
const CLOCK = /^(\d\d?)(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?)? ?(.*)$/;

function midnightOn(year: number, month: number, date: number): number | undefined {
  const wall = Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, date);
  const isReal = month >= 1 && month <= 12 && new Date(wall).getUTCDate() === date;
  return isReal && wall >= 0 && wall < LATEST ? wall : undefined;
}

function withZone(wall: number, zone: string | undefined): Moment | undefined {
  if (!zone) return { kind: "wall", time: wall };
  const match = /^(?:gmt|utc)?([+-])(\d\d?):?([0-5]\d)?(?: \(.*\))?$/.exec(zone);
  const hours = match ? Number(match[1] + "1") * (Number(match[2]) + Number(match.at(3) ?? 0) / 60) : undefined;
  const ahead = hours ?? lookUp(ZONE_NAMES, zone);
  if (ahead === undefined || Math.abs(ahead) > 14) return undefined;
  return { kind: "instant", time: wall - Math.round(ahead * HOUR) };
}

/** XMLTV's `YYYYMMDDhhmmss` or any leading part of it, and perhaps a zone. */
export function readCompact(text: string): Moment | undefined {
  const match: (string | undefined)[] | null = COMPACT.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const [, year, month = 1, date = 1, hour = 0, minute = 0, second = 0, zone] = match;
  const midnight = midnightOn(Number(year), Number(month), Number(date));
  if (midnight === undefined || Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) return undefined;
  return withZone(midnight + Number(hour) * HOUR + Number(minute) * MINUTE + Number(second) * 1000, zone);
}

/** Each kind of number has a range of its own in the years that matter. */
function readNumber(value: number): Moment | undefined {
  const toSecond = (days: number): number => Math.round((days * DAY) / 1000) * 1000;
  if (value > 0 && value < 1) return { kind: "time-of-day", time: toSecond(value) };
  if (value >= 30_000 && value < 73_000) return { kind: "wall", time: SERIAL_EPOCH + toSecond(value) };
  if (value >= 1e8 && value < LATEST / 1000) return { kind: "instant", time: value * 1000 };
  if (value >= 3e11 && value < LATEST) return { kind: "instant", time: value };
  return value >= 1e7 ? readCompact(String(value)) : undefined;
}

function readClock(text: string): { time: number; zone: string } | undefined {
  const match: (string | undefined)[] | null = CLOCK.exec(text);
  if (!match) return undefined;
  const [, hour, minute, second = 0, half, zone = ""] = match;
  if ((minute ?? half) === undefined || Number(hour) > (half ? 12 : 24)) return undefined;
  const afternoon = half === "p" ? 12 : 0;
  const hours = half ? (Number(hour) % 12) + afternoon : Number(hour);
  return { time: hours * HOUR + Number(minute ?? 0) * MINUTE + Number(second) * 1000, zone };
}

const tidy = (text: string): string =>
  text.slice(0, LONGEST).normalize("NFKC").trim().toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");

/** What a date such as 01/02/2027 says about the order of its parts, if it is of that form and the order matters. */
export function detectDateOrder(given: unknown): DateOrder | "ambiguous" | undefined {
  const match = typeof given === "string" && YEAR_LAST.exec(tidy(given));
  if (!match) return undefined;
  const first = Number(match[1]);
  const second = Number(match[3]);
  if (first === second || Math.min(first, second) > 12) return undefined;
  if (second > 12) return "month-first";
  // Nobody who puts the month first writes dots.
  return first > 12 || match[2] === "." ? "day-first" : "ambiguous";
}

const monthNumber = (name: string): number => MONTHS.indexOf(name) + 1;

/** The date at the start of the text, and how many characters it takes. */
function readDate(text: string, order: DateOrder | undefined): { wall?: number; length: number } {
  let match = YEAR_FIRST.exec(text) ?? DIGITS_ALONE.exec(text);
  if (match) return { wall: midnightOn(+match[1], +match[2], +match[3]), length: match[0].length };
  match = DAY_AND_NAME.exec(text);
  if (match) return { wall: midnightOn(+match[3], monthNumber(match[2]), +match[1]), length: match[0].length };
  match = NAME_AND_DAY.exec(text);
  if (match) return { wall: midnightOn(+match[3], monthNumber(match[1]), +match[2]), length: match[0].length };
  match = YEAR_LAST.exec(text);
  if (!match) return { length: 0 };
  const [{ length }, first, , second, year] = match;
  const chosen = order ?? detectDateOrder(text);
  if (chosen === "ambiguous") return { length };
  const wall = chosen === "month-first" ? midnightOn(+year, +first, +second) : midnightOn(+year, +second, +first);
  return { wall, length };
}

/** Undefined if it is no time, or if it is ambiguous and there is no `order`. */
export function readMoment(given: unknown, order?: DateOrder): Moment | undefined {
  if (types.isDate(given)) return readNumber(given.getTime());
  if (typeof given === "number") return readNumber(given);
  if (typeof given !== "string") return undefined;
  const text = tidy(given);
  const isNumber = /^\d+([.,]\d+)?$/.test(text) && !AFTER_MIDNIGHT.test(text);
  const number = isNumber ? readNumber(Number(text.replace(",", "."))) : undefined;
  if (number) return number;
  const compact = /^\d{8}/.test(text) ? readCompact(text) : undefined;
  if (compact) return compact;
  const { wall, length } = readDate(text, order);
  const rest = length > 0 ? text.slice(length).replace(/^(t|,? at |,? ?)/, "") : text;
  const clock = length > 0 && rest === "" ? { time: 0, zone: "" } : readClock(rest);
  if (!clock) return undefined;
  if (length === 0) return clock.zone ? undefined : { kind: "time-of-day", time: clock.time };
  return wall === undefined ? undefined : withZone(wall + clock.time, clock.zone);
}

/** The instant of a moment. A bare time of day is the first such time from the wall time `from` on. */
export function resolveMoment({ kind, time }: Moment, zone: Zone, from: number): number {
  if (kind === "instant") return time;
  return zone.instantAt(kind === "wall" ? time : time + Math.ceil((from - time) / DAY) * DAY);
}

/** What a clock is to be set to: `now` if nothing is given, and for a bare time of day that time on today's date. */
export const clockTime = (given: Moment | undefined, zone: Zone, now: number): number =>
  given ? resolveMoment(given, zone, Math.floor(zone.wallAt(now) / DAY) * DAY) : now;

export function moment(): Field<Moment, TimeInput> {
  const allowed = 'a time such as "2027-12-31 14:30" or "14:30", or epoch milliseconds (01/02/2027 is ambiguous)';
  return scalar({ control: "instant", allowed }, (given) => readMoment(given));
}
