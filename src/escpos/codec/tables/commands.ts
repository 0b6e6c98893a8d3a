/** Every command of both dialects: the one table from which they are written and read. */
import { ACTIONS, diagnosticAt, DIAGNOSTICS, isWritable } from "./diagnostics";

/** The two sets of commands. A job for one misprints on the other. */
export type Dialect = "a794" | "epson";

/** How many bytes follow the operands. `rest` is what has arrived; a greater answer asks for more, and is asked again. */
type Tail = (values: number[], rest: Buffer) => number;

export interface Code<Sizes extends readonly number[] = readonly number[]> {
  prefix: Buffer;
  /** The bytes in each operand. The low byte comes first. */
  sizes: Sizes;
  /** Set if the other dialect lacks it. */
  dialect?: Dialect;
  tail?: Tail;
}

type CodeMaker = <const Sizes extends readonly number[] = []>(hex: string, sizes?: Sizes, tail?: Tail) => Code<Sizes>;

function codesFor(dialect?: Dialect): CodeMaker {
  return <Sizes extends readonly number[]>(hex: string, sizes?: Sizes, tail?: Tail) => ({
    prefix: Buffer.from(hex, "hex"),
    sizes: (sizes ?? []) as Sizes,
    dialect,
    tail,
  });
}

const both = codesFor();
const a794 = codesFor("a794");
const epson = codesFor("epson");

const counted: Tail = (values) => values[values.length - 1];

const untilNul =
  (most: number): Tail =>
  (_, rest) =>
    rest.subarray(0, most).indexOf(0) + 1 || Math.min(most, rest.length + 1);

const barcodeData: Tail = (values, rest) => (values[0] < 65 ? untilNul(2048)(values, rest) : 1 + (rest.at(0) ?? 0));

/** Each character is its width, then its columns. A byte out of range ends the command. */
const characterData: Tail = ([height, first, last], rest) => {
  let length = 0;
  for (let code = first; code <= last && height === 3 && first >= 0x20; code++) {
    if (length >= rest.length || rest[length] > 16) return length + 1;
    length += 1 + rest[length] * height;
  }
  return length;
};

const logoData: Tail = ([count], rest) => {
  let length = 0;
  for (let logo = 0; logo < count; logo++) {
    if (length + 4 > rest.length) return length + 4;
    length += 4 + rest.readUInt16LE(length) * rest.readUInt16LE(length + 2) * 8;
  }
  return length;
};

const diagnosticData: Tail = ([n]) => {
  const name = diagnosticAt(n);
  return name && isWritable(DIAGNOSTICS[name]) && n % 4 < ACTIONS.clear ? DIAGNOSTICS[name].length : 0;
};

/** The bytes after `DLE DC4 n`: for the drawer, for power off and for clearing the buffers. */
const REAL_TIME_FUNCTION_BYTES: Partial<Record<number, number>> = { 1: 2, 2: 2, 8: 7 };

