/** The text box of an LED screen, and the fields of its selected widget. */
import { isBlank } from "../../../src/base/util";
import { choiceLabel, fieldLabel, say } from "../base/texts";
import type { Values } from "../base/validate";
import type { Section } from "../controls/binding";
import type { TextBoxOptions } from "../controls/text-box";
import { colorTag, tagMenu } from "../controls/toolbar";
import { entryRows, row } from "../form/rows";
import { BOX_FIELDS } from "./boxes";
import { entryFields, pickFields } from "./designer";
import { tableRows } from "./table-rows";
import { fieldsInTextRow, textRow } from "./text-row";
import { CONTENT_FIELDS, kindNamed, kindOf } from "./widgets";

/** The colours that a panel of one or two colours has. A full-colour one has all. */
const PANEL_COLORS: Partial<Record<string, string[]>> = { mono: [], dual: ["red", "green", "yellow"] };

/** `panel` gives the screen's kind of colours, once it is known. */
export function screenMenus({ fields, place }: Section, panel: () => string): TextBoxOptions["menus"] {
  const colors = (): readonly string[] => PANEL_COLORS[panel()] ?? pickFields(fields, ["color"])[0].choices ?? [];
  return (target) => [
    tagMenu(target, "fa-paint-brush", say("toolbar.style"), () => [
      ...colors().map((color) => colorTag(color, choiceLabel(place, "color", color))),
      { label: fieldLabel(place, "bold"), tag: "bold" },
    ]),
  ];
}

export function widgetRows(values: Values, form: Section, panel: () => string, changed: () => void): JQuery[] {
  const name = kindOf(values);
  const fields = entryFields(form, "widgets");
  const section: Section = {
    ...form,
    values,
    fields,
    place: { ...form.place, command: "widget" },
    parent: form,
    changed,
  };
  const hasText = name === "text" || name === "number";
  const own = [
    ...(hasText ? [textRow(section, { menus: screenMenus(form, panel) })] : []),
    ...(name === "table" ? tableRows(section) : []),
  ];
  const shown = [...kindNamed(name).shown, "rules"];
  const drawn = [...(hasText ? fieldsInTextRow(values) : []), ...(name === "table" ? ["table", "columns"] : [])];
  const ofOtherKinds = [...CONTENT_FIELDS, "columns", "headingColor", "chartStyle", "min", "max"];
  const folded = fields.filter((field) => {
    if ([...drawn, ...shown, ...BOX_FIELDS].includes(field.name)) return false;
    return !ofOtherKinds.includes(field.name) || !isBlank(values[field.name]);
  });
  const box = pickFields(fields, BOX_FIELDS).map((field) => row(field, section));
  return [
    ...own,
    ...entryRows(pickFields(fields, shown), folded, section),
    $("<details class='placard-fold'>").append($("<summary>").text(say("board.position")), box),
  ];
}
