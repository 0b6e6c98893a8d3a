/** The terminal's designer: the screen as it should look, under a ruler, with a dialog that inserts input fields. */
import { button, checkbox, dropdown, smallButton } from "../base/dom";
import { linkValues } from "../base/flow";
import { entryFields, pickFields } from "../base/node-fields";
import { tableOf } from "../base/proposals";
import { choiceLabel, fieldLabel, say } from "../base/texts";
import { insertInto, type TextTarget } from "../controls/text-target";
import { colorTag, tagMenu, type Tag } from "../controls/toolbar";
import { rows } from "../form/rows";
import type { Designer, Workspace } from "./designer";
import { TABLE_FIELDS, tableFold } from "./table-rows";
import { createFieldList, drawFieldList, isFilled } from "./terminal-fields";
import { fieldsInTextRow, textRow } from "./text-row";

const USUAL_COLUMNS = 80;
const FILLERS = { text: "_", numeric: "#", hidden: "*" };

/** Drawn to its length where the name fits into that, so that the box looks like the screen. */
function marker(name: string, length: number, filler: string, { isRequired }: { isRequired: boolean }): string {
  const start = name + (isRequired ? "!" : "");
  if (start.length < length) return `[${start.padEnd(length, filler)}]`;
  return `[${start}:${length}${filler === FILLERS.text ? "" : filler}]`;
}

function fieldDialog(target: TextTarget): JQuery {
  const name = $("<input type='text' required pattern='\\p{L}([\\p{L}\\d_\\-]{0,62}[\\p{L}\\d])?'>");
  const length = $("<input type='number' required min='1' max='255' value='10'>");
  let filler = FILLERS.text;
  let isRequired = false;
  const kinds = new Map(Object.entries(FILLERS).map(([kind, sign]) => [sign, say(`terminal.${kind}`)]));
  const labelled = (label: string, control: JQuery): JQuery => $("<label>").append($("<span>").text(label), control);
  const dialog = $<HTMLDialogElement>("<dialog class='placard-dialog'>").attr(
    "aria-label",
    say("terminal.insertField"),
  );
  const insert = (): void => {
    if (![name, length].every((box) => (box[0] as HTMLInputElement).reportValidity())) return;
    dialog[0].close();
    insertInto(target, marker(name.val() as string, Number(length.val()), filler, { isRequired }));
  };
  dialog.append(
    labelled(say("terminal.name"), name.attr("title", say("terminal.nameHint"))),
    labelled(say("terminal.length"), length),
    labelled(
      say("terminal.takes"),
      dropdown(kinds, filler, (chosen) => {
        filler = chosen;
      }),
    ),
    labelled(
      say("terminal.required"),
      checkbox(isRequired, (checked) => {
        isRequired = checked;
      }),
    ),
    $("<div class='placard-buttons'>").append(
      button("", say("form.cancel"), () => {
        dialog[0].close();
      }),
      button("", say("toolbar.insert"), insert).addClass("primary"),
    ),
  );
  dialog.on("keydown", (event) => {
    // Node-RED's own shortcuts must not close the form behind it.
    event.stopPropagation();
    if (event.key !== "Enter" || !$(event.target).is("input")) return;
    event.preventDefault();
    insert();
  });
  const opener = smallButton("fa-i-cursor", say("terminal.insertField"), () => {
    name.val("");
    dialog[0].showModal();
  });
  return $("<span>").append(opener, dialog);
}

export function terminalDesigner(workspace: Workspace): Designer {
  const { section } = workspace;
  const { place, values } = section;
  const styleTags = (): Tag[] => {
    // A FORMAT 8000 terminal has neither colours nor highlights.
    if (linkValues(workspace.linkId()).model !== "tn3270") return [];
    const [color, highlight] = pickFields(entryFields(section, "fields"), ["color", "highlight"]);
    return [
      ...(color.choices ?? []).map((name) => colorTag(name, choiceLabel(place, "color", name))),
      ...(highlight.choices ?? []).map((name) => ({
        label: choiceLabel(place, "highlight", name),
        tag: `highlight=${name}`,
      })),
      { label: fieldLabel(place, "bright"), tag: "bright" },
    ];
  };
  const menus = (target: TextTarget): JQuery[] => [
    fieldDialog(target),
    tagMenu(target, "fa-paint-brush", say("toolbar.style"), styleTags),
  ];
  const fieldList = createFieldList(section);
  // Fields that come whole from the message are not there to be listed.
  const hasList = typeof values.fields !== "string";
  return {
    draw() {
      const columns = Number(linkValues(workspace.linkId()).columns) || USUAL_COLUMNS;
      const text = textRow(section, { code: { lines: { least: 10, most: 25 }, columns }, menus, crib: "f8000" });
      return {
        rows: [
          ...rows(pickFields(section.fields, ["screen"]), section),
          text,
          hasList ? drawFieldList(fieldList, section) : $(),
          tableFold(section),
        ],
        fields: ["screen", ...fieldsInTextRow(values), ...(hasList ? ["fields"] : []), ...TABLE_FIELDS],
      };
    },
    findEntry(field, index) {
      const entry = field === "fields" ? fieldList.items.filter(isFilled).at(index) : undefined;
      return entry && fieldList.elementOf(entry);
    },
    addTable(list) {
      Object.assign(values, tableOf(list));
      section.changed("table");
      workspace.redraw();
    },
  };
}
