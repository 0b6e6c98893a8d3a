import { anyAscii } from "../base/dependencies";
import type { Warn } from "../base/warnings";
import { hex } from "../base/util";

const CONTROL = /\p{Cc}/u;
/** Joiners, variation selectors and the like: nobody sees them go. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;

/** Better on a display than what a general transliteration gives. */
const STAND_INS = new Map([
  ["€", "EUR"],
  ["℃", "°C"],
  ["℉", "°F"],
  ["~", "-"],
  ["|", "/"],
  ["[", "("],
  ["]", ")"],
  ["{", "("],
  ["}", ")"],
  ["\\", "/"],
  ["`", "'"],
]);

const codePointName = (character: string): string => `U+${hex(character.codePointAt(0) ?? 0, 4)}`;

/**
 * Makes text fit a device's character set. Each character that `has` denies is replaced, with a warning. Control
 * characters never get through, whatever `has` says, except `\n`; a tab becomes a space.
 */
export function transliterate(text: string, has: (character: string) => boolean, warn: Warn): string {
  const known = new Map<string, string>();
  let result = "";
  for (const character of text) {
    const isPrintable = character >= " " && (character < "\x7f" || character >= "\xa0");
    if (character === "\n" || (isPrintable && has(character))) {
      result += character;
      continue;
    }
    const replacement = known.get(character) ?? replace(character, has, warn);
    known.set(character, replacement);
    result += replacement;
  }
  return result;
}

function replace(character: string, has: (character: string) => boolean, warn: Warn): string {
  if (character === "\t" || character === "\xa0") return " ";
  if (INVISIBLE.test(character)) return "";
  if (CONTROL.test(character)) {
    warn(`The control character ${codePointName(character)} was removed.`);
    return "";
  }
  const fits = (candidate: string | undefined): boolean => !!candidate && Array.from(candidate).every(has);
  // An emoji comes back as its name between colons, which is noise on a display.
  const ascii = anyAscii()(character).replace(/^:.+:$/, "?");
  const candidates = [STAND_INS.get(character), ascii, STAND_INS.get(ascii)];
  const replacement = candidates.find(fits) ?? (/\p{M}/u.test(character) ? "" : "?");
  warn(`"${character}" (${codePointName(character)}) is not on this device and became "${replacement}".`);
  return replacement;
}
