/** The rules that make one payload out of a node's form and a message's payload. */
import { invalid } from "../../src/base/errors";
import type { FieldInfo, NodeInfo } from "../../src/schema/field-info";
import type { Warn } from "../../src/base/warnings";
import { EARLIEST_INSTANT } from "../../src/text/formats";
import { isBlank, isRecord, lookUp } from "../../src/base/util";
import { isPicture } from "../../src/base/sniff";
import { parseJson } from "../../src/text/values";

type Fields = Record<string, unknown>;

export interface Merged {
  fields: Fields;
  /** The form has the template, so the message is its data. Otherwise a template sees only `values`. */
  messageIsData: boolean;
}

/** A form's part in the rules, for one command. */
interface Plan {
  filled: Fields;
  main: FieldInfo[];
  /** The fields that each hold the whole content, so that one on the form shuts out the others. */
  content: string[];
  hasContent: boolean;
  takesData: boolean;
}

const commandName = (given: unknown): string => (typeof given === "string" ? given.trim().toLowerCase() : "");

/** Nested values may have been written into a flow file, or an environment variable, as JSON. */
function formValue({ control }: FieldInfo, value: unknown): unknown {
  const isNested = control === "list" || control === "group" || control === "json";
  return isNested && typeof value === "string" ? (parseJson(value) ?? value) : value;
}

function planFor(info: NodeInfo, form: Fields, command: string): Plan {
  const fields = [...info.fields, ...(lookUp(info.commands ?? {}, command)?.fields ?? [])];
  const set = fields.filter(({ name, payloadOnly }) => !payloadOnly && !isBlank(form[name]));
  const filled = Object.fromEntries(set.map((field) => [field.name, formValue(field, form[field.name])]));
  if (info.commands && !isBlank(form.command)) filled.command = form.command;
  const content = fields.filter(({ main, takesData }) => main ?? takesData).map(({ name }) => name);
  return {
    filled,
    main: fields.filter(({ main }) => main),
    content,
    hasContent: content.some((name) => name in filled),
    takesData: set.some(({ takesData }) => takesData),
  };
}

/** The fields that a form fills in by itself. */
export const formFields = (info: NodeInfo, form: Fields): Fields =>
  planFor(info, form, commandName(form.command)).filled;

export function createMerger(
  info: NodeInfo,
  form: Fields,
  ignorePayload: boolean,
): (payload: unknown, warn: Warn) => Merged {
  const own = planFor(info, form, commandName(form.command));
  const commandIsOpen = info.commands !== undefined && isBlank(form.command);
  return (payload, warn) => {
    if (own.takesData || ignorePayload || payload === undefined) return { fields: own.filled, messageIsData: true };
    if (payload === null) {
      throw invalid('The payload is null. Send "" to blank a display, or { "clear": true } to remove its content.');
    }
    if (!isRecord(payload)) {
      // With no command on the form, a bare payload can only be the command.
      if (commandIsOpen) return { fields: { ...own.filled, command: payload }, messageIsData: false };
      return { fields: withBare(own, payload, warn), messageIsData: false };
    }
    const plan = commandIsOpen ? planFor(info, form, commandName(payload.command)) : own;
    return { fields: withFields(plan, payload, warn), messageIsData: false };
  };
}

function withBare({ filled, main, hasContent }: Plan, payload: unknown, warn: Warn): Fields {
  if (hasContent || main.length === 0) return filled;
  const target =
    main.length === 1
      ? main[0]
      : (main.find(({ control }) => (control === "picture") === isPicture(payload)) ?? main[0]);
  // A main field with a default leaves the form finished, so an inject node's timestamp is only its trigger.
  if (target.default !== undefined && typeof payload === "number" && payload > EARLIEST_INSTANT) return filled;
  const isText = target.control === "lines" || target.control === "line" || target.control === "list";
  if (
    isText &&
    (typeof payload === "string" || payload instanceof Uint8Array) &&
    !isPicture(payload) &&
    parseJson(payload)
  ) {
    warn("The payload is JSON that is still text, so it was shown as text. To use its fields, put a json node first.");
  }
  return { [target.name]: payload, ...filled };
}

function withFields({ filled, content, hasContent }: Plan, payload: Fields, warn: Warn): Fields {
  const given = Object.entries(payload).filter(([name, value]) => {
    if (value === undefined) return false;
    const loses = Object.hasOwn(filled, name) || (hasContent && content.includes(name));
    if (loses && value !== filled[name]) warn(`payload.${name} was ignored, because the node's form has its own.`);
    return !loses;
  });
  return { ...Object.fromEntries(given), ...filled };
}
