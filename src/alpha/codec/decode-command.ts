/** Says what a command means, in the words of the payloads. A sign answers a read with the command that would write it. */
import { keysOf, nameOf } from "../../base/util";
import { WEEKDAYS } from "../../schema/time-fields";
import { has, MODELS, type Model } from "../models";
import type { Command, CommandNamed, SerialError, TableEntry, TimeFormat } from "./command";
import { decodeCounters } from "./counters";
import { decodeTextData } from "./decode-text";
import { decodeLargeTable, decodeTable, matchEntries, type Allocation } from "./files";
import { decodePictureData } from "./picture-data";
import { decodeDays, decodeWindow } from "./schedule";
import { BRIGHTNESS, ERROR_BITS, fromHex, NAME_LENGTH, ORDERS } from "./tables/codes";
import { PLAIN_COMMANDS } from "./tables/commands";

export const errorsIn = (register: string): SerialError[] =>
  keysOf(ERROR_BITS).filter((name) => register.charCodeAt(0) & ERROR_BITS[name]);

type Fields<Name extends Command["command"]> = Omit<CommandNamed<Name>, "command">;

/** A command's name, its pattern, and what makes its fields from a match; undefined if the data is malformed after all. */
type Reader = {
  [Name in Command["command"]]: readonly [Name, RegExp, (match: string[], model: Model) => Fields<Name> | undefined];
}[Command["command"]];

const time = (digits: string): string => `${digits.slice(0, 2)}:${digits.slice(2)}`;
const timeFormat = (code: string): TimeFormat => (code === "S" ? "12-hour" : "24-hour");
const fullYear = (digits: string): string => (digits >= "97" ? "19" : "20") + digits;
const toTableEntry = ({ times, colors, ...entry }: Allocation): TableEntry => ({
  ...entry,
  ...(colors && { colors: String(colors) }),
  ...(times && decodeWindow(times)),
});

function runTimes(data: string): Fields<"set-run-time"> | undefined {
  const plain = matchEntries(data, /([ -~])([\dA-F]{4})/);
  // Later firmware starts with the priority file, and says of each file whether it is showing.
  const later = /^0F[EF]00/.test(data) ? matchEntries(data.slice(5), /([ -~])([\dA-F]{4})([01])/) : undefined;
  const files = (later ?? plain)?.map(([, label, times]) => ({ label, ...decodeWindow(times) }));
  return files && { files, ...(later && { priority: data[2] === "F" }) };
}

const textFile = ([, label, data]: string[], model: Model): Fields<"write-text"> => ({
  label,
  // A file that was never written reads back as NULs.
  ...decodeTextData(data.replaceAll("\0", ""), model),
});

function picture([, code, label, data]: string[]): Fields<"write-picture"> | undefined {
  const decoded = decodePictureData(data, code);
  return decoded && { label: label.length > 1 ? label.trimStart() : label, ...decoded };
}

const ALIGNMENT_CODES = { left: "L", center: "C", right: "R" };
const TIME = "(?:[01]\\d|2[0-3])[0-5]\\d";

