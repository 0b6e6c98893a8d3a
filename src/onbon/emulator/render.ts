/** What an emulated screen shows at a given moment. */
import { BLACK, createBitmap, paste, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { blend } from "../../graphics/transitions";
import { pageBox, type Area, type Border, type Page } from "../codec/area";
import { BRIGHTEST, scrolls, scrollsSideways, standsStill, timesOut } from "../codec/tables/codes";
import { COLORS } from "../codec/tables/colors";
import { drawBorder } from "../drawing/border";
import { movementTime, pageTime, passTime, scrollLength, stepTime } from "../drawing/timing";
import { TRANSITIONS } from "./effects";
import { levelNow, type Controller } from "./emulator";

interface View {
  /** Shows an entrance that is under way as it will end. */
  still?: boolean;
}

const BLINK = 400;
/** How bright the dimmest level is drawn. */
const DIMMEST = 0.45;

const cycleTime = (pages: readonly Page[]): number => pages.reduce((sum, page) => sum + pageTime(page, page.image), 0);
const ringLength = (pages: readonly Page[]): number =>
  pages.reduce((sum, page) => sum + scrollLength(page, page.image), 0);

/** The age at which an area stops turning its pages. */
function lifetime({ pages, runMode, timeout }: Area): number {
  if (runMode === "loop") return Infinity;
  return timesOut(runMode) ? timeout : cycleTime(pages);
}

/** The pages that are taking turns at an age, or the one that is held. */
function playlistAt(area: Area, age: number): { pages: Page[]; held: boolean } {
  const { pages, runMode } = area;
  if (age >= lifetime(area)) {
    return { pages: runMode === "hold-last" || runMode === "loop-then-fallback" ? pages.slice(-1) : [], held: true };
  }
  return { pages: runMode === "loop-then-fallback" && pages.length > 1 ? pages.slice(0, -1) : pages, held: false };
}

/** Neighbours with one scrolling effect are a ring, which has moved on by `moved` pixels from the start of page `at`. */
function drawScroll(pages: readonly Page[], at: number, moved: number): Bitmap {
  const { effect, image } = pages[at];
  const first = pages.findLastIndex((page, other) => other < at && page.effect !== effect) + 1;
  const end = pages.findIndex((page, other) => other > at && page.effect !== effect);
  const ring = pages.slice(first, end < 0 ? undefined : end);
  const length = ringLength(ring);
  const travelled = (ringLength(pages.slice(first, at)) + moved) % length;
  const isSideways = scrollsSideways(effect);
  const view = createBitmap(image.width, image.height);
  let offset = effect === "scroll-left" || effect === "scroll-up" ? -travelled : travelled - length;
  for (let next = 0; offset < (isSideways ? view.width : view.height); next++) {
    const page = ring[next % ring.length];
    paste(view, page.image, isSideways ? offset : 0, isSideways ? 0 : offset);
    offset += scrollLength(page, image);
  }
  return view;
}

function drawPages(pages: readonly Page[], age: number, { still }: View): Bitmap {
  let elapsed = age % cycleTime(pages);
  let at = 0;
  for (; elapsed >= pageTime(pages[at], pages[at].image); at++) elapsed -= pageTime(pages[at], pages[at].image);
  const page = pages[at];
  const { effect, image } = page;
  const done = Math.min(1, (elapsed % passTime(page, image)) / (movementTime(page, image) || 1));
  if (scrolls(effect)) {
    return still ? drawScroll(pages, at, 0) : drawScroll(pages, at, Math.floor(done * scrollLength(page, image)));
  }
  if (still) return image;
  const dark = createBitmap(image.width, image.height);
  if (effect === "flash") return Math.floor(age / BLINK) % 2 === 0 ? image : dark;
  const transition = TRANSITIONS[effect];
  if (!transition || done === 1) return image;
  const isFirstShowing = pages.length === 1 || (at === 0 && age === elapsed);
  return blend(transition, isFirstShowing ? dark : pages[(at + pages.length - 1) % pages.length].image, image, done);
}

function animateBorder(canvas: Bitmap, border: Border, age: number): void {
  const { style, step, image } = border;
  const turns = /clockwise|rotate/.test(style) ? 1 : 0;
  const direction = style.includes("counter") ? -1 : turns;
  const isOffBeat = Math.floor(age / BLINK) % 2 === 1;
  if (style.startsWith("flash") && isOffBeat) return;
  const beatColor = isOffBeat ? COLORS.green : COLORS.red;
  const alternating = (color: Rgb): Rgb => (color === BLACK ? BLACK : beatColor);
  const turned = direction * step * Math.floor(age / (2 * stepTime(border)));
  drawBorder(canvas, image, turned, style.startsWith("red-green") ? alternating : undefined);
}

/** The screen's matrix, with one pixel for each LED. */
export function renderScreen(controller: Controller, now: number, { still = false }: View = {}): Bitmap {
  const matrix = createBitmap(controller.screen.width, controller.screen.height);
  for (const area of controller.on ? controller.areas.values() : []) {
    const age = Math.max(0, now - area.since);
    const { pages, held } = playlistAt(area, age);
    if (pages.length === 0) continue;
    if (area.border) {
      const canvas = createBitmap(area.width, area.height);
      animateBorder(canvas, area.border, still ? 0 : age);
      paste(matrix, canvas, area.left, area.top);
    }
    const { left, top } = pageBox(area);
    paste(matrix, held ? pages[0].image : drawPages(pages, age, { still }), left, top);
  }
  const share = 1 - ((1 - DIMMEST) * (BRIGHTEST - levelNow(controller, now))) / BRIGHTEST;
  if (share < 1) for (let at = 0; at < matrix.data.length; at++) if (at % 4 !== 3) matrix.data[at] *= share;
  return matrix;
}

export function isMoving({ areas, on }: Controller, now: number): boolean {
  const moves = (area: Area & { since: number }): boolean => {
    const { pages, held } = playlistAt(area, now - area.since);
    if (pages.length > 0 && area.border && area.border.style !== "static") return true;
    return !held && (pages.length > 1 || !standsStill(pages[0].effect));
  };
  return on && [...areas.values()].some(moves);
}

/** When an area next times out or ends, which changes the picture although nothing moves. */
export function nextEnding({ areas }: Controller, now: number): number {
  const endings = [...areas.values()].map((area) => area.since + lifetime(area));
  return Math.min(...endings.filter((time) => time > now));
}
