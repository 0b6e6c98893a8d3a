/**
 * The jobs of one wire: bounded in number, bytes and age, and run one at a time. Every job ends exactly once.
 *
 * There is a lane for each priority, and the first job of the highest lane runs next. An entry is in one of these states:
 *
 *     state     where it is                 leaves by
 *     waiting   in its lane                 its turn; `maxWait`; newer content for its place; cancel; close
 *     running   `current`                   its result; a `Reschedule`; a broken connection
 *     held      in its lane, with `hold`    the delay that it asked for; otherwise as `waiting`
 *
 * A held job keeps the jobs behind it waiting, unless it has stepped aside. Content for a silent address is passed over.
 *
 * What an interruption means depends on whether anything that matters has left, which `hasSideEffects` records:
 *
 *     kind of job                     connection breaks   `maxWait` passes          link closes
 *     display content (`place`)       runs again          `pending`, and stays      `pending`
 *     nothing left, or `repeatable`   runs again          EXPIRED                   CLOSED; `pending` if `durable`
 *     something left                  UNCERTAIN           goes on while connected   UNCERTAIN
 *
 * So nothing that could print twice is ever run twice. `maxWait` never stops a running job: it sets `overdue`, which is
 * looked at when the job comes back to its lane. There is at most one waiting entry for each place, so a fast sensor
 * builds no backlog; newer content takes over the older one's turn, so a busy place starves neither itself nor others.
 */
import { yieldIfBusy } from "../base/event-loop";
import { errorCode, PlacardError, toError } from "../base/errors";
import { LIMITS } from "../base/limits";
import { deferred, ignore, LONGEST_TIMER, type Deferred } from "../base/util";
import { PRIORITIES, type Job, type Outcome, type Priority, type Reschedule } from "./job";
import { ConnectionLost } from "./connection-lost";
import type { LinkSettings } from "./settings";
import type { SilentAddresses } from "./silent-addresses";
import type { Wire } from "./wire";

interface Entry {
  id: number;
  job: Job;
  since: number;
  result: Deferred<Outcome>;
  expiry: NodeJS.Timeout;
  overdue: boolean;
  /** Its message has gone on, so only the log can hear of a failure. */
  leftPending?: boolean;
  /** Bytes that change the device have left. */
  hasSideEffects: boolean;
  /** Its place was given up while it ran, so it must not run again. */
  withdrawn?: boolean;
  /** Set while the job sits out the delay that it asked for. */
  hold?: NodeJS.Timeout;
  /** Others go past it while it is held. */
  stepsAside?: boolean;
}

export interface JobSummary {
  id: number;
  label: string;
  since: number;
  cancellable: boolean;
}

interface QueueHost {
  settings: LinkSettings;
  silent: SilentAddresses;
  wire(): Wire | undefined;
  /** Why jobs are waiting, if that is known. */
  obstacle(): string | undefined;
  /** Nothing is running or waiting any more. */
  drained(): void;
  warn(text: string): void;
}

const DEFAULT_MAX_WAIT = 60_000;
let lastId = 0;

export class JobQueue {
  private readonly lanes: Record<Priority, Entry[]> = { urgent: [], normal: [], background: [] };
  private readonly places = new Map<string, Entry>();
  private bytes = 0;
  private current: Entry | undefined;
  private pump: Promise<void> | undefined;
  private closedFor: string | undefined;

  constructor(private readonly host: QueueHost) {}

  /** How many jobs are waiting or running. */
  get length(): number {
    return this.waiting + (this.current ? 1 : 0);
  }

  /** What the waiting jobs hold. */
  get waitingBytes(): number {
    return this.bytes;
  }

  private get waiting(): number {
    return this.lanes.urgent.length + this.lanes.normal.length + this.lanes.background.length;
  }

  /** Throws if a job of this size would be refused now. */
  checkRoom(size: number): void {
    this.checkOpen();
    if (this.waiting >= this.host.settings.maxQueue) {
      throw this.full("Send more slowly, or raise maxQueue on the link.");
    }
    this.checkBytes(size);
  }

