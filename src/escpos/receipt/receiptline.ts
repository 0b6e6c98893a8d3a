/** ReceiptLine templates. The receiptline library places the columns, and their text is set as a table's is. */
import { invalid, PlacardError, quote, toError, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { ALIGNMENTS, type Alignment } from "../../schema/fields";
import { expand, type TemplatePart } from "../../text/template";
import { receiptline } from "../dependencies";
import type { Area } from "../drawing/placement";
import { cellHeight, cellWidth, PLAIN, type Run, type Style, type StyledText } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import type { Block } from "../schema/print";
import type { SortedBlock } from "./blocks";
import { insideMargins } from "./layout";
import { checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { layRow, type Slot } from "./layout-table";
import { roomFor } from "./layout-text";
import { Collector, type Collected, type TemplateRow } from "./receiptline-collector";
import { FlowingText, loadFontsFor, mergeStyle, ruleStyle } from "./typeset";

/** Every sign that means something in the markup, and every space, is written as its code. */
const escapeValue = (value: string): string =>
  value
    .replace(/[\t -/:-@[-`{-~]/g, (sign) => `\\x${(sign === "\t" ? " " : sign).charCodeAt(0).toString(16)}`)
    .replaceAll("\n", "\\n");

const withoutEscapes = (line: string): string => line.replace(/\\[\\{|};]/g, "");

/** The properties of a line such as `{width:*,8; border:line}`. Any other line has none. */
const readProperties = (line: string): string[] =>
  /^\|?\s*\{([^{}|]*)\}\s*\|?$/.exec(withoutEscapes(line).trim())?.[1].split(";") ?? [];

/** Refuses what the library would drop without a word, or would take too long over. */
function checkLine(line: string, number: number): void {
  const name = `Line ${number} of the template`;
  if (line.length > RECEIPT_LIMITS.templateLine && !/^\s{0,99}\{i(mage)?: ?[^\s{}]+\}\s{0,99}$/.test(line)) {
    throw tooLarge(`${name} has more than ${RECEIPT_LIMITS.templateLine} characters.`);
  }
  if (!/[{}]/.test(withoutEscapes(line))) return;
  const properties = readProperties(line);
  if (properties.length === 0 || !properties.every((property) => /^\s*(\w+\s*:\s*\S|$)/.test(property))) {
    throw invalid(
      `${name} is ${quote(line)}. A property stands alone, as in {width:*,8}; a brace in text is \\{ or \\}.`,
    );
  }
  for (const property of properties) {
    const widths = /^\s*w(?:idth)?\s*:(.*)/.exec(property)?.[1].replace(/\\x2[0ac]/g, " ");
    if (widths === undefined || (widths.length < 200 && /^([\s,*]|auto|\d{1,3}(?!\d))*$/i.test(widths))) continue;
    throw invalid(`${name} has the width ${quote(widths)}, but must have numbers below 1000, * or auto.`);
  }
}

/** The markup's lines. With `sample`, each inserted value is that. */
function toLines(parts: readonly TemplatePart[], sample?: string): string[] {
  const texts = parts.map(({ text, name }) => (name === undefined ? text : (sample ?? escapeValue(text))));
  return texts.join("").replace(/\n$/, "").split("\n");
}

/** Finds what is wrong with a template whatever its values are. */
export function checkTemplate(parts: readonly TemplatePart[]): void {
  for (const [at, line] of toLines(parts, "1").entries()) checkLine(line, at + 1);
}

/** Turns what the library makes of each line into lines and blocks, in the lettering of the payload. */
class TemplateLayout {
  readonly items: (TextLine | SortedBlock)[] = [];
  readonly base: Style;
  /** Characters in a line. */
  readonly columns: number;
  private readonly area: Area;
  /** Dots in a character. */
  private readonly unit: number;
  /** Two of the library's settings that it does not pass on: the characters between columns, and `{text:nowrap}`. */
  private gap = 1;
  private wraps = true;

  constructor(
    private readonly defaults: Block,
    private readonly context: LayoutContext,
  ) {
    this.base = mergeStyle(defaults, PLAIN, context);
    this.area = insideMargins(defaults, context.model.width, context);
    this.unit = cellWidth(context.model, this.base);
    this.columns = Math.max(1, Math.floor(roomFor(this.base, this.area, context) / this.unit));
  }

  async add(line: string, collected: readonly Collected[]): Promise<void> {
    const properties = readProperties(line);
    for (const property of properties) this.follow(property);
    // A line with no bar says nothing of its alignment.
    const align = withoutEscapes(line).includes("|") ? undefined : this.defaults.align;
    for (const item of collected) {
      if (item.kind === "row") await this.addRow(item, align);
      else if (item.kind === "rule") {
        const runs = [{ text: item.text, style: ruleStyle(this.base), left: item.left * this.unit }];
        this.addLine(runs, item);
      } else {
        const { draw, dither, lighten } = this.defaults;
        const marginLeft = this.area.left + item.left * this.unit;
        const marginRight = (this.defaults.marginRight ?? 0) + item.right * this.unit;
        const block = { draw, dither, lighten, ...item.block, marginLeft, marginRight, ...(align && { align }) };
        this.items.push({ kind: item.blockKind, block, path: "template" });
      }
    }
    checkLines(this.items.length);
  }

  private follow(property: string): void {
    const [name, value = ""] = property.split(":").map((part) => part.trim());
    if (name === "t" || name === "text") this.wraps = value.toLowerCase() !== "nowrap";
    if (name !== "b" && name !== "border") return;
    if (/^0*[0-2]$/.test(value)) this.gap = Number(value);
    else this.gap = value.toLowerCase() === "none" ? 0 : 1;
  }

  private async addRow(row: TemplateRow, align: Alignment | undefined): Promise<void> {
    const { context, unit } = this;
    const { cells, hasBorders } = row;
    const fonts = await loadFontsFor(
      cells.flatMap(({ spans }) => spans),
      context,
    );
    const slots = cells.map(({ left, indent, spans }, at): Slot => {
      const end = at + 1 < cells.length ? cells[at + 1].left - this.gap : row.width - Number(hasBorders);
      return {
        // Text that may not wrap is cut at the edge of its column, and not at the last space before that.
        text: new FlowingText(this.wraps ? spans : joinWords(spans), fonts, context),
        align: align ?? ALIGNMENTS[Math.round((2 * indent) / (end - left))],
        left: (row.left + left) * unit,
        width: (end - left) * unit,
      };
    });
    const lines = layRow(slots, unit);
    const uprights = hasBorders ? [...cells.map(({ left }) => left - 1), row.width - 1] : [];
    for (let at = 0; at < (this.wraps ? Math.max(lines.length, row.lines) : 1); at++) {
      const runs = lines.at(at) ?? [];
      const style = { ...ruleStyle(this.base), height: Math.max(1, ...runs.map((run) => run.style.height)) };
      for (const left of uprights) runs.push({ text: "│", style, left: (row.left + left) * unit });
      this.addLine(runs, { isBorder: hasBorders });
    }
  }

  private addLine(runs: Run[], { isBorder }: { isBorder: boolean }): void {
    const { model } = this.context;
    const { area } = this;
    // Upright borders only meet if there is no space between the lines.
    const spacing = isBorder
      ? Math.max(...runs.map(({ style }) => cellHeight(model, style)))
      : this.defaults.lineSpacing;
    this.items.push({
      kind: "line",
      runs: runs.sort((a, b) => a.left - b.left),
      width: area.width,
      area,
      align: "left",
      spacing,
    });
  }
}

/** Puts a word joiner wherever a line could break. */
function joinWords(spans: readonly StyledText[]): StyledText[] {
  return spans.map(({ text, style }) => ({ text: text.replace(/[ /-]/g, "$&\u2060"), style }));
}

/** `defaults` has the lettering and the layout for what the markup leaves open. */
export async function layTemplate(
  template: string,
  defaults: Block,
  context: LayoutContext,
): Promise<(TextLine | SortedBlock)[]> {
  const lines = toLines(expand(template, context.scope));
  checkLines(lines.length);
  if (defaults.upsideDown) context.warn("upsideDown does not apply to a template, and was ignored.");
  const layout = new TemplateLayout(defaults, context);
  const collector = new Collector(layout.base, context.model);
  const stream = receiptline().createTransform({ cpl: layout.columns, command: collector.commands() });
  // Once the stream is ready, each write is laid out before it returns.
  await new Promise((resolve) => stream.write("", resolve));
  try {
    // The last line closes a border that the template left open.
    for (const [at, line] of [...lines, "{border:space}"].entries()) {
      checkLine(line, at + 1);
      stream.write(`${line}\n`);
      await layout.add(line, collector.take());
      await yieldIfBusy();
    }
  } catch (error) {
    if (error instanceof PlacardError) throw error;
    throw invalid(`template cannot be laid out: ${toError(error).message}. Check its widths and columns.`);
  } finally {
    stream.destroy();
  }
  return layout.items;
}
