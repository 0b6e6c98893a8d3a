/** The payloads of `alpha-special`. */
import type { z } from "zod";
import { keysOf } from "../../base/util";
import {
  bytes,
  choice,
  color,
  commands,
  COMMON,
  duration,
  field,
  flag,
  integer,
  line,
  list,
  matching,
  object,
  oneOrMore,
  plain,
  type CommandRow,
} from "../../schema/fields";
import { calendarDate, timeOfDay, weekday } from "../../schema/time-fields";
import { ALIGNMENTS } from "../../text/table";
import { BRIGHTNESS, COLORS, ORDERS } from "../codec/tables/codes";
import { ADDRESSING } from "./address";
import { fileLabel, pictureLabel, stringLabel } from "./content";
import { COUNTER } from "./counter";
import { days } from "./days";

const MAIN = { main: true };

const WINDOW = {
  start: field(timeOfDay().optional(), "The time of day at which it starts. With no times it always runs.", {
    common: true,
  }),
  stop: field(timeOfDay().optional(), "The time of day at which it stops.", { common: true }),
};
const never = field(flag().optional(), "It does not run.");
const locked = field(flag().default(false), "Keeps the hand-held keyboard from changing it.");
const textLabel = field(fileLabel().default("A"), "The TEXT file.", { common: true });

const FILE = object({
  kind: field(choice(["text", "string", "dots"]).default("text"), "The kind of file.", { common: true }),
  label: field(fileLabel(), "Its label."),
  size: field(
    integer(0, 65_535).optional(),
    "Bytes, for text and string files. 0 gives the last text file all that is left.",
    { common: true },
  ),
  width: field(integer(1, 255).optional(), "A picture's columns."),
  height: field(integer(1, 31).optional(), "A picture's rows."),
  colors: field(choice(["1", "3", "8"]).default("8"), "A picture's colours."),
  start: field(WINDOW.start, "When a text file starts to show.", { common: false }),
  stop: field(WINDOW.stop, "When a text file stops showing.", { common: false }),
  never,
  locked,
});

const LARGE_FILE = object({
  label: field(pictureLabel(), "Its name."),
  width: field(integer(1, 65_535), "Its columns."),
  height: field(integer(1, 65_535), "Its rows."),
  colors: field(choice(["1", "3", "rgb"]).default("3"), "Its colours."),
  locked,
});

