/** The frames of the clock and of listings, which commands and whole feeds share. Their text is encoded already. */
import type { Warn } from "../../base/warnings";
import { PROGRAM_HEAD } from "../limits";
import { has, type Model } from "../models";
import type { Channel } from "../schema/command";
import type { DaylightSaving, Zone } from "../schema/time-zone";
import { encodeLine } from "./characters";
import { binary, FRAMING, makeFrame, type Frame } from "./frame";
import {
  BLACKOUT,
  CHANNEL_FLAGS,
  DAYLIGHT_SAVING_CLOCKS,
  MARKS,
  packFlags,
  packMask,
  ROW_COLORS,
  type Flags,
} from "./tables/codes";
import {
  coversSlot,
  dayByte,
  dayOfYear,
  dayText,
  MINUTE,
  shortTime,
  SLOT,
  slotStart,
  slotTime,
  wallText,
  wallYear,
} from "./tables/slots";

const LAST_SIGNED_YEAR = 2027;
/** Dates fall on the same weekdays after this many years. */
const CALENDAR_CYCLE = 28;
const NUMBER_LENGTH = 9;

/** How many years the box's clock must be kept behind. */
function yearsBehind(wall: number, model: Model): number {
  const excess = has(model, "signed-year") ? wallYear(wall) - LAST_SIGNED_YEAR : 0;
  return Math.max(0, Math.ceil(excess / CALENDAR_CYCLE)) * CALENDAR_CYCLE;
}

export function isDaylightSaving(zone: Zone, instant: number): boolean {
  const window = zone.daylightSavingAround(instant);
  return window !== undefined && zone.offsetAt(instant) !== window.standardOffset;
}

export function clockFrame(instant: number, zone: Zone, model: Model): Frame {
  const wall = zone.wallAt(instant);
  const date = new Date(wall);
  const year = wallYear(wall) - yearsBehind(wall, model);
  const calendar = binary(date.getUTCDay(), date.getUTCMonth(), date.getUTCDate() - 1, year - 1900);
  const time = binary(
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
    Number(isDaylightSaving(zone, instant)),
  );
  return makeFrame("clock", calendar + time, `Clock ${wallText(wall)}`);
}

type DaylightSavingWindow = Pick<DaylightSaving, "start" | "stop">;

/** This year's daylight saving time. Equal boundaries mean that there is none. */
export function daylightSavingWindow(instant: number, zone: Zone): DaylightSavingWindow {
  const newYear = Date.UTC(wallYear(zone.wallAt(instant)), 0);
  return zone.daylightSavingAround(instant) ?? { start: newYear, stop: newYear };
}

export function daylightSavingFrames({ start, stop }: DaylightSavingWindow, model: Model, applyTo = "both"): Frame[] {
  const boundary = (wall: number): string =>
    `${wallYear(wall) - yearsBehind(start, model)}${String(dayOfYear(wall)).padStart(3, "0")}${wallText(wall).slice(11)}`;
  const body = `27${MARKS.daylightSavingStart}${boundary(start)}${MARKS.daylightSavingStop}${boundary(stop)}`;
  const period = start === stop ? "none" : `${wallText(start)} to ${wallText(stop)}`;
  return Object.entries(DAYLIGHT_SAVING_CLOCKS)
    .filter(([name]) => applyTo === "both" || applyTo === name)
    .map(([name, code]) => makeFrame("daylight-saving", code + body, `Daylight saving, ${name}: ${period}`));
}

/** An attribute byte, without the bits that mean nothing to this box. */
export function attributeByte<Table extends Record<string, number>>(
  table: Table,
  flags: Flags<Table>,
  model: Model,
  warn: Warn,
): number {
  const kept: Flags<Table> = {};
  for (const name in table) {
    if (flags[name] && model.lacksFlags.includes(name)) warn(`This box has no setting ${name}.`);
    else kept[name] = flags[name];
  }
  return packFlags(table, kept);
}

/** One channel's part of a lineup. A field that is too long would make the box abandon the rest, so it is cut. */
export function encodeChannel(channel: Channel, model: Model, warn: Warn): string {
  const fit = (text: string, length: number): string => {
    const encoded = encodeLine(text, model, warn);
    if (encoded.length > length) warn(`"${encoded}" was cut to the ${length} characters that the lineup has room for.`);
    return encoded.slice(0, length);
  };
  let { number = "", color = "blue" } = channel;
  if (number.includes(".") && !has(model, "dotted-numbers")) {
    warn("This box takes no dot in a channel number, so it became a dash.");
    number = number.replaceAll(".", "-");
  }
  if (color === "light-blue" && !has(model, "colors")) {
    warn("This box has no light blue rows.");
    color = "blue";
  }
  const { source, times } = channel;
  return [
    MARKS.separator + binary(attributeByte(CHANNEL_FLAGS, channel, model, warn) | ROW_COLORS[color]) + source,
    number && MARKS.number + fit(number, NUMBER_LENGTH),
    times ? MARKS.times + packMask((slot) => coversSlot(times, slot)) : "",
    MARKS.callLetters + (fit(channel.callLetters ?? "", model.callLetters) || source.slice(0, model.callLetters)),
  ].join("");
}

/** Esquire would read on past the end of a lineup without channels, so that has one row, which is never shown. */
export const PLACEHOLDER_ROW = `${MARKS.separator}\x01NONE${MARKS.times}${packMask(() => false)}${MARKS.callLetters}NONE`;

export function lineupFrame(day: number, channels: readonly string[]): Frame {
  const body = binary(dayByte(day)) + (channels.join("") || PLACEHOLDER_ROW);
  return makeFrame("lineup", body, `Lineup for ${dayText(day)}, channels: ${channels.length}`);
}

/** What a programme that does not start on a half hour is prefixed with. A box in another zone corrects `[ 8:35]`. */
export function startMark(wall: number, { isCorrected = false } = {}): string {
  if (wall % SLOT < MINUTE) return "";
  const time = shortTime(wall).padStart(5);
  return isCorrected ? `[${time}] ` : `(${time}) `;
}

/** A frame that fills or empties slots of a row. */
export interface SlotFrame extends Frame {
  /** `entry` is the attribute byte and the text. An erasure has none. */
  slots: { source: string; first: number; last: number; entry?: string };
}

export const isSlotFrame = (frame: Frame): frame is SlotFrame => "slots" in frame;

export function programFrame(
  day: number,
  slot: number,
  source: string,
  entry: string,
  { blackout = false } = {},
): SlotFrame {
  const body = binary(slot | (blackout ? BLACKOUT : 0), dayByte(day)) + source + MARKS.separator + entry;
  const meaning = `Programme on ${source}, ${wallText(slotStart(day, slot))}: ${entry.slice(1)}`;
  return { ...makeFrame("program", body, meaning), slots: { source, first: slot, last: slot, entry } };
}

/** The bytes of a programme frame, without making it. */
export const programSize = (source: string, entry: string): number =>
  FRAMING + PROGRAM_HEAD - 1 + source.length + entry.length;

export function eraseFrame(day: number, first: number, last: number, source: string): SlotFrame {
  const meaning = `Erase ${source}, ${wallText(slotStart(day, first))} to ${slotTime(last + 1)}`;
  return { ...makeFrame("erase", binary(dayByte(day), first, last) + source, meaning), slots: { source, first, last } };
}
