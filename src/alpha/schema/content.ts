/** The payloads of `alpha-text`, `alpha-string` and `alpha-picture`. */
import type { z } from "zod";
import { keysOf } from "../../base/util";
import { DITHERS } from "../../graphics/dither";
import {
  choice,
  color,
  COMMON,
  duration,
  field,
  flag,
  integer,
  keyOf,
  matching,
  object,
  richText,
  scalar,
  text,
  under,
} from "../../schema/fields";
import { picture } from "../../schema/picture-field";
import { timeOfDay } from "../../schema/time-fields";
import {
  COLORS,
  DATE_FORMATS,
  EFFECTS,
  FONTS,
  GRAPHICS,
  MODES,
  POSITIONS,
  SPEEDS,
  TEMPERATURES,
} from "../codec/tables/codes";
import { ADDRESSING } from "./address";
import { days } from "./days";

export const fileLabel = (): z.ZodType<string, string> => matching(/^[ -~]$/, "one letter, digit or symbol");
export const stringLabel = (): z.ZodType<string, string> =>
  matching(/^[ -/1->@-~]$/, "one letter, digit or symbol, but not 0 or ?");
export const pictureLabel = (): z.ZodType<string, string> =>
  matching(/^[!-~][ -~]{0,8}$/, "one character, or a name of up to nine");

type Speed = keyof typeof SPEEDS;
const SPEED_NAMES = keysOf(SPEEDS);
const SPEED_NUMBERS = ["1", "2", "3", "4", "5"];
const speed = scalar<Speed, Speed | number>(
  {
    control: "choice",
    choices: SPEED_NAMES,
    aliases: SPEED_NUMBERS,
    allowed: `1 to 5, or one of ${SPEED_NAMES.join(", ")}`,
  },
  (given) => {
    const word = typeof given === "string" || typeof given === "number" ? String(given).toLowerCase() : "";
    return SPEED_NAMES.find((name, at) => word === name || word === SPEED_NUMBERS[at]);
  },
);

const attribute = (description: string): z.ZodOptional<z.ZodType<boolean, boolean>> =>
  field(flag().optional(), description);

const BASIC_STYLE = {
  color: field(
    color([...keysOf(COLORS), "none"]).optional(),
    "Red if not set. `none` sends no colour, which leaves it to the sign.",
    { common: true },
  ),
  font: field(keyOf(FONTS).optional(), "The character set; `seven` if not set."),
  speed: field(speed.optional(), "How long each page stays, or how fast it rotates. 1 to 5 also name the first five."),
};

const STYLE = under("lettering", {
  mode: field(
    choice([...keysOf(MODES), "none"]).optional(),
    "How the text comes on. If not set, it holds if it fits and rotates if not. `none` sends no mode.",
    { common: true },
  ),
  position: field(
    keyOf(POSITIONS).optional(),
    "Which lines it uses. If not set: `middle`, or `fill` for several lines on a tall sign.",
  ),
  ...BASIC_STYLE,
  shadowColor: field(color([]).optional(), "The colour of a shadow font, on RGB signs."),
  stay: field(duration(0, 255 * 60_000).optional(), "How long each page stays, on Alpha 2.0 signs and later."),
  flash: attribute("Flashing characters."),
  wide: attribute("Wide characters."),
  doubleWide: attribute("Double-width characters."),
  doubleHigh: attribute("Double-height characters."),
  descenders: attribute("Letters such as g reach below the line."),
  fixedWidth: attribute("Every character has one width, so that changing numbers keep still."),
  fixedLeft: attribute("Fixed width, and justified left."),
  fancy: attribute("The fancy form of the font."),
  shadow: attribute("The shadow form of the font."),
  auxiliary: attribute("Switches the sign's auxiliary port on."),
});

