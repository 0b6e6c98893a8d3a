/** Wraps commands in a frame. A command is its code letter and its data. */
import { hex } from "../../base/util";
import { EOT, ETX, NAME_LENGTH, REPLY_HEADER, SOH, STX, type Format } from "./tables/codes";
import { COMMAND_CODES } from "./tables/commands";

export interface Framing {
  checksum: boolean;
  format: Format;
}

/** What a sign needs after each STX of a nested frame, and after a picture's size. */
export const INNER_PAUSE = 100;

/** For each picture command, where its rows start. */
const ROWS_START: Partial<Record<string, number>> = {
  [COMMAND_CODES.writeDots]: 6,
  [COMMAND_CODES.writeLarge]: NAME_LENGTH + 9,
  [COMMAND_CODES.writeRgb]: NAME_LENGTH + 9,
};
const SYNC = "\0".repeat(5);

const escapeLong = (character: string): string => `_${hex(character.charCodeAt(0), 2)}`;
/** Both escape characters are live in either printable format, and `_` has no short form. */
const escapeShort = (character: string): string =>
  character < "_" ? `]${String.fromCharCode(character.charCodeAt(0) + 0x20)}` : escapeLong(character);

const ESCAPES: Record<Format, (raw: string) => string> = {
  raw: (raw) => raw,
  "printable-2": (raw) => raw.replace(/[\0-\x1f\]_\x7f-\xff]/g, escapeShort),
  "printable-3": (raw) => raw.replace(/[\0-\x1f\]_\x7f-\xff]/g, escapeLong),
};

export function checksum16(command: string): string {
  let sum = STX.charCodeAt(0) + ETX.charCodeAt(0);
  for (let at = 0; at < command.length; at++) sum += command.charCodeAt(at);
  return hex(sum & 0xffff, 4);
}

/**
 * One frame, in the pieces between which the sign needs `INNER_PAUSE`. `header` is a type code and an address,
 * or several such pairs with commas between them.
 */
export function framePieces(header: string, commands: readonly string[], { checksum, format }: Framing): Buffer[] {
  const pieces = [(format === "raw" ? SYNC : "") + SOH + header];
  const append = (text: string): void => {
    pieces[pieces.length - 1] += text;
  };
  commands.forEach((command, index) => {
    append(STX);
    if (commands.length > 1) pieces.push("");
    const rowsStart = ROWS_START[command[0]];
    append(command.slice(0, rowsStart));
    if (rowsStart !== undefined) pieces.push(command.slice(rowsStart));
    // A last ETX without a checksum is optional, and some signs lose the command to it.
    if (checksum) append(ETX + checksum16(command));
    else if (index < commands.length - 1) append(ETX);
  });
  append(EOT);
  return pieces.map((piece) => Buffer.from(ESCAPES[format](piece), "latin1"));
}

export function encodeFrame(header: string, commands: readonly string[], framing: Framing): Buffer {
  const pieces = framePieces(header, commands, framing);
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}

/** A sign's answer: twenty NULs, the response type code, and always checksums. */
export function encodeReply(commands: readonly string[]): Buffer {
  return Buffer.concat([Buffer.alloc(15), encodeFrame(REPLY_HEADER, commands, { checksum: true, format: "raw" })]);
}
