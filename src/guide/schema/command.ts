/** The payloads of `guide-command`. */
import { z } from "zod";
import { asBuffer, isRecord } from "../../base/util";
import {
  bytes,
  choice,
  commands,
  COMMON,
  duration,
  field,
  flag,
  integer,
  keyOf,
  line,
  list,
  matching,
  object,
  oneOrMore,
  plain,
  richText,
  scalar,
  type CommandRow,
  type Field,
  type TextInput,
} from "../../schema/fields";
import { timeOfDay, timeZone } from "../../schema/time-fields";
import { ALIGNMENTS } from "../../text/table";
import { AD_COLORS, ORDER_COLORS, ROW_COLORS, SKIES, UTILITIES } from "../codec/tables/codes";
import { HOUR, MINUTE } from "../codec/tables/slots";
import { CONFIGURATION_FIELDS, NEW_LOOK_FIELDS } from "./configuration";
import { moment } from "./dates";

const MAIN = { main: true };
const SHOWN = { common: true };
const MAX_COMMANDS = 1000;
const MAX_FILE = 1024 * 1024;

const selectCode = matching(
  /^(?=.{1,16}$)([\w*?]+:)?[\w*?]+(\.[\w*?]+)?$/,
  "`[type:]code[.ext]` in up to 16 letters, digits and wildcards",
);

export const SELECT = field(selectCode.default("*"), "Which boxes listen: `*` for all. `?` is any one character.");
export const TIME_ZONE = field(timeZone().optional(), "The zone of the box's clock; the link's if blank.");

const inCapitals = (code: string): string => code.toUpperCase();
const option = (description: string): z.ZodOptional<Field<boolean>> => field(flag().optional(), description);
const align = field(choice(ALIGNMENTS).optional(), "The alignment.", SHOWN);
const date = field(moment().optional(), "The listings day, which starts at 05:00; the current one if blank.");
const CHANNEL_NAMED = "The channel's `source` in the lineup. On a link, its name or number will do too.";
export const SOURCE = matching(/^[A-Za-z\d]{1,6}$/, "up to 6 letters and digits").transform(inCapitals);
const orderColor = field(keyOf(ORDER_COLORS).optional(), "Centres the text in this colour.", SHOWN);
const weatherId = field(matching(/^[A-Za-z\d]{1,10}$/, "up to 10 letters and digits"), "The station, such as `TUL`.");

const TEXT_COLORS = {
  color: field(choice(AD_COLORS).optional(), "The colour of the letters; white if blank."),
  background: field(choice(AD_COLORS).optional(), "The colour behind them; black if blank."),
};

export const SPAN = object({ text: field(line(), "Literal text."), ...TEXT_COLORS });
export type Span = z.output<typeof SPAN>;

const AD_LINE = object({
  text: field(richText(SPAN).default(""), "Literal text, or spans with their own colours.", {
    common: true,
    control: "line",
  }),
  align,
  ...TEXT_COLORS,
  when: COMMON.when,
});
export type AdLine = z.output<typeof AD_LINE>;

/** A list of lines, or plain text. */
function lines(): Field<AdLine[], TextInput | (string | z.input<typeof AD_LINE>)[]> {
  const entry = z.preprocess((given) => (isRecord(given) ? given : { text: given }), AD_LINE);
  const spread = (given: unknown): unknown => (Array.isArray(given) || given === undefined ? given : [given]);
  return z.preprocess(spread, list(entry, 100)) as unknown as ReturnType<typeof lines>;
}

const fileData = scalar<Buffer, Uint8Array | string>(
  { control: "lines", allowed: "a Buffer or text" },
  (given) => {
    if (given instanceof Uint8Array) return asBuffer(given);
    return typeof given === "string" ? Buffer.from(given) : undefined;
  },
  MAX_FILE,
);

const PERIOD = object({ start: field(timeOfDay(), "From this time."), stop: field(timeOfDay(), "Until this time.") });

const CHANNEL = object({
  source: field(SOURCE, "The code by which programmes name this channel."),
  number: field(line().optional(), "The channel number, in up to 9 characters.", SHOWN),
  callLetters: field(line().optional(), "The name on screen; the source if blank.", SHOWN),
  color: field(keyOf(ROW_COLORS).optional(), "The colour of its row."),
  times: field(list(PERIOD, 24).optional(), "When it is listed; always if blank."),
  summary: option("Gives it a summary of its own."),
  noPromos: option("Keeps it out of the promotions."),
  payPerView: option("It is pay-per-view."),
  ditto: option("Each entry lasts until the next, and not for four hours at most."),
  stereo: option("Lets its programmes show the stereo symbol."),
});
export type Channel = z.output<typeof CHANNEL>;

