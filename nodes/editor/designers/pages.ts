/** The pages that take turns in an LED area, a line each. */
import { isBlank } from "../../../src/base/util";
import { smallButton } from "../base/dom";
import { entryFields, pickFields } from "../base/node-fields";
import { fieldLabel, say } from "../base/texts";
import { entryValues, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import type { TextBoxOptions } from "../controls/text-box";
import { entryRows, fold } from "../form/rows";
import { EntryList, storeEntries } from "./entry-list";
import { fieldsInTextRow, textRow } from "./text-row";
import { describeWidget, isFilled } from "./widgets";

/** Pages that come whole from the message are not there to be listed. */
export const hasPageList = ({ pages }: Values): boolean => isBlank(pages) || Array.isArray(pages);

export function pagesFold(form: Section, menus: TextBoxOptions["menus"]): JQuery {
  const fields = entryFields(form, "pages");
  const stored = form.values.pages;
  const list = new EntryList(Array.isArray(stored) ? stored.map(entryValues) : [], {
    describe: describeWidget,
    drawFields(values, changed) {
      const place = { ...form.place, command: "widget" };
      const section: Section = { ...form, values, fields, place, parent: form, changed };
      const others = fields.filter(({ name }) => !fieldsInTextRow(values).includes(name));
      return [textRow(section, { menus }), ...entryRows(pickFields(fields, ["image", "color"]), others, section)];
    },
    changed(pages) {
      storeEntries(form, "pages", pages.filter(isFilled));
    },
  });
  const add = smallButton("fa-file-o", say("board.page"), () => {
    list.add({});
  });
  return fold(fieldLabel(form.place, "pages"), pickFields(form.fields, ["pages"]), form, () => [
    list.draw("", $(), [add]),
  ]);
}
