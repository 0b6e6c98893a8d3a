/** The frames of each command. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { createSpanReader, warnIfBesideTemplate } from "../../schema/spans";
import { expand, expandPlain, type Scope, type TemplatePart } from "../../text/template";
import { encodeLine, encodeProgramText, packSymbols } from "../codec/characters";
import { configurationFrame, newLookFrame, unsentSettings } from "../codec/configuration";
import { emptyAd, encodeLines } from "../codec/encode-lines";
import * as listing from "../codec/encode-listings";
import { binary, makeFrame, rawFrame, SAVE, type Frame } from "../codec/frame";
import {
  GUIDE_UTILITIES,
  isNationalAd,
  LINE_ALIGNS,
  MARKS,
  ORDER_COLORS,
  packMask,
  PROGRAM_FLAGS,
  SKIES,
  TEST_PATTERN,
  UTILITIES,
} from "../codec/tables/codes";
import {
  DAY,
  dayByte,
  listingsDayAt,
  MINUTE,
  slotEndingAt,
  slotNumber,
  slotStart,
  slotStartingAt,
} from "../codec/tables/slots";
import { AD_BYTES, LINE_WIDTH, PROGRAM_BYTES, PROGRAM_HEAD } from "../limits";
import { has, type Model } from "../models";
import { SPAN, type AdLine, type CommandNamed, type SingleCommand } from "../schema/command";
import { resolveMoment, type Moment } from "../schema/dates";
import type { Zone } from "../schema/time-zone";
import { findSources, type KnownChannel } from "./find-channel";
import { AD_RESET } from "./prerequisites";

interface Context {
  model: Model;
  zone: Zone;
  /** The box's time when the message arrived. */
  now: number;
  warn: Warn;
  scope: Scope;
  /** The rows that the box has been sent, if there is a link to know. */
  channels: readonly KnownChannel[] | undefined;
}

function checkLength(text: string, limit: number, name: string): string {
  if (text.length <= limit) return text;
  throw tooLarge(`${name} takes ${text.length} bytes, but the box has room for ${limit}. Shorten it.`);
}

/** A bare time lies in the current listings day. */
function toWallTime(given: Moment | undefined, { zone, now }: Context): number {
  const wall = zone.wallAt(now);
  return given ? zone.wallAt(resolveMoment(given, zone, slotStart(listingsDayAt(wall), 1))) : wall;
}

/** A date alone names its listings day, although its midnight belongs to the one before. */
function listingsDay(date: Moment | undefined, context: Context): number {
  return date?.kind === "wall" && date.time % DAY === 0 ? date.time / DAY : listingsDayAt(toWallTime(date, context));
}

function slotsBetween(start: string, stop: string): [first: number, last: number] {
  const first = slotStartingAt(start);
  const last = slotEndingAt(stop);
  if (first <= last) return [first, last];
  throw invalid(`start is "${start}" and stop is "${stop}", but a period cannot run across 05:00. Send it as two.`);
}

function orderText(text: string, color: keyof typeof ORDER_COLORS | undefined, { model, warn }: Context): string {
  return text && (color ? ORDER_COLORS[color] : "") + encodeLine(text, model, warn);
}

function banner(payload: CommandNamed<"topline" | "bottomline">, { model, warn, scope }: Context): Frame {
  const { command, template, clear } = payload;
  if (template !== undefined) warnIfBesideTemplate("text", payload.text, warn);
  let given = payload.text;
  if (clear) given = "";
  else if (template !== undefined) given = expandPlain(template, scope);
  if (given === undefined) throw invalid('text is missing: it must be text, or "" to blank the line.');
  const text = checkLength(encodeLine(checkLength(given, 1024, "text"), model, warn), LINE_WIDTH, "text");
  // A full line needs no alignment, and leaves no room for it.
  const align = payload.align && text.length < LINE_WIDTH ? LINE_ALIGNS[payload.align] : "";
  return makeFrame(command, align + text, `${command === "topline" ? "Top" : "Bottom"} line: ${text}`);
}

const spanReader = createSpanReader(SPAN);

/** Only an ad's template has tags. */
export function checkTemplate(parts: readonly TemplatePart[], command: string): void {
  if (command === "local-ad") spanReader.readParts(parts);
}

