/**
 * Markup tags in templates. The tags of a protocol are the fields of its span schema: `[color=red]` sets a field,
 * `[bold]` turns a flag on, and `[red]` is short for the first field that has that choice. `[/red]`, `[/color]` or
 * `[/]` ends a tag, and `[[` is a bracket.
 */
import type { z } from "zod";
import { describeSchema } from "../schema/describe";
import { invalid, quote, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { parse } from "../schema/parse";
import { nearest, once } from "../base/util";
import type { TemplatePart } from "./template";

/** A span from a template. `inserted` is the placeholder's name if its text is an inserted value. */
export type MarkedSpan<Span> = Span & { inserted?: string };

interface Tag {
  /** As written before any `=`. */
  word: string;
  field: string;
  style: object;
}

export interface MarkupOptions {
  /** Fields whose tag is content in itself, such as `[time]`, and has no end tag. */
  standalone?: readonly string[];
}

const TOKEN = /\[\[|\[([^[\]\n]*)\]|\[/g;

/** Makes the reader that turns an expanded template into spans of the given `object()` schema. */
export function createMarkup<Span extends object>(
  span: z.ZodType<Span>,
  { standalone = [] }: MarkupOptions = {},
): (pieces: readonly TemplatePart[]) => MarkedSpan<Span>[] {
  const readTag = tagReader(span);
  return (pieces) => {
    const spans: MarkedSpan<Span>[] = [];
    const open: Tag[] = [];
    let style = {};
    const add = (content: object): void => {
      if (spans.push({ ...style, ...content } as Span) > LIMITS.spans) {
        throw tooLarge(`template gives more than ${LIMITS.spans} spans.`);
      }
    };
    const apply = (written: string): void => {
      if (written.startsWith("/")) {
        const word = written.slice(1).trim().toLowerCase();
        const at = open.findLastIndex((tag) => word === "" || tag.word === word || tag.field.toLowerCase() === word);
        if (at < 0) throw invalid(`template has ${quote(`[${written}]`)} with no tag before it to end.`);
        open.splice(at, 1);
      } else {
        const tag = readTag(written);
        if (standalone.includes(tag.field)) add(tag.style);
        else open.push(tag);
        // Tags need not be ended, so the oldest that a later one overrides makes room.
        if (open.length > LIMITS.nesting) {
          const overridden = open.findIndex((old, at) => open.findLastIndex(({ field }) => field === old.field) > at);
          open.splice(Math.max(0, overridden), 1);
        }
      }
      style = Object.assign({}, ...open.map((tag) => tag.style)) as object;
    };
    for (const { text, name } of pieces) {
      if (name === undefined)
        scan(
          text,
          (literal) => {
            add({ text: literal });
          },
          apply,
        );
      else add({ text, inserted: name });
    }
    return spans;
  };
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

function tagReader(span: z.ZodType<object>): (written: string) => Tag {
  const fields = once(() => describeSchema(span).fields.filter(({ name }) => name !== "text"));
  const kebab = (name: string): string => name.replace(/[A-Z]/g, "-$&").toLowerCase();
  const known = new Map<string, Tag>();
  const read = (written: string): Tag => {
    const [before, ...after] = written.split("=");
    const word = before.trim().toLowerCase();
    const named = fields().find(({ name }) => name.toLowerCase() === word || kebab(name) === word);
    const owner =
      named ??
      fields().find(({ choices, control }) => choices?.includes(word) || (control === "color" && word[0] === "#"));
    if (!owner) {
      const meant = nearest(
        word,
        fields().flatMap(({ name, choices = [] }) => [kebab(name), ...choices]),
      );
      const hint = meant ? `Did you mean [${meant}]? ` : "";
      throw invalid(`template has the unknown tag ${quote(`[${written}]`)}. ${hint}Write [[ for a bracket.`);
    }
    const bare = owner.control === "flag" ? true : (owner.choices?.[0] ?? "");
    const value = after.length > 0 ? after.join("=") : named ? bare : word;
    const needsText = describeSchema(span).fields.some(({ name, required }) => name === "text" && required);
    const parsed = parse(span, { ...(needsText && { text: "" }), [owner.name]: value }, "template tag");
    return { word, field: owner.name, style: { [owner.name]: (parsed as Record<string, unknown>)[owner.name] } };
  };
  return (written) => {
    let tag = known.get(written);
    if (!tag) {
      if (known.size >= 1000) known.clear();
      known.set(written, (tag = read(written)));
    }
    return tag;
  };
}
