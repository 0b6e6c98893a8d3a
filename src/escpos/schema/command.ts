/** The payloads of `escpos-command`. */
import type { z } from "zod";
import { keysOf } from "../../base/util";
import { DITHERS } from "../../graphics/dither";
import {
  ALIGNMENTS,
  bytes,
  choice,
  commands,
  COMMON,
  duration,
  field,
  flag,
  integer,
  keyOf,
  list,
  matching,
  object,
  oneOrMore,
  plain,
  type CommandRow,
} from "../../schema/fields";
import { picture } from "../../schema/picture-field";
import { CODES } from "../codec/tables/commands";
import { DIAGNOSTICS, isNumeric, isWritable, type Diagnostic, type DiagnosticName } from "../codec/tables/diagnostics";
import { bounded } from "../limits";
import { BLOCKS, LIGHTEN, numberChoice } from "./print";

const MAIN = { main: true };

const items = (suits: (item: Diagnostic) => boolean): DiagnosticName[] =>
  keysOf(DIAGNOSTICS).filter((name) => suits(DIAGNOSTICS[name]));

const character = field(
  matching(/^[!-~]$/, "one ASCII character other than a space"),
  "The character that it replaces.",
);
const location = field(integer(0, 63), "The word's place.", MAIN);
const logo = field(
  integer(0, 255).default(1),
  "Its number. On an Epson, logo 0 is in RAM and lasts until the next reset.",
  {
    common: true,
  },
);

const STEP = object({
  code: field(keyOf(CODES), "The command."),
  values: field(oneOrMore(integer(0, 2 ** 32 - 1), 4).default([]), "Its operands; a pair of bytes is one number.", {
    control: "line",
    allowed: "up to four numbers",
  }),
  data: field(bytes().optional(), "The bytes that follow the operands."),
});

