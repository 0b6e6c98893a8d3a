/**
 * The one connection state machine, for every transport. It keeps a connection open, hands it to the driver, and runs
 * the queue on it.
 *
 *     connecting -> connected | listening     the transport opened
 *     listening <-> connected                 peers come and go
 *     connected  -> idle -> connecting        no work for `idleClose`, then a job
 *     any        -> disconnected              a failure; `connecting` follows after a growing delay
 *     any        -> closed                    for good
 *
 * Beside `state` there are:
 *
 * - `problem`, set by a failure and cleared only by a success. It stays through the retries, so that nodes show one
 *   steady "disconnected" while `state` goes to and fro.
 * - `needsRestore`, set by an outage and by `reconnect`, but not by an idle close. The next connection clears it and
 *   has the driver put its content back.
 * - `timer`, whose meaning follows from the state: the deadline while `connecting`, the retry while `disconnected`,
 *   and the idle close while `connected`. So every change of state clears it.
 * - `attempt`, aborted when whatever it opened is shut. Events from a transport can come late, and those of an aborted
 *   attempt are ignored.
 * - `closing`, set from the moment that `close` is called, though the running job may go on for a while.
 *
 * A port cannot be opened while it is still closing, so all opening and closing waits its turn in `transitions`.
 * Whatever a device sends, or a driver throws in answer, the worst that follows is a fresh connection.
 */
import { EventEmitter } from "node:events";
import { onClockStep } from "../base/clock";
import { PlacardError, toError } from "../base/errors";
import { waitUpTo, deferred, ignore } from "../base/util";
import { BackgroundJob, type BackgroundOptions, type BackgroundWork } from "./background";
import type { LinkContext } from "./context";
import { deployKey, DeployState } from "./deploy-state";
import type { Driver } from "./driver";
import type { Job, Outcome } from "./job";
import { Peer } from "./peer";
import { JobQueue } from "./queue";
import { RetryDelays } from "./retry-delays";
import type { LinkSettings } from "./settings";
import { SilentAddresses } from "./silent-addresses";
import { timedOut, type Channel, type CloseManner, type Listener, type Transport } from "./transports/channel";
import { explain } from "./transports/explain";
import type { VirtualDevice } from "./virtual-device";
import { DeviceSilent, type LinePause, type Wire } from "./wire";
import { WireLog } from "./wire-log";

export type LinkState = "connecting" | "connected" | "listening" | "idle" | "disconnected" | "closed";

/** What a driver wants every node's status to say, such as "paper out". At most about 19 characters. */
export interface Notice {
  text: string;
  level: "info" | "warning" | "error";
}

interface LinkEvents {
  status: [];
  /** The wall clock went forward by this many milliseconds, or back. Stored times must follow, to keep their ages. */
  clockStep: [step: number];
  /** An address that was silent has answered, which counts as the end of its outage. */
  answered: [address: string];
}

const LINE_PAUSE = deployKey<LinePause>("line pause");

const NO_DRIVER: Driver = { attach: () => ({ data: ignore }) };

const CONNECT_DEADLINE = 10_000;
/** How long a link that is stopping waits for the job in progress. Node-RED itself gives up after 15 s. */
const CLOSE_GRACE = 5000;

export class Link extends EventEmitter<LinkEvents> implements LinkContext {
  state: LinkState = "connecting";
  /** Why the link is down, in words, until it is up again. */
  problem: string | undefined;
  notice: Notice | undefined;
  readonly log = new WireLog();
  readonly queue: JobQueue;
  readonly silent = new SilentAddresses(
    () => {
      this.queue.wake();
    },
    (address) => this.emit("answered", address),
  );
  readonly directory: string | undefined;
  readonly deployState: DeployState;
  readonly warn: (text: string) => void;
  readonly inform: (text: string) => void;

  private driver = NO_DRIVER;
  private readonly linePause: LinePause;
  private readonly peers = new Map<Wire, Peer>();
  private readonly retryDelays = new RetryDelays();
  private readonly repeatingJobs: BackgroundJob[] = [];
  private readonly stopClockWatch: () => void;
  private listener: Listener | undefined;
  private attempt: AbortController | undefined;
  private transitions: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private needsRestore = true;
  private closing: Promise<void> | undefined;

  constructor(
    readonly settings: LinkSettings,
    private readonly transport: Transport,
    private readonly device: VirtualDevice | undefined,
    context: Partial<LinkContext> = {},
  ) {
    super();
    this.setMaxListeners(0);
    this.directory = context.directory;
    this.deployState = context.deployState ?? new DeployState();
    this.warn = context.warn ?? ignore;
    this.inform = context.inform ?? ignore;
    this.linePause = this.deployState.getOrCreate(LINE_PAUSE, () => ({ until: -Infinity }));
    this.queue = this.createQueue(() => this.wire);
    this.stopClockWatch = onClockStep((step) => this.emit("clockStep", step));
  }

