/** Turns pieces into bytes. It tracks the printer's settings, and sends only the ones that change. */
import { codeAt } from "../../base/util";
import type { Raster } from "../../graphics/dither";
import { ALIGNMENTS, type Alignment } from "../../schema/fields";
import { encodeCut } from "../codec/encode-actions";
import { bestPage, doubleBytes, loadPage } from "../codec/tables/code-pages";
import type { CodeName } from "../codec/tables/commands";
import { INKS, SCRIPTS, type Ink } from "../codec/tables/operands";
import { cellCount, countCells, drawRuns } from "../drawing/glyphs";
import { placeIn } from "../drawing/placement";
import { sliceRows } from "../drawing/raster";
import { cellWidth, PLAIN, type Run, type Style } from "../drawing/text-style";
import { hasCommand, usualPitch, type Model } from "../models";
import { cutIntoBands, SHORT_STRIP_HEIGHT, shortStrip, STRIP_HEIGHT, STRIP_HEIGHTS } from "./image-bands";
import { JobBuffer } from "./job-buffer";
import type { LayoutItem, TextLine } from "./layout-items";
import { canPrint, drawLine, LAST_ASCII } from "./native-text";

const differInSize = (from: Style, to: Style): boolean => to.width !== from.width || to.height !== from.height;

export class Writer extends JobBuffer {
  /** In page mode, alignment, margins, turned characters and most picture commands do nothing. */
  inPage = false;
  private style = PLAIN;
  private align: Alignment = "left";
  private margin = 0;
  private upsideDown = false;
  private ink: Ink = "black";
  private hasUnits = false;
  /** Unknown at first, since a printer's own settings choose the page that it starts with. */
  private page: Uint8Array | undefined;

  constructor(readonly model: Model) {
    super();
  }

  start({ reset }: { reset: boolean }): void {
    if (reset) this.code("initialize");
    // Clones wake up in Chinese mode, where an accented letter swallows the next.
    if (hasCommand(this.model, "cjk-off")) this.code("cjk-off");
    if (this.model.firmware.firstFont !== PLAIN.font) this.code("print-mode", 0);
    if (this.model.cjk === "shift-jis") this.code("cjk-system", 0x31);
    if (this.model.firmware.startsCoarse) this.code("coarse-dots", 0);
  }

  /** Goes back to the plain settings, so that what follows starts from them. */
  restoreDefaults(): void {
    this.setStyle(PLAIN);
    this.setInk("black");
    this.setPlace(0, "left");
    this.page = undefined;
  }

  /** Makes a motion unit one dot, which it is not on every model. */
  useDots(): void {
    const { model } = this;
    if (!this.hasUnits && hasCommand(model, "motion-units")) this.code("motion-units", model.dpi, model.dpi);
    this.hasUnits = true;
  }

  write(piece: LayoutItem): void {
    if (piece.kind === "line") this.line(piece);
    else if (piece.kind === "dots") this.dots(piece.raster, piece.left, piece.color);
    else if (piece.kind === "gap") this.gap(piece.height);
    else {
      const hasMargins = hasCommand(this.model, "left-margin");
      const isNarrowed = hasMargins && piece.area.left + piece.area.width < this.model.width;
      this.setInk("black");
      this.setPlace(hasMargins ? piece.area.left : 0, piece.align);
      if (isNarrowed) this.inDots("print-width", piece.area.width);
      for (const command of piece.commands) this.bytes(command);
      if (isNarrowed) this.code("print-width", this.model.width);
    }
  }

  /** Draws one line, even if the printer could print it. */
  drawText(text: string): void {
    const { model } = this;
    this.dots(drawRuns([{ text, style: PLAIN, left: 0 }], model.width, model), 0);
    this.gap(usualPitch(model, model.cells.normal.height) - model.cells.normal.height);
  }

  cut(kind: "full" | "partial"): void {
    this.restoreDefaults();
    this.bytes(encodeCut(kind, this.model));
  }

  /** A command whose operand is a distance. Where the motion unit cannot be set, the printer's own is used. */
  private inDots(name: CodeName, dots: number): void {
    this.useDots();
    const direction = name === "print-and-feed" || name === "page-move-by" ? "down" : "across";
    this.code(name, dots * this.unitsPerDot(direction));
  }

  private unitsPerDot(direction: "across" | "down"): number {
    return hasCommand(this.model, "motion-units") ? 1 : this.model.firmware.unitsPerDot[direction];
  }

  /** Prints the line, and moves on by this many dots. */
  private feed(dots: number): void {
    const most = Math.floor(255 / this.unitsPerDot("down"));
    this.inDots("print-and-feed", Math.min(dots, most));
    if (dots > most) this.feed(dots - most);
  }

