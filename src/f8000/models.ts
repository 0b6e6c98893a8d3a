/** What each kind of terminal can do, as data. */
import { invalid } from "../base/errors";
import type { Warn } from "../base/warnings";
import { transliterate } from "../text/transliterate";
import type { CodePage, CodePageName } from "./codec/tables/code-pages";
import { NATIVE, TN3270, type Dialect } from "./codec/tables/codes";

export const MODELS = {
  rc811: { title: "RC 811 (FORMAT 8000 records)", dialect: NATIVE, codePages: ["danish", "ascii"], port: 8000 },
  tn3270: {
    title: "3270 client (TN3270)",
    dialect: TN3270,
    codePages: ["037", "277", "1047", "1140", "bracket"],
    port: 3270,
  },
} satisfies Record<string, { title: string; dialect: Dialect; codePages: CodePageName[]; port: number }>;
export type ModelName = keyof typeof MODELS;

/** The rows and columns of each 3270 model. Every one of them can also show the first size. */
export const SIZES_3270 = { "2": "24 by 80", "3": "32 by 80", "4": "43 by 80", "5": "27 by 132" };
export const MAX_NATIVE_CELLS = 1920;

/** A model with its link's choices. */
export interface Model extends Dialect {
  /** FORMAT 8000 records, as opposed to TN3270. */
  native: boolean;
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

export const sizeOf = ({ rows, columns }: { rows: number; columns: number }): string => `${rows} by ${columns}`;

export const addressOf = ({ row, col }: Position, { columns }: Model): number => (row - 1) * columns + col - 1;

export const positionOf = (address: number, { columns }: Model): Position => ({
  row: Math.floor(address / columns) + 1,
  col: (address % columns) + 1,
});

/** Refuses a position that the screen does not have. `name` says whose it is. */
export function onScreen({ row, col }: Partial<Position>, name: string, model: Model): Position {
  if (row === undefined || col === undefined) throw invalid(`${name} has no place: give it a row and a col.`);
  if (row <= model.rows && col <= model.columns) return { row, col };
  throw invalid(`${name} is off the screen at row ${row}, col ${col}: the screen is ${sizeOf(model)}.`);
}

/** Text with only the characters that the terminal has, and line breaks. */
export const fitText = (text: string, { codePage }: Model, warn: Warn): string =>
  transliterate(text, (character) => codePage.bytes.has(character), warn);
