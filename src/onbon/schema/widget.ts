/** One part of a board. */
import { z } from "zod";
import { keysOf, lookUp } from "../../base/util";
import {
  choice,
  COMMON,
  field,
  hinted,
  integer,
  object,
  oneOrMore,
  richText,
  scalar,
  text,
  under,
} from "../../schema/fields";
import { picture } from "../../schema/picture-field";
import { MAX_SIZE } from "../limits";
import { OWN_STYLE, SPAN } from "./style";
import { TABLE_FIELDS } from "./table";

export const CLOCK_FORMATS = ["time", "seconds", "12-hour", "date", "datetime"] as const;
export type ClockFormat = (typeof CLOCK_FORMATS)[number];

export const CHART_STYLES = ["line", "bar"] as const;
export type ChartStyle = (typeof CHART_STYLES)[number];
/** Null is a reading that is missing, as databases give it. */
export type ChartValue = number | null;

const MAX_CHART_VALUES = 10_000;
/** What people write for a clock, beside its formats' names. */
const CLOCK_ALIASES: Readonly<Record<string, ClockFormat>> = { true: "time", "hh:mm": "time", "hh:mm:ss": "seconds" };

function readClock(given: unknown): ClockFormat | undefined {
  const word = typeof given === "string" || given === true ? String(given).trim().toLowerCase() : "";
  return CLOCK_FORMATS.find((format) => format === word) ?? lookUp(CLOCK_ALIASES, word);
}

const clock = scalar<ClockFormat, ClockFormat | true>(
  {
    control: "choice",
    allowed: `true, or one of ${CLOCK_FORMATS.join(", ")}`,
    choices: CLOCK_FORMATS,
    aliases: keysOf(CLOCK_ALIASES),
  },
  readClock,
);

function readNumber(given: unknown): number | undefined {
  const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
  return typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : undefined;
}

const NUMBER = { control: "number", allowed: "a number" } as const;
const anyNumber = scalar<number>(NUMBER, readNumber);
const chartValue = scalar<ChartValue>(NUMBER, (given) => (given === null ? null : readNumber(given)));

const {
  color: ownColor,
  background,
  fontSize,
  bold,
  align,
  verticalAlign,
  wrap,
  digits,
  fit,
  invert,
  dither,
} = OWN_STYLE;

export const WIDGET = object({
  ...hinted(
    { common: true },
    {
      left: field(integer(0, MAX_SIZE.width - 1).default(0), "Its first column, from the area's edge or border."),
      top: field(integer(0, MAX_SIZE.height - 1).default(0), "Its first row."),
      width: field(integer(1, MAX_SIZE.width).optional(), "Its columns. If not set, it reaches the right edge."),
      height: field(integer(1, MAX_SIZE.height).optional(), "Its rows. If not set, it reaches the bottom edge."),
      text: field(richText(SPAN).optional(), "Literal text, or spans. Too much for the widget turns pages."),
      color: ownColor,
    },
  ),
  ...under("shows", {
    template: field(text().optional(), "A template, as the area's."),
    image: field(picture().optional(), "A picture or an icon. Of an animation, the first frame."),
    bar: field(anyNumber.optional(), "A number, as a bar. It fills upwards if the widget is higher than it is wide."),
    chart: field(
      oneOrMore(chartValue, MAX_CHART_VALUES).optional(),
      "Numbers, oldest first. The latest that fit are drawn, and a null leaves a gap.",
    ),
    chartStyle: field(choice(CHART_STYLES).default("line"), "How a chart is drawn."),
    min: field(
      anyNumber.optional(),
      "The low end of the scale. If not set: 0 for a bar, and for a chart what its numbers need.",
    ),
    max: field(
      anyNumber.optional(),
      "The high end of the scale. If not set: 100 for a bar, and for a chart its largest number.",
    ),
    clock: field(clock.optional(), "A clock that the link keeps current, in the link's `locale` and `timeZone`."),
  }),
  ...under("table", TABLE_FIELDS),
  when: COMMON.when,
  rules: COMMON.rules,
  ...under("layout", { fontSize, bold, align, verticalAlign, wrap, digits, background, fit, invert, dither }),
});
export type WidgetPayload = z.output<typeof WIDGET>;
