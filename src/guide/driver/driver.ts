/**
 * The driver of a one-way feed. It shares one slow line among four kinds of work, a frame or two at a time:
 *
 *   1. Commands and ads, in their order.
 *   2. The urgent part of a repeat (`repeater.ts`).
 *   3. A feed, which sends what differs between the listings and a box's record (`feeder.ts`).
 *   4. The rest of a repeat.
 *
 * The queue lets a job keep its turn until it ends. So the job of a long feed sends the urgent part of a repeat itself,
 * and the job of a repeat ends as soon as listings are waiting.
 */
import { ignore } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { BackgroundJob } from "../../link/background";
import type { Driver, LinkUser, Receiver } from "../../link/driver";
import type { AcceptedJob, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { FoundChannels } from "../../protocol/protocol";
import { nodeIdOf, type Request } from "../../protocol/request";
import { totalBytes } from "../codec/frame";
import { encodeCommands, type EncodedCommand, type KnownBox } from "../commands/encode";
import { adFrames, adResetFrames, warnIfAdsAreOff } from "../commands/prerequisites";
import { sequence } from "../commands/sequence";
import { invalidateListings } from "../listings/feed/box-record";
import { describeFound, type Found } from "../listings/found-channels";
import { readListings } from "../listings/read";
import type { Listings } from "../listings/schedule";
import type { Model } from "../models";
import type { CommandPayload } from "../schema/command";
import type { ListingsPayload } from "../schema/listings";
import { findModel, type GuideSettings } from "../settings";
import { Boxes, overlaps } from "./boxes";
import { adFrame, describeListings, listingsPlace, type Content, type WantedListings } from "./content";
import { Feeder } from "./feeder";
import { feedRate, Progress } from "./progress";
import { RefreshTimer } from "./refresh-timer";
import { Repeater } from "./repeater";
import { Session } from "./session";
import { WantedContent } from "./wanted";

/** A box reboots about 10 s after a reset, and hears nothing for another 8. */
const REBOOT = 25_000;
/** What a message with several ads ends as: the first of these that any of them did. */
const COMBINED_DELIVERIES = ["pending", "sent", "superseded", "skipped"] as const;

const isAdCommand = ({ payload }: EncodedCommand): boolean =>
  payload.command === "local-ad" || payload.command === "ad-reset";

export class GuideDriver implements Driver {
  readonly pace: number;
  private readonly model: Model;
  private readonly boxes: Boxes;
  private readonly wanted: WantedContent;
  private readonly feeder: Feeder;
  private readonly repeater: Repeater;
  private readonly refreshTimer: RefreshTimer;
  private readonly repeatJob: BackgroundJob;
  private readonly rebootJob: BackgroundJob;
  private readonly upkeep: NodeJS.Timeout;
  /** How many steps their box had been sent when listings came. */
  private readonly stepsBefore = new WeakMap<Listings, number>();
  /** The channels in the last listings of each node, by its id. */
  private readonly found = new Map<string, Found>();
  private session: Session | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: GuideSettings,
  ) {
    this.pace = settings.pace;
    this.model = findModel(settings);
    this.boxes = new Boxes(link);
    this.wanted = new WantedContent(link, this.model, (wire, content, place) => this.write(wire, content, place));
    this.feeder = new Feeder(link, settings, this.boxes, this.wanted);
    this.repeater = new Repeater(this.model, this.boxes, this.wanted, this.feeder);
    this.refreshTimer = new RefreshTimer(
      settings.refresh,
      (ahead) => (1000 * this.repeater.firstScreenSize(ahead)) / feedRate(link, settings),
    );
    this.repeatJob = link.background("Repeat", (wire) => this.repeat(wire), { priority: "background" });
    this.rebootJob = link.background("Restart", (wire) => this.awaitReboot(wire), { priority: "urgent" });
    this.upkeep = setInterval(() => {
      this.tick();
    }, this.refreshTimer.interval).unref();
    link.on("clockStep", (step) => {
      this.followClockStep(step);
    });
  }

  /** The box never sends anything. */
  attach(): Receiver {
    return { data: ignore };
  }

  restore(): void {
    this.feeder.drop();
    this.repeater.stop();
    this.refreshTimer.connected();
    this.boxes.invalidateAll();
    this.wanted.restore();
  }

  retain(mayWrite: (owner: string) => boolean, users: readonly LinkUser[]): void {
    this.wanted.retain(mayWrite, users);
    const deployed = new Set(users.map(({ owner }) => nodeIdOf(owner)));
    for (const nodeId of this.found.keys()) if (!deployed.has(nodeId)) this.found.delete(nodeId);
  }

  async close(): Promise<void> {
    clearInterval(this.upkeep);
    await Promise.all([this.boxes.close(), this.wanted.close()]);
  }

  /** Ads are display content. Among other commands, or without `configure`, they become that once they are sent. */
  command(payload: CommandPayload, request: Request): Promise<Outcome> {
    const { configure = true } = payload;
    const arrival = Date.now();
    const commands = encodeCommands(payload, this.model, request, arrival, (select) => this.describeBox(select));
    if (configure && commands.every(isAdCommand)) return this.showAds(commands, request);
    const size = totalBytes(commands.flatMap(({ frames }) => frames));
    const run = async (wire: Wire): Promise<Outcome> => {
      await this.sendCommands(this.sessionOn(wire), commands, { configure, warn: request.warn, arrival, size });
      for (const command of commands) this.afterCommand(command, request.owner);
      return { delivery: "sent" };
    };
    const outcome = this.link.submit({ label: payload.command, size, run });
    for (const command of commands) this.beforeCommand(command);
    return outcome;
  }

  async showListings(payload: ListingsPayload, { warn, owner }: Request): Promise<AcceptedJob> {
    const { select, merge } = payload;
    const isReplacing = this.wanted.hasListings(select);
    const onFound = (found: Found): void => {
      this.found.set(nodeIdOf(owner), found);
    };
    const listings = await readListings(payload, {
      model: this.model,
      warn,
      arrival: Date.now(),
      isReplacing,
      onFound,
    });
    const described = await describeListings(select, listings, owner);
    const record = this.boxes.recordFor(select);
    this.stepsBefore.set(listings, record.stepsSent);
    const outcome = this.wanted.showListings(described, {
      place: listingsPlace(select, merge ? owner : undefined),
      warn,
    });
    record.commandedChannels = undefined;
    if (payload.force) {
      invalidateListings(record);
      record.mustWipe = true;
    }
    return { outcome };
  }

  channelsFound(nodeId: string): FoundChannels | undefined {
    const found = this.found.get(nodeId);
    return found && describeFound(found, this.model);
  }

  private describeBox(select: string): KnownBox {
    const schedules = this.wanted.selects
      .filter((other) => overlaps(other, select))
      .flatMap((other) => this.wanted.schedule(other) ?? []);
    const commanded = this.boxes.recordFor(select).commandedChannels ?? [];
    const clockShift = this.wanted.schedule(select)?.clockShift ?? 0;
    return { clockShift, channels: [...commanded, ...schedules.flatMap(({ channels }) => channels)] };
  }

  private showAds(commands: readonly EncodedCommand[], { owner, warn }: Request): Promise<Outcome> {
    const outcomes = commands.map(({ payload, select, frames }) => {
      if (payload.command !== "local-ad") return this.wanted.resetAds(select, owner);
      warnIfAdsAreOff(this.model, this.boxes.recordFor(select), warn);
      return this.wanted.showAd(select, payload.number, frames[0], { owner, force: payload.force });
    });
    return Promise.all(outcomes).then((ended) => ({
      delivery:
        COMBINED_DELIVERIES.find((delivery) => ended.some((outcome) => outcome.delivery === delivery)) ?? "sent",
    }));
  }

  /** What later messages must know of a command while it waits. */
  private beforeCommand({ payload, select }: EncodedCommand): void {
    if (payload.command === "lineup") this.boxes.recordFor(select).commandedChannels = payload.channels;
    else if (payload.command === "local-ad") this.wanted.withdrawAds(select, payload.number);
    else if (payload.command === "ad-reset") this.wanted.withdrawAds(select);
  }

  private afterCommand({ payload, select, frames }: EncodedCommand, owner: string): void {
    const { command } = payload;
    if (command === "local-ad") this.wanted.noteAd(select, payload.number, frames[0], owner);
    else if (command === "ad-reset") this.wanted.noteAdReset(select, owner);
    else if (command === "lineup") this.wanted.noteLineup(select);
    else if (command === "configuration" || command === "new-look") this.boxes.configurationChanged(select);
    else if (command === "reset") this.rebootJob.request();
  }

  private async sendCommands(
    session: Session,
    commands: readonly EncodedCommand[],
    { configure, warn, arrival, size }: { configure: boolean; warn: Warn; arrival: number; size: number },
  ): Promise<void> {
    const { model, boxes } = this;
    const progress = new Progress(this.link, this.settings, size);
    const waited = (): number => Date.now() - arrival;
    const context = { model, addressing: session.addressing, recordFor: boxes.recordFor, configure, warn, waited };
    try {
      await session.send(sequence(commands, context), progress);
    } finally {
      if (!this.feeder.isBusy) progress.end();
    }
  }

  private async write(wire: Wire, content: Content, place: string): Promise<Outcome | Reschedule> {
    const session = this.sessionOn(wire);
    if (content.kind === "listings") return this.writeListings(session, content);
    const box = { model: this.model, record: this.boxes.recordFor(content.select), configure: true, warn: ignore };
    await session.sendTo(
      content.select,
      content.kind === "ad" ? adFrames(content.number, adFrame(content), box) : adResetFrames(box),
    );
    // An ad that changes faster than the line can carry it must not hold up the listings for ever.
    if (!this.wanted.isWanted(place, content)) await this.sendLowerPriority(session);
    else if (this.wanted.waiting("ad", place) === undefined) await session.boxOff();
    return { delivery: "sent" };
  }

  private async writeListings(session: Session, { select, listings }: WantedListings): Promise<Outcome | Reschedule> {
    if (this.repeater.hasUrgent) {
      await this.repeater.sendNext(session);
      return { rescheduleIn: 0 };
    }
    if (await this.feeder.sendStep(session, select)) return { rescheduleIn: 0 };
    await session.boxOff();
    this.feeder.drop();
    if (this.repeater.isUnderWay) this.repeatJob.request();
    return { delivery: this.boxes.recordFor(select).stepsSent === this.stepsBefore.get(listings) ? "skipped" : "sent" };
  }

  private async sendLowerPriority(session: Session): Promise<void> {
    const select = this.wanted.waiting("listings");
    if (select === undefined || this.repeater.hasUrgent) await this.repeater.sendNext(session);
    else await this.feeder.sendStep(session, select);
  }

  private async repeat(wire: Wire): Promise<Reschedule | undefined> {
    if (this.wanted.waiting("listings") !== undefined) return undefined;
    const session = this.sessionOn(wire);
    await this.repeater.sendNext(session);
    if (this.repeater.isUnderWay) return { rescheduleIn: 0 };
    await session.boxOff();
    return undefined;
  }

  private tick(): void {
    const { feeder, repeater } = this;
    feeder.resendDue();
    if (this.refreshTimer.tick({ isRepeating: repeater.hasUrgent, isOnFirstScreen: feeder.isOnFirstScreen })) {
      repeater.start();
    }
    if (repeater.isUnderWay) this.repeatJob.request();
  }

  private followClockStep(step: number): void {
    this.wanted.clockStepped(step);
    for (const select of this.wanted.selects) this.boxes.recordFor(select).clock = undefined;
    this.feeder.resendDue();
  }

  /** Holds the line while the box starts, and then sends everything again. */
  private async awaitReboot(wire: Wire): Promise<void> {
    this.link.setNotice({ text: "restarting", level: "info" });
    await wire.pause(REBOOT).finally(() => {
      this.link.setNotice(undefined);
    });
    this.sessionOn(wire).restart();
    this.restore();
  }

  private sessionOn(wire: Wire): Session {
    if (this.session?.wire !== wire) this.session = new Session(wire);
    return this.session;
  }
}
