/** Sends each area's pages from where they stand, and asks for the area again when a clock or further pages are due. */
import { clamp, LONGEST_TIMER } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Outcome, Reschedule } from "../../link/job";
import type { Wire } from "../../link/wire";
import { scrolls } from "../codec/tables/codes";
import { contentSignature, type AreaSpec } from "../content/area-spec";
import { drawUpdates, type Composition } from "../content/pages";
import type { Placements } from "./placements";
import {
  BEGINNING,
  findPosition,
  isSequel,
  isUnfinished,
  pageStarts,
  planPages,
  type Playback,
  type Position,
} from "./playback";

export interface Playable {
  spec: AreaSpec;
  composition: Composition;
  /** When it stops being true, on the clock of `performance.now()`. */
  expires: number;
  warn: Warn;
}

/** A clock is drawn this long after its minute has begun, so that it cannot show the one before. */
const PAST_THE_TICK = 30;

export class Player {
  private readonly playbacks = new Map<string, Playback>();
  private readonly timers = new Map<string, NodeJS.Timeout>();

  /** `onDue` is told of a place that should be played again. */
  constructor(
    private readonly placements: Placements,
    private readonly onDue: (place: string) => void,
  ) {}

  async play(wire: Wire, place: string, content: Playable): Promise<Outcome | Reschedule> {
    const { spec, composition, expires } = content;
    const began = performance.now();
    const position = this.choosePosition(place, content, began);
    if ("wait" in position) return { rescheduleIn: Math.ceil(position.wait), stepAside: true };
    const { pages, lasts } = planPages(composition, position);
    const { fallback, outline, screen, tick } = composition;
    const untilTick = tick ? tick - (Date.now() % tick) + PAST_THE_TICK : Infinity;
    // Only the time that is left is sent, or each refresh would keep a dead flow's numbers alive.
    const timeout = clamp(expires - began, 1, outline.timeout);
    const tiles = await drawUpdates(
      { ...composition, outline: { ...outline, timeout } },
      fallback ? [...pages, fallback] : pages,
    );
    const expected = began + (this.playbacks.get(place)?.latency ?? 0);
    const outcome = await this.placements.put(wire, spec.address, tiles, screen);

    const arrived = performance.now();
    const starts = pageStarts(composition);
    const start = position.isRunning ? expected : arrived;
    const latency = arrived - began;
    const nextPart = start + lasts - latency;
    this.playbacks.set(place, {
      spec,
      starts,
      scrolling: composition.pages.map(({ effect }) => scrolls(effect)),
      origin: start - starts[position.page] - position.offset,
      expires,
      latency,
      releaseAt: nextPart,
    });
    this.wakeAt(place, spec.runMode === "once" ? Infinity : Math.min(nextPart, began + untilTick));
    return outcome;
  }

  /** Shows the fallback alone, until further notice. */
  async playFallback(wire: Wire, place: string, { spec, composition }: Playable): Promise<Outcome> {
    this.stop(place);
    const { outline, fallback, screen } = composition;
    const tiles = await drawUpdates(
      { ...composition, outline: { ...outline, runMode: "loop" } },
      fallback ? [fallback] : [],
    );
    return this.placements.put(wire, spec.address, tiles, screen);
  }

  /** The place's next update starts from its first page. */
  stop(place: string): void {
    this.playbacks.delete(place);
    this.wakeAt(place, Infinity);
  }

  close(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  private choosePosition(
    place: string,
    { spec, composition, expires, warn }: Playable,
    now: number,
  ): Position | { wait: number } {
    const playback = this.playbacks.get(place);
    if (!playback) return BEGINNING;
    if (playback.spec !== spec && !isSequel(playback.spec, spec)) {
      if (isUnfinished(playback, now)) warn("This replaced content whose pages had not all been shown yet.");
      return BEGINNING;
    }
    const position = findPosition(playback, now, expires);
    if ("wait" in position) return composition.pages.some(({ effect }) => scrolls(effect)) ? position : BEGINNING;
    // Pages that have played to their end are played again only for a new message.
    const isReplay =
      position.offset === Infinity &&
      playback.spec !== spec &&
      contentSignature(playback.spec) !== contentSignature(spec);
    return isReplay || position.page >= composition.pages.length ? BEGINNING : position;
  }

  private wakeAt(place: string, time: number): void {
    clearTimeout(this.timers.get(place));
    this.timers.delete(place);
    const wait = time - performance.now();
    if (wait > LONGEST_TIMER) return;
    const timer = setTimeout(
      () => {
        this.timers.delete(place);
        this.onDue(place);
      },
      Math.max(0, wait),
    );
    this.timers.set(place, timer.unref());
  }
}
