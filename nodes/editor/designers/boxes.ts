/** Rectangles on an LED screen, in pixels. */
import { clamp } from "../../../src/base/util";
import { isNumeric } from "../base/sample";
import type { Values } from "../base/validate";

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Size {
  left: number;
  top: number;
}

export const BOX_FIELDS = ["left", "top", "width", "height"] as const;

export const rightOf = ({ left, width }: Box): number => left + width;
export const bottomOf = ({ top, height }: Box): number => top + height;

/** A form's box, as the runtime reads it: without a width or a height it reaches the edge. */
export function boxOf(values: Values, outer: Size): Box {
  const read = (name: string, blank: number): number => (isNumeric(values[name]) ? Number(values[name]) : blank);
  const left = read("left", 0);
  const top = read("top", 0);
  return { left, top, width: read("width", outer.width - left), height: read("height", outer.height - top) };
}

/** A box that a message places cannot be dragged. */
export const isFixed = (values: Values): boolean =>
  BOX_FIELDS.every((name) => values[name] === undefined || values[name] === "" || isNumeric(values[name]));

export const shifted = (box: Box, left: number, top: number): Box => ({
  ...box,
  left: box.left + left,
  top: box.top + top,
});

export const overlap = (one: Box, other: Box): boolean =>
  one.left < rightOf(other) && other.left < rightOf(one) && one.top < bottomOf(other) && other.top < bottomOf(one);

export const contains = (outer: Box, inner: Box): boolean =>
  inner.left >= outer.left &&
  inner.top >= outer.top &&
  rightOf(inner) <= rightOf(outer) &&
  bottomOf(inner) <= bottomOf(outer);

/** The largest box that touches none of those that are taken. Undefined if there is no room. */
export function largestFreeBox(outer: Size, taken: Box[]): Box | undefined {
  let best: Box | undefined;
  for (const top of new Set([0, ...taken.map(bottomOf)])) {
    for (const left of new Set([0, ...taken.map(rightOf)])) {
      for (const right of new Set([outer.width, ...taken.map((box) => Math.min(box.left, outer.width))])) {
        const column = { left, top, width: right - left, height: outer.height - top };
        const blockers = taken.filter((box) => overlap(box, column));
        const height = Math.min(outer.height, ...blockers.map((box) => box.top)) - top;
        const isLarger = column.width > 0 && height * column.width > (best ? best.width * best.height : 0);
        if (isLarger) best = { ...column, height };
      }
    }
  }
  return best;
}

/** Which end of a box is held on one axis. With neither, it all moves. */
export type Grip = "start" | "end" | "whole" | "none";

export interface Span {
  start: number;
  end: number;
}

/** Drags a box along one axis. An edge that comes within `reach` of a guide snaps to it. */
export function dragSpan(
  { start, end }: Span,
  grip: Grip,
  by: number,
  limits: Span,
  guides: number[],
  reach: number,
): Span {
  const edges = { start: [start], end: [end], whole: [start, end], none: [] }[grip];
  const pulls = edges.flatMap((edge) => guides.map((guide) => guide - edge));
  const nearest = pulls.sort((a, b) => Math.abs(a - by) - Math.abs(b - by)).at(0);
  const step = nearest !== undefined && Math.abs(nearest - by) <= reach ? nearest : Math.round(by);
  switch (grip) {
    case "start":
      return { start: clamp(start + step, limits.start, end - 1), end };
    case "end":
      return { start, end: clamp(end + step, start + 1, limits.end) };
    case "whole": {
      const moved = Math.max(limits.start, Math.min(start + step, limits.end - (end - start)));
      return { start: moved, end: moved + end - start };
    }
    case "none":
      return { start, end };
  }
}