export const CODES = {
  tab: both("09"),
  "line-feed": both("0a"),
  "end-page": both("0c"),
  "carriage-return": both("0d"),
  clear: a794("10"),
  "real-time-status": both("1004", [1]),
  "real-time-request": both("1005", [1]),
  "real-time-function": epson("1014", [1], ([n]) => REAL_TIME_FUNCTION_BYTES[n] ?? 0),
  "raster-row": a794("11", [], () => 72),
  "double-wide": a794("12"),
  "single-wide": a794("13"),
  "feed-lines": a794("14", [1]),
  "feed-dots": a794("15", [1]),
  "extra-rows": a794("16", [1]),
  print: a794("17"),
  "cancel-page": both("18"),
  "full-cut": a794("19"),
  "partial-cut": a794("1a"),

  tone: a794("1b07"),
  "print-page": both("1b0c"),
  "rotate-left": a794("1b12"),
  column: a794("1b14", [1]),
  pitch: a794("1b16", [1]),
  "letter-spacing": both("1b20", [1]),
  "print-mode": both("1b21", [1]),
  "move-to": both("1b24", [2]),
  "character-set": both("1b25", [1]),
  "define-characters": both("1b26", [1, 1, 1], characterData),
  "esc-function": epson("1b28", [1, 2], counted),
  buzzer: epson("1b2841", [2], counted),
  "bit-image": both("1b2a", [1, 2], ([mode, columns]) => columns * (mode >= 32 ? 3 : 1)),
  underline: both("1b2d", [1]),
  "repeated-row": a794("1b2e", [1, 1, 2], ([, length]) => length),
  "sixth-inch-spacing": both("1b32"),
  "line-spacing": both("1b33", [1]),
  "copy-characters": a794("1b3a", [1, 1, 1]),
  "select-device": both("1b3d", [1]),
  "cancel-character": both("1b3f", [1]),
  initialize: both("1b40"),
  beep: epson("1b42", [1, 1]),
  // The command is ESC and a whole BMP file, whose first six bytes are "BM" and its length.
  "bmp-logo": a794("1b424d", [4], ([length]) => Math.max(0, length - 6)),
  tabs: both("1b44", [], untilNul(33)),
  bold: both("1b45", [1]),
  "double-strike": both("1b47", [1]),
  italic: a794("1b49", [1]),
  "print-and-feed": both("1b4a", [1]),
  "single-density": a794("1b4b", [2], counted),
  "page-mode": both("1b4c"),
  font: epson("1b4d", [1]),
  "international-set": both("1b52", [1]),
  "standard-mode": both("1b53"),
  "page-direction": both("1b54", [1]),
  "rotate-right": both("1b56", [1]),
  "page-area": both("1b57", [2, 2, 2, 2]),
  "double-density": a794("1b59", [2], counted),
  "download-mode": a794("1b5b7d"),
  "move-by": both("1b5c", [2]),
  align: both("1b61", [1]),
  "paper-signals": both("1b6333", [1]),
  "paper-stop": both("1b6334", [1]),
  "panel-button": both("1b6335", [1]),
  "print-and-feed-lines": both("1b64", [1]),
  "reverse-feed": epson("1b65", [1]),
  "esc-full-cut": both("1b69"),
  "read-nvram": a794("1b6a", [1]),
  "esc-partial-cut": both("1b6d"),
  pulse: both("1b70", [1, 1, 1]),
  color: epson("1b72", [1]),
  "write-nvram": a794("1b73", [1, 1, 1]),
  "code-page": both("1b74", [1]),
  "drawer-status": both("1b75", [1]),
  "paper-status": both("1b76"),
  "upside-down": both("1b7b", [1]),

  "cjk-mode": epson("1c21", [1]),
  "cjk-on": epson("1c26"),
  "fs-function": epson("1c28", [1, 2], counted),
  "cjk-underline": epson("1c2d", [1]),
  "cjk-off": epson("1c2e"),
  "cjk-system": epson("1c43", [1]),
  "cjk-spacing": epson("1c53", [1, 1]),
  "print-nv-logo": epson("1c70", [1, 1]),
  "define-nv-logos": epson("1c71", [1], logoData),

  "boot-part-number": a794("1d00"),
  "last-sector": a794("1d01"),
  "select-sector": a794("1d02", [1]),
  "gs-real-time-request": a794("1d03", [1]),
  "gs-real-time-status": a794("1d04", [1]),
  enquiry: a794("1d05"),
  "check-sector": a794("1d06"),
  "boot-crc": a794("1d07"),
  "erase-firmware": a794("1d0e"),
  "firmware-crc": a794("1d0f"),
  "erase-sector": a794("1d10", [1]),
  "write-sector": a794("1d11", [2, 2], counted),
  size: both("1d21", [1]),
  "memory-type": a794("1d22", [1]),
  "select-logo": a794("1d23", [1]),
  "page-move-to": both("1d24", [2]),
  "gs-function": epson("1d28", [1, 2], counted),
  "process-id": epson("1d2848", [2], counted),
  graphics: epson("1d284c", [2], counted),
  symbol: epson("1d286b", [2], counted),
  "define-logo": both("1d2a", [1, 1], ([across, down]) => across * down * 8),
  "print-logo": both("1d2f", [1]),
  "long-graphics": epson("1d384c", [4], counted),
  macro: both("1d3a"),
  "erase-user-flash": a794("1d40", [1]),
  invert: both("1d42", [1]),
  "caption-position": both("1d48", [1]),
  "printer-id": both("1d49", [1]),
  diagnostic: a794("1d4940", [1], diagnosticData),
  "left-margin": both("1d4c", [2]),
  "motion-units": both("1d50", [1, 1]),
  cut: both("1d56", [1], ([mode]) => (mode >= 65 ? 1 : 0)),
  "print-width": both("1d57", [2]),
  "page-move-by": both("1d5c", [2]),
  "run-macro": both("1d5e", [1, 1, 1]),
  "status-back": both("1d61", [1]),
  smoothing: both("1d62", [1]),
  "caption-font": both("1d66", [1]),
  "barcode-height": both("1d68", [1]),
  barcode: both("1d6b", [1], barcodeData),
  status: both("1d72", [1]),
  raster: epson("1d7630", [1, 2, 2], ([, stride, rows]) => stride * rows),
  "barcode-width": both("1d77", [1]),
  reboot: a794("1dff"),

  "coarse-dots": a794("1f04", [1]),
  script: a794("1f05", [1]),
  version: a794("1f56"),
  "test-form": a794("1f74"),
};

export type CodeName = keyof typeof CODES;

type Numbers<Sizes extends readonly number[]> = { -readonly [At in keyof Sizes]: number };

/** A command's operands: one number for each. */
export type Operands<Name extends CodeName> = Numbers<(typeof CODES)[Name]["sizes"]>;
