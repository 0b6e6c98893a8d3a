/** The payloads of `escpos-print` and `escpos-status`. */
import { z } from "zod";
import { DITHERS } from "../../graphics/dither";
import {
  ALIGNMENTS,
  choice,
  COMMON,
  duration,
  field,
  flag,
  hinted,
  integer,
  line,
  list,
  object,
  richText,
  scalar,
  text,
  under,
  type Field,
} from "../../schema/fields";
import { picture } from "../../schema/picture-field";
import { sparse } from "../../schema/sparse";
import { columnFields, tableRows } from "../../schema/table-fields";
import { INKS, SCRIPTS } from "../codec/tables/operands";
import { SYMBOLOGIES } from "../codec/tables/symbologies";
import { bounded, RECEIPT_LIMITS } from "../limits";
import { blockList } from "./block-list";

const SHOWN = { common: true };
const FLAG = flag();

/** A choice such as `"2"` may be given as the number. */
type OrNumber<T> = T | (T extends `${infer Value extends number}` ? Value : never);

export const numberChoice = <const T extends string>(choices: readonly T[]): Field<T, OrNumber<T>> => choice(choices);

/** One of some words, where true and false each stand for one of them. */
function flagOr<const T extends string>(choices: readonly T[], whenOn: T, whenOff: T): Field<T, OrNumber<T> | boolean> {
  const allowed = `true, false or one of ${choices.join(", ")}`;
  return scalar({ control: "choice", allowed, choices }, (given) => {
    const word = typeof given === "string" || typeof given === "number" ? String(given).trim().toLowerCase() : given;
    const isOn = FLAG.safeParse(given).data;
    const meant = isOn ? whenOn : whenOff;
    return choices.find((name) => name === word) ?? (isOn === undefined ? undefined : meant);
  });
}

const alignment = field(
  choice(ALIGNMENTS).optional(),
  "Text starts at the left; pictures and codes are centred.",
  SHOWN,
);
const dots = (description: string, most = 1024): z.ZodOptional<Field<number>> =>
  field(integer(0, most).optional(), description);

export const STYLE_FIELDS = under("lettering", {
  size: field(
    integer(1, 16).optional(),
    "Text: 1 to 8 times its size. Codes: the dots in the narrowest bar or in one module; less if it would not fit.",
    SHOWN,
  ),
  bold: field(flag().optional(), "Emphasized."),
  color: field(choice(INKS).optional(), "Red needs a printer with two colours, such as the TM-U220."),
  font: field(choice(["normal", "small"]).optional(), "The small font has more columns."),
  underline: field(flagOr(["none", "single", "double"], "single", "none").optional(), "One or two dots thick."),
  invert: field(flag().optional(), "White on black."),
  italic: field(flag().optional(), "Slanted. Drawn where the model lacks it."),
  doubleStrike: field(flag().optional(), "On a thermal printer, the same as `bold`."),
  script: field(choice(SCRIPTS).optional(), "Subscript or superscript. Drawn where the model lacks it."),
  rotate: field(choice(["none", "right", "left"]).optional(), "Turns each character by a quarter."),
  letterSpacing: dots("Dots after each character.", 32),
  width: field(integer(1, 1024).optional(), "Text: 1 to 8 times its width. A picture: its width in dots."),
  height: field(
    integer(1, RECEIPT_LIMITS.pictureHeight).optional(),
    "Text: 1 to 8 times its height. A picture, barcode, rule or page: its height in dots.",
  ),
});

export const SPAN = object({ text: field(text(), "The text."), ...STYLE_FIELDS });
const RICH_TEXT = richText(SPAN);
/** A cell of a table that is more than text: spans, or text with a style and an alignment. */
export const CELL = z.union([
  RICH_TEXT,
  object({ text: field(RICH_TEXT, "The text."), align: alignment, ...STYLE_FIELDS }),
]);
export type Cell = z.output<typeof CELL>;

export const COLUMN = object({ ...columnFields("characters", 128), bold: STYLE_FIELDS.bold });

export const LIGHTEN = field(
  integer(0, 100).optional(),
  "Lightens a picture's greys, since thermal dots spread. 40 suits most photos.",
);

const LAYOUT_FIELDS = under("layout", {
  align: alignment,
  marginLeft: dots("Blank dots on the left."),
  marginRight: dots("Blank dots on the right."),
  lineSpacing: dots("Dots from the top of one line to the top of the next.", 255),
  upsideDown: field(flag().optional(), "Turns the block by a half."),
  draw: field(flag().optional(), "Draws a code or a page as a picture, even if the printer could make it."),
  dither: field(choice(DITHERS).optional(), "How a picture's greys become dots: `floyd-steinberg` if blank."),
  lighten: LIGHTEN,
});

const cut = field(
  flagOr(["partial", "full", "none"], "partial", "none").optional(),
  "Feeds past the knife and cuts. `true` is `partial`.",
);
const drawer = field(
  flagOr(["1", "2", "none"], "1", "none").optional(),
  "Opens a cash drawer. From a message, it needs `allowDrawer`.",
);
const BEEPS = integer(0, 9);
const beep = field(
  scalar<number, number | boolean>(
    { ...(BEEPS.meta() as { allowed: string }), allowed: "true, or a whole number from 0 to 9" },
    (given) => BEEPS.safeParse(typeof given === "boolean" ? Number(given) : given).data,
  ).optional(),
  "Sounds the buzzer this many times. `true` is once.",
);
const feed = field(integer(0, 255).optional(), "Blank lines.");

