/** Real-time commands, which a printer obeys wherever it meets their bytes. */
import { asBuffer } from "../../base/util";
import { CODES, type Dialect } from "./tables/commands";

export const ETX = 0x03;
export const EOT = 0x04;
export const ENQ = 0x05;
export const DLE = 0x10;
export const DC4 = 0x14;
export const GS = 0x1d;

/** Whether these two bytes start a command that a printer obeys wherever it meets it, even inside a picture. */
export function startsRealTime(dialect: Dialect, first: number, second: number): boolean {
  if (first === DLE) return second === EOT || second === ENQ || second === DC4;
  return first === GS && CODES.enquiry.dialect === dialect && second >= ETX && second <= ENQ;
}

/** Breaks up each real-time command in picture data, in place, by moving one dot. */
export function defuse<Data extends Uint8Array>(data: Data, dialect: Dialect): Data {
  const bytes = asBuffer(data);
  for (const first of [DLE, GS]) {
    for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
      if (startsRealTime(dialect, first, bytes[at + 1])) bytes[at] += 0x10;
    }
  }
  return data;
}
