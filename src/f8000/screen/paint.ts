/** From a drawing to a terminal's cells, and from the cells that it has to the fewest bytes that change them. */
import type { Warn } from "../../base/warnings";
import {
  characterCode,
  hasBits,
  isAttribute,
  isInput,
  packAttribute,
  packStyle,
  styleBits,
  unpackAttribute,
  unpackStyle,
} from "../codec/cells";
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

const BRIGHT = packAttribute({ protected: true, numeric: true, bright: true });
const SPACE = 0x20;

/** Whether the blanks after a field must be kept out of it. */
const needsEnd = (attribute: number): boolean =>
  isInput(attribute) || hasBits(attribute, "modified") || unpackAttribute(attribute).highlight !== undefined;

/**
 * Puts an attribute into the blank before each word that needs another one, and after each field that would show on
 * blanks. An attribute takes a cell, so in a word of several styles each character carries its own.
 */
export function placeAttributes({ characters, attributes }: Drawing, { size }: Model, warn: Warn): Uint32Array {
  const cells = Uint32Array.from(characters);
  // The last field goes on at the top left, so the walk starts and ends at the last blank.
  const origin = attributes.lastIndexOf(0);
  if (origin < 0) {
    warn("The text leaves no cell blank, so it could not be protected from typing.");
    return cells;
  }
  cells[origin] = PLAIN;
  let current = PLAIN;
  for (let step = 1; step < size; step++) {
    if (attributes[(origin + step) % size] === 0) continue;
    const before = (origin + step - 1) % size;
    const word: number[] = [];
    for (; attributes[(origin + step) % size] !== 0; step++) word.push((origin + step) % size);
    const isMixed = word.some((at) => attributes[at] !== attributes[word[0]]);
    const attribute = isMixed ? styleEachCharacter(word, cells, attributes) : attributes[word[0]];
    if (attribute !== current) cells[before] = attribute;
    current = attribute;
    if (step === size || attribute === PLAIN || !needsEnd(attribute)) continue;
    // If the next word follows at once and is not plain, its attribute takes this cell.
    cells[(origin + step) % size] = PLAIN;
    current = PLAIN;
  }
  return cells;
}

/** Gives the attribute for the word's field. Only a field can be bright, so a character that alone is so is white. */
function styleEachCharacter(word: readonly number[], cells: Uint32Array, attributes: Uint32Array): number {
  const isAllBright = word.every((at) => hasBits(attributes[at], "bright"));
  for (const at of word) {
    const { bright, color, highlight } = unpackAttribute(attributes[at]);
    const white = bright && !isAllBright ? "white" : undefined;
    cells[at] = (cells[at] || SPACE) | packStyle({ color: color ?? white, highlight });
  }
  return isAllBright ? BRIGHT : PLAIN;
}

/** Cells that must not be written, by their first address and their number. */
export type CellRange = readonly [address: number, length: number];

/** Gives 1 for each cell of the ranges, which may go on at the top left. */
export function markCells(ranges: readonly CellRange[], size: number): Uint8Array {
  const marks = new Uint8Array(size);
  for (const [address, length] of ranges) for (let at = address; at < address + length; at++) marks[at % size] = 1;
  return marks;
}

export interface Change {
  from: Uint32Array;
  to: Uint32Array;
  untouched: readonly CellRange[];
  /** The address at which the terminal will start writing, if that is known. */
  start?: number;
}

export function diffToOrders({ from, to, untouched, start }: Change, model: Model): Order[] {
  const { size } = model;
  const isKept = markCells(untouched, size);
  const differs = (at: number): boolean => from[at] !== to[at] && !isKept[at];
  const isText = (at: number): boolean => !isAttribute(to[at]) && !isKept[at];
  // A blank that is written is a space, since a gateway may drop NULs.
  const characterAt = (at: number): string => (to[at] === 0 ? " " : String.fromCharCode(characterCode(to[at])));

  const orders: Order[] = [];
  let pen = start;
  const write = (text: string): void => {
    const last = orders.at(-1);
    if (last?.order === "text") last.text += text;
    else orders.push({ order: "text", text });
  };
  let style = 0;
  const setStyle = (wanted: number): void => {
    if (wanted !== style) orders.push({ order: "set-attribute", ...unpackStyle(wanted) });
    style = wanted;
  };
  const moveTo = (address: number): void => {
    const gap = pen === undefined || address - pen > JUMP_COST ? undefined : addressRange(pen, address);
    if (gap?.every((at) => isText(at) && styleBits(to[at]) === style)) write(gap.map(characterAt).join(""));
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
    setStyle(isText(at) ? styleBits(to[at]) : 0);
    pen = isText(at) ? endOfRun(at) : at + 1;
    if (!isText(at)) orders.push({ order: "start-field", ...unpackAttribute(to[at]) });
    else if (pen - at <= REPEAT_COST) write(characterAt(at).repeat(pen - at));
    else orders.push({ order: "repeat", ...toPosition(pen % size, model), text: characterAt(at) });
    at = pen - 1;
  }
  setStyle(0);
  return orders;
}

const addressRange = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at);

export const cursorOrders = (address: number, model: Model): Order[] => [
  { order: "set-address", ...toPosition(address, model) },
  { order: "insert-cursor" },
];
