/**
 * One box for a form's `text` and its `template`. A text is shown with its brackets doubled, as a template would have
 * them, and is stored as a text for as long as it has no tag. So the payload can still set the form's other fields.
 */
import { isBlank } from "../../../src/base/util";
import { asText, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import { textBox, type TextBoxOptions } from "../controls/text-box";
import { row } from "../form/rows";

const hasTag = (shown: string): boolean =>
  shown
    .replaceAll("[[", "")
    .replace(/\{\{[^{}]*\}\}/g, "")
    .includes("[");

/** Brackets inside a placeholder, as in `{{payload.items[0]}}`, are no markup. */
const escapeBrackets = (text: string): string =>
  text.replace(/\{\{[^{}]*\}\}|\[/g, (match) => (match === "[" ? "[[" : match));

/** The fields that the box stands for. Spans, or a text beside a template, need a row of their own. */
export const fieldsInTextRow = ({ text, template }: Values): string[] =>
  isBlank(text) || (typeof text === "string" && isBlank(template)) ? ["text", "template"] : ["template"];

export function textRow(section: Section, options: TextBoxOptions): JQuery {
  const { values } = section;
  const holdsText = section.fields.some(({ name }) => name === "text") && fieldsInTextRow(values).includes("text");
  const wasText = holdsText && !isBlank(values.text);
  const staysTemplate = !holdsText || !isBlank(values.template);
  const shown: Values = { text: wasText ? escapeBrackets(asText(values.text)) : values.template };
  const changed = (): void => {
    const typed = asText(shown.text);
    const isTemplate = staysTemplate || hasTag(typed) || (!wasText && typed.includes("{{"));
    values.template = isTemplate ? shown.text : undefined;
    if (holdsText) values.text = isTemplate || typed === "" ? undefined : typed.replaceAll("[[", "[");
    section.changed(isTemplate ? "template" : "text");
  };
  const field = { name: "text", control: "lines", required: false } as const;
  return row(field, { ...section, values: shown, changed }, textBox(options)).attr({
    "data-field": "template",
    "data-also": holdsText ? "text" : null,
  });
}
