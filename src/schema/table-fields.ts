/** The `table` and `columns` fields, which mean the same on every device. `text/table.ts` reads them. */
import { z } from "zod";
import { toError } from "../base/errors";
import { isRecord } from "../base/util";
import { parseFormats } from "../text/formats";
import { ALIGNMENTS, type Row } from "../text/table";
import { parseJson } from "../text/values";
import { choice, field, integer, line, scalar, type Field } from "./fields";
import { parseContext } from "./parse";

/** Only the shape is checked here, since a row may hold anything under keys that no column shows. */
function readRows(given: unknown): Row[] | undefined {
  const rows = typeof given === "string" || given instanceof Uint8Array ? parseJson(given, parseContext()) : given;
  if (isRecord(rows)) return [rows];
  if (!Array.isArray(rows)) return undefined;
  return [...(rows as unknown[])].map((row) => (isRecord(row) || Array.isArray(row) ? (row as Row) : [row]));
}

export function tableRows(maxRows: number): Field<Row[], readonly (object | string | number)[] | object | string> {
  const allowed = "a list of rows, each a list or an object, as the csv node gives with its output set to an array";
  return scalar<Row[]>({ control: "json", allowed }, readRows)
    .check((context) => {
      if (context.value.length <= maxRows) return;
      context.issues.push({ code: "too_big", origin: "array", maximum: maxRows, input: context.value });
    })
    .meta({ control: "json", allowed });
}

const FORMAT = line(200).check((context) => {
  try {
    if (context.value !== "") parseFormats(context.value, "it");
  } catch (error) {
    context.issues.push({ code: "custom", message: toError(error).message.replace(/[.]$/, ""), input: context.value });
  }
});

const SHOWN = { common: true };

/** The fields of one column. `unit` is that of its width. */
export function columnFields(
  unit: "characters" | "pixels",
  maxWidth: number,
): Record<"key" | "heading" | "format", z.ZodOptional<ReturnType<typeof line>>> & {
  width: z.ZodOptional<Field<number>>;
  align: z.ZodOptional<Field<(typeof ALIGNMENTS)[number]>>;
} {
  return {
    key: field(line(200).optional(), "Which value of each row it shows. With keys, only these columns show.", SHOWN),
    heading: field(line(200).optional(), "The text above it.", SHOWN),
    format: field(FORMAT.optional(), "Formats for its cells, such as `fixed 2`.", {
      control: "line",
      allowed: "text",
      ...SHOWN,
    }),
    width: field(integer(1, maxWidth).optional(), `Its width in ${unit}. If blank, it follows from the cells.`),
    align: field(
      choice(ALIGNMENTS).optional(),
      "If blank: `right` for numbers under a `key`, otherwise `left`.",
      SHOWN,
    ),
  };
}
