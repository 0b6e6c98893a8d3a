/** Turns spans into letters that the fonts have, breaks them into lines, and draws those. */
import type { Warn } from "../../base/warnings";
import type { Bitmap, Rgb } from "../../graphics/bitmap";
import { drawText, glyphOf, hasGlyph, type Font } from "../../graphics/font";
import { transliterate } from "../../text/transliterate";
import type { Span } from "../schema/dynamic-area";
import { FULL_SIZE, loadFace, type Face } from "./faces";

export interface Letter {
  character: string;
  color: Rgb;
  /** Set if its span has a size of its own. */
  face: Face | undefined;
}

export interface TextLine {
  letters: Letter[];
  /** The face of the letters that have none of their own. */
  face: Face;
  width: number;
  height: number;
  ascent: number;
  /** It ends inside a word that was longer than a line. */
  splitsWord: boolean;
}

const ASCII = /^[\n -~]*$/;
/** The 16-pixel font has pictures of these, but they are not meant to be seen by themselves. */
const UNSEEN = /[\p{Default_Ignorable_Code_Point}\p{M}\p{Cc}]/u;
const NEEDS_SHAPING = /[\u0590-\u0dff]/;
const IDEOGRAPH = /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]/;
const NEVER_FIRST = /[ ，。、；：！？）》」』】〉”’…％℃°,.;:!?)\]%]/;
const NEVER_LAST = /[（《「『【〈“‘￥([]/;

const draws = (fonts: readonly Font[], character: string): boolean =>
  !UNSEEN.test(character) && fonts.every((font) => hasGlyph(font, character));
const fontsOf = (sizes: readonly number[]): Font[] => [...new Set(sizes.map((size) => loadFace(size).font))];

/** Of these sizes, those whose font lacks nothing that the fullest font has. If none is left, the first. */
export function sizesFor(spans: readonly Span[], sizes: readonly number[]): number[] {
  const text = spans.map((span) => (span.fontSize === undefined ? span.text : "")).join("");
  if (ASCII.test(text)) return [...sizes];
  const fullest = fontsOf([16]);
  const needed = [...new Set(text)].filter((character) => draws(fullest, character));
  const sufficient = fontsOf(sizes).filter((font) => needed.every((character) => hasGlyph(font, character)));
  const complete = sizes.filter((size) => sufficient.includes(loadFace(size).font));
  return complete.length > 0 ? complete : sizes.slice(0, 1);
}

function drawable(text: string, sizes: readonly number[], warn: Warn): string {
  if (ASCII.test(text)) return text;
  const fonts = fontsOf(sizes);
  if (NEEDS_SHAPING.test(text)) warn("Hebrew, Arabic and Indic letters are drawn one by one, from left to right.");
  if (IDEOGRAPH.test(text) && fonts.some(({ height }) => height < FULL_SIZE)) {
    warn("Chinese needs a fontSize of 12, 16 or a multiple of those, and an area that high.");
  }
  return transliterate(text, (character) => draws(fonts, character), warn);
}

/** The written lines of a text, in letters that can be drawn at each of `sizes`. */
export function toParagraphs(
  spans: readonly Span[],
  sizes: readonly number[],
  colorOf: (span: Span) => Rgb,
  warn: Warn,
): Letter[][] {
  const paragraphs: Letter[][] = [[]];
  for (const span of spans) {
    const { text, fontSize } = span;
    const color = colorOf(span);
    const face = fontSize === undefined ? undefined : loadFace(fontSize);
    for (const character of drawable(text, fontSize === undefined ? sizes : [fontSize], warn)) {
      if (character === "\n") paragraphs.push([]);
      else paragraphs[paragraphs.length - 1].push({ character, color, face });
    }
  }
  // Text from a file or a command ends with a line break that nobody means as an empty line.
  if (paragraphs.length > 1 && paragraphs[paragraphs.length - 1].length === 0) paragraphs.pop();
  return paragraphs;
}

function widthOf(letter: Letter, usual: Face): number {
  const { font, scale } = letter.face ?? usual;
  return glyphOf(font, letter.character).width * scale;
}

/** Letters of different sizes share a baseline. */
export function lineOf(letters: Letter[], face: Face, splitsWord = false): TextLine {
  let width = 0;
  let ascent = 0;
  let height = 0;
  const makeRoom = ({ font, scale }: Face): void => {
    ascent = Math.max(ascent, font.ascent * scale);
    height = Math.max(height, font.height * scale);
  };
  if (letters.length === 0) makeRoom(face);
  for (const letter of letters) {
    width += widthOf(letter, face);
    makeRoom(letter.face ?? face);
  }
  return { letters, face, width, height, ascent, splitsWord };
}

/** Chinese breaks between any two characters, except beside punctuation that belongs to one of them. */
function mayBreak(before: string, after: string): boolean {
  if (before === " ") return after !== " ";
  if (before === "-") return /\p{L}/u.test(after);
  return (IDEOGRAPH.test(before) || IDEOGRAPH.test(after)) && !NEVER_FIRST.test(after) && !NEVER_LAST.test(before);
}

/** Gives lines one at a time, so that a size which is too large is given up early. */
export function* wrapLines(paragraphs: readonly Letter[][], face: Face, maxWidth: number): Generator<TextLine> {
  for (const letters of paragraphs) {
    let start = 0;
    do {
      let end = start;
      for (let width = 0; end < letters.length; end++) {
        width += widthOf(letters[end], face);
        // Spaces may hang over the edge, and every line takes at least one letter.
        if (width > maxWidth && end > start && letters[end].character !== " ") break;
      }
      let next = end;
      while (next > start && next < letters.length && !mayBreak(letters[next - 1].character, letters[next].character)) {
        next--;
      }
      const splitsWord = next === start && end > start;
      if (splitsWord) next = end;
      const isWhole = next === letters.length && lineOf(letters.slice(start), face).width <= maxWidth;
      let visible = next;
      while (!isWhole && visible > start && letters[visible - 1].character === " ") visible--;
      yield lineOf(letters.slice(start, visible), face, splitsWord);
      start = next;
    } while (start < letters.length);
  }
}

export function drawLine(bitmap: Bitmap, line: TextLine, left: number, top: number): void {
  let x = left;
  for (const letter of line.letters) {
    if (x >= bitmap.width) return;
    const { font, scale } = letter.face ?? line.face;
    const end = x + widthOf(letter, line.face);
    if (end > 0) {
      drawText(bitmap, font, letter.character, x, top + line.ascent - font.ascent * scale, letter.color, scale);
    }
    x = end;
  }
}