const BANNER = {
  text: field(line().optional(), "Up to 40 characters.", MAIN),
  template: field(COMMON.template, "A Mustache template."),
  values: COMMON.values,
  align,
  clear: COMMON.clear,
};

const TABLE = {
  "local-ad": {
    description: "Shows a page of text above the grid, in turn with the other ads. An empty one is removed.",
    fields: {
      number: field(integer(1, 48).default(1), "Which ad; at most 45 except on `amiga-1994`.", SHOWN),
      lines: field(lines().optional(), "Its lines, or plain text. Lines wrap at 40 characters.", MAIN),
      template: COMMON.template,
      values: COMMON.values,
      align: field(align, "The alignment of lines that have none."),
      ...TEXT_COLORS,
      start: field(timeOfDay().optional(), "Shows it from this time of the listings day."),
      stop: field(timeOfDay().optional(), "Shows it until this time, at the latest 05:00."),
      crawl: option("Makes it a crawling line, on the EPG."),
      clear: COMMON.clear,
      force: COMMON.force,
    },
  },
  "ad-reset": plain("Removes all local ads."),
  topline: { description: "Sets the title. Esquire 9.0.4 ignores it.", fields: BANNER },
  bottomline: { description: "Sets the line at the bottom. Esquire 9.0.4 ignores it.", fields: BANNER },
  clock: {
    description: "Sets the clock, as it reads at the moment that it is written.",
    fields: { time: field(moment().optional(), "The time at which the message arrives; now if blank.", MAIN) },
  },
  "daylight-saving": {
    description: "Says when daylight saving time starts and ends. Without times, those of `timeZone` in this year.",
    fields: {
      start: field(moment().optional(), "When it starts, in standard time.", SHOWN),
      stop: field(moment().optional(), "When it ends, in standard time.", SHOWN),
      applyTo: field(
        choice(["both", "local", "base"]).default("both"),
        "The time that is shown (`local`), the clock behind it (`base`), or both.",
      ),
    },
  },
  lineup: {
    description: "Sets one day's channels. A lineup that differs from the box's wipes that day's programmes.",
    fields: { channels: field(list(CHANNEL, 200), "The rows, from the top.", MAIN), date },
  },
  program: {
    description: "Puts one programme in the half hour in which it starts.",
    fields: {
      source: field(line(), `${CHANNEL_NAMED} In a source, \`*\` and \`?\` are wildcards.`),
      text: field(line(), "The listing. The box turns `(CC)`, `(PG)` and the like into symbols.", MAIN),
      start: field(moment().optional(), "When it starts; now if blank.", SHOWN),
      movie: option("It is a movie."),
      sports: option("It is sport."),
      highlight: option("Makes its cell light blue."),
      tag: option("It may be tagged in promotions."),
      repeat: option("It is a repeat."),
      blackout: option("No ordinary programme replaces it until `blackout-reset`."),
      symbols: option("Sends the symbols themselves in place of their spellings."),
    },
  },
  erase: {
    description: "Clears half hours of one channel. Needs `allowDangerous`.",
    fields: {
      source: field(line(), CHANNEL_NAMED, MAIN),
      date,
      start: field(timeOfDay().default("05:00"), "From this time.", SHOWN),
      stop: field(timeOfDay().default("05:00"), "Until this time, at the latest 05:00.", SHOWN),
    },
  },
  "blackout-reset": plain("Lets blacked-out programmes be replaced."),
  configuration: {
    description: "Sets the basic configuration. The link keeps it for later listings.",
    fields: CONFIGURATION_FIELDS,
  },
  "new-look": {
    description: "Sets the New Look configuration. The link keeps it for later listings.",
    fields: NEW_LOOK_FIELDS,
  },
  "order-info": {
    description: "Sets how to order pay-per-view. Send it after that day's lineup. A blank text is removed.",
    fields: {
      text: field(line().default(""), "Up to 100 bytes.", MAIN),
      color: orderColor,
      secondText: field(line().default(""), "A second text."),
      secondColor: field(orderColor, "Centres the second text in this colour.", { common: false }),
      date,
    },
  },
  "old-order-info": {
    description: "Order information for Prevue 3.03.",
    fields: { text: field(line().default(""), "Up to 60 bytes.", MAIN), color: orderColor },
  },
  "weather-id": {
    description: "Chooses the weather station whose reports the box shows.",
    fields: {
      weatherId: field(weatherId, "The station, such as `TUL`.", MAIN),
      city: field(line().default(""), "Its name on screen, in up to 26 characters.", SHOWN),
      every: field(integer(0, 9).default(1), "Shows the weather once in this many rounds; 0 never does."),
    },
  },
  weather: {
    description: "Gives one station's report. It is experimental on Esquire 9.0.4.",
    fields: {
      weatherId,
      lines: field(lines(), "The report, in up to 123 bytes.", MAIN),
      sky: field(choice(SKIES).default("none"), "The icon.", SHOWN),
      ttl: field(duration(MINUTE, 255 * MINUTE).default(HOUR), "How long it shows."),
      colorId: field(integer(1, 255).default(1), "The box's colour scheme for it."),
    },
  },
  "graphic-ads": {
    description:
      "Chooses the national graphic ads that an EPG keeps. It deletes the rest, so this needs `allowDangerous`.",
    fields: { ads: field(oneOrMore(integer(1, 48), 48).default([]), "Their numbers.", MAIN) },
  },
  "q-table": {
    description: "Sets the order texts of the top sources, in up to 1,500 bytes.",
    fields: {
      entries: field(
        list(
          object({
            source: field(SOURCE, "A source. Its first three letters are sent."),
            text: field(line(), "Its text."),
            color: orderColor,
          }),
          300,
        ),
        "One for each source.",
        MAIN,
      ),
    },
  },
  save: plain("Saves ads and listings to the box's disk."),
  reset: plain("Reboots the box, after which the listings are sent again. Needs `allowDangerous`."),
  diagnostic: plain("Sends the test pattern for the box's error counters."),
  version: {
    description: "Names the current software. Any other version puts a warning on air, so this needs `allowDangerous`.",
    fields: { version: field(matching(/^[!-~]{1,13}$/, 'a version such as "9.0.4"'), "The version.", MAIN) },
  },
  utility: {
    description: "The `x` commands. `shell` runs an AmigaDOS command, and needs `allowDangerous`.",
    fields: {
      action: field(keyOf(UTILITIES), "What to do.", MAIN),
      text: field(
        matching(/^[ -~]{1,78}$/, "up to 78 ASCII characters").optional(),
        "The command for `shell`, or the frame number for `quality-check-frame`.",
      ),
    },
  },
  download: {
    description: "Writes a file on the box. Nothing else is sent until it ends. Needs `allowDangerous`.",
    fields: {
      fileName: field(
        matching(/^[A-Za-z\d]{3}:[!-~]{1,26}$/, 'a name such as "DF0:LOGO.LST", in up to 30 characters'),
        "The file on the box.",
      ),
      data: field(fileData, "What the file holds, up to 1 MB.", MAIN),
      recordSize: field(integer(64, 255).default(128), "Bytes in each record."),
    },
  },
  extension: {
    description: "Gives the box the extension that `.ext` in a `select` is matched against.",
    fields: { extension: field(matching(/^\w{1,3}$/, "up to 3 letters and digits"), "The extension.", MAIN) },
  },
  address: plain("Wakes the boxes of `select` and leaves them on. Other commands do this for themselves."),
  "box-off": plain("Stops every box listening."),
  raw: {
    description: "Sends a frame that has no command here, such as `M`, `N`, `Z`, `S` or `d`. Needs `allowDangerous`.",
    fields: {
      code: field(
        matching(/^[!-~]$/, "one ASCII character").optional(),
        "The command letter. With it, `bytes` is the body and the framing is added.",
      ),
      bytes: field(bytes(MAX_FILE), "The body, or whole frames.", MAIN),
    },
  },
} satisfies Record<string, CommandRow>;

