/** The attention keys: as buttons, and on a real keyboard. */
import { element } from "./dom";
import { TEXTS } from "./texts";

/** With more keys than this, all but the first are folded away. */
const MOST_BUTTONS = 8;

/** The terminal's name for a key of the keyboard, if it is one that the page acts on. */
export function keyName({ key, shiftKey, altKey, ctrlKey, metaKey, isComposing }: KeyboardEvent): string | undefined {
  if (isComposing || ctrlKey || metaKey) return undefined;
  if (altKey) return /^[123]$/.test(key) ? `pa${key}` : undefined;
  if (key === "Tab") return shiftKey ? "back-tab" : "tab";
  if (/^F\d+$/.test(key)) return `pf${Number(key.slice(1)) + (shiftKey ? 12 : 0)}`;
  return new Map(Object.entries({ Enter: "enter", Pause: "clear", PageUp: "pf7", PageDown: "pf8" })).get(key);
}

export class Keypad {
  readonly element = element("nav", "keypad");
  private shown = "";

  constructor(private readonly press: (key: string) => void) {}

  show(keys: readonly string[]): void {
    if (keys.join() === this.shown) return;
    this.shown = keys.join();
    const buttons = keys.map((key) => this.createButton(key));
    if (buttons.length <= MOST_BUTTONS) {
      this.element.replaceChildren(...buttons);
      return;
    }
    const fold = element("details");
    fold.append(element("summary", "", TEXTS.moreKeys), ...buttons.slice(1));
    this.element.replaceChildren(buttons[0], fold);
  }

  private createButton(key: string): HTMLButtonElement {
    const button = element("button", "", /\d/.test(key) ? key.toUpperCase() : key[0].toUpperCase() + key.slice(1));
    button.type = "button";
    button.dataset.key = key;
    // The field keeps the focus, and a phone its keyboard.
    button.addEventListener("mousedown", (event) => {
      event.preventDefault();
    });
    button.addEventListener("click", () => {
      this.press(key);
    });
    return button;
  }
}
