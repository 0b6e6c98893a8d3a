/**
 * Keeps an area's pages turning while it is sent again and again.
 *
 * A controller starts at the first page of every update. So each resend starts with the page that is due, and the link
 * keeps its own reckoning of where the cycle stands. The same reckoning sends content that is too long for one update
 * in parts.
 */
import { clamp } from "../../base/util";
import { hasEntrance, LONGEST_STAY, scrolls } from "../codec/tables/codes";
import { allText, contentSignature, hasFallback, type AreaSpec } from "../content/area-spec";
import type { Composition, PlannedPage } from "../content/pages";
import { movementTime, pageTime } from "../drawing/timing";

/** What a controller was last sent for one area. Times are on the clock of `performance.now()`. */
export interface Playback {
  spec: AreaSpec;
  /** When each page starts within the cycle, and then when the cycle ends. */
  starts: number[];
  /** Which pages scroll. */
  scrolling: boolean[];
  /** When the cycle began, or would have, had it run unbroken. */
  origin: number;
  /** When the controller stops playing it. */
  expires: number;
  /** How long it took to send, which on a serial line is seconds. */
  latency: number;
  /** When the page ends that a resend is waiting for. */
  releaseAt?: number;
}

/** A moment within the cycle. */
export interface Position {
  page: number;
  offset: number;
  /** The cycle goes on from where it was, and does not wait for the update to arrive. */
  isRunning: boolean;
}

export const BEGINNING: Position = { page: 0, offset: 0, isRunning: false };

/** Timers may fire a moment early, and a page that ends this soon is over. */
const LOOK_AHEAD = 20;
/** A page that began no longer ago than this starts again, which nobody sees. */
const JUST_BEGUN = 250;
/** A resend waits for no scroll if the content would then be this close to timing out. */
const EXPIRY_MARGIN = 500;

export function pageStarts({ pages, pageSize }: Composition): number[] {
  const starts = [0];
  for (const page of pages) starts.push(starts[starts.length - 1] + pageTime(page, pageSize));
  return starts;
}

const cycleTime = ({ starts }: Playback): number => starts[starts.length - 1];

/** Words, and ideographs one by one. Numbers are left out. */
const wordsIn = (spec: AreaSpec): string[] =>
  allText({ sources: spec.sources.slice(0, 1) }).match(/\p{Script=Han}|[^\P{L}\p{Script=Han}]+/gu) ?? [];

/** Whether new content is the old with other values, and not another message, which should be read from its start. */
export function isSequel(before: AreaSpec, after: AreaSpec): boolean {
  const kinds = ({ sources }: AreaSpec): string => sources.map(({ kind }) => kind).join();
  if (before.runMode !== after.runMode || after.runMode === "once" || kinds(before) !== kinds(after)) return false;
  const [source] = after.sources;
  if (after.sources.length > (hasFallback(after) ? 2 : 1) || source.kind === "board" || source.kind === "table") {
    return true;
  }
  if (source.kind === "image") return contentSignature(before) === contentSignature(after);
  const old = new Set(wordsIn(before));
  const words = wordsIn(after);
  return words.filter((word) => old.has(word)).length * 2 >= Math.max(words.length, old.size);
}

/** Whether some page has yet to be shown for the first time. */
export const isUnfinished = (playback: Playback, now: number): boolean =>
  playback.starts.length > 2 && now < Math.min(playback.expires, playback.origin + cycleTime(playback));

/**
 * Where to go on from, or how long to wait first: an update cannot start in the middle of a scrolling page, so it waits
 * for that page to end. `expires` is when the new content times out.
 */
export function findPosition(playback: Playback, now: number, expires: number): Position | { wait: number } {
  const { spec, starts, scrolling, origin, latency } = playback;
  if (now >= playback.expires) return BEGINNING;
  const age = now + latency + LOOK_AHEAD - origin;
  if (spec.runMode === "hold-last" && age >= cycleTime(playback)) {
    return { page: starts.length - 2, offset: Infinity, isRunning: true };
  }
  const elapsed = age % cycleTime(playback);
  const page = starts.findLastIndex((start) => start <= elapsed);
  const offset = Math.max(0, elapsed - starts[page] - LOOK_AHEAD);
  if (!scrolling[page]) return starts.length === 2 ? BEGINNING : { page, offset, isRunning: true };
  const releaseAt = Math.min(playback.releaseAt ?? Infinity, now + starts[page + 1] - elapsed + LOOK_AHEAD);
  playback.releaseAt = releaseAt;
  if (now + LOOK_AHEAD >= releaseAt) return { page, offset: 0, isRunning: false };
  const mayWait = releaseAt + latency + EXPIRY_MARGIN < Math.min(playback.expires, expires);
  return mayWait ? { wait: releaseAt - now } : { page, offset, isRunning: true };
}

/** The rest of a page that is on the screen already. */
function remainder(page: PlannedPage, left: number): PlannedPage {
  return {
    ...page,
    effect: hasEntrance(page.effect) ? "instant" : page.effect,
    stay: clamp(left, 10, LONGEST_STAY),
    repeat: 1,
  };
}

/** The pages to send from a position. If they are not the whole cycle, the next are due after `lasts`. */
export function planPages(composition: Composition, position: Position): { pages: PlannedPage[]; lasts: number } {
  const { pages, capacity, pageSize, outline } = composition;
  const { page, offset } = position;
  const due = pages[page];
  const isWhole = offset < JUST_BEGUN || scrolls(due.effect);
  const first = isWhole ? due : remainder(due, pageTime(due, pageSize) - offset);
  if (outline.runMode === "hold-last") return { pages: [first, ...pages.slice(page + 1)], lasts: Infinity };
  const cycle = [first, ...pages.slice(page + 1), ...pages.slice(0, page)];
  // What has been shown of the first page closes the cycle, so that the controller can go on repeating it.
  if (!isWhole) cycle.push({ ...due, stay: clamp(offset - movementTime(due, pageSize), 0, LONGEST_STAY), repeat: 1 });
  if (cycle.length <= capacity) return { pages: cycle, lasts: Infinity };
  const part = cycle.slice(0, Math.min(capacity, pages.length));
  // A scrolling page is followed on the screen by the next, so the last of a part is only there to be seen coming.
  const played = scrolls(part[part.length - 1].effect) && part.length > 1 ? part.slice(0, -1) : part;
  const lasts = played.reduce((sum, each) => sum + pageTime(each, pageSize), 0);
  return { pages: part, lasts: isWhole ? Math.max(10, lasts - offset) : lasts };
}
