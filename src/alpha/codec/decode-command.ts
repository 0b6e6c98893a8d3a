/** Says what a command means, in the words of the payloads. A sign answers a read with the command that would write it. */
import { WEEKDAYS } from "../../schema/time-fields";
import { lookUp, nameOf } from "../../base/util";
import { fromHex, NAME_LENGTH } from "./tables/codes";
import { decodeCounters } from "./counters";
import { decodeTextData } from "./decode-text";
import { FIXED_COMMANDS } from "../commands/encode";
import { decodeLargeTable, decodeTable, entriesOf, type Allocation } from "./files";
import { has, MODELS, type Model } from "../models";
import { decodePictureData } from "../content/encode-picture";
import { decodeDays, decodeWindow } from "./schedule";
import { BRIGHTNESS, ORDERS } from "../schema/command";

/** `command` names it; the other fields are those of its payload or its reply. */
export interface Command {
  command: string;
  [field: string]: unknown;
}

export const ERROR_BITS = {
  "parity error": 0x01,
  "framing error": 0x02,
  "serial timeout": 0x04,
  "buffer overflow": 0x08,
  "checksum error": 0x10,
  "illegal command or label": 0x20,
} as const;

export const errorsIn = (register: string): string[] =>
  Object.entries(ERROR_BITS).flatMap(([name, bit]) => (register.charCodeAt(0) & bit ? [name] : []));

const time = (digits: string): string => `${digits.slice(0, 2)}:${digits.slice(2)}`;
const timeFormat = (code: string): string => (code === "S" ? "12-hour" : "24-hour");
const fullYear = (digits: string): string => (digits >= "97" ? "19" : "20") + digits;
const fileOf = ({ times, colors, ...entry }: Allocation): object => ({
  ...entry,
  ...(colors && { colors: String(colors) }),
  ...(times && decodeWindow(times)),
});

function runTimes(data: string): object | undefined {
  const plain = entriesOf(data, /([ -~])([\dA-F]{4})/);
  // Later firmware starts with the priority file, and says of each file whether it is showing.
  const later = /^0F[EF]00/.test(data) ? entriesOf(data.slice(5), /([ -~])([\dA-F]{4})([01])/) : undefined;
  const files = (later ?? plain)?.map(([, label, times]) => ({ label, ...decodeWindow(times) }));
  return files && { files, ...(later && { priority: data[2] === "F" }) };
}

type Reader = (match: string[], model: Model) => object | undefined;
const listed = (name: string, value: unknown): object | undefined =>
  value === undefined ? undefined : { [name]: value };
const picture: Reader = ([, code, label, data]) => {
  const decoded = decodePictureData(data, code as "I" | "M" | "K");
  return decoded && { label: label.length > 1 ? label.trimStart() : label, ...decoded };
};
const TIME = "(?:[01]\\d|2[0-3])[0-5]\\d";

const READERS: readonly (readonly [string, RegExp, Reader])[] = [
  // A file that was never written reads back as NULs.
  [
    "write-text",
    /^A([ -~])([^]*)$/,
    ([, label, data], model) => ({ label, ...decodeTextData(data.replaceAll("\0", ""), model) }),
  ],
  [
    "write-string",
    /^G([ -~])([^]*)$/,
    ([, label, data], model) => ({ label, ...decodeTextData(data.replaceAll("\0", ""), model) }),
  ],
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
    ([, data]) =>
      listed(
        "files",
        entriesOf(data, /([ -~])([1-7][1-7]|[089AB][\dA-F])/)?.map(([, label, code]) => ({
          label,
          days: decodeDays(code),
        })),
      ),
  ],
  [
    "set-run-sequence",
    /^E\.([TSD])([UL])([ -~]{0,128})$/,
    ([, order, lock, labels]) => ({ labels: Array.from(labels), order: nameOf(ORDERS, order), locked: lock === "L" }),
  ],
  [
    "set-dimming-level",
    /^E\/([01]\d|2[01])0([0-4])$/,
    ([, threshold, level], model) =>
      has(model, "solar") ? { threshold: Number(threshold), brightness: BRIGHTNESS[Number(level)] } : undefined,
  ],
  ["set-dimming", /^E\/([\dA-F]{4})$/, ([, times]) => (times === "0000" ? {} : decodeWindow(times))],
  ["set-counters", /^E5([^]*)$/, ([, data]) => listed("counters", decodeCounters(data))],
  ["set-address", /^E7([\dA-F]{2})$/, ([, newAddress]) => ({ newAddress })],
  [
    "set-temperature-offset",
    /^ET([+-])(\d|[\dA-F]{3})$/,
    ([, sign, digits]) => ({ degrees: sign === "-" ? 0 - fromHex(digits) : fromHex(digits) }),
  ],
  ["set-acknowledge", /^Es([01])$/, ([, code]) => ({ enabled: code === "1" })],
  ["set-memory", /^E\$([^]+)$/, ([, data]) => listed("files", decodeTable(data)?.map(fileOf))],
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
      position: position === "T" ? "top" : "bottom",
      align: lookUp({ L: "left", C: "center", R: "right" }, align),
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
        model.typeCode === typeCode && !name.startsWith("generic") ? [name] : [],
      ),
      errors: errorsIn(register),
    }),
  ],
];

/** Gives undefined for what is no command of the protocol. */
export function decodeCommand(command: string, model: Model): Command | undefined {
  const fixed = FIXED_COMMANDS.get(command);
  if (fixed) return { command: fixed };
  for (const [name, pattern, read] of READERS) {
    const match = pattern.exec(command);
    const fields = match && read(match, model);
    if (fields) return { command: name, ...fields };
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
