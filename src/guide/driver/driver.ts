/** The driver of a feed. Listings converge in the background, one frame at a time, and commands go in between. */
import { tooLarge } from "../../base/errors";
import type { Request } from "../../protocol/request";
import { ignore } from "../../base/util";
import { DesiredState } from "../../link/desired-state";
import type { Driver, Receiver } from "../../link/driver";
import type { AcceptedJob, Reschedule, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { encodeParcels } from "../commands/encode";
import { isDue, planFeed, type Step } from "../listings/feed/plan";
import { sizeOf } from "../codec/frame";
import { Line, Progress } from "./session";
import type { ListingsPayload } from "../schema/listings";
import { readListings } from "../listings/read";
import type { Schedule } from "../listings/schedule";
import type { Model } from "../models";
import type { CommandPayload } from "../schema/command";
import { createRecord, doubt, type BoxRecord } from "../listings/feed/box-record";
import { sequence } from "../commands/sequence";
import { modelOf, type GuideSettings } from "../settings";

/** How often to look whether a box needs its next day or a new clock. */
const UPKEEP_EVERY = 10_000;
/** A box reboots about 10 s after a reset, and hears nothing for another 8. */
const REBOOT = 25_000;
const MAX_LISTINGS = 8;
const MAX_RECORDS = 256;
/** Roughly what a kept programme takes in memory. */
const PROGRAM_SIZE = 100;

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
  private line: Line | undefined;
  /** The feed that is under way. */
  private feed: Feed | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: GuideSettings,
  ) {
    this.pace = settings.pace;
    this.model = modelOf(settings);
    this.displays = new DesiredState(link, (wire, schedule) => this.writeStep(wire, schedule));
    this.records = (link.deployState.get("boxes") as typeof this.records | undefined) ?? new Map<string, BoxRecord>();
    link.deployState.set("boxes", this.records);
    this.upkeep = setInterval(() => {
      this.displays.restore((select, { content }) => isDue(content, this.recordOf(select)));
    }, UPKEEP_EVERY).unref();
  }

  /** The box never sends anything. */
  attach(): Receiver {
    return { data: ignore };
  }

  restore(): void {
    this.dropFeed();
    this.records.forEach(doubt);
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
    const parcels = encodeParcels(payload, model, request, arrival, clockShift);
    const size = sizeOf(parcels.flatMap(({ frames }) => frames));
    const run = async (wire: Wire): Promise<Outcome> => {
      const line = this.lineOn(wire);
      const progress = new Progress(link, this.settings, size);
      const frames = sequence(parcels, {
        model,
        addressing: line.addressing,
        recordOf: (select) => this.recordOf(select),
        configure: payload.configure ?? true,
        warn: request.warn,
        waited: () => Date.now() - arrival,
      });
      try {
        await line.send(frames, progress);
      } finally {
        if (!this.feed) progress.end();
      }
      if (parcels.at(-1)?.payload.command === "reset") this.awaitReboot();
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
    const content = await readListings(payload, this.model, request.warn, wanted.has(select));
    const size = content.channels.reduce((sum, { programs }) => sum + programs.length * PROGRAM_SIZE, 0);
    const listings = { content, size, signature: "", owner: request.owner, label: "Listings" };
    // Only the plan can tell whether anything differs, so `Displays` must not skip it.
    const outcome = this.displays.show(select, { ...listings, priority: "background" }, { force: true, final: clear });
    if (force) doubt(this.recordOf(select));
    return { outcome };
  }

  private async writeStep(wire: Wire, schedule: Schedule): Promise<Outcome | Reschedule> {
    const line = this.lineOn(wire);
    const { addressing } = line;
    const feed = this.feed?.schedule === schedule ? this.feed : await this.startFeed(schedule, line);
    const step = feed.steps.at(feed.next++);
    if (step) {
      await line.send(addressing.on(schedule.select));
      await line.send(step.frames(), feed.progress);
      if (feed.next < feed.steps.length) return { rescheduleIn: 0 };
    }
    if (addressing.select !== undefined) await line.send(addressing.off());
    this.dropFeed();
    return { delivery: step ? "sent" : "skipped" };
  }

  private async startFeed(schedule: Schedule, line: Line): Promise<Feed> {
    const isContinuing = this.feed !== undefined && line.addressing.select === schedule.select;
    const steps = await planFeed(schedule, this.recordOf(schedule.select), this.model, { isContinuing });
    const total = steps.reduce((sum, { size }) => sum + size, 0);
    const feed = { schedule, steps, next: 0, progress: new Progress(this.link, this.settings, total) };
    // A plan that an outage overtook is made again.
    if (line.wire.open) this.feed = feed;
    return feed;
  }

  private dropFeed(): void {
    this.feed?.progress.end();
    this.feed = undefined;
  }

  /** Holds the line while the box starts, and then sends everything again. */
  private awaitReboot(): void {
    const run = async (wire: Wire): Promise<Outcome> => {
      this.link.setNotice({ text: "restarting", level: "info" });
      await wire.pause(REBOOT).finally(() => {
        this.link.setNotice(undefined);
      });
      this.line = undefined;
      this.restore();
      return { delivery: "sent" };
    };
    if (this.link.closed) return;
    this.link.submit({ label: "Restart", size: 0, priority: "urgent", internal: true, run }).catch(ignore);
  }

  private lineOn(wire: Wire): Line {
    if (this.line?.wire !== wire) this.line = new Line(wire);
    return this.line;
  }

  private recordOf(select: string): BoxRecord {
    const { records } = this;
    const record = records.get(select) ?? createRecord();
    // The one that was used longest ago makes room.
    records.delete(select);
    for (const old of records.keys()) if (records.size >= MAX_RECORDS) records.delete(old);
    records.set(select, record);
    return record;
  }
}