  /** Queues a job, or throws at once if it is refused. */
  submit(job: Job): Promise<Outcome> {
    const replaced = job.place === undefined ? undefined : this.places.get(job.place);
    this.checkOpen();
    if (!job.internal) {
      if (replaced) this.checkBytes(job.size - replaced.job.size);
      else this.checkRoom(job.size);
    }
    const entry: Entry = {
      id: ++lastId,
      job,
      since: Date.now(),
      result: deferred(),
      expiry: setTimeout(
        () => {
          this.expire(entry);
        },
        Math.min(this.maxWait(job), LONGEST_TIMER),
      ),
      overdue: false,
      hasSideEffects: false,
    };
    const turn = replaced ? this.laneFor(entry).indexOf(replaced) : -1;
    if (replaced) this.end(replaced, { delivery: "superseded" });
    this.insert(entry, turn < 0 ? Infinity : turn);
    this.wake();
    return entry.result.promise;
  }

  /** Takes content for a place out of the queue. What is being written may finish, but is not tried again. */
  withdraw(place: string): void {
    if (this.current?.job.place === place) this.current.withdrawn = true;
    const entry = this.places.get(place);
    if (entry) this.end(entry, { delivery: "superseded" });
    this.wake();
  }

  /** Whether a job for this place is waiting or running. */
  has(place: string): boolean {
    return this.places.has(place) || this.current?.job.place === place;
  }

  list(limit: number): JobSummary[] {
    const entries = [...(this.current ? [this.current] : []), ...this.entries()].slice(0, limit);
    return entries.map((entry) => ({
      id: entry.id,
      label: entry.job.label,
      since: entry.since,
      cancellable: this.canCancel(entry),
    }));
  }

  cancel(id: number): boolean {
    const entry = this.entries().find((candidate) => candidate.id === id && this.canCancel(candidate));
    if (entry) this.end(entry, new PlacardError("CLOSED", "The job was cancelled in the sidebar. Nothing was sent."));
    this.wake();
    return entry !== undefined;
  }

  /** Runs jobs, if there is a wire and they are not running already. */
  wake(): void {
    // The wait of a microtask lets a driver submit several jobs before the first one runs.
    this.pump ??= Promise.resolve().then(() => this.runAll());
  }

  /** Ends every waiting job. Resolves when the running one has ended too. */
  close(reason: string): Promise<void> {
    this.closedFor = reason;
    const entries = this.entries();
    for (const priority of PRIORITIES) this.lanes[priority] = [];
    this.places.clear();
    for (const entry of entries) this.abandon(entry, reason);
    return this.current && this.pump ? this.pump : Promise.resolve();
  }

  private checkOpen(): void {
    if (this.closedFor) throw new PlacardError("CLOSED", `${this.closedFor} Nothing was sent.`);
  }

  private checkBytes(added: number): void {
    if (added > 0 && this.bytes + added > LIMITS.queueBytes) throw this.full("Send less, or more slowly.");
  }

  private full(remedy: string): PlacardError {
    const cause = this.host.obstacle() ?? remedy;
    return new PlacardError("QUEUE_FULL", `The queue is full: ${this.waiting} jobs of ${this.bytes} bytes. ${cause}`);
  }

  private async runAll(): Promise<void> {
    for (let wire = this.host.wire(); wire?.open && this.next(); wire = this.host.wire()) {
      // The job is chosen after the pause, so that it is the newest and most urgent one.
      await Promise.all([wire.ready().catch(ignore), yieldIfBusy()]);
      const entry = this.next();
      if (entry && wire === this.host.wire()) await this.run(entry, wire);
    }
    this.pump = undefined;
    // A job that has begun outlasts `maxWait` only while it has a wire to go on with.
    if (!this.host.wire()?.open) for (const entry of this.entries()) if (entry.overdue) this.expire(entry);
    if (this.length === 0) this.host.drained();
  }

  private async run(entry: Entry, wire: Wire): Promise<void> {
    this.remove(entry);
    this.current = entry;
    const { sideEffectCount } = wire;
    const result = await wire.runJob((current) => entry.job.run(current)).catch(toError);
    if (entry.job.address !== undefined) this.noteReply(entry.job.address, result);
    this.current = undefined;
    entry.hasSideEffects ||= wire.sideEffectCount !== sideEffectCount;
    if (result instanceof ConnectionLost) {
      if (entry.job.place !== undefined || entry.job.repeatable) entry.hasSideEffects = false;
      if (entry.hasSideEffects) this.end(entry, cutOff(result.message));
      else this.putBack(entry, { rescheduleIn: 0 });
    } else if ("rescheduleIn" in result) this.putBack(entry, result);
    else this.end(entry, result);
  }

