/** The virtual printer's line buffer, with the settings that `ESC @` resets. */
import { iconv } from "../../base/dependencies";
import type { Raster } from "../../graphics/dither";
import type { Alignment } from "../../schema/fields";
import { loadPage, type PageName } from "../codec/tables/code-pages";
import { countCells, drawRuns, applyStyle } from "../drawing/glyphs";
import { placeIn } from "../drawing/placement";
import { createRaster, stamp } from "../drawing/raster";
import { cellWidth, cellHeight, fullLineWidth, PLAIN, type Style } from "../drawing/text-style";
import { usualPitch, type Model } from "../models";
import { PageBuffer } from "./page-buffer";
import { rasterMark, type Mark, type Paper, type Strip } from "./paper";

/** Moving back and printing again can fill one line without end. */
const MAX_MARKS = 512;

export class LineBuffer {
  style: Style;
  align: Alignment = "left";
  upsideDown = false;
  leftMargin = 0;
  printWidth: number;
  /** Set by `ESC 2` and `ESC 3`. */
  lineSpacing: number | undefined;
  /** Set by the A794's `SYN`, in place of `lineSpacing`. */
  extraRows: number | undefined;
  /** Motion units in an inch, once `GS P` has set them. */
  units: { across?: number; down?: number } = {};
  /** In dots. */
  tabs: number[];
  codePage: PageName = "437";
  isCjk: boolean;
  /** The A794's `DC2`, which lasts for one line. */
  isWideLine = false;
  /** The user-defined characters, while they are selected. */
  userCharacter: ((byte: number) => Raster | undefined) | undefined;
  /** Its area and direction can be set in standard mode too. */
  page: PageBuffer | undefined;
  isInPage = false;
  /** Dots from the start of the line. */
  position = 0;
  private marks: Mark[] = [];
  private otherSpacing = { lineSpacing: undefined as number | undefined, letterSpacing: 0 };

  constructor(
    private readonly model: Model,
    private readonly paper: Paper,
  ) {
    this.style = { ...PLAIN, font: model.firmware.firstFont };
    this.printWidth = model.width;
    this.isCjk = model.cjk !== "none";
    this.tabs = Array.from({ length: 32 }, (_, at) => (at + 1) * 8 * model.cells.normal.width);
  }

  get isAtLineStart(): boolean {
    return this.marks.length === 0 && this.position === 0;
  }

  /** Dots along the line. */
  get room(): number {
    if (this.isInPage) return this.pageBuffer().room.length;
    return Math.max(0, Math.min(this.printWidth, this.model.width - this.leftMargin));
  }

  pageBuffer(): PageBuffer {
    this.page ??= new PageBuffer(this.model);
    return this.page;
  }

  /** The spacing of lines and of characters is set apart for each mode. */
  setMode(mode: "page" | "standard"): void {
    const isInPage = mode === "page";
    const { lineSpacing, letterSpacing } = this.otherSpacing;
    this.otherSpacing = { lineSpacing: this.lineSpacing, letterSpacing: this.style.letterSpacing };
    this.isInPage = isInPage;
    this.lineSpacing = lineSpacing;
    this.restyle({ letterSpacing });
    this.clearLine();
    if (!isInPage) this.page = undefined;
  }

  restyle(change: Partial<Style>): void {
    this.style = { ...this.style, ...change };
  }

  /** Motion units along the line, as dots. */
  along(units: number): number {
    return this.toDots(units, this.isInPage && this.pageBuffer().isSideways ? "down" : "across");
  }

  /** Motion units from line to line, as dots. */
  between(units: number, usual?: number): number {
    return this.toDots(units, this.isInPage && this.pageBuffer().isSideways ? "across" : "down", usual);
  }

  toDots(units: number, direction: "across" | "down", usual?: number): number {
    const { dpi, firmware } = this.model;
    const perInch = this.units[direction] ?? usual ?? dpi * firmware.unitsPerDot[direction];
    return Math.trunc((units * dpi) / perInch);
  }

  linePitch(height: number): number {
    if (this.extraRows !== undefined) return height + this.extraRows;
    return this.lineSpacing === undefined ? usualPitch(this.model, height) : Math.max(height, this.lineSpacing);
  }

  get blankPitch(): number {
    const height = cellHeight(this.model, this.style);
    return this.linePitch(this.model.firmware.feedsWholeLines ? height : 0);
  }