const READERS: readonly Reader[] = [
  ["write-text", /^A([ -~])([^]*)$/, textFile],
  ["write-string", /^G([ -~])([^]*)$/, textFile],
  ["write-picture", /^(I)([ -~])([^]*)$/, picture],
  ["write-picture", new RegExp(`^([MK])([ -~]{${NAME_LENGTH}})([^]*)$`), picture],
  ["read-text", /^B([ -~])$/, ([, label]) => ({ label })],
  ["read-string", /^H([ -~])$/, ([, label]) => ({ label })],
  ["read-picture", /^J([ -~])$/, ([, label]) => ({ label })],
  ["read-picture", /^[NL]([ -~]{9})$/, ([, label]) => ({ label: label.trimStart() })],
  ["set-time", new RegExp(`^E (${TIME})$`), ([, digits]) => ({ time: time(digits) })],
  [
    "set-date",
    /^E;(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d\d)$/,
    ([, month, day, year]) => ({ date: `${fullYear(year)}-${month}-${day}` }),
  ],
  ["set-day", /^E&([1-7])$/, ([, day]) => ({ day: WEEKDAYS[Number(day) - 1] })],
  ["set-time-format", /^E'([SM])$/, ([, code]) => ({ timeFormat: timeFormat(code) })],
  ["set-speaker", /^E!(00|FF)$/, ([, code]) => ({ enabled: code === "00" })],
  [
    "tone",
    /^E\(2([\dA-F]{2})([1-9A-F])([\dA-F])$/,
    ([, pitch, tenths, repeats]) => ({
      pitch: fromHex(pitch),
      duration: fromHex(tenths) * 100,
      times: fromHex(repeats) + 1,
    }),
  ],
  ["set-run-time", /^E\)([^]*)$/, ([, data]) => runTimes(data)],
  [
    "set-run-days",
    /^E2([^]*)$/,
    ([, data]) => {
      const entries = matchEntries(data, /([ -~])([1-7][1-7]|[089AB][\dA-F])/);
      return entries && { files: entries.map(([, label, code]) => ({ label, days: decodeDays(code) })) };
    },
  ],
  [
    "set-run-sequence",
    /^E\.([TSD])([UL])([ -~]{0,128})$/,
    ([, order, lock, labels]) => ({
      labels: Array.from(labels),
      order: nameOf(ORDERS, order) ?? "timed",
      locked: lock === "L",
    }),
  ],
  [
    "set-dimming-level",
    /^E\/([01]\d|2[01])0([0-4])$/,
    ([, threshold, level], model) =>
      has(model, "lightSensor") ? { threshold: Number(threshold), brightness: BRIGHTNESS[Number(level)] } : undefined,
  ],
  ["set-dimming", /^E\/([\dA-F]{4})$/, ([, times]) => (times === "0000" ? {} : decodeWindow(times))],
  [
    "set-counters",
    /^E5([^]*)$/,
    ([, data]) => {
      const counters = decodeCounters(data);
      return counters && { counters };
    },
  ],
  ["set-address", /^E7([\dA-F]{2})$/, ([, newAddress]) => ({ newAddress })],
  [
    "set-temperature-offset",
    /^ET([+-])(\d|[\dA-F]{3})$/,
    ([, sign, digits]) => ({ degrees: sign === "-" ? 0 - fromHex(digits) : fromHex(digits) }),
  ],
  ["set-acknowledge", /^Es([01])$/, ([, code]) => ({ enabled: code === "1" })],
  [
    "set-memory",
    /^E\$([^]+)$/,
    ([, data]) => {
      const table = decodeTable(data);
      return table && { files: table.map(toTableEntry) };
    },
  ],
  [
    "set-picture-memory",
    /^E([89])([^]*)$/,
    ([, code, data]) => {
      const pictures = decodeLargeTable(data)?.map(({ label, width, height, colors, locked }) => ({
        label,
        width,
        height,
        colors: String(colors),
        locked,
      }));
      return pictures && { pictures, ...(code === "9" && { append: true }) };
    },
  ],
  [
    "bulletin",
    /^O([TB])([LCR])([\dA-F]{2})([\dA-F]{2})([^]*)$/,
    ([, position, align, width, times, data], model) => ({
      text: decodeTextData(data, model).text,
      position: position === "T" ? ("top" as const) : ("bottom" as const),
      align: nameOf(ALIGNMENT_CODES, align) ?? "center",
      width: fromHex(width),
      times: fromHex(times),
    }),
  ],
  // Some signs start with a NUL and some have no revision letter, so the fields are counted from the end.
  [
    "info",
    /^E"\0?([ -~]{8})([ -~]?)(\d\d)(\d\d)(\d{4})([SM])(00|FF)([\dA-F]{4}),([\dA-F]{4})$/,
    ([, firmware, revision, month, year, clock, format, speaker, pool, free]) => ({
      firmware,
      revision,
      released: `${year >= "80" ? "19" : "20"}${year}-${month}`,
      time: time(clock),
      timeFormat: timeFormat(format),
      speaker: speaker === "00",
      pool: fromHex(pool),
      free: fromHex(free),
    }),
  ],
  ["memory-pool", /^E#([\dA-F]{4}),([\dA-F]{4})$/, ([, pool, free]) => ({ pool: fromHex(pool), free: fromHex(free) })],
  ["errors", /^E\*([@-\x7f])$/, ([, register]) => ({ errors: errorsIn(register) })],
  [
    "sign-found",
    /^E-([!-~])([\dA-F]{2})([@-\x7f])$/,
    ([, typeCode, address, register]) => ({
      address,
      typeCode,
      models: Object.entries(MODELS).flatMap(([name, model]) =>
        model.typeCode === typeCode && !has(model, "anyType") ? [name] : [],
      ),
      errors: errorsIn(register),
    }),
  ],
];

const PLAIN_NAMES = new Map(keysOf(PLAIN_COMMANDS).map((name) => [PLAIN_COMMANDS[name], name]));

/** Gives undefined for what is no command of the protocol. */
export function decodeCommand(command: string, model: Model): Command | undefined {
  const plain = PLAIN_NAMES.get(command);
  if (plain) return { command: plain };
  for (const [name, pattern, read] of READERS) {
    const match = pattern.exec(command);
    const fields = match && read(match, model);
    if (fields) return { command: name, ...fields } as Command;
  }
  return undefined;
}

/** One line for the wire log. */
export function describeCommand(command: string, model: Model): string {
  const decoded = decodeCommand(command.length > 400 && /^[AG]/.test(command) ? command.slice(0, 400) : command, model);
  if (!decoded) return "An unknown command";
  const fields = Object.entries(decoded).filter(([name]) => !["command", "spans", "rows"].includes(name));
  return [decoded.command, ...fields.map(([name, value]) => `${name} ${JSON.stringify(value)}`)].join(", ");
}
