/**
 * One terminal as its host sees it: the screen that it should show, and the jobs that get it there.
 *
 * What it should show is its own screen or, without one, the link's home screen. `ScreenState` knows what it does
 * show, and works out the write that leads from the one to the other. That happens when a job's turn comes and not when
 * its message arrives, so a backlog of screens costs one write.
 *
 *     disconnected -> ready      a session opens; the screen is drawn before any job that has waited
 *     ready        -> waiting    a key has locked the keyboard, and has gone to the flow
 *     waiting      -> ready      any write that unlocks; after `unlockAfter`, one that does nothing else
 *     any          -> disconnected   what the terminal shows is unknown from then on
 *
 * Invariants:
 * - Screens and raw records reach the terminal in the order of their messages. Screens replace each other in the queue,
 *   but never across a record, since the number of records so far is part of their place.
 * - The host's own redraws are background jobs, so they never supersede a message.
 * - A message that the queue refuses changes nothing.
 * - A fixed terminal's jobs are in the link's queue and outlast an outage. Those of a client that dialled in are in its
 *   connection's queue, so that a slow client delays no other, and end when it leaves.
 */
import { PlacardError, quote } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { BackgroundJob } from "../../link/background";
import type { Job, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Key } from "../codec/tables/codes";
import type { Screen } from "../screen/layout";
import type { Session } from "./session";
import { splitIntoLines, type Model, type Position } from "../models";
import type { HostRecord, TerminalRecord } from "../codec/records";
import { ScreenState, type DrawOptions, type Write } from "../screen/screen-state";

/** A screen and the node that sent it. Without a screen, the flow draws with orders of its own. */
export interface DesiredScreen {
  screen: Screen | undefined;
  owner: string;
}

export interface TerminalEvent {
  event: "input" | "connect" | "disconnect";
  terminal: string;
  payload: Record<string, string> | string;
  screen?: string;
  key?: Key;
  cursor?: Position;
}

export interface Host {
  readonly link: Link;
  readonly model: Model;
  readonly unlockAfter: number;
  readonly home: DesiredScreen | undefined;
  emit(event: TerminalEvent): void;
}

/** How soon a job looks again whether a client has finished saying what it is. */
export const NOT_READY = { rescheduleIn: 10 };
/** A keyboard locks at each key, so more than a few without an answer come from no operator. */
const MAX_UNANSWERED = 16;

export const hasLeft = (id: string): PlacardError =>
  new PlacardError("CLOSED", `The terminal ${quote(id)} is not connected. Nothing was sent.`);

export class Terminal {
  /** Its own screen. Without one it shows the home screen. */
  own: DesiredScreen | undefined;
  session: Session | undefined;
  private readonly state: ScreenState;
  /** How many screens have been asked for, and how many of those had been when the last one was written. */
  private asked = 0;
  private written = 0;
  /** Part of a screen's place in the queue, so that no screen overtakes a record that was sent before it. */
  private records = 0;
  private lastPlace: string | undefined;
  /** How often a message has given it a screen of its own, or taken that away. */
  private choices = 0;
  private unanswered = 0;
  private mustUnlock = false;
  private readonly redrawJob: BackgroundJob;
  private readonly unlockJob: BackgroundJob;
  private readonly restoreJob: BackgroundJob;
  private unlockTimer: NodeJS.Timeout | undefined;

  /** A `fixed` terminal is on the link's own line, and outlasts an outage. Any other has dialled in. */
  constructor(
    private readonly host: Host,
    readonly id: string,
    private readonly unit: string,
    readonly fixed: boolean,
  ) {
    this.state = new ScreenState(host.model);
    this.redrawJob = host.link.background(`Redraw for ${id}`, this.catchUp);
    this.unlockJob = host.link.background(`Unlock ${id}`, async () => {
      if (this.session) await this.send(this.session, this.state.unlock());
    });
    this.restoreJob = host.link.background(`Screen for ${id}`, this.catchUp, { priority: "urgent" });
  }

  private get desired(): Screen | undefined {
    return (this.own ?? this.host.home)?.screen;
  }

  connect(session: Session): void {
    this.session = session;
    // A 3270 client's keyboard is locked until the first write. A record that has waited must not be drawn over.
    this.mustUnlock = this.host.model.startsLocked;
    this.request(this.restoreJob);
    this.host.emit({ event: "connect", terminal: this.id, payload: {} });
  }

  disconnect(): void {
    this.host.emit({ event: "disconnect", terminal: this.id, payload: {}, screen: this.state.name });
    this.session = undefined;
    this.state.forget();
    this.answered();
  }

  /** Gives it a screen of its own, or takes that away. One that the queue refuses changes nothing. */
  showOwn(own: DesiredScreen | undefined, options: DrawOptions, warn: Warn): Promise<Outcome> {
    const before = this.own;
    this.own = own;
    try {
      const outcome = this.show(options, warn, { internal: false });
      this.choices++;
      return outcome;
    } catch (error) {
      this.own = before;
      throw error;
    }
  }

