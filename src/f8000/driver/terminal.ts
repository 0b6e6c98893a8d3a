/**
 * One terminal as its host sees it: the screen that it should show, and the jobs that get it there.
 *
 * What it should show is its own screen or, without one, the link's home screen. `ScreenState` knows what it does
 * show, and works out the write that leads from the one to the other. That happens when a job's turn comes and not when
 * its message arrives, so a backlog of screens costs one write.
 *
 *     disconnected -> ready          a connection opens; the screen is drawn before any job that has waited
 *     ready        -> ready          a key that the host answers itself: it breaks a rule, turns a page or is not in use
 *     ready        -> waiting        any other key goes to the flow, and the keyboard stays locked
 *     waiting      -> ready          the answer (see `Turns`), another form or a refusal; else after `unlockAfter`
 *     any          -> disconnected   what the terminal shows is unknown from then on
 *
 * Invariants:
 * - A key is read against the screen that it was pressed on (see `Versions`), or not at all.
 * - Typing is discarded only by an answer, by `reset`, or by a screen with another name or other input fields.
 * - Screens and raw records reach the terminal in the order of their messages. Screens replace each other in the queue,
 *   but never across a record, since the number of records so far is part of their place.
 * - The host's own redraws are background jobs, so they never supersede a message.
 * - A message that the queue refuses changes nothing.
 * - A fixed terminal's jobs are in the link's queue and outlast an outage. Those of a client that dialled in are in its
 *   connection's queue, so that a slow client delays no other, and end when it leaves. A page's run at once.
 */
