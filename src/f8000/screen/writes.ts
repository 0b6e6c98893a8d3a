/** The orders that draw a screen from nothing or update one, and what a flow's own orders do to a screen. */
import { ATTRIBUTE_BITS } from "../codec/tables/codes";
import type { HostRecord, Order } from "../codec/records";
import { toAddress } from "../models";
import type { InputField, Screen } from "./layout";
import { cursorOrders, diffToOrders, markCells, type CellRange } from "./paint";

export function eraseAndDraw(screen: Screen | undefined, alarm = false, cells = screen?.cells): HostRecord {
  const control = { alarm, unlock: true, resetModified: true };
  if (!screen || !cells) return { command: "erase-write", control, orders: [] };
  const { inputs, cursor, model } = screen;
  // The empty end of an input field must stay empty: spaces there would be sent back, and would block inserting.
  const untouched = inputs.map(({ address, length }): CellRange => {
    const filled = cells.subarray(address, address + length).findLastIndex((cell) => cell !== 0) + 1;
    return [address + filled, length - filled];
  });
  const orders = diffToOrders({ from: new Uint32Array(model.size), to: cells, untouched, start: 0 }, model);
  if (cursor > 0) orders.push(...cursorOrders(cursor, model));
  return { command: "erase-write", control, orders };
}

/**
 * Puts a text into an input field. One that is not empty counts as modified, so the terminal always sends it back, and
 * its absence tells of the Erase Input key.
 */
export function fillInput(cells: Uint32Array, { address, length }: InputField, text: string): void {
  for (let offset = 0; offset < length; offset++) cells[address + offset] = text.charCodeAt(offset) || 0;
  if (text !== "") cells[(address + cells.length - 1) % cells.length] |= ATTRIBUTE_BITS.modified;
}

/** The input fields with their attributes. Writing any of these cells would lose what the operator has typed. */
const inputRanges = ({ inputs, model }: Screen): CellRange[] =>
  inputs.map(({ address, length }) => [address + model.size - 1, length + 1]);

export const updateOrders = (from: Uint32Array, to: Uint32Array, screen: Screen): Order[] =>
  diffToOrders({ from, to, untouched: inputRanges(screen) }, screen.model);

/** Whether orders may write on an input field. Those that start at the cursor could be anywhere. */
export function touchesInputs(orders: readonly Order[], screen: Screen): boolean {
  const { size } = screen.model;
  const isInput = markCells(inputRanges(screen), size);
  let pen: number | undefined;
  for (const order of orders) {
    if (order.order === "insert-cursor") continue;
    if (order.order === "set-address") {
      pen = toAddress(order, screen.model);
      continue;
    }
    if (pen === undefined || order.order === "program-tab") return screen.inputs.length > 0;
    let length = order.order === "text" ? order.text.length : 1;
    if ("row" in order) length = (toAddress(order, screen.model) - pen + size) % size || size;
    for (let at = pen; at < pen + length; at++) if (isInput[at % size]) return true;
    pen = (pen + length) % size;
  }
  return false;
}
