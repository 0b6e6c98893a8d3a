/** The four brightness modes: from a payload to their 48 bytes. */
import { invalid } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { minutesOf } from "../../schema/time-fields";
import { USUAL_TABLE } from "../codec/brightness";
import { encodeBrightness, u16 } from "../codec/encode-requests";
import { BRIGHTEST, HALF_HOURS, SENSOR_STEPS, type BrightnessMode } from "../codec/tables/codes";
import type { CommandNamed } from "../schema/command";

type Payload = CommandNamed<"set-brightness">;

const MODE_OF_FIELD = { level: "fixed", schedule: "schedule", table: "sensor-table" } as const;

function chooseMode(payload: Payload): BrightnessMode {
  const given = (["level", "schedule", "table"] as const).filter((name) => payload[name] !== undefined);
  const mode = payload.mode ?? (given.length > 0 ? MODE_OF_FIELD[given[0]] : "fixed");
  const stray = given.find((name) => MODE_OF_FIELD[name] !== mode);
  if (stray) throw invalid(`${stray} does not go with the brightness mode "${mode}". Leave one of them out.`);
  return mode;
}

function scheduleLevels({ schedule = [] }: Payload, warn: Warn): number[] {
  if (schedule.length === 0) {
    throw invalid('schedule is missing: give entries such as { "time": "07:00", "level": 15 }.');
  }
  const starts = new Map<number, number>();
  for (const { time, level } of schedule) {
    const slot = Math.round(minutesOf(time) / 30) % HALF_HOURS;
    if (minutesOf(time) % 30 !== 0) warn(`The controller changes brightness on the half hour, so ${time} was rounded.`);
    if (starts.has(slot)) throw invalid(`schedule has two entries for the half hour nearest to ${time}. Remove one.`);
    starts.set(slot, level);
  }
  let level = starts.get(Math.max(...starts.keys())) ?? BRIGHTEST;
  return Array.from({ length: HALF_HOURS }, (_, slot) => {
    level = starts.get(slot) ?? level;
    return level;
  });
}

/** A short table repeats its last step. */
function tableBytes({ table = USUAL_TABLE }: Payload): number[] {
  if (table.length === 0) throw invalid('table is empty: give entries such as { "reading": 280, "level": 4 }.');
  const sorted = table.toSorted((a, b) => a.reading - b.reading);
  const steps = Array.from({ length: SENSOR_STEPS }, (_, at) => sorted[Math.min(at, sorted.length - 1)]);
  return [...steps.flatMap(({ reading }) => u16(reading)), ...steps.map(({ level }) => level)];
}

export function brightnessData(payload: Payload, warn: Warn): Buffer {
  const mode = chooseMode(payload);
  if (mode === "schedule") return encodeBrightness(mode, scheduleLevels(payload, warn));
  if (mode === "sensor-table") return encodeBrightness(mode, tableBytes(payload));
  const level = mode === "sensor" ? BRIGHTEST : payload.level;
  if (level === undefined) throw invalid(`level is missing: it must be a whole number from 0 to ${BRIGHTEST}.`);
  return encodeBrightness(mode, new Array<number>(HALF_HOURS).fill(level));
}
