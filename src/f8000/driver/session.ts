/**
 * One connection to terminals: a 3270 client, or a FORMAT 8000 line with up to 32 on it.
 *
 * A line is ready at once. A 3270 client goes through these stages, each begun by the answer to the one before:
 *
 *     negotiating   telnet's options, within the link's `timeout`
 *     querying      its size and code page, if its type says that it can be asked
 *     probing       whether it answers timing marks, if it has answered the query
 *     ready
 *
 * A client that answers timing marks gets one before each new version of a screen. Its keys then belong to the version
 * whose mark it has last answered.
 */
import { ignore } from "../../base/util";
import { Inbox } from "../../link/inbox";
import type { Wire } from "../../link/wire";
import { decodeTerminalRecord } from "../codec/decode";
import { encodeHostRecord } from "../codec/encode";
import { createFrameDecoder, encodeSignal, type FrameDecoder, type TelnetSignal } from "../codec/frame";
import { findCodePage, readAbilities, type Abilities } from "../codec/query";
import type { TerminalRecord } from "../codec/records";
import { answersTimingMark, HostNegotiation, TIMING_MARK } from "../codec/telnet";
import { DEFAULT_SIZE, describeSize, fitsIn, toAddress, type Model, type Size } from "../models";
import type { Write } from "../screen/screen-state";
import type { ClientModels } from "../screen/source";
import type { ClientModelCache } from "./client-models";
import type { ClientInfo, Connection, KeyPress } from "./connection";

interface SessionEvents {
  /** Screens can be sent. */
  ready(): void;
  /** `press` is undefined for a record that could not be read. */
  key(unit: string | undefined, press: KeyPress | undefined): void;
}

/** More than the terminals of a line can have sent between two reads. Any before these are taken for noise. */
const MAX_FRAMES_AT_ONCE = 256;
/** How long a client has for the query, and then for the first timing mark. Some answer neither. */
const QUERY_WAIT = 2000;
const PROBE_WAIT = 1000;
const MAX_UNANSWERED_MARKS = 10_000;

export class Session implements Connection {
  info: ClientInfo;
  models: ClientModels;
  knowsSerials = false;
  private stage: "negotiating" | "querying" | "probing" | "ready" | "over" = "negotiating";
  private readonly frames: FrameDecoder;
  private readonly negotiation: HostNegotiation | undefined;
  private readonly replies = new Inbox<TerminalRecord>();
  private deadline: NodeJS.Timeout | undefined;
  /** The serial numbers of the versions whose timing marks are under way, and of the one before those. */
  private readonly marked: number[] = [];
  private confirmed: number | undefined;

  constructor(
    readonly wire: Wire,
    private readonly clients: ClientModelCache,
    private readonly events: SessionEvents,
  ) {
    const { link } = clients;
    this.models = clients.standard;
    this.info = { type: "rc811", rows: link.rows, columns: link.columns };
    this.frames = createFrameDecoder(link);
    this.negotiation = link.framing === "telnet" ? new HostNegotiation() : undefined;
  }

  /** A 3270 client has this long to say what it is. */
  start(timeout: number): void {
    if (!this.negotiation) {
      this.becomeReady();
      return;
    }
    this.enterStage("negotiating", timeout, () => {
      this.refuse("No 3270 client answered. Connect with one, such as x3270.");
    });
    this.signal(this.negotiation.start());
  }

  close(): void {
    this.stage = "over";
    clearTimeout(this.deadline);
  }

  hangUp(): void {
    this.wire.drop(new Error("The flow has hung up."));
  }

  receive(bytes: Buffer): void {
    const frames = this.frames.push(bytes);
    for (const [at, frame] of frames.entries()) {
      if (this.stage === "over" || !this.wire.open) return;
      if ("verb" in frame && answersTimingMark(frame)) this.takeTimingMark();
      else if (at < frames.length - MAX_FRAMES_AT_ONCE) continue;
      else if ("record" in frame) this.take(decodeTerminalRecord(frame.record, this.models.full), frame.record);
      else if ("dropped" in frame) this.take({ problem: frame.dropped });
      else this.negotiate(frame);
    }
  }

  send(unit: string, { record, meaning, secret, version }: Write): Promise<void> {
    const model = version?.model ?? this.models.usual;
    let bytes = encodeHostRecord({ ...record, unit }, model, this.negotiation?.extended ?? false);
    if (this.knowsSerials && version && version.serial !== (this.marked.at(-1) ?? this.confirmed)) {
      bytes = Buffer.concat([encodeSignal(TIMING_MARK), bytes]);
      if (this.marked.push(version.serial) > MAX_UNANSWERED_MARKS) this.wire.drop(new Error("It has stopped reading."));
    }
    return this.wire.send(bytes, model.hasUnits ? `${meaning} (${unit})` : meaning, { secret });
  }

