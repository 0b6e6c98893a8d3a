/** The steps that a feed is made of, and their order. */
import type { Frame } from "../../codec/frame";
import { COLUMNS, firstColumn, SLOT, SLOTS, slotStart } from "../../codec/tables/slots";

/**
 * Frames of a feed that go out together. They are made only when they are asked for, so that a clock holds the time at
 * which it is written. Iterating past the last one notes in the box's record that they have been sent.
 */
export interface Step {
  /** Lower ranks go first: what is on screen, then the future by how soon it comes, then the past. */
  rank: number;
  /** In bytes. */
  size: number;
  frames: () => Iterable<Frame>;
}

export const ON_SCREEN = 0;
export const PAST = 10 * SLOTS;

/** The rank of what is listed from slot `first` to slot `last`, when the box's clock reads `wall`. */
export function rankSlots(day: number, first: number, last: number, wall: number): number {
  const from = slotStart(day, first);
  const to = slotStart(day, last + 1);
  const screen = firstColumn(wall);
  if (to <= wall) return PAST + (wall - to) / SLOT;
  // In its last ten minutes, the present half hour has left the screen.
  if (to <= screen) return 1;
  return from < screen + COLUMNS * SLOT ? ON_SCREEN : (from - screen) / SLOT;
}

export const firstRank = (steps: readonly Step[]): number =>
  steps.reduce((least, { rank }) => Math.min(least, rank), Infinity);

export const totalSize = (steps: readonly Step[]): number => steps.reduce((sum, { size }) => sum + size, 0);

/** Steps of one rank keep their order. There are few ranks, so this is several times as fast as a sort. */
export function inOrder<S extends Step>(steps: readonly S[]): S[] {
  const byRank = new Map<number, S[]>();
  for (const step of steps) {
    const group = byRank.get(step.rank);
    if (group) group.push(step);
    else byRank.set(step.rank, [step]);
  }
  const groups = [...byRank].sort(([a], [b]) => a - b).map(([, group]) => group);
  return ([] as S[]).concat(...groups);
}
