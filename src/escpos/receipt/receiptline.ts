/** ReceiptLine templates. The receiptline library lays out the columns; what it would print is collected as pieces. */
import type { Barcode, BaseCommand } from "receiptline";
import { invalid, PlacardError, quote, toError, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { ALIGNMENTS, type Alignment } from "../../schema/fields";
import { expand, type Scope } from "../../text/template";
import type { Symbology } from "../codec/tables/symbologies";
import { receiptline } from "../dependencies";
import { countCells } from "../drawing/glyphs";
import { cellWidth, PLAIN, type Run, type Style } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import type { Block } from "../schema/print";
import { inPrintOrder } from "./bidi";
import type { BlockKind, SortedBlock } from "./blocks";
import { checkLines } from "./layout";
import type { LayoutContext, TextLine } from "./layout-items";
import { printable } from "./wrap";

/** Every sign that means something in the markup, and every space, is written as its code. */
const escapeValue = (value: string): string =>
  value
    .replace(/[\t -/:-@[-`{-~]/g, (sign) => `\\x${(sign === "\t" ? " " : sign).charCodeAt(0).toString(16)}`)
    .replaceAll("\n", "\\n");

/** Refuses what the library would drop without a word, or would take too long over. */
function checkLine(line: string, number: number): void {
  const name = `Line ${number} of the template`;
  if (line.length > RECEIPT_LIMITS.templateLine && !/^\s{0,99}\{i(mage)?: ?[^\s{}]+\}\s{0,99}$/.test(line)) {
    throw tooLarge(`${name} has more than ${RECEIPT_LIMITS.templateLine} characters.`);
  }
  const bare = line.replace(/\\[\\{|};]/g, "");
  if (!/[{}]/.test(bare)) return;
  const properties = /^\|?\s*\{([^{}|]*)\}\s*\|?$/.exec(bare.trim())?.[1].split(";");
  if (!properties?.every((property) => /^\s*(\w+\s*:\s*\S|$)/.test(property))) {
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

function toSymbology({ type, data }: Barcode): Symbology {
  if (type === "upc") return data.length < 9 ? "upce" : "upca";
  if (type === "ean" || type === "jan") return data.length < 9 ? "ean8" : "ean13";
  return type === "nw7" ? "codabar" : type;
}

const UP = 1;
const DOWN = 2;
const LEFT = 4;
const RIGHT = 8;
/** By the sum of the directions in which a line leaves the cell. */
const JOINTS = " │││─┘┐┤─└┌├─┴┬┼";

/** A border across, which meets the upright ones of the row above, the row below or both. */
function border(...sides: { widths: number[]; left: number; direction: number }[]): string {
  const cells: (number | undefined)[] = [];
  const add = (at: number, direction: number): void => {
    cells[at] = (cells[at] ?? 0) | direction;
  };
  for (const { widths, left, direction } of sides) {
    let at = left;
    add(at, direction);
    for (const width of widths) {
      for (const end = at + width + 1; at < end; at++) {
        add(at, RIGHT);
        add(at + 1, LEFT);
      }
      add(at, direction);
    }
  }
  return Array.from(cells, (directions) => JOINTS[directions ?? 0]).join("");
}

/** Receives the library's commands. They count in characters. */
class Collector {
  readonly collected: (TextLine | SortedBlock)[] = [];
  private runs: Run[] = [];
  private style = PLAIN;
  private margins = { left: 0, right: 0 };
  private alignment: Alignment = "center";
  private column = 0;
  /** Upright borders only meet if there is no space between the lines. */
  private isBordered = false;
  private readonly cell: number;

  constructor(private readonly context: LayoutContext) {
    this.cell = cellWidth(context.model, PLAIN);
  }

  commands(): BaseCommand {
    const restyle = (change: Partial<Style>): void => {
      this.style = { ...this.style, ...change };
    };
    const actions: Record<string, (...given: never[]) => unknown> = {
      area: (left: number, _width: number, right: number) => {
        this.margins = { left, right };
      },
      align: (index: number) => {
        this.alignment = ALIGNMENTS[index];
      },
      absolute: (column: number) => {
        this.column = column;
      },
      relative: (columns: number) => {
        this.column += Math.floor(columns);
      },
      normal: () => {
        this.style = PLAIN;
      },
      ul: () => {
        restyle({ underline: 2 });
      },
      em: () => {
        restyle({ bold: true });
      },
      iv: () => {
        restyle({ invert: true });
      },
      wh: (carets: number) => {
        restyle(carets < 3 ? { width: 3 - carets, height: carets } : { width: carets - 1, height: carets - 1 });
      },
      text: (text: string) => this.put(inPrintOrder(text)),
      lf: () => this.endLine(),
      vrlf: () => this.endLine(),
      hr: (width: number) => this.put("─".repeat(width)),
      vr: (widths: number[], height: number) => {
        this.uprights(widths, height);
      },
      vrstart: (widths: number[]) => this.across(border({ widths, left: 0, direction: DOWN })),
      vrstop: (widths: number[]) => this.across(border({ widths, left: 0, direction: UP })),
      vrhr: (above: number[], below: number[], shift: number) =>
        this.across(
          border(
            { widths: above, left: Math.max(0, -shift), direction: UP },
            { widths: below, left: Math.max(0, shift), direction: DOWN },
          ),
        ),
      cut: () => this.add("cut", { cut: "partial" }),
      image: (base64: string) => this.add("image", { image: Buffer.from(base64, "base64") }),
      qrcode: ({ data, cell, level }: { data: string; cell: number; level: Block["correction"] }) =>
        this.add("qr", { qr: data, size: cell, correction: level }),
      barcode: (symbol: Barcode) =>
        this.add("barcode", {
          barcode: symbol.data,
          type: toSymbology(symbol),
          size: symbol.width,
          height: symbol.height,
          caption: symbol.hri ? "below" : "none",
        }),
      command: () => {
        throw invalid("template has a {command:...} property. Send raw bytes with escpos-command instead.");
      },
    };
    // Each command is expected to give its bytes as a string.
    const silent = Object.entries(actions).map(([name, action]) => [
      name,
      (...given: never[]) => (action(...given), ""),
    ]);
    return {
      ...receiptline().commands.base,
      ...(Object.fromEntries(silent) as object),
      measureText: countCells,
      arrayFrom: (text) => Array.from(printable(text, this.context.warn)),
    };
  }

  private put(text: string, style = this.style): number {
    this.runs.push({ text, style, left: (this.margins.left + this.column) * this.cell });
    this.column += countCells(text) * style.width;
    return this.column;
  }

  private across(text: string): number {
    this.isBordered = true;
    return this.put(text);
  }

  private uprights(widths: number[], height: number): void {
    for (const width of [...widths, 0]) this.column = this.put("│", { ...PLAIN, height: Math.max(1, height) }) + width;
    this.isBordered = true;
  }

  private endLine(): number {
    const { model } = this.context;
    const runs = this.runs.filter(({ text, style }) => text !== " " || style !== PLAIN).sort((a, b) => a.left - b.left);
    const height = model.cells.normal.height * Math.max(1, ...runs.map(({ style }) => style.height));
    const spacing = this.isBordered ? height : undefined;
    this.runs = [];
    this.column = 0;
    this.isBordered = false;
    const area = { left: 0, width: model.width };
    return this.collected.push({ kind: "line", runs, width: model.width, area, align: "left", spacing });
  }

  private add(kind: BlockKind, block: Block): number {
    const marginLeft = this.margins.left * this.cell;
    const marginRight = this.margins.right * this.cell;
    const placed = { ...block, marginLeft, marginRight, align: this.alignment };
    return this.collected.push({ kind, block: placed, path: "template" });
  }
}

export async function layTemplate(
  template: string,
  scope: Scope,
  context: LayoutContext,
): Promise<(TextLine | SortedBlock)[]> {
  const pieces = expand(template, scope).map(({ text, name }) => (name === undefined ? text : escapeValue(text)));
  const lines = pieces.join("").replace(/\n$/, "").split("\n");
  checkLines(lines.length);
  const collector = new Collector(context);
  const stream = receiptline().createTransform({
    cpl: context.model.cells.normal.columns,
    command: collector.commands(),
  });
  // Once the stream is ready, each write is laid out before it returns.
  await new Promise((resolve) => stream.write("", resolve));
  try {
    // The last line closes a border that the template left open.
    for (const [at, line] of [...lines, "{border:space}"].entries()) {
      checkLine(line, at + 1);
      stream.write(`${line}\n`);
      checkLines(collector.collected.length);
      await yieldIfBusy();
    }
  } catch (error) {
    if (error instanceof PlacardError) throw error;
    throw invalid(`template cannot be laid out: ${toError(error).message}. Check its widths and columns.`);
  } finally {
    stream.destroy();
  }
  return collector.collected;
}
