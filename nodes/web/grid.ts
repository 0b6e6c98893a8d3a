/** A terminal's screen as text and real input elements, on a grid of characters that is scaled to fit the window. */
import type { PageInput, PageScreen, PageStyle, PageText } from "../../src/link/operator-page";
import { element } from "./dom";

/** A screen with little on it is not blown up beyond this many columns across a phone. */
const FEWEST_COLUMNS = 26;

const styleClasses = ({ color, highlight, bright }: PageStyle): string =>
  [color, highlight, bright && "bright"].filter(Boolean).join(" ");

function place(item: HTMLElement, { row, col }: PageText | PageInput, length: number): void {
  item.style.gridArea = `${row} / ${col} / span 1 / span ${length}`;
}

/** What a screen reader calls a field: the text that stands before it, or else its name. */
function label({ row, col, name }: PageInput, texts: readonly PageText[]): string {
  return texts.findLast((text) => text.row === row && text.col < col)?.text ?? name;
}

export class Grid {
  readonly element = element("div", "grid");
  fields: HTMLInputElement[] = [];
  /** Fields that were given more than they hold. Sending what fitted would turn one barcode into another. */
  readonly overflowing = new WeakSet<HTMLInputElement>();
  /** Hidden fields whose value only the host knows, until the operator changes them. */
  private readonly untouchedSecrets = new WeakSet<HTMLInputElement>();
  private readonly texts = element("div", "layer");
  private readonly inputs = element("div", "layer");
  private columns = FEWEST_COLUMNS;

  constructor() {
    this.element.append(this.texts, this.inputs);
  }

  /** Draws new input fields, which discards the typing. */
  drawForm({ inputs, texts, columns }: PageScreen): void {
    this.columns = FEWEST_COLUMNS;
    this.fields = inputs.map((input) => {
      const field = this.createField(input);
      const length = Math.min(input.length, columns - input.col + 1);
      field.ariaLabel = label(input, texts);
      place(field, input, length);
      this.columns = Math.max(this.columns, input.col + length - 1);
      return field;
    });
    this.inputs.replaceChildren(...this.fields);
  }

  drawTexts({ texts, inputs }: PageScreen): void {
    const spans = texts.map((text) => {
      const span = element("span", styleClasses(text), text.text);
      place(span, text, text.text.length);
      this.columns = Math.max(this.columns, text.col + text.text.length - 1);
      return span;
    });
    this.texts.replaceChildren(...spans);

    // Empty rows shrink, so that a phone shows the last line without scrolling.
    const used = new Set([...texts, ...inputs].map(({ row }) => row));
    const heights = Array.from({ length: Math.max(0, ...used) }, (_, at) => {
      if (used.has(at + 1)) return "var(--row)";
      return used.has(at) ? "var(--first-gap)" : "var(--gap)";
    });
    this.element.style.gridTemplateRows = heights.join(" ");
    this.element.style.setProperty("--rows", String(used.size + 1));
    this.element.style.setProperty("--columns", String(this.columns));
  }

  values(): Record<string, string> {
    const known = this.fields.filter((field) => !this.untouchedSecrets.has(field));
    return Object.fromEntries(known.map(({ name, value }) => [name, value]));
  }

  /** Types over the selection, as the keyboard would have. */
  insert(field: HTMLInputElement, text: string): void {
    if (text === "") return;
    this.checkRoom(field, text);
    field.setRangeText(text, field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
    field.value = field.value.slice(0, field.maxLength);
    this.touch(field);
  }

  private createField(input: PageInput): HTMLInputElement {
    const field = element("input", styleClasses(input));
    field.type = input.hidden ? "password" : "text";
    field.name = input.name;
    field.value = input.value;
    field.maxLength = input.length;
    field.inputMode = input.numeric ? "decimal" : "text";
    field.enterKeyHint = "send";
    field.autocomplete = "off";
    field.autocapitalize = "off";
    field.spellcheck = false;
    field.setAttribute("autocorrect", "off");
    if (input.hasSecret) {
      field.placeholder = "•".repeat(input.length);
      this.untouchedSecrets.add(field);
    }
    field.addEventListener("beforeinput", ({ data, isComposing }) => {
      if (!isComposing) this.checkRoom(field, data ?? "");
    });
    field.addEventListener("input", () => {
      this.touch(field);
    });
    return field;
  }

  private checkRoom(field: HTMLInputElement, text: string): void {
    const replaced = (field.selectionEnd ?? 0) - (field.selectionStart ?? 0);
    const fits = field.value.length - replaced + text.replace(/[\r\n]+$/, "").length <= field.maxLength;
    if (fits) this.overflowing.delete(field);
    else this.overflowing.add(field);
  }

  private touch(field: HTMLInputElement): void {
    this.untouchedSecrets.delete(field);
    field.placeholder = "";
  }
}
