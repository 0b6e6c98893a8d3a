/** The two configurations. Each is a table of settings in their order on the wire, for schema, encoder and decoder. */
import type { z } from "zod";
import { nameOf } from "../../base/util";
import type { FieldHints } from "../../schema/field-info";
import { field, flag, integer, keyOf, matching, object, type ChoiceInput, type Field } from "../../schema/fields";
import { timeOfDay, twoDigits, type TimeInput } from "../../schema/time-fields";
import { slotStartingAt, slotTime } from "../codec/tables/slots";

/** How one kind of setting is checked, and written on the wire in `width` bytes. */
interface Coding<Value, Input = Value> {
  schema: Field<Value, Input>;
  width: number;
  write(value: Value): string;
  /** Undefined for bytes that mean nothing. */
  read(text: string): Value | undefined;
}

const yesNo: Coding<boolean> = {
  schema: flag(),
  width: 1,
  write: (value) => (value ? "Y" : "N"),
  read: (text) => (text === "Y" || text === "N" ? text === "Y" : undefined),
};

const digits = (min: number, max: number, width = String(max).length): Coding<number> => ({
  schema: integer(min, max),
  width,
  write: (value) => String(value).padStart(width, "0"),
  read: (text) => (/^\d+$/.test(text) ? Number(text) : undefined),
});

/** One byte, which is `zero` for 0. */
const counted = (min: number, max: number, zero = "\0"): Coding<number> => ({
  schema: integer(min, max),
  width: 1,
  write: (value) => String.fromCharCode(zero.charCodeAt(0) + value),
  read(text) {
    const value = text.charCodeAt(0) - zero.charCodeAt(0);
    return value >= min && value <= max ? value : undefined;
  },
});

const letters = <Name extends string>(table: Record<Name, string>): Coding<Name, ChoiceInput<Name>> => ({
  schema: keyOf(table),
  width: 1,
  write: (value) => table[value],
  read: (text) => nameOf(table, text),
});

const code = (pattern: RegExp, allowed: string, width: number): Coding<string> => ({
  schema: matching(pattern, allowed),
  width,
  write: String,
  read: String,
});

const slot: Coding<string, TimeInput> = {
  schema: timeOfDay(),
  width: 2,
  write: (time) => twoDigits(slotStartingAt(time)),
  read: (text) => (/^\d+$/.test(text) ? slotTime(Number(text)) : undefined),
};

interface Setting<Value, Input> extends Omit<Coding<Value>, "schema"> {
  schema: z.ZodDefault<Field<Value, Input>>;
  /** Bytes that follow it and must not be changed. */
  fixed?: string;
}

function setting<Value, Input>(
  coding: Coding<Value, Input>,
  defaultValue: NoInfer<Value>,
  description: string,
  hints?: FieldHints,
): Setting<Value, Input> {
  return {
    ...coding,
    schema: field(coding.schema.default(defaultValue as z.util.NoUndefined<Value>), description, hints),
  };
}

function toggle(defaultState: "on" | "off", description: string, hints?: FieldHints): Setting<boolean, boolean> {
  return setting(yesNo, defaultState === "on", description, hints);
}

const COMMON = { common: true };

export const CONFIGURATION = {
  slotsBack: setting(counted(0, 1, "A"), 1, "Half hours of the past to list."),
  slotsAhead: setting(counted(0, 8, "A"), 4, "Half hours of the future to list."),
  speed: setting(digits(1, 8), 3, "The scroll speed: 1 is fast and 8 slow.", COMMON),
  adCount: setting(digits(1, 48), 36, "How many local ads there may be."),
  adLines: setting(digits(3, 8), 6, "Lines in an ad; at most 6 except on `amiga-1994`."),
  crawl: toggle("off", "Crawling ads, on the EPG."),
  minusMinutes: setting(counted(1, 9), 1, "The manual's minus minutes."),
  plusMinutes: setting(counted(1, 9), 1, "The manual's plus minutes."),
  hoursAhead: setting(
    counted(-5, 18, "6"),
    0,
    "Hours added to every time shown. Leave it at 0, unless the clock and listings are sent in US Central time.",
    COMMON,
  ),
  observeDaylightSaving: toggle("on", "Follows daylight saving time.", COMMON),
  continuation: setting(letters({ on: "Y", off: "N", "prime-time": "P" }), "on", "Lists programmes that continue."),
  keyboard: toggle("off", "Allows the box's own keyboard."),
  minus10Windows: toggle("off", "The manual's minus 10 windows."),
  minus3Windows: toggle("off", "The manual's minus 3 windows."),
  payMovieSummary: toggle("on", "A summary of pay movies."),
  movieSummary: setting(letters({ on: "Y", off: "N", auto: "A" }), "auto", "A summary of movies."),
  graphics: setting(letters({ on: "Y", off: "N", enhanced: "E" }), "off", "Graphic ads."),
  videoInsertion: setting(letters({ on: "Y", off: "N", local: "L" }), "off", "Video insertion."),
  minutesAhead: setting(counted(0, 127), 0, "Minutes added to every time shown. `amiga-1994` has no such setting."),
};

