/** From a drawing to a terminal's cells, and from the cells that it has to the fewest bytes that change them. */
import type { Warn } from "../../base/warnings";
import { unpackAttribute, packAttribute, isAttribute, isInput } from "../codec/cells";
import { toPosition, type Model } from "../models";
import type { Order } from "../codec/records";

/** A screen as it should look, before its attributes have been given cells. */
export interface Drawing {
  characters: Uint16Array;
  /** The attribute that should rule each cell, or 0 for a blank that is free to hold one. */
  attributes: Uint32Array;
}

/** Protected and numeric, so that the cursor skips it. */
export const PLAIN = packAttribute({ protected: true, numeric: true });

/** The bytes of a Set Buffer Address and of a Repeat to Address order. */
const JUMP_COST = 3;
const REPEAT_COST = 4;

/** Puts an attribute into the blank before each change of look, and after each field that would show on blanks. */
export function placeAttributes({ characters, attributes }: Drawing, model: Model, warn: Warn): Uint32Array {
  const { size } = model;
  const cells = Uint32Array.from(characters);
  // The last field goes on at the top left, so the walk starts and ends at the last blank.
  const origin = attributes.lastIndexOf(0);
  if (origin < 0) {
    warn("The text leaves no cell blank, so it could not be protected from typing.");
    return cells;
  }
  cells[origin] = PLAIN;
  let current = PLAIN;
  let mustEnd = false;
  let refused = 0;
  for (let step = 1; step < size; step++) {
    const before = (origin + step - 1) % size;
    const at = (origin + step) % size;
    const look = attributes[at];
    if (look === 0) {
      if (!mustEnd) continue;
      cells[at] = PLAIN;
      current = PLAIN;
      mustEnd = false;
    } else if (look !== current && attributes[before] === 0) {
      cells[before] = look;
      current = look;
      mustEnd = isInput(look) || unpackAttribute(look).highlight !== undefined;
    } else if (look !== current && look !== refused) {
      const { row, col } = toPosition(at, model);
      warn(`A change of colour or highlight needs a blank before it, so the one at row ${row}, col ${col} comes late.`);
      refused = look;
    }
  }
  return cells;
}

/** Cells that must not be written, by their first address and their number. */
export type CellRange = readonly [address: number, length: number];

export interface Change {
  from: Uint32Array;
  to: Uint32Array;
  untouched: readonly CellRange[];
  /** The address at which the terminal will start writing, if that is known. */
  start?: number;
}

export function diffToOrders({ from, to, untouched, start }: Change, model: Model): Order[] {
  const { size } = model;
  const isKept = new Uint8Array(size);
  for (const [address, length] of untouched) for (let at = address; at < address + length; at++) isKept[at % size] = 1;
  const differs = (at: number): boolean => from[at] !== to[at] && !isKept[at];
  const isText = (at: number): boolean => !isAttribute(to[at]) && !isKept[at];
  // A blank that is written is a space, since a gateway may drop NULs.
  const characterAt = (at: number): string => (to[at] === 0 ? " " : String.fromCharCode(to[at]));

  const orders: Order[] = [];
  let pen = start;
  const write = (text: string): void => {
    const last = orders.at(-1);
    if (last?.order === "text") last.text += text;
    else orders.push({ order: "text", text });
  };
  const moveTo = (address: number): void => {
    const gap = pen === undefined || address - pen > JUMP_COST ? undefined : addressRange(pen, address);
    if (gap?.every(isText)) write(gap.map(characterAt).join(""));
    else orders.push({ order: "set-address", ...toPosition(address, model) });
  };
  /** The end of the last change that one repeated character can reach. It never goes right round the screen. */
  const endOfRun = (address: number): number => {
    let end = address + 1;
    for (let at = end; at < Math.min(size, address + size - 1) && to[at] === to[address] && isText(at); at++) {
      if (differs(at)) end = at + 1;
    }
    return end;
  };

  for (let at = 0; at < size; at++) {
    if (!differs(at)) continue;
    if (at !== pen) moveTo(at);
    pen = isText(at) ? endOfRun(at) : at + 1;
    if (!isText(at)) orders.push({ order: "start-field", ...unpackAttribute(to[at]) });
    else if (pen - at <= REPEAT_COST) write(characterAt(at).repeat(pen - at));
    else orders.push({ order: "repeat", ...toPosition(pen % size, model), text: characterAt(at) });
    at = pen - 1;
  }
  return orders;
}

const addressRange = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at);

export const cursorOrders = (address: number, model: Model): Order[] => [
  { order: "set-address", ...toPosition(address, model) },
  { order: "insert-cursor" },
];
