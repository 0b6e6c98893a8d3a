/** Finds the size at which a text fills one page, and keeps that size steady while a count in it grows. */
import type { Size } from "../../graphics/picture";
import { paragraphs } from "../../text/wrap";
import { FONT_SIZES } from "../limits";
import type { PageStyle } from "../schema/style";
import { findCounts, LONGEST_LABEL, USUAL_DIGITS, withCountsGrown } from "./counts";
import { FULL_SIZE } from "./faces";
import type { Space } from "./layout";
import { stackLines, StyledText, type Stack, type TextLine } from "./typeset";

type FitStyle = Pick<PageStyle, "wrap" | "fontSize" | "digits">;

/** Room is kept for fewer digits where the usual number would leave the text less than this share of its size. */
const LEAST_SHARE = 0.6;
const CACHED_SIZES = 1000;

/** Finding a size tries many, and the next value of a stream nearly always has the same answer. */
const knownSizes = new Map<string, number | undefined>();

/** The text on one page, if it fits with no word split. */
function fitPage(text: StyledText, size: number, { wrap }: FitStyle, { width, height }: Size): Stack | undefined {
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

function steadySize(text: StyledText, style: FitStyle, space: Space): number | undefined {
  const own = largestSize(text, style, space);
  if (!own || text.sizes.length === 1) return own;
  const counts = findCounts(text.text, { isExpected: style.digits !== undefined });
  if (counts.length === 0) return own;
  const sizeFor = (digits: number): number => largestSize(withCountsGrown(text, counts, digits), style, space) ?? 0;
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
