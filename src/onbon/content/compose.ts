/** Fits a spec to a screen, and checks it against the screen's size and the size of an update. */
import { invalid, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import type { Warn } from "../../base/warnings";
import { createBitmap, paste, type Bitmap, type Box } from "../../graphics/bitmap";
import { describeBox, describePages, inset, pageBox, type PageSettings, type Update } from "../codec/area";
import { encodePage, measureUpdate } from "../codec/encode-requests";
import { FRAME_OVERHEAD } from "../codec/frame";
import { packPixels } from "../codec/pixels";
import type { Screen } from "../codec/screen";
import { AREA_BYTES, scrolls, standsStill } from "../codec/tables/codes";
import { drawBorder, pictureUnit, plainUnit } from "../drawing/border";
import { DATAGRAM_BYTES, USE_TCP } from "../limits";
import type { PageStyle } from "../schema/dynamic-area";
import { listPictures, type AreaSpec } from "./area-spec";
import { sliceRows, splitIntoBands } from "./bands";
import { panelColor } from "./colors";
import { layOutPicture } from "./pictures";
import { layOutText, type Layout, type Space } from "./text-layout";

/** An area that has passed every check. It is drawn only when its turn on the wire has come. */
export interface Composition {
  screen: Screen;
  box: Box;
  draw: () => Promise<Update>;
  /** The last source alone, to show until further notice. */
  drawFallback: () => Promise<Update>;
}

/** All of an area but its pages. `drawnBorder` is the unit of a border that goes into their pixels. */
type Outline = Omit<Update, "pages"> & { drawnBorder?: Bitmap };

const DEFAULT_STAY = 3000;

/** The most data that one update can have on its way to this screen. */
export const updateLimit = ({ maxBytes, datagram }: Screen): number =>
  Math.min(maxBytes, datagram ? DATAGRAM_BYTES - FRAME_OVERHEAD : Infinity);

function placeOnScreen({ area, left, top, width, height, border }: AreaSpec, screen: Screen): Box {
  const box = {
    left,
    top,
    width: width ?? Math.max(1, screen.width - left),
    height: height ?? Math.max(1, screen.height - top),
  };
  if (left + box.width > screen.width || top + box.height > screen.height) {
    throw invalid(
      `Area ${area} is ${describeBox(box)}, but the screen is ${screen.width} by ${screen.height}. ` +
        "Change its left, top, width or height, or set the screen's size on the link.",
    );
  }
  if (border && 2 * border.width >= Math.min(box.width, box.height)) {
    throw invalid(`border.width is ${border.width}, which leaves nothing of an area of ${box.width} by ${box.height}.`);
  }
  return box;
}

/** Collects a spec's layouts, and fails as soon as they are more than an update holds. */
class Composer {
  private readonly box: Box;
  private readonly layouts: Layout[] = [];
  private readonly limit: number;
  private pageCount = 0;

  constructor(
    private readonly spec: AreaSpec,
    private readonly screen: Screen,
    private readonly warn: Warn,
  ) {
    this.box = placeOnScreen(spec, screen);
    this.limit = updateLimit(screen);
    this.checkSize(spec.sources.length);
    if (screen.doubt) warn(screen.doubt);
  }

  /** The room for the next source, and whether it is the fallback, which has one page. */
  next(): [space: Space, single: boolean] {
    const { sources, border, runMode } = this.spec;
    const later = sources.length - this.layouts.length - 1;
    const { width, height } = inset(this.box, border?.width ?? 0);
    const { fixed, perPage } = this.measure();
    const maxPages = Math.floor((this.limit - fixed) / perPage) - this.pageCount - later;
    return [{ width, height, colors: this.screen.colors, maxPages }, later === 0 && runMode === "loop-then-fallback"];
  }

  add(layout: Layout): void {
    if (isStrip(layout) && this.spec.sources[this.layouts.length].style.repeat > 1) {
      this.warn("repeat has no effect on a text that scrolls over several pages.");
    }
    this.layouts.push(layout);
    this.pageCount += layout.count;
    this.checkSize(this.pageCount + this.spec.sources.length - this.layouts.length);
  }

  finish(ownUnit?: Bitmap): Composition {
    const { spec, screen, box } = this;
    const { area, runMode, timeout, programs, playMode } = spec;
    const outline = { area, runMode, timeout, programs, playMode, ...box, ...this.makeBorder(ownUnit) };
    const sources = this.layouts.map((layout, at) => ({ layout, style: spec.sources[at].style }));
    return {
      screen,
      box,
      draw: () => drawUpdate(outline, sources, screen),
      drawFallback: () => drawUpdate({ ...outline, runMode: "loop" }, sources.slice(-1), screen),
    };
  }

  private makeBorder(ownUnit?: Bitmap): Pick<Outline, "border" | "drawnBorder"> {
    if (!this.spec.border) return {};
    const { style, speed, step, width, color } = this.spec.border;
    const image = ownUnit ?? plainUnit(style, width, panelColor(color, this.screen.colors, this.warn));
    if (this.drawsBorder) return { drawnBorder: image };
    return { border: { style: style === "plain" ? "static" : style, speed, step, image } };
  }

  /** Pixels are the surer way to a border, but those of a moving page would move with it. */
  private get drawsBorder(): boolean {
    return this.spec.border?.style === "plain" && this.layouts.every(({ effect }) => standsStill(effect));
  }

  private measure(): { fixed: number; perPage: number } {
    const { programs = [], border } = this.spec;
    return measureUpdate(this.box, this.screen.colors, programs.length, this.drawsBorder ? 0 : (border?.width ?? 0));
  }

  private checkSize(pages: number): void {
    const { fixed, perPage } = this.measure();
    const bytes = fixed + pages * perPage;
    if (bytes <= this.limit) return;
    const raise = this.limit < AREA_BYTES ? `, or raise maxBytes on the link, up to ${AREA_BYTES}` : "";
    const remedy = this.screen.datagram
      ? USE_TCP
      : `The limit is ${this.limit}: use less content or a smaller area${raise}.`;
    throw tooLarge(`Area ${this.spec.area} needs ${bytes} bytes, for ${describePages(pages)} of ${perPage}. ${remedy}`);
  }
}

/** Its pages are pieces of one text, which makes no sense if a piece comes twice. */
const isStrip = ({ effect, count, delays }: Layout): boolean => scrolls(effect) && count > 1 && !delays;

function pageSettings(layout: Layout, style: PageStyle, at: number, { width }: Box): PageSettings {
  const { count, effect, lastWidth, delays } = layout;
  const { speed, clearMode } = style;
  // A text that began to scroll by itself must not stall for a stay that was meant for pages.
  const scrollStay = style.effect ? (style.stay ?? 0) : 0;
  const stay = scrolls(effect) ? scrollStay : (style.stay ?? delays?.[at] ?? DEFAULT_STAY);
  const stripWidth = at === count - 1 ? lastWidth : width;
  const scrollWidth = lastWidth === undefined ? style.scrollWidth : stripWidth;
  const repeat = isStrip(layout) ? 1 : style.repeat;
  return { effect, clearMode, speed, stay, repeat, scrollWidth: Math.min(scrollWidth ?? width, width) };
}

async function drawUpdate(
  { drawnBorder, ...outline }: Outline,
  sources: readonly { layout: Layout; style: PageStyle }[],
  screen: Screen,
): Promise<Update> {
  const { left } = pageBox(outline);
  const pages: Buffer[][] = [];
  for (const { layout, style } of sources) {
    let at = 0;
    for (const drawn of layout.draw()) {
      await yieldIfBusy();
      const image = drawnBorder ? withBorder(drawn, drawnBorder) : drawn;
      const bands: Buffer[] = [];
      for (const [top, bottom] of splitIntoBands(image)) {
        await yieldIfBusy();
        bands.push(packPixels(sliceRows(image, top, bottom), left, screen));
      }
      pages.push(encodePage(pageSettings(layout, style, at++, outline), bands));
    }
  }
  return { ...outline, pages };
}

function withBorder(page: Bitmap, unit: Bitmap): Bitmap {
  const whole = createBitmap(page.width + 2 * unit.height, page.height + 2 * unit.height);
  paste(whole, page, unit.height, unit.height);
  drawBorder(whole, unit);
  return whole;
}

async function composePictures(composer: Composer, { sources, border }: AreaSpec, warn: Warn): Promise<Composition> {
  for (const source of sources) {
    const { image, style } = source;
    composer.add(
      image
        ? await layOutPicture(image, style, ...composer.next(), warn)
        : layOutText(source, ...composer.next(), warn),
    );
  }
  return composer.finish(border?.image && (await pictureUnit(border.image, border.width)));
}

/** Text alone is composed at once, so that a fast stream of values meets no promise. */
export function compose(spec: AreaSpec, screen: Screen, warn: Warn): Composition | Promise<Composition> {
  const composer = new Composer(spec, screen, warn);
  if (listPictures(spec).length > 0) return composePictures(composer, spec, warn);
  for (const source of spec.sources) composer.add(layOutText(source, ...composer.next(), warn));
  return composer.finish();
}
