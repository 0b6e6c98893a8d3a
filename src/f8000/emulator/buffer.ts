/** A terminal's memory, and what the host's commands and orders do to it. */
import { characterCode, packAttribute, packStyle, styleBits, hasBits, isAttribute, isInput } from "../codec/cells";
import { ATTRIBUTE_BITS } from "../codec/tables/codes";
import { toAddress, toPosition, type Model } from "../models";
import type { Order, TerminalRecord } from "../codec/records";

export class ScreenBuffer {
  readonly cells: Uint32Array;
  cursor = 0;

  constructor(readonly model: Model) {
    this.cells = new Uint32Array(model.size);
  }

  /** The address so many cells on, or back. The last cell is followed by the first. */
  step(address: number, by = 1): number {
    return (address + by + this.cells.length) % this.cells.length;
  }

  /** The first address that passes the test, going once round the screen from `start`. */
  find(start: number, by: 1 | -1, test: (address: number) => boolean): number | undefined {
    let at = start;
    for (let count = 0; count < this.cells.length; count++) {
      if (test(at)) return at;
      at = this.step(at, by);
    }
    return undefined;
  }

  /** The address of the attribute that rules this cell, if the screen has fields. */
  fieldStart(address: number): number | undefined {
    return this.find(address, -1, (at) => isAttribute(this.cells[at]));
  }

  /** The attribute that rules this cell. Without fields it is 0, which allows everything. */
  attributeAt(address: number): number {
    const field = this.fieldStart(address);
    return field === undefined ? 0 : this.cells[field];
  }

  isWritable(address: number): boolean {
    return !isAttribute(this.cells[address]) && !hasBits(this.attributeAt(address), "protected");
  }

  /** Whether an input field with room for a character starts here. */
  readonly startsInput = (address: number): boolean =>
    isInput(this.cells[this.step(address, -1)]) && !isAttribute(this.cells[address]);

  /** The first cell of the next input field, or 0 if there is none. */
  nextInput(address: number): number {
    return this.find(this.step(address), 1, this.startsInput) ?? 0;
  }

  /** The addresses from this one to the end of its field. Without fields, to the end of the screen. */
  restOfField(address: number): number[] {
    const end = this.find(address, 1, (at) => isAttribute(this.cells[at]));
    const length = end === undefined ? this.cells.length - address : this.step(end, -address);
    return Array.from({ length }, (_, offset) => this.step(address, offset));
  }

  markModified(address: number): void {
    const field = this.fieldStart(address);
    if (field !== undefined) this.cells[field] |= ATTRIBUTE_BITS.modified;
  }

  resetModified(chosen: (cell: number) => boolean = isAttribute): void {
    const { cells } = this;
    for (let at = 0; at < cells.length; at++) if (chosen(cells[at])) cells[at] &= ~ATTRIBUTE_BITS.modified;
  }

  erase(): void {
    this.cells.fill(0);
    this.cursor = 0;
  }

  /** Empties the input fields, and puts the cursor into the first. */
  eraseInput(): void {
    this.eraseUnprotected(0, 0);
    this.resetModified(isInput);
    const first = this.cells.findIndex(isInput);
    this.cursor = first < 0 ? 0 : this.step(first);
  }

  /** Carries out orders, starting at the cursor. */
  write(orders: readonly Order[]): void {
    let at = this.cursor;
    /** On a 3270, a program tab after text empties the rest of the field, as do further ones once it has run out. */
    let tabErases = false;
    let style = 0;
    const put = (cell: number): void => {
      this.cells[at] = cell;
      at = this.step(at);
    };
    for (const order of orders) {
      const target = "row" in order ? toAddress(order, this.model) : at;
      const erases: boolean = tabErases;
      tabErases = order.order === "text";
      switch (order.order) {
        case "text":
          for (const character of order.text) put(character.charCodeAt(0) | style);
          break;
        case "start-field":
          put(packAttribute(order));
          break;
        case "set-attribute":
          style = packStyle(order);
          break;
        case "set-address":
          at = target;
          break;
        case "insert-cursor":
          this.cursor = at;
          break;
        case "program-tab":
          at = this.model.programTabWraps ? this.nextInput(at) : this.tab3270(at, erases);
          tabErases = erases && at === 0;
          break;
        case "repeat":
          do put(order.text.charCodeAt(0) | style);
          while (at !== target);
          break;
        case "erase-unprotected":
          this.eraseUnprotected(at, target);
          at = target;
      }
    }
  }

  /** What SEND and the PF keys transmit. */
  readModified(): Pick<TerminalRecord, "cursor" | "fields" | "text"> {
    const { cells, model } = this;
    const textFrom = (address: number): string =>
      String.fromCharCode(...this.restOfField(address).map((at) => characterCode(cells[at]))).replaceAll("\0", "");
    const cursor = toPosition(this.cursor, model);
    if (!cells.some(isAttribute)) return { cursor, text: textFrom(0) };
    const modified = [...cells.keys()].filter((at) => isAttribute(cells[at]) && hasBits(cells[at], "modified"));
    const starts = modified.map((at) => this.step(at));
    return { cursor, fields: starts.map((start) => ({ ...toPosition(start, model), text: textFrom(start) })) };
  }

  /** Each cell as it is seen, with the attribute that rules it. Attributes and hidden characters are blanks. */
  visible(): { character: string; attribute: number | undefined; style: number }[] {
    let attribute = this.attributeAt(0);
    return Array.from(this.cells, (cell) => {
      if (isAttribute(cell)) attribute = cell;
      const isBlank = characterCode(cell) === 0 || isAttribute(cell) || hasBits(attribute, "hidden");
      return {
        character: isBlank ? " " : String.fromCharCode(characterCode(cell)),
        style: isAttribute(cell) ? 0 : styleBits(cell),
        attribute: isAttribute(cell) ? undefined : attribute,
      };
    });
  }

  private eraseUnprotected(from: number, stop: number): void {
    let attribute = this.attributeAt(from);
    let at = from;
    do {
      if (isAttribute(this.cells[at])) attribute = this.cells[at];
      else if (!hasBits(attribute, "protected")) this.cells[at] = 0;
      at = this.step(at);
    } while (at !== stop);
  }

  /** Unlike the manual's program tab, a 3270's does not wrap round to an input field before it. */
  private tab3270(from: number, erases: boolean): number {
    if (isInput(this.cells[from])) return this.step(from);
    const next = this.nextInput(from);
    const stop = next < from ? 0 : next;
    for (let at = from; erases && at !== stop && !isAttribute(this.cells[at]); at = this.step(at)) this.cells[at] = 0;
    return stop;
  }
}
