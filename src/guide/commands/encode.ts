/** From the payload of `guide-command` to the frames of each command in it. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { requirePermission, type Request } from "../../protocol/request";
import type { Warn } from "../../base/warnings";
import { createMarkup } from "../../text/markup";
import { expand, expandPlain, type Scope } from "../../text/template";
import { encodeLine, encodeProgramText, packSymbols } from "../codec/characters";
import { LINE_ALIGNS, MARKS, ORDER_COLORS, packMask, PROGRAM_FLAGS, SKIES, UTILITIES } from "../codec/tables/codes";
import { configurationFrame, newLookFrame, unsentSettings } from "../schema/configuration";
import { clockTime, resolve, type Moment } from "../schema/dates";
import { encodeLines, LINE_WIDTH } from "../codec/encode-lines";
import * as listing from "../codec/encode-listings";
import { binary, frame, SAVE, sizeOf, type Frame } from "../codec/frame";
import { has, knows, type Model } from "../models";
import { SPAN, type CommandPayload, type Line, type Named, type Single } from "../schema/command";
import { boxDayOf, DAY, dayByte, dayOf, dayText, MINUTE, slotAt, slotBefore, slotOf, slotStart } from "../codec/tables/slots";
import { zoneOf, type Zone } from "../schema/time-zone";

export const AD_BYTES = 304;
export const AD_RESET = frame("L", MARKS.adReset, "Ad reset");
export const TEST_PATTERN = binary(...Array(256).keys());
/** Room for the largest download, which takes over an hour at 2400 baud. */
const MAX_BYTES = 1_200_000;
const DANGEROUS = ["erase", "graphic-ads", "reset", "version", "download", "raw"];
const USE_AN_AD = "Use local-ad to show text above the grid.";
/** What to do in place of a command that the box ignores. */
const INSTEAD: Partial<Record<Single["command"], string>> = {
  topline: USE_AN_AD,
  bottomline: USE_AN_AD,
  "old-order-info": "Use order-info.",
};

interface Context {
  model: Model;
  zone: Zone;
  /** The box's time when the message arrived. */
  now: number;
  warn: Warn;
  scope: Scope;
}

/** One command, checked and encoded. */
export interface Parcel {
  payload: Single;
  select: string;
  zone: Zone;
  frames: Frame[];
  /** For a clock: the time that it was given, which runs on while it waits. */
  time?: number;
  /** For a command about one day's listings. */
  day?: number;
}

function within(text: string, limit: number, name: string): string {
  if (text.length <= limit) return text;
  throw tooLarge(`${name} takes ${text.length} bytes, but the box has room for ${limit}. Shorten it.`);
}

/** A bare time lies in the current listings day. */
function wallOf(given: Moment | undefined, { zone, now }: Context): number {
  const wall = zone.wallAt(now);
  return given ? zone.wallAt(resolve(given, zone, slotStart(dayOf(wall), 1))) : wall;
}

/** A date alone names its listings day, although its midnight belongs to the one before. */
function listingsDay(date: Moment | undefined, context: Context): number {
  return date?.kind === "wall" && date.time % DAY === 0 ? date.time / DAY : dayOf(wallOf(date, context));
}

function slotsBetween(start: string, stop: string): [first: number, last: number] {
  const [first, last] = [slotAt(start), slotBefore(stop)];
  if (first <= last) return [first, last];
  throw invalid(`start is "${start}" and stop is "${stop}", but a period cannot run across 05:00. Send it as two.`);
}

function orderText(text: string, color: keyof typeof ORDER_COLORS | undefined, { model, warn }: Context): string {
  return text && (color ? ORDER_COLORS[color] : "") + encodeLine(text, model, warn);
}

