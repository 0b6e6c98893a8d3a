/** Numbers, dates and times as a place writes them. `Intl`'s formatters are slow to make, so each is kept. */

/** Blank means the host's. */
export interface Locale {
  locale?: string;
  timeZone?: string;
}

/** What a clock on the wall shows. `month` and `day` count from 1, and `weekday` from 0 for Sunday. */
export interface WallClock {
  year: number;
  month: number;
  day: number;
  weekday: number;
  hour: number;
  minute: number;
  second: number;
}

const MAX_FORMATTERS = 500;
const numberFormatters = new Map<string, Intl.NumberFormat>();
const dateFormatters = new Map<string, Intl.DateTimeFormat>();

const DATE: Intl.DateTimeFormatOptions = { year: "numeric", month: "2-digit", day: "2-digit" };
const DATE_STYLES = {
  date: DATE,
  time: { timeStyle: "short" },
  datetime: { ...DATE, hour: "2-digit", minute: "2-digit" },
  full: { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "2-digit", second: "2-digit" },
  parts: { ...DATE, hour: "numeric", minute: "numeric", second: "numeric", hourCycle: "h23" },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

function cached<Formatter>(cache: Map<string, Formatter>, key: string, create: () => Formatter): Formatter {
  let formatter = cache.get(key);
  if (formatter) return formatter;
  if (cache.size >= MAX_FORMATTERS) cache.clear();
  formatter = create();
  cache.set(key, formatter);
  return formatter;
}

/** `Intl` writes a narrow space and a minus sign that few devices have, and that nobody tells from the usual ones. */
const withUsualSigns = (text: string): string =>
  /[\u202f\u2212]/.test(text) ? text.replaceAll("\u202f", "\xa0").replaceAll("\u2212", "-") : text;

/** Makes a function that writes numbers in one style. One that rounds to zero has no minus sign. */
export function numberWriter(options: Intl.NumberFormatOptions): (value: number, locale: Locale) => string {
  const style = JSON.stringify(options);
  return (value, { locale }) => {
    const create = (): Intl.NumberFormat => new Intl.NumberFormat(locale, { ...options, signDisplay: "negative" });
    return withUsualSigns(cached(numberFormatters, `${locale ?? ""} ${style}`, create).format(value));
  };
}

function dateFormatter(style: keyof typeof DATE_STYLES, { locale, timeZone }: Locale): Intl.DateTimeFormat {
  const create = (): Intl.DateTimeFormat => new Intl.DateTimeFormat(locale, { ...DATE_STYLES[style], timeZone });
  return cached(dateFormatters, `${locale ?? ""} ${timeZone ?? ""} ${style}`, create);
}

export const writeDate = (date: Date, style: "date" | "time" | "datetime" | "full", locale: Locale): string =>
  withUsualSigns(dateFormatter(style, locale).format(date));

export function readWallClock(date: Date, timeZone: string | undefined): WallClock {
  if (timeZone === undefined) {
    const day = { year: date.getFullYear(), month: date.getMonth() + 1, day: date.getDate(), weekday: date.getDay() };
    return { ...day, hour: date.getHours(), minute: date.getMinutes(), second: date.getSeconds() };
  }
  const parts = dateFormatter("parts", { locale: "en-US", timeZone }).formatToParts(date);
  const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
  const day = { year: part("year"), month: part("month"), day: part("day") };
  const weekday = new Date(Date.UTC(day.year, day.month - 1, day.day)).getUTCDay();
  return { ...day, weekday, hour: part("hour"), minute: part("minute"), second: part("second") };
}
