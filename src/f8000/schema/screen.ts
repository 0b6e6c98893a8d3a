/** The payload of `f8000-screen`, and the form of `f8000-input`. */
import { z } from "zod";
import { tooLarge } from "../../base/errors";
import {
  choice,
  COMMON,
  field,
  flag,
  integer,
  keyOf,
  line,
  list,
  object,
  oneOrMore,
  richText,
  text,
} from "../../schema/fields";
import { isRecord, keysOf } from "../../base/util";
import { COLORS, COMMANDS, HIGHLIGHTS, ORDERS, TN3270 } from "../codec/tables/codes";

export const MAX_FIELDS = 1000;
const MAX_FIELD_SPANS = 32;
/** On a whole screen: more than it has cells. */
const MAX_SPANS = 4000;
const MAX_ORDERS = 4000;
/** The cells of the largest screen. */
const MAX_LENGTH = 27 * 132;

/** Wider than any screen, so that a position beyond the link's own is refused by its field's name. */
const coordinate = integer(1, 9999);
const option = (description: string): z.ZodOptional<z.ZodType<boolean, boolean>> =>
  field(flag().optional(), description);

const STYLE = {
  color: field(keyOf(COLORS).optional(), "The colour, on a 3270 client that has colours."),
  highlight: field(
    choice([...keysOf(HIGHLIGHTS), "none"]).optional(),
    "On a 3270 client that has them. An input field is underlined if this is not set.",
  ),
  bright: option("Brighter, on a 3270 client."),
};
export type Style = z.output<z.ZodObject<typeof STYLE>>;

export const SPAN = object({
  text: field(text(MAX_LENGTH).optional(), "Literal text."),
  ...STYLE,
  row: field(coordinate.optional(), "Goes on at the start of this row."),
  col: field(coordinate.optional(), "Goes on in this column, whatever the length of the text before."),
});
export type Span = z.output<typeof SPAN>;
export type SpanInput = z.input<typeof SPAN>;

const FIELD = object({
  row: field(coordinate.optional(), "The row of its first visible cell.", { common: true }),
  col: field(coordinate.optional(), "The column of its first visible cell.", { common: true }),
  text: field(
    z.union([text(MAX_LENGTH), list(SPAN, MAX_FIELD_SPANS)]).optional(),
    "Makes it a text that the operator cannot change.",
    { common: true, control: "lines", allowed: "text or a list of spans" },
  ),
  name: field(
    line(64).optional(),
    "Its name in the values of `f8000-input`. Without `row` and `col`, it adds to the template's input field of this name.",
    { common: true },
  ),
  length: field(integer(1, MAX_LENGTH).optional(), "With a `name`, makes it an input field of this many characters.", {
    common: true,
  }),
  value: field(
    line(MAX_LENGTH).optional(),
    "What it holds when the screen is drawn afresh. An update leaves it alone.",
  ),
  required: option("Enter is refused while it is empty."),
  numeric: option("Enter is refused unless it is empty or a number such as `12` or `-0.5`."),
  hidden: option("What is typed does not show, and stays out of logs and previews."),
  message: field(line(132).optional(), "What the operator is told when Enter is refused for this field."),
  wrap: option("Lets it run on into the rows below. Otherwise one that passes the right edge is refused."),
  ...STYLE,
});
export type Field = z.output<typeof FIELD>;
export type FieldInput = z.input<typeof FIELD>;
const FIELDS = list(FIELD, MAX_FIELDS);

const ORDER = object({
  order: field(choice(["text", ...ORDERS]).default("text"), "One of the six orders, or text.", { common: true }),
  text: field(
    line(MAX_LENGTH).optional(),
    "For `text`, the characters. For `repeat`, the one character; without it, cells are emptied.",
    { common: true },
  ),
  row: field(coordinate.optional(), "Where `set-address` goes, or `repeat` or `erase-unprotected` stops.", {
    common: true,
  }),
  col: field(coordinate.optional(), "The column that goes with `row`. The cell of a stop is not included.", {
    common: true,
  }),
  protected: option("For `start-field`, as are all below: the operator cannot type here."),
  numeric: option("Takes only numbers. The cursor skips a field that is also protected."),
  hidden: option("Does not show."),
  modified: option("Is sent back as if the operator had changed it."),
  ...STYLE,
});

