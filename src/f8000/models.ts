/** What each kind of terminal can do, as data. */
import { invalid } from "../base/errors";
import { keysOf } from "../base/util";
import { EBCDIC_PAGES, ISO_646_PAGES, type CodePage, type CodePageName } from "./codec/tables/code-pages";
import { ERASE_WRITE_ALTERNATE, FORMAT_8000, TN3270, type WireCodes } from "./codec/tables/codes";

/** Where the terminals differ. The second group matters only to the emulator. */
export interface Capabilities {
  /** With `telnet`, the connection opens with a negotiation, and the client can be queried. */
  framing: "stx-etx" | "telnet";
  /** Several terminals share a line, and each record names its own by CU and DEV. */
  hasUnits: boolean;
  /** Colours, highlights and bright text. */
  hasStyles: boolean;
  /** Box characters and arrows beside those of its code page. */
  hasGraphicEscape: boolean;
  /** The most cells that its addresses reach. */
  maxCells: number;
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
  hasGraphicEscape: false,
  maxCells: 1920,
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
  hasGraphicEscape: true,
  maxCells: 16_383,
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
  codePages: CodePageName[];
  /** For a link that names none, and a terminal that does not say. */
  defaultCodePage: CodePageName;
  port: number;
}

export const MODELS = {
  rc811: {
    title: "RC 811 (FORMAT 8000 records)",
    codes: FORMAT_8000,
    capabilities: RC811,
    codePages: keysOf(ISO_646_PAGES),
    defaultCodePage: "danish",
    port: 8000,
  },
  tn3270: {
    title: "3270 client (TN3270)",
    codes: TN3270,
    capabilities: IBM_3270,
    codePages: keysOf(EBCDIC_PAGES),
    defaultCodePage: "037",
    port: 3270,
  },
} satisfies Record<string, ModelRow>;
export type ModelName = keyof typeof MODELS;

export interface Size {
  rows: number;
  columns: number;
}

/** Every 3270 has this size, beside its own. */
export const DEFAULT_SIZE: Size = { rows: 24, columns: 80 };

/** The size of each 3270 model, by the number in its terminal type. */
export const SIZES_3270: Readonly<Record<string, Size>> = {
  "2": DEFAULT_SIZE,
  "3": { rows: 32, columns: 80 },
  "4": { rows: 43, columns: 80 },
  "5": { rows: 27, columns: 132 },
};

/** A model with its link's choices. `rows` and `columns` are those by which the terminal counts its addresses. */
export interface Model extends WireCodes, Capabilities, Size {
  /** How many cells the screen has. */
  size: number;
  /** The part that screens use, from the top left. */
  area: Size;
  codePage: CodePage;
  /** A browser page is not bound to `codePage`. */
  hasUnicode?: boolean;
  addressTable: readonly number[];
}

export const fitsIn = (inner: Size, outer: Size): boolean => inner.rows <= outer.rows && inner.columns <= outer.columns;

/** The model for screens of size `area`, on a terminal whose own size is `own`. */
export function withSize(model: Omit<Model, keyof Size | "size" | "area">, area: Size, own: Size): Model {
  if (!model.hasAlternateSize) return { ...model, ...own, size: own.rows * own.columns, area };
  const isDefault = fitsIn(area, DEFAULT_SIZE);
  const { rows, columns } = isDefault ? DEFAULT_SIZE : own;
  const commands = isDefault ? TN3270.commands : { ...TN3270.commands, "erase-write": ERASE_WRITE_ALTERNATE };
  return { ...model, commands, rows, columns, size: rows * columns, area };
}

/** Rows and columns count from 1. An address counts cells from 0. */
export interface Position {
  row: number;
  col: number;
}

export const describeSize = ({ rows, columns }: Size): string => `${rows} by ${columns}`;

export const toAddress = ({ row, col }: Position, { columns }: Model): number => (row - 1) * columns + col - 1;

export const toPosition = (address: number, { columns }: Model): Position => ({
  row: Math.floor(address / columns) + 1,
  col: (address % columns) + 1,
});

/** Refuses a position that the screen does not have. `name` says whose it is. */
export function checkPosition({ row, col }: Partial<Position>, name: string, size: Size): Position {
  if (row === undefined || col === undefined) throw invalid(`${name} has no place: give it a row and a col.`);
  if (row <= size.rows && col <= size.columns) return { row, col };
  throw invalid(`${name} is off the screen at row ${row}, col ${col}: the screen is ${describeSize(size)}.`);
}

/** The text of a screen, from one character for each cell. */
export function splitIntoLines(characters: string, { rows, columns }: Model): string {
  const lines = Array.from({ length: rows }, (_, row) =>
    characters.slice(row * columns, (row + 1) * columns).trimEnd(),
  );
  return lines.join("\n").trimEnd();
}
