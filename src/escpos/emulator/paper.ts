/** The virtual printer's roll. What is printed is kept as marks, and only drawn when someone looks. */
import type { Raster } from "../../graphics/dither";
import { INKS, type Ink } from "../codec/tables/operands";
import { createRaster, stamp, turn } from "../drawing/raster";
import type { Model } from "../models";

export interface Mark {
  left: number;
  width: number;
  height: number;
  draw: () => Raster;
  /** Black unless given. */
  color?: Ink;
  /** Its characters, if it has any. */
  text?: string;
  /** Roughly the memory that it holds, if more than a line of text. */
  weight?: number;
}

/** Marks with their feet on one line. */
export interface Strip {
  marks: Mark[];
  height: number;
  upsideDown?: boolean;
  /** Counts as a line in the paper's text, even if it is blank. */
  isText?: boolean;
}

/** A stretch of the roll, in dots from its start. */
export interface Slip {
  top: number;
  bottom: number;
  isCut: boolean;
}

type Printed = Strip & { top: number; weight: number };

const KEPT_RECEIPTS = 20;
const KEPT_BYTES = 4 * 1024 * 1024;
const MARK_WEIGHT = 200;

export const rasterMark = (raster: Raster, left = 0): Mark => ({
  left,
  width: raster.width,
  height: raster.height,
  draw: () => raster,
  weight: raster.data.length,
});

export function drawStrip({ marks, height, upsideDown }: Strip, width: number): Raster {
  const raster = createRaster(width, height);
  for (const mark of marks) stamp(raster, mark.draw(), mark.left, height - mark.height);
  return turn(raster, upsideDown ? 2 : 0);
}

/** A line of two colours is printed twice, and the spaces of each pass lie over the words of the other. */
function splitIntoWords(mark: Mark): Mark[] {
  const { text = "", left, width } = mark;
  const cell = width / text.length;
  return Array.from(text.matchAll(/\S+/g), ({ 0: word, index }) => ({
    ...mark,
    text: word,
    left: left + index * cell,
    width: word.length * cell,
  }));
}

/** A strip's characters, with spaces for the gaps between them. */
export function stripText({ marks }: Strip, cell: number): string {
  let line = "";
  let end = 0;
  const parts = marks.some(({ color }) => color !== marks[0].color) ? marks.flatMap(splitIntoWords) : marks;
  for (const { left, width, text } of parts.toSorted((a, b) => a.left - b.left)) {
    if (text === undefined) continue;
    line += " ".repeat(Math.max(0, Math.floor((left - end) / cell))) + text;
    end = left + width;
  }
  return line.trimEnd();
}

export class Paper {
  /** Where the print head is. */
  position = 0;
  cutCount = 0;
  private strips: Printed[] = [];
  private cuts: number[] = [];
  /** Where the oldest part that is kept begins. */
  private start = 0;
  private weight = 0;

  constructor(private readonly model: Model) {}

  get inks(): readonly Ink[] {
    return this.model.red ? INKS : ["black"];
  }

  print(strip: Strip): void {
    const weight = strip.marks.reduce((sum, mark) => sum + MARK_WEIGHT + (mark.weight ?? 0), MARK_WEIGHT / 2);
    this.strips.push({ ...strip, top: this.position, weight });
    this.weight += weight;
    if (this.weight > KEPT_BYTES) this.forget((this.strips.length >> 2) + 1);
  }

  /** A negative feed goes back, but not past what has been cut off. */
  feed(dots: number): void {
    this.position = Math.max(this.cuts.at(-1) ?? this.start, this.position + dots);
  }

  /** The knife is some way above the head, so the last lines stay on the roll unless they were fed past it. */
  cut(): void {
    const at = this.position - this.model.knife;
    if (at <= (this.cuts.at(-1) ?? this.start)) return;
    this.cutCount++;
    if (this.cuts.push(at) <= KEPT_RECEIPTS) return;
    const [oldest] = this.cuts;
    const firstKept = this.strips.findIndex(({ top, height }) => top + height > oldest || top >= oldest);
    this.forget(firstKept < 0 ? this.strips.length : firstKept, oldest);
  }

  /** The receipts that are kept, oldest first, and then what is still on the roll if it has anything on it. */
  slips(): Slip[] {
    const edges = [this.start, ...this.cuts];
    const slips = this.cuts.map((bottom, at) => ({ top: edges[at], bottom, isCut: true }));
    const top = edges[edges.length - 1];
    const bottom = this.strips.reduce((most, strip) => Math.max(most, strip.top + strip.height), 0);
    const isUsed = this.strips.some((strip) => strip.top + strip.height > top && strip.marks.length > 0);
    return isUsed ? [...slips, { top, bottom: Math.max(bottom, this.position), isCut: false }] : slips;
  }

  /** Where the first thing on a slip is printed. */
  firstInk({ top, bottom }: Slip): number {
    const first = this.strips.find((strip) => strip.marks.length > 0 && strip.top + strip.height > top);
    return Math.min(bottom, Math.max(top, first?.top ?? top));
  }

  draw(top: number, bottom: number, ink: Ink): Raster {
    const raster = createRaster(this.model.width, bottom - top);
    for (const strip of this.strips) {
      if (strip.top < bottom && strip.top + strip.height > top) {
        const marks = strip.marks.filter(({ color = "black" }) => color === ink);
        if (marks.length > 0) stamp(raster, drawStrip({ ...strip, marks }, raster.width), 0, strip.top - top);
      }
    }
    return raster;
  }

  /** Each line ends with a line feed, and each cut is a form feed. */
  text(): string {
    let text = "";
    let cut = 0;
    for (const strip of this.strips) {
      for (; cut < this.cuts.length && this.cuts[cut] <= strip.top; cut++) text += "\f";
      if (strip.isText) text += `${stripText(strip, this.model.cells.normal.width)}\n`;
    }
    return text + "\f".repeat(this.cuts.length - cut);
  }

  private forget(count: number, start = this.strips.at(count)?.top ?? this.position): void {
    for (const { weight } of this.strips.splice(0, count)) this.weight -= weight;
    this.start = Math.min(start, this.position);
    this.cuts = this.cuts.filter((at) => at > this.start);
  }
}
