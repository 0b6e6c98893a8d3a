/** The files in a sign, and the tables that allocate them. */
import { hex, nameOf } from "../../base/util";
import { ALWAYS } from "./schedule";
import { fromHex, NAME_LENGTH } from "./tables/codes";
import { COMMAND_CODES } from "./tables/commands";

/** Each kind has its own labels. */
export type FileKind = "text" | "string" | "dots" | "large";
export type PictureColors = 1 | 3 | 8 | "rgb";

export interface FileShape {
  kind: FileKind;
  label: string;
  width?: number;
  height?: number;
  colors?: PictureColors;
}

export interface SignFile extends FileShape {
  /** What follows the label in the command that writes it. */
  data: string;
  /** A picture that gets no room to grow: its width was chosen by the user, or it is a frame of an animation. */
  isExact?: boolean;
}

/** One entry of a memory configuration. */
export interface Allocation extends FileShape {
  /** Bytes, for a TEXT or STRING file. */
  size?: number;
  locked?: boolean;
  /** A TEXT file's start and stop codes. */
  times?: string;
  /** A picture's file as large as the sign, which suits only a picture that shows by itself. */
  isCanvas?: boolean;
}

export const fileKey = ({ kind, label }: FileShape): string => `${kind}/${label}`;

const WRITE_CODES = { text: COMMAND_CODES.writeText, string: COMMAND_CODES.writeString, dots: COMMAND_CODES.writeDots };
const READ_CODES = { text: COMMAND_CODES.readText, string: COMMAND_CODES.readString, dots: COMMAND_CODES.readDots };

export function writeCommand({ kind, label, colors, data }: SignFile): string {
  if (kind === "large") {
    return (colors === "rgb" ? COMMAND_CODES.writeRgb : COMMAND_CODES.writeLarge) + label.padStart(NAME_LENGTH) + data;
  }
  return WRITE_CODES[kind] + label + data;
}

export function readCommand({ kind, label, colors }: FileShape): string {
  if (kind === "large") {
    return (colors === "rgb" ? COMMAND_CODES.readRgb : COMMAND_CODES.readLarge) + label.padStart(NAME_LENGTH);
  }
  return READ_CODES[kind] + label;
}

/** What type code `z` allocates before its command. */
export const alphabetFiles = (): Allocation[] =>
  Array.from({ length: 26 }, (_, at) => ({ kind: "text", label: String.fromCharCode(0x41 + at), size: 150 }));

const KINDS = { text: "A", string: "B", dots: "D" } as const;
const DOTS_COLORS: Record<string, string> = { "1": "1000", "3": "2000", "8": "4000" };
const LARGE_COLORS: Record<string, string> = { 1: "01", 3: "02", rgb: "08" };

export const colorsNamed = (name: string | undefined): PictureColors =>
  name === "rgb" ? name : (Number(name) as 1 | 3 | 8);

function encodeAllocation({
  kind,
  label,
  size = 0,
  width = 0,
  height = 0,
  colors = 8,
  locked,
  times = ALWAYS,
}: Allocation): string {
  const lock = locked === true || kind === "string" ? "L" : "U";
  if (kind === "large") {
    return `${label.padStart(NAME_LENGTH)}${lock}${hex(height, 4)}${hex(width, 4)}${LARGE_COLORS[colors === 8 ? 3 : colors]}0000`;
  }
  if (kind === "dots") {
    return `${label}D${lock}${hex(height, 2)}${hex(width, 2)}${DOTS_COLORS[colors === "rgb" ? 8 : colors]}`;
  }
  return label + KINDS[kind] + lock + hex(size, 4) + (kind === "text" ? times : "0000");
}

export const encodeTable = (entries: readonly Allocation[]): string => entries.map(encodeAllocation).join("");

/** Matches `data` as a run of entries, or gives undefined if anything is left over. */
export function matchEntries(data: string, entry: RegExp): RegExpExecArray[] | undefined {
  const matches = [...data.matchAll(new RegExp(entry, "gy"))];
  return matches.reduce((length, [text]) => length + text.length, 0) === data.length ? matches : undefined;
}

export function decodeTable(data: string): Allocation[] | undefined {
  return matchEntries(data, /([ -~])([ABD])([UL])([\dA-F]{4})([\dA-F]{4})/)?.map(
    ([, label, type, lock, size, extra]): Allocation => {
      const entry = { kind: nameOf(KINDS, type) ?? "text", label, locked: lock === "L" };
      if (type !== KINDS.dots) return { ...entry, size: fromHex(size), ...(type === KINDS.text && { times: extra }) };
      return {
        ...entry,
        height: fromHex(size.slice(0, 2)),
        width: fromHex(size.slice(2)),
        colors: colorsNamed(nameOf(DOTS_COLORS, extra) ?? "8"),
      };
    },
  );
}

export function decodeLargeTable(data: string): Allocation[] | undefined {
  return matchEntries(data, /([ -~]{9})([UL])([\dA-F]{4})([\dA-F]{4})(0[128])0000/)?.map(
    ([, name, lock, height, width, colors]) => ({
      kind: "large",
      label: name.trimStart(),
      locked: lock === "L",
      height: fromHex(height),
      width: fromHex(width),
      colors: colorsNamed(nameOf(LARGE_COLORS, colors)),
    }),
  );
}

/** How much of the pool a table takes, by the larger of the two overheads that have been measured. */
export function poolCost(entries: readonly Allocation[]): number {
  const cost = ({ kind, size = 0, width = 0, height = 0 }: Allocation): number =>
    kind === "large" ? 0 : 13 + size + height * 2 * Math.ceil(width / 8);
  return entries.reduce((sum, entry) => sum + cost(entry), 9);
}
