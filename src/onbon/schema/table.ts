/** The fields of a table, which an area, a page and a widget may each have. */
import { z } from "zod";
import { field, list, object } from "../../schema/fields";
import { columnFields, tableRows } from "../../schema/table-fields";
import { MAX_SIZE } from "../limits";
import { anyColor } from "./style";

const MAX_ROWS = 500;
export const MAX_COLUMNS = 16;

const COLUMN = object({
  ...columnFields("pixels", MAX_SIZE.width),
  color: field(anyColor.optional(), "The colour of its cells."),
});
export type ColumnPayload = z.output<typeof COLUMN>;

export const TABLE_FIELDS = {
  table: field(
    tableRows(MAX_ROWS).optional(),
    "Rows, each a list or an object. A cell may be a span. Too many rows turn pages under the headings.",
    { content: true },
  ),
  columns: field(list(COLUMN, MAX_COLUMNS).optional(), "The table's columns."),
  headingColor: field(
    anyColor.optional(),
    "The colour of the table's headings. If not set, yellow; on one colour they are underlined.",
  ),
};
