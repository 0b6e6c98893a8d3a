/** The mistakes on a screen node's form that no message could mend, so that a deploy shows them before an operator does. */
import { invalid, quote } from "../../base/errors";
import { isRecord, nearest } from "../../base/util";
import { fieldTitle } from "./fields";
import { namesInTemplate } from "./markers";
import { checkRules } from "./rules";

const constantText = (value: unknown): string | undefined =>
  typeof value === "string" && !value.includes("{{") ? value : undefined;

/** A placeholder is no number, so it sets no bound here. */
const constantNumber = (value: unknown): number => (value === "" ? NaN : Number(value ?? NaN));

export function checkForm({ template, fields }: Readonly<Record<string, unknown>>): void {
  const marked = typeof template === "string" ? namesInTemplate(template) : undefined;
  for (const [at, field] of (Array.isArray(fields) ? (fields as unknown[]) : []).entries()) {
    if (!isRecord(field)) continue;
    const name = constantText(field.name);
    const title = fieldTitle(at, name);
    const { row, col, pattern, min, max } = field;
    checkRules([{ title, pattern: constantText(pattern), min: constantNumber(min), max: constantNumber(max) }]);
    if (!name || !marked || marked.includes(name) || row !== undefined || col !== undefined) continue;
    const meant = nearest(name, marked);
    const remedy = meant ? `Did you mean ${quote(meant)}?` : "Add it there, or give it a row and a col.";
    throw invalid(`${title} names no input field of the template. ${remedy}`);
  }
}
