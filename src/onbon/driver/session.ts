/**
 * The conversation with the controllers on one link. Frames carry no sequence number, so a reply belongs to a request
 * only by its turn, and after a timeout the line must be put back in step before it is trusted again.
 */
import { errorCode, PlacardError, tooLarge } from "../../base/errors";
import type { Receiver } from "../../link/driver";
import { Inbox } from "../../link/inbox";
import type { Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { needsHeader07, PING, requestFrame } from "../codec/encode-requests";
import { FrameDecoder, type DecodedFrame } from "../codec/frame";
import { decodeReply, explainError, heartbeatNames, type Identity, type Reply } from "../codec/replies";
import { likelyScreen, resolveDeviceType, resolveScreen, type Screen } from "../codec/screen";
import { ANY, hex, REQUESTS, WITH_DATA } from "../codec/tables/codes";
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

export function describeIdentity({ deviceType = ANY, width, height, colors }: Partial<Identity>): string {
  const { title } = findCard(deviceType);
  return width && height ? `${title}, ${width} by ${height}, ${colors ?? "unknown colours"}` : title;
}

function describeReply(reply: Reply): string {
  if (reply.reply === "ack") return "ACK";
  if (reply.reply === "nack") return `NACK: ${explainError(reply.error)}`;
  if (reply.reply === "ping") return `Ping reply: ${describeIdentity(reply.identity ?? {})}`;
  if (reply.reply === "brightness") return `Brightness: level ${reply.level ?? "not given"}, sensor ${reply.sensor}`;
  if (reply.reply === "heartbeat") return `Heartbeat from "${reply.networkId || (reply.barcode ?? "a BX-6M")}"`;
  return reply.reply === "other" ? `Reply ${hex(reply.code)}` : "An encrypted reply";
}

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

  /** `onReturn` is told of a controller that is there again after a silence, and may have lost its areas. */
  constructor(
    private readonly link: Link,
    private readonly settings: OnbonSettings,
    private readonly onReturn: (address: Address) => void,
  ) {
    this.peers = new InboundPeers(settings, () => {
      this.distrust();
      onReturn("all");
    });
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
      frame,
      meaning,
      (candidate) =>
        canAnswer(candidate, data) && (sequence === undefined || (candidate.sequence ?? sequence) === sequence),
    );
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
    const meaning = `Ping${onScreen(address)}`;
    const wasSilent = this.overdue.has(address);
    const answer = await this.pingUnderEitherHeader(wire, address, meaning);
    if (this.identities.size >= MAX_ADDRESSES) this.identities.clear();
    const identity = (answer.reply === "ping" ? answer.identity : this.identities.get(address)) ?? {};
    this.identities.set(address, identity);
    // A controller that was too busy to describe itself is asked again.
    if (!isTransient(answer)) this.verified.add(address);
    for (const other of this.overdue) if (mayCoincide(other, address)) this.overdue.delete(other);
    if (wasSilent) this.onReturn(address);
    return answer;
  }

  /** The manual gives the sixth generation's Ping under the usual header, but the vendor's SDKs send it under 07. */
  private async pingUnderEitherHeader(wire: Wire, address: Address, meaning: string): Promise<Answer> {
    const frame07 = (): Buffer => requestFrame(addressCode(address), ANY, PING, this.nextSequence());
    const frame = this.header07.has(address) ? frame07() : requestFrame(addressCode(address), ANY, PING);
    const mayBeSixth = this.settings.model === "auto" || MODELS[this.settings.model as ModelName].takesHeader07;
    if (!mayBeSixth || this.identities.has(address)) {
      return this.owesReply(address)
        ? this.resynchronise(wire, address, frame, meaning)
        : this.exchange(wire, address, frame, meaning, () => true);
    }
    let last: Answer | undefined;
    const ask = (bytes: Buffer, timeout: number, accepts: (answer: Answer) => boolean): Promise<Answer | undefined> => {
      const match = (answer: Answer): Answer | undefined => {
        if (this.isFromAnother(answer, address)) return undefined;
        last = answer;
        return accepts(answer) ? answer : undefined;
      };
      return wire.tryRequest(bytes, meaning, { inbox: this.inbox, match, timeout });
    };
    const { timeout } = this.settings;
    const first = await ask(frame, timeout, (answer) => answer.reply === "ping" || !this.owesReply(address));
    if (first?.reply === "ping") return first;
    if (first && isTransient(first)) return this.exchange(wire, address, frame, meaning, () => true);
    const second = await ask(frame07(), Math.min(timeout, SECOND_PING), (answer) => answer.reply === "ping");
    if (second?.sequence !== undefined) this.header07.add(address);
    const answer = second ?? first ?? last;
    if (answer) return answer;
    this.timedOut(wire, address);
    throw new PlacardError(
      "TIMEOUT",
      `No reply to "${meaning}" within ${timeout} ms. Check the controller's power, cable and address.`,
    );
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

  private async exchange(
    wire: Wire,
    address: Address,
    frame: Buffer,
    meaning: string,
    accepts: (answer: Answer) => boolean,
  ): Promise<Answer> {
    const match = (answer: Answer): Answer | undefined =>
      accepts(answer) && !this.isFromAnother(answer, address) ? answer : undefined;
    for (let tries = 1; ; tries++) {
      const answer = await wire.request(frame, meaning, { inbox: this.inbox, match }).catch((error: unknown) => {
        if (errorCode(error) === "TIMEOUT") this.timedOut(wire, address);
        throw error;
      });
      if (!isTransient(answer) || tries === TRIES) return answer;
      await wire.pause(RETRY_PAUSE * tries);
    }
  }

  /**
   * A controller answers in order, so all that it owes has come once it describes itself. One that answers a Ping with
   * a bare ACK is given the whole timeout.
   */
  private async resynchronise(wire: Wire, address: Address, frame: Buffer, meaning: string): Promise<Answer> {
    let other: Answer | undefined;
    const match = (answer: Answer): Answer | undefined => {
      if (this.isFromAnother(answer, address)) return undefined;
      other = answer;
      return answer.reply === "ping" ? answer : undefined;
    };
    try {
      return await wire.request(frame, meaning, { inbox: this.inbox, match });
    } catch (error) {
      if (errorCode(error) !== "TIMEOUT") throw error;
      if (other && this.identities.get(address)?.deviceType === undefined) {
        this.link.setNotice(undefined);
        return other;
      }
      // That was a late reply, or the controller is another one now. The next Ping settles which.
      if (other) this.identities.delete(address);
      this.timedOut(wire, address);
      throw error;
    }
  }

  private timedOut(wire: Wire, address: Address): void {
    if (this.overdue.size >= MAX_ADDRESSES) this.overdue.clear();
    this.overdue.add(address);
    this.verified.delete(address);
    this.link.setNotice(NO_REPLY);
    // The connection may be dead without knowing it, unless other controllers are answering on it.
    if (this.settings.transport === "tcp" && this.verified.size === 0) {
      wire.drop(new Error("The controller has stopped answering."));
    }
  }

  private answered(answer: Answer): void {
    if (this.inbox.push(answer)) this.link.setNotice(undefined);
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
      if (reply.reply === "heartbeat")
        this.peers.introduced(wire, reply.networkId, (id) => heartbeatNames(decoded.data, id));
      else if (this.peers.serves(wire))
        this.answered({ ...reply, from: decoded.from, data: decoded.data, sequence: decoded.sequence });
    }
  }
}
