/** Brings a box up to date with its listings, one step at a time, so that other jobs can go in between. */
import type { Link } from "../../link/link";
import { planFeed } from "../listings/feed/plan";
import { isDue, type FeedContext } from "../listings/feed/setup";
import { ON_SCREEN, totalSize, type Step } from "../listings/feed/step";
import type { Schedule } from "../listings/schedule";
import type { Model } from "../models";
import { findModel, type GuideSettings } from "../settings";
import type { Boxes } from "./boxes";
import { Progress } from "./progress";
import type { Session } from "./session";
import type { WantedContent } from "./wanted";

interface Feed {
  schedule: Schedule;
  steps: Step[];
  next: number;
  progress: Progress;
}

export class Feeder {
  private readonly model: Model;
  /** The feed that is under way. */
  private feed: Feed | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: GuideSettings,
    private readonly boxes: Boxes,
    private readonly wanted: WantedContent,
  ) {
    this.model = findModel(settings);
  }

  get isBusy(): boolean {
    return this.feed !== undefined;
  }

  get isOnFirstScreen(): boolean {
    return this.feed?.steps.at(this.feed.next)?.rank === ON_SCREEN;
  }

  /** Undefined for boxes that have no listings. */
  context(select: string): FeedContext | undefined {
    const schedule = this.wanted.schedule(select);
    if (!schedule) return undefined;
    return {
      schedule,
      record: this.boxes.recordFor(select),
      model: this.model,
      now: () => Date.now() + schedule.clockShift,
    };
  }

  /** Starts a feed for each box that needs a new clock or its next day. */
  resendDue(): void {
    for (const select of this.wanted.selects) {
      const context = this.context(select);
      if (context && context.schedule.channels.length > 0 && isDue(context)) this.wanted.resendListings(select);
    }
  }

  /** Sends the next step, after planning anew if the listings have changed. Resolves false if none is left. */
  async sendStep(session: Session, select: string): Promise<boolean> {
    const context = this.context(select);
    if (!context) return false;
    const feed = this.feed?.schedule === context.schedule ? this.feed : await this.plan(context, session, select);
    const step = feed.steps.at(feed.next);
    if (!step) return false;
    feed.next++;
    await session.sendTo(select, step.frames(), feed.progress);
    if (feed.next === 1) this.boxes.invalidateOverlapping(select);
    context.record.stepsSent++;
    if (feed.next === feed.steps.length) context.record.mustWipe = false;
    return feed.next < feed.steps.length;
  }

  drop(): void {
    this.feed?.progress.end();
    this.feed = undefined;
  }

  private async plan(context: FeedContext, session: Session, select: string): Promise<Feed> {
    const isContinuing = this.feed !== undefined && session.addressing.select === select;
    const steps = await planFeed(context, { isContinuing });
    const progress = new Progress(this.link, this.settings, totalSize(steps));
    const feed = { schedule: context.schedule, steps, next: 0, progress };
    // A plan that an outage overtook is made again.
    if (session.wire.open) this.feed = feed;
    return feed;
  }
}
