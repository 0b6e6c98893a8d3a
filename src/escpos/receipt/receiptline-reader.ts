/**
 * Passes lines of markup through the receiptline library. That is slow, and the lines of one receipt differ from the
 * last one's only in the values for their slots, so what a line has made is remembered.
 */
import type { Transform } from "node:stream";
import { receiptline } from "../dependencies";
import type { Style } from "../drawing/text-style";
import type { Model } from "../models";
import { Collector, type Collected } from "./receiptline-collector";
import { checkLine } from "./receiptline-markup";

const MAX_REMEMBERED = 1000;
const LONGEST_KEY = 1000;
/** By the lettering, the properties that came before the line, and its markup. */
const remembered = new Map<string, Map<string, Collected[]>>();
let rememberedCount = 0;

/** Between borders, the library must see each line to join it to the next. */
function standsAlone(collected: readonly Collected[]): boolean {
  if (collected.length !== 1) return false;
  const [item] = collected;
  return item.kind === "row" ? !item.hasBorders : item.kind === "rule" && !item.isBorder;
}

export class MarkupReader {
  private readonly collector: Collector;
  private readonly stream: Transform;
  /** All that decides what a line makes, beside its own markup. */
  private state: string;

  constructor(base: Style, columns: number, model: Model) {
    this.collector = new Collector(base, model);
    this.stream = receiptline().createTransform({ cpl: columns, command: this.collector.commands() });
    this.state = `${columns} ${model.red} ${Object.values(base).join()}`;
  }

  /** Once the stream is ready, each write is laid out before it returns. */
  ready(): Promise<unknown> {
    return new Promise((resolve) => this.stream.write("", resolve));
  }

  /** `number` names the line in errors. The result is shared, and must not be changed. */
  read(markup: string, number: number): readonly Collected[] {
    const mayRemember = this.state.length + markup.length <= LONGEST_KEY;
    const known = mayRemember ? remembered.get(this.state)?.get(markup) : undefined;
    if (known) return known;
    checkLine(markup, number);
    this.stream.write(`${markup}\n`);
    const collected = this.collector.take();
    if (markup.includes("{")) this.state += `\n${markup}`;
    else if (mayRemember && standsAlone(collected)) this.remember(markup, collected);
    return collected;
  }

  close(): void {
    this.stream.destroy();
  }

  private remember(markup: string, collected: Collected[]): void {
    if (++rememberedCount > MAX_REMEMBERED) {
      remembered.clear();
      rememberedCount = 1;
    }
    const lines = remembered.get(this.state) ?? new Map<string, Collected[]>();
    remembered.set(this.state, lines.set(markup, collected));
  }
}
