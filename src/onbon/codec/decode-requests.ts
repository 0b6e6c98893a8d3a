/** Reads the data field of a request, as strictly as the manual allows. */
import { keysOf, nameOf } from "../../base/util";
import { twoDigits, WEEKDAYS, type Weekday } from "../../schema/time-fields";
import type { Colors } from "../models";
import type { Area } from "./area";
import type { Brightness } from "./brightness";
import { readUpdate, type RequestFormat } from "./decode-update";
import { Malformed, Reader, times } from "./reader";
import {
  AREAS,
  BRIGHTEST,
  BRIGHTNESS_MODES,
  EVERY_AREA,
  HALF_HOURS,
  hexCode,
  REQUESTS,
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
  /** `time` is as `2027-12-31 14:30:00`. */
  | { command: "set-clock"; time: string; day: Weekday }
  | { command: "delete"; areas: number[] | "all" }
  | ({ command: "set-brightness" } & Brightness)
  | { command: "set-power"; on: boolean }
  | Invalid;

function readDelete(reader: Reader, format: RequestFormat): Command {
  const count = reader.number(1, "the count of areas");
  const areas = count === EVERY_AREA ? "all" : times(count, () => reader.number(1, "an area", 0, format.areas - 1));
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

function readClock(reader: Reader): Command {
  const [year, century, month, day, ...clock] = times(7, () => reader.bytes(1, "the end of the time").toString("hex"));
  const time = `${century}${year}-${month}-${day} ${clock.join(":")}`;
  const iso = time.replace(" ", "T");
  const epoch = Date.parse(`${iso}Z`);
  if (Number.isNaN(epoch) || !new Date(epoch).toISOString().startsWith(iso)) {
    throw new Malformed(`${time} is no date and time`, "bad-date-time");
  }
  return { command: "set-clock", time, day: WEEKDAYS[reader.number(1, "the day of the week", 1, 7) % 7] };
}

const READERS: Record<keyof typeof REQUESTS, (reader: Reader, format: RequestFormat) => Command | Command[]> = {
  ping: () => ({ command: "ping" }),
  "read-brightness": () => ({ command: "read-brightness" }),
  "set-brightness": (reader) => ({ command: "set-brightness", ...readBrightness(reader) }),
  "set-clock": readClock,
  "set-power": (reader) => ({ command: "set-power", on: reader.number(1, "the power", 0, 1) === 1 }),
  update: (reader, format) =>
    readUpdate(reader, format).map((area) => ({ command: "update", colors: format.colors, ...area })),
  delete: readDelete,
};

/** Gives one command, or for an update one for each of its areas. */
export function decodeRequest(data: Buffer, format: RequestFormat): Command[] {
  const reader = new Reader(data);
  try {
    const code = reader.bytes(3, "its command").readUInt16BE(1);
    const name = nameOf(REQUESTS, code);
    if (!name) {
      const isKnownGroup = Object.values(REQUESTS).some((known) => known >> 8 === code >> 8);
      throw new Malformed(`${hexCode(code)} is no command`, isKnownGroup ? "unknown-command" : "unknown-command-group");
    }
    // Elsewhere these two bytes are reserved, and the vendor's SDKs differ over what they hold.
    if (name === "set-brightness") reader.rest(2, "its length");
    else reader.bytes(2, "its two reserved bytes");
    const commands = [READERS[name](reader, format)].flat();
    if (reader.remaining > 0) throw new Malformed("there are bytes after its end");
    return commands;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return [{ command: "invalid", error: error.error, reason: error.message }];
  }
}

/** The pixel formats of each body. */
const FORMATS = {
  "one-area": [
    ["mono", "bytes"],
    ["dual", "bytes"],
    ["rgb", "rgb565-le"],
  ],
  "area-list": [
    ["mono", "planes"],
    ["dual", "planes"],
    ["rgb", "rgb888"],
    ["rgb", "rgb565"],
    ["rgb", "planes"],
  ],
} as const;

/**
 * For a listener who does not know the controller: tries `likely` first, and then each format, or each with these
 * `colors`. An update's lengths seldom add up in two.
 */
export function decodeAnyFormat(data: Buffer, likely: RequestFormat, colors?: Colors): Command[] {
  const first = decodeRequest(data, likely);
  if (first[0].command !== "invalid") return first;
  for (const updateBody of keysOf(FORMATS)) {
    for (const [depth, packing] of FORMATS[updateBody]) {
      if (colors && depth !== colors) continue;
      const areas = updateBody === "area-list" ? AREAS : likely.areas;
      const commands = decodeRequest(data, { ...likely, updateBody, colors: depth, packing, areas });
      if (commands[0].command !== "invalid") return commands;
    }
  }
  return first;
}
