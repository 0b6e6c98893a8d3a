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
import { ignore } from "../../../base/util";
import { configurationFrame, newLookFrame } from "../../codec/configuration";
import {
  clockFrame,
  daylightSavingFrames,
  daylightSavingWindow,
  eraseFrame,
  lineupFrame,
} from "../../codec/encode-listings";
import { SAVE, totalBytes, type Frame } from "../../codec/frame";
import { boxToday, HOUR, MINUTE, SLOTS, wallYear } from "../../codec/tables/slots";
import { has, knows, type Model } from "../../models";
import { getZone } from "../../schema/time-zone";
import { fitLineup, layOut, slotInstants, type Schedule } from "../schedule";
import type { BoxRecord, HeldDay, SlotEntries } from "./box-record";
import { ON_SCREEN, rowChanges, type Change } from "./row-changes";
import type { Step } from "./step";

type RankedStep = Step & { rank: number; change?: Change };

/** The box's clock lags, and it would drop the new tomorrow if that came before it had rolled over. */
const ROLLOVER_MARGIN = MINUTE;
const CLOCK_EVERY = HOUR;
/** What the first screen may take: 43 seconds at 2400 baud for 67 channels, and in proportion for more. */
const FIRST_SCREEN = { bytes: 10_320, channels: 67 };
/** If it would take more, its texts are cut to one of these lengths, and follow in full. */
const BRIEF_LENGTHS = [120, 80, 60, 48, 40, 32, 28, 24, 20];

const boxTime = ({ clockShift }: Schedule): number => Date.now() + clockShift;
const currentDay = (schedule: Schedule, now: number): number =>
  boxToday(getZone(schedule.timeZone).wallAt(now) - ROLLOVER_MARGIN);

/** Differs whenever the box needs a new clock or a new day. */
function clockKey(schedule: Schedule, now: number): string {
  const zone = getZone(schedule.timeZone);
  return [schedule.timeZone, zone.offsetAt(now), wallYear(zone.wallAt(now)), currentDay(schedule, now)].join();
}

/** Whether time alone has made a feed necessary. */
export function isDue(schedule: Schedule, { clock }: BoxRecord): boolean {
  if (clock?.key !== clockKey(schedule, boxTime(schedule))) return true;
  return Math.abs(Date.now() - clock.at) > CLOCK_EVERY || Math.abs(schedule.clockShift - clock.shift) > MINUTE;
}

/** The box may have restarted unnoticed, so every feed configures it. Only New Look is left out: it goes to disk. */
function setupStep(schedule: Schedule, record: BoxRecord, model: Model, clock: () => number): Step {
  const zone = getZone(schedule.timeZone);
  const key = clockKey(schedule, clock());
  const needsNewLook = knows(model, "new-look") && !(record.hasNewLook && record.newLook.acceptClock);
  const daylightSaving = knows(model, "daylight-saving")
    ? daylightSavingFrames(daylightSavingWindow(clock(), zone), model)
    : [];
  const newLook = (): Frame[] => (needsNewLook ? [newLookFrame({ ...record.newLook, acceptClock: true }, model)] : []);
  return {
    size: totalBytes([
      configurationFrame(record.configuration, model),
      ...newLook(),
      clockFrame(0, zone, model),
      ...daylightSaving,
    ]),
    *frames() {
      yield configurationFrame(record.configuration, model);
      yield* newLook();
      yield clockFrame(clock(), zone, model);
      yield* daylightSaving;
      record.newLook = { ...record.newLook, acceptClock: true };
      record.hasConfiguration = true;
      record.hasNewLook = true;
      record.clock = { key, at: Date.now(), shift: schedule.clockShift };
      record.isClockOverridden = false;
    },
  };
}

interface DayPlan {
  rows: Map<string, SlotEntries>;
  /** Absent if the box has the lineup already. */
  lineup?: Step;
}

function planLineup(day: number, channels: string[], schedule: Schedule, record: BoxRecord, model: Model): DayPlan {
  const lineup = lineupFrame(day, channels);
  const { bytes } = lineup;
  const held: HeldDay | undefined = record.days.get(day);
  const isSame = held?.lineup.equals(bytes) === true;
  if (isSame && held.rows) return { rows: held.rows };

  // The box ignores a lineup with the length and checksum of its own, so one of another length must go first.
  const looksSame = !isSame && held?.lineup.length === bytes.length && held.lineup.at(-1) === bytes.at(-1);
  const mustWipe = !held?.rows && (schedule.force || !knows(model, "erase"));
  const decoy = channels.length > 1 ? [channels[0]] : [...channels, ...channels];
  const frames = (looksSame || mustWipe) && channels.length > 0 ? [lineupFrame(day, decoy), lineup] : [lineup];
  const isWiped = frames.length > 1 || held?.rows !== undefined;
  const rows = new Map<string, SlotEntries>(isWiped ? schedule.channels.map(({ source }) => [source, []]) : []);
  function* send(): Generator<Frame> {
    yield* frames;
    record.days.set(day, { lineup: bytes, rows });
  }
  return { rows, lineup: { size: totalBytes(frames), frames: send } };
}

