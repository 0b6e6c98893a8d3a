/** One open connection, with its timing: pauses count from when the bytes have left, and every wait has an end. */
import { PlacardError, toError, tooLarge, unsupported } from "../base/errors";
import { yieldIfBusy } from "../base/event-loop";
import { deferred, ignore } from "../base/util";
import type { Inbox } from "./inbox";
import { ConnectionLost } from "./connection-lost";
import { lineRate, type LinkSettings } from "./settings";
import type { Channel, CloseManner } from "./transports/channel";
import type { WireLog } from "./wire-log";

export interface SendOptions {
  /** The pause before the next send, in place of the link's `gap`. */
  pauseAfter?: number;
  /** These bytes change nothing on the device, so the job may still be sent whole if the connection breaks. */
  noSideEffects?: boolean;
  /** Keeps the bytes out of the wire log. */
  secret?: boolean;
  /** Asked each time a deadline passes. True starts it afresh, as for a printer that is known to be out of paper. */
  extendDeadline?: () => boolean;
}

export interface RequestOptions<Message, Reply> extends SendOptions {
  inbox: Inbox<Message>;
  /** Gives the reply if this message is it, and otherwise undefined. */
  match: (message: Message) => Reply | undefined;
  /** In place of the link's `timeout`. */
  timeout?: number;
  /** A further remedy for the `TIMEOUT` error. */
  advice?: string;
}

/** When the pause after the last frame ends. The device needs it, so it outlasts the connection that it began on. */
export interface LinePause {
  until: number;
}

export interface WireHost {
  settings: LinkSettings;
  log: WireLog;
  pace: number;
  linePause: LinePause;
  /** Sees every byte that goes out. */
  tap: (bytes: Buffer) => void;
  lost: (error: Error) => void;
}

const CHUNK = 16_384;
/** An emulator reads each chunk in one go, and nothing else runs meanwhile. */
const EMULATED_CHUNK = 2048;
/** The most that one UDP packet holds. */
const DATAGRAM = 65_507;
/** How long a device may take none of the bytes offered. */
const WRITE_DEADLINE = 10_000;
/** Timers fire late. A paced stream may make up for this much, so that it keeps the line full. */
const CATCH_UP = 20;
/** A port can go silent without any error, and only reopening it helps. */
const TIMEOUTS_BEFORE_REOPEN = 3;
const MAX_WAITING_SENDS = 256;

/** The connection was dropped from this end, because nothing answers on it. */
export class DeviceSilent extends Error {}

export class Wire {
  /** How many sends with side effects have begun. */
  sideEffectCount = 0;
  private lostTo: ConnectionLost | undefined;
  private readonly waits = new Set<(error: Error) => void>();
  private readonly virtual: boolean;
  private lastSend: Promise<unknown> = Promise.resolve();
  private waitingSends = 0;
  private leftAt = -Infinity;
  private timeouts = 0;

  constructor(
    private readonly channel: Channel,
    private readonly host: WireHost,
  ) {
    this.virtual = host.settings.transport === "virtual";
  }

  get peer(): string {
    return this.channel.peer;
  }

  get open(): boolean {
    return !this.lostTo;
  }

  /** Sends one frame, and resolves when it has left the wire. `meaning` stands beside it in the wire log. */
  send(bytes: Buffer, meaning: string, options: SendOptions = {}): Promise<void> {
    if (this.waitingSends++ >= MAX_WAITING_SENDS) this.drop(new Error("The peer is not reading what it is sent."));
    const sent = this.lastSend.then(() => this.transmit(bytes, meaning, options));
    this.lastSend = sent.catch(ignore).then(() => this.waitingSends--);
    return sent;
  }

  /** Sends a frame and waits for its reply. Rejects with `TIMEOUT` if none comes. */
  async request<Message, Reply>(
    bytes: Buffer,
    meaning: string,
    options: RequestOptions<Message, Reply>,
  ): Promise<Reply> {
    if (this.channel.endJob) {
      throw unsupported(`"${meaning}" needs a reply, and a print queue gives none. Use another connection.`);
    }
    const reply = await this.tryRequest(bytes, meaning, options);
    if (reply !== undefined) return reply;
    if (++this.timeouts >= TIMEOUTS_BEFORE_REOPEN) this.drop(new DeviceSilent("The device has stopped answering."));
    const waited = options.timeout ?? this.host.settings.timeout;
    const remedy = `Check the device's power, cable and address${options.advice ? `, and ${options.advice}` : ""}.`;
    throw new PlacardError("TIMEOUT", `No reply to "${meaning}" within ${waited} ms. ${remedy}`);
  }

  /** As `request`, for a device that may never answer: silence gives undefined and is no fault. */
  async tryRequest<Message, Reply>(
    bytes: Buffer,
    meaning: string,
    options: RequestOptions<Message, Reply>,
  ): Promise<Reply | undefined> {
    if (this.channel.endJob) return this.send(bytes, meaning, options).then(() => undefined);
    await this.ready();
    const { promise: answered, resolve } = deferred<Reply>();
    let reply: Reply | undefined;
    const stop = options.inbox.listen((message) => {
      if (reply !== undefined) return false;
      reply = options.match(message);
      if (reply !== undefined) resolve(reply);
      return reply !== undefined;
    });
    try {
      await this.send(bytes, meaning, options);
      await this.within(options.timeout ?? this.host.settings.timeout, answered, options.extendDeadline);
    } catch (error) {
      // A device may answer and hang up in one breath.
      if (reply === undefined) throw error;
    } finally {
      stop();
    }
    if (reply !== undefined) this.timeouts = 0;
    return reply;
  }

