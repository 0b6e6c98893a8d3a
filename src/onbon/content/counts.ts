/** Finds the numbers in a text that are likely to grow, so that room can be kept for them. */
import type { TextRange } from "../../text/wrap";
import type { StyledText } from "./typeset";

/** The whole part of a number. */
export interface Count extends TextRange {
  /** What it counts up to, as the 1200 of "87 of 1200". */
  total?: string;
}

/** Without `digits`, room is kept for this many. */
export const USUAL_DIGITS = 4;
/** Longer text is not a value with its label. */
export const LONGEST_LABEL = 200;

/** Digits, grouped or not, that do not go on from a word, a fraction, a time or a date. */
const WHOLE_NUMBER = /(?<![\d:/.,]|\w-|[a-zA-Z])(?:[1-9]\d{0,2}(?:[.,\u00a0\u202f]\d{3})+(?!\d)|\d+)/g;
/** A stroke or a short word such as "of", and another number. */
const TOTAL = /^(?: ?\/ ?| \p{Ll}{1,3} )(\d+(?:[.,\u00a0\u202f]\d{3})*)/u;
/** Any fraction and a short unit. The "OK" of "Line 3 OK" is none. */
const SHORT_UNIT = /^(?! [A-Z]{2})(?:[.,]\d+)? ?[^\s\d:/]{0,5}\s*$/;
/** Any fraction and one word. That is a unit only where the number stands first or after a colon: not in "Line 3 running". */
const LONG_UNIT = /^(?:[.,]\d+)? \p{L}+\s*$/u;
const NO_LABEL = /(?:^|[:：])\s*$/;

/** With `isExpected`, the user has said that there is a count, so the last number is taken if no other looks like one. */
export function findCounts(text: string, { isExpected = false } = {}): Count[] {
  if (text.length > LONGEST_LABEL) return [];
  const counts: Count[] = [];
  let last: Count | undefined;
  let totalEnd = 0;
  for (const { index: start, 0: number } of text.matchAll(WHOLE_NUMBER)) {
    if (start < totalEnd) continue;
    const end = start + number.length;
    const before = text.slice(text.lastIndexOf("\n", start) + 1, start);
    const [after] = text.slice(end).split("\n", 1);
    const total = TOTAL.exec(after);
    totalEnd = end + (total?.[0].length ?? 0);
    last = { start, end, total: total?.[1] };
    if (total || SHORT_UNIT.test(after) || (NO_LABEL.test(before) && LONG_UNIT.test(after))) counts.push(last);
  }
  return isExpected && last && counts.length === 0 ? [last] : counts;
}

/** The text as it will be when each count has reached its total, or else this many digits. */
export const withCountsGrown = (text: StyledText, counts: readonly Count[], digits: number): StyledText =>
  counts.reduceRight((grown, count) => grown.replace(count, count.total ?? "0".repeat(digits)), text);
