/** Which of a node type's fields apply to a form. */
import type { FieldInfo, NodeInfo } from "../../../src/schema/field-info";
import { asText, type Values } from "./validate";

/** What a node's HTML says of it. */
export interface Look {
  color: string;
  icon: string;
  /** The commands that come first in the list. */
  everyday?: string[];
}

export const commandOf = (values: Values): string => asText(values.command).toLowerCase();

/** A handful of fields that belong together is not worth folding. */
export const unfoldIfFew = (fields: FieldInfo[]): FieldInfo[] =>
  fields.length > 3 ? fields : fields.map((field) => ({ ...field, common: true }));

/** The fields that apply with the command that `values` has chosen. */
export function fieldsFor({ fields, options, commands }: NodeInfo, values: Values): FieldInfo[] {
  const command = commandOf(values);
  if (!commands) return unfoldIfFew(fields);
  const own = Object.hasOwn(commands, command) ? unfoldIfFew(commands[command].fields) : [];
  return [...own, ...options.filter((option) => option.commands?.includes(command)), ...fields];
}

export function commandField({ commands }: NodeInfo): FieldInfo[] {
  return commands ? [{ name: "command", control: "choice", required: true, choices: Object.keys(commands) }] : [];
}

/** All that is saved with these values. What was typed for another command is not. */
export const applyingFields = (info: NodeInfo, values: Values): FieldInfo[] => [
  ...commandField(info),
  ...fieldsFor(info, values),
  ...info.options,
];

export const hasPreview = ({ inputs, protocol }: NodeInfo): boolean => inputs > 0 && protocol !== "";

/** The fields with these names, in this order. */
export const pickFields = (fields: FieldInfo[], names: readonly string[]): FieldInfo[] =>
  names.flatMap((name) => fields.filter((field) => field.name === name));

/** The fields of each entry of a list. */
export const entryFields = ({ fields }: { fields: FieldInfo[] }, name: string): FieldInfo[] =>
  fields.find((field) => field.name === name)?.item?.fields ?? [];