export const RECORD = object({
  command: field(choice(COMMANDS), "The terminal's command."),
  orders: field(list(ORDER, MAX_ORDERS).optional(), "Orders and text, for the two write commands.", { common: true }),
  alarm: option("Sounds the alarm."),
  unlock: field(flag().default(true), "Unlocks the keyboard."),
  resetModified: option("First marks every field as unchanged, so that what has been typed is no longer sent."),
});
export type RecordPayload = z.output<typeof RECORD>;
export type RecordInput = z.input<typeof RECORD>;

export const CURSOR = object({
  row: field(coordinate, "The row, from 1."),
  col: field(coordinate, "The column, from 1."),
});

const SCREEN_FIELDS = object({
  screen: field(
    line(64).optional(),
    "Its name, for the filter of `f8000-input`. The same name and input fields again make an update.",
    { common: true },
  ),
  text: field(
    richText(SPAN).optional(),
    "Literal text or spans, wrapped at words. A bare list of fields is `fields`.",
    {
      main: true,
    },
  ),
  template: field(
    COMMON.template,
    "The screen as it should look, in Mustache with tags. `[name____]` is an input field.",
  ),
  values: field(COMMON.values, "The values for a `template` or `fields` in the same payload."),
  fields: field(
    FIELDS.optional(),
    "Texts and input fields. On the form, or with `values`, each `text` and `value` is a Mustache template.",
    { common: true, takesData: true, holdsTemplates: true },
  ),
  cursor: field(
    z.union([line(64), CURSOR]).optional(),
    "Where the cursor starts: in the first input field if not set.",
    { control: "line", allowed: "the name of an input field, or `{ row, col }`" },
  ),
  alarm: option("Sounds the terminal's alarm."),
  reset: option("Draws the screen afresh, which discards what the operator has typed."),
  clear: field(COMMON.clear, "Sends the terminal back to the home screen. Without `msg.terminal`, removes that."),
  force: field(COMMON.force, "Writes all the text again. What the operator has typed stays."),
  record: field(RECORD.optional(), "One command with its orders, in place of a screen.", { takesData: true }),
});

/** A bare list arrives as `text`. Spans may go on from where the text has got to, but every field has its own place. */
function sortBareList(given: unknown): unknown {
  if (!isRecord(given) || !Array.isArray(given.text) || given.fields !== undefined) return given;
  const { text: entries, ...others } = given;
  const isField = (entry: unknown): boolean => isRecord(entry) && "row" in entry && "col" in entry;
  const isInput = (entry: unknown): boolean => isRecord(entry) && "name" in entry;
  if (!entries.every(isField) && !entries.some(isInput)) return given;
  return { ...others, fields: entries };
}

export function checkSpanCount(count: number): void {
  if (count > MAX_SPANS) throw tooLarge(`The screen has too many spans: the limit is ${MAX_SPANS}.`);
}

/** Spans are counted before they are read, since reading as many as the lists allow would stall the flow. */
function countSpans(given: unknown): unknown {
  if (!isRecord(given)) return given;
  const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
  checkSpanCount(listIn(given.text).length);
  const holders = [given, ...listIn(given.text), ...listIn(given.fields).slice(0, MAX_FIELDS)].filter(isRecord);
  checkSpanCount(holders.reduce((count, holder) => count + listIn(holder.text).length, 0));
  return given;
}

export const SCREEN = z.preprocess((given) => sortBareList(countSpans(given)), SCREEN_FIELDS);
export type ScreenPayload = z.output<typeof SCREEN_FIELDS>;
export type ScreenInput = z.input<typeof SCREEN_FIELDS>;

const EVENTS = ["input", "connect", "disconnect"] as const;
const KEYS = keysOf(TN3270.keys);

export const INPUT = object({
  events: field(oneOrMore(choice(EVENTS), EVENTS.length).default(["input"]), "What it emits."),
  screen: field(line(64).optional(), "Emits only the keys that are pressed on the screen of this name."),
  keys: field(oneOrMore(choice(KEYS), KEYS.length).optional(), "Emits only these keys."),
});
export type InputForm = z.output<typeof INPUT>;
