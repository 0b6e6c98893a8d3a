/** Breaks text into lines by Unicode's rules (UAX #14), for any device: the caller says how text is measured. */
import { graphemes, linebreak, words } from "./dependencies";

/** A stretch of a text, in UTF-16 code units. `end` is just past it. */
export interface TextRange {
  start: number;
  end: number;
}

export interface WrappedLine extends TextRange {
  /** It ends inside a word that is longer than a line. */
  splitsWord: boolean;
}

/** The width of `text.slice(start, end)`, in any unit. */
export type Measure = (start: number, end: number) => number;

const countCharacters: Measure = (start, end) => end - start;

const SPACE = 0x20;
const HYPHEN = 0x2d;
const NINE = 0x39;
/** Longer stretches are never measured or segmented at once, so that a text without spaces takes linear time. */
const LONGEST_STRETCH = 1024;
const LETTER = "A-Za-z_À-ÖØ-öø-ž\u038e-\u03a1\u03a3-\u03ce\u0400-\u045f";
const ALPHANUMERIC = `[0-9${LETTER}]`;
/** In text without these, Unicode's rules come to this: break after spaces, and between a hyphen and a letter. */
const NEEDS_RULES = new RegExp(
  [
    `[^0-9${LETTER} ,.:;!?%'"()-]`,
    // A closing sign that does not end a word, and a per cent sign that does not end a number.
    " [,.:;!?)]|[;!?%)][^ ,.:;!?)]|\\D%",
    // A bracket that does not start one.
    `[^ ]\\(|["'] +\\(|\\((?!${ALPHANUMERIC})`,
    // A hyphen that is not inside one.
    `-(?:(?<!${ALPHANUMERIC}-)|(?!${ALPHANUMERIC}))`,
  ].join("|"),
);
/** Thai, Lao, Myanmar and Khmer have no spaces between words. Only a dictionary finds them. */
const UNSPACED = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{2,512}/g;
const WORD_START = /^(?![\u0e2f\u0e46\u0ec6\u17d7])[\p{L}\p{N}]/u;

/** The written lines of a text. A line break at the very end starts no new one. */
export function* paragraphs(text: string): Generator<TextRange> {
  let start = 0;
  do {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    yield { start, end };
    start = end + 1;
  } while (start < text.length);
}

/** The places inside a word by Unicode's rules where a dictionary lets a line start. */
function* dictionaryBreaks(word: string): Generator<number> {
  for (const stretch of word.matchAll(UNSPACED)) {
    for (const { index, segment } of words().segment(stretch[0])) {
      if (index > 0 && WORD_START.test(segment)) yield stretch.index + index;
    }
  }
}

/** Whether a line may start here, in a text that needs no rules. */
function mayBreakPlain(text: string, at: number): boolean {
  const before = text.charCodeAt(at - 1);
  return before === SPACE ? text.charCodeAt(at) !== SPACE : before === HYPHEN && text.charCodeAt(at) > NINE;
}

/** Each place in a paragraph where a new line may start, and then its end. */
export function* breakPoints(paragraph: string): Generator<number> {
  if (!NEEDS_RULES.test(paragraph)) {
    for (let at = 1; at < paragraph.length; at++) if (mayBreakPlain(paragraph, at)) yield at;
    if (paragraph !== "") yield paragraph.length;
    return;
  }
  const breaker = new (linebreak().LineBreaker)(paragraph);
  let start = 0;
  for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) {
    for (const at of dictionaryBreaks(paragraph.slice(start, found.position))) yield start + at;
    start = found.position;
    yield start;
  }
}

/** Where a stretch ends without the spaces at its end. */
function inkEnd(text: string, start: number, end: number): number {
  let at = end;
  while (at > start && text.charCodeAt(at - 1) === SPACE) at--;
  return at;
}

