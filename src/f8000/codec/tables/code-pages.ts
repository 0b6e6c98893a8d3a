/** The character sets of both dialects. */
import { EBCDIC } from "./ebcdic";

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, at) => 0x20 + at));
const UNUSED = "\ufffd";

export interface CodePage {
  /** IBM's number for it, which a 3270 reports when it is queried. */
  number: number;
  bytes: ReadonlyMap<string, number>;
  characters: ReadonlyMap<number, string>;
}

type Changes = Record<number, string>;

/** A page whose printable characters begin at the byte `first`. 00 is an empty cell in all of them. */
function page(number: number, first: number, printable: string, changes: Changes = {}): CodePage {
  const entries = Array.from(printable, (character, at) => [first + at, changes[first + at] ?? character] as const);
  const characters = new Map(entries.filter(([, character]) => character !== UNUSED)).set(0, "\0");
  return { number, characters, bytes: new Map([...characters].map(([byte, character]) => [character, byte])) };
}

const ebcdic = (name: keyof typeof EBCDIC, number = Number(name), changes?: Changes): CodePage =>
  page(number, 0x40, EBCDIC[name], changes);

const EURO = { 0x9f: "€" };

export const ISO_646_PAGES = {
  danish: page(0, 0x20, ASCII, { 0x5b: "Æ", 0x5c: "Ø", 0x5d: "Å", 0x7b: "æ", 0x7c: "ø", 0x7d: "å" }),
  ascii: page(0, 0x20, ASCII),
};

export const EBCDIC_PAGES = {
  "037": ebcdic("037"),
  "273": ebcdic("273"),
  "275": ebcdic("275"),
  "277": ebcdic("277"),
  "278": ebcdic("278"),
  "280": ebcdic("280"),
  "284": ebcdic("284"),
  "285": ebcdic("285"),
  "297": ebcdic("297"),
  "424": ebcdic("424"),
  "500": ebcdic("500"),
  "870": ebcdic("870"),
  "871": ebcdic("871"),
  "875": ebcdic("875"),
  "880": ebcdic("880"),
  "1026": ebcdic("1026"),
  "1047": ebcdic("1047"),
  "1140": ebcdic("037", 1140, EURO),
  "1141": ebcdic("273", 1141, EURO),
  "1142": ebcdic("277", 1142, { 0x5a: "€" }),
  "1143": ebcdic("278", 1143, { 0x5a: "€", 0x71: "\\", 0xe0: "É" }),
  "1144": ebcdic("280", 1144, EURO),
  "1145": ebcdic("284", 1145, EURO),
  "1146": ebcdic("285", 1146, EURO),
  "1147": ebcdic("297", 1147, EURO),
  "1148": ebcdic("500", 1148, EURO),
  "1149": ebcdic("871", 1149, { ...EURO, 0x4a: "Þ", 0xc0: "þ" }),
  bracket: ebcdic("037", 37, { 0xad: "[", 0xbd: "]", 0xba: "Ý", 0xbb: "¨" }),
};

export const CODE_PAGES = { ...ISO_646_PAGES, ...EBCDIC_PAGES };
export type CodePageName = keyof typeof CODE_PAGES;

/**
 * x3270 reports 37 both for `bracket`, which it starts with, and for the true page. So brackets are sent as in
 * `bracket`, and read from either.
 */
const eitherBracket = ebcdic("037", 37, { 0xad: "[", 0xbd: "]" });
export const X3270_PAGE: CodePage = {
  ...eitherBracket,
  bytes: new Map(eitherBracket.bytes).set("[", 0xad).set("]", 0xbd),
};

/** The characters of page 310 that are used. A graphic escape before its byte gives one. */
export const GRAPHICS_PAGE = 310;
export const GRAPHICS: Readonly<Record<string, number>> = {
  "─": 0xa2,
  "│": 0x85,
  "┌": 0xc5,
  "┐": 0xd5,
  "└": 0xc4,
  "┘": 0xd4,
  "├": 0xc6,
  "┤": 0xd6,
  "┬": 0xd7,
  "┴": 0xc7,
  "┼": 0xd3,
  "▌": 0x91,
  "▐": 0x92,
  "▀": 0x93,
  "▄": 0x94,
  "■": 0x95,
  "↑": 0x8a,
  "↓": 0x8b,
  "→": 0x8f,
  "←": 0x9f,
  "○": 0x9d,
};