  private noteReply(address: string, result: Outcome | Reschedule | Error): void {
    const word = "delivery" in result ? result.delivery : errorCode(result);
    if (word === "TIMEOUT") this.host.silent.timedOut(address);
    else if (word === "confirmed" || word === "REJECTED") this.host.silent.answered(address);
  }

  private putBack(entry: Entry, { rescheduleIn: delay, stepAside }: Reschedule): void {
    if (entry.withdrawn || (entry.job.place !== undefined && this.places.has(entry.job.place))) {
      this.end(entry, { delivery: "superseded" });
    } else if (this.closedFor) {
      this.abandon(entry, this.closedFor);
    } else {
      entry.stepsAside = stepAside;
      this.insert(entry, stepAside ? Infinity : 0);
      if (delay > 0) {
        entry.hold = setTimeout(() => {
          entry.hold = undefined;
          this.wake();
        }, delay);
      }
      if (entry.overdue) this.expire(entry);
    }
  }

  private expire(entry: Entry): void {
    entry.overdue = true;
    if (entry === this.current || (entry.hasSideEffects && this.host.wire()?.open)) return;
    if (entry.job.place !== undefined) {
      entry.leftPending = true;
      entry.result.resolve({ delivery: "pending" });
      return;
    }
    const cause = this.host.obstacle() ?? "The link was busy; raise its maxWait to wait longer.";
    if (entry.hasSideEffects && !entry.job.repeatable) this.end(entry, cutOff(cause));
    else {
      this.end(entry, new PlacardError("EXPIRED", `Nothing was sent within ${this.maxWait(entry.job)} ms. ${cause}`));
    }
    this.wake();
  }

  private abandon(entry: Entry, reason: string): void {
    const { place, durable, repeatable } = entry.job;
    if (place === undefined && entry.hasSideEffects && !repeatable) this.end(entry, cutOff(reason));
    else if (place !== undefined || durable) this.end(entry, { delivery: "pending" });
    else this.end(entry, new PlacardError("CLOSED", `${reason} Nothing was sent.`));
  }

  private end(entry: Entry, result: Outcome | Error): void {
    this.remove(entry);
    clearTimeout(entry.expiry);
    clearTimeout(entry.hold);
    if (!(result instanceof Error)) entry.result.resolve(result);
    else if (entry.leftPending) this.host.warn(`${entry.job.label} had been pending, and failed: ${result.message}`);
    else entry.result.reject(result);
    if (result instanceof Error) entry.job.failed?.(result);
  }

  private insert(entry: Entry, turn: number): void {
    this.laneFor(entry).splice(turn, 0, entry);
    this.bytes += entry.job.size;
    if (entry.job.place !== undefined) this.places.set(entry.job.place, entry);
  }

  private remove(entry: Entry): void {
    const lane = this.laneFor(entry);
    const turn = lane.indexOf(entry);
    if (turn < 0) return;
    lane.splice(turn, 1);
    this.bytes -= entry.job.size;
    if (entry.job.place !== undefined) this.places.delete(entry.job.place);
  }

  private next(): Entry | undefined {
    for (const priority of PRIORITIES) {
      const first = this.lanes[priority].find((entry) => !this.isPassedOver(entry));
      if (first && !first.hold) return first;
    }
    return undefined;
  }

  private isPassedOver({ job, hold, stepsAside }: Entry): boolean {
    if (hold && stepsAside) return true;
    return job.place !== undefined && job.address !== undefined && this.host.silent.isResting(job.address);
  }

  private canCancel(entry: Entry): boolean {
    return entry !== this.current && !entry.hasSideEffects && entry.job.place === undefined;
  }

  private entries(): Entry[] {
    return PRIORITIES.flatMap((priority) => this.lanes[priority]);
  }

  private laneFor(entry: Entry): Entry[] {
    return this.lanes[entry.job.priority ?? "normal"];
  }

  private maxWait(job: Job): number {
    return job.maxWait ?? this.host.settings.maxWait ?? DEFAULT_MAX_WAIT;
  }
}

function cutOff(reason: string): PlacardError {
  return new PlacardError("UNCERTAIN", `The job was cut off after bytes had left, and was not sent again. ${reason}`);
}