function localAd(payload: CommandNamed<"local-ad">, { model, warn, scope }: Context): Frame {
  const { number, template, align, color, background, start, stop, clear } = payload;
  if (number > model.ads) throw unsupported(`number is ${number}, but this box has ads 1 to ${model.ads}.`);
  if (template !== undefined) warnIfBesideTemplate("lines", payload.lines, warn);
  let given: AdLine[] | undefined = payload.lines;
  if (clear) given = [];
  else if (template !== undefined) given = [{ text: spanReader.readParts(expand(template, scope)) }];
  if (!given) throw invalid('lines is missing: it must be text, a list of lines, or "" to remove the ad.');
  const lines = given.map((line) => ({
    text: line.text,
    align: line.align ?? align,
    color: line.color ?? color,
    background: line.background ?? background,
  }));
  const text = encodeLines(lines, model, warn);
  if (payload.crawl && model.screen === "grid") warn("Only the EPG crawls, so this box shows the ad as a page.");
  const crawl = payload.crawl ? MARKS.crawl : "";
  const times = (start ?? stop) ? MARKS.times + binary(...slotsBetween(start ?? "05:00", stop ?? "05:00")) : "";
  if (!text) return emptyAd(number);
  const body = checkLength(binary(number) + crawl + text + times, AD_BYTES, "lines");
  return makeFrame(text.includes(MARKS.color) ? "color-ad" : "local-ad", body, `Local ad ${number}`);
}

function lineup({ channels, date }: CommandNamed<"lineup">, context: Context): Frame {
  const { model, warn } = context;
  if (channels.length > model.maxChannels) {
    throw tooLarge(`channels has ${channels.length} entries, but this box takes ${model.maxChannels}.`);
  }
  const encoded = channels.map((channel) => listing.encodeChannel(channel, model, warn));
  checkLength(encoded.join(""), model.lineupBytes - 1, "channels");
  return listing.lineupFrame(listingsDay(date, context), encoded);
}

function program(payload: CommandNamed<"program">, context: Context): Frame[] {
  const { model, warn } = context;
  const { start, symbols, blackout } = payload;
  if (symbols && !has(model, "symbols")) warn("This box has no symbols, so their spellings were sent.");
  const wall = toWallTime(start, context);
  const spelt = (start ? listing.startMark(wall) : "") + encodeProgramText(payload.text, model, warn);
  const text = symbols && has(model, "symbols") ? packSymbols(spelt) : spelt;
  const attribute = binary(listing.attributeByte(PROGRAM_FLAGS, payload, model, warn));
  return findSources("program", payload.source, context.channels, warn).map((source) => {
    const entry = attribute + checkLength(text, PROGRAM_BYTES - PROGRAM_HEAD - source.length, "text");
    return listing.programFrame(listingsDayAt(wall), slotNumber(wall), source, entry, { blackout });
  });
}

function erase({ source: given, date, start, stop }: CommandNamed<"erase">, context: Context): Frame[] {
  const sources = findSources("erase", given, context.channels, context.warn);
  return sources.map((source) => listing.eraseFrame(listingsDay(date, context), ...slotsBetween(start, stop), source));
}

function daylightSaving({ start, stop, applyTo }: CommandNamed<"daylight-saving">, context: Context): Frame[] {
  const { model, zone, now } = context;
  if (!start && !stop) return listing.daylightSavingFrames(listing.daylightSavingWindow(now, zone), model, applyTo);
  const standard = (given: Moment | undefined, name: string): number => {
    if (!given || given.kind === "time-of-day") {
      throw invalid(`${name} needs a date and a time, such as "2027-03-14 02:00". Or leave out both start and stop.`);
    }
    if (given.kind === "wall") return given.time;
    return given.time + (zone.daylightSavingAround(given.time)?.standardOffset ?? zone.offsetAt(given.time));
  };
  return listing.daylightSavingFrames(
    { start: standard(start, "start"), stop: standard(stop, "stop") },
    model,
    applyTo,
  );
}

function configuration(payload: CommandNamed<"configuration">, { model, warn }: Context): Frame {
  if (payload.adLines > model.adLines) {
    throw unsupported(`adLines is ${payload.adLines}, but this box shows at most ${model.adLines}.`);
  }
  if (has(model, "manual-layouts") && payload.hoursAhead > 3) {
    throw unsupported(`hoursAhead is ${payload.hoursAhead}, but this box takes -5 to 3.`);
  }
  if (has(model, "manual-layouts") && payload.minutesAhead > 0) warn("This box has no setting minutesAhead.");
  return configurationFrame(payload, model);
}

function utility({ action, text }: CommandNamed<"utility">, { model, warn }: Context): Frame {
  const takesText = action === "shell" || action === "quality-check-frame";
  if (takesText && text === undefined) throw invalid(`text is missing: ${action} needs it.`);
  if (!takesText && text !== undefined) warn(`text was ignored, because ${action} takes none.`);
  if (has(model, "guide-utilities-only") && !GUIDE_UTILITIES.includes(action)) warn(`This box ignores ${action}.`);
  return makeFrame("utility", UTILITIES[action] + (takesText ? (text ?? "") : ""), `Utility ${action}`);
}

