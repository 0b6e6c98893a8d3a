/** The rows for a table: where its rows come from, and its columns, one line each. */
import { isBlank, isRecord } from "../../../src/base/util";
import { smallButton } from "../base/dom";
import { pickFields } from "../base/node-fields";
import { readPlaceholder } from "../base/placeholders";
import { proposeColumns } from "../base/proposals";
import { fieldLabel, say } from "../base/texts";
import type { Section } from "../controls/binding";
import { fold, row, rows } from "../form/rows";

export const TABLE_FIELDS = ["table", "columns", "headingColor", "select", "page"];

/** For a form whose own content may be a table. */
export const tableFold = (section: Section): JQuery =>
  fold(fieldLabel(section.place, "table"), pickFields(section.fields, TABLE_FIELDS), section, () => [
    ...tableRows(section),
    ...rows(pickFields(section.fields, TABLE_FIELDS.slice(2)), section),
  ]);

export function tableRows(section: Section): JQuery[] {
  const { values, sample } = section;
  const [table, columns] = pickFields(section.fields, ["table", "columns"]);
  const proposal = (): unknown => {
    const name = readPlaceholder(values.table)?.name;
    return proposeColumns(name === undefined ? values.table : sample?.valueOf(name));
  };
  const drawColumns = (): JQuery =>
    row(columns, { ...section, place: { ...section.place, command: "column" } }).addClass("placard-columns");
  let columnsRow = drawColumns();
  const propose = (): void => {
    values.columns = proposal() ?? values.columns;
    const drawn = drawColumns();
    columnsRow.replaceWith(drawn);
    columnsRow = drawn;
    section.changed("columns");
  };
  const changed = (name: string): void => {
    section.changed(name);
    const hasKeys =
      Array.isArray(values.columns) && values.columns.some((column) => isRecord(column) && !isBlank(column.key));
    if (!hasKeys && proposal()) propose();
  };
  return [
    row(table, { ...section, changed }),
    columnsRow,
    $("<div class='form-row'>").append(smallButton("fa-magic", say("table.propose"), propose)),
  ];
}
