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
import type { HeldDay, SlotEntries } from "./box-record";
import { currentDay, type FeedContext } from "./setup";
import { ON_SCREEN, PAST, rankSlots, type Step } from "./step";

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

/** What is in a slot shows until the row's next entry. */
function lastSlotCovered(row: SlotEntries, slot: number): number {
  let last = slot;
  while (last < SLOTS && row[last + 1] === undefined) last++;
  return last;
}

/** The lineups and programmes whose rank is wanted, half hour by half hour. `ahead` plans for a later time. */
function* planSteps(context: FeedContext, ahead: number, isWanted: (rank: number) => boolean): Generator<Step> {
  const { schedule, record } = context;
  const now = context.now() + ahead;
  const wall = getZone(schedule.timeZone).wallAt(now);
  const today = currentDay(schedule, now);
  for (const day of [today, today + 1]) {
    const held = record.days.get(day);
    if (!held) continue;
    const dayRank = day === today ? ON_SCREEN : rankSlots(day, 1, SLOTS, wall);
    if (isWanted(dayRank)) yield lineupStep(dayRank, day, held, context);
    for (let slot = 1; slot <= SLOTS; slot++) {
      for (const [source, row] of held.rows ?? []) {
        if (!held.everFilled.get(source)?.has(slot)) continue;
        const rank = rankSlots(day, slot, lastSlotCovered(row, slot), wall);
        if (!isWanted(rank)) continue;
        yield {
          rank,
          size: programSize(source, row[slot] ?? ""),
          frames: () => slotFrames(day, source, slot, context),
        };
      }
    }
  }
}

export const repeatFirstScreen = (context: FeedContext, ahead = 0): Step[] => [
  ...planSteps(context, ahead, (rank) => rank === ON_SCREEN),
];

/** There may be 20,000 of these steps, so each is planned only when it is asked for. */
export const repeatFuture = (context: FeedContext): Generator<Step> =>
  planSteps(context, 0, (rank) => rank > ON_SCREEN && rank < PAST);
