/** Says when a repeat is due. It counts its own ticks, so a step of the wall clock changes nothing. */
import { clamp } from "../../base/util";
import { MINUTE } from "../codec/tables/slots";

/** After connecting: an emulator's port is open well before the Amiga in it has started. */
const EARLY_REPEATS = [MINUTE / 2, 2 * MINUTE, 8 * MINUTE];
/** A box that restarts has its first screen within one `refresh` and 45 seconds. This leaves some of them spare. */
const FIRST_SCREEN_ALLOWANCE = 40_000;
const SHORTEST_TICK = 50;
const LONGEST_TICK = 10_000;
/** However short `refresh` is, other work gets one tick for this many that the start of a repeat took. */
const BUSY_TICKS_PER_FREE = 4;

interface LineState {
  /** The start of the last repeat, up to its ads, is still being sent. */
  isRepeating: boolean;
  /** A feed is sending the half hours on screen. */
  isOnFirstScreen: boolean;
}

export class RefreshTimer {
  /** How often `tick` is to be called. */
  readonly interval: number;
  private sinceConnect = 0;
  private sinceRepeat = 0;
  private ticksOwed = 0;
  private early: number[] = [];
  /** How long after the last repeat the next is to start, once that is known. */
  private period: number | undefined;

  /** `firstScreenTime` gives how long the first screen of a repeat would take, so many milliseconds from now. */
  constructor(
    private readonly refresh: number,
    private readonly firstScreenTime: (ahead: number) => number,
  ) {
    this.interval = refresh > 0 ? clamp(Math.floor(refresh / 20), SHORTEST_TICK, LONGEST_TICK) : LONGEST_TICK;
  }

  connected(): void {
    this.sinceConnect = 0;
    this.sinceRepeat = 0;
    this.ticksOwed = 0;
    this.early = EARLY_REPEATS;
    this.period = undefined;
  }

  /** True if a repeat is to start now. */
  tick({ isRepeating, isOnFirstScreen }: LineState): boolean {
    if (this.refresh === 0) return false;
    this.sinceConnect += this.interval;
    this.sinceRepeat += this.interval;
    if (isRepeating) {
      this.ticksOwed = Math.min(this.ticksOwed + 1 / BUSY_TICKS_PER_FREE, FIRST_SCREEN_ALLOWANCE / this.interval);
      return false;
    }
    if (this.ticksOwed >= 1) {
      this.ticksOwed--;
      return false;
    }
    const isEarlyDue = !isOnFirstScreen && this.early.some((time) => time <= this.sinceConnect);
    if (!isEarlyDue && !this.isPeriodOver()) return false;
    this.early = this.early.filter((time) => time > this.sinceConnect);
    this.sinceRepeat = 0;
    this.period = undefined;
    return true;
  }

  /** A repeat cannot shorten its texts as a feed does, since that would show. A slow one starts sooner instead. */
  private isPeriodOver(): boolean {
    const half = this.refresh / 2;
    if (this.sinceRepeat < half) return false;
    this.period ??= Math.min(
      this.refresh,
      this.refresh + FIRST_SCREEN_ALLOWANCE - this.interval - this.firstScreenTime(half),
    );
    return this.sinceRepeat >= this.period;
  }
}
