import type { FieldInfo } from "../../src/schema/field-info";
import { isBlank } from "../../src/base/util";
import { readHex } from "../../src/text/hex";

export type Values = Record<string, unknown>;

/** `needed` marks a field that the form itself must fill, since no message can. */
export type FormField = FieldInfo & { needed?: boolean };

export const isVariable = (value: unknown): boolean => typeof value === "string" && /^\$\{[^}]*\}$/.test(value);

export const hasPlaceholder = (value: unknown): boolean =>
  typeof value === "string" && /\{\{[#^]?\s*(payload|topic|msg\.|flow[.[]|global[.[]|env\.)/.test(value);

export function asText(value: unknown): string {
  if (isBlank(value)) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** The quick check behind red outlines. The preview runs the real schema. */
export function isValid(field: FormField, value: unknown): boolean {
  if (isBlank(value)) return !field.needed;
  if (isVariable(value) || hasPlaceholder(value)) return true;
  const { control, pattern, choices = [], min = -Infinity, max = Infinity, item, fields = [] } = field;
  const text = asText(value);
  if (pattern !== undefined && !new RegExp(pattern).test(text)) return false;
  const isChoice = [...choices, ...(field.aliases ?? [])].some((choice) => choice.toLowerCase() === text.toLowerCase());
  switch (control) {
    case "number":
      return text.trim() !== "" && Number(text) >= min && Number(text) <= max;
    case "choice":
      return isChoice;
    case "color":
      return isChoice || /^#([\da-f]{3}){1,2}$/i.test(text);
    case "bytes":
      return Array.isArray(value) || readHex(text) !== undefined;
    case "list":
      return !item || !Array.isArray(value) || value.every((entry) => isValid(item, entry));
    case "group":
      return fields.every((member) => isValid(member, (value as Values)[member.name]));
    default:
      return true;
  }
}
