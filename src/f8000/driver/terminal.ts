/** One terminal as its host sees it: the screen that it should show, and the conversation that gets it there. */
import { PlacardError, quote } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { ignore } from "../../base/util";
import type { Job, Outcome, Priority } from "../../link/job";
import type { Link } from "../../link/link";
import { linesOf } from "../emulator/buffer";
import type { Key } from "../codec/tables/codes";
import type { Screen } from "../screen/layout";
import type { Line } from "./session";
import type { Model, Position } from "../models";
import type { HostRecord, TerminalRecord } from "../codec/records";
import { View, type Wishes, type Write } from "../screen/screen-state";

/** A screen and the node that sent it. Without a screen, the flow draws with orders of its own. */
export interface Wanted {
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
  readonly home: Wanted | undefined;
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
  own: Wanted | undefined;
  line: Line | undefined;
  private readonly view: View;
  /** How many screens have been asked for, and how many of those had been when the last one was written. */
  private asked = 0;
  private written = 0;
  /** Part of a screen's place in the queue, so that no screen overtakes a record that was sent before it. */
  private records = 0;
  private lastPlace: string | undefined;
  /** How often a message has given it a screen of its own, or taken that away. */
  private choices = 0;
  private unanswered = 0;
  private unlockTimer: NodeJS.Timeout | undefined;

  /** A `fixed` terminal is on the link's own line, and outlasts an outage. Any other has dialled in. */
  constructor(
    private readonly host: Host,
    readonly id: string,
    private readonly unit: string,
    readonly fixed: boolean,
  ) {
    this.view = new View(host.model);
  }

  private get wanted(): Screen | undefined {
    return (this.own ?? this.host.home)?.screen;
  }

  connect(line: Line): void {
    this.line = line;
    // A 3270 client's keyboard is locked until the first write. A record that has waited must not be drawn over.
    this.redraw(!this.host.model.native, "urgent");
    this.host.emit({ event: "connect", terminal: this.id, payload: {} });
  }

  disconnect(): void {
    this.host.emit({ event: "disconnect", terminal: this.id, payload: {}, screen: this.view.name });
    this.line = undefined;
    this.view.forget();
    this.answered();
  }

  /** Gives it a screen of its own, or takes that away. One that the queue refuses changes nothing. */
  showOwn(own: Wanted | undefined, wishes: Wishes, warn: Warn): Promise<Outcome> {
    const before = this.own;
    this.own = own;
    try {
      const outcome = this.show(wishes, warn, false);
      this.choices++;
      return outcome;
    } catch (error) {
      this.own = before;
      throw error;
    }
  }

  /** Sends the home screen. That is kept whatever the queue holds, so the queue never refuses it. */
  async showHome(wishes: Wishes, warn: Warn): Promise<Outcome> {
    return this.show(wishes, warn, true);
  }

  private show(wishes: Wishes, warn: Warn, internal: boolean): Promise<Outcome> {
    const { view, wanted, lastPlace } = this;
    const turn = this.asked + 1;
    const place = `${this.id} ${this.records}`;
    const outcome = this.submit({ label: "Screen", place, internal }, async (line) => {
      if (this.wanted !== wanted) return { delivery: "superseded" };
      const kept = wanted ? view.keptFrom(wanted) : [];
      await this.draw(line);
      // A redraw may have come first, and have taken this screen with it.
      if (this.written >= turn) return { delivery: "sent" };
      return { delivery: kept.length > 0 ? "pending" : "skipped" };
    });
    // Screens never expire, so those between the records of a long outage would fill the queue.
    if (this.fixed && lastPlace !== undefined && lastPlace !== place) this.host.link.queue.withdraw(lastPlace);
    this.lastPlace = place;
    this.asked = turn;
    view.wish(wishes);
    for (const { name } of wanted ? view.keptFrom(wanted) : []) {
      warn(
        `The input field ${quote(name)} was left as it is, since the operator may be typing. Set reset to change it.`,
      );
    }
    return outcome.then((result) => {
      if (result.delivery === "pending" && !this.fixed && (!this.line || this.host.link.closed)) throw hasLeft(this.id);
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
    const outcome = this.submit({ label: command }, async (line) => {
      if (owner && command === "erase-write" && this.choices === choices) this.own = { screen: undefined, owner };
      this.view.apply(record, name);
      await this.send(line, { record, meaning: `Command ${command}`, secret });
      return { delivery: "sent" };
    });
    this.records++;
    return outcome;
  }

  receive({ key, problem, ...record }: TerminalRecord): void {
    const { host, view } = this;
    const input = {
      event: "input",
      terminal: this.id,
      screen: view.name,
      key,
      cursor: record.cursor,
    } as const;
    if (key === "print" && this.fixed && host.link.virtual) {
      host.emit({ ...input, payload: linesOf(record.text ?? "", host.model) });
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
    const values = view.read({ key, ...record });
    if (key === "clear") view.forget();
    if (!values || key === "clear") this.redraw(true);
    if (values) host.emit({ ...input, payload: values });
  }

  private redraw(mustUnlock: boolean, priority?: Priority): void {
    this.upkeep({ label: "Redraw", priority }, async (line) => {
      const hasDrawn = await this.draw(line);
      if (!hasDrawn && mustUnlock && !this.view.screen) await this.send(line, this.view.unlock());
    });
  }

  private unlock(): void {
    this.upkeep({ label: "Unlock" }, (line) => this.send(line, this.view.unlock()));
  }

  /** One of each kind waits at most, in a place of its own so that it never supersedes a message. */
  private upkeep(job: Pick<Job, "label" | "priority">, work: (line: Line) => Promise<void>): void {
    if (this.host.link.closed || !this.line?.wire.open) return;
    this.submit({ ...job, place: `${this.id} ${job.label}`, internal: true }, async (line) => {
      await work(line);
      return { delivery: "sent" };
    }).catch(ignore);
  }

  private async draw(line: Line): Promise<boolean> {
    const { asked } = this;
    const write = this.view.next(this.wanted);
    if (!write) return false;
    await this.send(line, write);
    this.written = asked;
    return true;
  }

  private send(line: Line, write: Write): Promise<void> {
    // Erase All Unprotected has no control character, and always unlocks.
    if (!write.record.control || write.record.control.unlock) this.answered();
    return line.send(this.unit, write);
  }

  private answered(): void {
    clearTimeout(this.unlockTimer);
    this.unlockTimer = undefined;
    this.unanswered = 0;
  }

  /** The link's own queue holds a fixed terminal's jobs through an outage. Any other has the queue of its connection. */
  private submit(job: Omit<Job, "run" | "size">, work: (line: Line) => Promise<Outcome>): Promise<Outcome> {
    const { link, model } = this.host;
    const run: Job["run"] = async () => (this.line ? work(this.line) : NOT_READY);
    return link.submit(
      { ...job, label: `${job.label} for ${this.id}`, size: model.size, run },
      this.fixed ? undefined : this.line?.wire,
    );
  }
}
