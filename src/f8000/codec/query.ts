/** What a 3270 says of itself when it is queried. Offsets count from after a part's four bytes of heading. */
import type { Model } from "../models";
import type { TerminalRecord } from "./records";

type Replies = NonNullable<TerminalRecord["replies"]>;

const USABLE_AREA = 0x81;
const CHARACTER_SETS = 0x85;
const COLUMNS = 2;
const ROWS = 4;
const ENTRY_SIZE = 8;
const FIRST_ENTRY = 9;

export function readAbilities(replies: Replies): { rows?: number; columns?: number; codePage?: number } {
  const part = (wanted: number, length: number): Buffer | undefined =>
    replies.find(({ code, data }) => code === wanted && data.length >= length)?.data;
  const area = part(USABLE_AREA, ROWS + 2);
  const sets = part(CHARACTER_SETS, FIRST_ENTRY);
  return { rows: area?.readUInt16BE(ROWS), columns: area?.readUInt16BE(COLUMNS), codePage: sets && readCodePage(sets) };
}

/** The entry of the base character set starts with 00, and ends in its code page. */
function readCodePage(sets: Buffer): number | undefined {
  const size = sets[ENTRY_SIZE];
  for (let at = FIRST_ENTRY; size > 2 && at + size <= sets.length; at += size) {
    if (sets[at] === 0) return sets.readUInt16BE(at + size - 2);
  }
  return undefined;
}

/** The emulator's answer, which gives only its size. */
export const describeAbilities = ({ rows, columns }: Model): Replies => [
  { code: USABLE_AREA, data: Buffer.of(0x01, 0, 0, columns, 0, rows) },
];
