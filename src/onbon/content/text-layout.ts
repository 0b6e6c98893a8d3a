/** Chooses how a text fills its area: on one page at the largest size that fits, or else scrolling or turning pages. */
import { invalid } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { createBitmap, crop, type Bitmap, type Box, type Rgb } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { scrollsSideways, scrollsUpright, type Effect } from "../codec/tables/codes";
import type { Colors } from "../models";
import type { PageStyle, Span } from "../schema/dynamic-area";
import type { PageSource } from "./area-spec";
import { PIXELS_PER_STEP } from "./bands";
import { panelColor } from "./colors";
import { AUTOMATIC_SIZES, FULL_SIZE, loadFace } from "./faces";
import { drawLine, lineOf, sizesFor, toParagraphs, wrapLines, type Letter, type TextLine } from "./typeset";

/** Pages that have been counted but not yet drawn, since newer content may replace them before their turn. */
export interface Layout {
  count: number;
  effect: Effect;
  /** For one strip that scrolls sideways: the columns of the last page after which its head follows. */
  lastWidth?: number;
  /** For an animation: how long each page stays. */
  delays?: number[];
  /** Draws each page only when it is asked for. */
  draw: () => Iterable<Bitmap>;
}

export interface Space extends Size {
  colors: Colors;
  /** How many pages the update has room for. */
  maxPages: number;
}

/** A text, and all that decides its layout but the size. */
interface TextBlock {
  paragraphs: Letter[][];
  style: PageStyle;
  space: Space;
  background: Rgb;
}

const SHARES = { left: 0, top: 0, center: 0.5, middle: 0.5, right: 1, bottom: 1 };

/** Where something starts that leaves `spare` pixels. What is too large keeps its beginning. */
export const alignOffset = (align: keyof typeof SHARES, spare: number): number =>
  Math.max(0, Math.floor(spare * SHARES[align]));

/** Scrolling text is legible only if a few characters show at once. */
const CHARACTERS_IN_VIEW = 4;
/** Text that takes several pages anyway gains little from a size above this. */
const PAGE_SIZE = 16;

const heightOf = (lines: readonly TextLine[]): number => lines.reduce((sum, line) => sum + line.height, 0);
const widthOf = (lines: readonly TextLine[]): number => lines.reduce((most, line) => Math.max(most, line.width), 0);
const unbroken = ({ paragraphs }: TextBlock, size: number): TextLine[] =>
  paragraphs.map((letters) => lineOf(letters, loadFace(size)));

const linesOf = (block: TextBlock, size: number): Iterable<TextLine> =>
  block.style.wrap ? wrapLines(block.paragraphs, loadFace(size), block.space.width) : unbroken(block, size);

/** Aligns lines within a block of this size, and draws the part of it that is in view. */
function drawBlock({ style, background }: TextBlock, lines: readonly TextLine[], canvas: Size, view: Box): Bitmap {
  const bitmap = createBitmap(view.width, view.height, background);
  let top = alignOffset(style.verticalAlign, canvas.height - heightOf(lines)) - view.top;
  for (const line of lines) {
    const isInView = top + line.height > 0 && top < view.height;
    if (isInView) drawLine(bitmap, line, alignOffset(style.align, canvas.width - line.width) - view.left, top);
    top += line.height;
  }
  return bitmap;
}

/** The pages of a strip. Each drawing passes over all the text, so it covers as many pages as a turn allows. */
function* drawStrip(
  block: TextBlock,
  lines: readonly TextLine[],
  count: number,
  direction: "sideways" | "upright",
): Generator<Bitmap> {
  const { width, height } = block.space;
  const boxOf = (first: number, pages: number): Box =>
    direction === "sideways"
      ? { left: first * width, top: 0, width: pages * width, height }
      : { left: 0, top: first * height, width, height: pages * height };
  const canvas = direction === "sideways" ? { width: widthOf(lines), height } : boxOf(0, count);
  const atOnce = Math.ceil(PIXELS_PER_STEP / (width * height));
  for (let first = 0; first < count; first += atOnce) {
    const pages = Math.min(atOnce, count - first);
    const stretch = drawBlock(block, lines, canvas, boxOf(first, pages));
    for (let at = 0; at < pages; at++) yield crop(stretch, boxOf(at, 1));
  }
}

function pagesOf(block: TextBlock, blocks: readonly TextLine[][]): Layout {
  const page = { left: 0, top: 0, width: block.space.width, height: block.space.height };
  function* draw(): Generator<Bitmap> {
    for (const lines of blocks) yield drawBlock(block, lines, page, page);
  }
  return { count: blocks.length, effect: block.style.effect ?? "instant", draw };
}

/** The lines of the text if they fit one page with no word split. */
function fitted(block: TextBlock, size: number): TextLine[] | undefined {
  const lines: TextLine[] = [];
  let height = 0;
  for (const line of linesOf(block, size)) {
    height += line.height;
    if (line.splitsWord || line.width > block.space.width || height > block.space.height) return undefined;
    lines.push(line);
  }
  return lines;
}

/** As many whole lines on each page as fit. */
function turningPages(block: TextBlock, size: number): Layout {
  const blocks: TextLine[][] = [];
  let room = 0;
  for (const line of linesOf(block, size)) {
    if (blocks.length === 0 || line.height > room) {
      blocks.push([]);
      room = block.space.height;
    }
    blocks[blocks.length - 1].push(line);
    room -= line.height;
  }
  return pagesOf(block, blocks);
}