  private gap(height: number): void {
    for (let left = height; left > 0; left -= 255) {
      // On an A794, `ESC J` feeds at least the height of a character.
      if (hasCommand(this.model, "feed-dots") && !this.inPage) this.code("feed-dots", Math.min(left, 255));
      else if (this.inPage) this.inDots("page-move-by", Math.min(left, 255));
      else this.feed(Math.min(left, 255));
    }
  }

  private dots(raster: Raster, left: number, color: Ink = "black"): void {
    this.setInk(color);
    const method = this.inPage ? "strips" : this.model.pictures;
    // An A794 feeds at least the height of the characters in force, which would part the strips.
    const stripHeight = STRIP_HEIGHTS[method];
    if (stripHeight) this.setStyle(PLAIN);
    let height = 0;
    for (const band of cutIntoBands(raster, left, method, this.model)) {
      if ("gap" in band) {
        this.gap(band.gap);
        height += band.gap;
        continue;
      }
      if (this.inPage) this.inDots("move-to", band.left);
      else this.setPlace(band.left, "left");
      this.bytes(band.bytes);
      if (stripHeight) this.feed(stripHeight);
      height += STRIP_HEIGHT;
    }
    // The last strip is padded to its full height, which on a page would push the rest of the area down.
    if (this.inPage && height > raster.height) this.inDots("page-move-by", 0x10000 - (height - raster.height));
  }

  private line(line: TextLine): void {
    const { runs, area, width, spacing, upsideDown = false } = line;
    const hasTwoInks = this.model.red && runs.some(({ style }) => style.color !== runs[0].style.color);
    const isWholeWidth = area.width === this.model.width && !this.inPage;
    if ((upsideDown && !isWholeWidth) || !canPrint(runs, this.model, this)) {
      if (hasTwoInks) this.drawInTwoInks(line);
      else {
        const { raster, left } = drawLine(line, this.model);
        this.dots(raster, left, runs.at(0)?.style.color);
      }
      return;
    }
    // A printer would align a table's line by its ink, and not by its columns.
    const isAligned = isWholeWidth && (line.align === "left" || (!hasTwoInks && this.fills(runs, width)));
    const start = isAligned ? 0 : placeIn(area, width, line.align);
    this.setPlace(0, isAligned ? line.align : "left", { upsideDown });
    if (runs.length === 0) this.setStyle(PLAIN);
    if (hasTwoInks) {
      // The ribbon shifts only at the start of a line, so the red words are printed first, and the head returns.
      this.runs(
        runs.filter(({ style }) => style.color === "red"),
        start,
      );
      this.code("carriage-return");
      this.runs(
        runs.filter(({ style }) => style.color !== "red"),
        start,
      );
    } else this.runs(runs, start);
    if (spacing === undefined) this.code("line-feed");
    else this.feed(spacing);
  }

  /** Each strip is printed once for each ink before the paper moves. */
  private drawInTwoInks(line: TextLine): void {
    const layers = INKS.map((ink) => ({ ink, ...drawLine(line, this.model, ink) }));
    this.setPlace(0, "left");
    for (let top = 0; top < layers[0].raster.height; top += SHORT_STRIP_HEIGHT) {
      for (const { ink, raster, left } of layers) {
        this.setInk(ink);
        this.bytes(shortStrip(sliceRows(raster, top, SHORT_STRIP_HEIGHT), left, raster.stride, this.model));
        this.code("carriage-return");
      }
      this.feed(SHORT_STRIP_HEIGHT);
    }
  }

  /** One pass of the print head, in one ink. */
  private runs(runs: readonly Run[], start: number): void {
    if (runs.length > 0) this.setInk(runs[0].style.color);
    let at = 0;
    for (const run of runs) {
      at = this.moveOn(at, start + run.left, run.style);
      at += this.text(run.text) * cellWidth(this.model, run.style);
    }
  }

  /** Whether the runs reach from one end of their line to the other. */
  private fills(runs: readonly Run[], width: number): boolean {
    const last = runs.at(-1);
    if (!last || runs[0].left > 0) return false;
    return last.left + countCells(last.text) * cellWidth(this.model, last.style) === width;
  }