const TABLE = {
  "sync-clock": plain("Sets the time, day and date to what they are now in the link's `timeZone`."),
  "set-time": { description: "Sets the time of day.", fields: { time: field(timeOfDay(), "The time.", MAIN) } },
  "set-date": {
    description: "Sets the date.",
    fields: { date: field(calendarDate(), "A date from 1997 to 2096.", MAIN) },
  },
  "set-day": {
    description: "Sets the day of the week.",
    fields: { day: field(weekday(), "The day, or epoch milliseconds.", MAIN) },
  },
  "set-time-format": {
    description: "Chooses how the time shows.",
    fields: { timeFormat: field(choice(["12-hour", "24-hour"]), "The format.", MAIN) },
  },
  "set-speaker": {
    description: "Enables or disables the speaker.",
    fields: { enabled: field(flag(), "Whether tones sound.", MAIN) },
  },
  beep: plain("Three short beeps."),
  "long-beep": plain("One tone of about two seconds."),
  tone: {
    description: "A tone of your own.",
    fields: {
      pitch: field(integer(0, 254).default(64), "The pitch, on the sign's own scale. Many signs ignore it."),
      duration: field(duration(100, 1500).default(500), "The length of each tone, in steps of 100."),
      times: field(integer(1, 16).default(1), "How many times it sounds."),
    },
  },
  "speaker-on": plain("Holds the speaker on, which can damage it. Needs `allowDangerous`."),
  "speaker-off": plain("Ends `speaker-on`."),
  "set-run-time": {
    description: "Sets the hours in which a text shows.",
    fields: { label: textLabel, ...WINDOW, never },
  },
  "set-run-days": {
    description: "Sets the days on which a text shows.",
    fields: { label: textLabel, days: field(days(), "The days.", MAIN) },
  },
  "set-run-sequence": {
    description: "Sets which texts show, and in which order.",
    fields: {
      labels: field(oneOrMore(fileLabel(), 128), "The TEXT files.", MAIN),
      order: field(
        choice(keysOf(ORDERS)).default("timed"),
        "Whether their times count, and whether one is deleted when its time ends.",
      ),
      locked,
    },
  },
  "set-dimming": {
    description: "Sets the hours in which an outdoor sign dims. With no times it never does.",
    fields: WINDOW,
  },
  "set-dimming-level": {
    description: "Makes a Solar sign dim when it gets dark.",
    fields: {
      threshold: field(integer(0, 21), "The light level below which it dims; 0 never does."),
      brightness: field(choice(BRIGHTNESS), "Per cent, when dimmed."),
    },
  },
  "set-counters": {
    description: "Sets all five counters. Those not listed are turned off.",
    fields: { counters: field(list(COUNTER, 5), "The counters.", MAIN) },
  },
  "set-address": {
    description: "Gives the sign a new address.",
    fields: { newAddress: field(matching(/^[\dA-Fa-f]{1,2}$/, 'two hex digits such as "01"'), "The address.", MAIN) },
  },
  "set-temperature-offset": {
    description: "Corrects the thermometer.",
    fields: { degrees: field(integer(-4095, 4095), "From -9 to 9. A Solar sign takes the actual temperature.", MAIN) },
  },
  "set-acknowledge": {
    description: "Makes an Alpha 2.0 sign answer each frame with ACK or NAK, for other software.",
    fields: { enabled: field(flag(), "Whether it answers.", MAIN) },
  },
  "clear-errors": plain("Clears the error register."),
  bulletin: {
    description: "Rotates a line of text over whatever is showing.",
    fields: {
      text: field(line(), "At most 225 bytes.", MAIN),
      encoding: COMMON.encoding,
      color: field(color(keysOf(COLORS)).optional(), "Its colour.", { common: true }),
      position: field(choice(["top", "bottom"]).default("bottom"), "Its line."),
      align: field(choice(ALIGNMENTS).default("center"), "Where its window is."),
      width: field(integer(1, 255).optional(), "The manual's Width; the number of characters if not set."),
      times: field(integer(1, 255).default(1), "How many times it passes."),
    },
  },
  "stop-bulletin": plain("Ends a bulletin early."),
  "soft-reset": plain("Restarts the sign, keeping its memory. Needs `allowDangerous`."),
  "clear-memory": {
    description: "Erases every file. Needs `allowDangerous`.",
    fields: {
      putBack: field(
        flag().optional(),
        "The link then sends its content again, for a sign that has lost it and cannot say so.",
        { common: true },
      ),
    },
  },
  "set-memory": {
    description: "Erases every file and allocates these. Needs `allowDangerous`.",
    fields: { files: field(list(FILE, 255), "The files.", MAIN) },
  },
  "set-picture-memory": {
    description: "Allocates large pictures. Needs `allowDangerous`, unless it appends.",
    fields: {
      pictures: field(list(LARGE_FILE, 255), "The pictures.", MAIN),
      append: field(flag().default(false), "Keeps those that are there."),
    },
  },
  backup: plain("Reads the whole memory. Gives `{ backup }`: plain JSON, for `restore`."),
  restore: {
    description:
      "Erases the sign and writes a backup into it, apart from the old time and day. Needs `allowDangerous`.",
    fields: {
      backup: field(
        list(matching(/^[AEGIKM][^\x01-\x04\u0100-\uffff]*$/, "an entry of a backup", 1024 * 1024), 1024),
        "What `backup` gave.",
        { main: true, payloadOnly: true },
      ),
    },
  },
  raw: {
    description:
      "Sends a command code and its data in a frame. Byte 02 nests a further command. Needs `allowDangerous`.",
    fields: { bytes: field(bytes(65_535), "The command.", MAIN) },
  },
  "read-time": plain("Gives `{ time }`."),
  "read-date": plain("Gives `{ date }`."),
  "read-day": plain("Gives `{ day }`."),
  "read-time-format": plain("Gives `{ timeFormat }`."),
  "read-speaker": plain("Gives `{ enabled }`."),
  "read-info": plain("Gives `{ firmware, revision, released, time, timeFormat, speaker, pool, free }`."),
  "read-memory-pool": plain("Gives `{ pool, free }` in bytes."),
  "read-memory": plain("Gives `{ files }`, as `set-memory` takes them."),
  "read-picture-memory": plain("Gives `{ pictures }`, as `set-picture-memory` takes them."),
  "read-run-times": plain("Gives `{ files: [{ label, start, stop, never }] }`, and `priority` where the sign tells."),
  "read-run-days": plain("Gives `{ files: [{ label, days }] }`."),
  "read-run-sequence": plain("Gives `{ labels, order, locked }`."),
  "read-counters": plain("Gives `{ counters }`, as `set-counters` takes them."),
  "read-temperature-offset": plain("Gives `{ degrees }`."),
  "read-errors": plain("Gives `{ errors }` in words, and clears the register."),
  "read-text": {
    description: "Gives `{ label, text }`.",
    fields: {
      label: field(textLabel, "The TEXT file; `0` is the alert.", MAIN),
      spans: field(flag().optional(), "Gives `text` as spans, with its modes and styles."),
    },
  },
  "read-string": {
    description: "Gives `{ label, text }`.",
    fields: { label: field(stringLabel().default("1"), "The STRING file.", MAIN) },
  },
  "read-picture": {
    description: "Gives `{ label, width, height, rows, image }`, with `image` in RGBA.",
    fields: {
      label: field(pictureLabel().default("A"), "One character for a DOTS picture, or a large one's name.", MAIN),
    },
  },
  discover: {
    description: "The network query. Gives a list of `{ address, typeCode, models, errors }`.",
    fields: {
      lastAddress: field(
        matching(/^[\dA-Fa-f]{1,2}$/, 'two hex digits such as "0F"').default("0F"),
        "The highest address to wait for. Each sign answers after 1 s, and 0.5 s more for each step of its address.",
      ),
    },
  },
} satisfies Record<string, CommandRow>;

export const SPECIAL = commands({ ...ADDRESSING, rules: COMMON.rules }, TABLE);
export type SpecialPayload = z.output<typeof SPECIAL>;
export type Special<Name> = Extract<SpecialPayload, { command: Name }>;
