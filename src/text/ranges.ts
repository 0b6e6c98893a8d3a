/** Finds the part of a list of spans that a line, or any other stretch of their text, covers. */
import type { TextRange } from "./wrap";

/** Each span, with its place in the text of them all. */
export function locateSpans<Span extends { text: string }>(spans: readonly Span[]): (TextRange & { span: Span })[] {
  let end = 0;
  return spans.map((span) => {
    const start = end;
    end += span.text.length;
    return { span, start, end };
  });
}

/** Of ranges in ascending order, those that reach into a stretch, cut down to it. Empty ones are left out. */
export function rangesWithin<Range extends TextRange>(ranges: readonly Range[], { start, end }: TextRange): Range[] {
  let first = 0;
  for (let last = ranges.length; first < last;) {
    const middle = (first + last) >> 1;
    if (ranges[middle].end <= start) first = middle + 1;
    else last = middle;
  }
  const found: Range[] = [];
  for (let at = first; at < ranges.length && ranges[at].start < end; at++) {
    const part = { ...ranges[at], start: Math.max(start, ranges[at].start), end: Math.min(end, ranges[at].end) };
    if (part.end > part.start) found.push(part);
  }
  return found;
}
