/** The input fields of one drawing of a screen, and what the host knows them to hold. */
import { noteSecret } from "../../base/secrets";
import type { ListItem } from "./list-items";
import type { InputField, Screen } from "./layout";
import { findProblem, normalize } from "./rules";

export interface Selection {
  action: string;
  item: unknown;
}

/** Why an entry was not taken. */
export interface Refusal {
  message: string;
  /** The input field that the cursor goes to. */
  field?: string;
}

const isSameInput = (a: InputField, b: InputField): boolean =>
  (["name", "address", "length", "numeric", "hidden"] as const).every((property) => a[property] === b[property]) &&
  a.listed?.identity === b.listed?.identity;

export class Form {
  /** By name. */
  readonly values = new Map<string, string>();
  /** The addresses of the fields that count as modified, which the terminal sends with each key. */
  private readonly modified = new Set<number>();
  /** What has been selected on the other pages of its table, by the name of the field. */
  private readonly offPage = new Map<string, { action: string; listed: ListItem }>();

  /** `before` is the form of the page that has been turned, whose typing carries over. */
  constructor(
    readonly screen: Screen,
    private readonly format: { decimalComma: boolean },
    before?: Form,
  ) {
    for (const [name, selection] of before?.offPage ?? []) this.offPage.set(name, selection);
    for (const { name, listed } of before?.screen.inputs ?? []) {
      const action = before?.values.get(name);
      if (listed?.isTableRow && action) this.offPage.set(name, { action, listed });
    }
    for (const { name, address, value, listed } of screen.inputs) {
      const earlier = this.offPage.get(name);
      const selected = earlier?.listed.identity === listed?.identity ? earlier?.action : undefined;
      this.values.set(name, (listed?.isTableRow ? selected : before?.values.get(name)) ?? value);
      this.offPage.delete(name);
      if (this.values.get(name) !== "") this.modified.add(address);
    }
  }

  /** Whether that screen can be reached by writing text alone. */
  fits({ name, model, inputs }: Screen): boolean {
    const own = this.screen;
    if (name !== own.name || model !== own.model || inputs.length !== own.inputs.length) return false;
    return own.inputs.every((input, at) => isSameInput(input, inputs[at]));
  }

  /** The input fields to which a screen that fits gives another value or style. */
  changedIn({ inputs, attributes }: Screen): InputField[] {
    const own = this.screen;
    return inputs.filter(
      ({ address, value }, at) => value !== own.inputs[at].value || attributes[address] !== own.attributes[address],
    );
  }

  /** Takes the modified fields that a terminal has sent, by their addresses. */
  takeFields(typed: ReadonlyMap<number, string>): void {
    // Only the Erase Input key makes a terminal stop sending a field, and that empties them all.
    if ([...this.modified].some((address) => !typed.has(address))) this.empty();
    for (const input of this.screen.inputs) {
      const text = typed.get(input.address);
      if (text === undefined) continue;
      this.set(input, text);
      this.modified.add(input.address);
    }
  }

  /** Takes the values that a browser page has posted, by their names. */
  takeValues(posted: ReadonlyMap<string, string>): void {
    for (const input of this.screen.inputs) {
      const text = posted.get(input.name);
      if (text !== undefined) this.set(input, text);
    }
  }

  empty(): void {
    for (const name of this.values.keys()) this.values.set(name, "");
    this.modified.clear();
  }

  /** The terminal will not send its fields again unless they are changed. */
  forgetModified(): void {
    this.modified.clear();
  }

  /** What is wrong with the first of these fields that breaks its rules. */
  validate(inputs: readonly InputField[]): Refusal | undefined {
    for (const { name, rules, listed } of inputs) {
      const message = findProblem(listed ? "The selection" : name, this.values.get(name) ?? "", rules);
      if (message) return { message, field: name };
    }
    return undefined;
  }

  /** In the order of the list. `inputs` are those that were showing, whose items may be newer than the form's. */
  selections(inputs: readonly InputField[]): Selection[] {
    const onPage = inputs.flatMap(({ name, listed }) => {
      const action = this.values.get(name)?.trim();
      return listed && action ? [{ action, listed }] : [];
    });
    const all = [...this.offPage.values(), ...onPage];
    if (this.offPage.size > 0) all.sort((a, b) => a.listed.index - b.listed.index);
    return all.map(({ action, listed }) => ({ action, item: listed.item }));
  }

  /** A value that comes back as it was shown is the flow's own, with whatever had been replaced or cut. */
  private set({ name, length, value, shown, hidden, rules }: InputField, text: string): void {
    const typed = text.slice(0, length);
    const isUnchanged = typed.trimEnd() === shown.trimEnd();
    this.values.set(name, isUnchanged ? value : normalize(typed, rules, this.format));
    if (hidden) noteSecret(this.values.get(name) ?? "");
  }
}
