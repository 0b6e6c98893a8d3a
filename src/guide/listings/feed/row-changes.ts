/** The programmes and erasures that make one channel's day on the box what it should be. */
import { eraseFrame, programFrame, programSize, startMark } from "../../codec/encode-listings";
import { binary, type Frame } from "../../codec/frame";
import { ENTRY_REACH, HOUR, SLOTS, slotStart } from "../../codec/tables/slots";
import { PROGRAM_BYTES, PROGRAM_HEAD } from "../../limits";
import { has, knows, type Model } from "../../models";
import type { Zone } from "../../schema/time-zone";
import type { Stretch } from "../half-hours";
import type { ScheduledChannel } from "../schedule";
import type { Program } from "../timeline";
import { noteSlots, type BoxRecord } from "./box-record";
import { rankSlots, type Step } from "./step";

export interface Change extends Step {
  /** The same programme in fewer characters, if it has more. */
  brief?: (length: number) => Step | undefined;
}

export interface RowContext {
  day: number;
  record: BoxRecord;
  model: Model;
  zone: Zone;
  /** The time on the box's clock. */
  wall: number;
}

const PLAIN_ATTRIBUTE = 1;

/** With its 24-hour clock on, the box overwrites the hour after a text's first bracket with that of its slot. */
const rewritesHours = ({ record, model }: RowContext): boolean =>
  has(model, "rewrites-text") && record.newLook.use24Hours;

/** What shows that a programme does not start on the half hour, wherever the box would show it truly. */
function markStart({ start, isResumed }: Program, slot: number, context: RowContext): string {
  const { day, record, model, zone } = context;
  const wall = zone.wallAt(start);
  const isOtherHour = Math.floor(wall / HOUR) !== Math.floor(slotStart(day, slot) / HOUR);
  if (isResumed || (isOtherHour && rewritesHours(context))) return "";
  return startMark(wall, { isCorrected: has(model, "rewrites-text") && record.configuration.hoursAhead !== 0 });
}

/** The attribute byte and the text. */
function programEntry(program: Program, words: string, slot: number, context: RowContext): string {
  const mark = markStart(program, slot, context);
  const isAtRisk = mark === "" && rewritesHours(context);
  return binary(program.flags) + mark + (isAtRisk ? words.replace(/^([^(]*\(..):/, "$1.") : words);
}

function writeStep(rank: number, slot: number, source: string, entry: string, { day, record }: RowContext): Step {
  function* frames(): Generator<Frame> {
    const frame = programFrame(day, slot, source, entry);
    yield frame;
    noteSlots(record, day, frame.slots);
  }
  return { rank, size: programSize(source, entry), frames };
}

function eraseStep(rank: number, first: number, last: number, source: string, { day, record }: RowContext): Step {
  const frame = eraseFrame(day, first, last, source);
  function* frames(): Generator<Frame> {
    yield frame;
    noteSlots(record, day, frame.slots);
  }
  return { rank, size: frame.bytes.length, frames };
}

/** `held` is what the box has in the row now. */
export function rowChanges(
  { source, filler }: ScheduledChannel,
  held: readonly (string | undefined)[],
  stretches: readonly Stretch[],
  context: RowContext,
): Change[] {
  const { day, model, wall } = context;
  const room = PROGRAM_BYTES - PROGRAM_HEAD - source.length + 1;
  const reach = has(model, "ditto") ? SLOTS : ENTRY_REACH;
  const changes: Change[] = [];

  const write = (program: Program | undefined, slot: number, until: number): void => {
    const whole = program ? programEntry(program, program.text, slot, context) : binary(PLAIN_ATTRIBUTE) + filler;
    const entry = whole.slice(0, room);
    if (held[slot] === entry) return;
    const rank = rankSlots(day, slot, until, wall);
    const brief = (length: number): Step | undefined => {
      if (!program || entry.length <= length) return undefined;
      return writeStep(
        rank,
        slot,
        source,
        programEntry(program, program.title, slot, context).slice(0, length),
        context,
      );
    };
    const { size, frames } = writeStep(rank, slot, source, entry, context);
    changes.push({ rank, size, frames, brief });
  };

  for (const { first, last, program } of stretches) {
    // Listings drop what is over. The box never shows that again, so it is left alone.
    const isOver = slotStart(day, last + 1) <= wall;
    if (isOver && !program) continue;
    for (let slot = first; slot <= last; slot += reach) {
      const until = Math.min(last, slot + reach - 1);
      write(program, slot, until);
      if (isOver) continue;
      const stale = [];
      for (let later = slot + 1; later <= until; later++) if (held[later] !== undefined) stale.push(later);
      if (stale.length === 0) continue;
      if (knows(model, "erase")) {
        changes.push(
          eraseStep(rankSlots(day, stale[0], until, wall), stale[0], stale[stale.length - 1], source, context),
        );
      } else {
        // What cannot be erased is overwritten with the programme that runs then.
        for (const later of stale) write(program, later, until);
      }
    }
  }
  return changes;
}
