/** The fields of the selected block. */
import type { FieldInfo } from "../../../src/schema/field-info";
import { hint } from "../base/dom";
import { entryFields, pickFields } from "../base/node-fields";
import { say } from "../base/texts";
import type { Values } from "../base/validate";
import type { Section } from "../controls/binding";
import { textBox } from "../controls/text-box";
import { entryRows, row, rows } from "../form/rows";
import type { Block } from "./receipt-blocks";
import { kindNamed, kindOf, totalCells, type KindName } from "./receipt-kinds";
import { tableRows } from "./table-rows";

const MARKUP = textBox({ code: { lines: { least: 6, most: 16 } }, crib: "escpos" });

function totalRows(section: Section): JQuery[] {
  const [label, amount] = totalCells(section.values) ?? [];
  const cells: Values = { totalLabel: label, amount };
  const changed = (): void => {
    section.values.table = [[cells.totalLabel ?? "", cells.amount ?? ""]];
    section.changed("table");
  };
  const field = (name: string): FieldInfo => ({ name, control: "line", required: false });
  return ["totalLabel", "amount"].map((name) => row(field(name), { ...section, values: cells, changed }));
}

/** The rows that a kind has in place of generated ones, and the fields that they stand for. */
function ownRows(kind: KindName, section: Section): { rows: JQuery[]; fields: string[] } {
  const [field] = pickFields(section.fields, [kind]);
  switch (kind) {
    case "text":
      return { rows: [row(field, section, textBox())], fields: ["text"] };
    case "template":
      return { rows: [row(field, section, MARKUP)], fields: ["template"] };
    case "table":
      return { rows: tableRows(section), fields: ["table", "columns"] };
    case "total":
      return { rows: totalRows(section), fields: ["table"] };
    case "content":
      return { rows: [hint(say("receipt.messageHint"))], fields: [] };
    default:
      return { rows: [], fields: [] };
  }
}

export function blockRows(block: Block, form: Section, changed: () => void): JQuery[] {
  const name = kindOf(block);
  const kind = kindNamed(name);
  const { values } = block;
  const isMain = block.part === "main";
  const fields = isMain ? form.fields : entryFields(form, "header");
  // Each kind may have its own word for a field: a picture's width is in dots, and a text's in letters.
  const section: Section = { ...form, values, fields, place: { ...form.place, command: name }, parent: form, changed };
  const own = ownRows(name, section);
  const pick = (names: string[]): FieldInfo[] =>
    pickFields(fields, [...new Set(names)]).filter((field) => !own.fields.includes(field.name));
  const held = Object.keys(values).filter((key) => values[key] !== undefined);
  // The main block's other settings are the form's own, and stand below the list.
  if (isMain) return [...own.rows, ...rows(pick([name, ...held]), section)];
  const lettering = kind.hasLettering
    ? fields.filter(({ topic }) => topic === "lettering").map((field) => field.name)
    : [];
  // A total's columns are the designer's own.
  const others = pick([...lettering, ...kind.folded, ...held]).filter(
    (field) => name !== "total" || field.name !== "columns",
  );
  return [...own.rows, ...entryRows(pick([...kind.shown, "when"]), others, section)];
}
