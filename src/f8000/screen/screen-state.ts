/** What the host knows of one terminal's screen, and so what it must send next. It has no connection and no clock. */
import type { InputField, Screen } from "./layout";
import { toAddress, type Model } from "../models";
import { cursorOrders, diffToOrders, type CellRange } from "./paint";
import type { HostRecord, Order, TerminalRecord } from "../codec/records";
import { cellsWithMessage, validate, type ValidationFailure } from "./rules";

/** What a message asks for beside its screen. */
export interface DrawOptions {
  alarm?: boolean;
  reset?: boolean;
  force?: boolean;
}

export interface Write {
  record: HostRecord;
  /** For the wire log. */
  meaning: string;
  /** It may hold a hidden value. */
  secret?: boolean;
}

/** Equal to no cell, so that every one is written. */
const UNKNOWN = 0xffffffff;

const describeScreen = ({ content }: Screen): string =>
  content.name === undefined ? "screen" : `screen "${content.name}"`;

const isSameInput = (a: InputField, b: InputField): boolean =>
  (["name", "address", "length", "numeric", "hidden"] as const).every((property) => a[property] === b[property]);

/** One home screen may go to hundreds of terminals in one turn. */
const freshOrders = new WeakMap<Screen, Order[]>();

function ordersToDraw({ cells, inputs, cursor }: Screen, model: Model): Order[] {
  // The empty end of an input field must stay empty: spaces there would be sent back, and would block inserting.
  const untouched = inputs.map(({ address, length }): CellRange => {
    const filled = cells.subarray(address, address + length).findLastIndex((cell) => cell !== 0) + 1;
    return [address + filled, length - filled];
  });
  const orders = diffToOrders({ from: new Uint32Array(model.size), to: cells, untouched, start: 0 }, model);
  if (cursor > 0) orders.push(...cursorOrders(cursor, model));
  return orders;
}

/** The record that draws a screen from nothing, or blanks the terminal. */
export function freshWrite(screen: Screen | undefined, model: Model, alarm = false): Write {
  const control = { alarm, unlock: true, resetModified: true };
  if (!screen) return { record: { command: "erase-write", control, orders: [] }, meaning: "Erase the screen" };
  const orders = freshOrders.get(screen) ?? ordersToDraw(screen, model);
  freshOrders.set(screen, orders);
  const secret = screen.inputs.some(({ hidden, value }) => hidden && value !== "");
  return { record: { command: "erase-write", control, orders }, meaning: `Draw ${describeScreen(screen)}`, secret };
}

export class ScreenState {
  /** The screen that is showing, unless that is unknown or was made of orders. */
  screen: Screen | undefined;
  /** The name that keys are reported with: the screen's, or the one that came with the flow's own orders. */
  name: string | undefined;
  /** The screen as it was first drawn, whose input fields are still the ones on the terminal. */
  private form: Screen | undefined;
  private cells: Uint32Array | undefined;
  private values = new Map<string, string>();
  /** The addresses of the fields that the terminal has sent, and will go on sending while they count as modified. */
  private modified = new Set<number>();
  /** The next screen is a fresh one: a key has gone to the flow, or the flow's own orders have changed this one. */
  private isSpent = false;
  private failure: (ValidationFailure & { isShown?: boolean }) | undefined;
  /** Wishes last until the next write, so that they outlive a message that is superseded. */
  private options: DrawOptions = {};

  constructor(private readonly model: Model) {}

  requestOptions({ alarm, reset, force }: DrawOptions): void {
    this.options.alarm ||= alarm;
    this.options.reset ||= reset;
    this.options.force ||= force;
  }

  /** The terminal may show anything now. */
  forget(): void {
    this.screen = undefined;
    this.name = undefined;
    this.form = undefined;
    this.cells = undefined;
    this.failure = undefined;

    this.modified.clear();
  }

  /** The input fields whose new value or look an update to this screen would leave out. */
  keptFrom(screen: Screen): InputField[] {
    const { form } = this;
    if (!form || !this.canUpdate(screen)) return [];
    return screen.inputs.filter(
      ({ address, value }, at) =>
        value !== form.inputs[at].value || screen.attributes[address] !== form.attributes[address],
    );
  }

