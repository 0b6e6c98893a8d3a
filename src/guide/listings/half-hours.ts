/** How a channel's programmes fall into the half hours of a listings day. */
import { yieldIfBusy } from "../../base/event-loop";
import { DAY, SLOT, SLOTS, slotStart } from "../codec/tables/slots";
import { getZone } from "../schema/time-zone";
import type { ListedChannel, Listings } from "./schedule";
import { programsBetween, type Program } from "./timeline";

/** What is listed from slot `first` to slot `last`. A gap has no programme. */
export interface Stretch {
  first: number;
  last: number;
  program?: Program;
}

/** When each slot of a day starts. */
export type SlotInstants = readonly (number | undefined)[];

/**
 * A slot that spring skips has no start. One that autumn repeats means the first time until the clocks have gone back,
 * and then the second.
 */
export function slotInstants({ timeZone }: Listings, day: number, now: number): SlotInstants {
  const zone = getZone(timeZone);
  return Array.from({ length: SLOTS }, (_, at) => {
    const instants = zone.instantsAt(slotStart(day, at + 1));
    return instants.find((instant) => zone.offsetAt(instant) === zone.offsetAt(now)) ?? instants.at(0);
  });
}

/** A channel's programmes, complete for the box's today and tomorrow. */
export const programsAround = (channel: ListedChannel, now: number): Program[] =>
  programsBetween(channel, now - DAY, now + 2 * DAY);

/** How much of a half hour a programme fills. One that resumes has been listed already, so it yields to any other. */
function shareOfSlot({ start, stop, isResumed }: Program, from: number): number {
  const share = Math.min(stop, from + SLOT) - Math.max(start, from);
  return isResumed ? Math.min(share, 1) : share;
}

/** A half hour takes the programme that fills most of it, among those that have no slot yet. */
export function layOut(programs: readonly Program[], instants: SlotInstants): Stretch[] {
  const stretches: Stretch[] = [];
  let next = 0;
  for (const [at, from] of instants.entries()) {
    const current = stretches.at(-1);
    let best = current?.program;
    if (from !== undefined) {
      while (next < programs.length && programs[next].stop <= from) next++;
      if (best && best.stop <= from) best = undefined;
      let most = 0;
      for (let index = next; index < programs.length && programs[index].start < from + SLOT; index++) {
        const program = programs[index];
        const share = shareOfSlot(program, from);
        if (program === current?.program || share <= most) continue;
        best = program;
        most = share;
      }
    }
    if (current && best === current.program) current.last = at + 1;
    else stretches.push({ first: at + 1, last: at + 1, program: best });
  }
  return stretches;
}

/** How many of the programmes still to come today and tomorrow get no slot. */
export async function countHidden(listings: Listings, today: number, now: number): Promise<number> {
  const days = [today, today + 1].map((day) => slotInstants(listings, day, now));
  const lastSlot = days[1].at(-1) ?? now;
  let hidden = 0;
  for (const channel of listings.channels) {
    const programs = programsAround(channel, now);
    const shown = new Set(days.flatMap((instants) => layOut(programs, instants).map(({ program }) => program)));
    const coming = programs.filter(({ start, isResumed }) => start >= now && start < lastSlot && !isResumed);
    hidden += coming.filter((program) => !shown.has(program)).length;
    await yieldIfBusy();
  }
  return hidden;
}
