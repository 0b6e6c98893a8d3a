/** Text on the wire: ASCII, of which the box's font has given two characters away to symbols. */
import type { Warn } from "../../base/warnings";
import { transliterate } from "../../text/transliterate";
import { has, type Model } from "../models";

const DEGREE = "^";

/** The box turns these spellings into symbols in a programme's text. */
export const SYMBOLS = {
  "(CC)": "\x7c",
  "In Stereo": "\x91",
  "(R)": "\x84",
  "(PG)": "\x85",
  "(Adult)": "\x86",
  "(PG-13)": "\x87",
  "(NR)": "\x8c",
  "(G)": "\x8d",
  "(NC-17)": "\x8f",
  "(TV-Y)": "\x90",
  "(TV-Y7)": "\x93",
  "(TV-G)": "\x99",
  "(TV-14)": "\x9a",
  "(TV-PG)": "\x9b",
  "(TV-MA)": "\xa3",
};

const SPELLINGS = new Map(Object.entries(SYMBOLS).map(([spelling, byte]) => [byte, spelling]));

const TEXT = /^[ -\]_-{}~]*$/;
/** In a programme, a square bracket starts an hour that the box rewrites. */
const PROGRAM_TEXT = /^[ -Z\\_-{}~]*$/;

function fit(text: string, plain: RegExp, model: Model, warn: Warn): string {
  if (plain.test(text)) return text;
  const isKnown = (character: string): boolean => plain.test(character) || (character === "°" && has(model, "symbols"));
  return transliterate(text, isKnown, warn).replaceAll("°", DEGREE);
}

/** Text that may have several lines, with one character for each byte. */
export const encodeText = (text: string, model: Model, warn: Warn): string => fit(text, TEXT, model, warn);

export const encodeLine = (text: string, model: Model, warn: Warn): string =>
  encodeText(text.replaceAll("\n", " "), model, warn);

export const encodeProgramText = (text: string, model: Model, warn: Warn): string =>
  fit(text.replaceAll("\n", " "), PROGRAM_TEXT, model, warn);

export const packSymbols = (text: string): string =>
  Object.entries(SYMBOLS).reduce((packed, [spelling, byte]) => packed.replaceAll(spelling, byte), text);

/** Spells symbols out. Logos and arrows, which have no spelling, become asterisks. */
export const decodeText = (text: string): string =>
  text.replace(/[|^\x80-\xa3]/g, (byte) => SPELLINGS.get(byte) ?? (byte === DEGREE ? "°" : "*"));
