/** Text as a terminal can show it, with one UTF-16 code unit for each cell. */
import type { Warn } from "../../base/warnings";
import { transliterate } from "../../text/transliterate";
import { GRAPHICS } from "../codec/tables/code-pages";
import type { Model } from "../models";

export const NO_BREAK_SPACE = "\xa0";

/** Chinese, Japanese and Korean characters, which a browser draws two cells wide. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
/** Takes the second of those cells. It is a variation selector, so it is unseen and no line breaks before it. */
const SECOND_CELL = "\ufe0e";

function hasCharacter({ codePage, hasGraphicEscape, hasUnicode }: Model, character: string): boolean {
  if (hasUnicode) return character.length === 1 && !/[\p{Cf}\p{Cs}\p{Variation_Selector}]/u.test(character);
  return codePage.bytes.has(character) || (hasGraphicEscape && character in GRAPHICS);
}

/** Text with only the characters that the terminal has, and line breaks. */
export const fitText = (text: string, model: Model, warn: Warn): string =>
  transliterate(text, (character) => hasCharacter(model, character), warn);

/** As `fitText`, for text that is still to be laid out. No-break spaces stay, for the sake of line breaking. */
export function fitRunningText(text: string, model: Model, warn: Warn): string {
  const fitted = transliterate(text, (each) => each === NO_BREAK_SPACE || hasCharacter(model, each), warn);
  return model.hasUnicode ? fitted.replace(WIDE, `$&${SECOND_CELL}`) : fitted;
}
