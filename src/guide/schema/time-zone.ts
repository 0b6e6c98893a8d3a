/** Time zones, from `Intl`: between instants and wall time, and when summer time starts and ends. */
import { DAY, HOUR, MINUTE, wallYear } from "../codec/tables/slots";

/** One year's daylight saving time. `start` and `stop` are in standard wall time. */
export interface DaylightSaving {
  start: number;
  stop: number;
  standardOffset: number;
}

const CACHED_ZONES = 16;
const CACHED_DAYS = 2000;

export class Zone {
  private readonly format: Intl.DateTimeFormat;
  /** The offset at the start of each UTC day. `Intl` is too slow to ask about every programme. */
  private readonly offsets = new Map<number, number>();
  private readonly daylightSavingByYear = new Map<number, DaylightSaving | undefined>();

  constructor(timeZone: string | undefined) {
    this.format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", hour: "numeric" });
  }

  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const offset = this.offsetOnDay(day);
    return offset === this.offsetOnDay(day + 1) ? offset : this.askIntl(instant);
  }

  wallAt(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** When clocks read this: never in the hour that spring skips, and twice in the one that autumn repeats. */
  instantsAt(wall: number): number[] {
    const candidates = new Set([wall - this.offsetAt(wall - DAY), wall - this.offsetAt(wall + DAY)]);
    return [...candidates].filter((instant) => this.wallAt(instant) === wall);
  }

  /** A repeated time is taken as the first, and a skipped one as if the clocks had not changed yet. */
  instantAt(wall: number): number {
    return this.instantsAt(wall).at(0) ?? wall - this.offsetAt(wall - DAY);
  }

  /** Undefined unless clocks go one hour forward and back in the instant's year, which is all that a box can follow. */
  daylightSavingAround(instant: number): DaylightSaving | undefined {
    const year = wallYear(this.wallAt(instant));
    if (!this.daylightSavingByYear.has(year)) this.daylightSavingByYear.set(year, this.findDaylightSaving(year));
    return this.daylightSavingByYear.get(year);
  }

  private findDaylightSaving(year: number): DaylightSaving | undefined {
    const changes: { at: number; from: number; to: number }[] = [];
    for (let month = 0; month < 12; month++) {
      const first = Date.UTC(year, month);
      const last = Date.UTC(year, month + 1);
      const from = this.offsetAt(first);
      const to = this.offsetAt(last);
      if (from !== to) changes.push({ at: this.changeBetween(first, last), from, to });
    }
    const forward = changes.find(({ from, to }) => to - from === HOUR);
    const back = changes.find(({ from, to }) => from - to === HOUR);
    if (changes.length !== 2 || !forward || !back) return undefined;
    return { start: forward.at + forward.from, stop: back.at + back.to, standardOffset: forward.from };
  }

  private changeBetween(before: number, after: number): number {
    const offset = this.offsetAt(before);
    while (after - before > MINUTE) {
      const middle = before + Math.floor((after - before) / 2 / MINUTE) * MINUTE;
      if (this.offsetAt(middle) === offset) before = middle;
      else after = middle;
    }
    return after;
  }

  private offsetOnDay(day: number): number {
    let offset = this.offsets.get(day);
    if (offset === undefined) {
      if (this.offsets.size >= CACHED_DAYS) this.offsets.clear();
      offset = this.askIntl(day * DAY);
      this.offsets.set(day, offset);
    }
    return offset;
  }

  private askIntl(instant: number): number {
    const match = /GMT([+-])(\d\d):(\d\d)/.exec(this.format.format(instant));
    return match ? Number(`${match[1]}1`) * (Number(match[2]) * HOUR + Number(match[3]) * MINUTE) : 0;
  }
}

const zones = new Map<string | undefined, Zone>();

/** Without a name, the zone of this host. */
export function getZone(name: string | undefined): Zone {
  let zone = zones.get(name);
  if (!zone) {
    if (zones.size >= CACHED_ZONES) zones.clear();
    zone = new Zone(name);
    zones.set(name, zone);
  }
  return zone;
}