/** A row that may hold anything is erased just before its first programme, so that the screen is never blank. */
function wipeStep(day: number, source: string, row: SlotEntries, rows: Map<string, SlotEntries>): Step {
  const erase = eraseFrame(day, 1, SLOTS, source);
  function* frames(): Generator<Frame> {
    yield erase;
    rows.set(source, row);
  }
  return { size: erase.bytes.length, frames };
}

const firstRank = (steps: readonly RankedStep[]): number =>
  steps.reduce((least, { rank }) => Math.min(least, rank), Infinity);

async function planDay(
  day: number,
  schedule: Schedule,
  record: BoxRecord,
  model: Model,
  now: number,
): Promise<RankedStep[]> {
  const zone = getZone(schedule.timeZone);
  const instants = slotInstants(schedule, day, now);
  const isToday = day === currentDay(schedule, now);
  const lasts = schedule.channels.some(({ programs }) => (programs.at(-1)?.stop ?? 0) > (instants[0] ?? now));
  if (!isToday && !lasts && schedule.channels.length > 0 && !record.days.has(day)) return [];

  const channels = fitLineup(schedule.channels, model, ignore);
  const { rows, lineup } = planLineup(day, channels, schedule, record, model);
  const isCorrected = has(model, "rewrites-text") && record.configuration.hoursAhead !== 0;
  const context = { day, model, zone, isCorrected, filler: schedule.filler, wall: zone.wallAt(now) };
  const steps: RankedStep[] = [];
  for (const { source, programs } of schedule.channels.slice(0, channels.length)) {
    const row = rows.get(source) ?? [];
    const changes = rowChanges(source, row, layOut(programs, instants), context);
    const ranked = changes.map((change) => ({ ...change.step, rank: change.rank, change }));
    if (!rows.has(source)) steps.push({ ...wipeStep(day, source, row, rows), rank: firstRank(ranked) });
    steps.push(...ranked);
    await yieldIfBusy();
  }
  return lineup ? [{ ...lineup, rank: isToday ? ON_SCREEN : firstRank(steps) }, ...steps] : steps;
}

/** Cuts the texts on screen short if they would take too long, and sends them in full straight afterwards. */
function shortenFirstScreen(steps: RankedStep[], channels: number): RankedStep[] {
  const budget = FIRST_SCREEN.bytes * Math.max(1, channels / FIRST_SCREEN.channels);
  const screen = steps.filter(({ rank }) => rank === ON_SCREEN);
  const later = steps.filter(({ rank }) => rank > ON_SCREEN);
  const briefly = (length: number): Step[] => screen.map((step) => step.change?.brief?.(length) ?? step);
  const fits = (candidate: readonly Step[]): boolean => candidate.reduce((sum, { size }) => sum + size, 0) <= budget;
  if (fits(screen)) return steps;
  const brief = briefly(BRIEF_LENGTHS.find((length) => fits(briefly(length))) ?? Math.min(...BRIEF_LENGTHS));
  const full = screen.filter((step, at) => step !== brief[at]);
  return [...brief.map((step) => ({ ...step, rank: ON_SCREEN })), ...full, ...later];
}

interface PlanOptions {
  /** It takes over from a feed that has just configured the box. */
  isContinuing?: boolean;
  clock?: () => number;
}

/** Empty if the box has it all. Addressing is left to the sender, since commands may come between the steps. */
export async function planFeed(
  schedule: Schedule,
  record: BoxRecord,
  model: Model,
  { isContinuing = false, clock = () => boxTime(schedule) }: PlanOptions = {},
): Promise<Step[]> {
  const now = clock();
  const today = currentDay(schedule, now);
  for (const day of record.days.keys()) if (day !== today && day !== today + 1) record.days.delete(day);
  const days = [
    await planDay(today, schedule, record, model, now),
    await planDay(today + 1, schedule, record, model, now),
  ];
  const ranked = days.flat().sort((a, b) => a.rank - b.rank || 0);
  await yieldIfBusy();
  const steps: Step[] = shortenFirstScreen(ranked, schedule.channels.length);
  if (steps.length > 0 && schedule.save) steps.push({ size: SAVE.bytes.length, frames: () => [SAVE] });
  const needsHead = isDue(schedule, record) || record.isClockOverridden === true || (steps.length > 0 && !isContinuing);
  return needsHead ? [setupStep(schedule, record, model, clock), ...steps] : steps;
}