/** Content that the sign supplies. In a span or on the form, it follows the text. */
export const INSERTS = under("inserts", {
  time: field(flag().optional(), "Shows the sign's clock."),
  date: field(keyOf(DATE_FORMATS).optional(), "Shows the sign's date in this format."),
  temperature: field(keyOf(TEMPERATURES).optional(), "Shows the sign's thermometer."),
  counter: field(integer(1, 5).optional(), "Shows one of the sign's counters."),
  string: field(stringLabel().optional(), "Shows the STRING file with this label."),
  picture: field(pictureLabel().optional(), "Shows the picture with this label."),
  graphic: field(keyOf(GRAPHICS).optional(), "Plays one of the sign's own animations."),
  page: field(flag().optional(), "Starts a new page."),
  exit: field(keyOf(EFFECTS).optional(), "How the text before it leaves."),
});

// A short tag goes to the first field that has it: [welcome] is a graphic, [rotate] a mode, and [auto] a mode.
const { exit, ...others } = INSERTS;
export const SPAN = object({ text: field(text().optional(), "Literal text."), ...others, ...STYLE, exit });
export type Span = z.output<typeof SPAN>;
export type Style = z.output<z.ZodObject<typeof STYLE>>;

const PLAYLIST = under("schedule", {
  ttl: field(duration(1).optional(), "Removes the content by itself after this long."),
  start: field(timeOfDay().optional(), "The time of day from which it shows. The link sets the sign's clock for it."),
  stop: field(timeOfDay().optional(), "The time of day until which it shows."),
  days: field(days().optional(), "The days on which it shows."),
});

export const TEXT = object({
  text: field(richText(SPAN).optional(), "Literal text, or spans. `\\n` starts a line.", { main: true }),
  template: COMMON.template,
  values: COMMON.values,
  rules: COMMON.rules,
  encoding: COMMON.encoding,
  ...under("schedule", {
    label: field(fileLabel().default("A"), "The TEXT file. Messages under different labels take turns."),
    priority: field(
      flag().optional(),
      "An alert: it hides everything else until `ttl` passes or it is cleared. Alerts of different nodes stack.",
    ),
  }),
  ...PLAYLIST,
  ...STYLE,
  ...INSERTS,
  onTarget: field(flag().optional(), "Keeps it hidden until a counter reaches its target. For the labels 1 to 5."),
  clear: COMMON.clear,
  force: COMMON.force,
  ...ADDRESSING,
});
export type TextPayload = z.output<typeof TEXT>;

export const STRING = object({
  text: field(richText(SPAN).optional(), "The value: at most 125 bytes.", { main: true }),
  template: COMMON.template,
  values: COMMON.values,
  rules: COMMON.rules,
  encoding: COMMON.encoding,
  label: field(stringLabel().default("1"), "The STRING file. A text shows it with the tag `[string=1]`.", {
    common: true,
  }),
  ...BASIC_STYLE,
  color: field(BASIC_STYLE.color, "If not set, that of the text that calls it. A colour carries on into that text.", {
    common: false,
  }),
  clear: COMMON.clear,
  force: COMMON.force,
  ...ADDRESSING,
});
export type StringPayload = z.output<typeof STRING>;

export const PICTURE = object({
  image: field(picture().optional(), "The picture.", { main: true }),
  rules: COMMON.rules,
  label: field(
    pictureLabel().optional(),
    "One character makes a DOTS picture, and a longer name a large or RGB one. If not set: `A`, or `PICTURE` on a sign that has large pictures.",
    { common: true },
  ),
  dither: field(choice(DITHERS).default("threshold"), "How shades that the sign lacks are made.", { common: true }),
  show: field(
    flag().optional(),
    "Whether it takes its own turn in the playlist. If not set, it does unless a text calls it. For managed memory.",
  ),
  width: field(
    integer(1, 1024).optional(),
    "Fits and pads it to this many columns. If not set, managed memory leaves it room to grow.",
  ),
  height: field(integer(1, 256).optional(), "Fits and pads it to this many rows."),
  ...PLAYLIST,
  clear: COMMON.clear,
  force: COMMON.force,
  ...ADDRESSING,
});
export type PicturePayload = z.output<typeof PICTURE>;
