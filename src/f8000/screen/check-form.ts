/** The mistakes on a screen node's form that no message could mend, so that a deploy shows them before an operator does. */
import { invalid, quote } from "../../base/errors";
import { ignore, isBlank, nearest } from "../../base/util";
import { constantEntries, constantNumber, constantText } from "../../protocol/form-values";
import { parseTemplate } from "../../text/parse-template";
import { outline } from "../../text/template";
import type { Model } from "../models";
import { resolveModel, type F8000Settings } from "../settings";
import { fieldTitle, type TitledField } from "./fields";
import { layOut } from "./layout";
import { namesInTemplate, readTemplate } from "./markers";
import { checkRules } from "./rules";

type Form = Readonly<Record<string, unknown>>;

export function checkForm(form: Form, settings: F8000Settings | undefined): void {
  const template = typeof form.template === "string" ? form.template : undefined;
  const marked = template === undefined ? undefined : namesInTemplate(template);
  // With `fullScreen` the size is each client's own.
  const model = settings && !form.fullScreen ? resolveModel(settings) : undefined;
  const additions: TitledField[] = [];
  for (const [at, field] of constantEntries(form.fields)) {
    const name = constantText(field.name);
    const title = fieldTitle(at, name);
    const { row, col, pattern, min, max } = field;
    checkRules([{ title, pattern: constantText(pattern), min: constantNumber(min), max: constantNumber(max) }]);
    if (!isBlank(row) || !isBlank(col)) {
      if (model) checkPlace(leastField(field, title), model);
    } else if (name && marked) {
      checkIsMarked(name, title, marked);
      additions.push(leastField(field, title));
    }
  }
  if (model && template !== undefined) checkOpening(template, additions, model);
}

function checkIsMarked(name: string, title: string, marked: string[]): void {
  if (marked.includes(name)) return;
  const meant = nearest(name, marked);
  const remedy = meant ? `Did you mean ${quote(meant)}?` : "Add it there, or give it a row and a col.";
  throw invalid(`${title} names no input field of the template. ${remedy}`);
}

/** The field at the least room that a message could give it. */
function leastField({ name, length, wrap, row, col }: Form, title: string): TitledField {
  return {
    title,
    name: constantText(name),
    ...(!isBlank(length) && { length: constantNumber(length) ?? 1 }),
    ...(!isBlank(wrap) && { wrap: true }),
    ...(!isBlank(row) && { row: constantNumber(row) ?? 1 }),
    ...(!isBlank(col) && { col: constantNumber(col) ?? 1 }),
  };
}

/** Each is tried alone, since fields with conditions may take turns in one place. */
function checkPlace(field: TitledField, model: Model): void {
  const alone = field.name && field.length ? field : { ...field, length: undefined, text: "" };
  layOut({ body: { title: "text", parts: [] }, fields: [alone] }, model, ignore);
}

/** Lays out what every message shows of a template: all before its first section, with the values left empty. */
function checkOpening(source: string, additions: TitledField[], model: Model): void {
  const template = parseTemplate(source, "template");
  const firstSection = template.findIndex((node) => typeof node === "object" && "children" in node);
  const opening = firstSection < 0 ? template : template.slice(0, firstSection);
  layOut({ body: { title: "template", parts: readTemplate(outline(opening), additions) }, fields: [] }, model, ignore);
}