/** An entry of a list. It takes what it leaves out from the list. */
const SINGLE = commands({ select: selectCode.optional(), timeZone: TIME_ZONE, when: COMMON.when }, TABLE);

const ANY = commands(
  {
    timeZone: TIME_ZONE,
    select: SELECT,
    encoding: COMMON.encoding,
    rules: COMMON.rules,
    configure: option(
      "Adds the frames without which the box would ignore the command; otherwise there is a warning. If blank, on for a link and off for `encodeOnly`.",
    ),
  },
  {
    ...TABLE,
    list: {
      description: "Sends several commands under one address. A payload that is an array means this.",
      fields: {
        commands: field(list(SINGLE, MAX_COMMANDS), "The commands.", {
          main: true,
          control: "json",
          allowed: `a list of up to ${MAX_COMMANDS} of the commands above`,
        }),
      },
    },
  },
);

/** A bare payload arrives as the `command`. */
const withList = (given: unknown): unknown =>
  isRecord(given) && Array.isArray(given.command) ? { ...given, command: "list", commands: given.command } : given;

export const COMMAND = z.preprocess(withList, ANY).meta({ ...ANY.meta() }) as unknown as typeof ANY;

export type CommandPayload = z.output<typeof COMMAND>;
export type SingleCommandInput = z.input<typeof SINGLE>;
export type SingleCommand = z.output<typeof SINGLE>;
export type CommandNamed<Name> = Extract<SingleCommand, { command: Name }>;
