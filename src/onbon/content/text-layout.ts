/** Chooses how a text fills its space: on one page at the largest size that fits, or else scrolling or turning pages. */
import { ignore, once } from "../../base/util";
import type { Box } from "../../graphics/bitmap";
import { paragraphs } from "../../text/wrap";
import { scrollsSideways, scrollsUpright } from "../codec/tables/codes";
import type { PageStyle, Span } from "../schema/style";
import { FULL_SIZE } from "./faces";
import { alignOffset, type Canvas, type Layout, type Space } from "./layout";
import { onePageSize } from "./text-size";
import { drawLine, stackLines, StyledText, type Stack, type TextLine } from "./typeset";

/** A text, and all that decides its layout but the size. */
interface TextBlock {
  text: StyledText;
  style: PageStyle;
  space: Space;
}

/** Scrolling text is legible only if a few characters show at once. */
const CHARACTERS_IN_VIEW = 4;
/** Text that takes several pages anyway gains little from a size above this, or above a quarter of the height. */
const PAGE_SIZE = 16;

const wrapped = ({ text, style, space }: TextBlock, size: number): Iterable<TextLine> =>
  text.lines(size, style.wrap ? space.width : Infinity);

function stackAll(lines: Iterable<TextLine>): Stack {
  const [stack] = stackLines(lines);
  return stack;
}

/** Aligns lines within `within`, which may be larger than the canvas and begin outside it. */
function drawStack(canvas: Canvas, stack: Stack, style: PageStyle, within: Box): void {
  const top = within.top + alignOffset(style.verticalAlign, within.height - stack.height);
  stack.lines.forEach((line, at) => {
    const before = at === 0 ? 0 : stack.baselines[at - 1];
    const after = stack.baselines.at(at + 1) ?? stack.height;
    if (top + after < 0 || top + before > canvas.height) return;
    drawLine(
      canvas,
      line,
      within.left + alignOffset(style.align, within.width - line.width),
      top + stack.baselines[at],
    );
  });
}

function asPages({ style, space }: TextBlock, stacks: readonly Stack[]): Layout {
  const page = { left: 0, top: 0, width: space.width, height: space.height };
  const paint: Layout["paint"] = (canvas, at) => {
    drawStack(canvas, stacks[at], style, page);
  };
  return { count: stacks.length, effect: style.effect ?? "instant", paint };
}

/** One strip, cut into pages that the controller joins again. Its tail meets its head after a gap. */
function sidewaysStrip({ text, style, space }: TextBlock, size: number): Layout {
  const { width, height } = space;
  const joined = [...paragraphs(text.text)].length * size > height ? text.onOneLine() : text;
  const lines = [...joined.lines(size)];
  const textWidth = Math.max(...lines.map((line) => line.width));
  const length = Math.max(width, textWidth + Math.min(2 * size, Math.ceil(width / 2)));
  const count = Math.ceil(length / width);
  const stack = once(() => stackAll(lines));
  const paint: Layout["paint"] = (canvas, at) => {
    drawStack(canvas, stack(), style, { left: -at * width, top: 0, width: textWidth, height });
  };
  return { count, effect: style.effect ?? "scroll-left", lastWidth: length - (count - 1) * width, paint };
}

function uprightStrip(block: TextBlock, size: number): Layout {
  const { width, height } = block.space;
  const stack = stackAll(wrapped(block, size));
  // The last line must not touch the first as that comes round again.
  const count = Math.ceil((stack.height + (size >> 3)) / height);
  const paint: Layout["paint"] = (canvas, at) => {
    drawStack(canvas, stack, block.style, { left: 0, top: -at * height, width, height: count * height });
  };
  return { count, effect: block.style.effect ?? "scroll-up", paint };
}

/** The sizes that pass, or else the smallest. */
function preferring(sizes: readonly number[], passes: (size: number) => boolean): number[] {
  const passing = sizes.filter(passes);
  return passing.length > 0 ? passing : sizes.slice(-1);
}

/** The layouts for a text that scrolls or needs more than one page, best first. Later ones take fewer pages. */
function* longLayouts(block: TextBlock): Generator<Layout> {
  const { text, style, space } = block;
  // Any letter may come, so these go by the height of the font and not of the ink.
  const sizes = preferring(text.sizes, (size) => size <= space.height);
  const written = [...paragraphs(text.text)].length;
  const keepsLines = (size: number): boolean => text.width(size, space.width) <= space.width;
  const legible = preferring(sizes, (size) => size >= Math.min(FULL_SIZE, sizes[0]));
  const isTooWide = style.wrap ? written === 1 : !keepsLines(sizes[sizes.length - 1]);
  if (scrollsSideways(style.effect) || (style.effect === undefined && isTooWide)) {
    const stacked = sizes.filter((size) => size * written <= space.height);
    const candidates = written > 1 && stacked.length > 0 ? stacked : legible;
    for (const size of preferring(candidates, (each) => each * CHARACTERS_IN_VIEW <= space.width)) {
      yield sidewaysStrip(block, size);
    }
    if (style.effect !== undefined || !style.wrap) return;
  }
  const modest = preferring(style.wrap ? legible : sizes, (size) => size <= Math.max(PAGE_SIZE, space.height / 4));
  for (const size of preferring(modest, (each) => keepsLines(each) || (style.wrap && written === 1))) {
    if (!style.wrap && !keepsLines(size)) {
      space.warn("A line is wider than the area, and was cut. Turn wrap on, or let it scroll.");
    }
    yield scrollsUpright(style.effect)
      ? uprightStrip(block, size)
      : asPages(block, [...stackLines(wrapped(block, size), space.height)]);
  }
}

/** Gives the best layout that has room, or else the shortest. */
export function layOutText(spans: readonly Span[], style: PageStyle, space: Space): Layout {
  const blank = { count: 1, effect: style.effect ?? "instant", paint: ignore };
  if (spans.every((span) => span.text === "")) return blank;
  const text = StyledText.from(spans, style, space);
  const block = { text, style, space };
  const size = scrollsSideways(style.effect) && !space.single ? undefined : onePageSize(text, style, space);
  if (size) return asPages(block, [stackAll(wrapped(block, size))]);
  if (space.single) {
    space.warn("The fallback does not fit on one page, and was cut. Shorten it.");
    return asPages(block, [stackAll(wrapped(block, text.sizes[text.sizes.length - 1]))]);
  }
  let shortest: Layout | undefined;
  for (const layout of longLayouts(block)) {
    if (layout.count <= space.maxPages) return { ...layout, isReduced: shortest !== undefined };
    if (!shortest || layout.count < shortest.count) shortest = layout;
  }
  return { ...(shortest ?? blank), isReduced: true };
}