  /** Runs a job's conversation. A peer that takes whole jobs gets its bytes afterwards, and only if it went well. */
  async runJob<Result>(conversation: (wire: Wire) => Promise<Result>): Promise<Result> {
    if (!this.channel.endJob) return conversation(this);
    await this.channel.endJob("discard");
    const result = await conversation(this);
    await this.channel.endJob("submit");
    return result;
  }

  /** Puts a message from the device into the wire log. */
  logReceived(bytes: Buffer | undefined, meaning: string): void {
    this.host.log.add("in", meaning, bytes);
  }

  /** Waits, unless the link is virtual. */
  async pause(ms: number): Promise<void> {
    if (this.lostTo) throw this.lostTo;
    if (ms > 0 && !this.virtual) await this.within(Math.ceil(ms));
  }

  /** Keeps the next frame back for at least this long, through a reconnect or a deploy too. */
  holdLine(ms: number): void {
    this.host.linePause.until = Math.max(this.host.linePause.until, performance.now() + ms);
  }

  /** Waits out the pause after the last frame. */
  ready(): Promise<void> {
    return this.pause(this.host.linePause.until - performance.now());
  }

  /** Breaks the connection, as an outage. */
  drop(reason: Error): void {
    if (!this.lostTo) this.host.lost(reason);
  }

  /** Ends every wait and closes the channel. For the link alone. */
  close(reason: string, manner: CloseManner): Promise<void> {
    this.lostTo = new ConnectionLost(reason);
    for (const fail of [...this.waits]) fail(this.lostTo);
    return this.channel.close(manner).catch(ignore);
  }

  private async transmit(bytes: Buffer, meaning: string, options: SendOptions): Promise<void> {
    await this.ready();
    if (this.lostTo) throw this.lostTo;
    // As a failed write it would count as an outage, after which display content is sent again, for ever.
    if (this.channel.datagram && bytes.length > DATAGRAM) {
      throw tooLarge(`"${meaning}" has ${bytes.length} bytes, and a UDP packet holds ${DATAGRAM}. Use a tcp link.`);
    }
    // A question to a peer that never answers would only make a job of its own there.
    if (options.noSideEffects && this.channel.endJob) return;
    if (!options.noSideEffects) this.sideEffectCount++;
    this.host.log.add("out", meaning, options.secret ? undefined : bytes);
    const rates = [lineRate(this.host.settings), this.virtual ? 0 : this.host.pace].filter((rate) => rate > 0);
    const rate = Math.min(...rates);
    const isEmulated = this.virtual || this.host.settings.mirror;
    const most = isEmulated ? EMULATED_CHUNK : CHUNK;
    const size = this.channel.datagram ? bytes.length : Math.min(most, Math.ceil(rate / 4));
    for (let at = 0; at < bytes.length; at += size) {
      // A write that the system takes at once does not end the turn, so a mirror would read a whole job in one.
      if (isEmulated && at > 0) await yieldIfBusy();
      const chunk = bytes.subarray(at, at + size);
      const now = performance.now();
      // A serial port cannot start in the past, but a paced socket can make up for a late timer.
      const canCatchUp =
        rate !== lineRate(this.host.settings) &&
        now - this.leftAt < CATCH_UP &&
        this.host.linePause.until <= this.leftAt;
      this.leftAt = (canCatchUp ? this.leftAt : Math.max(now, this.leftAt)) + (chunk.length * 1000) / rate;
      await this.write(chunk, options);
      const isLast = at + size >= bytes.length;
      await this.pause(this.leftAt - performance.now() - (isLast ? 0 : CATCH_UP));
    }
    const rest = options.pauseAfter ?? this.host.settings.gap;
    if (rest > 0) this.host.linePause.until = Math.max(this.leftAt, performance.now()) + rest;
  }

  private async write(chunk: Buffer, { extendDeadline }: SendOptions): Promise<void> {
    if (this.lostTo) throw this.lostTo;
    this.host.tap(chunk);
    try {
      if ((await this.within(WRITE_DEADLINE, this.channel.write(chunk), extendDeadline)) === "done") return;
      throw new Error(`The device took no data for ${WRITE_DEADLINE / 1000} s.`);
    } catch (error) {
      this.drop(toError(error));
      throw error instanceof ConnectionLost ? error : new ConnectionLost(toError(error).message);
    }
  }

  /** Resolves when `work` is done, or after `ms`. Rejects if the connection ends first. */
  private within(ms: number, work?: Promise<unknown>, extendDeadline?: () => boolean): Promise<"done" | "late"> {
    return new Promise((resolve, reject) => {
      const finish = (result: "done" | "late" | Error): void => {
        clearTimeout(timer);
        this.waits.delete(finish);
        if (typeof result === "string") resolve(result);
        else reject(result);
      };
      const timer = setTimeout(() => {
        if (extendDeadline?.()) timer.refresh();
        else finish("late");
      }, ms);
      this.waits.add(finish);
      work?.then(
        () => {
          finish("done");
        },
        (error: unknown) => {
          finish(toError(error));
        },
      );
      if (this.lostTo) finish(this.lostTo);
    });
  }
}
