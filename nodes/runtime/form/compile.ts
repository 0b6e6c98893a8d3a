/** Compiles a node's form, once for each deploy and command, and finds the mistakes that no message could make good. */
import { isBlank, isRecord, lookUp } from "../../../src/base/util";
import type { LinkSettings } from "../../../src/link/settings";
import { compileBindings, type Bindings } from "../../../src/protocol/bindings";
import type { NodeSpec } from "../../../src/protocol/protocol";
import type { FieldInfo, NodeInfo } from "../../../src/schema/field-info";
import { findFault } from "../../../src/schema/parse";
import type { Placeholder } from "../../../src/text/expression";
import { outline } from "../../../src/text/template";
import { parseJson } from "../../../src/text/values";

export type Fields = Record<string, unknown>;

export interface CompiledForm extends Bindings {
  /** What the form fills in, as it is written there. */
  written: Fields;
  /** The names that a payload may have. */
  names: ReadonlySet<string>;
  main: FieldInfo[];
  /** The fields that each hold the whole content, so that one on the form shuts out the others. */
  content: string[];
  /** The fields of the chosen command, if the form chooses one. */
  commandFields: FieldInfo[] | undefined;
  /** A template or the like makes every payload mere data. */
  takesData: boolean;
  readsPayload: boolean;
  readsJobId: boolean;
}

const NESTED = ["list", "group", "json", "rules"];
const WAIT_FOR = "waitFor";

export const commandName = (given: unknown): string => (typeof given === "string" ? given.trim().toLowerCase() : "");

/** Nested values may have been written into a flow file, or an environment variable, as JSON. */
function formValue({ control }: FieldInfo, value: unknown): unknown {
  return NESTED.includes(control) && typeof value === "string" ? (parseJson(value) ?? value) : value;
}

const fieldsFor = (info: NodeInfo, command: string): FieldInfo[] => [
  ...info.fields,
  ...(lookUp(info.commands ?? {}, command)?.fields ?? []),
];

/** The fields that a form fills in, with nothing expanded. What was typed for another command is left out. */
export function formFields(info: NodeInfo, form: Fields, command = commandName(form.command)): Fields {
  const set = fieldsFor(info, command).filter(({ name, payloadOnly }) => !payloadOnly && !isBlank(form[name]));
  const written = Object.fromEntries(set.map((field) => [field.name, formValue(field, form[field.name])]));
  if (info.commands && !isBlank(form.command)) written.command = form.command;
  return written;
}

export const rulesOn = ({ rules }: Fields): Fields[] => (Array.isArray(rules) ? rules.filter(isRecord) : []);

/** What a form says of the fields that decide its place, the same for all ways of saying it. */
export function describePlace(info: NodeInfo, form: Fields, placeFields: readonly string[]): string {
  const written = formFields(info, form);
  const fields = fieldsFor(info, commandName(form.command));
  const describe = (name: string): string[] => {
    const fallback = fields.find((field) => field.name === name)?.default ?? false;
    const values = [written[name] ?? fallback, ...rulesOn(written).flatMap((rule) => rule[name] ?? [])];
    return values.map((value) => (typeof value === "string" ? value : JSON.stringify(value)));
  };
  return placeFields.map((name) => [...new Set(describe(name))].join("|")).join(",");
}

/** The path inside the payload that a placeholder names, if it names the payload. */
function pathInPayload({ path }: Placeholder): readonly string[] | undefined {
  const inMessage = path.at(0) === "msg" ? path.slice(1) : path;
  return inMessage.at(0) === "payload" ? inMessage.slice(1) : undefined;
}

export function compileForm(info: NodeInfo, form: Fields, command: string): CompiledForm {
  const fields = fieldsFor(info, command);
  const named = (isWanted: (field: FieldInfo) => unknown): string[] => fields.filter(isWanted).map(({ name }) => name);
  const written = formFields(info, form, command);
  if (!isBlank(form[WAIT_FOR])) written[WAIT_FOR] = form[WAIT_FOR];
  const content = named(({ main, takesData, content }) => main ?? takesData ?? content);
  const bindings = compileBindings(written, {
    contentFields: content,
    nestedFields: named(({ control }) => NESTED.includes(control)),
    templateFields: named(({ holdsTemplates }) => holdsTemplates),
  });
  const paths = bindings.placeholders.map(pathInPayload).filter((path) => path !== undefined);
  const setNames = [written, ...rulesOn(written)].flatMap((part) => Object.keys(part));
  return {
    ...bindings,
    written,
    names: new Set([...named(() => true), WAIT_FOR, ...(info.commands ? ["command"] : [])]),
    main: fields.filter(({ main }) => main),
    content,
    commandFields: isBlank(form.command) ? undefined : lookUp(info.commands ?? {}, command)?.fields,
    takesData: named(({ takesData }) => takesData).some((name) => setNames.includes(name)),
    readsPayload: paths.length > 0,
    readsJobId: paths.some((path) => path.at(0) === "jobId"),
  };
}

/** A form as its schema would see it if every `when` held, with each rule of a widget left for its messages. */
function withoutConditions(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutConditions);
  if (!isRecord(value)) return value;
  const members = Object.entries(value).filter(([name]) => name !== "when" && name !== "rules");
  return Object.fromEntries(members.map(([name, member]) => [name, withoutConditions(member)]));
}

/** Throws the first mistake in what is constant on a form, under each of its rules in turn. */
export function checkForm(
  spec: NodeSpec,
  info: NodeInfo,
  compiled: CompiledForm,
  command: string,
  settings: LinkSettings | undefined,
): void {
  const { written, templates } = compiled;
  for (const template of templates.values()) {
    const parts = outline(template);
    // Which tags are open depends on the sections that a message shows, so their ends cannot be judged.
    const hasSections = template.some((node) => typeof node === "object" && "children" in node);
    if (hasSections) for (const part of parts) part.text = part.text.replace(/\[\[|\[\/[^\]]*\]/g, "");
    spec.checkTemplate?.(parts, command);
  }
  if (command === "reconnect") return;
  const isOpen = (value: unknown): boolean => JSON.stringify(value).includes("{{");
  for (const rule of [{}, ...rulesOn(written)]) {
    if (!isBlank(rule.command) && commandName(rule.command) !== command) continue;
    const fields = withoutConditions({ ...written, ...rule, ...(info.commands && { command }) }) as Fields;
    Reflect.deleteProperty(fields, WAIT_FOR);
    const fault = findFault(spec.schema, fields, isOpen);
    if (fault) throw fault;
    spec.checkForm?.(fields, settings);
  }
}
