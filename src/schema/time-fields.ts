/** Fields for times and dates. Each also takes an instant, so an inject node's timestamp means "now". */
import { types } from "node:util";
import { EARLIEST_INSTANT } from "../text/formats";
import { readWallClock } from "../text/locale";
import { scalar, type Field } from "./fields";
import { parseContext } from "./parse";

export type TimeInput = string | number | Date;

const LATEST = Date.UTC(10_000, 0) - 86_400_000;

export const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** `HH:MM` in a time zone, or in the host's. */
export function localTime(date: Date, timeZone?: string): string {
  const { hour, minute } = readWallClock(date, timeZone);
  return `${twoDigits(hour)}:${twoDigits(minute)}`;
}

/** `YYYY-MM-DD` in a time zone, or in the host's. */
export function localDate(date: Date, timeZone?: string): string {
  const { year, month, day } = readWallClock(date, timeZone);
  return `${year}-${twoDigits(month)}-${twoDigits(day)}`;
}

/** Minutes since midnight of an `HH:MM` time. */
export const minutesOf = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

/** As an inject node's timestamp in its ISO form, and as a Date comes out of JSON. */
const ISO_INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d)$/;

export function readEpoch(given: unknown): Date | undefined {
  if (typeof given === "string" && ISO_INSTANT.test(given)) {
    return isRealDate(given.slice(0, 10)) ? readEpoch(Date.parse(given)) : undefined;
  }
  const isNumeric = types.isDate(given) || (typeof given === "string" && /^\d+$/.test(given));
  const epoch = isNumeric ? Number(given) : given;
  return typeof epoch === "number" && epoch >= EARLIEST_INSTANT && epoch < LATEST ? new Date(epoch) : undefined;
}

function isRealDate(date: string): boolean {
  const epoch = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) : NaN;
  return !Number.isNaN(epoch) && new Date(epoch).toISOString().startsWith(date);
}

/** A time of day, as `HH:MM`. */
export function timeOfDay(): Field<string, TimeInput> {
  return scalar({ control: "time", allowed: 'a time such as "14:30", or epoch milliseconds' }, (given) => {
    const date = readEpoch(given);
    if (date) return localTime(date, parseContext().timeZone);
    const match =
      typeof given === "string" && /^(\d\d?):([0-5]\d)(?::[0-5]\d)? ?([ap]m)?$/.exec(given.trim().toLowerCase());
    if (!match) return undefined;
    const half = match.at(3);
    const hour = Number(match[1]);
    if (hour > (half ? 12 : 23)) return undefined;
    return `${twoDigits(half ? (hour % 12) + (half === "pm" ? 12 : 0) : hour)}:${match[2]}`;
  });
}

/** A date, as `YYYY-MM-DD`. Other spellings are refused, since 01/02 is ambiguous. */
export function calendarDate(): Field<string, TimeInput> {
  return scalar({ control: "date", allowed: 'a date such as "2027-12-31", or epoch milliseconds' }, (given) => {
    const date = readEpoch(given);
    if (date) return localDate(date, parseContext().timeZone);
    return typeof given === "string" && isRealDate(given.trim()) ? given.trim() : undefined;
  });
}

export function weekday(): Field<Weekday, Weekday | number | Date> {
  return scalar({ control: "choice", allowed: `one of ${WEEKDAYS.join(", ")}`, choices: WEEKDAYS }, (given) => {
    const date = readEpoch(given);
    if (date) return WEEKDAYS[readWallClock(date, parseContext().timeZone).weekday];
    const name = typeof given === "string" ? given.trim().toLowerCase() : "";
    return WEEKDAYS.find((day) => day === name || day.slice(0, 3) === name);
  });
}

/** An IANA time zone that this Node.js knows. */
export function timeZone(): Field<string> {
  return scalar({ control: "line", allowed: 'a time zone such as "Europe/London"' }, (given) => {
    if (typeof given !== "string") return undefined;
    try {
      return new Intl.DateTimeFormat("en", { timeZone: given.trim() }).resolvedOptions().timeZone;
    } catch {
      return undefined;
    }
  });
}

/** A language and region for which this Node.js has formats. */
export function localeName(): Field<string> {
  return scalar({ control: "line", allowed: 'a locale such as "de-DE"' }, (given) => {
    try {
      return typeof given === "string"
        ? Intl.NumberFormat.supportedLocalesOf(given.trim().replace("_", "-")).at(0)
        : undefined;
    } catch {
      return undefined;
    }
  });
}