/** Each of these makes a block of its kind, and the fields after it belong to that kind. */
const CONTENT_FIELDS = {
  text: field(RICH_TEXT.optional(), "Text, wrapped between words, or a list of spans.", SHOWN),
  image: field(picture().optional(), "A picture. One that is too wide is scaled down.", SHOWN),
  ...under("codes", {
    qr: field(line(2953).optional(), "The text of a QR code."),
    pdf417: field(line(1000).optional(), "The text of a PDF417 code."),
    correction: field(choice(["l", "m", "q", "h"]).optional(), "A QR code's error correction: `m` if blank."),
    barcode: field(line(250).optional(), "The text of a barcode. A missing check digit is added."),
    type: field(choice(SYMBOLOGIES).optional(), "The kind of barcode: `code128` if blank."),
    caption: field(
      flagOr(["none", "above", "below", "both"], "below", "none").optional(),
      "Where a barcode's text is printed: `below` if blank.",
    ),
  }),
  rule: field(flagOr(["single", "double", "dashed", "none"], "single", "none").optional(), "A line across."),
  table: field(
    tableRows(RECEIPT_LIMITS.blocks).optional(),
    "Rows of cells. The cells of rows that are objects are matched by key.",
    {
      control: "json",
      allowed:
        "a list of rows, each a list or an object. A cell is text, a number, a date, spans or `{ text, align, ... }` with any text style",
    },
  ),
  columns: field(list(COLUMN, RECEIPT_LIMITS.columns).optional(), "A table's columns."),
  logo: field(integer(0, 255).optional(), "The number of a logo that `store-logo` has stored."),
  feed,
  space: dots("Blank dots.", 2048),
};

const { image, table, columns, ...OTHER_CONTENT } = CONTENT_FIELDS;
const BLOCK_FIELDS = { ...CONTENT_FIELDS, ...STYLE_FIELDS, ...LAYOUT_FIELDS, when: COMMON.when };
/** A row whose keys happen to be fields of a block is read as one. */
const ROWS_ADVICE = 'To print data as rows, put it under "table".';

export const AREA = object({
  content: field(blockList(object(BLOCK_FIELDS)), "Its blocks.", { control: "lines", allowed: "as `content`" }),
  left: field(integer(0, 1023).default(0), "Dots from the left of the page."),
  top: field(integer(0, 830).default(0), "Dots from the top of the page."),
  width: field(integer(1, 1024).optional(), "Dots across the paper: the rest of the page if blank."),
  height: field(integer(1, 831).optional(), "Dots along the paper: the rest of the page if blank."),
  rotate: field(numberChoice(["0", "90", "180", "270"]).default("0"), "Degrees clockwise."),
});

const page = field(list(AREA, RECEIPT_LIMITS.areas).optional(), "Areas that are placed and turned on one page.", {
  control: "json",
  allowed: "a list of areas",
});

export const BLOCK = object({ ...BLOCK_FIELDS, cut, drawer, beep, page }, ROWS_ADVICE);
export const BLOCKS = blockList(BLOCK);

/** More than the limit is well-formed, and is left for the encoder to refuse as `TOO_LARGE`. */
const COUNT = integer(1, Infinity);
const copies = scalar<number>(
  integer(1, RECEIPT_LIMITS.copies).meta() as { allowed: string },
  (given) => COUNT.safeParse(given).data,
);

const RECEIPT_FIELDS = {
  content: field(BLOCKS.optional(), "What to print.", {
    main: true,
    control: "lines",
    allowed: "text, a picture, a block, a list of them, or the rows of a table",
  }),
  image: field(image, "A picture to print.", { main: true }),
  template: field(COMMON.template, "A Mustache template in ReceiptLine markup. Inserted values stay text."),
  values: COMMON.values,
  ...under("table", { table: field(table, "Rows to print as a table.", { content: true }), columns }),
  // A payload may be one block. The form leaves the fields for that to the payload.
  ...hinted({ payloadOnly: true }, { ...OTHER_CONTENT, page }),
  cut: field(cut.meta({ default: "partial" }), "The cut at the end. `true` is `partial`.", SHOWN),
  copies: field(copies.default(1), `How many to print, up to ${RECEIPT_LIMITS.copies}.`),
  ...under("surround", {
    header: field(BLOCKS.optional(), "Blocks before the content, such as a logo."),
    footer: field(BLOCKS.optional(), "Blocks after the content."),
  }),
  drawer,
  beep,
  ...STYLE_FIELDS,
  ...LAYOUT_FIELDS,
  rules: COMMON.rules,
  encoding: COMMON.encoding,
  jobId: field(line(200).optional(), "Names the job, so that it prints once however often it is sent within 24 hours."),
  force: field(COMMON.force, "Prints even if the `jobId` has been seen."),
  reset: field(
    flag().default(true),
    "Starts from the printer's defaults. Turn it off to keep user-defined characters.",
  ),
};
const RECEIPT = object(RECEIPT_FIELDS, ROWS_ADVICE);

export const PRINT = sparse(bounded(RECEIPT, ["header", "content", "footer", "text", "table", "page"]));

/** Any message is a trigger, so fields that it happens to have are dropped. */
export const STATUS = z.object({
  interval: field(
    duration(100).default(5000),
    "How often the printer is asked. Only the form's value counts. Below the link's `idleClose`, it keeps the port.",
  ),
});

export type PrintPayload = z.output<typeof PRINT>;
export type Block = z.output<typeof BLOCK>;
export type PageArea = z.output<typeof AREA>;
export type StyleFields = z.output<z.ZodObject<typeof STYLE_FIELDS>>;
