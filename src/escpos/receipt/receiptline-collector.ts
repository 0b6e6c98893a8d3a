/**
 * Takes down what the receiptline library would print. The library parses the markup and places the columns, but it
 * breaks lines in the middle of words. So it is told that text has no width, and each cell comes here whole.
 */
import type { Barcode, BaseCommand } from "receiptline";
import { invalid } from "../../base/errors";
import { ALIGNMENTS, type Alignment } from "../../text/table";
import type { Symbology } from "../codec/tables/symbologies";
import { receiptline } from "../dependencies";
import type { Style, StyledText } from "../drawing/text-style";
import type { Model } from "../models";
import type { Block } from "../schema/print";
import type { BlockKind } from "../schema/block-kinds";

/** Places count in characters. */
export interface TemplateCell {
  /** From the start of its row. */
  left: number;
  /** The room that the library left before the text: none, half the cell's width or all of it. */
  indent: number;
  spans: StyledText[];
}

export interface TemplateRow {
  kind: "row";
  left: number;
  width: number;
  cells: TemplateCell[];
  /** How many lines it has by its line breaks alone. */
  lines: number;
  hasBorders: boolean;
}

export type Collected =
  | TemplateRow
  | { kind: "rule"; left: number; text: string; isBorder: boolean }
  | { kind: "block"; blockKind: BlockKind; block: Block; left: number; right: number };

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

const WITHOUT_WIDTH: Pick<BaseCommand, "measureText" | "arrayFrom"> = {
  measureText: () => 0,
  arrayFrom: (text) => (text === "" ? [] : [text]),
};

export class Collector {
  private collected: Collected[] = [];
  private style: Style;
  private area = { left: 0, width: 0, right: 0 };
  private alignment: Alignment = "center";
  private row: TemplateRow | undefined;
  /** The cell that the library is at, and whether it has text on this line. */
  private column = -1;
  private hasText = false;

  /** `base` is the style of text that the markup gives none. */
  constructor(
    private readonly base: Style,
    private readonly model: Model,
  ) {
    this.style = base;
  }

  /** What one line of the template has made. */
  take(): Collected[] {
    const { collected } = this;
    this.collected = [];
    this.row = undefined;
    return collected;
  }

  commands(): BaseCommand {
    const restyle = (change: Partial<Style>): void => {
      this.style = { ...this.style, ...change };
    };
    const actions: Record<string, (...given: never[]) => unknown> = {
      area: (left: number, width: number, right: number) => {
        this.area = { left, width, right };
      },
      align: (index: number) => {
        this.alignment = ALIGNMENTS[index];
      },
      absolute: this.startCell,
      relative: this.startText,
      text: this.addText,
      vr: this.addUprights,
      lf: this.endLine,
      vrlf: this.endLine,
      normal: () => {
        this.style = this.base;
      },
      ul: restyle.bind(this, { underline: 2 }),
      em: restyle.bind(this, { bold: true }),
      // As in ReceiptLine's own output, a printer with a red ribbon shows inverted text in red.
      iv: restyle.bind(this, this.model.red ? { color: "red" } : { invert: true }),
      wh: (carets: number) => {
        restyle(carets < 3 ? { width: 3 - carets, height: carets } : { width: carets - 1, height: carets - 1 });
      },
      hr: (width: number) =>
        this.collected.push({ kind: "rule", left: this.area.left, text: "─".repeat(width), isBorder: false }),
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
    const commands: BaseCommand = { ...receiptline().commands.base, ...WITHOUT_WIDTH };
    for (const name in actions) {
      Reflect.set(commands, name, (...given: never[]): string => {
        actions[name](...given);
        // Each command is expected to give its bytes as a string.
        return "";
      });
    }
    return commands;
  }

  private readonly startCell = (left: number): void => {
    if (!this.row) {
      this.row = { kind: "row", ...this.area, cells: [], lines: 0, hasBorders: false };
      this.collected.push(this.row);
    }
    this.column++;
    this.row.cells[this.column] ??= { left, indent: 0, spans: [] };
    this.hasText = false;
  };

  /** The move that came before these was to the first upright, and not to a cell. */
  private readonly addUprights = (): void => {
    if (!this.row) return;
    this.row.hasBorders = true;
    if (this.row.lines === 0) this.row.cells = [];
    this.column = -1;
  };

  private readonly startText = (indent: number): void => {
    const cell = this.row?.cells[this.column];
    if (!cell) return;
    cell.indent = indent;
    if (this.row?.lines) cell.spans.push({ text: "\n", style: this.base });
    this.hasText = true;
  };

  private readonly addText = (text: string): void => {
    if (this.hasText) this.row?.cells[this.column].spans.push({ text, style: this.style });
  };

  private readonly endLine = (): void => {
    if (this.row) this.row.lines++;
    this.column = -1;
  };

  private across(text: string): number {
    return this.collected.push({ kind: "rule", left: this.area.left, text, isBorder: true });
  }

  private add(blockKind: BlockKind, block: Block): number {
    const { left, right } = this.area;
    return this.collected.push({ kind: "block", blockKind, block: { ...block, align: this.alignment }, left, right });
  }
}
