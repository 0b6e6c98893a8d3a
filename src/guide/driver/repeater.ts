/**
 * Repeats what the boxes should hold, since nobody can know whether a box that never answers has restarted.
 *
 * A repeat has two parts. The urgent one is the setup, the lineup, the half hours on screen and the ads, and goes even
 * ahead of a feed that is under way. The rest is the future in order, and is sent only while the line is idle. A new
 * repeat drops what is left of the last: the far future can wait until it is near.
 */
import { ignore } from "../../base/util";
import { configurationFrame, newLookFrame } from "../codec/configuration";
import { isEmptyAd } from "../codec/encode-lines";
import type { Frame } from "../codec/frame";
import { adFrames, adResetFrames, hasRoomForAds } from "../commands/prerequisites";
import { repeatFirstScreen, repeatFuture } from "../listings/feed/repeat";
import { clockFrames } from "../listings/feed/setup";
import { totalSize } from "../listings/feed/step";
import { knows, type Model } from "../models";
import type { Boxes } from "./boxes";
import { adFrame } from "./content";
import type { Feeder } from "./feeder";
import type { Session } from "./session";
import type { WantedContent } from "./wanted";

interface Part {
  select: string;
  frames(): Iterable<Frame>;
  /** It opens a box's repeat. */
  isFirst?: boolean;
}

export class Repeater {
  /** In reverse order. */
  private urgent: Part[] = [];
  private rest: Iterator<Part, undefined> | undefined;

  constructor(
    private readonly model: Model,
    private readonly boxes: Boxes,
    private readonly wanted: WantedContent,
    private readonly feeder: Feeder,
  ) {}

  get hasUrgent(): boolean {
    return this.urgent.length > 0;
  }

  get isUnderWay(): boolean {
    return this.hasUrgent || this.rest !== undefined;
  }

  /** The bytes that a repeat would take, so many milliseconds from now, until every box has its first screen. */
  firstScreenSize(ahead: number): number {
    const contexts = this.wanted.selects.flatMap((select) => this.feeder.context(select) ?? []);
    return totalSize(contexts.flatMap((context) => repeatFirstScreen(context, ahead)));
  }

  start(): void {
    this.wanted.dropStaleBlanks();
    const { selects } = this.wanted;
    const screens = selects.flatMap((select) => this.screenParts(select));
    this.urgent = [...screens, ...selects.flatMap((select) => this.adParts(select))].reverse();
    this.rest = selects.length > 0 ? this.futureParts(selects) : undefined;
    for (const select of selects) {
      // A `lineup` command has replaced a day, so the record has no programmes to repeat.
      const days = [...this.boxes.recordFor(select).days.values()];
      if (days.some(({ rows }) => !rows)) this.wanted.resendListings(select);
    }
  }

  stop(): void {
    this.urgent = [];
    this.rest = undefined;
  }

  async sendNext(session: Session): Promise<void> {
    const { urgent } = this;
    const part = urgent.at(-1) ?? this.rest?.next().value;
    if (!part) {
      this.stop();
      return;
    }
    if (part.isFirst) session.restart();
    await session.sendTo(part.select, part.frames());
    // Only now, or the next repeat could begin while this one still has the line.
    urgent.pop();
  }

  private screenParts(select: string): Part[] {
    const context = this.feeder.context(select);
    const setup = { select, frames: () => this.setupFrames(select), isFirst: true };
    return [setup, ...(context ? repeatFirstScreen(context) : []).map((step) => ({ ...step, select }))];
  }

  private *futureParts(selects: readonly string[]): Generator<Part, undefined> {
    for (const select of selects) {
      const context = this.feeder.context(select);
      for (const step of context ? repeatFuture(context) : []) yield { ...step, select };
    }
  }

  private *setupFrames(select: string): Generator<Frame> {
    const { model } = this;
    const record = this.boxes.recordFor(select);
    const context = this.feeder.context(select);
    yield configurationFrame(record.configuration, model);
    if (knows(model, "new-look")) yield newLookFrame(record.newLook, model);
    if (context && !record.isClockOverridden) yield* clockFrames(context);
  }

  /** The ads are reset, which blanks them for a moment, only if the box would otherwise stop taking them. */
  private adParts(select: string): Part[] {
    const { model, wanted } = this;
    const record = this.boxes.recordFor(select);
    const box = { model, record, configure: true, warn: ignore };
    const numbers = wanted.ads(select).map(({ number }) => number);
    let isReset = false;
    function* makeRoom(): Generator<Frame> {
      isReset = !hasRoomForAds(numbers.length, model, record);
      if (isReset) yield* adResetFrames(box);
    }
    function* repeat(number: number): Generator<Frame> {
      const ad = wanted.ads(select).find((candidate) => candidate.number === number);
      if (ad && !(isReset && isEmptyAd(adFrame(ad)))) yield* adFrames(number, adFrame(ad), box);
    }
    const ads = numbers.map((number) => ({ select, frames: () => repeat(number) }));
    return ads.length > 0 ? [{ select, frames: makeRoom }, ...ads] : [];
  }
}
