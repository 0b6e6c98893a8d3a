/** Times of day in the sign's ten-minute steps, and days of the week as its start and stop codes. */
import { invalid } from "../../base/errors";
import { hex } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { minutesOf, twoDigits, WEEKDAYS, type Weekday } from "../../schema/time-fields";
import { DAY_SETS } from "../schema/days";
import { fromHex } from "./tables/codes";

export const ALWAYS = "FF00";
export const NEVER = "FE00";
export const DAILY = "02";
const STEPS = 144;

export interface TimeWindow {
  start?: string;
  stop?: string;
  never?: boolean;
}

export function encodeWindow({ start, stop, never }: TimeWindow, warn: Warn): string {
  if (never) return NEVER;
  if (start === undefined && stop === undefined) return ALWAYS;
  if (start === undefined || stop === undefined) {
    throw invalid("start and stop go together: give both times, or neither.");
  }
  const step = (time: string): string => {
    if (!time.endsWith("0")) warn(`${time} became ${time.slice(0, 4)}0: the sign keeps times in steps of ten minutes.`);
    return hex(Math.floor(minutesOf(time) / 10), 2);
  };
  const from = step(start);
  const until = step(stop);
  if (from === until && start < stop) {
    throw invalid(
      `start and stop are ${start} and ${stop}, within one of the sign's ten-minute steps. Make stop later.`,
    );
  }
  return from + until;
}

export function decodeWindow(code: string): TimeWindow {
  const start = fromHex(code.slice(0, 2));
  const stop = fromHex(code.slice(2));
  if (start >= STEPS) return start === 0xfe ? { never: true } : {};
  const time = (step: number): string => `${twoDigits(Math.floor(step / 6) % 24)}:${step % 6}0`;
  return { start: time(start), stop: time(stop < STEPS ? stop : 0) };
}

export function isWithin({ start, stop, never }: TimeWindow, time: string): boolean {
  if (start === undefined || stop === undefined) return !never;
  return start < stop ? time >= start && time < stop : time >= start || time < stop;
}

const SET_CODES: Record<string, string> = { "0": "daily", "8": "weekdays", "9": "weekends", A: "daily", B: "never" };

export function encodeDays(chosen: readonly Weekday[] = WEEKDAYS): string {
  const runs = WEEKDAYS.map((day) => chosen.includes(day));
  if (!runs.includes(false)) return DAILY;
  if (!runs.includes(true)) return "B2";
  const firsts = [...runs.keys()].filter((day) => runs[day] && !runs[(day + 6) % 7]);
  if (firsts.length > 1) {
    throw invalid(
      `days is ${chosen.join(", ")}, but a sign takes only days that follow one another. Use a label for each run of days.`,
    );
  }
  return `${firsts[0] + 1}${runs.findIndex((on, day) => on && !runs[(day + 1) % 7]) + 1}`;
}

export function decodeDays([start, stop]: string): Weekday[] {
  if (start in SET_CODES) return [...DAY_SETS[SET_CODES[start]]];
  const length = ((Number(stop) - Number(start) + 7) % 7) + 1;
  return Array.from({ length }, (_, at) => WEEKDAYS[(Number(start) - 1 + at) % 7]);
}
