/** The start of every feed: the configurations, the clock and daylight saving. It also knows when they fall due. */
import { configurationFrame, newLookFrame } from "../../codec/configuration";
import { clockFrame, daylightSavingFrames, daylightSavingWindow } from "../../codec/encode-listings";
import { totalBytes, type Frame } from "../../codec/frame";
import { boxToday, HOUR, MINUTE, wallYear } from "../../codec/tables/slots";
import { knows, type Model } from "../../models";
import { getZone } from "../../schema/time-zone";
import type { Schedule } from "../schedule";
import type { BoxRecord } from "./box-record";
import { ON_SCREEN, type Step } from "./step";

/** One box, and what it is to show. */
export interface FeedContext {
  schedule: Schedule;
  record: BoxRecord;
  model: Model;
  /** The instant that the box's clock should show. */
  now: () => number;
}

/** The box's clock lags, and it would drop the new tomorrow if that came before it had rolled over. */
const ROLLOVER_MARGIN = MINUTE;
const CLOCK_EVERY = HOUR;
/** How far the box's clock may be from the wanted time before it is set. */
const CLOCK_TOLERANCE = MINUTE;

export const currentDay = ({ timeZone }: Schedule, now: number): number =>
  boxToday(getZone(timeZone).wallAt(now) - ROLLOVER_MARGIN);

/** Differs whenever the box needs a new clock, a new day, or start times in another form. */
function setupKey({ schedule, record }: FeedContext, now: number): string {
  const zone = getZone(schedule.timeZone);
  const clock = [schedule.timeZone, zone.offsetAt(now), wallYear(zone.wallAt(now)), currentDay(schedule, now)];
  return [...clock, record.newLook.use24Hours, record.configuration.hoursAhead].join();
}

/** Whether a feed is necessary although the listings are the same. */
export function isDue(context: FeedContext): boolean {
  const { clock } = context.record;
  const now = context.now();
  if (clock?.key !== setupKey(context, now)) return true;
  return (
    Math.abs(now - clock.at) > CLOCK_EVERY || Math.abs(context.schedule.clockShift - clock.shift) > CLOCK_TOLERANCE
  );
}

export function* clockFrames({ schedule, model, now }: FeedContext): Generator<Frame> {
  const zone = getZone(schedule.timeZone);
  yield clockFrame(now(), zone, model);
  if (knows(model, "daylight-saving")) yield* daylightSavingFrames(daylightSavingWindow(now(), zone), model);
}

/** The box may have restarted unnoticed, so every feed configures it. Only New Look is left out: it goes to disk. */
export function setupStep(context: FeedContext): Step {
  const { schedule, record, model, now } = context;
  const key = setupKey(context, now());
  function* setup(): Generator<Frame> {
    yield configurationFrame(record.configuration, model);
    const needsNewLook = knows(model, "new-look") && !(record.hasNewLook && record.newLook.acceptClock);
    if (needsNewLook) yield newLookFrame({ ...record.newLook, acceptClock: true }, model);
    yield* clockFrames(context);
  }
  function* frames(): Generator<Frame> {
    yield* setup();
    record.newLook = { ...record.newLook, acceptClock: true };
    record.hasConfiguration = true;
    record.hasNewLook = true;
    record.clock = { key, at: now(), shift: schedule.clockShift };
    record.isClockOverridden = false;
  }
  return { rank: ON_SCREEN, size: totalBytes([...setup()]), frames };
}
