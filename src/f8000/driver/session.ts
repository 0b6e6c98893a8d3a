/** One connection to terminals: a 3270 client, or a FORMAT 8000 line with up to 32 on it. */
import { ignore } from "../../base/util";
import { Inbox } from "../../link/inbox";
import type { Wire } from "../../link/wire";
import { decodeTerminalRecord } from "../codec/decode";
import { encodeHostRecord } from "../codec/encode";
import { createFrameDecoder, encodeSignal, type FrameDecoder, type TelnetSignal } from "../codec/frame";
import type { Model } from "../models";
import { readAbilities } from "../codec/query";
import type { TerminalRecord } from "../codec/records";
import { HostNegotiation } from "../codec/telnet";
import type { Write } from "../screen/screen-state";

interface SessionEvents {
  /** Screens can be sent. */
  ready(): void;
  record(record: TerminalRecord): void;
}

/** More than the terminals of a line can have sent between two reads. Any before these are taken for noise. */
const MAX_FRAMES_AT_ONCE = 256;

export class Session {
  isReady = false;
  private readonly frames: FrameDecoder;
  private readonly negotiation: HostNegotiation | undefined;
  private readonly replies = new Inbox<TerminalRecord>();
  private deadline: NodeJS.Timeout | undefined;
  private isRefused = false;

  constructor(
    readonly wire: Wire,
    private readonly model: Model,
    private readonly events: SessionEvents,
  ) {
    this.frames = createFrameDecoder(model);
    this.negotiation = model.framing === "telnet" ? new HostNegotiation(model) : undefined;
  }

  /** A 3270 client has this long to say what it is. */
  start(timeout: number): void {
    if (!this.negotiation) {
      this.becomeReady();
      return;
    }
    this.deadline = setTimeout(() => {
      this.refuse("No 3270 client answered. Connect with one, such as x3270.");
    }, timeout);
    this.signal(this.negotiation.start());
  }

  close(): void {
    this.isReady = false;
    clearTimeout(this.deadline);
  }

  receive(bytes: Buffer): void {
    for (const frame of this.frames.push(bytes).slice(-MAX_FRAMES_AT_ONCE)) {
      if (this.isRefused || !this.wire.open) return;
      if ("record" in frame) this.take(decodeTerminalRecord(frame.record, this.model), frame.record);
      else if ("dropped" in frame) this.take({ problem: frame.dropped });
      else this.negotiate(frame);
    }
  }

  send(unit: string, { record, meaning, secret }: Write): Promise<void> {
    const bytes = encodeHostRecord({ ...record, unit }, this.model, this.negotiation?.extended ?? false);
    return this.wire.send(bytes, this.model.hasUnits ? `${meaning} (${unit})` : meaning, { secret });
  }

  /** What is at the other end, in words. */
  async describe(): Promise<string> {
    if (!this.negotiation) return "The line is open. A FORMAT 8000 terminal never answers a test.";
    const answered = `A 3270 client answered: ${this.negotiation.type ?? ""}`;
    if (!this.negotiation.extended) return `${answered}.`;
    const query = encodeHostRecord({ command: "query", orders: [] }, this.model);
    const options = { inbox: this.replies, match: ({ replies }: TerminalRecord) => replies, noSideEffects: true };
    const { rows, columns, codePage } = readAbilities((await this.wire.tryRequest(query, "Query", options)) ?? []);
    const facts = [answered, rows && columns && `${rows} by ${columns}`, codePage && `code page ${codePage}`];
    return `${facts.filter(Boolean).join(", ")}.`;
  }

  private take(record: TerminalRecord, bytes?: Buffer): void {
    const { unit, key, fields = [], text, replies, problem } = record;
    const what = key ? `Key ${key}, ${fields.length} changed` : "Query reply";
    const meaning = problem ? `Dropped a record: ${problem}` : what;
    // Any typed text may be a password: the screen that it was typed on may have been replaced since.
    const isHarmless = !problem && fields.length === 0 && text === undefined;
    this.wire.logReceived(isHarmless ? bytes : undefined, unit ? `${meaning} (${unit})` : meaning);
    if (replies) this.replies.push(record);
    else if (this.isReady) this.events.record(record);
  }

  private negotiate(signal: TelnetSignal): void {
    const { negotiation } = this;
    if (!negotiation) return;
    this.wire.logReceived(encodeSignal(signal), "Telnet");
    const answers = negotiation.answer(signal);
    if (negotiation.refusal) this.refuse(negotiation.refusal);
    else this.signal(answers);
    if (negotiation.done && !this.isReady && !this.isRefused) this.becomeReady();
  }

  private becomeReady(): void {
    clearTimeout(this.deadline);
    this.isReady = true;
    this.events.ready();
  }

  private signal(signals: readonly TelnetSignal[]): void {
    if (signals.length === 0) return;
    this.wire.send(Buffer.concat(signals.map(encodeSignal)), "Telnet", { noSideEffects: true }).catch(ignore);
  }

  /** Tells the person at the other end why, in ASCII, and hangs up. */
  private refuse(reason: string): void {
    this.isRefused = true;
    clearTimeout(this.deadline);
    this.wire.send(Buffer.from(`${reason}\r\n`), reason, { noSideEffects: true }).then(() => {
      this.wire.drop(new Error(reason));
    }, ignore);
  }
}