function banner(code: string, payload: Named<"topline" | "bottomline">, { model, warn, scope }: Context): Frame {
  const { template, clear } = payload;
  let given = payload.text;
  if (clear) given = "";
  else if (template !== undefined) given = expandPlain(template, scope);
  if (given === undefined) throw invalid('text is missing: it must be text, or "" to blank the line.');
  const text = within(encodeLine(within(given, 1024, "text"), model, warn), LINE_WIDTH, "text");
  // A full line needs no alignment, and leaves no room for it.
  const align = payload.align && text.length < LINE_WIDTH ? LINE_ALIGNS[payload.align] : "";
  return frame(code, align + text, `${code === "T" ? "Top" : "Bottom"} line: ${text}`);
}

const readMarkup = createMarkup(SPAN);

function localAd(payload: Named<"local-ad">, { model, warn, scope }: Context): Frame {
  const { number, template, align, color, background, start, stop, clear } = payload;
  if (number > model.ads) throw unsupported(`number is ${number}, but this box has ads 1 to ${model.ads}.`);
  let given: Line[] | undefined = payload.lines;
  if (clear) given = [];
  else if (template !== undefined) given = [{ text: readMarkup(expand(template, scope)) }];
  if (!given) throw invalid('lines is missing: it must be text, a list of lines, or "" to remove the ad.');
  const lines = given.map((line) => ({
    text: line.text,
    align: line.align ?? align,
    color: line.color ?? color,
    background: line.background ?? background,
  }));
  const text = encodeLines(lines, model, warn);
  if (payload.crawl && model.screen === "grid") warn("Only the EPG crawls, so this box shows the ad as a page.");
  const crawl = payload.crawl && text ? MARKS.crawl : "";
  const times = (start ?? stop) ? MARKS.times + binary(...slotsBetween(start ?? "05:00", stop ?? "05:00")) : "";
  const body = within(binary(number) + crawl + text + times, AD_BYTES, "lines");
  return frame(text.includes(MARKS.color) ? "t" : "L", body, `Local ad ${number}`);
}

function lineup({ channels, date }: Named<"lineup">, context: Context): Frame {
  const { model, warn } = context;
  if (channels.length > model.maxChannels) {
    throw tooLarge(`channels has ${channels.length} entries, but this box takes ${model.maxChannels}.`);
  }
  const encoded = channels.map((channel) => listing.encodeChannel(channel, model, warn));
  within(encoded.join(""), model.lineupBytes - 1, "channels");
  return listing.lineupFrame(listingsDay(date, context), encoded);
}

function program(payload: Named<"program">, context: Context): Frame {
  const { model, warn } = context;
  const { source, start, symbols } = payload;
  if (symbols && !has(model, "symbols")) warn("This box has no symbols, so their spellings were sent.");
  const wall = wallOf(start, context);
  const spelt = (start ? listing.startMark(wall) : "") + encodeProgramText(payload.text, model, warn);
  const room = listing.PROGRAM_BYTES - listing.PROGRAM_HEAD - source.length;
  const text = within(symbols && has(model, "symbols") ? packSymbols(spelt) : spelt, room, "text");
  const entry = binary(listing.attributeOf(PROGRAM_FLAGS, payload, model, warn)) + text;
  return listing.programFrame(dayOf(wall), slotOf(wall), source, entry, payload.blackout);
}

function daylightSaving({ start, stop, applyTo }: Named<"daylight-saving">, context: Context): Frame[] {
  const { model, zone, now } = context;
  if (!start && !stop) return listing.summerFrames(listing.windowAround(now, zone), model, applyTo);
  const standard = (given: Moment | undefined, name: string): number => {
    if (!given || given.kind === "time-of-day") {
      throw invalid(`${name} needs a date and a time, such as "2027-03-14 02:00". Or leave out both start and stop.`);
    }
    if (given.kind === "wall") return given.time;
    return given.time + (zone.summerAround(given.time)?.standardOffset ?? zone.offsetAt(given.time));
  };
  return listing.summerFrames({ start: standard(start, "start"), stop: standard(stop, "stop") }, model, applyTo);
}

