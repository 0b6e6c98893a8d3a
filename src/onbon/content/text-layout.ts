/** Chooses how a text fills its area: on one page at the largest size that fits, or else scrolling or turning pages. */
import { invalid } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { createBitmap, crop, type Bitmap, type Box, type Rgb } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { scrollsSideways, scrollsUpright, type Effect } from "../codec/tables/codes";
import { panelColor } from "./colors";
import type { Sheet } from "./area-spec";
import { AUTOMATIC_SIZES, faceOf, FULL_SIZE } from "./faces";
import type { Colors } from "../models";
import type { Look, Span } from "../schema/dynamic-area";
import { PIXELS_PER_STEP } from "./bands";
import { drawLine, lineOf, sizesFor, toParagraphs, wrapLines, type Letter, type Line } from "./typeset";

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
interface Copy {
  paragraphs: Letter[][];
  look: Look;
  space: Space;
  background: Rgb;
}

const SHARES = { left: 0, top: 0, center: 0.5, middle: 0.5, right: 1, bottom: 1 };

/** Where something starts that leaves `spare` pixels. What is too large keeps its beginning. */
export const offsetOf = (align: keyof typeof SHARES, spare: number): number =>
  Math.max(0, Math.floor(spare * SHARES[align]));

/** Scrolling text is legible only if a few characters show at once. */
const CHARACTERS_IN_VIEW = 4;
/** Text that takes several pages anyway gains little from a size above this. */
const PAGE_SIZE = 16;

const heightOf = (lines: readonly Line[]): number => lines.reduce((sum, line) => sum + line.height, 0);
const widthOf = (lines: readonly Line[]): number => lines.reduce((most, line) => Math.max(most, line.width), 0);
const unbroken = ({ paragraphs }: Copy, size: number): Line[] =>
  paragraphs.map((letters) => lineOf(letters, faceOf(size)));

const linesOf = (copy: Copy, size: number): Iterable<Line> =>
  copy.look.wrap ? wrapLines(copy.paragraphs, faceOf(size), copy.space.width) : unbroken(copy, size);

/** Aligns lines within a block of this size, and draws the part of it that is in view. */
function drawBlock({ look, background }: Copy, lines: readonly Line[], block: Size, view: Box): Bitmap {
  const bitmap = createBitmap(view.width, view.height, background);
  let top = offsetOf(look.verticalAlign, block.height - heightOf(lines)) - view.top;
  for (const line of lines) {
    const isInView = top + line.height > 0 && top < view.height;
    if (isInView) drawLine(bitmap, line, offsetOf(look.align, block.width - line.width) - view.left, top);
    top += line.height;
  }
  return bitmap;
}

/** The pages of a strip. Each drawing passes over all the text, so it covers as many pages as a turn allows. */
function* drawStrip(
  copy: Copy,
  lines: readonly Line[],
  count: number,
  direction: "sideways" | "upright",
): Generator<Bitmap> {
  const { width, height } = copy.space;
  const boxOf = (first: number, pages: number): Box =>
    direction === "sideways"
      ? { left: first * width, top: 0, width: pages * width, height }
      : { left: 0, top: first * height, width, height: pages * height };
  const block = direction === "sideways" ? { width: widthOf(lines), height } : boxOf(0, count);
  const atOnce = Math.ceil(PIXELS_PER_STEP / (width * height));
  for (let first = 0; first < count; first += atOnce) {
    const pages = Math.min(atOnce, count - first);
    const stretch = drawBlock(copy, lines, block, boxOf(first, pages));
    for (let at = 0; at < pages; at++) yield crop(stretch, boxOf(at, 1));
  }
}

function pagesOf(copy: Copy, blocks: readonly Line[][]): Layout {
  const page = { left: 0, top: 0, width: copy.space.width, height: copy.space.height };
  function* draw(): Generator<Bitmap> {
    for (const lines of blocks) yield drawBlock(copy, lines, page, page);
  }
  return { count: blocks.length, effect: copy.look.effect ?? "instant", draw };
}

/** The lines of the text if they fit one page with no word split. */
function fitted(copy: Copy, size: number): Line[] | undefined {
  const lines: Line[] = [];
  let height = 0;
  for (const line of linesOf(copy, size)) {
    height += line.height;
    if (line.splitsWord || line.width > copy.space.width || height > copy.space.height) return undefined;
    lines.push(line);
  }
  return lines;
}

/** As many whole lines on each page as fit. */
function turningPages(copy: Copy, size: number): Layout {
  const blocks: Line[][] = [];
  let room = 0;
  for (const line of linesOf(copy, size)) {
    if (blocks.length === 0 || line.height > room) {
      blocks.push([]);
      room = copy.space.height;
    }
    blocks[blocks.length - 1].push(line);
    room -= line.height;
  }
  return pagesOf(copy, blocks);
}

