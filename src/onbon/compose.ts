/** Fits a draft to a screen, and checks it against the screen's size and the size of an update. */
import { invalid, tooLarge } from "../core/errors";
import type { Warn } from "../core/request";
import { createBitmap, paste, type Bitmap, type Box } from "../graphics/bitmap";
import { describeBox, describePages, inset, type Area, type Page } from "./area";
import { drawBorder, pictureUnit, plainUnit } from "./border";
import { AREA_BYTES, scrolls, standsStill } from "./codes";
import { panelColor } from "./colors";
import { picturesOf, type Draft } from "./draft";
import { measureUpdate } from "./encode";
import { FRAME_OVERHEAD } from "./frame";
import { layOutText, type Layout, type Space } from "./layout";
import type { Look } from "./payload";
import { layOutPicture } from "./pictures";
import type { Screen } from "./screen";

/** An area that has passed every check. It is drawn only when its turn on the wire has come. */
export interface Composition {
  screen: Screen;
  box: Box;
  draw: () => Area;
}

/** The limit is not documented. This much fits one Ethernet packet. */
export const DATAGRAM_BYTES = 1400;
export const USE_TCP = `A UDP frame may have ${DATAGRAM_BYTES} bytes: use TCP.`;
const DEFAULT_STAY = 3000;

function boxOf({ area, left, top, width, height, border }: Draft, screen: Screen): Box {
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

/** Collects a draft's layouts, and fails as soon as they are more than an update holds. */
class Composer {
  private readonly box: Box;
  private readonly layouts: Layout[] = [];
  private readonly limit: number;
  private pageCount = 0;

  constructor(
    private readonly draft: Draft,
    private readonly screen: Screen,
    private readonly warn: Warn,
  ) {
    this.box = boxOf(draft, screen);
    this.limit = Math.min(screen.maxBytes, screen.datagram ? DATAGRAM_BYTES - FRAME_OVERHEAD : Infinity);
    this.checkSize(draft.sheets.length);
    if (screen.doubt) warn(screen.doubt);
  }

  /** The room for the next sheet, and whether it is the fallback, which has one page. */
  next(): [space: Space, single: boolean] {
    const { sheets, border, runMode } = this.draft;
    const later = sheets.length - this.layouts.length - 1;
    const { width, height } = inset(this.box, border?.width ?? 0);
    const { fixed, perPage } = this.measure();
    const maxPages = Math.floor((this.limit - fixed) / perPage) - this.pageCount - later;
    return [{ width, height, colors: this.screen.colors, maxPages }, later === 0 && runMode === "loop-then-fallback"];
  }

  add(layout: Layout): void {
    this.layouts.push(layout);
    this.pageCount += layout.count;
    this.checkSize(this.pageCount + this.draft.sheets.length - this.layouts.length);
  }

  finish(ownUnit?: Bitmap): Composition {
    const { draft, screen, box, layouts } = this;
    const { area, runMode, timeout, programs, playMode, border, sheets } = draft;
    const outline = { area, runMode, timeout, programs, playMode, ...box };
    const pages = (): Page[] => layouts.flatMap((layout, at) => drawPages(layout, sheets[at].look, box));
    if (!border) return { screen, box, draw: () => ({ ...outline, pages: pages() }) };

    const image = ownUnit ?? plainUnit(border.style, border.width, panelColor(border.color, screen.colors, this.warn));
    if (this.drawsBorder) {
      const framed = (page: Page): Page => ({ ...page, image: withBorder(page.image, image) });
      return { screen, box, draw: () => ({ ...outline, pages: pages().map(framed) }) };
    }
    const { style, speed, step } = border;
    const native = { style: style === "plain" ? ("static" as const) : style, speed, step, image };
    return { screen, box, draw: () => ({ ...outline, border: native, pages: pages() }) };
  }

  /** Pixels are the surer way to a border, but those of a moving page would move with it. */
  private get drawsBorder(): boolean {
    return this.draft.border?.style === "plain" && this.layouts.every(({ effect }) => standsStill(effect));
  }

  private measure(): { fixed: number; perPage: number } {
    const { programs = [], border } = this.draft;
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
    throw tooLarge(
      `Area ${this.draft.area} needs ${bytes} bytes, for ${describePages(pages)} of ${perPage}. ${remedy}`,
    );
  }
}

function drawPages({ count, effect, lastWidth, delays, draw }: Layout, look: Look, { width }: Box): Page[] {
  const { speed, repeat, clearMode, scrollWidth = width } = look;
  const widthAt = (at: number): number => {
    if (lastWidth === undefined) return Math.min(scrollWidth, width);
    return at === count - 1 ? lastWidth : width;
  };
  return draw().map((image, at) => ({
    effect,
    clearMode,
    speed,
    // A text that began to scroll by itself must not stall for a stay that was meant for pages.
    stay: scrolls(effect) ? (look.effect ? (look.stay ?? 0) : 0) : (look.stay ?? delays?.[at] ?? DEFAULT_STAY),
    repeat,
    scrollWidth: widthAt(at),
    image,
  }));
}

function withBorder(page: Bitmap, unit: Bitmap): Bitmap {
  const whole = createBitmap(page.width + 2 * unit.height, page.height + 2 * unit.height);
  paste(whole, page, unit.height, unit.height);
  drawBorder(whole, unit);
  return whole;
}

async function composePictures(composer: Composer, { sheets, border }: Draft, warn: Warn): Promise<Composition> {
  for (const sheet of sheets) {
    const { image, look } = sheet;
    composer.add(
      image ? await layOutPicture(image, look, ...composer.next(), warn) : layOutText(sheet, ...composer.next(), warn),
    );
  }
  return composer.finish(border?.image && (await pictureUnit(border.image, border.width)));
}

/** Text alone is composed at once, so that a fast stream of values meets no promise. */
export function compose(draft: Draft, screen: Screen, warn: Warn): Composition | Promise<Composition> {
  const composer = new Composer(draft, screen, warn);
  if (picturesOf(draft).length > 0) return composePictures(composer, draft, warn);
  for (const sheet of draft.sheets) composer.add(layOutText(sheet, ...composer.next(), warn));
  return composer.finish();
}
