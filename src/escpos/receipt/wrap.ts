/** Breaks styled text into lines, measured in printed cells. */
import type { Warn } from "../../base/warnings";
import { transliterate } from "../../text/transliterate";
import { isEveryday } from "../codec/tables/code-pages";
import { canDraw, cellCount, countCells } from "../drawing/glyphs";
import { cellWidth, type Run, type StyledText } from "../drawing/text-style";
import type { Model } from "../models";
import { inPrintOrder, joinLetters } from "./bidi";

export interface Row {
  runs: Run[];
  /** In dots. */
  width: number;
}

const TAB_STOP = 8;
const NEWLINE = 0x0a;
const SPACE = 0x20;
const HYPHEN = 0x2d;

/** Leaves only characters that can be printed or drawn, all of one code unit. */
export function printable(text: string, warn: Warn): string {
  if (isEveryday(text.replaceAll("\n", ""))) return text;
  let at = 0;
  while (at < text.length && (text[at] === "\n" || canDraw(text.charCodeAt(at)))) at++;
  if (at === text.length) return joinLetters(text);
  const spaced = text.includes("\t") ? expandTabs(text) : text;
  return joinLetters(transliterate(spaced, (character) => canDraw(character.charCodeAt(0)), warn));
}

function expandTabs(text: string): string {
  return text.replace(/[^\t\n]+\t?|\t/g, (cell) =>
    cell.endsWith("\t") ? cell.slice(0, -1) + " ".repeat(TAB_STOP - ((countCells(cell) - 1) % TAB_STOP)) : cell,
  );
}

/** The dots that the longest line would take if nothing wrapped. */
export function naturalWidth(spans: readonly StyledText[], model: Model): number {
  let widest = 0;
  let width = 0;
  for (const { text, style } of spans) {
    const advance = cellWidth(model, style);
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      width = code === NEWLINE ? 0 : width + cellCount(code) * advance;
      if (width > widest) widest = width;
    }
  }
  return widest;
}

/** Wraps after spaces and hyphens and around CJK characters. A word that is longer than the line is split. */
export function* wrap(spans: readonly StyledText[], room: number, model: Model): Generator<Row> {
  const text = spans.length === 1 ? spans[0].text : spans.map((span) => span.text).join("");
  // The span that holds the start of the line, and where that span starts in the text.
  let first = 0;
  let firstStart = 0;
  let start = 0;
  do {
    while (first < spans.length - 1 && firstStart + spans[first].text.length <= start) {
      firstStart += spans[first++].text.length;
    }
    const [end, next] = findBreak(text, start, room, advances(spans, first, firstStart, model));
    const row: Row = { runs: [], width: 0 };
    for (let at = first, from = firstStart; at < spans.length && from < end; from += spans[at++].text.length) {
      const { style } = spans[at];
      const part = spans[at].text.slice(Math.max(0, start - from), end - from);
      if (part !== "") row.runs.push({ text: inPrintOrder(part), style, left: row.width });
      row.width += countCells(part) * cellWidth(model, style);
    }
    yield row;
    start = next;
  } while (start < text.length);
}

/** Gives the advance at each place in the text, for places that only move forward. */
function advances(spans: readonly StyledText[], first: number, start: number, model: Model): (at: number) => number {
  let index = first - 1;
  let end = start;
  let advance = 0;
  return (at) => {
    while (at >= end) {
      end += spans[++index].text.length;
      advance = cellWidth(model, spans[index].style);
    }
    return advance;
  };
}

/** Where the line that begins at `start` ends, and where the next begins. */
function findBreak(text: string, start: number, room: number, advanceAt: (at: number) => number): [number, number] {
  let width = 0;
  let chance = start;
  let before = 0;
  let hasInk = false;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === NEWLINE) return [at, at + 1];
    const cells = cellCount(code);
    const mayBreak = code === SPACE || before === SPACE || before === HYPHEN || cells === 2 || cellCount(before) === 2;
    if (mayBreak && hasInk && cells > 0) chance = at;
    width += cells * advanceAt(at);
    if (width > room && at > start && cells > 0) return withoutSpaces(text, start, chance > start ? chance : at);
    // A minus sign stays with its number.
    before = code === HYPHEN && (before === SPACE || !hasInk) ? 0 : code;
    hasInk ||= code !== SPACE;
  }
  return [text.length, text.length];
}

/** The spaces around a break belong to neither line. */
function withoutSpaces(text: string, start: number, at: number): [number, number] {
  let end = at;
  let next = at;
  while (end > start && text.charCodeAt(end - 1) === SPACE) end--;
  while (text.charCodeAt(next) === SPACE) next++;
  return [end, text.charCodeAt(next) === NEWLINE ? next + 1 : next];
}