import { PlacardError, quote, toError, unsupported } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { BackgroundJob } from "../../link/background";
import type { Job, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { HostRecord } from "../codec/records";
import { splitIntoLines, toPosition } from "../models";
import type { Refusal } from "../screen/form";
import { ScreenState, type DrawOptions, type Write } from "../screen/screen-state";
import type { ScreenSource } from "../screen/source";
import type { ClientModelCache } from "./client-models";
import type { Connection, KeyPress } from "./connection";
import type { TerminalEvent, TerminalEvents } from "./events";
import { readKey } from "./read-key";
import { Turns, type AnswerStyles, type Sender } from "./turns";

/** A screen and the node that sent it. Without a source, the flow draws with orders of its own. */
export interface DesiredScreen {
  source: ScreenSource | undefined;
  owner: string;
}

/** What one message asks of a terminal. */
export interface Instruction {
  sender: Sender;
  /** `home` is a new home screen for a terminal that shows it; `leave` keeps whatever it has. */
  screen: DesiredScreen | "go-home" | "home" | "leave";
  options: DrawOptions;
  refusal?: Refusal;
  notice?: string;
  /** Set if the message has a `session` for this terminal. */
  session?: { data: Buffer | undefined };
}

export interface Host {
  readonly link: Link;
  readonly clients: ClientModelCache;
  readonly events: TerminalEvents;
  readonly answerStyles: AnswerStyles;
  readonly unlockAfter: number;
  readonly decimalComma: boolean;
  readonly home: DesiredScreen | undefined;
  /** A terminal's own screen has changed. */
  screenChanged(terminal: Terminal): void;
  /** A terminal without a screen of its own is up to date. */
  homeShown(): void;
}

/** How soon a job looks again whether a client has finished saying what it is. */
export const NOT_READY = { rescheduleIn: 10 };
const SCREEN_TOO_OLD = { message: "The screen had changed. Check it, and press the key again." };

export const hasLeft = (id: string): PlacardError =>
  new PlacardError("CLOSED", `The terminal ${quote(id)} is not connected. Nothing was sent.`);

export class Terminal {
  /** Its own screen. Without one it shows the home screen. */
  own: DesiredScreen | undefined;
  connection: Connection | undefined;
  readonly state: ScreenState;
  private readonly turns: Turns;
  private readonly redrawJob: BackgroundJob;
  private readonly restoreJob: BackgroundJob;
  /** How many messages have been accepted, and how many of those had been at the last write. */
  private accepted = 0;
  private written = 0;
  private records = 0;
  private lastPlace: string | undefined;
  /** How often a message has given it a screen of its own, or taken that away. */
  private ownChanges = 0;

  /** A `fixed` terminal is on the link's own line, and outlasts an outage. Any other has dialled in. */
  constructor(
    private readonly host: Host,
    readonly id: string,
    readonly unit: string,
    readonly fixed: boolean,
  ) {
    const { link, clients, answerStyles } = host;
    this.state = new ScreenState(clients.standard, host);
    this.redrawJob = link.background(`Redraw for ${id}`, this.draw);
    this.restoreJob = link.background(`Screen for ${id}`, this.draw, { priority: "urgent" });
    this.turns = new Turns({
      unlockAfter: () => host.unlockAfter,
      answerStyles,
      timedOut: () => {
        this.redraw({ unlock: true });
      },
      answeredByRefresh: () => {
        this.redraw({ reset: true, redraw: true });
      },
    });
  }

  get desired(): ScreenSource | undefined {
    return (this.own ?? this.host.home)?.source;
  }

  connect(connection: Connection): void {
    this.connection = connection;
    this.state.restart(connection.models, { usesTags: !connection.knowsSerials });
    // It is urgent, since a record that has waited must not be drawn over.
    this.redraw({ unlock: connection.models.usual.startsLocked || !connection.wire }, this.restoreJob);
    this.emit({ event: "connect", payload: connection.info, sessionData: this.state.sessionData });
  }

  disconnect(): void {
    const { versions, sessionData } = this.state;
    this.emit({ event: "disconnect", payload: {}, screen: versions.newest?.name, sessionData });
    this.connection = undefined;
    this.state.forget();
    this.turns.end();
  }

  show(instruction: Instruction, warn: Warn): Promise<Outcome> {
    const { screen, refusal } = instruction;
    let desired = this.desired;
    if (typeof screen !== "string") desired = screen.source;
    else if (screen === "go-home") desired = this.host.home?.source;
    const hasScreen = screen !== "leave";
    const kind = refusal ? "refusal" : "notice";
    const place = `${this.id} ${hasScreen ? this.records : kind}`;
    const number = this.accepted + 1;
    // The home screen is kept whatever the queue holds, so the queue never refuses it.
    const job = { label: hasScreen ? "Screen" : "Message", place, internal: screen === "home" };
    const outcome = this.submit(job, async () => {
      if (hasScreen && this.desired !== desired) return { delivery: "superseded" };
      const leftOut = hasScreen && desired ? this.state.leftOutOf(desired) : [];
      await this.draw();
      if (!hasScreen && !refusal && !this.state.screen) return { delivery: "pending" };
      // A redraw may have come first, and have taken this message with it.
      if (this.written >= number) return { delivery: "sent" };
      return { delivery: leftOut.length > 0 ? "pending" : "skipped" };
    });
    this.accepted = number;
    if (hasScreen) this.takePlace(place);
    this.accept(instruction, desired, warn);
    return outcome.then((result) => {
      const isGone = !this.fixed && (!this.connection || this.host.link.closed);
      if (result.delivery === "pending" && isGone) throw hasLeft(this.id);
      return result;
    });
  }

  /**
   * Sends a record that the flow has made. With an `owner`, an Erase/Write takes the terminal off its screen, but only
   * when its turn comes: one that fails before then changes nothing.
   */
  command(record: HostRecord, { name, owner, session }: RecordOptions): Promise<Outcome> {
    if (this.connection && !this.connection.wire) throw unsupported("A browser page takes no record. Send a screen.");
    const { ownChanges } = this;
    const { command = "write", orders } = record;
    // A write may fill a hidden field that an earlier record made.
    const secret = command === "write" ? orders.length > 0 : orders.some((order) => "hidden" in order && order.hidden);
    const outcome = this.submit({ label: command }, async () => {
      if (owner && command === "erase-write" && this.ownChanges === ownChanges) {
        this.setOwn({ source: undefined, owner });
      }
      if (session) this.state.sessionData = session.data;
      const version = this.state.apply(record, name);
      await this.send({ record, meaning: `Command ${command}`, secret, version });
      return { delivery: "sent" };
    });
    this.records++;
    return outcome;
  }

  /** A line that the link or other terminals need stays open, and the terminal starts afresh on it. */
  hangUp(isAlone: () => boolean): Promise<Outcome> {
    return this.submit({ label: "Hang up" }, (connection) => {
      if (!this.fixed && isAlone()) {
        connection.hangUp();
      } else {
        this.disconnect();
        this.setOwn(undefined);
        this.state.sessionData = undefined;
        this.state.request({ reset: true });
        this.connect(connection);
      }
      return Promise.resolve({ delivery: "sent" });
    });
  }

  /** Takes a key, or undefined for a record that could not be read, after which the keyboard is locked all the same. */
  receive(press: KeyPress | undefined): void {
    const { host, state } = this;
    if (!press || press.key === "print") {
      if (press && this.fixed && host.link.virtual) this.emitHardcopy(press);
      else this.redraw({ unlock: true });
      return;
    }
    if (!this.turns.admit()) return;
    const { key, serial, fields } = press;
    const version = state.versions.find(serial, fields);
    const { newest } = state.versions;
    const isShowing = version?.form ? version.form === newest?.form : version === newest;
    const meaning = version ? readKey(press, version, { isHeard: host.events.isHeard(version.name, key) }) : undefined;
    state.refusal = undefined;
    if (isShowing) state.notice = undefined;
    if (meaning && "entry" in meaning) this.emit({ event: "input", ...meaning.entry, ...this.turns.begin() });

    if (key === "clear") state.forget();
    else if (!meaning) state.refuse(SCREEN_TOO_OLD);
    else if ("entry" in meaning) return;
    else if (!isShowing) host.link.log.add("note", `Dropped ${key} from ${this.id}: its screen has been replaced.`);
    else if ("turnTo" in meaning) state.turnTo(meaning.turnTo);
    else state.refuse(meaning.refusal, meaning);
    this.redraw({ unlock: true });
  }

  /** Brings the terminal up to date without a message, as when its screen has left with its node. */
  redraw(options: DrawOptions, job = this.redrawJob): void {
    this.state.request(options, this.desired);
    if (!this.connection) return;
    const { wire } = this.connection;
    if (wire) {
      job.request(this.fixed ? undefined : wire);
      return;
    }
    this.draw().catch((error: unknown) => {
      this.host.link.warn(`The screen for ${this.id} could not be drawn: ${toError(error).message}`);
    });
  }

  setOwn(own: DesiredScreen | undefined): void {
    this.own = own;
    this.ownChanges++;
    this.host.screenChanged(this);
  }

  /** Screens never expire, so those between the records of a long outage would fill the queue. */
  private takePlace(place: string): void {
    const { lastPlace } = this;
    if (this.fixed && lastPlace !== undefined && lastPlace !== place) this.host.link.queue.withdraw(lastPlace);
    this.lastPlace = place;
  }

  private accept(instruction: Instruction, desired: ScreenSource | undefined, warn: Warn): void {
    const { state, turns } = this;
    const { sender, screen, options, refusal, notice, session } = instruction;
    if (screen === "leave" || refusal) {
      // A notice frees the keyboard, but a screen for the same key may still follow it as the answer.
      const isAnswer = refusal ? turns.claim(sender) : turns.descendsFromKey(sender);
      if (session && (isAnswer || refusal)) state.sessionData = session.data;
      state.request({ unlock: isAnswer });
    } else {
      if (session) state.sessionData = session.data;
      const isAnswer = turns.isAnswer(sender, desired ? state.compare(desired) : "form");
      state.request({ reset: isAnswer }, desired);
    }
    if (typeof screen !== "string") this.setOwn(screen);
    else if (screen === "go-home") this.setOwn(undefined);
    state.request({ ...options, redraw: true }, desired);
    state.notice = notice ?? state.notice;
    if (refusal) state.refuse(refusal);
    // A refusal's screen has the flow's values, and the point of it is that the typing stays.
    for (const { name } of desired && screen !== "leave" && !refusal ? state.leftOutOf(desired) : []) {
      warn(
        `The input field ${quote(name)} was left as it is, since the operator may be typing. Set reset to change it.`,
      );
    }
  }

  private emitHardcopy({ text = "", cursor = 0 }: KeyPress): void {
    const { versions, sessionData } = this.state;
    const model = this.host.clients.link;
    const hardcopy = { key: "print", payload: splitIntoLines(text, model), cursor: toPosition(cursor, model) } as const;
    this.emit({ event: "input", screen: versions.newest?.name, ...hardcopy, sessionData });
  }

  private emit(event: Omit<TerminalEvent, "terminal">): void {
    const station = this.connection?.info.station;
    this.host.events.emit({ ...event, terminal: this.id, ...(station && { station }) });
  }

  /** Goes on until nothing is left to write, since a key may arrive while a slow line takes a write. */
  private readonly draw = async (): Promise<void> => {
    while (this.connection) {
      const { accepted } = this;
      const write = this.state.next(this.desired);
      if (!write) {
        if (!this.own) this.host.homeShown();
        return;
      }
      await this.send(write);
      this.written = accepted;
      // Newer messages have jobs of their own, and must wait their turn behind those of other terminals.
      if (this.accepted !== accepted) return;
    }
  };

  private async send(write: Write): Promise<void> {
    // Erase All Unprotected has no control character, and always unlocks.
    if (!write.record.control || write.record.control.unlock) this.turns.end();
    await this.connection?.send(this.unit, write);
  }

  private submit(job: Omit<Job, "run" | "size">, work: (connection: Connection) => Promise<Outcome>): Promise<Outcome> {
    const { link, clients } = this.host;
    const { connection } = this;
    if (!this.fixed && !connection) throw hasLeft(this.id);
    if (connection && !connection.wire) return Promise.resolve(connection).then(work);
    const run: Job["run"] = async () => (this.connection ? work(this.connection) : NOT_READY);
    const sized = { ...job, label: `${job.label} for ${this.id}`, size: clients.link.size, run };
    return link.submit(sized, this.fixed ? undefined : connection?.wire);
  }
}

interface RecordOptions extends Pick<Instruction, "session"> {
  /** The screen name for its keys. */
  name: string | undefined;
  owner?: string;
}
