/** The programmes and erasures that make one channel's day on the box what it should be. */
import { eraseFrame, programFrame, startMark } from "../../codec/encode-listings";
import { binary, FRAMING, type Frame } from "../../codec/frame";
import { COLUMNS, ENTRY_REACH, firstColumn, SLOT, SLOTS, slotStart } from "../../codec/tables/slots";
import { PROGRAM_BYTES, PROGRAM_HEAD } from "../../limits";
import { has, knows, type Model } from "../../models";
import type { Zone } from "../../schema/time-zone";
import type { Stretch } from "../schedule";
import type { SlotEntries } from "./box-record";
import type { Step } from "./step";

/** Lower ranks go first: what is on screen, then the future by how soon it comes, then the past. */
export const ON_SCREEN = 0;
const PAST = 10 * SLOTS;

export interface Change {
  rank: number;
  step: Step;
  /** The same programme in fewer characters, if it has more. */
  brief?: (length: number) => Step | undefined;
}

interface RowContext {
  day: number;
  model: Model;
  zone: Zone;
  filler: string;
  /** The box shows another zone than that of its clock. */
  isCorrected: boolean;
  /** The time on the box's clock. */
  wall: number;
}

function rankSlots(first: number, last: number, { day, wall }: RowContext): number {
  const from = slotStart(day, first);
  const to = slotStart(day, last + 1);
  const screen = firstColumn(wall);
  if (to <= wall) return PAST + (wall - to) / SLOT;
  // In its last ten minutes, the present half hour has left the screen.
  if (to <= screen) return 1;
  return from < screen + COLUMNS * SLOT ? ON_SCREEN : (from - screen) / SLOT;
}

function writeStep(day: number, slot: number, source: string, entry: string, row: SlotEntries): Step {
  function* frames(): Generator<Frame> {
    yield programFrame(day, slot, source, entry);
    row[slot] = entry;
  }
  return { size: FRAMING + PROGRAM_HEAD - 1 + source.length + entry.length, frames };
}

function eraseStep(day: number, first: number, last: number, source: string, row: SlotEntries): Step {
  const erase = eraseFrame(day, first, last, source);
  function* frames(): Generator<Frame> {
    yield erase;
    row.fill(undefined, first, last + 1);
  }
  return { size: erase.bytes.length, frames };
}

export function rowChanges(
  source: string,
  row: SlotEntries,
  stretches: readonly Stretch[],
  context: RowContext,
): Change[] {
  const { day, model, zone, filler, isCorrected, wall } = context;
  const changes: Change[] = [];
  for (const { first, last, program } of stretches) {
    // Listings drop what is over. The box never shows that again, so it is left alone.
    const isOver = slotStart(day, last + 1) <= wall;
    if (isOver && !program) continue;
    const head = program ? binary(program.flags) + startMark(zone.wallAt(program.start), { isCorrected }) : binary(1);
    const entry = (head + (program?.text ?? filler)).slice(0, PROGRAM_BYTES - PROGRAM_HEAD - source.length + 1);
    const write = (slot: number, until: number): void => {
      if (row[slot] === entry) return;
      const brief = (length: number): Step | undefined =>
        program && entry.length > length
          ? writeStep(day, slot, source, (head + program.title).slice(0, length), row)
          : undefined;
      changes.push({ rank: rankSlots(slot, until, context), step: writeStep(day, slot, source, entry, row), brief });
    };

    const reach = has(model, "ditto") ? SLOTS : ENTRY_REACH;
    for (let slot = first; slot <= last; slot += reach) {
      const until = Math.min(last, slot + reach - 1);
      write(slot, until);
      if (isOver) continue;
      const stale = [];
      for (let later = slot + 1; later <= until; later++) if (row[later] !== undefined) stale.push(later);
      if (stale.length === 0) continue;
      if (knows(model, "erase")) {
        const step = eraseStep(day, stale[0], stale[stale.length - 1], source, row);
        changes.push({ rank: rankSlots(stale[0], until, context), step });
      } else {
        // What cannot be erased is overwritten with the programme that runs then.
        for (const later of stale) write(later, until);
      }
    }
  }
  return changes;
}
