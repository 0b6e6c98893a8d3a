/** What a frame means, in the words of `guide-command`. A frame holds no year for its day, so `day` is the day byte. */
import { keysOf, nameOf } from "../../base/util";
import { twoDigits, WEEKDAYS, type Weekday } from "../../schema/time-fields";
import type { Alignment } from "../../text/table";
import type { Model } from "../models";
import type { AdLine, Channel, Span } from "../schema/command";
import type { Configuration, NewLook } from "../schema/configuration";
import { decodeText } from "./characters";
import { readConfiguration, readNewLook } from "./configuration";
import type { RawFrame } from "./decode-frames";
import * as codes from "./tables/codes";
import { DAY, MINUTE, SLOTS, slotTime, wallText, type Period } from "./tables/slots";

const { MARKS } = codes;

interface OrderText {
  text: string;
  color?: keyof typeof codes.ORDER_COLORS;
}

export type Command =
  | { command: "box-off" | "ad-reset" | "blackout-reset" | "save" | "reset" | "diagnostic" }
  | { command: "address"; select: string }
  | ({ command: "local-ad"; number: number; lines: AdLine[]; crawl?: boolean } & Partial<Period>)
  | { command: "topline" | "bottomline"; text: string; align?: Alignment }
  | { command: "clock"; time: string; weekday: Weekday; daylightSaving: boolean }
  | { command: "daylight-saving"; applyTo: keyof typeof codes.DAYLIGHT_SAVING_CLOCKS; start: string; stop: string }
  | { command: "lineup"; day: number; channels: Channel[] }
  | ({ command: "program"; day: number; start: string; source: string; text: string; blackout?: boolean } & codes.Flags<
      typeof codes.PROGRAM_FLAGS
    >)
  | ({ command: "erase"; day: number; source: string } & Period)
  | ({ command: "configuration" } & Partial<Configuration>)
  | ({ command: "new-look" } & Partial<NewLook>)
  | ({ command: "order-info"; day: number; secondText: string; secondColor?: OrderText["color"] } & OrderText)
  | ({ command: "old-order-info" } & OrderText)
  | { command: "weather-id"; every: number; weatherId: string; city: string }
  | { command: "weather"; ttl: number; colorId: number; sky: string; weatherId: string; lines: AdLine[] }
  | { command: "graphic-ads"; ads: number[] }
  | { command: "q-table"; entries: ({ source: string } & OrderText)[] }
  | { command: "version"; version: string }
  | { command: "utility"; action: keyof typeof codes.UTILITIES; text?: string }
  | { command: "download"; fileName: string }
  | { command: "download-record"; number: number; data: Buffer }
  | { command: "extension"; extension: string }
  | { command: "raw"; code: string; bytes: Buffer };

const toBytes = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));
const isSlot = (slot: number): boolean => slot >= 1 && slot <= SLOTS;
const slotsToPeriod = (first: number, last: number): Period => ({ start: slotTime(first), stop: slotTime(last + 1) });
const printable = (text: string): string => decodeText(text.replace(/[\0-\x1f\x7f]/g, ""));

/** The parts before and after the first separator. */
function splitAtSeparator(text: string): [string, string] | undefined {
  const at = text.indexOf(MARKS.separator);
  return at < 0 ? undefined : [text.slice(0, at), text.slice(at + 1)];
}

function readLines(text: string): AdLine[] {
  let colors: Omit<Span, "text"> = {};
  return (text.match(/[\x18-\x1a][^\x18-\x1a]*|[^\x18-\x1a]+/g) ?? []).map((line) => {
    const spans: Span[] = [];
    for (const part of line.split(/(\x03[0-7]{2})/)) {
      const background = codes.AD_COLORS[Number(part[1])];
      const color = codes.AD_COLORS[Number(part[2])];
      if (/^\x03[0-7]{2}$/.test(part)) colors = { color, background };
      else if (printable(part)) spans.push({ text: printable(part), ...colors });
    }
    const align = nameOf(codes.LINE_ALIGNS, line[0]);
    const isPlain = spans.every(({ color }) => color === undefined);
    return { text: isPlain ? spans.map((span) => span.text).join("") : spans, ...(align && { align }) };
  });
}

