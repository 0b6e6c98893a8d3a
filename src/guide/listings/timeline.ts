/** From a channel's entries, which may repeat, overlap or lack a stop, to one programme after another. */
import { DAY, HOUR } from "../codec/tables/slots";
import { getZone } from "../schema/time-zone";
import type { DatedEntry, ListedChannel, Timetable, Wording } from "./schedule";

/** One unbroken showing. Its times are instants. */
export interface Program extends Wording {
  start: number;
  stop: number;
  /** It is the rest of a programme that another has interrupted. */
  isResumed: boolean;
}

/** Of two that overlap, the one that is on fewer days is shown. */
type Showing = DatedEntry & { priority: number };
type Ended = Showing & { stop: number };

/** How long a programme is taken to run if neither a stop nor a next programme says. */
export const USUAL_LENGTH = HOUR;
const WEEK = 7;
/** In a timetable, a next programme that is this far off says nothing: it may be the same one, a day later. */
const LONGEST_OPEN_END = 23 * HOUR;
/** Days that are expanded on each side, for programmes that run into the period or end at one after it. */
const MARGIN_DAYS = 2;
/** 1 January 1970 was a Thursday. */
const FIRST_WEEKDAY = 4;

function expand({ timeZone, shift, entries }: Timetable, from: number, to: number): Showing[] {
  const zone = getZone(timeZone);
  const showings: Showing[] = [];
  const lastDay = Math.floor(zone.wallAt(to - shift) / DAY) + MARGIN_DAYS;
  for (let day = Math.floor(zone.wallAt(from - shift) / DAY) - MARGIN_DAYS; day <= lastDay; day++) {
    const toInstant = (time: number): number => zone.instantAt(day * DAY + time) + shift;
    for (const { weekdays, start, stop, ...entry } of entries) {
      if (!weekdays.includes((day + FIRST_WEEKDAY) % WEEK)) continue;
      const times = { start: toInstant(start), stop: stop === undefined ? undefined : toInstant(stop) };
      showings.push({ ...entry, ...times, priority: WEEK - weekdays.length });
    }
  }
  return showings;
}

const ownStop = ({ start, stop }: Showing): number | undefined =>
  stop !== undefined && stop > start ? stop : undefined;

/** Among showings that start together: one with a stop is best, and one of no length is worst. */
function stopRank(showing: Showing): number {
  if (showing.stop === undefined) return 1;
  return ownStop(showing) === undefined ? 2 : 0;
}

/** In order, and only the best of those that start together. */
function sortDistinct(showings: Showing[]): Showing[] {
  showings.sort((a, b) => a.start - b.start || b.priority - a.priority || stopRank(a) - stopRank(b));
  return showings.filter(({ start }, at) => at === 0 || start !== showings[at - 1].start);
}

/** A showing without a stop runs until the next. One of a higher priority that has its own stop only interrupts it. */
function addStops(showings: readonly Showing[]): Ended[] {
  const nextByPriority = Array<number>(WEEK + 1).fill(Infinity);
  const ended: Ended[] = [];
  for (const showing of showings.toReversed()) {
    const { start, priority, isAllDay } = showing;
    const next = nextByPriority[priority];
    const isNextKnown = next - start < (priority < WEEK ? LONGEST_OPEN_END : Infinity);
    const guessed = start + (isAllDay ? DAY : USUAL_LENGTH);
    ended.push({ ...showing, stop: ownStop(showing) ?? (isNextKnown ? next : guessed) });
    nextByPriority.fill(start, ownStop(showing) === undefined ? 0 : priority);
  }
  return ended.reverse();
}

/** At each moment the showing of the highest priority is on, and among equals the one that started last. */
function removeOverlaps(showings: readonly Ended[]): Program[] {
  const programs: Program[] = [];
  /** Those that have started. The last is on, unless it is over. */
  const started: Ended[] = [];
  let previous: Ended | undefined;
  let time = -Infinity;
  const runUntil = (limit: number): void => {
    for (let current = started.at(-1); current && time < limit; current = started.at(-1)) {
      if (current.stop <= time) {
        started.pop();
        continue;
      }
      const { flags, title, text } = current;
      const stop = Math.min(current.stop, limit);
      if (current === previous) programs[programs.length - 1].stop = stop;
      else programs.push({ flags, title, text, start: time, stop, isResumed: time > current.start });
      previous = current;
      time = stop;
    }
    time = limit;
  };
  for (const showing of showings) {
    runUntil(showing.start);
    started.splice(started.findLastIndex(({ priority }) => priority <= showing.priority) + 1, 0, showing);
  }
  runUntil(Infinity);
  return programs;
}

/** A channel's programmes in order, not overlapping, and complete between two instants. */
export function programsBetween({ entries, timetables }: ListedChannel, from: number, to: number): Program[] {
  const showings = [
    ...entries.map((entry) => ({ ...entry, priority: WEEK })),
    ...timetables.flatMap((timetable) => expand(timetable, from, to)),
  ];
  return removeOverlaps(addStops(sortDistinct(showings)));
}
