/**
 * Fills the outlines of glyphs with dots. It uses nothing but arithmetic, so a text gives the same dots on every
 * machine, which a system's own renderer would not.
 */
import type { Raster } from "./dither";

/** A straight piece of an outline. */
export interface Edge {
  fromX: number;
  fromY: number;
  toX: number;
  toY: number;
}

/** One step of a path, as in SVG: `M`, `L`, `Q` or `C` with its points. */
export interface PathStep {
  type: string;
  values: number[];
}

const STEPS_IN_CURVE = 6;
/** Each row of dots is sampled along this many lines. */
const SAMPLES = 4;
/** A dot is dark once this share of it is covered. Less than half, so that thin strokes do not break. */
const COVERED = 0.44;

/** One coordinate of a point on a Bézier curve, by de Casteljau's rule. */
function onCurve(controls: readonly number[], along: number): number {
  const points = controls.slice();
  for (let last = points.length - 1; last > 0; last--) {
    for (let at = 0; at < last; at++) points[at] += (points[at + 1] - points[at]) * along;
  }
  return points[0];
}

/** A path of closed contours, as straight edges. */
export function flattenPath(path: readonly PathStep[]): Edge[] {
  const edges: Edge[] = [];
  let x = 0;
  let y = 0;
  for (const { type, values } of path) {
    if (values.length === 0) continue;
    const xs = [x, ...values.filter((_, at) => at % 2 === 0)];
    const ys = [y, ...values.filter((_, at) => at % 2 === 1)];
    const steps = values.length > 2 ? STEPS_IN_CURVE : 1;
    for (let step = 1; step <= steps; step++) {
      const edge = { fromX: x, fromY: y, toX: onCurve(xs, step / steps), toY: onCurve(ys, step / steps) };
      if (type !== "M") edges.push(edge);
      x = edge.toX;
      y = edge.toY;
    }
  }
  return edges;
}

/** Where the edges cross each sampling line, and whether they go down there. */
function findCrossings(edges: readonly Edge[], lines: number): { x: number; winding: number }[][] {
  const crossings = Array.from({ length: lines }, (): { x: number; winding: number }[] => []);
  for (const { fromX, fromY, toX, toY } of edges) {
    const first = Math.max(0, Math.ceil(Math.min(fromY, toY) * SAMPLES - 0.5));
    const last = Math.min(lines, Math.ceil(Math.max(fromY, toY) * SAMPLES - 0.5));
    for (let line = first; line < last; line++) {
      const along = ((line + 0.5) / SAMPLES - fromY) / (toY - fromY);
      crossings[line].push({ x: fromX + (toX - fromX) * along, winding: Math.sign(toY - fromY) });
    }
  }
  return crossings;
}

/** Fills what the edges wind around. Each stroke grows to the right by `thicken` dots. */
export function fillOutline(edges: readonly Edge[], width: number, height: number, thicken: number): Raster {
  const stride = Math.ceil(width / 8);
  const data = new Uint8Array(stride * height);
  const cover = new Float64Array(width);
  for (const [line, crossings] of findCrossings(edges, height * SAMPLES).entries()) {
    let winding = 0;
    let from = 0;
    let filledTo = 0;
    for (const crossing of crossings.sort((a, b) => a.x - b.x)) {
      if (winding === 0) from = Math.max(filledTo, crossing.x);
      winding += crossing.winding;
      if (winding !== 0) continue;
      filledTo = Math.max(from, Math.min(width, crossing.x + thicken));
      for (let x = Math.floor(from); x < filledTo; x++) cover[x] += Math.min(filledTo, x + 1) - Math.max(from, x);
    }
    if (line % SAMPLES < SAMPLES - 1) continue;
    const row = Math.floor(line / SAMPLES) * stride;
    for (let x = 0; x < width; x++) if (cover[x] >= COVERED * SAMPLES) data[row + (x >> 3)] |= 0x80 >> (x & 7);
    cover.fill(0);
  }
  return { width, height, stride, data };
}
