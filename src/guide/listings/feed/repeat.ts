/**
 * Plans the repeat of what a box has been told already, in case it has missed or lost some. A repeat changes nothing on
 * a box that has it all: its lineups are ignored, and its programmes overwrite themselves. Each step reads the record
 * as it is sent, so changes may come in between and are never undone.
 */
import { eraseFrame, programFrame, programSize } from "../../codec/encode-listings";
import type { Frame } from "../../codec/frame";
import { dayText, SLOTS } from "../../codec/tables/slots";
import { knows } from "../../models";
import { getZone } from "../../schema/time-zone";
import type { HeldDay } from "./box-record";
import { currentDay, type FeedContext } from "./setup";
import { firstRank, inOrder, ON_SCREEN, PAST, rankSlots, type Step } from "./step";

function lineupStep(rank: number, day: number, { lineup }: HeldDay, { record }: FeedContext): Step {
  function* frames(): Generator<Frame> {
    const held = record.days.get(day);
    if (held) yield { bytes: held.lineup, meaning: `Lineup for ${dayText(day)}, repeated` };
  }
  return { rank, size: lineup.length, frames };
}

/** A slot that has been emptied is emptied again. No other is ever erased. */
function slotFrames(day: number, source: string, slot: number, { record, model }: FeedContext): Frame[] {
  const row = record.days.get(day)?.rows?.get(source);
  const entry = row?.[slot];
  if (entry !== undefined) return [programFrame(day, slot, source, entry)];
  return row && knows(model, "erase") ? [eraseFrame(day, slot, slot, source)] : [];
}

function slotSteps(day: number, held: HeldDay, wall: number, context: FeedContext): Step[] {
  const steps: Step[] = [];
  for (const [source, row] of held.rows ?? []) {
    const filled = held.everFilled.get(source);
    const rowSteps: Step[] = [];
    let last = SLOTS;
    for (let slot = SLOTS; slot >= 1; slot--) {
      if (!filled?.has(slot)) continue;
      const entry = row[slot];
      const rank = rankSlots(day, slot, last, wall);
      const frames = (): Frame[] => slotFrames(day, source, slot, context);
      if (rank < PAST) rowSteps.unshift({ rank, size: programSize(source, entry ?? ""), frames });
      if (entry !== undefined) last = slot - 1;
    }
    steps.push(...rowSteps);
  }
  return steps;
}

/** The lineups, and the programmes that are not over, in the order of a feed. `ahead` plans for a later time. */
export function planRepeat(context: FeedContext, ahead = 0): Step[] {
  const { schedule, record } = context;
  const now = context.now() + ahead;
  const wall = getZone(schedule.timeZone).wallAt(now);
  const today = currentDay(schedule, now);
  const steps = [today, today + 1].flatMap((day) => {
    const held = record.days.get(day);
    if (!held) return [];
    const slots = slotSteps(day, held, wall, context);
    return [lineupStep(day === today ? ON_SCREEN : firstRank(slots), day, held, context), ...slots];
  });
  return inOrder(steps);
}