  get virtual(): boolean {
    return this.settings.transport === "virtual";
  }

  /** The connection that the link's own queue runs on. */
  get wire(): Wire | undefined {
    return this.peers.keys().next().value;
  }

  start(driver: Driver): void {
    this.driver = driver;
    this.device?.on("note", this.note).on("plugged", this.retryNow);
    this.open();
  }

  /** Queues a job, or throws at once if it is refused. With a `wire`, it joins that peer's own queue. */
  submit(job: Job, wire?: Wire): Promise<Outcome> {
    if (wire) {
      const peer = this.peers.get(wire);
      if (!peer || this.closing) throw new PlacardError("CLOSED", "The peer has left. Nothing was sent.");
      peer.queue ??= this.createQueue(() => wire);
      return peer.queue.submit(job);
    }
    const outcome = this.queue.submit(job);
    if (this.state === "idle") this.open();
    else if (this.state === "connected") clearTimeout(this.timer);
    return outcome;
  }

  /** Makes a job that the driver requests whenever it likes, of which at most one run is queued. */
  background(label: string, work: BackgroundWork, options: BackgroundOptions = {}): BackgroundJob {
    const job = new BackgroundJob(this, label, work, options);
    if (options.interval) this.repeatingJobs.push(job);
    return job;
  }

  setNotice(notice: Notice | undefined): void {
    if (notice?.text === this.notice?.text) return;
    this.notice = notice;
    this.emit("status");
  }

  /** Closes the connection and opens it again. Resolves once it is open, or rejects with the reason it is not. */
  reconnect(): Promise<void> {
    if (this.closing) return Promise.reject(new PlacardError("CLOSED", "The link has stopped."));
    this.needsRestore = true;
    this.silent.endRests();
    this.shut("The link was reconnected.", "graceful");
    this.open();
    return this.opened();
  }

  /** Resolves when the attempt to open that is under way succeeds, and rejects with the reason if it fails. */
  opened(): Promise<void> {
    const { promise, resolve, reject } = deferred<undefined>();
    const check = (): void => {
      if (this.state === "connecting") return;
      this.off("status", check);
      if (this.state !== "disconnected" && this.state !== "closed") resolve(undefined);
      else reject(new PlacardError("CLOSED", this.problem ?? "The link has stopped."));
    };
    this.on("status", check);
    check();
    return promise;
  }

  /**
   * Ends every waiting job at once, and frees the port. The running job may finish, if it does so within a few seconds
   * of `hurry`, or of now without that. Never rejects.
   */
  close(hurry?: Promise<unknown>): Promise<void> {
    if (this.closing) return this.closing;
    for (const job of this.repeatingJobs) job.stop();
    const queues = [this.queue, ...[...this.peers.values()].flatMap(({ queue }) => queue ?? [])];
    const finished = Promise.all(queues.map((queue) => queue.close("The link was stopped.")));
    this.closing = (async () => {
      if (hurry) await Promise.race([finished, hurry]);
      await waitUpTo(CLOSE_GRACE, finished);
      this.shut("The link was stopped.", "graceful");
      this.setState("closed");
      await waitUpTo(CLOSE_GRACE / 2, Promise.all([finished, this.transitions]));
      this.device?.off("note", this.note).off("plugged", this.retryNow);
      this.silent.endRests();
      this.stopClockWatch();
      await this.driver.close?.();
    })().catch((error: unknown) => {
      this.warn(toError(error).message);
    });
    return this.closing;
  }

  /** Set from the moment that `close` is called. */
  get closed(): Promise<void> | undefined {
    return this.closing;
  }

  private createQueue(wire: () => Wire | undefined): JobQueue {
    return new JobQueue({
      settings: this.settings,
      silent: this.silent,
      wire,
      warn: this.warn,
      obstacle: () => {
        if (this.state === "listening") return "No device has connected.";
        return this.problem ?? (this.notice && `The device reports: ${this.notice.text}.`);
      },
      drained: () => {
        this.armIdleClose();
      },
    });
  }

  private readonly note = (text: string): void => {
    this.log.add("note", text);
  };

  private readonly retryNow = (): void => {
    if (this.state === "disconnected") this.open();
  };

