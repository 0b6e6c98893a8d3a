/** The keys that act on the screen alone: section 2.2 of the manual, and a 3270's ways where those differ. */
import type { ScreenBuffer } from "./buffer";
import { hasBits, isAttribute } from "../codec/cells";

/** Why a key did nothing, or undefined if it worked. */
export type Refusal = string | undefined;

const PROTECTED = "the cursor is not in an input field";

const rowStart = ({ model }: ScreenBuffer, address: number): number => address - (address % model.columns);

/** Where each key takes the cursor. */
export const MOVES = {
  left: (buffer) => buffer.step(buffer.cursor, -1),
  up: (buffer) => buffer.step(buffer.cursor, -buffer.model.columns),
  down: (buffer) => buffer.step(buffer.cursor, buffer.model.columns),
  right: (buffer) => buffer.step(buffer.cursor),
  home: (buffer) => (buffer.model.cursorSeeksInput ? buffer.nextInput(buffer.model.size - 1) : 0),
  "carriage-return": (buffer) => rowStart(buffer, buffer.cursor),
  "new-line": (buffer) => {
    const start = rowStart(buffer, buffer.step(buffer.cursor, buffer.model.columns));
    return buffer.model.cursorSeeksInput && !buffer.isWritable(start) ? buffer.nextInput(start) : start;
  },
  "back-tab": (buffer) => buffer.find(buffer.step(buffer.cursor, -1), -1, buffer.startsInput) ?? 0,
  tab: (buffer) => buffer.nextInput(buffer.cursor),
} satisfies Record<string, (buffer: ScreenBuffer) => number>;

function restOfLine(buffer: ScreenBuffer): number[] {
  const { cursor, model } = buffer;
  return buffer.restOfField(cursor).slice(0, model.columns - (cursor % model.columns));
}

/** The cells that move when a character is inserted or deleted. Without fields, those of the cursor's line. */
const shiftable = (buffer: ScreenBuffer): number[] =>
  buffer.fieldStart(buffer.cursor) === undefined ? restOfLine(buffer) : buffer.restOfField(buffer.cursor);

/** Moves what is in these cells on, or back. What is pushed out is lost, and what is left behind is empty. */
function shift({ cells }: ScreenBuffer, addresses: readonly number[], by: number): Refusal {
  const before = addresses.map((at) => cells[at]);
  for (const [offset, at] of addresses.entries()) cells[at] = before[offset - by] ?? 0;
  return undefined;
}

const empty = (buffer: ScreenBuffer, addresses: readonly number[]): Refusal =>
  shift(buffer, addresses, addresses.length);

/** Only lines that lie wholly in the field take part, since a line with an attribute in it cannot move. */
function shiftLines(buffer: ScreenBuffer, by: 1 | -1): Refusal {
  const { columns, size } = buffer.model;
  const start = rowStart(buffer, buffer.cursor);
  const rest = buffer.restOfField(start).slice(0, size - start);
  if (rest.length < columns) return "the line is not wholly in one input field";
  return shift(buffer, rest.slice(0, rest.length - (rest.length % columns)), by * columns);
}

/** What each key does to the input field that the cursor is in. */
export const EDITS = {
  insert: (buffer) => shift(buffer, shiftable(buffer), 1),
  delete: (buffer) => shift(buffer, shiftable(buffer), -1),
  "insert-line": (buffer) => shiftLines(buffer, 1),
  "delete-line": (buffer) => shiftLines(buffer, -1),
  "erase-line": (buffer) => empty(buffer, restOfLine(buffer)),
  "erase-field": (buffer) => empty(buffer, buffer.restOfField(buffer.cursor)),
} satisfies Record<string, (buffer: ScreenBuffer) => Refusal>;

/** Makes a change at the cursor if the operator may, and marks the field as modified. */
export function edit(buffer: ScreenBuffer, change: (buffer: ScreenBuffer) => Refusal): Refusal {
  const { cursor } = buffer;
  const refusal = buffer.isWritable(cursor) ? change(buffer) : PROTECTED;
  if (!refusal) buffer.markModified(cursor);
  return refusal;
}

/** A 3270 leaves it to the host to check a numeric field. */
function checkNumeric(buffer: ScreenBuffer, text: string): Refusal {
  const isNumeric = buffer.model.checksNumeric && hasBits(buffer.attributeAt(buffer.cursor), "numeric");
  return isNumeric && /[^\d .\0-]/.test(text) ? "the field is numeric" : undefined;
}

/** A 3270's insert mode pushes characters on only as far as the first empty cell. */
function makeRoom(buffer: ScreenBuffer): Refusal {
  const addresses = shiftable(buffer);
  const gap = addresses.findIndex((at) => buffer.cells[at] === 0);
  return gap < 0 ? "the field is full" : shift(buffer, addresses.slice(0, gap + 1), 1);
}

export function typeCharacter(buffer: ScreenBuffer, character: string, inserting: boolean): Refusal {
  const refusal = edit(buffer, () => (inserting ? makeRoom(buffer) : checkNumeric(buffer, character)));
  if (refusal) return refusal;
  const { cells } = buffer;
  cells[buffer.cursor] = character.charCodeAt(0);
  let at = buffer.step(buffer.cursor);
  while (isAttribute(cells[at])) {
    const isSkipped = hasBits(cells[at], "protected") && hasBits(cells[at], "numeric");
    at = isSkipped ? buffer.nextInput(at) : buffer.step(at);
  }
  buffer.cursor = at;
  return undefined;
}

/** Not on the RC 812, but everybody who types in the sidebar reaches for it. */
export function backspace(buffer: ScreenBuffer): Refusal {
  if (!buffer.isWritable(buffer.cursor)) return PROTECTED;
  if (!buffer.isWritable(MOVES.left(buffer))) return undefined;
  buffer.cursor = MOVES.left(buffer);
  return edit(buffer, EDITS.delete);
}

/** Moves the characters from one mark to the other, both included, to the cursor. Protected text is copied. */
export function moveMarked(buffer: ScreenBuffer, marks: readonly number[]): Refusal {
  if (marks.length < 2) return "the text has not been marked at both ends";
  const first = Math.min(...marks);
  const last = Math.max(...marks);
  const source = buffer.cells.slice(first, last + 1);
  if (source.some(isAttribute)) return "the marks are not in one field";
  if (hasBits(buffer.attributeAt(first), "hidden")) return "the marked text is hidden";
  return edit(buffer, () => {
    const target = buffer.restOfField(buffer.cursor);
    if (target.length < source.length) return "the marked text does not fit the field";
    const refusal = checkNumeric(buffer, String.fromCharCode(...source));
    if (refusal) return refusal;
    if (buffer.isWritable(first)) {
      buffer.cells.fill(0, first, last + 1);
      buffer.markModified(first);
    }
    for (const [offset, cell] of source.entries()) buffer.cells[target[offset]] = cell;
    return undefined;
  });
}
