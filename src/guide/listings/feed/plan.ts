/**
 * Plans a feed: the steps that take a box from what it has been told (its `BoxRecord`) to a `Schedule`.
 *
 * The line carries 240 bytes a second, so two days of 67 channels take a quarter of an hour, and the box never answers.
 * A plan therefore holds only differences, in the order in which viewers need them:
 *
 *   1. Setup: configuration, clock and daylight saving. Without them the box drops the lineup.
 *   2. Today's lineup. Without it the box drops the programmes.
 *   3. The half hours on screen, for every channel. If that would be slow, short texts go first and full ones follow.
 *   4. The future, the soonest first. Tomorrow's lineup goes just before tomorrow's first programme.
 *   5. The past, and last the save.
 *
 * Invariants:
 *
 *   - Planning does not claim that anything was sent. A step changes the record only after its frames have left, so a
 *     feed can be dropped between any two steps, and the next plan starts from the truth.
 *   - The record may know less than the box holds, never more. A row that is missing from it may hold anything.
 *   - A lineup that differs from the box's wipes that day, so a lineup never depends on the programmes.
 *   - The box tells lineups apart by length and checksum alone. Where the new one would pass for the old, a decoy of
 *     another length goes first.
 *   - The box takes only its own today and tomorrow, and moves on at 05:30. The plan follows a minute later.
 */
import { yieldIfBusy } from "../../../base/event-loop";
import { eraseFrame, lineupFrame, PLACEHOLDER_ROW } from "../../codec/encode-listings";
import { SAVE, totalBytes, type Frame } from "../../codec/frame";
import { SLOTS } from "../../codec/tables/slots";
import { knows } from "../../models";
import { getZone } from "../../schema/time-zone";
import { layOut, programsAround, slotInstants } from "../half-hours";
import type { Program } from "../timeline";
import { noteLineup, type SlotEntries } from "./box-record";
import { rowChanges, type Change } from "./row-changes";
import { currentDay, isDue, setupStep, type FeedContext } from "./setup";
import { firstRank, inOrder, ON_SCREEN, totalSize, type Step } from "./step";

/** What the first screen may take: 43 seconds at 2400 baud for 67 channels, and in proportion for more. */
const FIRST_SCREEN = { bytes: 10_320, channels: 67 };
/** If it would take more, its texts are cut to one of these lengths, and follow in full. */
const BRIEF_LENGTHS = [120, 80, 60, 48, 40, 32, 28, 24, 20];

interface DayPlan {
  /** What the box will hold once it has the lineup. */
  rows: Map<string, SlotEntries>;
  /** Absent if the box has the lineup already. */
  lineup?: Step;
}

function planLineup(day: number, { schedule, record, model }: FeedContext): DayPlan {
  const lineup = lineupFrame(day, schedule.lineup);
  const { bytes } = lineup;
  const held = record.days.get(day);
  const isSame = held?.lineup.equals(bytes) === true;
  if (isSame && held.rows) return { rows: held.rows };

  const looksSame = !isSame && held?.lineup.length === bytes.length && held.lineup.at(-1) === bytes.at(-1);
  const mustWipe = !held?.rows && schedule.lineup.length > 0 && (record.mustWipe === true || !knows(model, "erase"));
  const [firstRow = PLACEHOLDER_ROW] = schedule.lineup;
  const decoy = schedule.lineup.length > 1 ? [firstRow] : [firstRow, firstRow];
  const frames = looksSame || mustWipe ? [lineupFrame(day, decoy), lineup] : [lineup];
  const isWiped = frames.length > 1 || held?.rows !== undefined;
  const rows = new Map<string, SlotEntries>(isWiped ? schedule.channels.map(({ source }) => [source, []]) : []);
  function* send(): Generator<Frame> {
    yield* frames;
    noteLineup(record, day, bytes, rows);
  }
  return { rows, lineup: { rank: ON_SCREEN, size: totalBytes(frames), frames: send } };
}

/** A row that may hold anything is erased just before its first programme, so that the screen is never blank. */
function wipeStep(rank: number, day: number, source: string, rows: Map<string, SlotEntries>): Step {
  const erase = eraseFrame(day, 1, SLOTS, source);
  function* frames(): Generator<Frame> {
    yield erase;
    rows.set(source, []);
  }
  return { rank, size: erase.bytes.length, frames };
}

/** `programs` has those of each channel. */
async function planDay(
  day: number,
  programs: readonly Program[][],
  context: FeedContext,
  now: number,
): Promise<Change[]> {
  const { schedule, record, model } = context;
  const zone = getZone(schedule.timeZone);
  const instants = slotInstants(schedule, day, now);
  const isToday = day === currentDay(schedule, now);
  const isListed = programs.some((channel) => (channel.at(-1)?.stop ?? 0) > (instants[0] ?? now));
  if (!isToday && !isListed && schedule.channels.length > 0 && !record.days.has(day)) return [];

  const { rows, lineup } = planLineup(day, context);
  const rowContext = { day, record, model, zone, wall: zone.wallAt(now) };
  const steps: Change[] = [];
  for (const [at, channel] of schedule.channels.entries()) {
    const held = rows.get(channel.source);
    const changes = rowChanges(channel, held ?? [], layOut(programs[at], instants), rowContext);
    if (!held) steps.push(wipeStep(firstRank(changes), day, channel.source, rows));
    steps.push(...changes);
    await yieldIfBusy();
  }
  return lineup ? [{ ...lineup, rank: isToday ? ON_SCREEN : firstRank(steps) }, ...steps] : steps;
}

/** Cuts the texts on screen short if they would take too long, and sends them in full straight afterwards. */
function shortenFirstScreen(steps: Change[], channels: number): Step[] {
  const budget = FIRST_SCREEN.bytes * Math.max(1, channels / FIRST_SCREEN.channels);
  const screen = steps.filter(({ rank }) => rank === ON_SCREEN);
  if (totalSize(screen) <= budget) return steps;
  const briefly = (length: number): Step[] => screen.map((step) => step.brief?.(length) ?? step);
  const length = BRIEF_LENGTHS.find((candidate) => totalSize(briefly(candidate)) <= budget);
  const brief = briefly(length ?? Math.min(...BRIEF_LENGTHS));
  const full = screen.filter((step, at) => step !== brief[at]);
  return [...brief, ...full, ...steps.filter(({ rank }) => rank > ON_SCREEN)];
}

/**
 * Empty if the box has it all. Addressing is left to the sender, since commands may come between the steps.
 * `isContinuing` says that it takes over from a feed that has just set the box up.
 */
export async function planFeed(context: FeedContext, { isContinuing = false } = {}): Promise<Step[]> {
  const { schedule, record } = context;
  const now = context.now();
  const today = currentDay(schedule, now);
  for (const day of record.days.keys()) if (day !== today && day !== today + 1) record.days.delete(day);
  const programs: Program[][] = [];
  for (const channel of schedule.channels) {
    programs.push(programsAround(channel, now));
    await yieldIfBusy();
  }
  const todays = await planDay(today, programs, context, now);
  const tomorrows = await planDay(today + 1, programs, context, now);
  const changes = inOrder(todays.concat(tomorrows));
  await yieldIfBusy();
  const steps = shortenFirstScreen(changes, schedule.channels.length);
  if (steps.length > 0 && schedule.save) steps.push({ rank: Infinity, size: SAVE.bytes.length, frames: () => [SAVE] });
  const needsSetup = isDue(context) || record.isClockOverridden === true || (steps.length > 0 && !isContinuing);
  return needsSetup ? [setupStep(context), ...steps] : steps;
}