  /**
   * Moves along the line, sets the style, and gives the place that was reached. Spaces work on every clone, so they are
   * used wherever they land on the right dot and leave no mark.
   */
  private moveOn(from: number, to: number, style: Style): number {
    if (to !== from && !hasCommand(this.model, "move-to")) {
      const blank = { ...PLAIN, font: style.font };
      const spaces = Math.max(0, Math.floor((to - from) / cellWidth(this.model, blank)));
      this.setStyle(blank);
      this.spaces(spaces);
      this.setStyle(style);
      return from + spaces * cellWidth(this.model, blank);
    }
    this.setStyle(style);
    if (to === from) return to;
    const spaces = (to - from) / cellWidth(this.model, style);
    if (!Number.isInteger(spaces) || spaces < 0 || style.underline || style.invert) this.inDots("move-to", to);
    else this.spaces(spaces);
    return to;
  }

  private spaces(count: number): void {
    this.reserve(count);
    const { buffer, length } = this;
    for (let at = length; at < length + count; at++) buffer[at] = 0x20;
    this.length += count;
  }

  /** Gives the cells that it took. */
  private text(text: string): number {
    let cells = text.length;
    for (let at = this.onPage(text, 0); at < text.length; at = this.onPage(text, at)) {
      if (cellCount(codeAt(text, at)) === 2) {
        const end = this.cjk(text, at);
        cells += end - at;
        at = end;
      } else this.selectCodePage(text, at);
    }
    return cells;
  }

  /** Writes the characters that the page in force has, from this place on, and gives the place after them. */
  private onPage(text: string, from: number): number {
    const end = text.length;
    this.reserve(end - from);
    const { buffer, page } = this;
    const shift = this.length - from;
    let at = from;
    for (; at < end; at++) {
      const code = codeAt(text, at);
      if (code <= LAST_ASCII) buffer[shift + at] = code;
      else if (page?.[code] && cellCount(code) === 1) buffer[shift + at] = page[code];
      else break;
    }
    this.length = shift + at;
    return at;
  }

  private selectCodePage(text: string, at: number): void {
    const [number, name] = bestPage(this.model.pages, text, at);
    this.code("code-page", number);
    this.page = loadPage(name).bytes;
  }

  /** Writes the two-byte characters from this place on, and gives the place after them. */
  private cjk(text: string, from: number): number {
    let at = from;
    this.code("cjk-on");
    for (; at < text.length && cellCount(codeAt(text, at)) === 2; at++) {
      this.bytes(doubleBytes(this.model.cjk, text[at]) ?? Buffer.from("??"));
    }
    this.code("cjk-off");
    return at;
  }

  private setInk(ink: Ink): void {
    if (ink !== this.ink && this.model.red) this.code("color", INKS.indexOf(ink));
    this.ink = ink;
  }

  private setPlace(margin: number, align: Alignment, { upsideDown = false } = {}): void {
    if (margin !== this.margin) this.inDots("left-margin", margin);
    if (align !== this.align) this.code("align", ALIGNMENTS.indexOf(align));
    if (upsideDown !== this.upsideDown) this.code("upside-down", Number(upsideDown));
    this.margin = margin;
    this.align = align;
    this.upsideDown = upsideDown;
  }

  private setStyle(to: Style): void {
    if (to !== this.style) this.changeStyle(to);
  }

  private changeStyle(to: Style): void {
    let from = this.style;
    this.style = to;
    const { fontCommand } = this.model.firmware;
    const sizesByMode = !hasCommand(this.model, "size");
    const small = Number(to.font === "small");
    // `ESC !` sets the font and the size at once, and ends bold and underline.
    if ((fontCommand === "print-mode" && to.font !== from.font) || (sizesByMode && differInSize(from, to))) {
      const { width, height } = sizesByMode ? to : PLAIN;
      this.code("print-mode", small | ((height - 1) << 4) | ((width - 1) << 5));
      from = { ...from, font: to.font, width, height, bold: false, underline: 0 };
    }
    if (to.font !== from.font) this.code(fontCommand, small);
    if (differInSize(from, to)) this.code("size", (to.width - 1) * 16 + to.height - 1);
    if (to.bold !== from.bold) this.code("bold", Number(to.bold));
    if (to.doubleStrike !== from.doubleStrike) this.code("double-strike", Number(to.doubleStrike));
    if (to.underline !== from.underline) this.code("underline", to.underline);
    if (to.italic !== from.italic) this.code("italic", Number(to.italic));
    if (to.invert !== from.invert) this.code("invert", Number(to.invert));
    if (to.script !== from.script) this.code("script", SCRIPTS.indexOf(to.script));
    if (to.letterSpacing !== from.letterSpacing) this.inDots("letter-spacing", to.letterSpacing);
    if (to.rotate === from.rotate) return;
    if (to.rotate === "left") this.code("rotate-left");
    else this.code("rotate-right", Number(to.rotate === "right"));
  }
}
