/** Bars and charts. */
import { clamp } from "../../base/util";
import type { Rgb } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { inset } from "../codec/area";
import { fill, type Layout } from "./layout";

export interface Scale {
  min?: number;
  max?: number;
}

/** From this thickness a bar has an outline, which shows how much is still missing. */
const OUTLINED = 5;
/** From this thickness there is a dark line between a bar and its outline. */
const PADDED = 9;

const still = (paint: Layout["paint"]): Layout => ({ count: 1, effect: "instant", paint });

/** Where a value lies between the ends of a scale, from 0 to 1. */
const fraction = (value: number, min: number, max: number): number =>
  max > min ? clamp((value - min) / (max - min), 0, 1) : 0.5;

/** Fills from the left, or from the bottom if it is higher than it is wide. */
export function layOutBar(value: number, { min = 0, max = 100 }: Scale, color: Rgb, { width, height }: Size): Layout {
  const thickness = Math.min(width, height);
  const margin = [OUTLINED, PADDED].filter((least) => thickness >= least).length;
  const track = inset({ left: 0, top: 0, width, height }, margin);
  const isUpright = height > width;
  const length = Math.round(fraction(value, min, max) * (isUpright ? track.height : track.width));
  return still((canvas) => {
    if (margin > 0) {
      for (const top of [0, height - 1]) fill(canvas, { left: 0, top, width, height: 1 }, color);
      for (const left of [0, width - 1]) fill(canvas, { left, top: 0, width: 1, height }, color);
    }
    fill(
      canvas,
      isUpright ? { ...track, top: track.top + track.height - length, height: length } : { ...track, width: length },
      color,
    );
  });
}

/** Shows as many of the latest values as there are columns. Without `min` and `max`, it spans them. */
export function layOutChart(
  all: readonly number[],
  kind: "line" | "bar",
  scale: Scale,
  color: Rgb,
  { width, height }: Size,
): Layout {
  const values = all.slice(-width);
  const { min = Math.min(...values, kind === "bar" ? 0 : Infinity), max = Math.max(...values) } = scale;
  if (kind === "bar") {
    const pitch = Math.floor(width / values.length);
    const gap = pitch < 2 ? 0 : Math.ceil(pitch / 6);
    return still((canvas) => {
      values.forEach((value, at) => {
        // The lowest bar keeps one row, so that a zero is not taken for a missing value.
        const length = max > min ? Math.max(1, Math.round(fraction(value, min, max) * height)) : 1;
        const left = width - (values.length - at) * pitch + gap;
        fill(canvas, { left, top: height - length, width: pitch - gap, height: length }, color);
      });
    });
  }
  const thickness = height >= 24 ? 2 : 1;
  const rowAt = (x: number): number => {
    const position = (x * (values.length - 1)) / Math.max(1, width - 1);
    const before = Math.floor(position);
    const value = values[before] + (values[Math.ceil(position)] - values[before]) * (position - before);
    return Math.round((1 - fraction(value, min, max)) * (height - thickness));
  };
  return still((canvas) => {
    for (let x = 0; x < width && values.length > 0; x++) {
      const row = rowAt(x);
      // A steep line reaches up to the row beside that of the column before.
      const before = rowAt(Math.max(0, x - 1));
      const end = before + Math.sign(row - before);
      fill(canvas, { left: x, top: Math.min(row, end), width: 1, height: Math.abs(row - end) + thickness }, color);
    }
  });
}