export const NEW_LOOK = {
  hold: setting(digits(0, 9), 2, "How long the grid holds between rolls; 0 scrolls without a stop.", COMMON),
  rowOrder: setting(letters({ "number-first": "C", "name-first": "S" }), "number-first", "What heads a row.", COMMON),
  movieRecapEvery: setting(digits(0, 9), 0, "Rounds of the grid between movie recaps; 0 for none."),
  summaryEvery: setting(digits(0, 9), 1, "Rounds of the grid between summaries by channel; 0 for none."),
  gridSummarySlots: setting(digits(1, 48), 8, "Half hours in a summary, in the grid."),
  scrollSummarySlots: setting(digits(1, 48), 8, "Half hours in a summary, in the scroll."),
  display: setting(letters({ grid: "G", scroll: "S" }), "grid", "The layout. Esquire 9.0.4 has only the grid."),
  graphicAds: toggle("off", "Inserts graphic ads."),
  pieFormat: setting(code(/^[A-Z]$/, "a capital letter", 1), "A", "The pie format. `amiga-1994` ends here."),
  language: setting(letters({ english: "E", french: "F", spanish: "S", german: "G" }), "english", "The box's words."),
  primeTimeEvery: setting(digits(0, 9), 0, "Rounds between prime-time summaries; 0 for none."),
  sportsEvery: setting(digits(0, 9), 1, "Rounds between sports summaries; 0 for none."),
  pauseSummary: toggle("off", "Pauses on a summary by channel."),
  pauseMovies: toggle("off", "Pauses on the movie summary."),
  pausePrimeTime: toggle("off", "Pauses on the prime-time summary."),
  pauseSports: toggle("off", "Pauses on the sports summary."),
  pauseGrid: toggle("off", "Pauses on the grid."),
  insertVideo: { ...toggle("off", "Video insertion."), fixed: "L" },
  primeTimeStart: setting(slot, "19:00", "When prime time starts."),
  primeTimeSlots: setting(digits(1, 48), 6, "Half hours of prime time."),
  cycleSummaries: toggle("on", "Takes the summaries in turn."),
  synopses: toggle("on", "Shows synopses in the grid."),
  holdOnSynopsis: toggle("on", "Holds on a synopsis."),
  promotionFirst: setting(slot, "16:00", "The first half hour in which prime time is promoted."),
  promotionLast: setting(slot, "22:30", "The last half hour in which prime time is promoted."),
  sportsAhead: setting(digits(0, 48), 6, "How far the sports summary looks ahead."),
  payPerViewMinutes: setting(digits(0, 999), 15, "Minutes to go on listing a pay-per-view event that has begun."),
  summaryCycle: setting(digits(0, 9), 1, "The summary cycle."),
  backdrop: setting(code(/^[\dA-Z]{2}$/, "two digits or capital letters", 2), "00", "The backdrop's id."),
  pauseWeather: toggle("on", "Pauses on the weather."),
  use24Hours: toggle("off", "Shows a 24-hour clock.", COMMON),
  tidyLogos: { ...toggle("on", "Tidies the logos."), fixed: "C\x8e8" },
  adSource: {
    ...setting(
      letters({ none: "N", local: "L", remote: "R", satellite: "S" }),
      "satellite",
      "Where ads come from. Only `remote` and `satellite` take them from the feed.",
    ),
    fixed: "NNNN",
  },
  acceptClock: {
    ...toggle("on", "Lets the feed set the clock."),
    write: (value: boolean) => (value ? "2" : "1"),
    read: (text: string) => text === "2",
  },
};

export type SettingsTable = Record<string, Setting<unknown, unknown>>;
type Shape<T extends SettingsTable> = { [Name in keyof T]: T[Name]["schema"] };
export type SettingValues<T extends SettingsTable> = { [Name in keyof T]: z.output<T[Name]["schema"]> };

const toSchemaShape = <T extends SettingsTable>(table: T): Shape<T> =>
  Object.fromEntries(Object.entries(table).map(([name, { schema }]) => [name, schema])) as Shape<T>;

export type Configuration = SettingValues<typeof CONFIGURATION>;
export type NewLook = SettingValues<typeof NEW_LOOK>;

export const CONFIGURATION_FIELDS = toSchemaShape(CONFIGURATION);
export const NEW_LOOK_FIELDS = toSchemaShape(NEW_LOOK);
export const DEFAULT_CONFIGURATION: Configuration = object(CONFIGURATION_FIELDS).parse({});
export const DEFAULT_NEW_LOOK: NewLook = object(NEW_LOOK_FIELDS).parse({});

export const takesAds = ({ adSource }: NewLook): boolean => adSource === "remote" || adSource === "satellite";
