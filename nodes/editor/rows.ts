/** Lays fields out as the rows of a form, lists and groups included. */
import type { FieldInfo } from "../../src/schema/field-info";
import { isBlank } from "../../src/base/util";
import { checkbox, CONTROLS, type Binding, type Control } from "./controls";
import { choiceLabel, fieldLabel, lookUp, type Place } from "./texts";
import { asText, hasPlaceholder, isVariable, type Values } from "./validate";

export interface Section {
  values: Values;
  place: Place;
  onLink?: boolean;
  changed(name: string): void;
}

let lastId = 0;

const ticks: Control = (binding) => {
  const { field, value, place, change } = binding;
  const choices = field.item?.choices ?? [];
  const given = isBlank(value) ? field.default : value;
  const written = (Array.isArray(given) ? given : asText(given).split(",")).map((entry) =>
    asText(entry).trim().toLowerCase(),
  );
  const chosen = new Set(choices.filter((choice) => written.includes(choice.toLowerCase())));
  // Another spelling, such as "weekdays", would look like no choice at all.
  if (chosen.size < new Set(written.filter(Boolean)).size) return CONTROLS.line(binding);
  const boxes = choices.map((choice) => {
    const box = checkbox(chosen.has(choice), (checked) => {
      if (checked) chosen.add(choice);
      else chosen.delete(choice);
      change(chosen.size > 0 ? choices.filter((candidate) => chosen.has(candidate)) : undefined);
    });
    return $("<label>").append(box.val(choice), document.createTextNode(choiceLabel(place, field.name, choice)));
  });
  return $("<div class='placard-ticks'>").append(boxes);
};

const list: Control = (binding) => {
  const { field, value } = binding;
  const { item } = field;
  if (isVariable(value) || hasPlaceholder(value)) return CONTROLS.line(binding);
  if (item?.control === "choice" && field.max !== undefined && field.max <= (item.choices?.length ?? 0)) {
    return ticks(binding);
  }
  if (!item || item.control === "json" || !(isBlank(value) || Array.isArray(value))) return CONTROLS.json(binding);
  const entries = $("<ol>");
  const holder = $("<div class='placard-list'>").append(entries);
  const collect = (): void => {
    const values = entries
      .editableList("items")
      .toArray()
      .map((row) => ($(row).data("data") as { value: unknown }).value);
    const filled = values.filter((entry) => entry !== undefined);
    binding.change(filled.length > 0 ? filled : undefined);
  };
  const addItem = (row: JQuery, _index: number, entry: { value: unknown }): void => {
    const change = (changed: unknown): void => {
      entry.value = changed;
      collect();
    };
    row.append(controlFor({ ...binding, field: { ...item, main: false }, value: entry.value, change }));
  };
  entries.editableList({
    addItem,
    removeItem: collect,
    sortItems: collect,
    removable: true,
    sortable: true,
    height: "auto",
    scrollOnAdd: false,
  });
  entries.editableList(
    "addItems",
    ((value || []) as unknown[]).map((entry) => ({ value: entry })),
  );
  return holder;
};

const group: Control = (binding) => {
  const { field, value, place } = binding;
  const members = field.fields ?? [];
  // Where a group may also be given as its first member alone, a flow file may hold just that.
  const values: Values = typeof value === "object" ? { ...value } : { [members[0].name]: value };
  const changed = (): void => {
    const filled = Object.entries(values).filter(([, member]) => member !== undefined);
    binding.change(filled.length > 0 ? Object.fromEntries(filled) : undefined);
  };
  const plain = unfoldIfFew(members).map((member) => ({ ...member, main: false }));
  return $("<div class='placard-group'>").append(foldedRows(plain, { values, place, changed }));
};

function controlFor(binding: Binding): JQuery {
  return { ...CONTROLS, list, group }[binding.field.control](binding);
}

