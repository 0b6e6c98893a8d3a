/** Fits pictures and animations to a space, in the panel's colours. */
import { clamp } from "../../base/util";
import { BLACK, crop, getPixel, paste, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { fitInside, loadPicture, type Frame, type PictureSource, type Size } from "../../graphics/picture";
import { LONGEST_STAY, scrollsSideways, scrollsUpright, type Effect } from "../codec/tables/codes";
import type { PageStyle } from "../schema/style";
import { pictureDigest, type PageSource } from "./area-spec";
import { colorAt, panelColor } from "./colors";
import { alignOffset, type Canvas, type Eventually, type Layout, type Palette, type Space } from "./layout";
import { planRecoloring, shownColor, type Recoloring } from "./logos";
import { shade } from "./shading";

interface FittedPicture {
  frames: Frame[];
  /** Set if the picture is a strip, which is longer than the space. */
  scroll?: Effect;
  warnings: string[];
}

/** A banner that would shrink below this many rows, and below a third of the space, scrolls instead. */
const LEAST_HEIGHT = 12;
/** A logo comes with every message of a board, so a few small pictures are kept as they were fitted. */
const CACHE = { pictures: 32, pixels: 65_536 };
const cache = new Map<string, FittedPicture>();

/** Each LED is a pixel that one can see, so uneven enlargement would show. */
function containedSize(natural: Size, box: Size): Size {
  const times = Math.floor(Math.min(box.width / natural.width, box.height / natural.height));
  return times < 1 ? fitInside(natural, box) : { width: natural.width * times, height: natural.height * times };
}

/** The size of a picture that is fitted one way only and scrolls the other, if it is to. */
function stripSize(natural: Size, effect: Effect | undefined, { width, height }: Size): Size | undefined {
  const shrunk = fitInside(natural, { width, height }).height;
  const isIllegible = shrunk < Math.min(LEAST_HEIGHT, natural.height / 2) && shrunk <= height / 3;
  if (scrollsSideways(effect) || (effect === undefined && isIllegible)) {
    const size = containedSize(natural, { width: Infinity, height });
    return natural.width > width && size.width > width ? size : undefined;
  }
  const size = containedSize(natural, { width, height: Infinity });
  return scrollsUpright(effect) && natural.height > height && size.height > height ? size : undefined;
}

function isOneColor({ data }: Bitmap, toColor: (rgb: Rgb) => Rgb): boolean {
  const shownAt = (at: number): Rgb | undefined => (data[at + 3] === 0 ? undefined : toColor(colorAt(data, at)));
  for (let at = 4; at < data.length; at += 4) if (shownAt(at) !== shownAt(0)) return false;
  return true;
}

/** Says so if a picture that had something in it has nothing left on this panel. */
function describeLoss(source: Bitmap, result: Bitmap, palette: Palette): string[] {
  if (!isOneColor(result, (rgb) => shownColor(rgb, palette))) return [];
  const isDark = shownColor(getPixel(result, 0, 0), palette) === BLACK;
  const wasSo =
    isOneColor(source, (rgb) => rgb) && (!isDark || (getPixel(source, 0, 0) === BLACK && source.data[3] > 0));
  return wasSo
    ? []
    : [`The picture comes out ${isDark ? "blank" : "solid"} on this screen. Set color, invert or dither.`];
}

async function fitPicture(
  image: PictureSource,
  style: PageStyle,
  space: Space,
  recoloring: Recoloring,
): Promise<FittedPicture> {
  const { width, height, palette } = space;
  const size = (natural: Size): Size => {
    if (style.fit !== "contain") return { width, height };
    return (space.single ? undefined : stripSize(natural, style.effect, space)) ?? containedSize(natural, space);
  };
  const loaded = await loadPicture(image, { size, cover: style.fit === "cover", animated: !space.single });
  const first = loaded[0].bitmap;
  const isStrip = first.width > width || first.height > height;
  const { recolor, isRescued } = planRecoloring(first, recoloring);
  const frames: Frame[] = [];
  for (const { bitmap, delay } of isStrip ? loaded.slice(0, 1) : loaded) {
    frames.push({ bitmap: await shade(bitmap, recolor, palette, style.dither), delay });
  }
  const warnings = frames.length === 1 ? describeLoss(first, frames[0].bitmap, palette) : [];
  if (isRescued) {
    warnings.push(
      "The picture's own colours do not show on this screen, so its shape was drawn in others. Set color to choose one.",
    );
  }
  if (frames.length < loaded.length) warnings.push("An animation cannot scroll, so only its first frame is shown.");
  return { frames, warnings, scroll: isStrip ? (style.effect ?? "scroll-left") : undefined };
}

/** Leaves out frames evenly, and gives their time to those that stay. */
function thin(frames: readonly Frame[], count: number): Frame[] {
  const start = (at: number): number => Math.floor((at * frames.length) / count);
  return Array.from({ length: count }, (_, at) => {
    const merged = frames.slice(start(at), start(at + 1));
    return { bitmap: merged[0].bitmap, delay: merged.reduce((sum, { delay }) => sum + delay, 0) };
  });
}

function place(canvas: Canvas, bitmap: Bitmap, left: number, top: number): void {
  const visible = {
    left: Math.max(0, -left),
    top: Math.max(0, -top),
    width: Math.min(canvas.width, bitmap.width + Math.min(0, left)),
    height: Math.min(canvas.height, bitmap.height + Math.min(0, top)),
  };
  if (visible.width <= 0 || visible.height <= 0) return;
  const isWhole = visible.width === bitmap.width && visible.height === bitmap.height;
  paste(
    canvas.bitmap,
    isWhole ? bitmap : crop(bitmap, visible),
    canvas.left + Math.max(0, left),
    canvas.top + Math.max(0, top),
  );
}

function toLayout({ frames, scroll, warnings }: FittedPicture, style: PageStyle, space: Space): Layout {
  const { width, height, maxPages, warn } = space;
  for (const warning of warnings) warn(warning);
  const [{ bitmap }] = frames;
  const left = alignOffset(style.align, width - bitmap.width);
  const top = alignOffset(style.verticalAlign, height - bitmap.height);
  if (scroll) {
    const isSideways = scrollsSideways(scroll);
    const length = bitmap.width + Math.ceil(Math.min(height, width / 2));
    const count = Math.ceil(isSideways ? length / width : bitmap.height / height);
    const paint: Layout["paint"] = (canvas, at) => {
      place(canvas, bitmap, isSideways ? -at * width : left, isSideways ? top : -at * height);
    };
    return { count, effect: scroll, lastWidth: isSideways ? length - (count - 1) * width : undefined, paint };
  }
  const shown = thin(frames, clamp(maxPages, 1, frames.length));
  if (shown.length < frames.length) {
    warn(
      `An update has room for ${shown.length} of the animation's ${frames.length} frames. A smaller area has room for more.`,
    );
  }
  const paint: Layout["paint"] = (canvas, at) => {
    place(canvas, shown[at].bitmap, left, top);
  };
  const delays = frames.length > 1 ? shown.map(({ delay }) => Math.min(delay, LONGEST_STAY)) : undefined;
  return { count: shown.length, effect: style.effect ?? "instant", delays, paint };
}

export function layOutPicture(
  { image, tint, style }: Extract<PageSource, { kind: "image" }>,
  space: Space,
): Eventually<Layout> {
  const { width, height, palette, single } = space;
  const recoloring = {
    palette,
    background: panelColor(style.background, space),
    tint: tint && panelColor(tint, space),
    invert: style.invert,
  };
  const key = JSON.stringify([
    pictureDigest(image),
    recoloring,
    width,
    height,
    single,
    style.fit,
    style.dither,
    style.effect,
  ]);
  const known = cache.get(key);
  if (known) return toLayout(known, style, space);
  return fitPicture(image, style, space, recoloring).then((fitted) => {
    const [{ bitmap }] = fitted.frames;
    if (cache.size >= CACHE.pictures) cache.clear();
    if (bitmap.width * bitmap.height * fitted.frames.length <= CACHE.pixels) cache.set(key, fitted);
    return toLayout(fitted, style, space);
  });
}
