/** The driver of a feed. Listings converge in the background, one frame at a time, and commands go in between. */
import { tooLarge } from "../../base/errors";
import { ignore } from "../../base/util";
import type { BackgroundJob } from "../../link/background";
import { deployKey } from "../../link/deploy-state";
import { DesiredState } from "../../link/desired-state";
import type { Driver, Receiver } from "../../link/driver";
import type { AcceptedJob, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { Request } from "../../protocol/request";
import { totalBytes } from "../codec/frame";
import { encodeCommands } from "../commands/encode";
import { sequence } from "../commands/sequence";
import { createRecord, invalidate, type BoxRecord } from "../listings/feed/box-record";
import { isDue, planFeed } from "../listings/feed/plan";
import type { Step } from "../listings/feed/step";
import { readListings } from "../listings/read";
import type { Schedule } from "../listings/schedule";
import type { Model } from "../models";
import type { CommandPayload } from "../schema/command";
import type { ListingsPayload } from "../schema/listings";
import { findModel, type GuideSettings } from "../settings";
import { Progress } from "./progress";
import { Session } from "./session";

/** How often to look whether a box needs its next day or a new clock. */
const UPKEEP_EVERY = 10_000;
/** A box reboots about 10 s after a reset, and hears nothing for another 8. */
const REBOOT = 25_000;
const MAX_LISTINGS = 8;
const MAX_RECORDS = 256;
/** Roughly what a kept programme takes in memory. */
const PROGRAM_SIZE = 100;

const RECORDS = deployKey<Map<string, BoxRecord>>("boxes");

interface Feed {
  schedule: Schedule;
  steps: Step[];
  next: number;
  progress: Progress;
}

export class GuideDriver implements Driver {
  readonly pace: number;
  private readonly model: Model;
  /** Each `select` is a place. */
  private readonly displays: DesiredState<Schedule>;
  private readonly records: Map<string, BoxRecord>;
  private readonly upkeep: NodeJS.Timeout;
  private readonly reboot: BackgroundJob;
  private session: Session | undefined;
  /** The feed that is under way. */
  private feed: Feed | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: GuideSettings,
  ) {
    this.pace = settings.pace;
    this.model = findModel(settings);
    this.displays = new DesiredState(link, (wire, schedule) => this.writeStep(wire, schedule));
    this.records = link.deployState.getOrCreate(RECORDS, () => new Map<string, BoxRecord>());
    this.reboot = link.background("Restart", (wire) => this.awaitReboot(wire), { priority: "urgent" });
    this.upkeep = setInterval(() => {
      this.displays.restore((select, { content }) => isDue(content, this.recordFor(select)));
    }, UPKEEP_EVERY).unref();
  }

  /** The box never sends anything. */
  attach(): Receiver {
    return { data: ignore };
  }

  restore(): void {
    this.dropFeed();
    this.records.forEach(invalidate);
    this.displays.restore();
  }

  retain(exists: (owner: string) => boolean): void {
    this.displays.retain(exists);
    if (this.feed && !this.link.queue.has(this.feed.schedule.select)) this.dropFeed();
  }

  close(): void {
    clearInterval(this.upkeep);
  }

  command(payload: CommandPayload, request: Request): Promise<Outcome> {
    const { model, link } = this;
    const arrival = Date.now();
    const clockShift = this.displays.wanted.get(payload.select)?.content.clockShift;
    const commands = encodeCommands(payload, model, request, arrival, clockShift);
    const size = totalBytes(commands.flatMap(({ frames }) => frames));
    const run = async (wire: Wire): Promise<Outcome> => {
      const session = this.sessionOn(wire);
      const progress = new Progress(link, this.settings, size);
      const frames = sequence(commands, {
        model,
        addressing: session.addressing,
        recordFor: (select) => this.recordFor(select),
        configure: payload.configure ?? true,
        warn: request.warn,
        waited: () => Date.now() - arrival,
      });
      try {
        await session.send(frames, progress);
      } finally {
        if (!this.feed) progress.end();
      }
      if (commands.at(-1)?.payload.command === "reset") this.reboot.request();
      return { delivery: "sent" };
    };
    return link.submit({ label: payload.command, size, run });
  }

  async showListings(payload: ListingsPayload, request: Request): Promise<AcceptedJob> {
    const { select, force, clear } = payload;
    const { wanted } = this.displays;
    if (!wanted.has(select) && wanted.size >= MAX_LISTINGS) {
      throw tooLarge(`select is "${select}", but a link keeps listings for at most ${MAX_LISTINGS}. Clear one first.`);
    }
    const content = await readListings(payload, this.model, request.warn, { isReplacing: wanted.has(select) });
    const size = content.channels.reduce((sum, { programs }) => sum + programs.length * PROGRAM_SIZE, 0);
    const listings = { content, size, signature: "", owner: request.owner, label: "Listings" };
    // Only the plan can tell whether anything differs, so `DesiredState` must not skip it.
    const outcome = this.displays.show(select, { ...listings, priority: "background" }, { force: true, final: clear });
    if (force) invalidate(this.recordFor(select));
    return { outcome };
  }

  private async writeStep(wire: Wire, schedule: Schedule): Promise<Outcome | Reschedule> {
    const session = this.sessionOn(wire);
    const { addressing } = session;
    const feed = this.feed?.schedule === schedule ? this.feed : await this.startFeed(schedule, session);
    const step = feed.steps.at(feed.next++);
    if (step) {
      await session.send(addressing.on(schedule.select));
      await session.send(step.frames(), feed.progress);
      if (feed.next < feed.steps.length) return { rescheduleIn: 0 };
    }
    if (addressing.select !== undefined) await session.send(addressing.off());
    this.dropFeed();
    return { delivery: step ? "sent" : "skipped" };
  }

  private async startFeed(schedule: Schedule, session: Session): Promise<Feed> {
    const isContinuing = this.feed !== undefined && session.addressing.select === schedule.select;
    const steps = await planFeed(schedule, this.recordFor(schedule.select), this.model, { isContinuing });
    const total = steps.reduce((sum, { size }) => sum + size, 0);
    const feed = { schedule, steps, next: 0, progress: new Progress(this.link, this.settings, total) };
    // A plan that an outage overtook is made again.
    if (session.wire.open) this.feed = feed;
    return feed;
  }

  private dropFeed(): void {
    this.feed?.progress.end();
    this.feed = undefined;
  }

  /** Holds the line while the box starts, and then sends everything again. */
  private async awaitReboot(wire: Wire): Promise<void> {
    this.link.setNotice({ text: "restarting", level: "info" });
    await wire.pause(REBOOT).finally(() => {
      this.link.setNotice(undefined);
    });
    this.session = undefined;
    this.restore();
  }

  private sessionOn(wire: Wire): Session {
    if (this.session?.wire !== wire) this.session = new Session(wire);
    return this.session;
  }

  private recordFor(select: string): BoxRecord {
    const { records } = this;
    const record = records.get(select) ?? createRecord();
    // The one that was used longest ago makes room.
    records.delete(select);
    for (const old of records.keys()) if (records.size >= MAX_RECORDS) records.delete(old);
    records.set(select, record);
    return record;
  }
}
