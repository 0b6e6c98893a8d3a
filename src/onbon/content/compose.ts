/** Fits an area's content to a screen, and checks it against the screen's size and the size of an update. */
import { invalid, PlacardError, tooLarge } from "../../base/errors";
import { ignore } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Bitmap, Box } from "../../graphics/bitmap";
import { loadOutlineFonts, needsOutlines } from "../../graphics/outline-fonts";
import { describeBox, describePages, inset, liesWithin } from "../codec/area";
import { measureUpdate } from "../codec/encode-requests";
import { FRAME_OVERHEAD } from "../codec/frame";
import type { Screen } from "../codec/screen";
import { AREA_BYTES, scrolls, scrollsSideways, standsStill, timesOut } from "../codec/tables/codes";
import { pictureUnit, plainUnit } from "../drawing/border";
import { DATAGRAM_BYTES, USE_TCP } from "../limits";
import type { OnbonSettings } from "../settings";
import { allText, hasFallback, type AreaSpec } from "./area-spec";
import { panelColor } from "./colors";
import {
  alignOffset,
  andThen,
  completeBox,
  mapInTurn,
  shortestTick,
  type Eventually,
  type Layout,
  type Surroundings,
} from "./layout";
import { isStrip, listPages, type Composition, type Outline } from "./pages";
import { layOutSource } from "./widgets";

export interface ComposeOptions extends Pick<OnbonSettings, "fontFile"> {
  warn: Warn;
  locale?: string;
  timeZone?: string;
  /** A link is there to send further pages as they fall due, so they need not all fit one update. */
  hasLink?: boolean;
}

/** The heights to which the area of a scrolling line may be cut, so that more of its pages fit an update. */
const STRIP_HEIGHTS = [64, 48, 32, 24, 16, 12];
/** The most areas of the controller's that one of ours is cut into. */
const MAX_TILES = 8;

/** The most data that one update can have on its way to this screen. */
export const updateLimit = ({ maxBytes, datagram }: Screen): number =>
  Math.min(maxBytes, datagram ? DATAGRAM_BYTES - FRAME_OVERHEAD : Infinity);

