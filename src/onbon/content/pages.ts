/** An area that has passed every check, and the drawing of its pages into updates. */
import { yieldIfBusy } from "../../base/event-loop";
import { createBitmap, type Bitmap, type Box, type Rgb } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import { pageBox, type PageSettings, type Update } from "../codec/area";
import { packPixels } from "../codec/pixels";
import type { Screen } from "../codec/screen";
import { scrolls } from "../codec/tables/codes";
import { drawBorder } from "../drawing/border";
import type { PageStyle } from "../schema/style";
import { sliceRows, splitIntoBands } from "./bands";
import { panelColor } from "./colors";
import type { Canvas, Layout, Surroundings } from "./layout";

/** A page that has yet to be drawn. */
export interface PlannedPage extends PageSettings {
  background: Rgb;
  paint: (canvas: Canvas) => void;
}

/** All of an area but its pages. `drawnBorder` is the unit of a border that goes into their pixels. */
export type Outline = Omit<Update, "pages"> & { drawnBorder?: Bitmap };

export interface Composition {
  screen: Screen;
  /** The part of the screen that it claims, which may be more than it covers. */
  box: Box;
  outline: Outline;
  /** Inside any border. */
  pageSize: Size;
  /** Less than the area's height if that is more than one of the controller's areas holds. */
  tileHeight: number;
  pages: PlannedPage[];
  fallback?: PlannedPage;
  /** How many pages an update has room for, beside the fallback. */
  capacity: number;
  /** It has a clock, which changes at each multiple of this many milliseconds. */
  tick?: number;
}

const DEFAULT_STAY = 3000;

/** Its pages are pieces of one text or picture, which makes no sense if a piece comes twice. */
export const isStrip = ({ effect, count, delays }: Layout): boolean => scrolls(effect) && count > 1 && !delays;

export function listPages(
  layout: Layout,
  style: PageStyle,
  { width }: Size,
  surroundings: Surroundings,
): PlannedPage[] {
  const { count, effect, lastWidth, delays } = layout;
  const { speed, clearMode } = style;
  if (isStrip(layout) && style.repeat > 1) {
    surroundings.warn("repeat has no effect on a text that scrolls over several pages.");
  }
  const repeat = isStrip(layout) ? 1 : style.repeat;
  const background = panelColor(style.background, surroundings);
  // A text that began to scroll by itself must not stall for a stay that was meant for pages.
  const scrollStay = style.effect ? (style.stay ?? 0) : 0;
  return Array.from({ length: count }, (_, at) => {
    const stay = scrolls(effect) ? scrollStay : (style.stay ?? delays?.[at] ?? DEFAULT_STAY);
    const stripWidth = at === count - 1 ? lastWidth : width;
    const scrollWidth = Math.min((lastWidth === undefined ? style.scrollWidth : stripWidth) ?? width, width);
    const paint = (canvas: Canvas): void => {
      layout.paint(canvas, at);
    };
    return { effect, clearMode, speed, stay, repeat, scrollWidth, background, paint };
  });
}

function drawPage(page: PlannedPage, { outline, pageSize }: Composition): Bitmap {
  const { drawnBorder } = outline;
  const margin = drawnBorder?.height ?? 0;
  const { width, height } = pageSize;
  const bitmap = createBitmap(width + 2 * margin, height + 2 * margin, page.background);
  page.paint({ bitmap, left: margin, top: margin, width, height });
  if (drawnBorder) drawBorder(bitmap, drawnBorder);
  return bitmap;
}

/** `left` is the screen's column at which the bitmap starts. */
async function packInBands(bitmap: Bitmap, left: number, screen: Screen): Promise<Buffer[]> {
  const bands: Buffer[][] = [];
  for (const [top, bottom] of splitIntoBands(bitmap)) {
    await yieldIfBusy();
    bands.push(packPixels(sliceRows(bitmap, top, bottom), left, screen));
  }
  return bands[0].flatMap((_, plane) => bands.map((planes) => planes[plane]));
}

/** A card's areas other than these, last first. */
export const spareAreas = ({ areas }: Screen, taken: readonly number[]): number[] =>
  Array.from({ length: areas }, (_, at) => areas - 1 - at).filter((area) => !taken.includes(area));

/**
 * Draws these pages, and gives an update for each tile. There is one tile, unless a page is more than an area holds;
 * the others then have the card's last areas.
 */
export async function drawUpdates(composition: Composition, pages: readonly PlannedPage[]): Promise<Update[]> {
  const { screen, outline, tileHeight } = composition;
  const spare = spareAreas(screen, [outline.area]);
  const tiles = Array.from({ length: Math.ceil(outline.height / tileHeight) }, (_, at): Update => ({
    ...outline,
    area: at === 0 ? outline.area : spare[at - 1],
    top: outline.top + at * tileHeight,
    height: Math.min(tileHeight, outline.height - at * tileHeight),
    pages: [],
  }));
  const { left } = pageBox(outline);
  for (const page of pages) {
    await yieldIfBusy();
    const bitmap = drawPage(page, composition);
    for (const [at, tile] of tiles.entries()) {
      const part = tiles.length === 1 ? bitmap : sliceRows(bitmap, at * tileHeight, at * tileHeight + tile.height);
      tile.pages.push({ ...page, pixels: await packInBands(part, left, screen) });
    }
  }
  return tiles;
}
