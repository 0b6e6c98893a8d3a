/** The payload of `onbon-dynamic-area`. */
import { z } from "zod";
import { isPicture } from "../../base/sniff";
import { isRecord, keysOf } from "../../base/util";
import { DITHERS } from "../../graphics/dither";
import {
  ALIGNMENTS,
  choice,
  color,
  COMMON,
  duration,
  field,
  flag,
  integer,
  list,
  object,
  oneOrMore,
  richText,
  scalar,
  text,
  under,
  type Field,
  type TextInput,
} from "../../schema/fields";
import { picture, type PictureInput } from "../../schema/picture-field";
import { AREAS, BORDER_STYLES, EFFECTS, PLAY_MODES, RUN_MODES, type BorderStyle } from "../codec/tables/codes";
import { COLORS } from "../codec/tables/colors";
import { FONT_SIZES, MAX_SIZE } from "../limits";
import { ADDRESSING } from "./address";

const MAX_PAGES = 256;
const PROGRAMS = 1000;
const COMMONLY = { common: true };

const isFontSize = (size: number): boolean =>
  size > 0 && size <= FONT_SIZES.max && [7, 8, 12].some((base) => size % base === 0);

const anyColor = color(keysOf(COLORS));
const fontSize = scalar<number>(
  { control: "number", min: 7, max: FONT_SIZES.max, allowed: "7, 8, 12, 16, 24, 32, or a multiple of one up to 512" },
  (given) => ((typeof given === "number" || typeof given === "string") && isFontSize(+given) ? +given : undefined),
);

export const SPAN = object({
  text: field(text(), "Literal text."),
  color: field(anyColor.optional(), "Its colour."),
  fontSize: field(fontSize.optional(), "Its height in pixels. As a tag: `[font-size=24]`."),
});
export type Span = z.output<typeof SPAN>;

/** How a page is drawn and brought on. The area sets it for all its pages. */
const PAGE_STYLE = {
  color: field(anyColor.optional(), "The text's colour. If not set: red, or white on a full-colour screen.", COMMONLY),
  fontSize: field(
    fontSize.optional(),
    "The text's height in pixels. If not set, the largest that fits. Chinese needs 12 or more.",
    COMMONLY,
  ),
  effect: field(
    choice(EFFECTS).optional(),
    "How a page comes on. If not set, it is `instant`, and a line that is too long takes `scroll-left`.",
    COMMONLY,
  ),
  ...under("layout", {
    align: field(choice(ALIGNMENTS).default("center"), "Where lines and pictures stand from left to right."),
    verticalAlign: field(choice(["top", "middle", "bottom"]).default("middle"), "Where they stand from top to bottom."),
    wrap: field(flag().default(true), "Breaks long lines. Without it they scroll, or are cut if `effect` does not."),
    background: field(anyColor.default("black"), "The colour behind text and pictures."),
    fit: field(
      choice(["contain", "cover", "stretch"]).default("contain"),
      "How a picture fills the area. `contain` enlarges by whole multiples only; `cover` cuts off the edges.",
    ),
    dither: field(choice(DITHERS).default("threshold"), "How shades are made on a screen of one or two colours."),
  }),
  ...under("movement", {
    speed: field(integer(0, 63).default(10), "The pace of the effect: 0 is the fastest, and 63 the slowest."),
    stay: field(
      duration(0, 655_350).optional(),
      "How long a page stays. If not set: 3,000, or 0 if it scrolls, or an animation's own timing.",
    ),
    repeat: field(integer(1, 255).default(1), "How many times a page plays before the next."),
    scrollWidth: field(
      integer(0, MAX_SIZE.width).optional(),
      "The columns of a page that take part in sideways movement; all if not set. Scrolling text sets its own.",
    ),
    clearMode: field(
      integer(0, 255).default(0),
      "How a page leaves, as the controller's own code. None is documented.",
    ),
  }),
};
export type PageStyle = z.output<z.ZodObject<typeof PAGE_STYLE>>;

const OWN_STYLE = Object.fromEntries(
  Object.entries(PAGE_STYLE).map(([name, schema]) => [
    name,
    field(schema.unwrap().optional(), "In place of the area's."),
  ]),
) as { [Name in keyof typeof PAGE_STYLE]: z.ZodOptional<ReturnType<(typeof PAGE_STYLE)[Name]["unwrap"]>> };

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

export const DYNAMIC_AREA = object({
  text: field(richText(SPAN).optional(), "Literal text, or spans. `\\n` starts a line.", { main: true }),
  template: COMMON.template,
  values: COMMON.values,
  image: field(picture().optional(), "A picture or an animation.", { main: true }),
  ...under("area", {
    area: field(integer(0, AREAS - 1).default(0), "Which of the controller's four areas it is."),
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
  clear: COMMON.clear,
  force: COMMON.force,
  ...ADDRESSING,
});
export type AreaPayload = z.output<typeof DYNAMIC_AREA>;
