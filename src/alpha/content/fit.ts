/** Whether text fits across the sign, which decides between holding and rotating it. */
import { overlay } from "../codec/style";
import type { Position } from "../codec/tables/codes";
import { dotsFor } from "../drawing/glyphs";
import type { Model } from "../models";
import type { Span, Style } from "../schema/content";

/** Roughly how each insert will look, for deciding whether a line fits. */
function sampleInserts(span: Span): string {
  const { time, date, temperature, counter, string } = span;
  return `${time ? "00:00 AM" : ""}${date ? "00/00/00" : ""}${temperature ? "00°F" : ""}${(counter ?? string) ? "0000" : ""}`;
}

/** The positions in which a line is too wide. Spans with a mode of their own do not count. */
export function findOverflows(
  spans: readonly Span[],
  base: Style,
  model: Model,
  pictureWidth: (label: string) => number,
): (Position | undefined)[] {
  const overflows: (Position | undefined)[] = [];
  let width = 0;
  let position = base.position;
  for (const span of spans) {
    if (span.mode !== undefined || (span.position ?? base.position) !== position) width = 0;
    position = span.position ?? base.position;
    if (span.mode !== undefined || overflows.includes(position)) continue;
    const dots = dotsFor(overlay(base, span));
    for (const character of (span.text ?? "") + sampleInserts(span)) {
      width = character === "\n" ? 0 : width + dots(character).columns.length;
      if (width > model.width + 1) break;
    }
    if (span.picture !== undefined) width += pictureWidth(span.picture);
    if (width > model.width + 1) overflows.push(position);
    if (span.page) width = 0;
  }
  return overflows;
}
