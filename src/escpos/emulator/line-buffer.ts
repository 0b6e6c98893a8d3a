/** The virtual printer's line buffer, with the settings that `ESC @` resets. */
import { iconv } from "../../base/dependencies";
import type { Alignment } from "../../schema/fields";
import type { Raster } from "../../graphics/dither";
import { loadPage, type PageName } from "../codec/tables/code-pages";
import { createRaster, stamp } from "../drawing/raster";
import { countCells, dress, drawRuns } from "../drawing/glyphs";
import { usualPitch, type Model } from "../models";
import { PageBuffer } from "./page-buffer";
import { markOf, type Mark, type Paper, type Strip } from "./paper";
import { placeIn } from "../receipt/layout-items";
import { advanceOf, heightOf, lineWidthOf, PLAIN, type Style } from "../drawing/text-style";

/** Moving back and printing again can fill one line without end. */
const MAX_MARKS = 512;

export class Head {
  style: Style = PLAIN;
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
  shapeOf: ((byte: number) => Raster | undefined) | undefined;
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
    return (this.page ??= new PageBuffer(this.model));
  }

  /** The spacing of lines and of characters is set apart for each mode. */
  setPageMode(isInPage: boolean): void {
    const { lineSpacing, letterSpacing } = this.otherSpacing;
    this.otherSpacing = { lineSpacing: this.lineSpacing, letterSpacing: this.style.letterSpacing };
    [this.isInPage, this.lineSpacing] = [isInPage, lineSpacing];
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
    const { dpi, dialect } = this.model;
    const perInch = this.units[direction] ?? usual ?? (dialect === "epson" && direction === "down" ? dpi * 2 : dpi);
    return Math.trunc((units * dpi) / perInch);
  }

  pitchOf(height: number): number {
    if (this.extraRows !== undefined) return height + this.extraRows;
    return this.lineSpacing === undefined ? usualPitch(this.model, height) : Math.max(height, this.lineSpacing);
  }

  get blankPitch(): number {
    const height = heightOf(this.model, this.style);
    return this.model.dialect === "epson" ? this.pitchOf(0) : this.pitchOf(height);
  }

  addText(bytes: Buffer): void {
    if (this.isCjk && bytes.some((byte) => byte >= 0x80)) {
      this.addCharacters(
        iconv()
          .decode(bytes, this.model.cjk)
          .replace(/[^ -\ud7ff\ue000-\uffff]/g, "?"),
        true,
      );
      return;
    }
    const decode = (part: Buffer): string =>
      part
        .toString("latin1")
        .replace(/[\x7f-\xff]/g, (byte) => loadPage(this.codePage).characters[byte.charCodeAt(0) - 0x80] ?? " ");
    let start = 0;
    for (let at = 0; this.shapeOf && at < bytes.length; at++) {
      const shape = this.shapeOf(bytes[at]);
      if (!shape) continue;
      this.addCharacters(decode(bytes.subarray(start, at)), false);
      this.addShape(shape, decode(bytes.subarray(at, (start = at + 1))));
    }
    this.addCharacters(decode(bytes.subarray(start)), false);
  }

  add(mark: Mark): void {
    if (this.marks.length < MAX_MARKS) this.marks.push({ ...mark, left: this.position });
    this.position += mark.width;
  }

  /** Prints what the line holds, and moves on by `feed` dots, or by a line. It never moves less than it has printed. */
  printLine(feed?: number): void {
    const { marks, position } = this;
    const height = marks.reduce((most, mark) => Math.max(most, mark.height), 0);
    const width = marks.reduce((most, mark) => Math.max(most, mark.left + mark.width), position);
    const start = this.placeOf(width);
    for (const mark of marks) mark.left += start;
    const isText = marks.length === 0 ? feed === undefined : marks.some(({ text }) => text !== undefined);
    if (isText || height > 0) this.print({ marks, height, isText, upsideDown: this.upsideDown && !this.isInPage });
    this.advance(Math.max(height, feed ?? (height > 0 ? this.pitchOf(height) : this.blankPitch)));
    this.clearLine();
  }

  /** Prints something on a line of its own, such as a barcode. Without `left`, it is aligned. */
  printAlone(mark: Mark, left = this.placeOf(mark.width)): void {
    this.print({ marks: [{ ...mark, left }], height: mark.height, isText: mark.text !== undefined });
    this.advance(mark.height);
  }

  /** In page mode: puts what the line holds on the page, and stays where it is. */
  develop(): void {
    const [{ position }, { depth }] = [this, this.pageBuffer()];
    this.printLine(0);
    [this.position, this.pageBuffer().depth] = [position, depth];
  }

  advance(dots: number): void {
    if (this.isInPage) this.pageBuffer().depth += dots;
    else this.paper.feed(dots);
  }

  clearLine(): void {
    [this.marks, this.position, this.isWideLine] = [[], 0, false];
  }

  placeOf(width: number): number {
    return this.isInPage ? 0 : placeIn({ left: this.leftMargin, width: this.room }, width, this.align);
  }

  textMark(text: string, style: Style, cells = text.length): Mark {
    const { model } = this;
    const width = cells * advanceOf(model, style);
    const draw = (): Raster => drawRuns([{ text, style, left: 0 }], width, model);
    return { left: 0, width, height: heightOf(model, style), draw, text };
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
      const end = this.isInPage ? this.room : Math.min(this.room, lineWidthOf(this.model, style));
      return Math.floor((end - this.position) / advanceOf(this.model, style));
    };
    if (fitting() < cells && !this.isAtLineStart) this.printLine();
    return Math.max(cells, fitting());
  }

  private addCharacters(text: string, mayBeWide: boolean): void {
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
    this.add({ ...markOf(dress(cell, 1, style, this.model)), text });
  }
}
