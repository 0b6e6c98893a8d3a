/**
 * Makes lines of ReceiptLine markup from an expanded template. Inserted values must stay text. Where it can, a line has
 * a slot for each value, which is filled after the library has read the markup. Otherwise its values are escaped.
 */
import { invalid, quote, tooLarge } from "../../base/errors";
import type { TemplatePart } from "../../text/template";
import { paragraphs } from "../../text/wrap";
import { RECEIPT_LIMITS } from "../limits";

export interface MarkupLine {
  markup: string;
  /** The text for each slot in the markup. */
  values: string[];
}

/** Unicode keeps these 32 code points out of all text. */
const FIRST_SLOT = 0xfdd0;
const SLOT_COUNT = 32;
/** The library needs the values in a property, and an escape reaches into what follows it. */
const NO_SLOTS_BESIDE = /[{\\\ufdd0-\ufdef]/;
/** A value that breaks its line, that joins the letter before it, or that counts towards the limit of a line. */
const NO_SLOT_FOR = /^\p{M}|[\0-\x1f\x7f]|^.{256}/u;

/** Every sign that means something in the markup, and every space, is written as its code. */
const escapeValue = (value: string): string =>
  value
    .replace(/[\t -/:-@[-`{-~]/g, (sign) => `\\x${(sign === "\t" ? " " : sign).charCodeAt(0).toString(16)}`)
    .replaceAll("\n", "\\n");

export const withoutEscapes = (line: string): string => line.replace(/\\[\\{|};]/g, "");

/** The properties of a line such as `{width:*,8; border:line}`. Any other line has none. */
export const readProperties = (line: string): string[] =>
  (line.includes("{") ? /^\|?\s*\{([^{}|]*)\}\s*\|?$/.exec(withoutEscapes(line).trim())?.[1].split(";") : undefined) ??
  [];

/** Refuses what the library would drop without a word, or would take too long over. */
export function checkLine(line: string, number: number): void {
  const name = `Line ${number} of the template`;
  if (line.length > RECEIPT_LIMITS.templateLine && !/^\s{0,99}\{i(mage)?: ?[^\s{}]+\}\s{0,99}$/.test(line)) {
    throw tooLarge(`${name} has more than ${RECEIPT_LIMITS.templateLine} characters.`);
  }
  if (!/[{}]/.test(withoutEscapes(line))) return;
  const properties = readProperties(line);
  if (properties.length === 0 || !properties.every((property) => /^\s*(\w+\s*:\s*\S|$)/.test(property))) {
    throw invalid(
      `${name} is ${quote(line)}. A property stands alone, as in {width:*,8}; a brace in text is \\{ or \\}.`,
    );
  }
  for (const property of properties) {
    const widths = /^\s*w(?:idth)?\s*:(.*)/.exec(property)?.[1].replace(/\\x2[0ac]/g, " ");
    if (widths === undefined || (widths.length < 200 && /^([\s,*]|auto|\d{1,3}(?!\d))*$/i.test(widths))) continue;
    throw invalid(`${name} has the width ${quote(widths)}, but must have numbers below 1000, * or auto.`);
  }
}

const withEscapes = (parts: readonly TemplatePart[]): MarkupLine => ({
  markup: parts.map(({ text, name }) => (name === undefined ? text : escapeValue(text))).join(""),
  values: [],
});

function toLine(parts: readonly TemplatePart[]): MarkupLine {
  const line: MarkupLine = { markup: "", values: [] };
  for (const { text, name } of parts) {
    if (name === undefined) {
      if (NO_SLOTS_BESIDE.test(text)) return withEscapes(parts);
      line.markup += text;
    } else if (text !== "") {
      if (NO_SLOT_FOR.test(text) || line.values.length === SLOT_COUNT) return withEscapes(parts);
      line.markup += String.fromCharCode(FIRST_SLOT + line.values.length);
      line.values.push(text);
    }
  }
  return line;
}

/** A line break at the very end starts no new line. */
export function toLines(parts: readonly TemplatePart[]): MarkupLine[] {
  const lines: MarkupLine[] = [];
  let open: TemplatePart[] = [];
  for (const part of parts) {
    if (part.name !== undefined) {
      open.push(part);
      continue;
    }
    for (const { start, end } of paragraphs(part.text)) {
      if (end > start) open.push({ text: part.text.slice(start, end) });
      if (end === part.text.length) continue;
      lines.push(toLine(open));
      open = [];
    }
  }
  const last = toLine(open);
  if (last.markup !== "" || lines.length === 0) lines.push(last);
  return lines;
}

/** Puts a line's values into some of its text. */
export function fillSlots(text: string, values: readonly string[]): string {
  let filled = "";
  let from = 0;
  for (let at = 0; at < text.length && values.length > 0; at++) {
    const slot = text.charCodeAt(at) - FIRST_SLOT;
    if (slot < 0 || slot >= values.length) continue;
    filled += text.slice(from, at) + values[slot];
    from = at + 1;
  }
  return filled + text.slice(from);
}

/** Finds what is wrong with a template whatever its values are. */
export function checkTemplate(parts: readonly TemplatePart[]): void {
  const sampled = parts.map((part) => (part.name === undefined ? part : { ...part, text: "1" }));
  for (const [at, { markup }] of toLines(sampled).entries()) checkLine(markup, at + 1);
}