function configuration(payload: Named<"configuration">, { model, warn }: Context): Frame {
  if (payload.adLines > model.adLines) {
    throw unsupported(`adLines is ${payload.adLines}, but this box shows at most ${model.adLines}.`);
  }
  if (has(model, "manual-layouts") && payload.hoursAhead > 3) {
    throw unsupported(`hoursAhead is ${payload.hoursAhead}, but this box takes -5 to 3.`);
  }
  if (has(model, "manual-layouts") && payload.minutesAhead > 0) warn("This box has no setting minutesAhead.");
  return configurationFrame(payload, model);
}

function utility({ action, text }: Named<"utility">, { model, warn }: Context): Frame {
  const takesText = action === "shell" || action === "quality-check-frame";
  if (takesText && text === undefined) throw invalid(`text is missing: ${action} needs it.`);
  if (!takesText && text !== undefined) warn(`text was ignored, because ${action} takes none.`);
  if (has(model, "gates") && !/^3(2|3[456a]|4)/.test(UTILITIES[action])) warn(`This box ignores ${action}.`);
  return frame("x", UTILITIES[action] + (takesText ? (text ?? "") : ""), `Utility ${action}`);
}

export const isNationalAd = (fileName: string): boolean => /^DF\d:NAT\d\d\.GRF$/i.test(fileName);

function download({ fileName, data, recordSize }: Named<"download">, { model }: Context): Frame[] {
  if (has(model, "gates") && isNationalAd(fileName)) {
    throw unsupported(`fileName is "${fileName}", but this box refuses national graphic ads.`);
  }
  const count = Math.ceil(data.length / recordSize);
  // One more record, which is empty, ends the file.
  const records = Array.from({ length: count + 1 }, (_, at) => {
    const part = data.toString("latin1", at * recordSize, (at + 1) * recordSize);
    const meaning = at < count ? `Download record ${at + 1} of ${count}` : "Download end";
    return frame("H", binary(at % 256, part.length) + part, meaning, "");
  });
  return [frame("H", fileName, `Download ${fileName}`), ...records];
}

const ENCODERS: { [Name in Single["command"]]: (payload: Named<Name>, context: Context) => Frame | Frame[] } = {
  "local-ad": localAd,
  "ad-reset": () => AD_RESET,
  topline: (payload, context) => banner("T", payload, context),
  bottomline: (payload, context) => banner("B", payload, context),
  clock: (_, { now, zone, model }) => listing.clockFrame(now, zone, model),
  "daylight-saving": daylightSaving,
  lineup,
  program,
  erase: ({ source, date, start, stop }, context) =>
    listing.eraseFrame(listingsDay(date, context), ...slotsBetween(start, stop), source),
  "blackout-reset": () => frame("O", "", "Blackout reset"),
  configuration,
  "new-look": (payload, { model, warn }) => {
    for (const name of unsentSettings(payload, model)) warn(`This box has no setting ${name}.`);
    return newLookFrame(payload, model);
  },
  "order-info": (payload, context) => {
    const first = within(orderText(payload.text, payload.color, context), 100, "text");
    const second = within(orderText(payload.secondText, payload.secondColor, context), 100, "secondText");
    const day = binary(dayByte(listingsDay(payload.date, context)));
    return frame("j", day + first + MARKS.separator + second, "Order information");
  },
  "old-order-info": ({ text, color }, context) =>
    frame("J", within(orderText(text, color, context), 60, "text"), "Order information, old form"),
  "weather-id": ({ every, weatherId, city }, { model, warn }) => {
    const name = within(encodeLine(city, model, warn), 26, "city");
    return frame("I", `${every}${weatherId}${MARKS.separator}${name}`, `Weather station ${weatherId}`);
  },
  weather: ({ ttl, colorId, sky, weatherId, lines }, { model, warn }) => {
    if (has(model, "gates") && (sky === "fog" || sky === "cold")) warn(`This box has no icon for ${sky}.`);
    const head = binary(Math.round(ttl / MINUTE), colorId, SKIES.indexOf(sky) + 1, 1);
    const text = within(encodeLines(lines, model, warn, false), 123, "lines");
    return frame("W", head + weatherId + MARKS.separator + text, `Weather at ${weatherId}`);
  },
  "graphic-ads": ({ ads }) => {
    const mask = packMask((number) => ads.includes(number));
    return frame("G", mask, "Graphic ad mask");
  },
  "q-table": ({ entries }, context) => {
    const rows = entries.map(
      ({ source, text, color }) => `${source.slice(0, 3)}\t${orderText(text, color, context)}\r\n`,
    );
    return frame("Q", within(rows.join("") + MARKS.endOfFile, 1500, "entries"), "Q table");
  },
  save: () => SAVE,
  reset: () => frame("R", "", "Reset"),
  diagnostic: (_, { model }) => frame("D", TEST_PATTERN, "Test pattern", has(model, "manual-layouts") ? "\0" : ""),
  version: ({ version }) => frame("V", binary(1) + version, `Version ${version}`),
  utility,
  download,
  extension: ({ extension }) => frame("E", extension, `Extension ${extension}`),
  // These two are made by the addressing around every command.
  address: () => [],
  "box-off": () => [],
  raw: ({ code, bytes }) =>
    code === undefined ? { bytes, meaning: "Raw bytes" } : frame(code, bytes.toString("latin1"), `Raw frame ${code}`),
};

