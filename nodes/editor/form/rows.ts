/** Gives each field its control and its labelled row. Lists and groups are made of rows in turn. */
import { isBlank, isRecord, lookUp as lookUpIn } from "../../../src/base/util";
import type { FieldInfo } from "../../../src/schema/field-info";
import { checkbox, hint, smallButton, uniqueId } from "../base/dom";
import { unfoldIfFew } from "../base/node-fields";
import { readPlaceholder } from "../base/placeholders";
import { keysIn } from "../base/proposals";
import { fieldLabel, lookUp, say } from "../base/texts";
import { asText, findAdvice, hasPlaceholder, isVariable, withoutBlanks, type Values } from "../base/validate";
import type { Binding, Control, Section } from "../controls/binding";
import { conditionControl } from "../controls/condition";
import { duration } from "../controls/duration";
import { formatControl } from "../controls/format";
import { filledValues, SortableList, ticks, toEntries } from "../controls/lists";
import { picture } from "../controls/picture";
import { rulesControl } from "../controls/rules";
import { line, SIMPLE, suggesting } from "../controls/simple";
import { withSource } from "../controls/source";

/** These have no one value that a message could supply. */
const WITHOUT_SOURCE = ["condition", "rules", "group"];

const list: Control = (binding) => {
  const { field, value } = binding;
  const { item } = field;
  if (isVariable(value) || hasPlaceholder(value)) return line(binding);
  if (item?.control === "choice" && field.max !== undefined && field.max <= (item.choices?.length ?? 0)) {
    return ticks(binding);
  }
  if (!item || item.control === "json" || !(isBlank(value) || Array.isArray(value))) return SIMPLE.json(binding);
  return new SortableList(toEntries(value), {
    addLabel: say("form.add"),
    draw(entry, changed) {
      const change = (given: unknown): void => {
        entry.value = given;
        changed();
      };
      return ownControl({ ...binding, field: { ...item, main: false }, value: entry.value, change });
    },
    change(entries) {
      binding.change(filledValues(entries));
    },
  }).element;
};

/** The section for a value that is an object within `binding`'s section. */
function innerSection({ field, value, section, change }: Binding): Section {
  const fields = field.fields ?? [];
  // Where a group may also be given as its first member alone, a flow file may hold just that.
  const values: Values = isRecord(value) ? { ...value } : { [fields[0].name]: value };
  const changed = (): void => {
    const filled = withoutBlanks(values);
    change(Object.keys(filled).length > 0 ? filled : undefined);
  };
  return { ...section, values, fields, parent: section, changed };
}

const group: Control = (binding) => {
  const members = unfoldIfFew(binding.field.fields ?? []).map((member) => ({ ...member, main: false }));
  return $("<div class='placard-group'>").append(entryRows(members.filter(isCommon), members, innerSection(binding)));
};

/** The rows of the sample that the table around a column shows. */
function sampleRows({ sample, parent }: Section): unknown {
  const table = parent?.values.table;
  return Array.isArray(table) ? table : sample?.valueOf(readPlaceholder(table)?.name ?? "payload");
}

const timeZones = suggesting(() => Intl.supportedValuesOf("timeZone"));
/** Lines of text that have a better control than their kind's, wherever they are. */
const LINES: Record<string, Control> = {
  timeZone: timeZones,
  listingsZone: timeZones,
  key: suggesting(({ section }) => keysIn(sampleRows(section))),
  format: formatControl(() => undefined),
};

const CONTROLS: Record<FieldInfo["control"], Control> = {
  ...SIMPLE,
  line: (binding) => (lookUpIn(LINES, binding.field.name) ?? line)(binding),
  number: (binding) => (binding.field.unit ? duration(binding) : SIMPLE.number(binding)),
  condition: (binding) => conditionControl(say("condition.always"))(binding),
  rules: (binding) =>
    isBlank(binding.value) || Array.isArray(binding.value) ? rulesControl(binding, row) : SIMPLE.json(binding),
  picture,
  list,
  group,
};

const ownControl: Control = (binding) => CONTROLS[binding.field.control](binding);

const usualControl: Control = (binding) => {
  const takesSource = binding.section.sample && !WITHOUT_SOURCE.includes(binding.field.control);
  return (takesSource ? withSource(ownControl) : ownControl)(binding);
};