function readAd(body: string): Command | undefined {
  if (body === MARKS.adReset) return { command: "ad-reset" };
  const [, text, times = ""] = /^.([^\x14]*)(?:\x14(..))?/s.exec(body) ?? [];
  const [first, last] = toBytes(times);
  if (times && !(isSlot(first) && isSlot(last))) return undefined;
  return {
    command: "local-ad",
    number: body.charCodeAt(0),
    lines: readLines(text.replaceAll(MARKS.crawl, "")),
    ...(text.includes(MARKS.crawl) && { crawl: true }),
    ...(times && slotsToPeriod(first, last)),
  };
}

function readBanner(command: "topline" | "bottomline", body: string): Command {
  const align = nameOf(codes.LINE_ALIGNS, body[0]);
  return { command, text: printable(body), ...(align && { align }) };
}

function readOrder(text: string): OrderText {
  const color = nameOf(codes.ORDER_COLORS, text[0]);
  return { text: printable(text), ...(color && { color }) };
}

function readPeriods(mask: string): Period[] {
  const slots = codes.unpackMask(mask);
  const lasts = slots.filter((slot) => !slots.includes(slot + 1));
  return slots.filter((slot) => !slots.includes(slot - 1)).map((first, at) => slotsToPeriod(first, lasts[at]));
}

const CHANNEL = /\x12(.)([^\x01\x11\x12\x14]*)(?:\x11([^\x01\x12\x14]*))?(?:\x14(.{6}))?(?:\x01([^\x12]*))?/gs;

function readChannel(match: (string | undefined)[]): Channel {
  const [, attribute = "", source = "", number, mask, callLetters] = match;
  const byte = attribute.charCodeAt(0);
  const color = keysOf(codes.ROW_COLORS).find((name) => byte & codes.ROW_COLORS[name]);
  return {
    source,
    ...(number !== undefined && { number: printable(number) }),
    ...(callLetters !== undefined && { callLetters: printable(callLetters) }),
    ...(color && { color }),
    ...(mask !== undefined && { times: readPeriods(mask) }),
    ...codes.unpackFlags(codes.CHANNEL_FLAGS, byte),
  };
}

function readProgram(body: string): Command | undefined {
  const [slotByte, day] = toBytes(body.slice(0, 2));
  const slot = slotByte & (codes.BLACKOUT - 1);
  const [source = "", entry] = splitAtSeparator(body.slice(2)) ?? [];
  if (!entry || !isSlot(slot)) return undefined;
  return {
    command: "program",
    day,
    start: slotTime(slot),
    source,
    text: printable(entry.slice(1)),
    ...((slotByte & codes.BLACKOUT) !== 0 && { blackout: true }),
    ...codes.unpackFlags(codes.PROGRAM_FLAGS, entry.charCodeAt(0)),
  };
}

function readClock(body: string): Command | undefined {
  const [weekday, month, date, year, hour, minute, second, daylightSaving] = toBytes(body);
  if (weekday > 6 || month > 11 || date > 30 || hour > 23 || minute > 59 || second > 59) return undefined;
  const day = [1900 + year, month + 1, date + 1].map(twoDigits).join("-");
  const time = `${day} ${[hour, minute, second].map(twoDigits).join(":")}`;
  return { command: "clock", time, weekday: WEEKDAYS[weekday], daylightSaving: daylightSaving === 1 };
}

/** `YYYYDDDHH:MM`, with the day of the year. */
function readBoundary(text: string): string {
  const year = Math.min(Number(text.slice(0, 4)), 9000);
  const dayOfYear = Number(text.slice(4, 7));
  return wallText(Date.UTC(year, 0, 0, Number(text.slice(7, 9)), Number(text.slice(10))) + dayOfYear * DAY);
}

function readDaylightSaving(body: string): Command | undefined {
  const applyTo = nameOf(codes.DAYLIGHT_SAVING_CLOCKS, body[0]);
  const match = /^.27\x04(\d{7}\d\d:\d\d)\x13(\d{7}\d\d:\d\d)$/.exec(body);
  if (!applyTo || !match) return undefined;
  return { command: "daylight-saving", applyTo, start: readBoundary(match[1]), stop: readBoundary(match[2]) };
}

