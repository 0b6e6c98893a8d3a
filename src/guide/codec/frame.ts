/** Framing and addressing. Bodies are strings with one character for each byte. */
import { COMMAND_CODES, type FrameName } from "./tables/codes";

export interface Frame {
  bytes: Buffer;
  /** For the wire log. */
  meaning: string;
}

export const HEADER = "\x55\xaa";
/** The header, the command, the terminator and the checksum. */
export const FRAMING = 5;

export function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) sum ^= byte;
  return sum;
}

export function rawFrame(code: string, body: string, meaning: string, terminator = "\0"): Frame {
  const bytes = Buffer.from(`${HEADER}${code}${body}${terminator}\0`, "latin1");
  bytes[bytes.length - 1] = checksum(bytes);
  return { bytes, meaning };
}

export function makeFrame(name: FrameName, body: string, meaning: string, terminator?: string): Frame {
  return rawFrame(COMMAND_CODES[name], body, meaning, terminator);
}

/** Byte values as part of a body. */
export const binary = (...values: number[]): string => String.fromCharCode(...values);

export const joinFrames = (frames: Iterable<Frame>): Buffer => Buffer.concat(Array.from(frames, ({ bytes }) => bytes));
export const totalBytes = (frames: readonly Frame[]): number =>
  frames.reduce((sum, { bytes }) => sum + bytes.length, 0);

export const BOX_OFF = makeFrame("box-off", COMMAND_CODES["box-off"], "Box off");
export const SAVE = makeFrame("save", "", "Save");

/** Which boxes are listening. One that is on ignores an address, so a box off must come between two. */
export class Addressing {
  select: string | undefined;

  *on(select: string): Generator<Frame> {
    if (this.select === select) return;
    yield* this.off();
    this.select = select;
    yield makeFrame("address", select, `Address ${select}`);
  }

  *off(): Generator<Frame> {
    if (this.select === undefined) return;
    this.select = undefined;
    yield BOX_OFF;
  }
}

/** Matches a code as the box does: `?` is any one character, and `*` all the rest. */
export function matchesPattern(pattern: string, code: string): boolean {
  for (let at = 0; at < pattern.length; at++) {
    if (pattern[at] === "*") return true;
    if (at >= code.length || (pattern[at] !== "?" && pattern[at] !== code[at])) return false;
  }
  return pattern.length === code.length;
}
