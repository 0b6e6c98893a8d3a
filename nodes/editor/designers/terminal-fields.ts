/** A screen's `fields`, a line each: checks on an input field that the text draws, or a text or a field placed by number. */
import { isBlank, isRecord } from "../../../src/base/util";
import { smallButton } from "../base/dom";
import { entryFields, pickFields } from "../base/node-fields";
import { shortenPlaceholders } from "../base/placeholders";
import { fieldLabel, say } from "../base/texts";
import { asText, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import { entryRows } from "../form/rows";
import { EntryList, storeEntries, type Heading } from "./entry-list";

const KINDS = {
  checks: {
    icon: "fa-check",
    shown: ["name", "value", "min", "max", "choices", "pattern"],
    start: { name: undefined },
  },
  placedField: {
    icon: "fa-i-cursor",
    shown: ["row", "col", "name", "length", "value"],
    start: { row: 1, col: 2, length: 10 },
  },
  placedText: { icon: "fa-font", shown: ["row", "col", "text"], start: { row: 1, col: 2, text: undefined } },
};

function kindOf(entry: Values): keyof typeof KINDS {
  if ("text" in entry) return "placedText";
  return isBlank(entry.row) ? "checks" : "placedField";
}

function describe(entry: Values): Heading {
  const kind = kindOf(entry);
  return {
    icon: KINDS[kind].icon,
    title: say(`terminal.${kind}`),
    summary: shortenPlaceholders(asText(entry.text ?? entry.name)),
  };
}

export const isFilled = ({ name, text }: Values): boolean => !isBlank(name) || !isBlank(text);

export function createFieldList(form: Section): EntryList<Values> {
  const fields = entryFields(form, "fields");
  const stored = form.values.fields;
  return new EntryList(Array.isArray(stored) ? stored.filter(isRecord) : [], {
    describe,
    drawFields: (values, changed) =>
      entryRows(pickFields(fields, KINDS[kindOf(values)].shown), fields, {
        ...form,
        values,
        fields,
        parent: form,
        changed,
      }),
    changed(entries) {
      storeEntries(form, "fields", entries.filter(isFilled));
    },
  });
}

export function drawFieldList(list: EntryList<Values>, { place }: Section): JQuery {
  const adders = Object.entries(KINDS).map(([kind, { icon, start }]) =>
    smallButton(icon, say(`terminal.${kind}`), () => {
      list.add({ ...start });
    }),
  );
  return list.draw(fieldLabel(place, "fields"), $(), adders);
}
