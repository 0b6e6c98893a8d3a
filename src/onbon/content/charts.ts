/** Bars and charts. */
import { clamp } from "../../base/util";
import type { Rgb } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { inset } from "../codec/area";
import type { ChartStyle, ChartValue } from "../schema/widget";
import { fill, type Canvas, type Layout } from "./layout";

export interface Scale {
  min?: number;
  max?: number;
}

export interface Chart extends Scale {
  values: ChartValue[];
  chartStyle: ChartStyle;
}

/** From this thickness a bar has an outline, which shows how much is still missing. */
const OUTLINED = 5;
/** From this thickness there is a dark line between a bar and its outline. */
const PADDED = 9;
/** From this height a chart's line is two pixels thick. */
const THICK_LINE = 24;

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

/** Bars stand on zero, or hang from it. Where zero is off the scale, they start at the nearer edge. */
function paintBars(canvas: Canvas, values: readonly ChartValue[], { min, max }: Required<Scale>, color: Rgb): void {
  const { width, height } = canvas;
  const pitch = Math.floor(width / values.length);
  const gap = pitch < 2 ? 0 : Math.ceil(pitch / 6);
  const rowOf = (value: number): number => height - Math.round(fraction(value, min, max) * height);
  const zero = rowOf(0);
  values.forEach((value, at) => {
    if (value === null) return;
    const end = rowOf(value);
    // Each bar keeps one row, so that a zero is not taken for a missing value.
    const top = Math.min(end, zero, height - 1);
    const left = width - (values.length - at) * pitch + gap;
    fill(canvas, { left, top, width: pitch - gap, height: Math.max(1, Math.abs(end - zero)) }, color);
  });
}

/** The line is broken around a missing value. */
function paintLine(canvas: Canvas, values: readonly ChartValue[], { min, max }: Required<Scale>, color: Rgb): void {
  const { width, height } = canvas;
  const thickness = height >= THICK_LINE ? 2 : 1;
  const rowAt = (x: number): number | undefined => {
    const position = (x * (values.length - 1)) / Math.max(1, width - 1);
    const nearest = values[Math.round(position)];
    if (nearest === null) return undefined;
    const from = values[Math.floor(position)] ?? nearest;
    const to = values[Math.ceil(position)] ?? nearest;
    return Math.round((1 - fraction(from + (to - from) * (position % 1), min, max)) * (height - thickness));
  };
  for (let x = 0; x < width && values.length > 0; x++) {
    const row = rowAt(x);
    if (row === undefined) continue;
    // A steep line reaches up to the row beside that of the column before.
    const before = rowAt(Math.max(0, x - 1)) ?? row;
    const end = before + Math.sign(row - before);
    fill(canvas, { left: x, top: Math.min(row, end), width: 1, height: Math.abs(row - end) + thickness }, color);
  }
}

/** An end that is not set is the furthest of these values. If none lies beyond the end that is set, they all rest on that. */
function completeScale({ min, max }: Scale, values: readonly number[]): Required<Scale> {
  const low = min ?? Math.min(...values);
  const high = max ?? Math.max(...values);
  if (high > low) return { min: low, max: high };
  if (min !== undefined) return { min, max: Infinity };
  return max === undefined ? { min: low, max: high } : { min: max - 1, max };
}

/** Shows as many of the latest values as there are columns. */
export function layOutChart(chart: Chart, color: Rgb, { width }: Size): Layout {
  const values = chart.values.slice(-width);
  const known = values.filter((value) => value !== null);
  if (chart.chartStyle === "line") {
    const scale = completeScale(chart, known);
    return still((canvas) => {
      paintLine(canvas, values, scale, color);
    });
  }
  const scale = completeScale({ min: chart.min ?? Math.min(0, ...known), max: chart.max }, [0, ...known]);
  return still((canvas) => {
    paintBars(canvas, values, scale, color);
  });
}
