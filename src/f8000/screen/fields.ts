/** A payload's `fields`, with their templates run. */
import { quote, tooLarge } from "../../base/errors";
import { toSpans } from "../../schema/spans";
import { expandPlain, type Scope } from "../../text/template";
import type { Field, ScreenPayload, Span } from "../schema/screen";
import type { ListItem } from "./list-items";

/** Many times what a screen holds, which leaves room for blanks. */
const MAX_CHARACTERS = 65_536;

export interface TitledField extends Field {
  /** The words by which errors and warnings name it. */
  title: string;
  /** The item of a list that an input field stands beside. */
  listed?: ListItem;
  /** A table warns once for a column, and not for each cell. */
  isCutSilently?: boolean;
}

/** Its place in `fields`, and the name or text that its author knows it by. */
export const fieldTitle = (index: number, knownAs: string | undefined): string =>
  knownAs ? `fields[${index}] (${quote(knownAs)})` : `fields[${index}]`;

export type CharacterCounter = (spans: readonly Span[]) => void;

export function characterCounter(title: string): CharacterCounter {
  let total = 0;
  return (spans) => {
    for (const { text = "" } of spans) total += text.length + 1;
    if (total > MAX_CHARACTERS) throw tooLarge(`${title} is too large: the limit is ${MAX_CHARACTERS} characters.`);
  };
}

/** A form's fields have been filled in already. A payload's are templates only beside its own `values`. */
export function readFields(
  { fields = [], values }: ScreenPayload,
  scope: Scope,
  count: CharacterCounter,
): TitledField[] {
  const fill = fieldFiller(scope);
  return fields.map((field, at) => {
    const filled = values === undefined ? field : fill(field);
    const spans = toSpans<Span>(filled.text ?? []);
    count([...spans, { text: filled.value }]);
    return { ...filled, title: fieldTitle(at, filled.name ?? spans.at(0)?.text) };
  });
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
    value: fill(value),
  });
}
