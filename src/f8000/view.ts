/** What the host knows of one terminal's screen, and so what it must send next. It has no connection and no clock. */
import type { Input, Screen } from "./layout";
import { addressOf, type Model } from "./models";
import { cursorOrders, ordersFor, type Stretch } from "./paint";
import type { HostRecord, Order, TerminalRecord } from "./records";
import { cellsWith, complaintAbout, type Complaint } from "./rules";

/** What a message asks for beside its screen. */
export interface Wishes {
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

export const UNLOCK: Write = { record: { command: "write", control: { unlock: true }, orders: [] }, meaning: "Unlock" };

/** Equal to no cell, so that every one is written. */
const UNKNOWN = 0xffffffff;

const titleOf = ({ content }: Screen): string => (content.name === undefined ? "screen" : `screen "${content.name}"`);

const isSameInput = (a: Input, b: Input): boolean =>
  (["name", "address", "length", "numeric", "hidden"] as const).every((property) => a[property] === b[property]);

/** One home screen may go to hundreds of terminals in one turn. */
const freshOrders = new WeakMap<Screen, Order[]>();

function ordersToDraw({ cells, inputs, cursor }: Screen, model: Model): Order[] {
  // The empty end of an input field must stay empty: spaces there would be sent back, and would block inserting.
  const untouched = inputs.map(({ address, length }): Stretch => {
    const filled = cells.subarray(address, address + length).findLastIndex((cell) => cell !== 0) + 1;
    return [address + filled, length - filled];
  });
  const orders = ordersFor({ from: new Uint32Array(model.size), to: cells, untouched, start: 0 }, model);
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
  return { record: { command: "erase-write", control, orders }, meaning: `Draw ${titleOf(screen)}`, secret };
}

export class View {
  /** The screen that is showing, unless that is unknown or was made of orders. */
  screen: Screen | undefined;
  /** The screen as it was first drawn, whose input fields are still the ones on the terminal. */
  private form: Screen | undefined;
  private cells: Uint32Array | undefined;
  private values = new Map<string, string>();
  /** The next screen is a fresh one: a key has gone to the flow, or the flow's own orders have changed this one. */
  private isSpent = false;
  private complaint: (Complaint & { isShown?: boolean }) | undefined;
  /** Wishes last until the next write, so that they outlive a message that is superseded. */
  private wishes: Wishes = {};

  constructor(private readonly model: Model) {}

  wish({ alarm, reset, force }: Wishes): void {
    this.wishes.alarm ||= alarm;
    this.wishes.reset ||= reset;
    this.wishes.force ||= force;
  }

  /** The terminal may show anything now. */
  forget(): void {
    this.screen = this.form = this.cells = this.complaint = undefined;
  }

  /** The input fields whose new value or look an update to this screen would leave out. */
  keptFrom(screen: Screen): Input[] {
    const { form } = this;
    if (!form || !this.canUpdate(screen)) return [];
    return screen.inputs.filter(
      ({ address, value }, at) => value !== form.inputs[at].value || screen.looks[address] !== form.looks[address],
    );
  }

  /** What brings the terminal to this screen, if anything is needed. From now on it counts as showing. */
  next(screen: Screen | undefined): Write | undefined {
    const { wishes, model } = this;
    const write = screen && this.canUpdate(screen) ? this.update(screen) : undefined;
    const isFresh = screen ? !this.canUpdate(screen) : wishes.reset;
    this.wishes = {};
    if (!isFresh) return write;
    this.forget();
    [this.screen, this.form, this.cells, this.isSpent] = [screen, screen, screen?.cells, false];
    this.values = new Map(screen?.inputs.map(({ name, value }) => [name, value]));
    return freshWrite(screen, model, wishes.alarm);
  }

  /** Takes note of a record that the flow made itself. */
  apply({ command, orders }: HostRecord): void {
    if (command === "erase-write") this.forget();
    else if (command === "erase-all-unprotected") for (const name of this.values.keys()) this.values.set(name, "");
    else if (orders.length > 0) this.isSpent = true;
  }

  /** Takes a key. Gives the values by name, or undefined if they break a rule: the next write then says so. */
  read({ key, fields = [], text }: TerminalRecord): Record<string, string> | undefined {
    const { screen, values } = this;
    this.isSpent = true;
    if (!screen) {
      const byPlace = fields.map((field) => [`${field.row},${field.col}`, field.text.trimEnd()] as const);
      return text === undefined ? Object.fromEntries(byPlace) : { text };
    }
    const typed = new Map(fields.map((field) => [addressOf(field, this.model), field.text]));
    for (const { name, address, length, numeric } of screen.inputs) {
      const value = typed.get(address)?.slice(0, length);
      if (value !== undefined) values.set(name, numeric ? value.trim() : value.trimEnd());
    }
    this.complaint = key === "enter" ? complaintAbout(screen.inputs, values) : undefined;
    if (!this.complaint) return Object.fromEntries([...screen.named, ...values]);
    this.isSpent = false;
    return undefined;
  }

  private canUpdate({ content, inputs }: Screen): boolean {
    const { form } = this;
    if (!form || this.isSpent || this.wishes.reset || form.content.name !== content.name) return false;
    return form.inputs.length === inputs.length && form.inputs.every((input, at) => isSameInput(input, inputs[at]));
  }

  /** Input fields and their attributes are never written: either would lose what the operator has typed. */
  private update(screen: Screen): Write | undefined {
    const { model, complaint, wishes } = this;
    const from = !this.cells || wishes.force ? new Uint32Array(model.size).fill(UNKNOWN) : this.cells;
    const to = complaint ? cellsWith(screen, complaint, model) : screen.cells;
    const untouched = screen.inputs.map(({ address, length }): Stretch => [address + model.size - 1, length + 1]);
    const orders = ordersFor({ from, to, untouched }, model);
    [this.screen, this.cells] = [screen, to];
    if (complaint && !complaint.isShown) {
      complaint.isShown = true;
      orders.push(...cursorOrders(complaint.address, model));
      const control = { alarm: true, unlock: true };
      return { record: { command: "write", control, orders }, meaning: `Refuse Enter: ${complaint.text}` };
    }
    if (orders.length === 0 && !wishes.alarm) return undefined;
    return {
      record: { command: "write", control: { alarm: wishes.alarm }, orders },
      meaning: `Update ${titleOf(screen)}`,
    };
  }
}
