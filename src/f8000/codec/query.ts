/** What a 3270 says of itself when it is queried. Offsets count from after a part's four bytes of heading. */
import type { Model, Size } from "../models";
import type { TerminalRecord } from "./records";
import { EBCDIC_PAGES, GRAPHICS_PAGE, X3270_PAGE, type CodePage } from "./tables/code-pages";

type Replies = NonNullable<TerminalRecord["replies"]>;

const USABLE_AREA = { code: 0x81, columns: 2, rows: 4 };
const CHARACTER_SETS = { code: 0x85, flags: 0, entrySize: 8, firstEntry: 9 };
const SET_FLAGS = { graphicEscape: 0x80, pageNumbers: 0x02 };
const SETS = { base: 0x00, escape: 0x01 };
const PRODUCT_NAME = { code: 0xa1, x3270: Buffer.from("a7f3f2f7f0", "hex") };

export interface Abilities extends Partial<Size> {
  /** IBM's number for it. */
  codePage?: number;
  hasGraphicEscape: boolean;
  isX3270: boolean;
}

export function readAbilities(replies: Replies): Abilities {
  const part = (wanted: number, length: number): Buffer | undefined =>
    replies.find(({ code, data }) => code === wanted && data.length >= length)?.data;
  const area = part(USABLE_AREA.code, USABLE_AREA.rows + 2);
  const sets = part(CHARACTER_SETS.code, CHARACTER_SETS.firstEntry);
  return {
    rows: area?.readUInt16BE(USABLE_AREA.rows),
    columns: area?.readUInt16BE(USABLE_AREA.columns),
    codePage: sets && readPageNumber(sets, SETS.base),
    hasGraphicEscape: sets !== undefined && readPageNumber(sets, SETS.escape) === GRAPHICS_PAGE,
    isX3270: part(PRODUCT_NAME.code, 0)?.includes(PRODUCT_NAME.x3270) ?? false,
  };
}

/** An entry starts with its character set, and ends in its code page. */
function readPageNumber(sets: Buffer, set: number): number | undefined {
  if (!(sets[CHARACTER_SETS.flags] & SET_FLAGS.pageNumbers)) return undefined;
  const size = sets[CHARACTER_SETS.entrySize];
  for (let at = CHARACTER_SETS.firstEntry; size > 2 && at + size <= sets.length; at += size) {
    if (sets[at] === set) return sets.readUInt16BE(at + size - 2);
  }
  return undefined;
}

/** The code page that a client has reported, if it is a known one. */
export function findCodePage({ codePage, isX3270 }: Abilities): CodePage | undefined {
  if (codePage === X3270_PAGE.number) return isX3270 ? X3270_PAGE : EBCDIC_PAGES["037"];
  return Object.values(EBCDIC_PAGES).find(({ number }) => number === codePage);
}

const twoBytes = (value: number): number[] => [value >> 8, value & 0xff];

/** The emulator's answer: its size and its character sets. */
export function describeAbilities({ rows, columns, codePage }: Model): Replies {
  const entry = (set: number, number: number): number[] => [set, 0, 0, 0, 0, ...twoBytes(number)];
  const entries = [entry(SETS.base, codePage.number), entry(SETS.escape, GRAPHICS_PAGE)];
  const sets = Buffer.alloc(CHARACTER_SETS.firstEntry);
  sets[CHARACTER_SETS.flags] = SET_FLAGS.graphicEscape | SET_FLAGS.pageNumbers;
  sets[CHARACTER_SETS.entrySize] = entries[0].length;
  return [
    { code: USABLE_AREA.code, data: Buffer.of(0x01, 0, ...twoBytes(columns), ...twoBytes(rows)) },
    { code: CHARACTER_SETS.code, data: Buffer.of(...sets, ...entries.flat()) },
  ];
}
