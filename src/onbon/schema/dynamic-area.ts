/** The payload of `onbon-dynamic-area`. */
import { z } from "zod";
import { isPicture } from "../../base/sniff";
import { isRecord } from "../../base/util";
import {
  choice,
  COMMON,
  duration,
  field,
  integer,
  list,
  object,
  oneOrMore,
  richText,
  text,
  under,
  type Field,
  type TextInput,
} from "../../schema/fields";
import { picture, type PictureInput } from "../../schema/picture-field";
import { AREAS, BORDER_STYLES, PLAY_MODES, RUN_MODES, type BorderStyle } from "../codec/tables/codes";
import { MAX_SIZE } from "../limits";
import { ADDRESSING } from "./address";
import { anyColor, OWN_STYLE, PAGE_STYLE, SPAN } from "./style";
import { TABLE_FIELDS } from "./table";
import { WIDGET } from "./widget";

const MAX_PAGES = 256;
const MAX_WIDGETS = 64;
const PROGRAMS = 1000;
const COMMONLY = { common: true };

/** An object that may also be given as the value of one of its fields. */
function orBare<Bare, S extends z.ZodType>(
  schema: S,
  expand: (bare: unknown) => unknown,
): Field<z.output<S>, z.input<S> | Bare> {
  const widened = z.preprocess((given: unknown) => (isRecord(given) ? given : expand(given)), schema);
  return widened as unknown as Field<z.output<S>, z.input<S> | Bare>;
}

const PAGE = object({
  text: field(richText(SPAN).optional(), "Literal text, or spans. Too much for one page makes several.", COMMONLY),
  template: field(text().optional(), "A template, as the area's."),
  image: field(picture().optional(), "A picture. An animation makes a page of each frame."),
  ...TABLE_FIELDS,
  when: COMMON.when,
  rules: COMMON.rules,
  ...OWN_STYLE,
});
export type PagePayload = z.output<typeof PAGE>;

const BORDER = object({
  style: field(
    choice(["plain", ...BORDER_STYLES]).optional(),
    "`plain` if not set, which is drawn into the pages if they stand still. The controller draws the others.",
    COMMONLY,
  ),
  color: field(anyColor.optional(), "If not set, that of the area's text."),
  width: field(integer(1, 8).default(1), "Its pixels. The pages shrink by this much on each side."),
  speed: field(integer(1, 48).default(10), "The pace of its flashing or turning. Lower is taken to be faster."),
  step: field(integer(1, 16).default(1), "The pixels that it turns at a time."),
  image: field(picture().optional(), "The stretch that repeats, fitted to 32 pixels by `width`."),
});
export type BorderPayload = z.output<typeof BORDER>;

const page = orBare<TextInput | PictureInput, typeof PAGE>(PAGE, (bare) => ({
  [isPicture(bare) ? "image" : "text"]: bare,
}));
const border = orBare<BorderStyle | "plain" | boolean, z.ZodOptional<typeof BORDER>>(BORDER.optional(), (style) => {
  if (style === true) return {};
  return style === false || style === undefined ? undefined : { style };
});

const AREA = object({
  text: field(richText(SPAN).optional(), "Literal text, or spans. `\\n` starts a line.", { main: true }),
  template: COMMON.template,
  values: COMMON.values,
  image: field(picture().optional(), "A picture or an animation. Beside text, it stands on the left as an icon.", {
    main: true,
  }),
  ...under("table", TABLE_FIELDS),
  widgets: field(
    list(WIDGET, MAX_WIDGETS).optional(),
    "A board: texts, tables, pictures, bars, charts and clocks, each in its own part of the area. Later ones lie on top.",
    { takesData: true },
  ),
  ...under("area", {
    area: field(
      integer(0, AREAS - 1).default(0),
      "Which of the controller's areas it is. A BX-6Q has 32, and the others have 0 to 3.",
    ),
    left: field(integer(0, MAX_SIZE.width - 1).default(0), "The area's first column."),
    top: field(integer(0, MAX_SIZE.height - 1).default(0), "The area's first row."),
    width: field(integer(1, MAX_SIZE.width).optional(), "The area's columns. If not set, it reaches the right edge."),
    height: field(integer(1, MAX_SIZE.height).optional(), "The area's rows. If not set, it reaches the bottom edge."),
  }),
  ...under("expiry", {
    fallback: field(
      richText(SPAN).optional(),
      "The text that the controller itself shows when no message has come for `timeout`.",
    ),
    timeout: field(
      duration(1000, 65_535_000).optional(),
      "How long the content stays true, rounded up to seconds. It is 60,000 if only `fallback` or `runMode` is set.",
    ),
  }),
  ...PAGE_STYLE,
  pages: field(
    list(page, MAX_PAGES).optional(),
    "Pages that take turns. An entry may be a bare text or picture. On the form, the message is data for their templates.",
    { takesData: true },
  ),
  border: field(border.optional(), "A border around the area, or just its style, or true or false."),
  runMode: field(
    choice(RUN_MODES).optional(),
    "What follows the last page. If not set: `loop-then-fallback` with `fallback`, `loop-until-timeout` with `timeout`, otherwise `loop`.",
  ),
  playMode: field(
    choice(PLAY_MODES).optional(),
    "How it shares the screen with stored programs. If not set: `with-programs` with `programs`, otherwise `exclusive`.",
  ),
  programs: field(
    oneOrMore(integer(0, PROGRAMS - 1), PROGRAMS).optional(),
    "The numbers of the stored programs with which it shows. All if not set.",
  ),
  rules: COMMON.rules,
  encoding: COMMON.encoding,
  clear: COMMON.clear,
  force: COMMON.force,
  ...ADDRESSING,
});

/** A bare array is `text`. It is a table if its entries are rows and not spans, or if there are `columns`. */
function takeRowsAsTable(given: unknown): unknown {
  if (!isRecord(given) || !Array.isArray(given.text) || given.table !== undefined) return given;
  const { text: rows, ...others } = given;
  const isSpans =
    given.columns === undefined && (rows.length === 0 || rows.some((row) => isRecord(row) && "text" in row));
  return isSpans ? given : { ...others, table: rows };
}

export const DYNAMIC_AREA = z.preprocess(takeRowsAsTable, AREA) as unknown as Field<
  z.output<typeof AREA>,
  z.input<typeof AREA>
>;
export type AreaPayload = z.output<typeof DYNAMIC_AREA>;
