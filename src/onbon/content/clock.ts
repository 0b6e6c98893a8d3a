/** A clock, which is read each time that its page is drawn. */
import { ignore } from "../../base/util";
import type { PageStyle } from "../schema/style";
import type { ClockFormat } from "../schema/widget";
import type { Layout, Space, Surroundings } from "./layout";
import { layOutText } from "./text-layout";

const TIME = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const DATE = { year: "numeric", month: "2-digit", day: "2-digit" } as const;
const FORMATS: Record<ClockFormat, Intl.DateTimeFormatOptions> = {
  time: TIME,
  seconds: { ...TIME, second: "2-digit" },
  "12-hour": { ...TIME, hourCycle: "h12" },
  date: DATE,
  datetime: { ...DATE, ...TIME },
};
const CACHED_FORMATS = 64;

const formats = new Map<string, Intl.DateTimeFormat>();

function findFormat(name: ClockFormat, { locale, timeZone }: Surroundings): Intl.DateTimeFormat {
  const key = [name, locale, timeZone].join();
  const format =
    formats.get(key) ?? new Intl.DateTimeFormat(locale, { ...FORMATS[name], timeZone, numberingSystem: "latn" });
  if (formats.size >= CACHED_FORMATS) formats.clear();
  formats.set(key, format);
  return format;
}

export function layOutClock(name: ClockFormat, style: PageStyle, space: Space): Layout {
  const format = findFormat(name, space);
  const own = { ...style, bold: style.bold ?? true, digits: 1 };
  const read = (): string => format.format(Date.now()).replace(/\s/g, " ").replace(",", "");
  const text = read();
  const layout = layOutText([{ text }], own, space);
  if (layout.count > 1) space.warn("A clock does not fit its widget, and was cut. Make that larger.");
  const paint: Layout["paint"] = (canvas) => {
    const now = read();
    const current = now === text ? layout : layOutText([{ text: now }], own, { ...space, warn: ignore });
    current.paint(canvas, 0);
  };
  return { count: 1, effect: "instant", tick: name === "seconds" ? 1000 : 60_000, paint };
}
