/** From a payload to what is on its screen, with every template run. */
import { invalid, quote, tooLarge } from "../../base/errors";
import type { Request } from "../../protocol/request";
import { createSpanReader, toSpans, warnIfBesideTemplate } from "../../schema/spans";
import { expand, expandPlain, type TemplatePart, type Scope } from "../../text/template";
import { checkSpanCount, MAX_FIELDS, SPAN, type Field, type ScreenPayload, type Span } from "../schema/screen";

/** Many times what a screen holds, which leaves room for blanks. */
const MAX_CHARACTERS = 65_536;

/** A field with the words by which errors name it. */
export type TitledField = Field & { title: string };

/** A span of running text, or an input field that is marked in it. */
export type Part = Span & { input?: TitledField };

/** Plain data that suits any model, so that it can be laid out again after a deploy. */
export interface ScreenContent {
  name: string | undefined;
  /** The text or template, which starts at the top left. */
  body: { title: string; parts: Part[] };
  fields: TitledField[];
  cursor: ScreenPayload["cursor"];
}

/** `[name___]`: `!` after the name makes it required, and `#` or `*` for `_` makes it numeric or hidden. */
const MARKER = /\[\[|\[(\p{L}[\p{L}\d_-]{0,63}?)(!?)([_#*]{1,132})\]/gu;
/** No placeholder can have this name. */
const MARKED = "}}";

const spanReader = createSpanReader(SPAN, { standalone: ["row", "col"] });

export function readContent(payload: ScreenPayload, request: Request): ScreenContent {
  const { screen: name, text, template, fields: given = [], cursor } = payload;
  if (template !== undefined) warnIfBesideTemplate("text", text, request.warn);
  if ([text, template, payload.fields].every((content) => content === undefined)) {
    throw invalid("text is missing: give text, a template, fields or a record.");
  }
  const count = characterCounter("The screen's text");
  const isTemplate = payload.values !== undefined;
  const fill = fieldFiller(request.scope);
  const fields = given.map((field, at): TitledField => {
    const filled = isTemplate ? fill(field) : field;
    count([...toSpans<Span>(filled.text ?? []), { text: filled.value }]);
    const known = filled.name ?? toSpans<Span>(filled.text ?? []).at(0)?.text;
    return { ...filled, title: known ? `fields[${at}] (${quote(known)})` : `fields[${at}]` };
  });
  const parts = template === undefined ? toSpans<Span>(text ?? []) : readTemplate(expand(template, request.scope));
  checkSpanCount(parts.length);
  count(parts);
  const body = { title: template === undefined ? "text" : "template", parts };
  return { name, body, fields: fields.filter((field) => !addToMarker(field, parts)), cursor };
}

function characterCounter(title: string): (spans: readonly Span[]) => void {
  let total = 0;
  return (spans) => {
    for (const { text = "" } of spans) total += text.length + 1;
    if (total > MAX_CHARACTERS) throw tooLarge(`${title} is too large: the limit is ${MAX_CHARACTERS} characters.`);
  };
}

/** Gives the function that runs the templates in a field. Those of all fields share one limit. */
function fieldFiller(scope: Scope): (field: Field) => Field {
  const count = characterCounter("The Mustache in fields");
  const fill = (source: string | undefined): string | undefined => {
    if (!source?.includes("{{")) return source;
    count([{ text: source }]);
    return expandPlain(source, scope);
  };
  return ({ text, value, ...field }) => ({
    ...field,
    text: Array.isArray(text) ? text.map((span) => ({ ...span, text: fill(span.text) })) : fill(text),
    // The name that a preview shows for a missing value need not fit the field.
    value: scope.sample && value?.includes("{{") ? "" : fill(value),
  });
}

/** Markers are read in the author's text alone, so that an inserted value can never make an input field. */
function readTemplate(pieces: readonly TemplatePart[]): Part[] {
  checkSpanCount(pieces.length);
  const inputs: TitledField[] = [];
  const split = (piece: TemplatePart): TemplatePart[] => {
    if (piece.name !== undefined) return [piece];
    const result: TemplatePart[] = [];
    let from = 0;
    for (const match of piece.text.matchAll(MARKER)) {
      const [marker, name, required, filler] = match;
      if (marker === "[[") continue;
      if (inputs.length >= MAX_FIELDS) throw tooLarge(`template has more than ${MAX_FIELDS} input fields.`);
      result.push({ text: piece.text.slice(from, match.index) }, { text: "", name: MARKED });
      from = match.index + marker.length;
      const rules = { required: required !== "", numeric: filler.includes("#"), hidden: filler.includes("*") };
      inputs.push({ title: `The input field ${quote(name)}`, name, length: marker.length - 2, ...rules });
    }
    return [...result, { text: piece.text.slice(from) }];
  };
  let next = 0;
  return spanReader.readParts(pieces.flatMap(split)).map(({ inserted, ...span }) => {
    if (inserted !== MARKED) return span;
    const { color, highlight, bright } = span;
    return { input: { color, highlight, bright, ...inputs[next++] } };
  });
}

/** A field without a place of its own gives the template's input field of that name what a marker cannot say. */
function addToMarker(field: TitledField, parts: readonly Part[]): boolean {
  if (field.row !== undefined || field.col !== undefined || field.name === undefined) return false;
  const marked = parts.find(({ input }) => input?.name === field.name)?.input;
  if (marked) Object.assign(marked, field);
  return marked !== undefined;
}
