/**
 * Markup tags in templates. The tags of a protocol are the fields of its spans: `[color=red]` sets a field, `[bold]`
 * turns a flag on, and `[red]` is short for the first field that has that choice. `[/red]`, `[/color]` or `[/]` ends a
 * tag, and `[[` is a bracket.
 */
import { invalid, quote, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import type { TemplatePart } from "./template";

/** A span from a template. `inserted` is the placeholder's name if its text is an inserted value. */
export type MarkedSpan<Span> = Span & { inserted?: string };

export interface Tag {
  /** As written before any `=`. */
  word: string;
  field: string;
  style: object;
}

const TOKEN = /\[\[|\[([^[\]\n]*)\]|\[/g;

/** Turns an expanded template into spans. `standalone` names the fields whose tag is content, and has no end tag. */
export function applyTags<Span>(
  parts: readonly TemplatePart[],
  readTag: (written: string) => Tag,
  standalone: readonly string[],
): MarkedSpan<Span>[] {
  const spans: MarkedSpan<Span>[] = [];
  const open: Tag[] = [];
  let style = {};
  const add = (content: object): void => {
    spans.push({ ...style, ...content } as MarkedSpan<Span>);
    if (spans.length > LIMITS.spans) throw tooLarge(`template gives more than ${LIMITS.spans} spans.`);
  };
  const onText = (text: string): void => {
    add({ text });
  };
  const onTag = (written: string): void => {
    if (written.startsWith("/")) {
      endTag(open, written);
    } else {
      const tag = readTag(written);
      if (standalone.includes(tag.field)) add(tag.style);
      else beginTag(open, tag);
    }
    style = Object.assign({}, ...open.map((tag) => tag.style)) as object;
  };
  for (const { text, name } of parts) {
    if (name === undefined) scan(text, onText, onTag);
    else add({ text, inserted: name });
  }
  return spans;
}

function beginTag(open: Tag[], tag: Tag): void {
  open.push(tag);
  if (open.length <= LIMITS.nesting) return;
  // Tags need not be ended, so the oldest that a later one overrides makes room.
  const overridden = open.findIndex((old, at) => open.findLastIndex(({ field }) => field === old.field) > at);
  open.splice(Math.max(0, overridden), 1);
}

function endTag(open: Tag[], written: string): void {
  const word = written.slice(1).trim().toLowerCase();
  const at = open.findLastIndex((tag) => word === "" || tag.word === word || tag.field.toLowerCase() === word);
  if (at < 0) throw invalid(`template has ${quote(`[${written}]`)} with no tag before it to end.`);
  open.splice(at, 1);
}

function scan(source: string, onText: (text: string) => void, onTag: (tag: string) => void): void {
  let literal = "";
  let from = 0;
  for (const match of source.matchAll(TOKEN)) {
    literal += source.slice(from, match.index);
    from = match.index + match[0].length;
    if (match[0] === "[") {
      throw invalid("template has a [ that starts no tag. Write [[ for a bracket. A tag cannot hold a {{value}}.");
    }
    if (match[0] === "[[") {
      literal += "[";
      continue;
    }
    if (literal) onText(literal);
    literal = "";
    onTag(match[1]);
  }
  literal += source.slice(from);
  if (literal) onText(literal);
}