function download({ fileName, data, recordSize }: CommandNamed<"download">, { model }: Context): Frame[] {
  if (has(model, "refuses-national-ads") && isNationalAd(fileName)) {
    throw unsupported(`fileName is "${fileName}", but this box refuses national graphic ads.`);
  }
  const count = Math.ceil(data.length / recordSize);
  // One more record, which is empty, ends the file.
  const records = Array.from({ length: count + 1 }, (_, at) => {
    const part = data.toString("latin1", at * recordSize, (at + 1) * recordSize);
    const meaning = at < count ? `Download record ${at + 1} of ${count}` : "Download end";
    return makeFrame("download", binary(at % 256, part.length) + part, meaning, "");
  });
  return [makeFrame("download", fileName, `Download ${fileName}`), ...records];
}

const ENCODERS: {
  [Name in SingleCommand["command"]]: (payload: CommandNamed<Name>, context: Context) => Frame | Frame[];
} = {
  "local-ad": localAd,
  "ad-reset": () => AD_RESET,
  topline: banner,
  bottomline: banner,
  clock: (_, { now, zone, model }) => listing.clockFrame(now, zone, model),
  "daylight-saving": daylightSaving,
  lineup,
  program,
  erase,
  "blackout-reset": () => makeFrame("blackout-reset", "", "Blackout reset"),
  configuration,
  "new-look": (payload, { model, warn }) => {
    for (const name of unsentSettings(payload, model)) warn(`This box has no setting ${name}.`);
    return newLookFrame(payload, model);
  },
  "order-info": (payload, context) => {
    const first = checkLength(orderText(payload.text, payload.color, context), 100, "text");
    const second = checkLength(orderText(payload.secondText, payload.secondColor, context), 100, "secondText");
    const day = binary(dayByte(listingsDay(payload.date, context)));
    return makeFrame("order-info", day + first + MARKS.separator + second, "Order information");
  },
  "old-order-info": ({ text, color }, context) =>
    makeFrame(
      "old-order-info",
      checkLength(orderText(text, color, context), 60, "text"),
      "Order information, old form",
    ),
  "weather-id": ({ every, weatherId, city }, { model, warn }) => {
    const name = checkLength(encodeLine(city, model, warn), 26, "city");
    return makeFrame("weather-id", `${every}${weatherId}${MARKS.separator}${name}`, `Weather station ${weatherId}`);
  },
  weather: ({ ttl, colorId, sky, weatherId, lines }, { model, warn }) => {
    if (model.lacksSkies.includes(sky)) warn(`This box has no icon for ${sky}.`);
    const head = binary(Math.round(ttl / MINUTE), colorId, SKIES.indexOf(sky) + 1, 1);
    const text = checkLength(encodeLines(lines, model, warn, { inColor: false }), 123, "lines");
    return makeFrame("weather", head + weatherId + MARKS.separator + text, `Weather at ${weatherId}`);
  },
  "graphic-ads": ({ ads }) => {
    const mask = packMask((number) => ads.includes(number));
    return makeFrame("graphic-ads", mask, "Graphic ad mask");
  },
  "q-table": ({ entries }, context) => {
    const rows = entries.map(
      ({ source, text, color }) => `${source.slice(0, 3)}\t${orderText(text, color, context)}\r\n`,
    );
    return makeFrame("q-table", checkLength(rows.join("") + MARKS.endOfFile, 1500, "entries"), "Q table");
  },
  save: () => SAVE,
  reset: () => makeFrame("reset", "", "Reset"),
  diagnostic: (_, { model }) =>
    makeFrame("diagnostic", TEST_PATTERN, "Test pattern", has(model, "manual-layouts") ? "\0" : ""),
  version: ({ version }) => makeFrame("version", binary(1) + version, `Version ${version}`),
  utility,
  download,
  extension: ({ extension }) => makeFrame("extension", extension, `Extension ${extension}`),
  // These two are made by the addressing around every command.
  address: () => [],
  "box-off": () => [],
  raw: ({ code, bytes }) =>
    code === undefined
      ? { bytes, meaning: "Raw bytes" }
      : rawFrame(code, bytes.toString("latin1"), `Raw frame ${code}`),
};

export function encodeCommand(payload: SingleCommand, context: Context): Frame[] {
  const encode = ENCODERS[payload.command] as (payload: SingleCommand, context: Context) => Frame | Frame[];
  return [encode(payload, context)].flat();
}

/** The listings day that a command is about, if any. */
export function affectedDay(payload: SingleCommand, context: Context): number | undefined {
  if (payload.command === "program") return listingsDayAt(toWallTime(payload.start, context));
  const isDated = payload.command === "lineup" || payload.command === "erase" || payload.command === "order-info";
  return isDated ? listingsDay(payload.date, context) : undefined;
}
