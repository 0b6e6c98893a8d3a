/** What host and terminal say to each other, in either dialect. */
import type { COLORS, HIGHLIGHTS, Key } from "./tables/codes";
import type { Position } from "../models";

/** How a field or a single character is drawn, on a 3270 that has colours and highlights. */
export interface CharacterStyle {
  color?: keyof typeof COLORS;
  highlight?: keyof typeof HIGHLIGHTS;
}

export interface Attribute extends CharacterStyle {
  protected?: boolean;
  numeric?: boolean;
  hidden?: boolean;
  bright?: boolean;
  modified?: boolean;
}

/**
 * `repeat` and `erase-unprotected` stop before their position. In text, `\0` is an empty cell. `set-attribute` gives the
 * whole style of the characters after it; what it leaves out is their field's.
 */
export type Order =
  | { order: "text"; text: string }
  | ({ order: "start-field" } & Attribute)
  | ({ order: "set-attribute" } & CharacterStyle)
  | ({ order: "set-address" | "erase-unprotected" } & Position)
  | ({ order: "repeat"; text: string } & Position)
  | { order: "insert-cursor" | "program-tab" };

/** The write control character. */
export interface Control {
  alarm?: boolean;
  unlock?: boolean;
  resetModified?: boolean;
}

interface Envelope {
  /** The terminal's CU and DEV on a FORMAT 8000 line, as in `0/17`. */
  unit?: string;
  /** Why the record could not be read to its end. It holds what came before. */
  problem?: string;
}

interface WriteRecord extends Envelope {
  command: "write" | "erase-write";
  control?: Control;
  orders: Order[];
}

/** It has no `command` if that could not be read. */
interface BareRecord extends Envelope {
  command?: "erase-all-unprotected" | "query";
  control?: undefined;
  orders: Order[];
}

export type HostRecord = WriteRecord | BareRecord;

export interface TerminalRecord extends Envelope {
  key?: Key;
  cursor?: Position;
  /** Each modified field, by its first cell. */
  fields?: (Position & { text: string })[];
  /** All that is on a screen without fields. */
  text?: string;
  /** The parts of a 3270's answer to a query. */
  replies?: { code: number; data: Buffer }[];
}

/** A terminal that has just connected, and the only one of a 3270 connection. */
export const FIRST_UNIT = "0/0";

export const isUnit = (text: string): boolean => /^([12]?\d|3[01])\/([12]?\d|3[01])$/.test(text);
