/** A schedule, and how its programmes fall into a day's half hours. */
import { yieldIfBusy } from "../../base/event-loop";
import type { Warn } from "../../base/warnings";
import { encodeChannel } from "../codec/encode-listings";
import type { ROW_COLORS } from "../codec/tables/codes";
import { SLOT, SLOTS, slotStart } from "../codec/tables/slots";
import { has, type Model } from "../models";
import { getZone } from "../schema/time-zone";

/** Its times are instants, and its words are encoded. */
export interface Program {
  start: number;
  stop: number;
  flags: number;
  title: string;
  /** The title with its details. */
  text: string;
}

export interface ListedChannel {
  source: string;
  number: string;
  callLetters: string;
  color?: keyof typeof ROW_COLORS;
  /** In order, and not overlapping. */
  programs: Program[];
}

/** What a box should show. Plain data: it outlasts a deploy. */
export interface Schedule {
  channels: ListedChannel[];
  timeZone: string | undefined;
  /** How far the box's clock is ahead of the real one. */
  clockShift: number;
  /** The box's time when the listings arrived. */
  readAt: number;
  select: string;
  filler: string;
  save: boolean;
  /** Wipes whatever is not known to be right. */
  force: boolean;
}

/** What is listed from slot `first` to slot `last`. A gap has no programme. */
export interface Stretch {
  first: number;
  last: number;
  program?: Program;
}

/** Each channel's part of the lineup, for as many as the box has room for. */
export function fitLineup(channels: readonly ListedChannel[], model: Model, warn: Warn): string[] {
  // These flags do not depend on the programmes, since any change to the lineup would wipe the box.
  const flags = { ditto: has(model, "ditto"), stereo: has(model, "symbols") };
  const encoded = channels
    .slice(0, model.maxChannels)
    .map((channel) => encodeChannel({ ...channel, ...flags }, model, warn));
  const fitting: string[] = [];
  let size = 1;
  for (const channel of encoded) {
    size += channel.length;
    if (size <= model.lineupBytes) fitting.push(channel);
  }
  const excess = channels.length - fitting.length;
  if (excess > 0) warn(`The lineup has room for ${fitting.length} channels, so ${excess} were left out.`);
  return fitting;
}

/**
 * When each slot of a day starts. One that spring skips has no start. One that autumn repeats means the first time
 * until the clocks have gone back, and then the second.
 */
export function slotInstants({ timeZone }: Schedule, day: number, now: number): (number | undefined)[] {
  const zone = getZone(timeZone);
  return Array.from({ length: SLOTS }, (_, at) => {
    const instants = zone.instantsAt(slotStart(day, at + 1));
    return instants.find((instant) => zone.offsetAt(instant) === zone.offsetAt(now)) ?? instants.at(0);
  });
}

/** A half hour takes the programme that fills most of it, among those that have no slot yet. */
export function layOut(programs: readonly Program[], instants: readonly (number | undefined)[]): Stretch[] {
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
        const share = Math.min(program.stop, from + SLOT) - Math.max(program.start, from);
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
export async function countHidden(schedule: Schedule, today: number, now: number): Promise<number> {
  const days = [today, today + 1].map((day) => slotInstants(schedule, day, now));
  const lastSlot = days[1].at(-1) ?? now;
  let hidden = 0;
  for (const { programs } of schedule.channels) {
    const shown = new Set(days.flatMap((instants) => layOut(programs, instants).map(({ program }) => program)));
    hidden += programs.filter(
      (program) => program.start >= now && program.start < lastSlot && !shown.has(program),
    ).length;
    await yieldIfBusy();
  }
  return hidden;
}