/** One labelled row. `control` replaces the one that the field's kind would get. */
export function row(field: FieldInfo, section: Section, control: Control = controlFor): JQuery {
  const { values, place, onLink } = section;
  const change = (value: unknown): void => {
    values[field.name] = value;
    section.changed(field.name);
  };
  const element = control({ field, value: values[field.name], place, onLink, change });
  // Not `node-input-<name>`: Node-RED would then save every control itself, the untouched ones as "".
  const id = `placard-field-${++lastId}`;
  element.find("input, select, textarea").addBack("input, select, textarea").first().attr("id", id);
  const hint = lookUp(place, "hints", field.name);
  return $("<div class='form-row placard-row'>")
    .attr("data-field", field.name)
    .toggleClass("placard-wide", element.is(".placard-list, .placard-group"))
    .append(
      // Errors and payloads go by the field's own name.
      $("<label>").attr({ for: id, title: field.name }).text(fieldLabel(place, field.name)),
      $("<div class='placard-control'>").append(element, hint ? $("<div class='placard-hint'>").text(hint) : []),
    );
}

/** A row for a setting that exists only on the form, where off and unset are the same. */
export function optionRow(field: FieldInfo, section: Section): JQuery {
  if (field.control !== "flag" || field.default !== false || field.common) return row(field, section);
  const { values, place } = section;
  const box = checkbox(String(values[field.name]) === "true", (checked) => {
    values[field.name] = checked || undefined;
    section.changed(field.name);
  });
  const label = $("<label>")
    .attr("title", field.name)
    .append(box, document.createTextNode(fieldLabel(place, field.name)));
  return $("<div class='form-row placard-option'>").attr("data-field", field.name).append(label);
}

/** Rows that are out of the way until wanted. They start open if one of them is in use. */
export function fold(title: string, fields: FieldInfo[], values: Values, rowOf: (field: FieldInfo) => JQuery): JQuery {
  if (fields.length === 0) return $();
  const isUsed = fields.some(({ name }) => !isBlank(values[name]));
  return $("<details class='placard-fold'>").prop("open", isUsed).append($("<summary>").text(title), fields.map(rowOf));
}

export const isCommon = (field: FieldInfo): boolean => field.required || field.main === true || field.common === true;

/** A handful of fields that belong together is not worth folding. */
export const unfoldIfFew = (fields: FieldInfo[]): FieldInfo[] =>
  fields.length > 3 ? fields : fields.map((field) => ({ ...field, common: true }));

/** The fields that are not common, in a fold for each topic. Those without one come last. */
export function topicFolds(
  all: FieldInfo[],
  { values, place }: Section,
  rowOf: (field: FieldInfo) => JQuery,
): JQuery[] {
  const fields = all.filter((field) => !isCommon(field));
  const topics = [...new Set(fields.flatMap(({ topic }) => topic ?? [])), undefined];
  return topics.map((topic) =>
    fold(
      lookUp(place, "topics", topic ?? "more"),
      fields.filter((field) => field.topic === topic),
      values,
      rowOf,
    ),
  );
}

/** The common fields, then `between`, then the rest folded away. */
export function foldedRows(all: FieldInfo[], section: Section, between: JQuery = $()): JQuery[] {
  const fields = all.filter(({ payloadOnly }) => !payloadOnly);
  const rowOf = (field: FieldInfo): JQuery => row(field, section);
  return [...fields.filter(isCommon).map(rowOf), between, ...topicFolds(fields, section, rowOf)];
}

/** Writes the edited values into the node. A field that is unset leaves no trace in the flow. */
export function save(node: EditorNode, names: string[], values: Values): void {
  // Node-RED saves these controls itself, and would add an empty one to a flow that has none.
  for (const name of ["name", "tls"]) {
    const control = $(".red-ui-tray").last().find(`#node-input-${name}, #node-config-input-${name}`);
    if (node[name] === undefined && ["", "_ADD_"].includes(control.val() as string)) control.remove();
  }
  for (const name of names) {
    if (!isBlank(values[name])) node[name] = values[name];
    else if (!isBlank(node[name])) Reflect.deleteProperty(node, name);
  }
}
