/** Printers know only left to right, and one shape for each letter. Hebrew and Arabic are rearranged to suit. */
import { once } from "../../base/util";

const LETTER = "\\u0590-\\u065f\\u066e-\\u06ef\\u06fa-\\u06ff\\ufb1d-\\ufefc";
const RIGHT_TO_LEFT = new RegExp(`[${LETTER}]`, "u");
/** From one right-to-left letter to the last that no other letter parts from it. */
const STRETCH = new RegExp(`[${LETTER}](?:(?:\\P{L}|[${LETTER}])*[${LETTER}])?`, "gu");
/** What keeps its own order inside a stretch: a number, or a letter with its marks. */
const UNIT = /\p{Nd}+(?:[.,:/]\p{Nd}+)*|\P{M}\p{M}*|\p{M}/gu;
const MIRRORED: Partial<Record<string, string>> = { "(": ")", ")": "(", "[": "]", "]": "[", "<": ">", ">": "<" };

/** Each Arabic letter's shapes: alone, final and, if it joins the next letter too, initial and medial. */
const shapes = once(() => {
  const table = new Map<string, string[]>();
  for (const [first, last] of [
    [0xfe80, 0xfef4],
    [0xfb50, 0xfbb1],
    [0xfbfc, 0xfbff],
  ]) {
    for (let code = first; code <= last; code++) {
      const shape = String.fromCharCode(code);
      const letter = shape.normalize("NFKC");
      table.set(letter, [...(table.get(letter) ?? []), shape]);
    }
  }
  return table;
});

/** Gives each Arabic letter the shape that its neighbours call for. */
export function joinLetters(text: string): string {
  return text.replace(/[\u0621-\u06d3]+/g, (word) => {
    const letters = word.match(/\P{M}\p{M}*|\p{M}/gu) ?? [];
    const forms = letters.map((letter) => shapes().get(letter[0]) ?? []);
    const joins = (at: number): boolean => at >= 0 && forms[at].length === 4 && (forms.at(at + 1)?.length ?? 0) > 1;
    return letters
      .map((letter, at) => (forms[at].at(Number(joins(at - 1)) + 2 * Number(joins(at))) ?? letter[0]) + letter.slice(1))
      .join("");
  });
}

/** Puts one line's characters in the order in which they stand on paper. */
export function inPrintOrder(text: string): string {
  if (!RIGHT_TO_LEFT.test(text)) return text;
  return text.replace(STRETCH, (stretch) =>
    (stretch.match(UNIT) ?? [])
      .map((unit) => MIRRORED[unit] ?? unit)
      .reverse()
      .join(""),
  );
}
