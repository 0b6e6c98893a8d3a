/** Plans a feed: the frames that take a box from what it has been told to a schedule, the most urgent first. */
import { yieldIfBusy } from "../../../base/event-loop";
import type { Request } from "../../../protocol/request";
import { ignore } from "../../../base/util";
import { configurationFrame, newLookFrame } from "../../schema/configuration";
import { clockFrame, eraseFrame, lineupFrame, summerFrames, windowAround } from "../../codec/encode-listings";
import { Addressing, joinFrames, SAVE, sizeOf, type Frame } from "../../codec/frame";
import type { ListingsPayload } from "../../schema/listings";
import { readListings } from "../read";
import { fitLineup, layOut, slotInstants, type Schedule } from "../schedule";
import { has, knows, type Model } from "../../models";
import { createRecord, type BoxRecord, type HeldDay, type Row } from "./box-record";
import { ON_SCREEN, rowChanges, type Change } from "./row-changes";
import { modelOf, type GuideSettings } from "../../settings";
import { boxDayOf, HOUR, MINUTE, SLOTS, yearOf } from "../../codec/tables/slots";
import { zoneOf } from "../../schema/time-zone";

/** Frames that go out together. Running through them also notes in the record that they have. */
export interface Step {
  size: number;
  frames(): Iterable<Frame>;
}

type Ranked = Step & { rank: number; change?: Change };

/** The box's clock lags, and it would drop the new tomorrow if that came before it had rolled over. */
const ROLLOVER_MARGIN = MINUTE;
const CLOCK_EVERY = HOUR;
/** What the first screen may take: 43 seconds at 2400 baud for 67 channels, and in proportion for more. */
const FIRST_SCREEN = { bytes: 10_320, channels: 67 };
/** If it would take more, its texts are cut to one of these lengths, and follow in full. */
const BRIEF_LENGTHS = [120, 80, 60, 48, 40, 32, 28, 24, 20];

const nowOf = ({ clockShift }: Schedule): number => Date.now() + clockShift;
const todayOf = (schedule: Schedule, now: number): number =>
  boxDayOf(zoneOf(schedule.timeZone).wallAt(now) - ROLLOVER_MARGIN);

/** Differs whenever the box needs a new clock or a new day. */
function clockKey(schedule: Schedule, now: number): string {
  const zone = zoneOf(schedule.timeZone);
  return [schedule.timeZone, zone.offsetAt(now), yearOf(zone.wallAt(now)), todayOf(schedule, now)].join();
}

/** Whether time alone has made a feed necessary. */
export function isDue(schedule: Schedule, { clock }: BoxRecord): boolean {
  if (clock?.key !== clockKey(schedule, nowOf(schedule))) return true;
  return Math.abs(Date.now() - clock.at) > CLOCK_EVERY || Math.abs(schedule.clockShift - clock.shift) > MINUTE;
}

/** The box may have restarted unnoticed, so every feed configures it. Only New Look is left out: it goes to disk. */
function headStep(schedule: Schedule, record: BoxRecord, model: Model, clock: () => number): Step {
  const zone = zoneOf(schedule.timeZone);
  const key = clockKey(schedule, clock());
  const needsNewLook = knows(model, "new-look") && !(record.hasNewLook && record.newLook.acceptClock);
  const summer = knows(model, "daylight-saving") ? summerFrames(windowAround(clock(), zone), model) : [];
  const newLook = (): Frame[] => (needsNewLook ? [newLookFrame({ ...record.newLook, acceptClock: true }, model)] : []);
  return {
    size: sizeOf([
      configurationFrame(record.configuration, model),
      ...newLook(),
      clockFrame(0, zone, model),
      ...summer,
    ]),
    *frames() {
      yield configurationFrame(record.configuration, model);
      yield* newLook();
      yield clockFrame(clock(), zone, model);
      yield* summer;
      record.newLook = { ...record.newLook, acceptClock: true };
      record.hasConfiguration = record.hasNewLook = true;
      record.clock = { key, at: Date.now(), shift: schedule.clockShift };
      record.isClockForeign = false;
    },
  };
}