function placeOnScreen(spec: AreaSpec, screen: Screen): Box {
  const { area, border } = spec;
  if (area >= screen.areas) {
    throw invalid(
      `area is ${area}, but must be from 0 to ${screen.areas - 1} on this card. Use widgets to show more in one area, or set maxAreas on the link if the card has more.`,
    );
  }
  const box = completeBox(spec, screen);
  if (!liesWithin(box, screen)) {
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

/** Lays out an area's content in one box of the screen. */
class Composer {
  private readonly limit: number;
  /** A page that is more than an area holds is cut into bands of this height, each an area of its own. */
  private readonly tileHeight: number;

  constructor(
    private readonly spec: AreaSpec,
    private readonly screen: Screen,
    private readonly box: Box,
    private readonly surroundings: Surroundings,
  ) {
    this.limit = updateLimit(screen);
    const mayTile = this.limit === AREA_BYTES && !(spec.border && screen.drawsBorders);
    const heights = Array.from({ length: mayTile ? Math.min(MAX_TILES, screen.areas) : 1 }, (_, at) =>
      Math.ceil(box.height / (at + 1)),
    );
    const leastPages = hasFallback(spec) ? 2 : 1;
    this.tileHeight = heights.find((height) => this.capacity([], height) >= leastPages) ?? box.height;
  }

  layOut(): Eventually<Layout[]> {
    const { sources, border } = this.spec;
    const { width, height } = inset(this.box, border?.width ?? 0);
    return mapInTurn(sources, (source, done: readonly Layout[]) => {
      const later = sources.length - done.length - 1;
      const maxPages = this.capacity(done) - countPages(done) - later;
      return layOutSource(source, {
        ...this.surroundings,
        width,
        height,
        maxPages,
        single: later === 0 && hasFallback(this.spec),
      });
    });
  }

  finish(layouts: readonly Layout[], ownUnit: Bitmap | undefined, { hasLink = false }): Omit<Composition, "box"> {
    const { spec, screen, box, tileHeight } = this;
    const { area, runMode, timeout, programs, playMode } = spec;
    const capacity = this.capacity(layouts);
    const count = countPages(layouts);
    const isLoop = runMode === "loop" || timesOut(runMode);
    // Of a strip, the page that is leaving and the one that is coming must be there together.
    const least = (hasFallback(spec) ? 1 : 0) + (layouts.some(isStrip) ? 2 : 1);
    if (capacity < (hasLink && isLoop ? Math.min(count, least) : count)) throw this.describeExcess(layouts);
    const outline = { area, runMode, timeout, programs, playMode, ...box, left: box.left + screen.hiddenColumns };
    const pages = layouts.flatMap((layout, at) => listPages(layout, spec.sources[at].style, box, this.surroundings));
    return {
      screen,
      outline: { ...outline, ...this.makeBorder(layouts, ownUnit) },
      pageSize: inset(box, spec.border?.width ?? 0),
      tileHeight,
      fallback: hasFallback(spec) ? pages.pop() : undefined,
      pages,
      capacity: capacity - (hasFallback(spec) ? 1 : 0),
      tick: shortestTick(layouts),
    };
  }

  private makeBorder(layouts: readonly Layout[], ownUnit?: Bitmap): Pick<Outline, "border" | "drawnBorder"> {
    if (!this.spec.border) return {};
    const { style, speed, step, width, color } = this.spec.border;
    const image = ownUnit ?? plainUnit(style, width, panelColor(color, this.surroundings));
    if (!this.drawsBorderAsPixels(layouts)) {
      return { border: { style: style === "plain" ? "static" : style, speed, step, image } };
    }
    if (style !== "plain" && style !== "static") {
      this.surroundings.warn(
        "On a sixth-generation card a border is drawn into the pages, so it does not flash or turn.",
      );
    }
    return { drawnBorder: image };
  }

  /** Pixels are the surer way to a border, but those of a moving page move with it. */
  private drawsBorderAsPixels(layouts: readonly Layout[]): boolean {
    if (!this.screen.drawsBorders) return true;
    return this.spec.border?.style === "plain" && layouts.every(({ effect }) => standsStill(effect));
  }

  private measure(layouts: readonly Layout[], height = this.tileHeight): { fixed: number; perPage: number } {
    const { programs = [], border } = this.spec;
    const box = { ...this.box, left: this.box.left + this.screen.hiddenColumns, height };
    const borderWidth = this.drawsBorderAsPixels(layouts) ? 0 : border?.width;
    return measureUpdate(box, this.screen, { programs: programs.length, borderWidth });
  }

  /** How many pages one update has room for. */
  private capacity(layouts: readonly Layout[], height?: number): number {
    const { fixed, perPage } = this.measure(layouts, height);
    return Math.floor((this.limit - fixed) / perPage);
  }

  private describeExcess(layouts: readonly Layout[]): PlacardError {
    const { fixed, perPage } = this.measure(layouts);
    const count = countPages(layouts);
    const raise = this.limit < AREA_BYTES ? `, or raise maxBytes on the link, up to ${AREA_BYTES}` : "";
    const remedy = this.screen.datagram
      ? USE_TCP
      : `The limit is ${this.limit}: use less content or a smaller area${raise}.`;
    return tooLarge(
      `Area ${this.spec.area} needs ${fixed + count * perPage} bytes, for ${describePages(count)} of ${perPage}. ${remedy}`,
    );
  }
}

const countPages = (layouts: readonly Layout[]): number => layouts.reduce((sum, { count }) => sum + count, 0);

/**
 * The boxes to try, best first. In full colour most of an update would be the dark rows above and below a scrolling
 * line, so its area may be cut down to a band.
 */
function* candidateBoxes(spec: AreaSpec, box: Box, { colors }: Screen): Generator<Box> {
  yield box;
  const [source, ...others] = spec.sources;
  const { effect, background, verticalAlign, fontSize = 0 } = source.style;
  const isLoneText = source.kind === "text" && others.length === (hasFallback(spec) ? 1 : 0);
  if (
    colors !== "rgb" ||
    !isLoneText ||
    spec.border ||
    background !== "black" ||
    (effect && !scrollsSideways(effect))
  ) {
    return;
  }
  const tallest = source.spans.reduce((most, span) => Math.max(most, span.fontSize ?? 0), fontSize);
  for (const height of STRIP_HEIGHTS) {
    if (height < box.height && height >= tallest) {
      yield { ...box, top: box.top + alignOffset(verticalAlign, box.height - height), height };
    }
  }
}

/** Takes the first box in which nothing had to be made smaller, or else the whole. */
function layOutInBestBox(
  spec: AreaSpec,
  screen: Screen,
  box: Box,
  surroundings: Surroundings,
): Eventually<{ composer: Composer; layouts: Layout[] }> {
  const [whole, ...bands] = candidateBoxes(spec, box, screen);
  const composer = new Composer(spec, screen, whole, surroundings);
  return andThen(composer.layOut(), (layouts) => {
    for (const band of layouts[0].isReduced ? bands : []) {
      const narrower = new Composer(spec, screen, band, { ...surroundings, warn: ignore });
      const own = narrower.layOut();
      if (!(own instanceof Promise) && isStrip(own[0]) && !own[0].isReduced) {
        return { composer: narrower, layouts: own };
      }
    }
    return { composer, layouts };
  });
}

export function compose(spec: AreaSpec, screen: Screen, options: ComposeOptions): Eventually<Composition> {
  const { locale, timeZone, fontFile } = options;
  const warned = new Set<string>();
  const warn: Warn = (warning) => {
    if (!warned.has(warning)) options.warn(warning);
    warned.add(warning);
  };
  const box = placeOnScreen(spec, screen);
  if (screen.doubt) warn(screen.doubt);
  const palette = screen.colors === "rgb" && screen.packing === "planes" ? "three-color" : screen.colors;
  const { border } = spec;
  const text = allText(spec);
  const outlines = needsOutlines(text, fontFile)
    ? loadOutlineFonts(fontFile).then((fonts) => fonts.prepare(text))
    : undefined;
  return andThen(outlines, (fonts) =>
    andThen(layOutInBestBox(spec, screen, box, { palette, fonts, locale, timeZone, warn }), ({ composer, layouts }) => {
      if (border && !screen.drawsBorders && layouts.some(({ effect }) => scrolls(effect))) {
        warn("On a sixth-generation card a border would scroll with the pages, so it was left out.");
        return compose({ ...spec, border: undefined }, screen, options);
      }
      const ownUnit = border?.image && pictureUnit(border.image, border.width);
      return andThen(ownUnit, (unit) => ({ ...composer.finish(layouts, unit, options), box }));
    }),
  );
}
