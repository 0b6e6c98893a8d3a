/** Rules, such as colour by value: each is a condition, and the fields that it sets. */
import { isRecord } from "../../../src/base/util";
import type { FieldInfo } from "../../../src/schema/field-info";
import { hint, menuButton } from "../base/dom";
import { fieldLabel, say } from "../base/texts";
import { withoutBlanks, type Values } from "../base/validate";
import type { Binding, Section } from "./binding";
import { conditionControl } from "./condition";
import { filledValues, SortableList, toEntries, type Entry } from "./lists";

type Row = (field: FieldInfo, section: Section) => JQuery;

const WHEN: FieldInfo = { name: "when", control: "condition", required: false };

/** `row` draws one field, of whatever kind. */
export function rulesControl({ value, section: owner, change }: Binding, row: Row): JQuery {
  const settable = owner.fields.filter(({ name, payloadOnly }) => !payloadOnly && name !== "rules" && name !== "when");
  const draw = (entry: Entry, changed: () => void): JQuery => {
    const isNew = !isRecord(entry.value);
    const values: Values = isRecord(entry.value) ? { ...entry.value } : {};
    // The first rule compares a number, and the next one starts as its "otherwise".
    const isFirst = isNew && !owner.values.rules;
    if (isFirst) values.when = `${owner.sample?.numbers.at(0)?.name ?? "payload"} >= 0`;
    const report = (): void => {
      const filled = withoutBlanks(values);
      entry.value = Object.keys(filled).length > 0 ? filled : undefined;
      changed();
    };
    const section: Section = { ...owner, values, parent: owner, changed: report };
    const setWhen = (when: unknown): void => {
      values.when = when;
      report();
    };
    const shown = new Set(settable.filter(({ name }) => name in values || name === "color"));
    const rowOf = (field: FieldInfo): JQuery => row({ ...field, main: false, required: false }, section);
    const rows = $("<div>").append([...shown].map(rowOf));
    const offer = (field: FieldInfo): { label: string; choose: () => void } => ({
      label: fieldLabel(owner.place, field.name),
      choose() {
        shown.add(field);
        rowOf(field).appendTo(rows).find("select, input, textarea").first().trigger("focus");
      },
    });
    return $("<div class='placard-group placard-rule'>").append(
      conditionControl(say("condition.otherwise"))({ field: WHEN, value: values.when, section, change: setWhen }),
      rows,
      menuButton("fa-plus", say("rules.alsoSet"), () => settable.filter((field) => !shown.has(field)).map(offer)),
    );
  };
  const list = new SortableList(toEntries(value), {
    addLabel: say("rules.add"),
    draw,
    change(entries) {
      change(filledValues(entries));
    },
  });
  return list.element.prepend(hint(say("rules.hint")));
}
