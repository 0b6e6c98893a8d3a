import { lookUp } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { transliterate } from "../../text/transliterate";
import { CODES, EXTENDED, ODD_ASCII, PICTOGRAPHS } from "./tables/codes";

const PLAIN = /^[ -\]_-}]*$/;
const CHARACTERS = [...Array.from(EXTENDED), ...PICTOGRAPHS];

/** Extended characters always go as a pair, which survives a 7-bit line. */
function buildCodeMap(characters: readonly string[]): Map<string, string> {
  const codes = new Map([
    ["\n", CODES.line],
    ["\u2009", "~"],
    ["█", "\x7f"],
  ]);
  characters.forEach((character, at) => {
    if (!codes.has(character) && character !== "\ufffd") {
      codes.set(character, CODES.extended + String.fromCharCode(0x20 + at));
    }
  });
  return codes;
}

const BASIC = buildCodeMap(Array.from(EXTENDED));
const LATER = buildCodeMap(CHARACTERS).set("❤", `${CODES.extended}l`);

/** The text as the sign will show it. */
export function fitCharacters(text: string, { pictographs }: { pictographs: boolean }, warn: Warn): string {
  const codes = pictographs ? LATER : BASIC;
  return PLAIN.test(text)
    ? text
    : transliterate(text, (character) => PLAIN.test(character) || codes.has(character), warn);
}

/** Encodes text from `fitCharacters`. */
export function encodeCharacters(text: string): string {
  return PLAIN.test(text) ? text : Array.from(text, (character) => LATER.get(character) ?? character).join("");
}

/** The character that a code from 20 to FF shows. A sign draws a question mark for one that it lacks. */
export function decodeCharacter(code: number, pictographs: boolean): string {
  const ascii = String.fromCharCode(code);
  if (code < 0x80) return lookUp(ODD_ASCII, ascii) ?? ascii;
  return ((pictographs || code < 0x80 + EXTENDED.length) && CHARACTERS.at(code - 0x80)) || "?";
}