  addText(bytes: Buffer): void {
    if (this.isCjk && bytes.some((byte) => byte >= 0x80)) {
      this.addCharacters(
        iconv()
          .decode(bytes, this.model.cjk)
          .replace(/[^ -\ud7ff\ue000-\uffff]/g, "?"),
        "two-byte",
      );
      return;
    }
    const decode = (part: Buffer): string =>
      part
        .toString("latin1")
        .replace(/[\x7f-\xff]/g, (byte) => loadPage(this.codePage).characters[byte.charCodeAt(0) - 0x80] ?? " ");
    let start = 0;
    for (let at = 0; this.userCharacter && at < bytes.length; at++) {
      const shape = this.userCharacter(bytes[at]);
      if (!shape) continue;
      this.addCharacters(decode(bytes.subarray(start, at)), "one-byte");
      start = at + 1;
      this.addShape(shape, decode(bytes.subarray(at, start)));
    }
    this.addCharacters(decode(bytes.subarray(start)), "one-byte");
  }

  add(mark: Mark): void {
    if (this.marks.length < MAX_MARKS) this.marks.push({ ...mark, left: this.position, color: this.style.color });
    this.position += mark.width;
  }

  /** Prints what the line holds, and moves on by `feed` dots, or by a line. It never moves less than it has printed. */
  printLine(feed?: number): void {
    const { marks, position } = this;
    const height = marks.reduce((most, mark) => Math.max(most, mark.height), 0);
    const width = marks.reduce((most, mark) => Math.max(most, mark.left + mark.width), position);
    const start = this.alignedLeft(width);
    for (const mark of marks) mark.left += start;
    const isText = marks.length === 0 ? feed === undefined : marks.some(({ text }) => text !== undefined);
    if (isText || height > 0) this.print({ marks, height, isText, upsideDown: this.upsideDown && !this.isInPage });
    this.advance(Math.max(height, feed ?? (height > 0 ? this.linePitch(height) : this.blankPitch)));
    this.clearLine();
  }

  /** Prints something on a line of its own, such as a barcode. Without `left`, it is aligned. */
  printAlone(mark: Mark, left = this.alignedLeft(mark.width)): void {
    this.print({
      marks: [{ ...mark, left, color: this.style.color }],
      height: mark.height,
      isText: mark.text !== undefined,
    });
    this.advance(mark.height);
  }

  /** In page mode: puts what the line holds on the page, and stays where it is. */
  flushToPage(): void {
    const { position } = this;
    const { depth } = this.pageBuffer();
    this.printLine(0);
    this.position = position;
    this.pageBuffer().depth = depth;
  }

  advance(dots: number): void {
    if (this.isInPage) this.pageBuffer().depth += dots;
    else this.paper.feed(dots);
  }

  clearLine(): void {
    this.marks = [];
    this.position = 0;
    this.isWideLine = false;
  }

  alignedLeft(width: number): number {
    return this.isInPage ? 0 : placeIn({ left: this.leftMargin, width: this.room }, width, this.align);
  }

  textMark(text: string, style: Style, cells = text.length): Mark {
    const { model } = this;
    const width = cells * cellWidth(model, style);
    const draw = (): Raster => drawRuns([{ text, style, left: 0 }], width, model);
    return { left: 0, width, height: cellHeight(model, style), draw, text };
  }

  private print(strip: Strip): void {
    (this.isInPage ? this.pageBuffer() : this.paper).print(strip);
  }

  private get styleInForce(): Style {
    const style = this.isInPage && this.style.rotate !== "none" ? { ...this.style, rotate: PLAIN.rotate } : this.style;
    return this.isWideLine ? { ...style, width: 2 } : style;
  }

  /** How many more cells fit on the line, after starting a new one if not even `cells` do. */
  private makeRoom(cells: number): number {
    const fitting = (): number => {
      const style = this.styleInForce;
      const end = this.isInPage ? this.room : Math.min(this.room, fullLineWidth(this.model, style));
      return Math.floor((end - this.position) / cellWidth(this.model, style));
    };
    if (fitting() < cells && !this.isAtLineStart) this.printLine();
    return Math.max(cells, fitting());
  }

  private addCharacters(text: string, mode: "one-byte" | "two-byte"): void {
    const mayBeWide = mode === "two-byte";
    for (let at = 0; at < text.length;) {
      const cells = mayBeWide ? countCells(text[at]) : 1;
      const room = this.makeRoom(cells);
      const part = text.slice(at, at + (mayBeWide ? 1 : room));
      this.add(this.textMark(part, this.styleInForce, mayBeWide ? cells : part.length));
      at += part.length;
    }
  }

  private addShape(shape: Raster, text: string): void {
    this.makeRoom(1);
    const style = this.styleInForce;
    const { width, height } = this.model.cells[style.font];
    const cell = createRaster(width, height);
    stamp(cell, shape, 0, 0);
    this.add({ ...rasterMark(applyStyle(cell, 1, style, this.model)), text });
  }
}
