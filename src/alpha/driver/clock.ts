/** Keeps the signs' clocks in step with the link's time zone: always with `syncClock`, and else once content needs them. */
import type { BackgroundJob } from "../../link/background";
import { deployKey } from "../../link/deploy-state";
import type { Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { readWallClock } from "../../text/locale";
import { covers, overlaps } from "../codec/header";
import { BROADCAST } from "../codec/tables/codes";
import { clockCommands } from "../commands/encode";
import { needsClock, type SignContent } from "../content/content";
import type { SpecialPayload } from "../schema/command";
import { resolveModel, type AlphaSettings } from "../settings";
import type { Session } from "./session";
import { MAX_SIGNS } from "./signs";

const SET_BY_FLOW = deployKey<Set<string>>("clocks set by the flow");

export class SignClock {
  private readonly job: BackgroundJob;
  private timer: NodeJS.Timeout | undefined;
  /** The headers whose clocks have been set within this hour, or are waiting to be. */
  private readonly current = new Set<string>();
  /** What is still to be set: a header, and the index of one of its `clockCommands`. */
  private waiting: { header: string; part: number }[] = [];
  /** The headers to which the flow has sent a time of its own. */
  private readonly setByFlow: Set<string>;

  constructor(
    link: Link,
    private readonly settings: AlphaSettings,
    private readonly session: Session,
    private readonly contents: () => SignContent[],
  ) {
    this.job = link.background("Setting the clock", (wire) => this.setNext(wire));
    this.setByFlow = link.deployState.getOrCreate(SET_BY_FLOW, () => new Set());
    link.on("clockStep", () => {
      this.setAgain();
    });
  }

  /** Sets the clocks under a header, unless that has been done. */
  need(given: string): void {
    const header = this.settings.syncClock ? BROADCAST : given;
    if (this.current.has(header) || this.isLeftToFlow(header)) return;
    this.current.add(header);
    this.waiting.push(...this.commands().map((_, part) => ({ header, part })));
    this.job.request();
    // Clocks go forward and back on the hour, and a sign takes no seconds.
    const { minute, second } = readWallClock(new Date(), this.settings.timeZone);
    const untilNextHour = ((59 - minute) * 60 + 61 - second) * 1000;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.setAgain();
    }, untilNextHour);
  }

  /** Sets every clock that is needed. */
  setAgain(): void {
    this.current.clear();
    this.waiting = [];
    if (this.settings.syncClock) this.need(BROADCAST);
    for (const content of this.contents().filter(needsClock)) this.need(content.header);
  }

  /** Notes the flow's own command. A time that it chose stands, until it sends `sync-clock`. */
  noteCommand(header: string, name: SpecialPayload["command"]): void {
    if (name === "sync-clock") this.setByFlow.delete(header);
    if (["set-time", "set-day", "set-date"].includes(name) && this.setByFlow.size < MAX_SIGNS) {
      this.setByFlow.add(header);
    }
  }

  /** Whether the link looks after this sign's clock. */
  keeps(header: string): boolean {
    return (
      [...this.current].some((own) => covers(own, header)) &&
      ![...this.setByFlow].some((other) => overlaps(other, header))
    );
  }

  /** The commands that set a clock to the time now. */
  commands(offset = 0): string[] {
    return clockCommands(new Date(Date.now() + offset), resolveModel(this.settings), this.settings.timeZone);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private isLeftToFlow(header: string): boolean {
    return !this.settings.syncClock && [...this.setByFlow].some((other) => overlaps(other, header));
  }

  private async setNext(wire: Wire): Promise<Reschedule | undefined> {
    const next = this.waiting.at(0);
    if (!next) return undefined;
    if (this.session.restartTime > 0) return { rescheduleIn: this.session.restartTime };
    const command = this.commands().at(next.part);
    if (command && !this.isLeftToFlow(next.header)) {
      await this.session.transmit(wire, next.header, [command], { noSideEffects: true });
    }
    this.waiting = this.waiting.filter((other) => other !== next);
    return { rescheduleIn: 0 };
  }
}
