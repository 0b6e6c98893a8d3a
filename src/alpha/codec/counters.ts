/** The sign's five counters, which are always written and read as one block. */
import type { z } from "zod";
import { choice, field, flag, integer, object, oneOrMore } from "../../schema/fields";
import type { Warn } from "../../base/warnings";
import { timeOfDay } from "../../schema/time-fields";
import { hex, keysOf } from "../../base/util";
import { fromHex } from "./tables/codes";
import { entriesOf } from "./files";
import { decodeWindow, encodeWindow } from "./schedule";

const UNITS = { minutes: 0x20, hours: 0x10, days: 0x08 } as const;
const FLAGS = { on: 0x80, up: 0x40, weekends: 0x04, reload: 0x02 } as const;
const LABELS = ["1", "2", "3", "4", "5"] as const;
const count = (): z.ZodType<number, number> => integer(0, 99_999_999);

export const COUNTER = object({
  counter: field(integer(1, 5), "Which counter."),
  on: field(flag().default(true), "Whether it counts."),
  value: field(count().default(0), "Its value now.", { common: true }),
  unit: field(choice(keysOf(UNITS)).default("minutes"), "What it counts.", { common: true }),
  direction: field(choice(["up", "down"]).default("up"), "Which way it counts."),
  step: field(count().default(1), "How much it changes each time."),
  target: field(count().default(0), "The value at which its target files start to show."),
  targetFiles: field(oneOrMore(choice(LABELS), 5).default([]), "The TEXT files, 1 to 5, that show from then on."),
  reload: field(flag().default(false), "Goes back to `initial` at the target."),
  initial: field(count().default(0), "The value that `reload` goes back to."),
  weekends: field(flag().default(true), "Whether it counts on Saturday and Sunday."),
  start: field(timeOfDay().optional(), "The time of day from which it counts."),
  stop: field(timeOfDay().optional(), "The time of day until which it counts."),
  minute: field(integer(0, 59).default(0), "The minute at which hours and days are counted."),
  hour: field(integer(0, 23).default(0), "The hour at which days are counted."),
});
export type Counter = z.output<typeof COUNTER>;

/** Counters that are not listed get the sign's defaults, and are off. */
export function encodeCounters(counters: readonly Counter[], warn: Warn): string {
  return LABELS.map((label) => {
    const counter =
      counters.find((given) => String(given.counter) === label) ?? COUNTER.parse({ counter: label, on: false });
    const flags = { ...counter, up: counter.direction === "up" };
    const control = keysOf(FLAGS).reduce<number>(
      (bits, name) => bits | (flags[name] ? FLAGS[name] : 0),
      UNITS[counter.unit],
    );
    const values = [counter.initial, counter.step, counter.value, counter.target].map((value) =>
      String(value).padStart(8, "0"),
    );
    const files = counter.targetFiles.reduce((bits, file) => bits | (0x20 >> Number(file)), 0);
    return (
      label +
      hex(control, 2) +
      encodeWindow(counter, warn) +
      values.join("") +
      hex(files, 2) +
      hex(counter.minute, 2) +
      hex(counter.hour, 2)
    );
  }).join("");
}

export function decodeCounters(data: string): Counter[] | undefined {
  const entries = entriesOf(
    data,
    /([1-5])([\dA-F]{2})([\dA-F]{4})(\d{8})(\d{8})(\d{8})(\d{8})([\dA-F]{2})([\dA-F]{2})([\dA-F]{2})/,
  );
  if (entries?.length !== LABELS.length) return undefined;
  return entries.map(([, counter, control, times, initial, step, value, target, files, minute, hour]) => {
    const isSet = (bit: number): boolean => (fromHex(control) & bit) !== 0;
    const { start, stop } = decodeWindow(times);
    return {
      counter: Number(counter),
      on: isSet(FLAGS.on),
      value: Number(value),
      unit: keysOf(UNITS).find((unit) => isSet(UNITS[unit])) ?? "minutes",
      direction: isSet(FLAGS.up) ? "up" : "down",
      step: Number(step),
      target: Number(target),
      targetFiles: LABELS.filter((file) => fromHex(files) & (0x20 >> Number(file))),
      reload: isSet(FLAGS.reload),
      initial: Number(initial),
      weekends: isSet(FLAGS.weekends),
      ...(start && { start, stop }),
      minute: fromHex(minute),
      hour: fromHex(hour),
    };
  });
}