  /** Sends the home screen. That is kept whatever the queue holds, so the queue never refuses it. */
  async showHome(options: DrawOptions, warn: Warn): Promise<Outcome> {
    return this.show(options, warn, { internal: true });
  }

  private show(options: DrawOptions, warn: Warn, { internal }: Pick<Job, "internal">): Promise<Outcome> {
    const { state, desired, lastPlace } = this;
    const turn = this.asked + 1;
    const place = `${this.id} ${this.records}`;
    const outcome = this.submit({ label: "Screen", place, internal }, async (session) => {
      if (this.desired !== desired) return { delivery: "superseded" };
      const kept = desired ? state.keptFrom(desired) : [];
      await this.draw(session);
      // A redraw may have come first, and have taken this screen with it.
      if (this.written >= turn) return { delivery: "sent" };
      return { delivery: kept.length > 0 ? "pending" : "skipped" };
    });
    // Screens never expire, so those between the records of a long outage would fill the queue.
    if (this.fixed && lastPlace !== undefined && lastPlace !== place) this.host.link.queue.withdraw(lastPlace);
    this.lastPlace = place;
    this.asked = turn;
    state.requestOptions(options);
    for (const { name } of desired ? state.keptFrom(desired) : []) {
      warn(
        `The input field ${quote(name)} was left as it is, since the operator may be typing. Set reset to change it.`,
      );
    }
    return outcome.then((result) => {
      if (result.delivery === "pending" && !this.fixed && (!this.session || this.host.link.closed)) {
        throw hasLeft(this.id);
      }
      return result;
    });
  }

  /**
   * Sends a record that the flow has made. With an `owner`, an Erase/Write takes the terminal off its screen, but only
   * when its turn comes: one that fails before then changes nothing.
   */
  command(record: HostRecord, name: string | undefined, owner?: string): Promise<Outcome> {
    const { choices } = this;
    const { command = "write", orders } = record;
    // A write may fill a hidden field that an earlier record made.
    const secret = command === "write" ? orders.length > 0 : orders.some((order) => "hidden" in order && order.hidden);
    const outcome = this.submit({ label: command }, async (session) => {
      if (owner && command === "erase-write" && this.choices === choices) this.own = { screen: undefined, owner };
      this.state.apply(record, name);
      await this.send(session, { record, meaning: `Command ${command}`, secret });
      return { delivery: "sent" };
    });
    this.records++;
    return outcome;
  }

  receive({ key, problem, ...record }: TerminalRecord): void {
    const { host, state } = this;
    const input = {
      event: "input",
      terminal: this.id,
      screen: state.name,
      key,
      cursor: record.cursor,
    } as const;
    if (key === "print" && this.fixed && host.link.virtual) {
      host.emit({ ...input, payload: splitIntoLines(record.text ?? "", host.model) });
      return;
    }
    if (problem || !key || key === "print") {
      this.unlock();
      return;
    }
    if (++this.unanswered > MAX_UNANSWERED) return;
    this.unlockTimer ??= setTimeout(() => {
      this.unlock();
    }, host.unlockAfter);
    this.mustUnlock = key === "clear";
    const values = state.read({ key, ...record });
    if (key === "clear") state.forget();
    if (!values || key === "clear") this.request(this.redrawJob);
    if (values) host.emit({ ...input, payload: values });
  }

  /** Goes on until nothing is left to write, since a key may arrive while it runs. */
  private readonly catchUp = async (): Promise<void> => {
    while (this.session && (await this.draw(this.session))) {
      // Each round has written.
    }
    if (this.session && this.mustUnlock) await this.send(this.session, this.state.unlock());
  };

  private request(job: BackgroundJob): void {
    if (this.session?.wire.open) job.request(this.fixed ? undefined : this.session.wire);
  }

  private unlock(): void {
    this.request(this.unlockJob);
  }

  private async draw(session: Session): Promise<boolean> {
    const { asked } = this;
    const write = this.state.next(this.desired);
    if (!write) return false;
    await this.send(session, write);
    this.written = asked;
    return true;
  }

  private send(session: Session, write: Write): Promise<void> {
    // Erase All Unprotected has no control character, and always unlocks.
    if (!write.record.control || write.record.control.unlock) this.answered();
    return session.send(this.unit, write);
  }

  private answered(): void {
    clearTimeout(this.unlockTimer);
    this.unlockTimer = undefined;
    this.unanswered = 0;
    this.mustUnlock = false;
  }

  /** The link's own queue holds a fixed terminal's jobs through an outage. Any other has the queue of its connection. */
  private submit(job: Omit<Job, "run" | "size">, work: (session: Session) => Promise<Outcome>): Promise<Outcome> {
    const { link, model } = this.host;
    const run: Job["run"] = async () => (this.session ? work(this.session) : NOT_READY);
    return link.submit(
      { ...job, label: `${job.label} for ${this.id}`, size: model.size, run },
      this.fixed ? undefined : this.session?.wire,
    );
  }
}