interface DayPlan {
  rows: Map<string, Row>;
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
  const rows = new Map<string, Row>(isWiped ? schedule.channels.map(({ source }) => [source, []]) : []);
  function* send(): Generator<Frame> {
    yield* frames;
    record.days.set(day, { lineup: bytes, rows });
  }
  return { rows, lineup: { size: sizeOf(frames), frames: send } };
}

/** A row that may hold anything is erased just before its first programme, so that the screen is never blank. */
function wipeStep(day: number, source: string, row: Row, rows: Map<string, Row>): Step {
  const erase = eraseFrame(day, 1, SLOTS, source);
  function* frames(): Generator<Frame> {
    yield erase;
    rows.set(source, row);
  }
  return { size: erase.bytes.length, frames };
}

const firstRank = (steps: readonly Ranked[]): number =>
  steps.reduce((least, { rank }) => Math.min(least, rank), Infinity);

async function planDay(
  day: number,
  schedule: Schedule,
  record: BoxRecord,
  model: Model,
  now: number,
): Promise<Ranked[]> {
  const zone = zoneOf(schedule.timeZone);
  const instants = slotInstants(schedule, day, now);
  const isToday = day === todayOf(schedule, now);
  const lasts = schedule.channels.some(({ programs }) => (programs.at(-1)?.stop ?? 0) > (instants[0] ?? now));
  if (!isToday && !lasts && schedule.channels.length > 0 && !record.days.has(day)) return [];

  const channels = fitLineup(schedule.channels, model, ignore);
  const { rows, lineup } = planLineup(day, channels, schedule, record, model);
  const isCorrected = has(model, "gates") && record.configuration.hoursAhead !== 0;
  const context = { day, model, zone, isCorrected, filler: schedule.filler, wall: zone.wallAt(now) };
  const steps: Ranked[] = [];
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
function hurry(steps: Ranked[], channels: number): Ranked[] {
  const budget = FIRST_SCREEN.bytes * Math.max(1, channels / FIRST_SCREEN.channels);
  const [screen, later] = [
    steps.filter(({ rank }) => rank === ON_SCREEN),
    steps.filter(({ rank }) => rank > ON_SCREEN),
  ];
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
  { isContinuing = false, clock = () => nowOf(schedule) }: PlanOptions = {},
): Promise<Step[]> {
  const now = clock();
  const today = todayOf(schedule, now);
  for (const day of record.days.keys()) if (day !== today && day !== today + 1) record.days.delete(day);
  const days = [
    await planDay(today, schedule, record, model, now),
    await planDay(today + 1, schedule, record, model, now),
  ];
  const ranked = days.flat().sort((a, b) => a.rank - b.rank || 0);
  await yieldIfBusy();
  const steps: Step[] = hurry(ranked, schedule.channels.length);
  if (steps.length > 0 && schedule.save) steps.push({ size: SAVE.bytes.length, frames: () => [SAVE] });
  const needsHead = isDue(schedule, record) || record.isClockForeign === true || (steps.length > 0 && !isContinuing);
  return needsHead ? [headStep(schedule, record, model, clock), ...steps] : steps;
}

/** A whole feed for a box of which nothing is known. */
export async function feedBytes(payload: ListingsPayload, settings: GuideSettings, request: Request): Promise<Buffer> {
  const model = modelOf(settings);
  const schedule = await readListings(payload, model, request.warn);
  // A time that was given is encoded as it is, however long the reading took.
  const clock = payload.now && (() => schedule.readAt);
  const addressing = new Addressing();
  const frames = [...addressing.on(schedule.select)];
  for (const step of await planFeed(schedule, createRecord(), model, { clock })) {
    frames.push(...step.frames());
    await yieldIfBusy();
  }
  return joinFrames([...frames, ...addressing.off()]);
}
