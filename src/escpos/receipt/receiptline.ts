/** ReceiptLine templates. The receiptline library places the columns, and their text is set as a table's is. */
import { invalid, PlacardError, toError } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import type { OutlineFonts } from "../../graphics/outline-fonts";
import { ALIGNMENTS, type Alignment } from "../../schema/fields";
import { expand } from "../../text/template";
import { preloadReceiptline } from "../dependencies";
import type { Area } from "../drawing/placement";
import { cellHeight, cellWidth, PLAIN, type Run, type Style, type StyledText } from "../drawing/text-style";
import type { Block } from "../schema/print";
import type { SortedBlock } from "./blocks";
import { insideMargins } from "./layout";
import { checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { layRow, type Slot } from "./layout-table";
import { roomFor } from "./layout-text";
import type { Collected, TemplateRow } from "./receiptline-collector";
import { fillSlots, readProperties, toLines, withoutEscapes, type MarkupLine } from "./receiptline-markup";
import { MarkupReader } from "./receiptline-reader";
import { FlowingText, loadFontsFor, mergeStyle, ruleStyle } from "./typeset";

const BORDER = /[{;]\s*b(order)?\s*:/;
/** Closes a border that the template left open. */
const CLOSING_LINE: MarkupLine = { markup: "{border:space}", values: [] };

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

  /** Gives a promise only if the line needs fonts. */
  add({ markup, values }: MarkupLine, collected: readonly Collected[]): Promise<void> | undefined {
    for (const property of readProperties(markup)) this.follow(property);
    // A line with no bar says nothing of its alignment.
    const align = this.defaults.align && !withoutEscapes(markup).includes("|") ? this.defaults.align : undefined;
    for (const item of collected) {
      if (item.kind === "rule") {
        this.addLine([{ text: item.text, style: ruleStyle(this.base), left: item.left * this.unit }], item);
      } else if (item.kind === "block") {
        const { draw, dither, lighten } = this.defaults;
        const marginLeft = this.area.left + item.left * this.unit;
        const marginRight = (this.defaults.marginRight ?? 0) + item.right * this.unit;
        const block = { draw, dither, lighten, ...item.block, marginLeft, marginRight, ...(align && { align }) };
        checkLines(this.items.push({ kind: item.blockKind, block, path: "template" }));
      } else {
        // A row is the last thing that a line makes.
        return this.addRow(item, values, align);
      }
    }
    return undefined;
  }

  private follow(property: string): void {
    const [name, value = ""] = property.split(":").map((part) => part.trim());
    if (name === "t" || name === "text") this.wraps = value.toLowerCase() !== "nowrap";
    if (name !== "b" && name !== "border") return;
    if (/^0*[0-2]$/.test(value)) this.gap = Number(value);
    else this.gap = value.toLowerCase() === "none" ? 0 : 1;
  }

  private addRow(row: TemplateRow, values: readonly string[], align: Alignment | undefined): Promise<void> | undefined {
    const texts = row.cells.map(({ spans }) =>
      spans.map(({ text, style }) => ({ text: fillSlots(text, values), style })),
    );
    const setRow = (fonts?: OutlineFonts): void => {
      const flowing = texts.map((spans) => new FlowingText(this.wraps ? spans : joinWords(spans), fonts, this.context));
      this.setRow(row, flowing, align);
    };
    const loading = loadFontsFor(([] as StyledText[]).concat(...texts), this.context);
    if (loading) return loading.then(setRow);
    setRow();
    return undefined;
  }

  private setRow(row: TemplateRow, texts: readonly FlowingText[], align: Alignment | undefined): void {
    const { unit } = this;
    const { cells, hasBorders } = row;
    const slots = cells.map(({ left, indent }, at): Slot => {
      const end = at + 1 < cells.length ? cells[at + 1].left - this.gap : row.width - Number(hasBorders);
      return {
        text: texts[at],
        align: align ?? ALIGNMENTS[Math.round((2 * indent) / (end - left))],
        left: (row.left + left) * unit,
        width: (end - left) * unit,
      };
    });
    const lines = layRow(slots, unit);
    const uprights = hasBorders ? [...cells.map(({ left }) => left - 1), row.width - 1] : [];
    for (let at = 0; at < (this.wraps ? Math.max(lines.length, row.lines) : 1); at++) {
      const runs = lines.at(at) ?? [];
      if (hasBorders) {
        const style = { ...ruleStyle(this.base), height: Math.max(1, ...runs.map((run) => run.style.height)) };
        for (const left of uprights) runs.push({ text: "│", style, left: (row.left + left) * unit });
        runs.sort((first, second) => first.left - second.left);
      }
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
    checkLines(this.items.length + 1);
    this.items.push({
      kind: "line",
      runs,
      width: area.width,
      area,
      align: "left",
      spacing,
    });
  }
}

/** Puts a word joiner wherever a line could break, so that text is cut at the edge of its column and not before. */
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
  await preloadReceiptline();
  const reader = new MarkupReader(layout.base, layout.columns, context.model);
  await reader.ready();
  if (lines.some(({ markup }) => BORDER.test(markup))) lines.push(CLOSING_LINE);
  try {
    for (let at = 0; at < lines.length; at++) {
      const loading = layout.add(lines[at], reader.read(lines[at].markup, at + 1));
      if (loading) await loading;
      const pause = yieldIfBusy();
      if (pause) await pause;
    }
  } catch (error) {
    if (error instanceof PlacardError) throw error;
    throw invalid(`template cannot be laid out: ${toError(error).message}. Check its widths and columns.`);
  } finally {
    reader.close();
  }
  return layout.items;
}
