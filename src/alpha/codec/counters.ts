/** The sign's five counters, which are always written and read as one block. */
import { hex, keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { COUNTER, type Counter } from "../schema/counter";
import { matchEntries } from "./files";
import { decodeWindow, encodeWindow } from "./schedule";
import { COUNTER_LABELS, COUNTER_UNITS, fromHex } from "./tables/codes";

const FLAGS = { on: 0x80, up: 0x40, weekends: 0x04, reload: 0x02 } as const;

/** Counters that are not listed get the sign's defaults, and are off. */
export function encodeCounters(counters: readonly Counter[], warn: Warn): string {
  return COUNTER_LABELS.map((label) => {
    const counter =
      counters.find((given) => String(given.counter) === label) ?? COUNTER.parse({ counter: label, on: false });
    const flags = { ...counter, up: counter.direction === "up" };
    const control = keysOf(FLAGS).reduce<number>(
      (bits, name) => bits | (flags[name] ? FLAGS[name] : 0),
      COUNTER_UNITS[counter.unit],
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
  const entries = matchEntries(
    data,
    /([1-5])([\dA-F]{2})([\dA-F]{4})(\d{8})(\d{8})(\d{8})(\d{8})([\dA-F]{2})([\dA-F]{2})([\dA-F]{2})/,
  );
  if (entries?.length !== COUNTER_LABELS.length) return undefined;
  return entries.map(([, counter, control, times, initial, step, value, target, files, minute, hour]) => {
    const isSet = (bit: number): boolean => (fromHex(control) & bit) !== 0;
    const { start, stop } = decodeWindow(times);
    return {
      counter: Number(counter),
      on: isSet(FLAGS.on),
      value: Number(value),
      unit: keysOf(COUNTER_UNITS).find((unit) => isSet(COUNTER_UNITS[unit])) ?? "minutes",
      direction: isSet(FLAGS.up) ? "up" : "down",
      step: Number(step),
      target: Number(target),
      targetFiles: COUNTER_LABELS.filter((file) => fromHex(files) & (0x20 >> Number(file))),
      reload: isSet(FLAGS.reload),
      initial: Number(initial),
      weekends: isSet(FLAGS.weekends),
      ...(start && { start, stop }),
      minute: fromHex(minute),
      hour: fromHex(hour),
    };
  });
}