/** One labelled row. `control` replaces the one that the field's kind would get. */
export function row(field: FieldInfo, section: Section, control: Control = usualControl): JQuery {
  const { values, place } = section;
  const advice = $("<div class='placard-error placard-advice'>");
  const element = $("<div class='form-row placard-row'>").attr("data-field", field.name);
  const check = (): void => {
    // A list's or a group's advice stands under the entry that it is about.
    const text = (field.item ?? field.fields) ? "" : (findAdvice(field, values[field.name]) ?? "");
    advice.text(text);
    element.toggleClass("placard-invalid", text !== "");
  };
  const change = (value: unknown): void => {
    values[field.name] = value;
    check();
    section.changed(field.name);
  };
  const input = control({ field, value: values[field.name], section, change });
  // Not `node-input-<name>`: Node-RED would then save every control itself, the untouched ones as "".
  const id = uniqueId();
  const isWide = input.is(".placard-group, .placard-text-box") || input.find(".red-ui-editableList").length > 0;
  input.find("input, select, textarea").addBack("input, select, textarea").first().attr("id", id);
  check();
  return element.toggleClass("placard-wide", isWide).append(
    // Errors and payloads go by the field's own name.
    $("<label>").attr({ for: id, title: field.name }).text(fieldLabel(place, field.name)),
    $("<div class='placard-control'>").append(input, advice, hint(lookUp(place, "hints", field.name))),
  );
}

/** A row for a setting that exists only on the form, where off and unset are the same. */
export function optionRow(field: FieldInfo, section: Section): JQuery {
  const { values, place } = section;
  const isTick = field.control === "flag" && field.default === false && !isVariable(values[field.name]);
  if (!isTick || (field.common && field.name !== "useVirtual")) return row(field, section, ownControl);
  const box = checkbox(String(values[field.name]) === "true", (checked) => {
    values[field.name] = checked || undefined;
    section.changed(field.name);
  });
  const label = $("<label>")
    .attr("title", field.name)
    .append(box, document.createTextNode(fieldLabel(place, field.name)));
  return $("<div class='form-row placard-option'>").attr("data-field", field.name).append(label);
}

/** A style that is on or unset can be a button. One that holds anything else needs its row. */
const isToggle = (field: FieldInfo, { values }: Section): boolean =>
  field.control === "flag" && field.topic === "lettering" && ["", "true"].includes(asText(values[field.name]));

function toggles(fields: FieldInfo[], section: Section): JQuery {
  const { values, place } = section;
  const toggle = ({ name }: FieldInfo): JQuery => {
    const element = smallButton("", fieldLabel(place, name), () => {
      values[name] = values[name] ? undefined : true;
      element.attr("aria-pressed", String(values[name] === true));
      section.changed(name);
    });
    return element.attr({ "data-field": name, "aria-pressed": String(Boolean(values[name])) });
  };
  return $("<div class='form-row placard-row'>").append(
    $("<label>").text(say("form.styles")),
    $("<div class='placard-control placard-buttons'>").append(fields.map(toggle)),
  );
}

/** A row for each field, except that styles share one. */
export function rows(fields: FieldInfo[], section: Section): JQuery[] {
  const styles = fields.filter((field) => isToggle(field, section));
  const others = fields.filter((field) => !styles.includes(field)).map((field) => row(field, section));
  return styles.length > 0 ? [...others, toggles(styles, section)] : others;
}

type DrawRows = (fields: FieldInfo[], section: Section) => JQuery[];

/** Rows that are out of the way until wanted. They start open if one of them is in use. */
export function fold(title: string, fields: FieldInfo[], section: Section, draw: DrawRows = rows): JQuery {
  if (fields.length === 0) return $();
  const isUsed = fields.some(({ name, initial }) => !isBlank(section.values[name]) && section.values[name] !== initial);
  return $("<details class='placard-fold'>")
    .prop("open", isUsed)
    .append($("<summary>").text(title), draw(fields, section));
}

export const isCommon = (field: FieldInfo): boolean => field.required || field.main === true || field.common === true;

/** A fold for each topic of these fields. Those without one come last. */
export function topicFolds(fields: FieldInfo[], section: Section, draw: DrawRows = rows): JQuery[] {
  const topics = [...new Set(fields.flatMap(({ topic }) => topic ?? [])), undefined];
  return topics.map((topic) => {
    const members = fields.filter((field) => field.topic === topic);
    return fold(lookUp(section.place, "topics", topic ?? "more"), members, section, draw);
  });
}

/** The common fields, and then the rest folded away. */
export function foldedRows(all: FieldInfo[], section: Section): JQuery[] {
  const fields = all.filter(({ payloadOnly }) => !payloadOnly);
  const folded = fields.filter((field) => !isCommon(field));
  return [...rows(fields.filter(isCommon), section), ...topicFolds(folded, section)];
}

/** For an entry of a list, which must stay short: `shown` and what is in use, then the rest of `all` in one fold. */
export function entryRows(shown: FieldInfo[], all: FieldInfo[], section: Section): JQuery[] {
  const others = all.filter((field) => !field.payloadOnly && !shown.includes(field));
  const used = others.filter(({ name }) => !isBlank(section.values[name]));
  const unused = others.filter((field) => !used.includes(field));
  return [...rows([...shown, ...used], section), fold(say("form.more"), unused, section)];
}