const TABLE = {
  "open-drawer": {
    description: "Opens a cash drawer. If the message chooses this command, it needs `allowDrawer`.",
    fields: {
      drawer: field(numberChoice(["1", "2"]).default("1"), "Which drawer.", { common: true }),
      onTime: field(duration(2, 510).default(100), "The length of the pulse."),
      offTime: field(duration(2, 510).default(500), "The rest after it."),
      immediate: field(flag().default(false), "Newer Epsons: goes ahead of waiting jobs, and works without paper."),
    },
  },
  cut: {
    description: "Feeds past the knife and cuts.",
    fields: { cut: field(choice(["partial", "full"]).default("partial"), "A partial cut leaves a tab.") },
  },
  feed: { description: "Feeds paper.", fields: { lines: field(integer(1, 255).default(1), "How many lines.") } },
  beep: { description: "Sounds the buzzer.", fields: { times: field(integer(1, 9).default(1), "How many times.") } },
  "test-page": plain("Prints the columns, the code pages and the codes, to check that the model suits the printer."),
  "test-form": plain("A794: prints its own settings."),
  "read-status": plain("Gives `{ online, paper, coverOpen, drawerOpen, errors }`, ahead of waiting jobs."),
  recover: {
    description: "Goes on after a cutter error, ahead of waiting jobs.",
    fields: { discard: field(flag().default(false), "Drops what the printer holds. Needs `allowDangerous`.") },
  },
  "store-logo": {
    description: "Stores a picture, up to 512 dots tall. Where that erases other logos, it needs `allowDangerous`.",
    fields: {
      image: field(picture(), "The picture.", MAIN),
      logo,
      width: field(integer(1, 1024).optional(), "Its width in dots."),
      dither: field(choice(DITHERS).default("floyd-steinberg"), "How its greys become dots."),
      lighten: LIGHTEN,
      memory: field(
        choice(["flash", "ram"]).default("flash"),
        "A794: where it is kept. RAM lasts until the next reset.",
      ),
    },
  },
  "print-logo": {
    description: "Prints a stored logo.",
    fields: {
      logo,
      size: field(integer(1, 2).default(1), "2 doubles it."),
      align: field(choice(ALIGNMENTS).default("center"), "Where it stands."),
    },
  },
  "define-character": {
    description: "Gives a character a shape of your own, and selects the user-defined characters.",
    fields: {
      image: field(picture(), "The shape. It is scaled down to the cell.", MAIN),
      character,
      font: field(choice(["normal", "small"]).default("normal"), "The font whose cell it fits."),
      memory: field(choice(["ram", "flash"]).default("ram"), "A794: where it is kept. RAM lasts until the next reset."),
    },
  },
  "cancel-character": {
    description: "Gives a character its own shape back.",
    fields: { character: field(character, "The character.", MAIN) },
  },
  "select-characters": {
    description: "Turns the user-defined characters on or off.",
    fields: { enabled: field(flag(), "Whether they are used.", MAIN) },
  },
  "copy-characters": plain("A794: starts the user-defined characters afresh, from the built-in ones."),
  "define-macro": {
    description: "Prints something, and keeps it as the macro. It may take 2,048 bytes.",
    fields: {
      content: field(BLOCKS, "What the macro prints.", { ...MAIN, control: "lines", allowed: "as for `escpos-print`" }),
      encoding: COMMON.encoding,
    },
  },
  "run-macro": {
    description: "Prints the macro.",
    fields: {
      times: field(integer(1, 255).default(1), "How many times."),
      pause: field(duration(0, 25_500).default(0), "The wait before each, in steps of 100."),
      button: field(flag().default(false), "Waits for the feed button before each."),
    },
  },
  initialize: plain("Goes back to the default settings, and forgets what is in RAM."),
  clear: plain("A794: drops the unprinted line, ends double width and rotation, and clears an error."),
  "select-printer": {
    description: "For printers that share a line: one that is not selected ignores what follows.",
    fields: { enabled: field(flag(), "Whether it listens.", MAIN) },
  },
  "set-panel-button": {
    description: "Enables or disables the feed button.",
    fields: { enabled: field(flag(), "Whether it works.", MAIN) },
  },
  "set-paper-stop": {
    description: "Chooses whether low paper stops the printer.",
    fields: { nearEnd: field(flag(), "Whether it stops when the paper is low.", MAIN) },
  },
  "set-paper-signals": {
    description: "Chooses the sensors behind a parallel port's paper-end line.",
    fields: {
      nearEnd: field(flag().default(false), "Signals low paper."),
      paperEnd: field(flag().default(true), "Signals the end of the paper."),
    },
  },
  "set-status-back": {
    description: "Turns automatic status back on or off. Jobs and status polls turn it on again.",
    fields: { enabled: field(flag(), "Whether the printer reports changes.", MAIN) },
  },
  "read-id": plain(
    "Gives `{ modelId, cutter, twoByte, romVersion }`, and `maker`, `product` and `firmware` where the printer tells them.",
  ),
  "read-paper": plain("Gives `{ paper }` once all before it is processed, and `coverOpen` on an A794."),
  "read-drawer": plain("Gives `{ drawerOpen }` once all before it is processed."),
  "read-sensors": plain("A794: gives `{ paper, coverOpen, knifeHome, temperatureOk, voltageOk }`."),
  "read-summary": plain("A794: gives `{ paperLow, coverOpen, busy, drawerOpen, error }`, ahead of waiting jobs."),
  "read-version": plain("A794: gives `{ boot, flash }`, the versions of its firmware."),
  "read-user-flash": plain("A794: gives `{ logoStored, hasCharacters }`."),
  "read-nvram": { description: "A794: gives `{ location, value }`.", fields: { location } },
  "write-nvram": {
    description: "A794: writes a word of its history memory. Needs `allowDangerous`.",
    fields: {
      location: field(location, "The word's place.", { main: false }),
      value: field(integer(0, 0xffff), "The word. Its low byte is sent first.", MAIN),
    },
  },
  "read-diagnostic": {
    description: "A794: gives `{ item, value }`. A tally is a number.",
    fields: { item: field(keyOf(DIAGNOSTICS), "What to read.", MAIN) },
  },
  "write-diagnostic": {
    description: "A794: sets a number or a tally. Needs `allowDangerous`.",
    fields: {
      item: field(choice(items(isWritable)), "What to set."),
      value: field(matching(/^\d{1,15}$/, "up to 15 digits"), "Its digits. Zeros are added in front.", MAIN),
      print: field(flag().default(false), "Also prints it."),
    },
  },
  "clear-diagnostic": {
    description: "A794: clears a tally. Needs `allowDangerous`.",
    fields: { item: field(choice(items(isNumeric)), "What to clear.", MAIN) },
  },
  "erase-user-flash": plain("A794: erases every logo and character in flash. Needs `allowDangerous`."),
  "read-firmware": plain(
    "A794: gives `{ partNumber, lastSector, bootCrc, firmwareCrc }` from download mode, and reboots. Needs `allowDangerous`.",
  ),
  "download-firmware": {
    description: "A794: writes firmware, has each sector checked, and reboots. Needs `allowDangerous`.",
    fields: {
      firmware: field(bytes(2 * 1024 * 1024), "The contents of the sectors, of 64 KB each.", MAIN),
      sector: field(integer(0, 31).default(0), "The first sector."),
      eraseAll: field(flag().default(false), "Erases all but the boot sector first, in place of one sector at a time."),
      blockSize: field(integer(16, 32_768).default(1024), "Bytes in each write."),
      retries: field(integer(0, 10).default(3), "How often a refused step is tried again."),
    },
  },
  reboot: plain("A794: restarts, which also ends download mode. Needs `allowDangerous`."),
  sequence: {
    description: "Any commands of the model's dialect, by name. Needs `allowDangerous`.",
    fields: { steps: field(list(STEP, 1000), "The commands, in order.", MAIN) },
  },
  raw: {
    description: "Sends bytes as they are. They must end with a whole command. Needs `allowDangerous`.",
    fields: { bytes: field(bytes(), "The bytes.", MAIN) },
  },
} satisfies Record<string, CommandRow>;

const COMMANDS = commands({ rules: COMMON.rules }, TABLE);

export const COMMAND = bounded(COMMANDS, ["content"]).meta({ ...COMMANDS.meta() });
export type CommandPayload = z.output<typeof COMMANDS>;
export type CommandNamed<Name> = Extract<CommandPayload, { command: Name }>;