function dayIn(payload: Single, context: Context): number | undefined {
  if (payload.command === "program") return dayOf(wallOf(payload.start, context));
  const isDated = payload.command === "lineup" || payload.command === "erase" || payload.command === "order-info";
  return isDated ? listingsDay(payload.date, context) : undefined;
}

/** Checks every command before any is sent. `clockShift` is how far listings have set the box ahead of `now`. */
export function encodeParcels(
  given: CommandPayload,
  model: Model,
  request: Request,
  now: number,
  clockShift = 0,
): Parcel[] {
  const singles: Single[] = given.command === "list" ? given.commands : [given];
  if (singles.length === 0) throw invalid("commands is empty: it must hold at least one command.");
  let boxTime = now + clockShift;
  let size = 0;
  return singles.map((payload, at) => {
    const { command } = payload;
    if (!knows(model, command)) throw unsupported(`${model.title} has no ${command} command.`);
    if (DANGEROUS.includes(command)) requirePermission(request, "allowDangerous", command);
    if (command === "utility" && payload.action === "shell") requirePermission(request, "allowDangerous", "shell");
    if (command === "reset" && at < singles.length - 1) {
      throw invalid(`commands[${at}] is reset, which must come last: the box hears nothing while it starts.`);
    }
    if (model.ignores.includes(command)) {
      const remedy = INSTEAD[command] ?? "If the box runs other software, choose its model.";
      request.warn(`${model.title} ignores ${command}, so it was sent but changes nothing. ${remedy}`);
    }

    const zone = zoneOf(payload.timeZone ?? given.timeZone);
    // Later commands in the list take their "now" from a clock among them.
    if (command === "clock") boxTime = clockTime(payload.time, zone, now);
    const scope = "values" in payload && payload.values ? { data: payload.values } : request.scope;
    const context = { model, zone, now: boxTime, warn: request.warn, scope };
    const encode = ENCODERS[command] as (payload: Single, context: Context) => Frame | Frame[];
    const frames = [encode(payload, context)].flat();
    size += sizeOf(frames);
    if (size > MAX_BYTES) throw tooLarge(`commands takes more than ${MAX_BYTES} bytes. Send them in several messages.`);
    const day = dayIn(payload, context);
    if (day !== undefined && ![0, 1].includes(day - boxDayOf(zone.wallAt(boxTime)))) {
      request.warn(`The box drops ${command} for ${dayText(day)} unless its clock is on that day or the one before.`);
    }
    const time = command === "clock" ? boxTime : undefined;
    return { payload, select: payload.select ?? given.select, zone, frames, time, day };
  });
}
