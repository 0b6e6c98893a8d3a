/** The printer's status as it is last known: it polls for the nodes that watch, and keeps the link's notice. */
import { BackgroundJob, type BackgroundWork } from "../../link/background";
import type { Link } from "../../link/link";
import { describeStatus, HEALTHY, type Fault, type Status } from "../codec/status";
import type { EscposSettings } from "../settings";

interface Watcher {
  interval: number;
  emit: (status: Status) => unknown;
  /** The status that it was last given, as JSON. */
  emitted?: string;
}

/** How often a printer with a fault is asked again while no node watches it. */
const RECHECK = 3000;

export class StatusMonitor {
  private status: Status | undefined;
  private progress: string | undefined;
  private readonly watchers = new Set<Watcher>();
  private timer: NodeJS.Timeout | undefined;
  private readonly poll: BackgroundJob;
  private isSpoolBlocked = false;

  /** Where a session reports the status and its own progress. */
  readonly listeners = {
    observe: (status: Status): void => {
      this.update({ ...status, drawerOpen: status.drawerOpen !== this.settings.invertDrawer });
    },
    progress: (text: string | undefined): void => {
      this.progress = text;
      this.showNotice();
    },
  };

  constructor(
    private readonly link: Link,
    private readonly settings: EscposSettings,
    poll: BackgroundWork,
  ) {
    this.poll = link.background("status", poll, { priority: "background" });
    link.on("status", this.linkChanged);
  }

  get isDown(): boolean {
    return this.link.problem !== undefined || this.link.state === "listening";
  }

  snapshot(): Status {
    return structuredClone(this.status ?? HEALTHY);
  }

  noReply(): void {
    this.lose("no-reply");
  }

  setSpoolBlocked(isBlocked: boolean): void {
    this.isSpoolBlocked = isBlocked;
    this.showNotice();
  }

  watch(interval: number, emit: Watcher["emit"]): () => void {
    const watcher = { interval, emit };
    this.watchers.add(watcher);
    this.schedule(0);
    return () => {
      this.watchers.delete(watcher);
    };
  }

  pollNow(): void {
    // What was true before an outage says nothing now.
    if (this.status?.errors.includes("disconnected")) this.status = undefined;
    this.showNotice();
    this.schedule(0);
  }

  close(): void {
    clearTimeout(this.timer);
    this.link.off("status", this.linkChanged);
  }

  private readonly linkChanged = (): void => {
    if (this.isDown && !this.link.closed) this.lose("disconnected");
  };

  private lose(fault: Fault): void {
    this.update({ ...this.snapshot(), online: false, errors: [fault] });
  }

  private update(status: Status): void {
    this.status = status;
    const json = JSON.stringify(status);
    for (const watcher of this.watchers) {
      if (watcher.emitted === json) continue;
      watcher.emitted = json;
      watcher.emit(this.snapshot());
    }
    this.showNotice();
    if (!this.timer) this.schedule(RECHECK);
  }

  private showNotice(): void {
    const { status, progress, link } = this;
    const text = status && !this.isDown ? describeStatus(status) : undefined;
    if (progress) link.setNotice({ text: progress, level: "info" });
    else if (this.isSpoolBlocked) link.setNotice({ text: "spool disk failed", level: "error" });
    else link.setNotice(text === undefined ? undefined : { text, level: status?.online ? "warning" : "error" });
  }

  /** A notice such as "paper out" is checked even if no node watches, so that it goes when it stops being true. */
  private get isWanted(): boolean {
    return !this.link.closed && (this.watchers.size > 0 || this.link.notice !== undefined);
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    this.timer = this.isWanted ? setTimeout(this.tick, delay) : undefined;
  }

  private readonly tick = (): void => {
    const intervals = [...this.watchers].map(({ interval }) => interval);
    this.schedule(intervals.length > 0 ? Math.min(...intervals) : RECHECK);
    this.linkChanged();
    if (!this.isDown && this.isWanted) this.poll.request();
  };
}