/** The end of the longest start of a word that fits. It parts no letter from its marks, and takes at least one. */
function splitWord(text: string, { start, end }: TextRange, width: number, measure: Measure): number {
  const most = Math.min(end - start, LONGEST_STRETCH);
  let fits = 0;
  let tooLong = 16;
  while (tooLong <= most && measure(start, start + tooLong) <= width) {
    fits = tooLong;
    tooLong *= 2;
  }
  tooLong = Math.min(tooLong, most + 1);
  while (tooLong - fits > 1) {
    const middle = (fits + tooLong) >> 1;
    if (measure(start, start + middle) <= width) fits = middle;
    else tooLong = middle;
  }
  const near = text.slice(start, Math.min(end, start + fits + 32));
  if (!/[^ -~]/.test(near)) return start + Math.max(1, fits);
  const cut = graphemes().segment(near).containing(fits);
  return cut ? start + (cut.index || cut.segment.length) : start + fits;
}

function* wrapParagraph(text: string, paragraph: TextRange, width: number, measure: Measure): Generator<WrappedLine> {
  const measureWord = (start: number, end: number): number =>
    end - start > LONGEST_STRETCH ? Infinity : measure(start, end);
  // The line so far reaches from `start` to `end`. After that come spaces, up to the next word.
  let start = paragraph.start;
  let end = start;
  let used = 0;
  let wordStart = start;
  for (const point of breakPoints(text.slice(paragraph.start, paragraph.end))) {
    const next = paragraph.start + point;
    const wordEnd = inkEnd(text, wordStart, next);
    if (wordEnd === wordStart) {
      wordStart = next;
      continue;
    }
    used += measureWord(end, wordEnd);
    if (used > width) {
      if (end > start) yield { start, end, splitsWord: false };
      // An indent stays with a word that must be split anyway, unless it fills the line.
      const keepsIndent = end === start && measureWord(wordStart, wordEnd) > width;
      if (!keepsIndent || measureWord(start, wordStart + 1) > width) start = wordStart;
      used = measureWord(start, wordEnd);
    }
    while (used > width) {
      const cut = splitWord(text, { start, end: wordEnd }, width, measure);
      if (cut >= wordEnd) break;
      yield { start, end: cut, splitsWord: true };
      start = cut;
      used = measureWord(start, wordEnd);
    }
    end = wordEnd;
    wordStart = next;
  }
  const keepsSpaces = used + measureWord(end, paragraph.end) <= width;
  yield { start, end: keepsSpaces ? paragraph.end : end, splitsWord: false };
}

/**
 * The lines of a text, one at a time. The spaces at a break belong to neither line. A word that is longer than a line
 * is split, and only a single character can be wider than `width`. Without `measure`, each code unit counts as 1.
 */
export function* wrapLines(text: string, width: number, measure = countCharacters): Generator<WrappedLine> {
  for (const { start, end } of paragraphs(text)) {
    const fits = width === Infinity || (end - start <= LONGEST_STRETCH && measure(start, end) <= width);
    if (fits) yield { start, end, splitsWord: false };
    else yield* wrapParagraph(text, { start, end }, width, measure);
  }
}

/** Looks only at the end of each line. Gives nothing for a text that needs rules, or in which a word must be split. */
function wrapPlain(text: string, columns: number): string[] | undefined {
  if (text.length <= columns && !text.includes("\n")) return [text];
  if (NEEDS_RULES.test(text)) return undefined;
  const lines: string[] = [];
  const end = inkEnd(text, 0, text.length);
  let start = 0;
  while (end - start > columns) {
    let next = start + columns;
    while (text.charCodeAt(next) === SPACE) next++;
    while (next > start && !mayBreakPlain(text, next)) next--;
    const lineEnd = inkEnd(text, start, next);
    if (lineEnd === start) return undefined;
    lines.push(text.slice(start, lineEnd));
    start = next;
  }
  lines.push(text.slice(start, text.length - start <= columns ? text.length : end));
  return lines;
}

/** Lines of at most this many characters, for a device on which each takes one cell. */
export const wrapText = (text: string, columns: number): string[] =>
  wrapPlain(text, columns) ?? Array.from(wrapLines(text, columns), ({ start, end }) => text.slice(start, end));

/** The least width at which no word is split. */
export function longestWord(text: string, measure = countCharacters): number {
  let longest = 0;
  for (const paragraph of paragraphs(text)) {
    let start = paragraph.start;
    for (const point of breakPoints(text.slice(paragraph.start, paragraph.end))) {
      const next = paragraph.start + point;
      longest = Math.max(longest, measure(start, Math.min(inkEnd(text, start, next), start + LONGEST_STRETCH)));
      start = next;
    }
  }
  return longest;
}
