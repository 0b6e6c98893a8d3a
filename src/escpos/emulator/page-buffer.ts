/** The virtual printer's page mode: lines are collected in memory, in areas and directions, and printed together. */
import type { Box } from "../../graphics/bitmap";
import type { Raster } from "../../graphics/dither";
import { createRaster, sliceRows, stamp, turn } from "../drawing/raster";
import type { Model } from "../models";
import { drawStrip, rasterMark, stripText, type Strip } from "./paper";

const MAX_TEXT_LINES = 200;

export class PageBuffer {
  /** Dots from the start of the area to the top of the next line. */
  depth = 0;
  private raster: Raster;
  private area: Box;
  private quarters = 0;
  /** The foot of the lowest area that has been set or used. */
  private bottom = 0;
  private lines: string[] = [];

  constructor(private readonly model: Model) {
    this.raster = createRaster(model.width, model.firmware.pageHeight);
    this.area = { left: 0, top: 0, width: model.width, height: this.raster.height };
  }

  get isSideways(): boolean {
    return this.quarters % 2 === 1;
  }

  /** Dots along a line, and across all lines. */
  get room(): { length: number; depth: number } {
    const { width, height } = this.area;
    return this.isSideways ? { length: height, depth: width } : { length: width, depth: height };
  }

  /** Gives false for an area that is empty or starts outside the page. */
  setArea({ left, top, width, height }: Box): boolean {
    const across = Math.min(width, this.raster.width - left);
    const down = Math.min(height, this.raster.height - top);
    if (across <= 0 || down <= 0) return false;
    this.area = { left, top, width: across, height: down };
    this.bottom = Math.max(this.bottom, top + down);
    this.depth = 0;
    return true;
  }

  setDirection(quarters: number): void {
    this.quarters = quarters;
    this.depth = 0;
  }

  print(strip: Strip): void {
    const { area, depth, room } = this;
    if (depth >= room.depth || strip.marks.length === 0) return;
    const line = sliceRows(drawStrip(strip, room.length), 0, room.depth - depth);
    const fromFarSide = room.depth - depth - line.height;
    const [x, y] = [
      [0, depth],
      [fromFarSide, 0],
      [0, fromFarSide],
      [depth, 0],
    ][this.quarters];
    stamp(this.raster, turn(line, this.quarters), area.left + x, area.top + y);
    this.bottom = Math.max(this.bottom, area.top + area.height);
    const text = stripText(strip, this.model.cells.normal.width);
    if (text && this.lines.length < MAX_TEXT_LINES) this.lines.push(text);
  }

  /** Empties the current area. */
  cancel(): void {
    const { area, raster } = this;
    for (let y = area.top; y < area.top + area.height; y++) {
      for (let x = area.left; x < area.left + area.width; x++) {
        raster.data[y * raster.stride + (x >> 3)] &= ~(0x80 >> (x & 7));
      }
    }
    this.lines = [];
  }

  toStrip(): Strip {
    const page = sliceRows(this.raster, 0, this.bottom || this.area.height);
    const mark = { ...rasterMark({ ...page, data: page.data.slice() }), text: this.lines.join("\n") };
    return { marks: [mark], height: page.height, isText: this.lines.length > 0 };
  }
}
