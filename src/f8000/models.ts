/** What each kind of terminal can do, as data. */
import { invalid } from "../base/errors";
import type { Warn } from "../base/warnings";
import { transliterate } from "../text/transliterate";
import type { CodePage, CodePageName } from "./codec/tables/code-pages";
import { FORMAT_8000, TN3270, type WireCodes } from "./codec/tables/codes";

/** Where the terminals differ. The second group matters only to the emulator. */
export interface Capabilities {
  /** With `telnet`, the connection opens with a negotiation, and the client can be queried. */
  framing: "stx-etx" | "telnet";
  /** Several terminals share a line, and each record names its own by CU and DEV. */
  hasUnits: boolean;
  /** Colours, highlights and bright text. */
  hasStyles: boolean;
  /** An address may also be 14 plain bits. */
  hasLongAddresses: boolean;
  /** It has a size of 24 by 80 beside its own, and a command for each. */
  hasAlternateSize: boolean;
  /** The keyboard is locked until the host's first write. */
  startsLocked: boolean;

  /** A key that is refused locks the keyboard until Reset. */
  locksOnError: boolean;
  /** Insert is a mode. Otherwise each press makes room for one character. */
  hasInsertMode: boolean;
  /** Home and New line go on to the next input field. */
  cursorSeeksInput: boolean;
  /** A numeric field refuses letters. */
  checksNumeric: boolean;
  /** A program tab goes round to an input field before it. */
  programTabWraps: boolean;
  /** Erase/Write erases even without a control character. */
  erasesWithoutControl: boolean;
}

const RC811: Capabilities = {
  framing: "stx-etx",
  hasUnits: true,
  hasStyles: false,
  hasLongAddresses: false,
  hasAlternateSize: false,
  startsLocked: false,
  locksOnError: false,
  hasInsertMode: false,
  cursorSeeksInput: false,
  checksNumeric: true,
  programTabWraps: true,
  erasesWithoutControl: false,
};

const IBM_3270: Capabilities = {
  framing: "telnet",
  hasUnits: false,
  hasStyles: true,
  hasLongAddresses: true,
  hasAlternateSize: true,
  startsLocked: true,
  locksOnError: true,
  hasInsertMode: true,
  cursorSeeksInput: true,
  checksNumeric: false,
  programTabWraps: false,
  erasesWithoutControl: true,
};

interface ModelRow {
  title: string;
  codes: WireCodes;
  capabilities: Capabilities;
  /** The default comes first. */
  codePages: CodePageName[];
  port: number;
}

export const MODELS = {
  rc811: {
    title: "RC 811 (FORMAT 8000 records)",
    codes: FORMAT_8000,
    capabilities: RC811,
    codePages: ["danish", "ascii"],
    port: 8000,
  },
  tn3270: {
    title: "3270 client (TN3270)",
    codes: TN3270,
    capabilities: IBM_3270,
    codePages: ["037", "277", "1047", "1140", "bracket"],
    port: 3270,
  },
} satisfies Record<string, ModelRow>;
export type ModelName = keyof typeof MODELS;

/** The rows and columns of each 3270 model. Every one of them can also show the first size. */
export const SIZES_3270 = { "2": "24 by 80", "3": "32 by 80", "4": "43 by 80", "5": "27 by 132" };
export const MAX_RC811_CELLS = 1920;

/** A model with its link's choices. */
export interface Model extends WireCodes, Capabilities {
  rows: number;
  columns: number;
  /** How many cells the screen has. */
  size: number;
  codePage: CodePage;
  addressTable: readonly number[];
}

/** Rows and columns count from 1. An address counts cells from 0. */
export interface Position {
  row: number;
  col: number;
}

export const describeSize = ({ rows, columns }: { rows: number; columns: number }): string => `${rows} by ${columns}`;

export const toAddress = ({ row, col }: Position, { columns }: Model): number => (row - 1) * columns + col - 1;

export const toPosition = (address: number, { columns }: Model): Position => ({
  row: Math.floor(address / columns) + 1,
  col: (address % columns) + 1,
});

/** Refuses a position that the screen does not have. `name` says whose it is. */
export function checkPosition({ row, col }: Partial<Position>, name: string, model: Model): Position {
  if (row === undefined || col === undefined) throw invalid(`${name} has no place: give it a row and a col.`);
  if (row <= model.rows && col <= model.columns) return { row, col };
  throw invalid(`${name} is off the screen at row ${row}, col ${col}: the screen is ${describeSize(model)}.`);
}

/** Text with only the characters that the terminal has, and line breaks. */
export const fitText = (text: string, { codePage }: Model, warn: Warn): string =>
  transliterate(text, (character) => codePage.bytes.has(character), warn);

/** The text of a screen, from one character for each cell. */
export function splitIntoLines(characters: string, { rows, columns }: Model): string {
  const lines = Array.from({ length: rows }, (_, row) =>
    characters.slice(row * columns, (row + 1) * columns).trimEnd(),
  );
  return lines.join("\n").trimEnd();
}
