/** Reads the data field of a request, as strictly as the manual allows. */
import { nameOf, once } from "../../base/util";
import type { Box } from "../../graphics/bitmap";
import { twoDigits } from "../../schema/time-fields";
import { COLOR_DEPTHS, type Colors } from "../models";
import { pageBox, type Area, type Border, type Page } from "./area";
import type { Brightness } from "./brightness";
import { rowBytes, unpackPixels, type PixelFormat } from "./pixels";
import {
  AREA_BYTES,
  AREA_TYPE,
  AREAS,
  BORDER_STYLES,
  BORDER_UNIT,
  BRIGHTEST,
  BRIGHTNESS_MODES,
  EFFECTS,
  EVERY_AREA,
  HALF_HOURS,
  hex,
  PLAY_MODES,
  REQUESTS,
  RUN_MODES,
  SENSOR_STEPS,
  type ErrorName,
} from "./tables/codes";

/** A request that a controller would refuse, with the error that it would give. */
interface Invalid {
  command: "invalid";
  error: ErrorName;
  reason: string;
}

export type Command =
  | { command: "ping" | "read-brightness" }
  | ({ command: "update"; colors: Colors } & Area)
  | { command: "delete"; areas: number[] | "all" }
  | ({ command: "set-brightness" } & Brightness)
  | { command: "set-power"; on: boolean }
  | Invalid;

class Malformed extends Error {}

class Reader {
  private at = 0;

  constructor(private readonly data: Buffer) {}

  get remaining(): number {
    return this.data.length - this.at;
  }

  bytes(length: number, name: string): Buffer {
    if (length > this.remaining) throw new Malformed(`it ends before ${name}`);
    this.at += length;
    return this.data.subarray(this.at - length, this.at);
  }

  number(size: 1 | 2 | 4, name: string, min = 0, max = Infinity): number {
    const value = this.bytes(size, name).readUIntLE(0, size);
    if (value >= min && value <= max) return value;
    throw new Malformed(`${name} is ${value}, but must be ${min === max ? min : `from ${min} to ${max}`}`);
  }

  /** A byte that stands for one of these names. */
  choice<T>(names: readonly T[], name: string): T {
    return names[this.number(1, name, 0, names.length - 1)];
  }

  /** A length that must count all that follows it. */
  rest(size: 2 | 4, name: string): void {
    this.number(size, name, this.remaining - size, this.remaining - size);
  }
}

const times = <T>(length: number, read: () => T): T[] => Array.from({ length }, read);

function readBorder(reader: Reader, format: PixelFormat): Border | undefined {
  if (reader.number(1, "the border flag", 0, 1) === 0) return undefined;
  const style = reader.choice(BORDER_STYLES, "the border's style");
  const speed = reader.number(1, "the border's speed");
  const step = reader.number(1, "the border's step", 1, 16);
  const width = reader.number(1, "the border's width", 1, 8);
  reader.bytes(2, "the border's spare bytes");
  const pixels = reader.bytes(width * rowBytes(format.colors, 0, BORDER_UNIT), "the border's pixels");
  return { style, speed, step, image: unpackPixels(pixels, 0, BORDER_UNIT, format) };
}

function readPage(outer: Reader, { left, width, height }: Box, format: PixelFormat): Page {
  const reader = new Reader(outer.bytes(outer.number(4, "a page's length"), "the end of a page"));
  reader.number(1, "a page's style", 0, 0);
  const settings = {
    effect: reader.choice(EFFECTS, "a page's effect"),
    clearMode: reader.number(1, "a page's clear mode"),
    speed: reader.number(1, "a page's speed"),
    stay: reader.number(2, "a page's stay") * 10,
    repeat: reader.number(1, "a page's repeat"),
    scrollWidth: reader.number(2, "a page's valid length"),
  };
  reader.bytes(4, "a page's pixels");
  const needed = rowBytes(format.colors, left, width) * height;
  if (reader.remaining !== needed) {
    throw new Malformed(`a page has ${reader.remaining} bytes of pixels, but in ${format.colors} it needs ${needed}`);
  }
  // A full update has 10 MB of RGBA, of which a screen shows one page at a time.
  const pixels = reader.bytes(needed, "a page's pixels");
  const panel = { ...format };
  const unpack = once(() => unpackPixels(pixels, left, width, panel).data);
  const image = {
    width,
    height,
    get data(): Uint8Array {
      return unpack();
    },
  };
  return { ...settings, image };
}

