/** How text and pictures are drawn and brought on. */
import { z } from "zod";
import { keysOf } from "../../base/util";
import { DITHERS } from "../../graphics/dither";
import { ALIGNMENTS, choice, color, duration, field, flag, integer, object, text, under } from "../../schema/fields";
import { EFFECTS, LONGEST_STAY } from "../codec/tables/codes";
import { COLORS } from "../codec/tables/colors";
import { FONT_SIZES, MAX_SIZE } from "../limits";

const COMMONLY = { common: true };

export const anyColor = color(keysOf(COLORS));
const fontSize = integer(FONT_SIZES.min, FONT_SIZES.max);

export const SPAN = object({
  text: field(text(), "Literal text."),
  color: field(anyColor.optional(), "Its colour."),
  fontSize: field(fontSize.optional(), "Its height in pixels. As a tag: `[font-size=24]`."),
  bold: field(flag().optional(), "Heavy strokes. As a tag: `[bold]`."),
});
export type Span = z.output<typeof SPAN>;

/** How a page is drawn and brought on. The area sets it for all its pages. */
export const PAGE_STYLE = {
  color: field(
    anyColor.optional(),
    "The text's colour. If not set: red, or white on a full-colour screen. Beside a picture alone, it tints that.",
    COMMONLY,
  ),
  fontSize: field(
    fontSize.optional(),
    "The text's height in pixels. If not set, the largest that fits. A size that lacks the characters becomes the nearest that has them.",
    COMMONLY,
  ),
  bold: field(
    flag().optional(),
    "Heavy strokes. If not set, a number or a time is bold and other text is not.",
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
    digits: field(
      integer(1, 12).optional(),
      "Keeps room for a count of this many digits, so that the size holds as it grows. If not set, up to 4.",
    ),
    background: field(anyColor.default("black"), "The colour behind text and pictures."),
    fit: field(
      choice(["contain", "cover", "stretch"]).default("contain"),
      "How a picture fills the area. `contain` enlarges by whole multiples only; `cover` cuts off the edges.",
    ),
    invert: field(flag().optional(), "Swaps what is lit and what is dark in a picture."),
    dither: field(choice(DITHERS).default("threshold"), "How shades are made on a screen of one or two colours."),
  }),
  ...under("movement", {
    speed: field(integer(0, 63).default(10), "The pace of the effect: 0 is the fastest, and 63 the slowest."),
    stay: field(
      duration(0, LONGEST_STAY).optional(),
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

/** The same fields, for a page or widget that differs from its area. */
export const OWN_STYLE = Object.fromEntries(
  Object.entries(PAGE_STYLE).map(([name, schema]) => [
    name,
    field(schema.unwrap().optional(), "In place of the area's."),
  ]),
) as { [Name in keyof typeof PAGE_STYLE]: z.ZodOptional<ReturnType<(typeof PAGE_STYLE)[Name]["unwrap"]>> };
