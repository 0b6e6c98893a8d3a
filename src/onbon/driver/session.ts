/**
 * The conversation with the controllers on one link. Frames carry no sequence number, so a reply belongs to a request
 * only by its turn, and after a timeout the line must be put back in step before it is trusted again.
 */
import { PlacardError, tooLarge } from "../../base/errors";
import type { Receiver } from "../../link/driver";
import { Inbox } from "../../link/inbox";
import type { Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { describeReply } from "../codec/describe";
import { needsHeader07, PING, requestFrame } from "../codec/encode-requests";
import { FrameDecoder, type DecodedFrame } from "../codec/frame";
import { decodeReply, explainError, heartbeatNames, type Identity, type Reply } from "../codec/replies";
import { likelyScreen, resolveDeviceType, resolveScreen, type Screen } from "../codec/screen";
import { ANY, REQUESTS, WITH_DATA } from "../codec/tables/codes";
import { DATAGRAM_BYTES, USE_TCP } from "../limits";
import { findCard, MODELS, type ModelName } from "../models";
import { addressCode, mayCoincide, onScreen, type Address } from "../schema/address";
import type { OnbonSettings } from "../settings";
import { InboundPeers } from "./inbound-peers";

export type Answer = Reply & { from: number; data: Buffer; sequence?: number };

const TRIES = 4;
const RETRY_PAUSE = 200;
/** How long a controller that answers a Ping with a bare ACK is given to describe itself under the header 07. */
const SECOND_PING = 1000;
/** The least that a Ping to a silent controller waits. */
const BRIEF_PING = 300;
/** A serial port can go silent without any error, and only reopening it helps. */
const TIMEOUTS_BEFORE_REOPEN = 3;
const MAX_ADDRESSES = 1024;
const NO_REPLY = { text: "no reply", level: "error" } as const;

type Refusal = Extract<Answer, { reply: "nack" }>;

const rejected = (meaning: string, { error }: Refusal): PlacardError =>
  new PlacardError("REJECTED", `The controller refused "${meaning}": ${explainError(error)}.`);

const isTransient = (answer: Answer): boolean =>
  answer.reply === "nack" && (answer.error === "busy" || answer.error === "bad-checksum");

/** Whether this can be the answer to a request with that data field. */
const canAnswer = (answer: Answer, data: Buffer): boolean =>
  answer.reply === "ack" ||
  answer.reply === "nack" ||
  (answer.reply !== "encrypted" && answer.data.readUInt16BE(1) === (data.readUInt16BE(1) | WITH_DATA));

export const toOutcome = (answer: Answer | undefined): Outcome => ({ delivery: answer ? "confirmed" : "sent" });

export class Session {
  readonly peers: InboundPeers;
  private readonly inbox = new Inbox<Answer>();
  /** What each controller last said of itself. */
  private readonly identities = new Map<Address, Partial<Identity>>();
  /** Those that have answered a Ping since the last outage. */
  private readonly verified = new Set<Address>();
  /** Those that owe a reply, which may yet come. */
  private readonly overdue = new Set<Address>();

  /** Those that answer a Ping only under the header 07. */
  private readonly header07 = new Set<Address>();
  private sequence = 0;

  /** The longest that a Ping has taken to be answered on this line. */
  private slowestPing = 0;
  /** Those whose answer to a brief Ping came too late. */
  private readonly slow = new Set<Address>();
  private timeoutsInARow = 0;

  /** `onRecognised` is told when the controller with the link's network id has dialled in. */
  constructor(
    private readonly link: Link,
    private readonly settings: OnbonSettings,
    onRecognised: () => void,
  ) {
    this.peers = new InboundPeers(settings, onRecognised);
  }

  attach(wire: Wire): Receiver {
    const decoder = new FrameDecoder();
    this.peers.arrived(wire);
    return {
      data: (bytes) => {
        this.peers.heard(wire);
        for (const decoded of decoder.push(bytes)) this.receive(wire, decoded);
      },
      closed: () => {
        this.peers.left(wire);
      },
    };
  }

  /** After an outage, the controller may be another one. */
  distrust(): void {
    this.verified.clear();
  }

  /** What is known of a controller without asking. None answers for `all`, so any other stands in. */
  known(address: Address): Partial<Identity> | undefined {
    return address === "all" ? this.identities.values().next().value : this.identities.get(address);
  }

  /** The screen to draw for. Throws `UNSUPPORTED` only on a fresh Ping's word. */
  async screenAt(wire: Wire, address: Address): Promise<Screen> {
    const screen = this.isTrusted(address) ? likelyScreen(this.settings, this.known(address)) : undefined;
    if (!screen && address !== "all") await this.identify(wire, address);
    return screen ?? resolveScreen(this.settings, this.known(address) ?? {});
  }

  /** Any answer will do, even a refusal. */
  async ping(wire: Wire, address: Address): Promise<Partial<Identity>> {
    await this.sendPing(wire, address);
    return this.known(address) ?? {};
  }

  /** Sends a request and gives its answer; there is none for `all`. A refusal is `REJECTED`. */
  async ask(wire: Wire, address: Address, data: Buffer, what: string): Promise<Answer | undefined> {
    if (!this.isTrusted(address)) await this.identify(wire, address);
    const deviceType = resolveDeviceType(this.settings, address === "all" ? {} : this.known(address));
    const card = findCard(deviceType);
    const isSetting = data[1] === REQUESTS.ping >> 8;
    const under07 = isSetting && (this.header07.has(address) || (card.takesHeader07 && needsHeader07(data)));
    const sequence = under07 ? this.nextSequence() : undefined;
    const frame = requestFrame(addressCode(address), deviceType, data, sequence);
    const meaning = what + onScreen(address);
    if (this.settings.transport === "udp" && frame.length > DATAGRAM_BYTES) {
      throw tooLarge(`"${meaning}" has ${frame.length} bytes. ${USE_TCP}`);
    }
    if (address === "all") {
      await wire.send(frame, meaning);
      const heardBy = findCard(resolveDeviceType(this.settings, this.known(address)));
      if (heardBy.mayAnswerAll) this.overdue.add(address);
      return undefined;
    }
    const answer = await this.exchange(
      wire,
      address,
      { frame, meaning },
      (candidate) =>
        canAnswer(candidate, data) && (sequence === undefined || (candidate.sequence ?? sequence) === sequence),
    );
    if (!answer) throw this.timedOut(wire, address, meaning, this.settings.timeout);
    if (answer.reply !== "nack") return answer;
    this.verified.delete(address);
    throw rejected(meaning, answer);
  }

  /** Whether it has answered a Ping since the last outage, timeout or refusal. None can for `all`. */
  private isTrusted(address: Address): boolean {
    return address === "all" || (this.verified.has(address) && !this.owesReply(address));
  }

  private async identify(wire: Wire, address: Address): Promise<void> {
    const answer = await this.sendPing(wire, address);
    if (answer.reply === "nack" && isTransient(answer)) throw rejected(`Ping${onScreen(address)}`, answer);
  }

  private async sendPing(wire: Wire, address: Address): Promise<Answer> {
    const answer = await this.pingUnderEitherHeader(wire, address);
    if (this.identities.size >= MAX_ADDRESSES) this.identities.clear();
    const identity = (answer.reply === "ping" ? answer.identity : this.identities.get(address)) ?? {};
    this.identities.set(address, identity);
    // A controller that was too busy to describe itself is asked again.
    if (!isTransient(answer)) this.verified.add(address);
    for (const other of this.overdue) if (mayCoincide(other, address)) this.overdue.delete(other);
    return answer;
  }

  /**
   * A controller answers in order, so all that it owes has come once it describes itself. One that owes a reply, and
   * answers a Ping with a bare ACK, is therefore given the whole timeout.
   *
   * The manual gives the sixth generation's Ping under the usual header, but the vendor's SDKs send it under 07. So a
   * card that has never described itself is asked under that too.
   */
  private async pingUnderEitherHeader(wire: Wire, address: Address): Promise<Answer> {
    const meaning = `Ping${onScreen(address)}`;
    const timeout = this.pingTimeout(address);
    const owesReply = this.owesReply(address);
    let last: Answer | undefined;
    const ping = async (
      header: "usual" | "07",
      wait: number,
      accepts: (answer: Answer) => boolean,
    ): Promise<Answer | undefined> => {
      const frame = requestFrame(addressCode(address), ANY, PING, header === "07" ? this.nextSequence() : undefined);
      const began = performance.now();
      const answer = await this.exchange(wire, address, { frame, meaning, timeout: wait }, (candidate) => {
        last = candidate;
        return accepts(candidate);
      });
      if (answer) this.slowestPing = Math.max(this.slowestPing, performance.now() - began);
      return answer;
    };
    const isDescription = (answer: Answer): boolean => answer.reply === "ping";
    const first = await ping(
      this.header07.has(address) ? "07" : "usual",
      timeout,
      (answer) => !owesReply || isDescription(answer),
    );
    if (first && (isDescription(first) || isTransient(first))) return first;
    const mayBeSixth = this.settings.model === "auto" || MODELS[this.settings.model as ModelName].takesHeader07;
    if (mayBeSixth && !this.identities.has(address)) {
      const second = await ping("07", Math.min(timeout, SECOND_PING), isDescription);
      if (second?.sequence !== undefined) this.header07.add(address);
      if (second) return second;
    }
    if (first) return first;
    if (last && this.identities.get(address)?.deviceType === undefined) {
      this.link.setNotice(undefined);
      return last;
    }
    // That was a late reply, or the controller is another one now. The next Ping settles which.
    if (last || this.header07.delete(address)) this.identities.delete(address);
    throw this.timedOut(wire, address, meaning, timeout);
  }

  /** While other controllers on the line are answering, one that has been silent holds them up only briefly. */
  private pingTimeout(address: Address): number {
    const isBrief = this.link.silent.has(String(address)) && this.verified.size > 0 && !this.slow.has(address);
    return Math.min(this.settings.timeout, isBrief ? Math.max(BRIEF_PING, Math.ceil(4 * this.slowestPing)) : Infinity);
  }

  private nextSequence(): number {
    this.sequence = (this.sequence + 1) & 0xffff;
    return this.sequence;
  }

  private owesReply(address: Address): boolean {
    return [...this.overdue].some((other) => mayCoincide(other, address));
  }

  /** A reply's address is not relied on, except to know the late one of another controller on the line. */
  private isFromAnother({ from }: Answer, address: Address): boolean {
    return typeof address === "number" && from !== address && this.overdue.has(from);
  }

  /** Sends a frame, and again if the controller is busy or did not hear it well. Gives undefined for silence. */
  private async exchange(
    wire: Wire,
    address: Address,
    { frame, meaning, timeout }: { frame: Buffer; meaning: string; timeout?: number },
    accepts: (answer: Answer) => boolean,
  ): Promise<Answer | undefined> {
    const match = (answer: Answer): Answer | undefined =>
      !this.isFromAnother(answer, address) && accepts(answer) ? answer : undefined;
    for (let tries = 1; ; tries++) {
      const answer = await wire.tryRequest(frame, meaning, { inbox: this.inbox, match, timeout });
      if (!answer || !isTransient(answer) || tries === TRIES) return answer;
      await wire.pause(RETRY_PAUSE * tries);
    }
  }

  private timedOut(wire: Wire, address: Address, meaning: string, timeout: number): PlacardError {
    if (this.overdue.size >= MAX_ADDRESSES) this.overdue.clear();
    this.overdue.add(address);
    this.verified.delete(address);
    this.link.setNotice(NO_REPLY);
    this.timeoutsInARow++;
    // The connection may be dead without knowing it, unless other controllers are answering on it.
    const mayBeDead = this.settings.transport === "tcp" || this.timeoutsInARow >= TIMEOUTS_BEFORE_REOPEN;
    if (mayBeDead && this.verified.size === 0) {
      this.timeoutsInARow = 0;
      wire.drop(new Error("The controller has stopped answering."));
    }
    return new PlacardError(
      "TIMEOUT",
      `No reply to "${meaning}" within ${timeout} ms. Check the device's power, cable and address.`,
    );
  }

  private answered(answer: Answer): void {
    this.timeoutsInARow = 0;
    if (this.inbox.push(answer)) this.link.setNotice(undefined);
    else if (answer.reply === "ping" && this.overdue.has(answer.from)) this.slow.add(answer.from);
  }

  private receive(wire: Wire, decoded: DecodedFrame): void {
    if (decoded.kind === "damaged") {
      wire.logReceived(undefined, `A frame was dropped: ${decoded.reason}.`);
    } else if (decoded.kind === "modem-id") {
      wire.logReceived(undefined, `Modem "${decoded.networkId}"`);
      this.peers.introduced(wire, decoded.networkId, (id) => id === decoded.networkId);
    } else if (decoded.kind === "modem-ack") {
      this.peers.greet(wire);
    } else {
      const reply = decodeReply(decoded);
      if (!reply) return;
      // A heartbeat holds the controller's password, and what is encrypted may be one.
      const isSecret = reply.reply === "heartbeat" || reply.reply === "encrypted";
      wire.logReceived(isSecret ? undefined : decoded.data, describeReply(reply));
      if (reply.reply === "heartbeat") {
        this.peers.introduced(wire, reply.networkId, (id) => heartbeatNames(decoded.data, id));
      } else if (this.peers.serves(wire)) {
        this.answered({ ...reply, from: decoded.from, data: decoded.data, sequence: decoded.sequence });
      }
    }
  }
}
