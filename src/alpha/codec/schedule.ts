/** Times of day in the sign's ten-minute steps, and days of the week as its start and stop codes. */
import { z } from "zod";
import { invalid } from "../../base/errors";
import { oneOrMore, type Field } from "../../schema/fields";
import type { Warn } from "../../base/warnings";
import { minutesOf, twoDigits, weekday, WEEKDAYS, type Weekday } from "../../schema/time-fields";
import { hex, lookUp } from "../../base/util";
import { fromHex } from "./tables/codes";

export const ALWAYS = "FF00";
export const NEVER = "FE00";
export const DAILY = "02";
const STEPS = 144;

export interface Window {
  start?: string;
  stop?: string;
  never?: boolean;
}

export function encodeWindow({ start, stop, never }: Window, warn: Warn): string {
  if (never) return NEVER;
  if (start === undefined && stop === undefined) return ALWAYS;
  if (start === undefined || stop === undefined)
    throw invalid("start and stop go together: give both times, or neither.");
  const step = (time: string): string => {
    if (!time.endsWith("0")) warn(`${time} became ${time.slice(0, 4)}0: the sign keeps times in steps of ten minutes.`);
    return hex(Math.floor(minutesOf(time) / 10), 2);
  };
  const [from, until] = [step(start), step(stop)];
  if (from === until && start < stop)
    throw invalid(
      `start and stop are ${start} and ${stop}, within one of the sign's ten-minute steps. Make stop later.`,
    );
  return from + until;
}

export function decodeWindow(code: string): Window {
  const [start, stop] = [fromHex(code.slice(0, 2)), fromHex(code.slice(2))];
  if (start >= STEPS) return start === 0xfe ? { never: true } : {};
  const time = (step: number): string => `${twoDigits(Math.floor(step / 6) % 24)}:${step % 6}0`;
  return { start: time(start), stop: time(stop < STEPS ? stop : 0) };
}

export function isWithin({ start, stop, never }: Window, time: string): boolean {
  if (start === undefined || stop === undefined) return !never;
  return start < stop ? time >= start && time < stop : time >= start || time < stop;
}

const DAY_SETS: Record<string, readonly Weekday[]> = {
  daily: WEEKDAYS,
  weekdays: WEEKDAYS.slice(1, 6),
  weekends: ["saturday", "sunday"],
  never: [],
};
const SET_CODES: Record<string, string> = { "0": "daily", "8": "weekdays", "9": "weekends", A: "daily", B: "never" };

export function days(): Field<Weekday[], readonly Weekday[] | Weekday | "daily" | "weekdays" | "weekends" | "never"> {
  const named = (given: unknown): unknown =>
    (typeof given === "string" && lookUp(DAY_SETS, given.toLowerCase())) || given;
  return z
    .preprocess(named, oneOrMore(weekday(), 7))
    .meta({ allowed: "a list of days that follow one another, or daily, weekdays, weekends or never" }) as never;
}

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
