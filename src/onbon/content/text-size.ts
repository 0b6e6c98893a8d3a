/** Finds the size at which a text fills one page, and keeps that size steady while a count in it grows. */
import type { Size } from "../../graphics/picture";
import { paragraphs } from "../../text/wrap";
import { FONT_SIZES } from "../limits";
import type { PageStyle } from "../schema/style";
import { FULL_SIZE } from "./faces";
import type { Space } from "./layout";
import { stackLines, StyledText, type Stack, type TextLine } from "./typeset";

export type FitStyle = Pick<PageStyle, "wrap" | "fontSize" | "digits">;

/** The whole part of the last number, if nothing but a fraction and a short unit follows it. A time is no count, nor is the 3 of "Line 3 OK". */
const COUNT = /(?<![\d:/.,]|\w-|[a-zA-Z])(?:\d{1,3}(?:,\d{3})+|\d+)(?! [A-Z]{2})(?=(?:[.,]\d+)? ?[^\s\d:/]{0,5}\s*$)/;
/** Without `digits`, room is kept for this many, or for as many as leave the text `LEAST_SHARE` of its size. */
export const USUAL_DIGITS = 4;
const LEAST_SHARE = 0.6;
const CACHED_SIZES = 1000;
/** Longer text is not a value with its label. */
const LONGEST_LABEL = 200;

/** Finding a size tries many, and the next value of a stream nearly always has the same answer. */
const knownSizes = new Map<string, number | undefined>();

/** The text on one page, if it fits with no word split. */
export function fitPage(
  text: StyledText,
  size: number,
  { wrap }: FitStyle,
  { width, height }: Size,
): Stack | undefined {
  if (!wrap && text.width(size, width) > width) return undefined;
  const lines: TextLine[] = [];
  for (const line of text.lines(size, wrap ? width : Infinity)) {
    if (line.splitsWord || line.width > width || lines.length * FONT_SIZES.min > height) return undefined;
    lines.push(line);
  }
  const [first, second] = stackLines(lines, height) as Iterable<Stack | undefined>;
  return first && !second && first.height <= height ? first : undefined;
}

function largestSize(text: StyledText, style: FitStyle, space: Space): number | undefined {
  const written = [...paragraphs(text.text)].length;
  return text.sizes.find((size) => {
    const stack = fitPage(text, size, style, space);
    // Left to choose, a sentence is better scrolled than wrapped in tiny letters.
    const isCramped = size < FULL_SIZE && !style.fontSize && !space.single && stack?.lines.length !== written;
    return stack && !isCramped;
  });
}

/** The text with its count as this many zeros. */
export function withDigits(text: StyledText, { index, 0: count }: RegExpExecArray, digits: number): StyledText {
  return text.replace({ start: index, end: index + count.length }, "0".repeat(digits));
}

export const findCount = (text: string): RegExpExecArray | null =>
  text.length > LONGEST_LABEL ? null : COUNT.exec(text);

function steadySize(text: StyledText, style: FitStyle, space: Space): number | undefined {
  const own = largestSize(text, style, space);
  const count = own && text.sizes.length > 1 ? findCount(text.text) : undefined;
  if (!own || !count) return own;
  const sizeFor = (digits: number): number => largestSize(withDigits(text, count, digits), style, space) ?? 0;
  // None of this depends on the count itself, so every count that has room gets the same size.
  const least = style.digits ? 1 : Math.max(FULL_SIZE, sizeFor(1) * LEAST_SHARE);
  for (let digits = style.digits ?? USUAL_DIGITS; digits > 1; digits--) {
    const size = sizeFor(digits);
    if (size >= least) return size < own && fitPage(text, size, style, space) ? size : own;
  }
  return own;
}

/** Undefined if the text needs more than one page. */
export function onePageSize(text: StyledText, style: FitStyle, space: Space): number | undefined {
  if (space.fonts || text.text.length > LONGEST_LABEL) return steadySize(text, style, space);
  const key = [
    text.shape,
    text.sizes,
    space.width,
    space.height,
    space.single,
    style.wrap,
    style.fontSize,
    style.digits,
  ].join("\n");
  if (knownSizes.has(key)) return knownSizes.get(key);
  const size = steadySize(text, style, space);
  if (knownSizes.size >= CACHED_SIZES) knownSizes.clear();
  knownSizes.set(key, size);
  return size;
}