function readUpdate(reader: Reader, format: PixelFormat): Command {
  reader.rest(4, "the area's length");
  if (reader.remaining > AREA_BYTES) return invalid("out-of-memory", `an area holds ${AREA_BYTES} bytes`);
  const area = reader.number(1, "the area", 0, AREAS - 1);
  const runMode = reader.choice(RUN_MODES, "the run mode");
  const timeout = reader.number(2, "the timeout") * 1000;
  const withAll = reader.number(1, "the flag for all programs", 0, 1) === 1;
  const programs = times(reader.number(2, "the count of programs"), () => reader.number(2, "a program"));
  const playMode = reader.choice(PLAY_MODES, "the play mode");
  reader.bytes(4, "the area's type");
  reader.number(1, "the area's type", AREA_TYPE, AREA_TYPE);
  const [left, top, width, height] = times(4, () => reader.number(2, "the area's place and size"));
  const border = readBorder(reader, format);
  const outline = { left, top, width, height, ...(border && { border }) };
  const box = pageBox(outline);
  if (box.width < 1 || box.height < 1) throw new Malformed("the area leaves no room for a page");
  const pages = times(reader.number(2, "the count of pages", 1, 0xffff), () => readPage(reader, box, format));
  const links = withAll ? {} : { programs };
  return { command: "update", colors: format.colors, area, runMode, timeout, ...links, playMode, ...outline, pages };
}

function readDelete(reader: Reader): Command {
  const count = reader.number(1, "the count of areas");
  const areas = count === EVERY_AREA ? "all" : times(count, () => reader.number(1, "an area", 0, AREAS - 1));
  return { command: "delete", areas };
}

const halfHour = (slot: number): string => `${twoDigits(slot >> 1)}:${slot % 2 ? "30" : "00"}`;

function readBrightness(reader: Reader): Brightness {
  const mode = reader.choice(BRIGHTNESS_MODES, "the brightness mode");
  const level = (): number => reader.number(1, "a brightness level", 0, BRIGHTEST);
  if (mode === "sensor") {
    reader.bytes(HALF_HOURS, "the end of its table");
    return { mode };
  }
  if (mode === "sensor-table") {
    const readings = times(SENSOR_STEPS, () => reader.number(2, "a sensor reading"));
    return { mode, table: readings.map((reading) => ({ reading, level: level() })) };
  }
  const levels = times(HALF_HOURS, level);
  const schedule = levels.flatMap((now, slot) =>
    now === levels[slot - 1] ? [] : { time: halfHour(slot), level: now },
  );
  if (mode === "schedule") return { mode, schedule };
  if (schedule.length > 1) throw new Malformed("a fixed brightness has one level 48 times");
  return { mode, level: levels[0] };
}

const READERS: Record<keyof typeof REQUESTS, (reader: Reader, format: PixelFormat) => Command> = {
  ping: () => ({ command: "ping" }),
  "read-brightness": () => ({ command: "read-brightness" }),
  "set-brightness": (reader) => ({ command: "set-brightness", ...readBrightness(reader) }),
  "set-power": (reader) => ({ command: "set-power", on: reader.number(1, "the power", 0, 1) === 1 }),
  update: readUpdate,
  delete: readDelete,
};

const invalid = (error: ErrorName, reason: string): Invalid => ({ command: "invalid", error, reason });

export function decodeCommand(data: Buffer, format: PixelFormat): Command {
  const reader = new Reader(data);
  try {
    const code = reader.bytes(3, "its command").readUInt16BE(1);
    const name = nameOf(REQUESTS, code);
    if (!name) {
      const isKnownGroup = Object.values(REQUESTS).some((known) => known >> 8 === code >> 8);
      return invalid(isKnownGroup ? "unknown-command" : "unknown-command-group", `${hex(code)} is no command`);
    }
    // Elsewhere these two bytes are reserved, and the vendor's SDKs differ over what they hold.
    if (name === "set-brightness") reader.rest(2, "its length");
    else reader.bytes(2, "its two reserved bytes");
    const command = READERS[name](reader, format);
    if (command.command !== "invalid" && reader.remaining > 0) throw new Malformed("there are bytes after its end");
    return command;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return invalid("bad-screen-parameter", error.message);
  }
}

/** For a listener who does not know the panel: an update's lengths add up in only one depth, or in `likely` too. */
export function decodeAnyColors(data: Buffer, likely: PixelFormat): Command {
  const first = decodeCommand(data, likely);
  if (first.command !== "invalid") return first;
  const others = COLOR_DEPTHS.map((colors) => decodeCommand(data, { ...likely, colors }));
  return others.find(({ command }) => command !== "invalid") ?? first;
}
