/** From a payload's `text`, spans or `template` to spans, by one rule for every protocol. */
import type { z } from "zod";
import { invalid, quote, tooLarge } from "../base/errors";
import { nearest, once } from "../base/util";
import type { Warn } from "../base/warnings";
import { applyTags, type MarkedSpan, type Tag } from "../text/markup";
import { expand, type Scope, type TemplatePart } from "../text/template";
import { describeSchema } from "./describe";
import { parse } from "./parse";

interface TextSource<Span> {
  text?: string | readonly Span[];
  template?: string;
}

interface Context {
  scope: Scope;
  warn: Warn;
}

export interface SpanOptions {
  /** Fields whose tag is content in itself, such as `[time]`, and has no end tag. */
  standalone?: readonly string[];
  /** The most characters of one text. */
  maxLength?: number;
  /** The error's words for something in brackets that is no tag, if the protocol can tell what else was meant. */
  explainUnknownTag?: (written: string) => string | undefined;
}

export interface SpanReader<Span> {
  /** Gives undefined if there is neither text nor a template. `name` is what the payload calls its text. */
  read(source: TextSource<Span>, context: Context, name?: string): MarkedSpan<Span>[] | undefined;
  /** Reads the tags in a template that has been expanded already. */
  readParts(parts: readonly TemplatePart[]): MarkedSpan<Span>[];
}

const CACHED_TAGS = 1000;

/** The rule for a template beside other content: the template is used, and the message says so. */
export function warnIfBesideTemplate(name: string, content: unknown, warn: Warn): void {
  if (content !== undefined) warn(`${name} was ignored, because there is a template.`);
}

/** Literal text as the one span that it is. */
export const toSpans = <Span extends { text?: string }>(text: string | readonly Span[]): Span[] =>
  typeof text === "string" ? [{ text } as Span] : [...text];

/** In a text that the form has filled in, each value is a span of its own, as it would be from a template. */
function readLiteral<Span extends { text?: string }>(
  text: TextSource<Span>["text"],
  scope: Scope,
): MarkedSpan<Span>[] | undefined {
  if (text === undefined) return undefined;
  const parts = typeof text === "string" ? scope.form?.filledTexts.get(text) : undefined;
  return parts?.map((part) => ({ text: part.text, inserted: part.name }) as MarkedSpan<Span>) ?? toSpans(text);
}

/** Makes the reader for spans of an `object()` schema, whose fields are also the tags of templates. */
export function createSpanReader<Span extends { text?: string }>(
  span: z.ZodType<Span>,
  { standalone = [], maxLength = Infinity, explainUnknownTag }: SpanOptions = {},
): SpanReader<Span> {
  const readTag = createTagReader(span, explainUnknownTag);
  const readParts: SpanReader<Span>["readParts"] = (parts) => applyTags<Span>(parts, readTag, standalone);
  const read: SpanReader<Span>["read"] = ({ text, template }, { scope, warn }, name = "text") => {
    if (template !== undefined) warnIfBesideTemplate(name, text, warn);
    const spans = template === undefined ? readLiteral(text, scope) : readParts(expand(template, scope));
    if (!spans) return undefined;
    if (spans.reduce((length, each) => length + (each.text?.length ?? 0), 0) > maxLength) {
      throw tooLarge(`${name} is too large: the limit is ${maxLength} characters.`);
    }
    return spans;
  };
  return { read, readParts };
}

const toKebabCase = (name: string): string => name.replace(/[A-Z]/g, "-$&").toLowerCase();

function createTagReader(span: z.ZodType<object>, explain: SpanOptions["explainUnknownTag"]): (written: string) => Tag {
  const fields = once(() => describeSchema(span).fields.filter(({ name }) => name !== "text"));
  const known = new Map<string, Tag>();
  const read = (written: string): Tag => {
    const [before, ...after] = written.split("=");
    const word = before.trim().toLowerCase();
    const named = fields().find(({ name }) => name.toLowerCase() === word || toKebabCase(name) === word);
    const owner =
      named ??
      fields().find(({ choices, control }) => choices?.includes(word) || (control === "color" && word[0] === "#"));
    if (!owner) {
      const explanation = explain?.(written);
      if (explanation) throw invalid(explanation);
      const words = fields().flatMap(({ name, choices = [] }) => [toKebabCase(name), ...choices]);
      const meant = nearest(word, words);
      const hint = meant ? `Did you mean [${meant}]? ` : "";
      throw invalid(`template has the unknown tag ${quote(`[${written}]`)}. ${hint}Write [[ for a bracket.`);
    }
    let value: unknown = word;
    if (after.length > 0) value = after.join("=");
    else if (named) value = owner.control === "flag" ? true : (owner.choices?.[0] ?? "");
    const needsText = describeSchema(span).fields.some(({ name, required }) => name === "text" && required);
    const parsed = parse(span, { ...(needsText && { text: "" }), [owner.name]: value }, "template tag");
    return { word, field: owner.name, style: { [owner.name]: (parsed as Record<string, unknown>)[owner.name] } };
  };
  return (written) => {
    const tag = known.get(written) ?? read(written);
    if (known.size >= CACHED_TAGS) known.clear();
    known.set(written, tag);
    return tag;
  };
}
