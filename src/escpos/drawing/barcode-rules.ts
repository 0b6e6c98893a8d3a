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

const SET_CODES = {
  A: { start: CODE128.startA, change: CODE128.toA },
  B: { start: CODE128.startB, change: CODE128.toB },
  C: { start: CODE128.startC, change: CODE128.toC },
};

/** A stretch of Code 128 in one set. A byte of set C stands for two digits. */
export interface Stretch {
  set: CodeSet;
  bytes: number[];
}

/** The runs of digits that are shorter in pairs, with the changes of set that this takes. */
const PAIRED_DIGITS = /(^(?:\d\d)+$|^(?:\d\d){2,}|(?:\d\d){2,}$|(?:\d\d){3,})/;

/** Packs longer runs of digits in pairs, and uses set A only for control characters. */
export function planCode128(text: string): Stretch[] {
  const stretches: Stretch[] = [];
  const add = (set: CodeSet, byte: number): void => {
    const last = stretches.at(-1);
    if (last?.set === set) last.bytes.push(byte);
    else stretches.push({ set, bytes: [byte] });
  };
  // Every second part is such a run.
  for (const [number, part] of text.split(PAIRED_DIGITS).entries()) {
    if (number % 2 === 1) for (let at = 0; at < part.length; at += 2) add("C", Number(part.slice(at, at + 2)));
    else for (const character of part) add(character < " " ? "A" : "B", character.charCodeAt(0));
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
  const values: number[] = [];
  for (const { set, bytes } of stretches) {
    values.push(values.length === 0 ? SET_CODES[set].start : SET_CODES[set].change);
    for (const byte of bytes) values.push(valueIn(set, byte));
  }
  return values;
}

/** The widths of a symbol that bwip-js knows, in modules. */
export function moduleWidths(bcid: string, text: string, options: object = {}): number[] {
  const symbol = rawSymbol(bcid, text, options);
  return symbol && "sbs" in symbol ? symbol.sbs : [];
}

/** For each symbol value of Code 128, the modules in its bars and spaces (ISO/IEC 15417). The last is the stop code. */
// prettier-ignore
const CODE128_BARS = [
  212222, 222122, 222221, 121223, 121322, 131222, 122213, 122312, 132212, 221213, 221312, 231212, 112232, 122132,
  122231, 113222, 123122, 123221, 223211, 221132, 221231, 213212, 223112, 312131, 311222, 321122, 321221, 312212,
  322112, 322211, 212123, 212321, 232121, 111323, 131123, 131321, 112313, 132113, 132311, 211313, 231113, 231311,
  112133, 112331, 132131, 113123, 113321, 133121, 313121, 211331, 231131, 213113, 213311, 213131, 311123, 311321,
  331121, 312113, 312311, 332111, 314111, 221411, 431111, 111224, 111422, 121124, 121421, 141122, 141221, 112214,
  112412, 122114, 122411, 142112, 142211, 241211, 221114, 413111, 241112, 134111, 111242, 121142, 121241, 114212,
  124112, 124211, 411212, 421112, 421211, 212141, 214121, 412121, 111143, 111341, 131141, 114113, 114311, 411113,
  411311, 113141, 114131, 311141, 411131, 211412, 211214, 211232, 2331112,
];

/** The bars for these symbol values, with the check symbol and the stop code added. */
export function code128Widths(values: readonly number[], module: number): number[] {
  const symbols = [...values, checkSymbol(values), CODE128_BARS.length - 1];
  return symbols.flatMap((value) => Array.from(String(CODE128_BARS[value]), (modules) => Number(modules) * module));
}