  /** What is at the other end, in words. */
  async describe(): Promise<string> {
    if (!this.negotiation) return "The line is open. A FORMAT 8000 terminal never answers a test.";
    const answered = `A 3270 client answered: ${this.info.type}`;
    if (!this.negotiation.extended) return `${answered}.`;
    const options = { inbox: this.replies, match: ({ replies }: TerminalRecord) => replies, noSideEffects: true };
    const { rows, columns, codePage } = readAbilities((await this.wire.tryRequest(this.query, "Query", options)) ?? []);
    const facts = [answered, rows && columns && `${rows} by ${columns}`, codePage && `code page ${codePage}`];
    return `${facts.filter(Boolean).join(", ")}.`;
  }

  private get query(): Buffer {
    return encodeHostRecord({ command: "query", orders: [] }, this.clients.link);
  }

  private take(record: TerminalRecord, bytes?: Buffer): void {
    const { unit, key, fields = [], text, replies, problem } = record;
    const what = key ? `Key ${key}, ${fields.length} changed` : "Query reply";
    const meaning = problem ? `Dropped a record: ${problem}` : what;
    // Any typed text may be a password: the screen that it was typed on may have been replaced since.
    const isHarmless = !problem && fields.length === 0 && text === undefined;
    this.wire.logReceived(isHarmless ? bytes : undefined, unit ? `${meaning} (${unit})` : meaning);
    if (replies && this.stage === "querying") this.identify(readAbilities(replies));
    else if (replies) this.replies.push(record);
    else if (this.stage === "ready") this.events.key(unit, toKeyPress(record, this.models.full, this.confirmed));
  }

  private takeTimingMark(): void {
    if (this.stage === "probing") {
      this.knowsSerials = true;
      this.becomeReady();
    } else {
      this.confirmed = this.marked.shift() ?? this.confirmed;
    }
  }

  private negotiate(signal: TelnetSignal): void {
    const { negotiation } = this;
    if (!negotiation) return;
    this.wire.logReceived(encodeSignal(signal), "Telnet");
    const answers = negotiation.answer(signal);
    if (negotiation.isNo3270) this.refuse("This port is for 3270 clients, such as x3270.");
    else this.signal(answers);
    if (!negotiation.done || this.stage !== "negotiating") return;
    if (!negotiation.extended) {
      this.identify(undefined);
      return;
    }
    this.enterStage("querying", QUERY_WAIT, () => {
      this.identify(undefined);
    });
    this.wire.send(this.query, "Query", { noSideEffects: true }).catch(ignore);
  }

  /** Takes what the client has answered to the query, or else goes by its type. */
  private identify(abilities: Abilities | undefined): void {
    const { clients, negotiation } = this;
    const { type = "", station } = negotiation ?? {};
    const size = usableSize(abilities, clients.link) ?? negotiation?.size ?? DEFAULT_SIZE;
    if (!fitsIn(clients.link.area, size)) {
      const sizes = `The screens here are ${describeSize(clients.link.area)}, and your 3270 client has ${describeSize(size)}.`;
      this.refuse(`${sizes} Choose a larger model in it.`);
      return;
    }
    const codePage = abilities && findCodePage(abilities);
    if (abilities?.codePage !== undefined && !codePage) {
      this.wire.logReceived(undefined, `The client's code page ${abilities.codePage} is not known.`);
    }
    this.info = { type, ...size, ...(station && { station }) };
    this.models = clients.forClient({ size, codePage, hasGraphicEscape: abilities?.hasGraphicEscape ?? false });
    if (!abilities) {
      this.becomeReady();
      return;
    }
    this.enterStage("probing", PROBE_WAIT, () => {
      this.becomeReady();
    });
    this.signal([TIMING_MARK]);
  }

  private enterStage(stage: Session["stage"], ms: number, otherwise: () => void): void {
    this.stage = stage;
    clearTimeout(this.deadline);
    this.deadline = setTimeout(otherwise, ms);
  }

  private becomeReady(): void {
    clearTimeout(this.deadline);
    this.stage = "ready";
    this.events.ready();
  }

  private signal(signals: readonly TelnetSignal[]): void {
    if (signals.length === 0) return;
    this.wire.send(Buffer.concat(signals.map(encodeSignal)), "Telnet", { noSideEffects: true }).catch(ignore);
  }

  /** Tells the person at the other end why, in ASCII, and hangs up. */
  private refuse(reason: string): void {
    this.close();
    this.wire.send(Buffer.from(`${reason}\r\n`), reason, { noSideEffects: true }).then(() => {
      this.wire.drop(new Error(reason));
    }, ignore);
  }
}

function usableSize(abilities: Abilities | undefined, { maxCells }: Model): Size | undefined {
  const { rows = 0, columns = 0 } = abilities ?? {};
  return fitsIn(DEFAULT_SIZE, { rows, columns }) && rows * columns <= maxCells ? { rows, columns } : undefined;
}

function toKeyPress(record: TerminalRecord, model: Model, serial: number | undefined): KeyPress | undefined {
  const { key, cursor, fields, text, problem } = record;
  if (problem !== undefined || !key) return undefined;
  return {
    key,
    serial,
    cursor: cursor && toAddress(cursor, model),
    fields: fields && new Map(fields.map((field) => [toAddress(field, model), field.text])),
    text,
  };
}
