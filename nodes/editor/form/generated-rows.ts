/** The rows that come straight from a node's schema: its command, the fields that no designer has, and its options. */
import { isBlank } from "../../../src/base/util";
import type { FieldInfo, NodeInfo } from "../../../src/schema/field-info";
import { nodesOnLink } from "../base/flow";
import { commandField } from "../base/node-fields";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import type { Control, Section } from "../controls/binding";
import { grouped, select, suggesting } from "../controls/simple";
import { withSource } from "../controls/source";
import { fieldsInTextRow, textRow } from "../designers/text-row";
import { fold, foldedRows, optionRow, row } from "./rows";

export function commandRow(info: NodeInfo, everyday: string[], section: Section): JQuery[] {
  const control: Control = (binding) =>
    grouped(binding, [
      [say("commands.everyday"), (command) => everyday.includes(command)],
      [say("commands.settings"), (command) => command.startsWith("set-")],
      [say("commands.questions"), (command) => command.startsWith("read-")],
      [say("commands.others"), () => true],
    ]);
  return commandField(info).map((field) => row(field, section, withSource(control)));
}

/** A form with no designer may still have a template, or name a screen that another node draws. */
export function generatedRows(fields: FieldInfo[], section: Section, linkId: () => string): JQuery[] {
  const has = (name: string): boolean => fields.some((field) => field.name === name);
  const without = (names: string[]): FieldInfo[] => fields.filter(({ name }) => !names.includes(name));
  if (has("template")) {
    const text = textRow(section, { crib: section.place.protocol });
    return [text, ...foldedRows(without(fieldsInTextRow(section.values)), section)];
  }
  if (section.place.type !== "f8000-input") return foldedRows(fields, section);
  const screens = (): string[] => {
    const names = nodesOnLink("f8000-screen", linkId()).map(({ screen }) => screen);
    return [...new Set(names.filter((name) => !isBlank(name)).map(asText))];
  };
  return fields.map((field) => row(field, section, field.name === "screen" ? suggesting(screens) : undefined));
}

/** The settings that say how messages are handled. Those for `encodeOnly` show only with it. */
export function optionsFold({ options }: NodeInfo, section: Section): JQuery {
  const general = options.filter(({ commands }) => !commands);
  const sorted = general.toSorted((a, b) => Number(a.encoding ?? 0) - Number(b.encoding ?? 0));
  const rowOf = (field: FieldInfo): JQuery => {
    const models = new Map(field.choices?.map((model) => [model, model]));
    const element =
      field.name === "model" ? row(field, section, (binding) => select(binding, models)) : optionRow(field, section);
    return element.toggleClass("placard-for-encoding", field.encoding === true);
  };
  return fold(say("form.messages"), sorted, section, (fields) => fields.map(rowOf));
}