  /** What brings the terminal to this screen, if anything is needed. From now on it counts as showing. */
  next(screen: Screen | undefined): Write | undefined {
    const { options, model } = this;
    const isUpdate = screen && this.canUpdate(screen);
    this.options = {};
    if (isUpdate) return this.update(screen, options);
    if (!screen && !options.reset) return undefined;
    this.forget();
    this.screen = screen;
    this.form = screen;
    this.name = screen?.content.name;
    this.cells = screen?.cells;
    this.isSpent = false;
    this.values = new Map(screen?.inputs.map(({ name, value }) => [name, value]));
    return freshWrite(screen, model, options.alarm);
  }

  /** What frees the keyboard. It also takes away a complaint that a later key has settled. */
  unlock(): Write {
    const { screen, cells, failure } = this;
    const orders = screen && cells && !failure ? this.changeCells(cells, screen.cells, screen) : [];
    return { record: { command: "write", control: { unlock: true }, orders }, meaning: "Unlock" };
  }

  /** Takes note of a record that the flow made itself, and of the screen name that came with it. */
  apply({ command, control, orders }: HostRecord, name: string | undefined): void {
    if (command === "erase-write") this.forget();
    else if (command === "erase-all-unprotected") this.emptyInputs();
    else if (orders.length > 0) this.isSpent = true;
    // A start-field order may replace the attribute that marks a field as modified.
    if (control?.resetModified || orders.some(({ order }) => order === "start-field")) this.modified.clear();
    this.name = name ?? this.name;
  }

  /** Takes a key. Gives the values by name, or undefined if they break a rule: the next write then says so. */
  read({ key, fields, text }: TerminalRecord): Record<string, string> | undefined {
    const { screen, values } = this;
    this.isSpent = true;
    if (!screen) {
      const byPlace = (fields ?? []).map((field) => [`${field.row},${field.col}`, field.text.trimEnd()] as const);
      return text === undefined ? Object.fromEntries(byPlace) : { text };
    }
    if (fields) this.merge(fields, screen);
    this.failure = key === "enter" ? validate(screen.inputs, values) : undefined;
    if (!this.failure) return Object.fromEntries([...screen.named, ...values]);
    this.isSpent = false;
    return undefined;
  }

  private merge(fields: NonNullable<TerminalRecord["fields"]>, { inputs }: Screen): void {
    const typed = new Map(fields.map((field) => [toAddress(field, this.model), field.text]));
    // Only the Erase Input key makes a terminal stop sending a field, and that empties them all.
    if ([...this.modified].some((address) => !typed.has(address))) this.emptyInputs();
    for (const { name, address, length, numeric } of inputs) {
      const value = typed.get(address)?.slice(0, length);
      if (value === undefined) continue;
      this.values.set(name, numeric ? value.trim() : value.trimEnd());
      this.modified.add(address);
    }
  }

  private emptyInputs(): void {
    for (const name of this.values.keys()) this.values.set(name, "");
    this.modified.clear();
  }

  private canUpdate({ content, inputs }: Screen): boolean {
    const { form } = this;
    if (!form || this.isSpent || this.options.reset || form.content.name !== content.name) return false;
    return form.inputs.length === inputs.length && form.inputs.every((input, at) => isSameInput(input, inputs[at]));
  }

  /** Input fields and their attributes are never written: either would lose what the operator has typed. */
  private changeCells(from: Uint32Array, to: Uint32Array, { inputs }: Screen): Order[] {
    const { model } = this;
    const untouched = inputs.map(({ address, length }): CellRange => [address + model.size - 1, length + 1]);
    this.cells = to;
    return diffToOrders({ from, to, untouched }, model);
  }

  private update(screen: Screen, wishes: DrawOptions): Write | undefined {
    const { model, failure } = this;
    const from = !this.cells || wishes.force ? new Uint32Array(model.size).fill(UNKNOWN) : this.cells;
    const to = failure ? cellsWithMessage(screen, failure, model) : screen.cells;
    const orders = this.changeCells(from, to, screen);
    this.screen = screen;
    if (failure && !failure.isShown) {
      failure.isShown = true;
      orders.push(...cursorOrders(failure.address, model));
      const control = { alarm: true, unlock: true };
      return { record: { command: "write", control, orders }, meaning: `Refuse Enter: ${failure.text}` };
    }
    if (orders.length === 0 && !wishes.alarm) return undefined;
    return {
      record: { command: "write", control: { alarm: wishes.alarm }, orders },
      meaning: `Update ${describeScreen(screen)}`,
    };
  }
}