  private open(): void {
    if (this.closing || this.driver === NO_DRIVER) return;
    clearTimeout(this.timer);
    this.attempt = new AbortController();
    const { signal } = this.attempt;
    const failed = (error: unknown): void => {
      if (!signal.aborted) this.fail(toError(error));
    };
    this.timer = setTimeout(() => {
      failed(timedOut());
    }, CONNECT_DEADLINE);
    this.transitions = this.transitions.then(() => this.openTransport(signal, failed)).catch(failed);
    this.setState("connecting");
  }

  private async openTransport(signal: AbortSignal, failed: (error: Error) => void): Promise<void> {
    signal.throwIfAborted();
    const listener = await this.transport.listen?.((channel) => {
      this.accept(channel);
    }, failed);
    let channel: Channel | undefined;
    try {
      channel = await this.transport.dial?.(signal);
      signal.throwIfAborted();
    } catch (error) {
      await Promise.all([listener?.close(), channel?.close("abrupt")]);
      throw error;
    }
    clearTimeout(this.timer);
    this.listener = listener;
    this.retryDelays.opened();
    this.problem = undefined;
    if (channel) this.attach(channel, "dialled");
    else this.setState("listening");
  }

  private accept(channel: Channel): void {
    const { maxPeers } = this.driver;
    if (this.closing || this.attempt?.signal.aborted || this.peers.size >= (maxPeers ?? Infinity)) {
      this.note(`Refused ${channel.peer}: ${this.peers.size} peers are connected.`);
      channel.close("abrupt").catch(ignore);
    } else if (maxPeers === undefined && this.device && this.virtual) {
      this.device.serve(channel, (bytes) => {
        this.log.add("out", `From ${channel.peer}`, bytes);
      });
    } else {
      if (maxPeers === undefined) this.wire?.drop(new Error("A new connection replaced this one."));
      this.attach(channel, "accepted");
    }
  }

  private attach(channel: Channel, origin: "dialled" | "accepted"): void {
    const { settings, log, warn, driver } = this;
    const lost = (error: Error): void => {
      if (!this.peers.has(peer.wire)) return;
      if (origin === "dialled") this.fail(error);
      else this.callerLeft(peer, error);
    };
    const linePause = driver.maxPeers === undefined ? this.linePause : { until: -Infinity };
    const peer: Peer = new Peer(channel, { settings, log, warn, pace: driver.pace ?? 0, linePause, lost });
    const needsMirror = !this.virtual && ![...this.peers.values()].some(({ isMirrored }) => isMirrored);
    this.peers.set(peer.wire, peer);
    peer.listen();
    this.setState("connected");
    peer.guard(() => {
      if (needsMirror && this.device) peer.mirrorTo(this.device);
      peer.receiver = driver.attach(peer.wire);
      if (!this.needsRestore || this.closing) return;
      this.needsRestore = false;
      this.note(`Connected to ${channel.peer}.`);
      driver.restore?.();
    });
    this.queue.wake();
  }

  private callerLeft(peer: Peer, error: Error): void {
    this.note(`${peer.wire.peer} left: ${error.message}`);
    this.detach(peer, error.message, "abrupt");
    this.needsRestore ||= this.peers.size === 0;
    if (!(error instanceof DeviceSilent)) this.silent.endRests();
    this.setState(this.peers.size > 0 ? "connected" : "listening");
  }

  private detach(peer: Peer, reason: string, manner: CloseManner): void {
    this.peers.delete(peer.wire);
    this.afterTransitions(peer.close(reason, manner));
    this.queue.wake();
  }

  /** Stops whatever is open or opening. */
  private shut(reason: string, manner: CloseManner): void {
    clearTimeout(this.timer);
    this.attempt?.abort();
    for (const peer of [...this.peers.values()]) this.detach(peer, reason, manner);
    if (this.listener) this.afterTransitions(this.listener.close());
    this.listener = undefined;
  }

  private afterTransitions(closing: Promise<void>): void {
    this.transitions = this.transitions.then(() => closing).catch(ignore);
  }

  private fail(error: Error): void {
    const problem = explain(error, this.settings);
    if (problem !== this.problem) this.note(problem);
    this.problem = problem;
    if (!(error instanceof DeviceSilent)) this.silent.endRests();
    this.needsRestore = true;
    this.shut(problem, "abrupt");
    if (!this.closing) this.timer = setTimeout(this.retryNow, this.retryDelays.next());
    this.setState("disconnected");
  }

  private armIdleClose(): void {
    const { idleClose, transport } = this.settings;
    if (idleClose === 0 || transport !== "tcp" || this.state !== "connected") return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.retryDelays.reset();
      this.shut("The link is idle.", "graceful");
      this.setState("idle");
    }, idleClose);
  }

  private setState(state: LinkState): void {
    this.state = state;
    this.emit("status");
  }
}