/** One strip, cut into pages that the controller joins again. Its tail meets its head after a gap. */
function sidewaysStrip(copy: Copy, size: number): Layout {
  const { width, height } = copy.space;
  let lines = unbroken(copy, size);
  if (heightOf(lines) > height) {
    const space: Letter = { character: " ", color: 0, face: undefined };
    const joined = copy.paragraphs.flatMap((letters, at) => (at === 0 ? letters : [space, space, ...letters]));
    lines = [lineOf(joined, faceOf(size))];
  }
  const length = Math.max(width, widthOf(lines) + Math.min(2 * size, Math.ceil(width / 2)));
  const count = Math.ceil(length / width);
  const draw = (): Iterable<Bitmap> => drawStrip(copy, lines, count, "sideways");
  return { count, effect: copy.look.effect ?? "scroll-left", lastWidth: length - (count - 1) * width, draw };
}

function uprightStrip(copy: Copy, size: number): Layout {
  const lines = [...linesOf(copy, size)];
  const count = Math.ceil(heightOf(lines) / copy.space.height);
  const draw = (): Iterable<Bitmap> => drawStrip(copy, lines, count, "upright");
  return { count, effect: copy.look.effect ?? "scroll-up", draw };
}

/** The sizes that pass, or else the smallest. */
function preferring(sizes: readonly number[], passes: (size: number) => boolean): number[] {
  const passing = sizes.filter(passes);
  return passing.length > 0 ? passing : sizes.slice(-1);
}

/** The layouts for a text that scrolls or needs more than one page, best first. Later ones take fewer pages. */
function* longLayouts(copy: Copy, sizes: readonly number[], warn: Warn): Generator<Layout> {
  const { paragraphs, look, space } = copy;
  const legible = preferring(sizes, (size) => size >= Math.min(FULL_SIZE, sizes[0]));
  const isTooWide = look.wrap
    ? paragraphs.length === 1
    : widthOf(unbroken(copy, sizes[sizes.length - 1])) > space.width;
  if (scrollsSideways(look.effect) || (look.effect === undefined && isTooWide)) {
    const stacked = sizes.filter((size) => size * paragraphs.length <= space.height);
    const candidates = paragraphs.length > 1 && stacked.length > 0 ? stacked : legible;
    for (const size of preferring(candidates, (candidate) => candidate * CHARACTERS_IN_VIEW <= space.width)) {
      yield sidewaysStrip(copy, size);
    }
    if (look.effect !== undefined || !look.wrap) return;
  }
  const modest = preferring(look.wrap ? legible : sizes, (size) => size <= PAGE_SIZE);
  const keepsLines = (size: number): boolean => widthOf(unbroken(copy, size)) <= space.width;
  for (const size of preferring(
    modest,
    (candidate) => keepsLines(candidate) || (look.wrap && paragraphs.length === 1),
  )) {
    if (!look.wrap && !keepsLines(size))
      warn("A line is wider than the area, and was cut. Turn wrap on, or let it scroll.");
    yield scrollsUpright(look.effect) ? uprightStrip(copy, size) : turningPages(copy, size);
  }
}

function checkedSizes({ spans, look }: Sheet, { height }: Space): number[] {
  const [smallest] = AUTOMATIC_SIZES.slice(-1);
  const tallest = spans.reduce((most, span) => Math.max(most, span.fontSize ?? look.fontSize ?? smallest), 0);
  if (tallest > height) {
    const remedy = tallest > smallest ? "Lower fontSize, or raise height." : "Raise height.";
    throw invalid(`The text is ${tallest} pixels high, but its area has ${height}. ${remedy}`);
  }
  return sizesFor(spans, look.fontSize ? [look.fontSize] : AUTOMATIC_SIZES.filter((size) => size <= height));
}

/** Gives the best layout that has room, or else the shortest. With `single`, it gives exactly one page. */
export function layOutText(sheet: Sheet, space: Space, single: boolean, warn: Warn): Layout {
  const { spans, look } = sheet;
  const background = panelColor(look.background, space.colors, warn);
  const blank: Copy = { paragraphs: [], look, space, background };
  if (spans.every(({ text }) => text === "")) return pagesOf(blank, [[]]);

  const colorOf = (span: Span): Rgb => {
    const color = panelColor(span.color ?? look.color, space.colors, warn);
    if (color === background) warn("Some text has the colour of its background on this screen, so it cannot be seen.");
    return color;
  };
  const sizes = checkedSizes(sheet, space);
  const copy = { ...blank, paragraphs: toParagraphs(spans, sizes, colorOf, warn) };
  for (const size of scrollsSideways(look.effect) && !single ? [] : sizes) {
    const lines = fitted(copy, size);
    // Left to choose, a sentence is better scrolled than wrapped in tiny letters.
    const isCramped = size < FULL_SIZE && !look.fontSize && !single && lines?.length !== copy.paragraphs.length;
    if (lines && !isCramped) return pagesOf(copy, [lines]);
  }
  if (single) {
    warn("The fallback does not fit on one page, and was cut. Shorten it.");
    const lines = [...linesOf(copy, sizes[sizes.length - 1])];
    return pagesOf(copy, [lines]);
  }
  let shortest: Layout | undefined;
  for (const layout of longLayouts(copy, sizes, warn)) {
    if (layout.count <= space.maxPages) return layout;
    if (!shortest || layout.count < shortest.count) shortest = layout;
  }
  return shortest ?? pagesOf(blank, [[]]);
}