function readUtility(body: string): Command | undefined {
  const action = keysOf(codes.UTILITIES).find((name) => body.startsWith(codes.UTILITIES[name]));
  const text = action && body.slice(codes.UTILITIES[action].length);
  return action && { command: "utility", action, ...(text && { text }) };
}

const READERS: Partial<Record<codes.FrameName, (body: string, model: Model) => Command | undefined>> = {
  address: (select) => ({ command: "address", select }),
  "box-off": (body) => (body === codes.COMMAND_CODES["box-off"] ? { command: "box-off" } : undefined),
  "local-ad": readAd,
  "color-ad": readAd,
  topline: (body) => readBanner("topline", body),
  bottomline: (body) => readBanner("bottomline", body),
  clock: readClock,
  "daylight-saving": readDaylightSaving,
  lineup: (body) => ({
    command: "lineup",
    day: body.charCodeAt(0),
    channels: Array.from(body.slice(1).matchAll(CHANNEL), readChannel),
  }),
  program: readProgram,
  erase: (body) => {
    const [day, first, last] = toBytes(body.slice(0, 3));
    if (!isSlot(first) || !isSlot(last) || first > last) return undefined;
    return { command: "erase", day, source: body.slice(3), ...slotsToPeriod(first, last) };
  },
  "blackout-reset": () => ({ command: "blackout-reset" }),
  configuration: (body, model) => ({ command: "configuration", ...readConfiguration(body, model) }),
  "new-look": (body) => ({ command: "new-look", ...readNewLook(body.slice(3)) }),
  "order-info": (body) => {
    const parts = splitAtSeparator(body.slice(1));
    if (!parts) return undefined;
    const { text: secondText, color: secondColor } = readOrder(parts[1]);
    const day = body.charCodeAt(0);
    return { command: "order-info", day, ...readOrder(parts[0]), secondText, ...(secondColor && { secondColor }) };
  },
  "old-order-info": (body) => ({ command: "old-order-info", ...readOrder(body) }),
  "weather-id": (body) => {
    const parts = /^\d/.test(body) ? splitAtSeparator(body.slice(1)) : undefined;
    return parts && { command: "weather-id", every: Number(body[0]), weatherId: parts[0], city: printable(parts[1]) };
  },
  weather: (body) => {
    const head = toBytes(body.slice(0, 4));
    const parts = splitAtSeparator(body.slice(4));
    if (!parts || head.includes(0)) return undefined;
    const [minutes, colorId, icon] = head;
    const sky = codes.SKIES.at(icon - 1) ?? "none";
    return { command: "weather", ttl: minutes * MINUTE, colorId, sky, weatherId: parts[0], lines: readLines(parts[1]) };
  },
  "graphic-ads": (body) => ({ command: "graphic-ads", ads: codes.unpackMask(body) }),
  "q-table": (body) => ({
    command: "q-table",
    entries: Array.from(body.matchAll(/^(.*?)\t(.*)$/gm), ([, source, text]) => ({ source, ...readOrder(text) })),
  }),
  save: () => ({ command: "save" }),
  reset: () => ({ command: "reset" }),
  diagnostic: (body) => (body === codes.TEST_PATTERN ? { command: "diagnostic" } : undefined),
  version: (body) => ({ command: "version", version: body.slice(1) }),
  utility: readUtility,
  download: (fileName) => ({ command: "download", fileName }),
  extension: (extension) => ({ command: "extension", extension }),
};

/** A frame that has no known layout, or does not follow it, is `raw`. */
export function decodeCommand({ code, name, body, isRecord }: RawFrame, model: Model): Command {
  if (isRecord) {
    return { command: "download-record", number: body.charCodeAt(0), data: Buffer.from(body.slice(2), "latin1") };
  }
  return (name && READERS[name]?.(body, model)) ?? { command: "raw", code, bytes: Buffer.from(body, "latin1") };
}

/** One member of `Command`. */
export type Decoded<Name> = Command & { command: Name };
