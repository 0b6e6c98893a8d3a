/** The payload of `f8000-screen`. */
import { z } from "zod";
import { tooLarge } from "../../base/errors";
import {
  ALIGNMENTS,
  hinted,
  scalar,
  under,
  decimal,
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
import { columnFields, tableRows } from "../../schema/table-fields";
import { isRecord, keysOf } from "../../base/util";
import { COLORS, COMMANDS, HIGHLIGHTS, ORDERS } from "../codec/tables/codes";

export const MAX_FIELDS = 1000;
export const MAX_COLUMNS = 40;
const MAX_ROWS = 20_000;
const MAX_FIELD_SPANS = 32;
/** On a whole screen: more than it has cells. */
const MAX_SPANS = 4000;
const MAX_ORDERS = 4000;
/** The cells of the largest 3270 model. */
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

const BOUND = decimal(-1e15, 1e15).optional();

/** The host checks these when Enter is pressed. Only `required` is broken by an empty field. */
const RULES = {
  required: option("Enter is refused while it is empty."),
  numeric: option("Enter is refused unless it is empty or a number such as `12` or `-0.5`."),
  min: field(BOUND, "The least number that it takes."),
  max: field(BOUND, "The greatest number that it takes."),
  pattern: field(line(200).optional(), "A regular expression that all of it must match, such as `[A-Z]\\d{3}`."),
  choices: field(oneOrMore(line(132), 1000).optional(), "What it may hold, in any letter case.", {
    control: "line",
    allowed: "a list of texts, or one text with commas between them",
  }),
  upperCase: option("What is typed reaches the rules and the flow in capitals."),
  message: field(line(132).optional(), "What the operator is told when Enter is refused for this field."),
};
export const RULE_NAMES = keysOf(RULES);

/** A database gives null for a value that it does not have. */
const blankForNull = <Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>, z.input<Schema> | null> =>
  z.preprocess((given: z.input<Schema> | null) => given ?? "", schema);

const FIELD = object({
  row: field(coordinate.optional(), "The row of its first visible cell.", { common: true }),
  col: field(coordinate.optional(), "The column of its first visible cell.", { common: true }),
  text: field(
    blankForNull(z.union([text(MAX_LENGTH), list(SPAN, MAX_FIELD_SPANS)])).optional(),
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
    blankForNull(line(MAX_LENGTH)).optional(),
    "What it holds when the screen is drawn afresh. An update leaves it alone.",
  ),
  hidden: option("What is typed does not show, and stays out of logs and previews."),
  ...RULES,
  width: field(coordinate.optional(), "For a text: the cells that it has in each row. A longer one is cut."),
  align: field(choice(ALIGNMENTS).optional(), "Where a text stands in its `width`."),
  wrap: option("Lets it run on into the rows below. Otherwise a text is cut at the right edge."),
  ...STYLE,
  when: COMMON.when,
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

const COLUMN = object({ ...columnFields("characters", 255), color: STYLE.color });

const ACTIONS = oneOrMore(line(8), 100);

/** Not a flag and a list in turn, since actions such as 1 and "no" would be taken for flags. */
function readSelect(given: unknown): boolean | string[] | undefined {
  if (typeof given === "boolean") return given;
  if (given === "true" || given === "false") return given === "true";
  const actions = ACTIONS.safeParse(given).data?.filter((action) => action !== "");
  return actions?.length === 0 ? false : actions;
}

const SELECT = scalar<boolean | string[], boolean | string | string[]>(
  { control: "line", allowed: "true, or the actions that can be typed, such as `e, d`" },
  readSelect,
);

const REFUSAL = object({
  field: field(line(64).optional(), "The input field that the cursor goes to.", { common: true }),
  message: field(line(400), "What the operator is told. If it is empty, nothing is refused.", { common: true }),
});

const SCREEN_FIELDS = object({
  screen: field(
    line(64).optional(),
    "Its name, for the filter of `f8000-input`. The same name and input fields again make an update.",
    { common: true },
  ),
  text: field(
    richText(SPAN).optional(),
    "Literal text or spans, wrapped at words. A bare list of fields is `fields`, and one of rows a `table`.",
    {
      main: true,
    },
  ),
  template: field(
    COMMON.template,
    "The screen as it should look, in Mustache with tags. `[name____]` is an input field, and so is `[name:20]`.",
  ),
  values: field(COMMON.values, "The values for a `template` or `fields` in the same payload."),
  fields: field(
    FIELDS.optional(),
    "Texts and input fields. On the form, or with `values`, each `text` and `value` is a Mustache template.",
    { common: true, takesData: true, holdsTemplates: true },
  ),
  table: field(tableRows(MAX_ROWS).optional(), "Rows for the screen's free space. PF7 and PF8 turn its pages.", {
    content: true,
    topic: "table",
  }),
  ...under("table", {
    columns: field(list(COLUMN, MAX_COLUMNS).optional(), "Which cells of the table show, and how."),
    select: field(SELECT.optional(), "Puts an input field before each row. What is typed comes in `placard.selected`."),
    page: field(integer(1, MAX_ROWS).optional(), "The page of the table to start on."),
  }),
  cursor: field(
    z.union([line(64), CURSOR]).optional(),
    "Where the cursor starts: in the first input field if not set.",
    { control: "line", allowed: "the name of an input field, or `{ row, col }`" },
  ),
  fullScreen: option("Uses all of a 3270 client's own screen, where that is larger than the link's."),
  ...hinted(
    { topic: "operators", content: true },
    {
      refuse: field(REFUSAL.optional(), "Answers an entry with a message, and keeps what has been typed."),
      notice: field(
        line(400).optional(),
        "Shows a line until the next key, and leaves the form alone. Without `msg.terminal` or a screen, on every terminal.",
      ),
      hangUp: option("Ends the terminal's connection, after showing any screen that comes with it."),
      listTerminals: option("Shows nothing, and gives the connected terminals as `msg.payload`."),
    },
  ),
  ifScreen: field(line(64).optional(), "Acts only on terminals that have the screen of this name.", {
    topic: "operators",
  }),
  alarm: option("Sounds the terminal's alarm."),
  reset: option("Draws the screen afresh, which discards what the operator has typed."),
  clear: field(COMMON.clear, "Sends the terminal back to the home screen. Without `msg.terminal`, removes that."),
  force: field(COMMON.force, "Writes all the text again. What the operator has typed stays."),
  record: field(RECORD.optional(), "One command with its orders, in place of a screen.", { takesData: true }),
  rules: COMMON.rules,
  encoding: COMMON.encoding,
});

/** Spans may go on from where the text has got to, but every field has its own place. */
function bareListKind(entries: readonly unknown[], others: Record<string, unknown>): "table" | "fields" | "text" {
  if (others.table === undefined && (others.columns ?? others.select) !== undefined) return "table";
  const has = (name: string) => (entry: unknown) => isRecord(entry) && name in entry;
  const isRow = (entry: unknown): boolean =>
    Array.isArray(entry) || (isRecord(entry) && !["text", "row", "col", "length"].some((name) => name in entry));
  if (others.table === undefined && entries.length > 0 && entries.every(isRow)) return "table";
  const areFields = (entries.every(has("row")) && entries.every(has("col"))) || entries.some(has("name"));
  return areFields && others.fields === undefined ? "fields" : "text";
}

/** A bare list arrives as `text`. */
function sortBareList(given: unknown): unknown {
  if (!isRecord(given) || !Array.isArray(given.text)) return given;
  const { text: entries, ...others } = given;
  return { ...others, [bareListKind(entries, others)]: entries };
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

export const SCREEN = z.preprocess((given) => countSpans(sortBareList(given)), SCREEN_FIELDS);
export type ScreenPayload = z.output<typeof SCREEN_FIELDS>;
export type ScreenInput = z.input<typeof SCREEN_FIELDS>;