/** One strip, cut into pages that the controller joins again. Its tail meets its head after a gap. */
function sidewaysStrip(block: TextBlock, size: number): Layout {
  const { width, height } = block.space;
  let lines = unbroken(block, size);
  if (heightOf(lines) > height) {
    const space: Letter = { character: " ", color: 0, face: undefined };
    const joined = block.paragraphs.flatMap((letters, at) => (at === 0 ? letters : [space, space, ...letters]));
    lines = [lineOf(joined, loadFace(size))];
  }
  const length = Math.max(width, widthOf(lines) + Math.min(2 * size, Math.ceil(width / 2)));
  const count = Math.ceil(length / width);
  const draw = (): Iterable<Bitmap> => drawStrip(block, lines, count, "sideways");
  return { count, effect: block.style.effect ?? "scroll-left", lastWidth: length - (count - 1) * width, draw };
}

function uprightStrip(block: TextBlock, size: number): Layout {
  const lines = [...linesOf(block, size)];
  const count = Math.ceil(heightOf(lines) / block.space.height);
  const draw = (): Iterable<Bitmap> => drawStrip(block, lines, count, "upright");
  return { count, effect: block.style.effect ?? "scroll-up", draw };
}

/** The sizes that pass, or else the smallest. */
function preferring(sizes: readonly number[], passes: (size: number) => boolean): number[] {
  const passing = sizes.filter(passes);
  return passing.length > 0 ? passing : sizes.slice(-1);
}

/** The layouts for a text that scrolls or needs more than one page, best first. Later ones take fewer pages. */
function* longLayouts(block: TextBlock, sizes: readonly number[], warn: Warn): Generator<Layout> {
  const { paragraphs, style, space } = block;
  const legible = preferring(sizes, (size) => size >= Math.min(FULL_SIZE, sizes[0]));
  const isTooWide = style.wrap
    ? paragraphs.length === 1
    : widthOf(unbroken(block, sizes[sizes.length - 1])) > space.width;
  if (scrollsSideways(style.effect) || (style.effect === undefined && isTooWide)) {
    const stacked = sizes.filter((size) => size * paragraphs.length <= space.height);
    const candidates = paragraphs.length > 1 && stacked.length > 0 ? stacked : legible;
    for (const size of preferring(candidates, (candidate) => candidate * CHARACTERS_IN_VIEW <= space.width)) {
      yield sidewaysStrip(block, size);
    }
    if (style.effect !== undefined || !style.wrap) return;
  }
  const modest = preferring(style.wrap ? legible : sizes, (size) => size <= PAGE_SIZE);
  const keepsLines = (size: number): boolean => widthOf(unbroken(block, size)) <= space.width;
  for (const size of preferring(
    modest,
    (candidate) => keepsLines(candidate) || (style.wrap && paragraphs.length === 1),
  )) {
    if (!style.wrap && !keepsLines(size)) {
      warn("A line is wider than the area, and was cut. Turn wrap on, or let it scroll.");
    }
    yield scrollsUpright(style.effect) ? uprightStrip(block, size) : turningPages(block, size);
  }
}

function checkedSizes({ spans, style }: PageSource, { height }: Space): number[] {
  const [smallest] = AUTOMATIC_SIZES.slice(-1);
  const tallest = spans.reduce((most, span) => Math.max(most, span.fontSize ?? style.fontSize ?? smallest), 0);
  if (tallest > height) {
    const remedy = tallest > smallest ? "Lower fontSize, or raise height." : "Raise height.";
    throw invalid(`The text is ${tallest} pixels high, but its area has ${height}. ${remedy}`);
  }
  return sizesFor(spans, style.fontSize ? [style.fontSize] : AUTOMATIC_SIZES.filter((size) => size <= height));
}

/** Gives the best layout that has room, or else the shortest. With `single`, it gives exactly one page. */
export function layOutText(source: PageSource, space: Space, single: boolean, warn: Warn): Layout {
  const { spans, style } = source;
  const background = panelColor(style.background, space.colors, warn);
  const blank: TextBlock = { paragraphs: [], style, space, background };
  if (spans.every(({ text }) => text === "")) return pagesOf(blank, [[]]);

  const colorOf = (span: Span): Rgb => {
    const color = panelColor(span.color ?? style.color, space.colors, warn);
    if (color === background) warn("Some text has the colour of its background on this screen, so it cannot be seen.");
    return color;
  };
  const sizes = checkedSizes(source, space);
  const block = { ...blank, paragraphs: toParagraphs(spans, sizes, colorOf, warn) };
  for (const size of scrollsSideways(style.effect) && !single ? [] : sizes) {
    const lines = fitted(block, size);
    // Left to choose, a sentence is better scrolled than wrapped in tiny letters.
    const isCramped = size < FULL_SIZE && !style.fontSize && !single && lines?.length !== block.paragraphs.length;
    if (lines && !isCramped) return pagesOf(block, [lines]);
  }
  if (single) {
    warn("The fallback does not fit on one page, and was cut. Shorten it.");
    const lines = [...linesOf(block, sizes[sizes.length - 1])];
    return pagesOf(block, [lines]);
  }
  let shortest: Layout | undefined;
  for (const layout of longLayouts(block, sizes, warn)) {
    if (layout.count <= space.maxPages) return layout;
    if (!shortest || layout.count < shortest.count) shortest = layout;
  }
  return shortest ?? pagesOf(blank, [[]]);
}
