/** Lays out each kind of content, and a board of widgets, all of which share the pages of one area. */
import { invalid, PlacardError } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { Box } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { describeBox, liesWithin } from "../codec/area";
import type { PageStyle } from "../schema/style";
import type { PageSource, Widget } from "./area-spec";
import { layOutBar, layOutChart } from "./charts";
import { layOutClock } from "./clock";
import { panelColor } from "./colors";
import {
  andThen,
  completeBox,
  fill,
  mapInTurn,
  shortestTick,
  subCanvas,
  type Eventually,
  type Layout,
  type Space,
} from "./layout";
import { layOutPicture } from "./pictures";
import { layOutTable } from "./table-layout";
import { layOutText } from "./text-layout";

/** Beyond this, widgets with different numbers of pages are not given a cycle in which each comes out even. */
const LONGEST_EVEN_CYCLE = 12;

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

function widgetBox(widget: Widget, space: Size): Box {
  const box = completeBox(widget, space);
  if (liesWithin(box, space)) return box;
  throw invalid(
    `${widget.name} is ${describeBox(box)}, but the area has ${space.width} by ${space.height}. Change its left, top, width or height.`,
  );
}

function layOutWidget(widget: Widget, box: Box, space: Space): Eventually<Layout> {
  const named = (error: unknown): never => {
    throw error instanceof PlacardError ? new PlacardError(error.code, `${widget.name}: ${error.message}`) : error;
  };
  const warn: Warn = (warning) => {
    space.warn(`${widget.name}: ${warning}`);
  };
  // Pages of an animation would set the pace of the whole board.
  const single = widget.kind === "image";
  try {
    const layout = layOutSource(widget, {
      ...space,
      width: box.width,
      height: box.height,
      maxPages: Infinity,
      single,
      warn,
    });
    return layout instanceof Promise ? layout.catch(named) : layout;
  } catch (error) {
    return named(error);
  }
}

/** Each widget turns its own pages, and one that has a single page is the same on all. */
function layOutBoard(widgets: readonly Widget[], style: PageStyle, space: Space): Eventually<Layout> {
  const boxes = widgets.map((widget) => widgetBox(widget, space));
  const grounds = widgets.map((widget) =>
    widget.style.background === style.background ? undefined : panelColor(widget.style.background, space),
  );
  return andThen(
    mapInTurn(widgets, (widget, done: readonly Layout[]) => layOutWidget(widget, boxes[done.length], space)),
    (layouts): Layout => {
      const counts = layouts.map(({ count }) => count);
      const even = counts.reduce((cycle, count) => Math.min(1e6, (cycle * count) / greatestDivisor(cycle, count)), 1);
      const paint: Layout["paint"] = (canvas, page) => {
        layouts.forEach((layout, at) => {
          const ground = grounds[at];
          if (ground !== undefined) fill(canvas, boxes[at], ground);
          layout.paint(subCanvas(canvas, boxes[at]), page % layout.count);
        });
      };
      return {
        count: even <= Math.min(LONGEST_EVEN_CYCLE, space.maxPages) ? even : Math.max(1, ...counts),
        effect: style.effect ?? "instant",
        tick: shortestTick(layouts),
        paint,
      };
    },
  );
}

/** A picture on the left, in a square if there is room, and the text in the rest. */
function captioned(
  { image, spans, style }: Extract<PageSource, { kind: "caption" }>,
  { width, height }: Size,
): Widget[] {
  const side = Math.max(1, Math.min(height, Math.floor(width / 3)));
  const own = { ...style, effect: "instant" } as const;
  return [
    { name: "image", kind: "image", image, style: { ...own, align: "center" }, left: 0, top: 0, width: side },
    { name: "text", kind: "text", spans, style: own, left: side + Math.ceil(side / 16), top: 0 },
  ];
}

export function layOutSource(source: PageSource, space: Space): Eventually<Layout> {
  const { style } = source;
  switch (source.kind) {
    case "text":
      return layOutText(source.spans, style, space);
    case "image":
      return layOutPicture(source, space);
    case "table":
      return layOutTable(source, style, space);
    case "caption":
      return layOutBoard(captioned(source, space), style, space);
    case "bar":
      return layOutBar(source.value, source, panelColor(style.color, space), space);
    case "chart":
      return layOutChart(source, panelColor(style.color, space), space);
    case "clock":
      return layOutClock(source.format, style, space);
    case "board":
      return layOutBoard(source.widgets, style, space);
  }
}
