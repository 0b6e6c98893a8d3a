/** The rows of an LED screen's form: its area's own, and those of its selected widget. */
import { isBlank } from "../../../src/base/util";
import { entryFields, pickFields } from "../base/node-fields";
import { choiceLabel, fieldLabel, say } from "../base/texts";
import type { Values } from "../base/validate";
import type { Section } from "../controls/binding";
import type { TextBoxOptions } from "../controls/text-box";
import { colorTag, tagMenu } from "../controls/toolbar";
import { entryRows, row, rows } from "../form/rows";
import { BOX_FIELDS } from "./boxes";
import { hasPageList, pagesFold } from "./pages";
import { TABLE_FIELDS, tableFold, tableRows } from "./table-rows";
import { fieldsInTextRow, textRow } from "./text-row";
import { CONTENT_FIELDS, kindNamed, kindOf } from "./widgets";

const AREA_SETTINGS = ["image", "color", "fontSize", "effect", "rules"];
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

/** The rows of an area that has no widgets, after its text, and the fields that they stand for. */
export function areaRows(form: Section, menus: TextBoxOptions["menus"]): { rows: JQuery[]; fields: string[] } {
  const shown = pickFields(form.fields, AREA_SETTINGS).map((field) => ({ ...field, main: false }));
  const pages = hasPageList(form.values) ? [pagesFold(form, menus)] : [];
  return {
    rows: [...rows(shown, form), tableFold(form), ...pages],
    fields: [...AREA_SETTINGS, ...TABLE_FIELDS, ...(pages.length > 0 ? ["pages"] : [])],
  };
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
