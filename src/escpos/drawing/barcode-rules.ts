/** Check digits, UPC-E compression and Code 128 sets, and the bars that follow from them. */
import type { Symbology } from "../codec/tables/symbologies";
import { rawSymbol, receiptline } from "../dependencies";

export function checkDigit(digits: string): string {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) sum += Number(digits[at]) * ((digits.length - at) % 2 === 1 ? 3 : 1);
  return String((10 - (sum % 10)) % 10);
}

/** The UPC-A number that a UPC-E code stands for, with the check digit if one was given. */
export function widenUpcE(digits: string): string {
  if (digits.length > 8) return digits;
  const [, a, b, c, d, e, last, check = ""] = digits.padStart(7, "0");
  if (last <= "2") return `0${a}${b}${last}0000${c}${d}${e}${check}`;
  if (last === "3") return `0${a}${b}${c}00000${d}${e}${check}`;
  return last === "4" ? `0${a}${b}${c}${d}00000${e}${check}` : `0${a}${b}${c}${d}${e}0000${last}${check}`;
}

/** The first seven digits of the UPC-E code for a UPC-A number, if it has enough zeros for one. */
export function narrowUpcA(digits: string): string | undefined {
  return [
    digits.slice(0, 3) + digits.slice(8, 11) + digits[3],
    `${digits.slice(0, 4)}${digits.slice(9, 11)}3`,
    `${digits.slice(0, 5)}${digits[10]}4`,
    digits.slice(0, 6) + digits[10],
  ].find((candidate) => widenUpcE(candidate) === digits.slice(0, 11));
}

export interface Bars {
  /** Dots in each bar and each space in turn. */
  widths: number[];
  caption: string;
}

const FAMILIES = { ean13: "ean", ean8: "ean", upca: "upc", upce: "upc" } as const;

/** The bars for text that suits the rules. A UPC-E code is given as its UPC-A number. */
export function makeBars(type: Exclude<Symbology, "code128">, text: string, module: number): Bars {
  const { widths, text: caption } = receiptline().barcode.generate({
    type: type in FAMILIES ? FAMILIES[type as keyof typeof FAMILIES] : (type as "itf"),
    data: type === "upce" ? (narrowUpcA(text) ?? "") : text,
    width: module,
    height: 1,
    hri: true,
  });
  // The first and last are the quiet zones.
  return { widths: widths.slice(1, -1), caption };
}

export const CODE128 = { shift: 98, toC: 99, toB: 100, toA: 101, fnc1: 102, startA: 103, startB: 104, startC: 105 };
export type CodeSet = "A" | "B" | "C";

/** A stretch of Code 128 in one set. A byte of set C stands for two digits. */
export interface Stretch {
  set: CodeSet;
  bytes: number[];
}

/** Packs longer runs of digits in pairs, and uses set A only for control characters. */
export function planCode128(text: string): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [part, digits] of text.matchAll(/(^(?:\d\d)+$|^(?:\d\d){2,}|(?:\d\d){2,}$|(?:\d\d){3,})|[^]/g)) {
    const letterSet = part < " " ? "A" : "B";
    const set = digits ? "C" : letterSet;
    const bytes = digits ? (digits.match(/../g) ?? []).map(Number) : [part.charCodeAt(0)];
    const last = stretches.at(-1);
    if (last?.set === set) last.bytes.push(...bytes);
    else stretches.push({ set, bytes });
  }
  return stretches;
}

export function valueIn(set: CodeSet, byte: number): number {
  if (set === "C") return byte;
  return byte < 32 ? byte + 64 : byte - 32;
}

export const checkSymbol = (values: readonly number[]): number =>
  values.reduce((sum, value, at) => sum + value * Math.max(1, at), 0) % 103;

/** The symbol values, from the start code up to the check symbol but without it. */
export function code128Values(stretches: readonly Stretch[]): number[] {
  return stretches.flatMap(({ set, bytes }, at) => [
    CODE128[`${at === 0 ? "start" : "to"}${set}`],
    ...bytes.map((byte) => valueIn(set, byte)),
  ]);
}

/** The widths of a symbol that bwip-js knows, in modules. */
export function moduleWidths(bcid: string, text: string, options: object = {}): number[] {
  const symbol = rawSymbol(bcid, text, options);
  return symbol && "sbs" in symbol ? symbol.sbs : [];
}

/** The bars for these symbol values, with the check symbol and the stop code added. */
export function code128Widths(values: readonly number[], module: number): number[] {
  const text = values.map((value) => `^${String(value).padStart(3, "0")}`).join("");
  return moduleWidths("code128", text, { raw: true }).map((width) => width * module);
}
