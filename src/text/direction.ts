/** The order in which the parts of a line stand when some of them read from right to left (UAX #9). */
import { bidi, graphemes } from "./dependencies";
import type { TextRange } from "./wrap";

export interface DirectedRange extends TextRange {
  rightToLeft: boolean;
}

export interface LineOrder {
  /** Whether the line's paragraph starts at the right. Its first letter decides. */
  rightToLeft: boolean;
  /** From left to right. */
  runs: DirectedRange[];
}

const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
/** A longer paragraph is resolved line by line, so that it cannot stall Node-RED. */
const LONGEST_PARAGRAPH = 4096;

const hasRightToLeft = (text: string): boolean => RIGHT_TO_LEFT.test(text);

/** bidi-js reads code units, so each pair of surrogates is given to it as two characters of the same class. */
function withoutSurrogates(text: string): string {
  return text.replace(/[\u{10000}-\u{10ffff}]/gu, (character) => {
    if (hasRightToLeft(character)) return "אא";
    return /\p{L}/u.test(character) ? "aa" : "**";
  });
}

/** Rule L2: from the deepest level down, each sequence at that level or deeper is reversed. */
function reorder(runs: (TextRange & { level: number })[]): DirectedRange[] {
  const deepest = runs.reduce((most, { level }) => Math.max(most, level), 0);
  for (let level = deepest; level > 0; level--) {
    for (let first = 0; first < runs.length; first++) {
      let last = first;
      while (last < runs.length && runs[last].level >= level) last++;
      for (const [at, run] of runs.slice(first, last).entries()) runs[last - 1 - at] = run;
      first = last;
    }
  }
  return runs.map(({ start, end, level }) => ({ start, end, rightToLeft: level % 2 === 1 }));
}

/** Gives the order of any line of this text. Lines are broken first, and may not hold a line break. */
export function lineOrders(text: string): (line: TextRange) => LineOrder {
  if (!hasRightToLeft(text)) {
    return ({ start, end }) => ({ rightToLeft: false, runs: [{ start, end, rightToLeft: false }] });
  }
  const resolve = (start: number, end: number, direction?: "ltr" | "rtl"): Uint8Array =>
    bidi().getEmbeddingLevels(withoutSurrogates(text.slice(start, end)), direction).levels;
  let paragraph = { start: 0, end: -1, rightToLeft: false, levels: new Uint8Array() as Uint8Array };

  return ({ start, end }) => {
    if (start < paragraph.start || end > paragraph.end) {
      const from = start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1;
      const found = text.indexOf("\n", end);
      const to = found < 0 ? text.length : found;
      const resolved = bidi().getEmbeddingLevels(
        withoutSurrogates(text.slice(from, Math.min(to, from + LONGEST_PARAGRAPH))),
      );
      paragraph = {
        start: from,
        end: to,
        rightToLeft: resolved.paragraphs.at(0)?.level === 1,
        levels: resolved.levels,
      };
    }
    const { rightToLeft } = paragraph;
    const isResolved = paragraph.end - paragraph.start <= LONGEST_PARAGRAPH;
    const levels = isResolved
      ? paragraph.levels.subarray(start - paragraph.start, end - paragraph.start)
      : resolve(start, end, rightToLeft ? "rtl" : "ltr");
    const runs: (TextRange & { level: number })[] = [];
    for (const [at, level] of levels.entries()) {
      const last = runs.at(-1);
      if (last?.level === level) last.end++;
      else runs.push({ start: start + at, end: start + at + 1, level });
    }
    return { rightToLeft, runs: reorder(runs) };
  };
}

/** Right-to-left text as a device that only knows left to right must be sent it: reversed, with brackets mirrored. */
export function reverseText(text: string): string {
  const clusters = /[\p{M}\u{10000}-\u{10ffff}]/u.test(text)
    ? Array.from(graphemes().segment(text), ({ segment }) => segment)
    : text.split("");
  return clusters
    .map((cluster) => bidi().getMirroredCharacter(cluster) ?? cluster)
    .reverse()
    .join("");
}
