/** How long a controller takes over a page. These are estimates: the manual gives no timings. */
import type { Size } from "../../graphics/picture";
import type { PageSettings } from "../codec/area";
import { hasEntrance, scrolls, scrollsSideways } from "../codec/tables/codes";

/** The steps that a page takes to come on. */
const ENTRANCE = 24;

/** Milliseconds for each step of an effect or a border. */
export const stepTime = ({ speed }: { speed: number }): number => 10 + speed * 2;

/** How far a scrolling page of this size moves before the next stands in its place. */
export function scrollLength({ effect, scrollWidth }: PageSettings, { width, height }: Size): number {
  return scrollsSideways(effect) ? Math.min(scrollWidth || width, width) : height;
}

export function movementTime(page: PageSettings, size: Size): number {
  if (scrolls(page.effect)) return scrollLength(page, size) * stepTime(page);
  return hasEntrance(page.effect) ? ENTRANCE * stepTime(page) : 0;
}

/** A page's movement and its stay, once. */
export const passTime = (page: PageSettings, size: Size): number => Math.max(10, movementTime(page, size) + page.stay);

/** From when a page begins until the next does. */
export const pageTime = (page: PageSettings, size: Size): number => passTime(page, size) * Math.max(1, page.repeat);
