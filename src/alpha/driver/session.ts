/** The conversation on the wire: frames with their pauses, replies, the error register, and which signs answer. */
import { EventEmitter } from "node:events";
import { errorCode, PlacardError } from "../../base/errors";
import { deployKey } from "../../link/deploy-state";
import type { Receiver } from "../../link/driver";
import { Inbox } from "../../link/inbox";
import type { Delivery } from "../../link/job";
import type { Link } from "../../link/link";
import type { RequestOptions, Wire } from "../../link/wire";
import type { CommandNamed } from "../codec/command";
import { decodeCommand, describeCommand, errorsIn } from "../codec/decode-command";
import { FrameDecoder, type Frame } from "../codec/decode-frames";
import { encodeFrame, framePieces, INNER_PAUSE } from "../codec/frame";
import { BROADCAST, ERASING_TYPE, REPLY_HEADER } from "../codec/tables/codes";
import { CLEAR_MEMORY, COMMAND_CODES, isRead, READ, REPLY_CODES, WRITE, writesAny } from "../codec/tables/commands";
import { resolveModel, type AlphaSettings } from "../settings";

/** Serial servers lose what is sent in the first moments of a connection. */
const CONNECT_PAUSE = 150;
/** A long reply may take longer than the timeout, as long as its bytes keep coming. */
const REPLY_LULL = 1000;
const LONGEST_REPLY = 10 * 60_000;
/** The wait for a sign that is not known to answer, which a one-way cable pays for each question. A later reply counts too. */
const SHORT_WAIT = 500;
/** A virtual sign answers at once or never. */
const VIRTUAL_WAIT = 20;
const MAX_CONTACTS = 1024;

/** When the signs will have restarted. They go on restarting through a deploy. */
const RESTART = deployKey<{ until: number }>("sign restart");

/**
 * A sign cannot be asked after it has restarted or changed its address, between a clear and its table, or while it is
 * answering. Under type code `z` the question would erase it again.
 */
const canConfirm = (header: string, commands: readonly string[]): boolean =>
  !header.includes(ERASING_TYPE) &&
  !commands.some(
    (command) => command === CLEAR_MEMORY || writesAny(command, "softReset", "address") || isRead(command),
  );

/** `silent` has never answered, as on a one-way cable; `lost` has answered before. */
export type Contact = "untried" | "answering" | "silent" | "lost";

export class Session extends EventEmitter<{ silence: [header: string]; recovery: [header: string] }> {
  readonly inbox = new Inbox<Frame>();
  private decoder = new FrameDecoder();
  private heardAt = -Infinity;
  /** The signs whose error register is known to be clear. */
  private readonly clean = new Set<string>();
  private readonly contacts = new Map<string, Contact>();
  /** A reply does not name its sign, so it counts for the one that was last asked. */
  private lastAsked: string | undefined;
  private readonly restart: { until: number };

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
  ) {
    super();
    this.restart = link.deployState.getOrCreate(RESTART, () => ({ until: -Infinity }));
  }

  attach(wire: Wire): Receiver {
    const decoder = new FrameDecoder();
    this.decoder = decoder;
    this.clean.clear();
    if (this.settings.transport === "tcp") wire.holdLine(CONNECT_PAUSE);
    return {
      data: (bytes) => {
        this.heardAt = performance.now();
        // An RS-485 adapter may echo our own frames, which are not addressed from a sign.
        const frames = decoder.push(bytes).filter((frame) => frame.to === REPLY_HEADER);
        const meanings = frames.map((frame) =>
          frame.fault ? `A damaged reply (${frame.fault})` : this.describe(frame.commands),
        );
        wire.logReceived(bytes, meanings.join("; ") || "Part of a reply");
        for (const frame of frames.filter(({ fault }) => !fault)) {
          this.noteAnswer();
          this.inbox.push(frame);
        }
      },
    };
  }

  contact(header: string): Contact {
    return this.contacts.get(header) ?? "untried";
  }

  /**
   * How much longer the signs may miss what they are sent. Every frame but an alert's waits for that. A job should
   * rather ask to run later, so that an alert can go first.
   */
  get restartTime(): number {
    return Math.max(0, Math.ceil(this.restart.until - performance.now()));
  }

  expectRestart(ms: number): void {
    if (!this.link.virtual) this.restart.until = Math.max(this.restart.until, performance.now() + ms);
  }

  /** Sends one frame, and with `confirm` on, checks that the sign took it. */
  async write(wire: Wire, header: string, commands: readonly string[]): Promise<Delivery> {
    const confirms = this.settings.confirm === "on" && canConfirm(header, commands);
    if (confirms && !this.clean.has(header)) {
      await this.transmit(wire, header, [WRITE.clearErrors], { noSideEffects: true });
    }
    await this.transmit(wire, header, commands);
    if (!confirms) return "sent";
    const register = await this.readErrors(wire, header);
    this.clean.add(header);
    const errors = errorsIn(register.slice(2));
    if (errors.length === 0) return "confirmed";
    throw new PlacardError(
      "REJECTED",
      `The sign reports: ${errors.join(", ")}. Check that the file is allocated and large enough, and the line's settings.`,
    );
  }

  /** Gives the commands of the reply, or throws `TIMEOUT`. */
  async read(wire: Wire, header: string, command: string): Promise<string[]> {
    const options = await this.prepareRead(wire, header, command);
    return wire.request(encodeFrame(header, [command], this.settings), this.describe([command]), options);
  }

  /** Gives the reply, or undefined if none comes, which is no fault. */
  async ask(wire: Wire, header: string, command: string): Promise<string | undefined> {
    const options = await this.prepareRead(wire, header, command);
    if (this.link.virtual) options.timeout = VIRTUAL_WAIT;
    else if (this.contact(header) !== "answering") options.timeout = Math.min(SHORT_WAIT, this.settings.timeout);
    const reply = await wire.tryRequest(
      encodeFrame(header, [command], this.settings),
      this.describe([command]),
      options,
    );
    return reply?.[0];
  }

  /** Asks for the size of the memory, which every sign can tell. So no reply means that the sign is silent. */
  async askPool(wire: Wire, header: string): Promise<CommandNamed<"memory-pool"> | undefined> {
    const reply = await this.ask(wire, header, READ.pool);
    if (reply === undefined) this.noteSilence(header);
    const decoded = reply === undefined ? undefined : decodeCommand(reply, resolveModel(this.settings));
    return decoded?.command === "memory-pool" ? decoded : undefined;
  }

  /** Sends one frame, unconfirmed. An `urgent` one does not wait for a restart, and so may be missed. */
  async transmit(
    wire: Wire,
    header: string,
    commands: readonly string[],
    { noSideEffects = false, urgent = false } = {},
  ): Promise<void> {
    if (!urgent) await wire.pause(this.restartTime);
    this.clean.delete(header);
    const pieces = framePieces(header, commands, this.settings);
    const lastPause = Math.max(this.settings.gap, ...commands.map((command) => this.toneTime(command)));
    for (const [at, piece] of pieces.entries()) {
      const meaning =
        at > 0 ? "The frame goes on" : this.describe(commands) + (header === BROADCAST ? "" : `, to ${header}`);
      await wire.send(piece, meaning, { pauseAfter: at < pieces.length - 1 ? INNER_PAUSE : lastPause, noSideEffects });
    }
    for (const command of commands) this.expectRestart(this.settleTime(command));
  }

  /** Repeated timeouts reopen the connection, which one silent sign must not do to others that answer. */
  private async readErrors(wire: Wire, header: string): Promise<string> {
    const isSilentAlone = this.isSilent(header) && [...this.contacts.values()].includes("answering");
    try {
      const [reply] = isSilentAlone
        ? [await this.ask(wire, header, READ.errors)]
        : await this.read(wire, header, READ.errors);
      if (reply !== undefined) return reply;
      throw new PlacardError("TIMEOUT", `The sign at ${header} does not answer. Check its power, cable and address.`);
    } catch (error) {
      if (errorCode(error) === "TIMEOUT") this.noteSilence(header);
      throw error;
    }
  }

  private async prepareRead(wire: Wire, header: string, command: string): Promise<RequestOptions<Frame, string[]>> {
    await wire.pause(this.restartTime);
    await wire.ready();
    this.decoder.reset();
    this.lastAsked = header;
    // A sign notes a question that it cannot answer as an error.
    this.clean.delete(header);
    // A memory dump starts with the time of day.
    const start = command === READ.dump ? WRITE.time : (REPLY_CODES[command[0]] ?? "") + command.slice(1);
    const match = ({ commands }: Frame): string[] | undefined => (commands[0].startsWith(start) ? commands : undefined);
    const limit = performance.now() + LONGEST_REPLY;
    const extendDeadline = (): boolean =>
      this.decoder.inFrame && performance.now() - this.heardAt < REPLY_LULL && performance.now() < limit;
    const advice = command.startsWith(COMMAND_CODES.readSpecial)
      ? undefined
      : "that the sign has a file with this label";
    return { inbox: this.inbox, match, extendDeadline, advice, noSideEffects: true };
  }

  private isSilent(header: string): boolean {
    return this.contact(header) === "silent" || this.contact(header) === "lost";
  }

  private noteAnswer(): void {
    const header = this.lastAsked;
    if (header === undefined) return;
    this.lastAsked = undefined;
    const wasSilent = this.isSilent(header);
    this.setContact(header, "answering");
    this.link.silent.answered(header);
    if (wasSilent) this.emit("recovery", header);
  }

  private noteSilence(header: string): void {
    if (this.isSilent(header)) return;
    this.setContact(header, this.contact(header) === "answering" ? "lost" : "silent");
    this.emit("silence", header);
  }

  private setContact(header: string, contact: Contact): void {
    if (this.contacts.size < MAX_CONTACTS || this.contacts.has(header)) this.contacts.set(header, contact);
  }

  /** How long a sign is busy with its memory after a command. */
  private settleTime(command: string): number {
    const { settle } = this.settings;
    if (command === CLEAR_MEMORY) return Math.min(settle, 2000);
    if (writesAny(command, "memory", "softReset")) return settle;
    return writesAny(command, "pictureMemory", "morePictureMemory") ? Math.min(settle, 500) : 0;
  }

  /** A sign's port is off while a tone sounds. */
  private toneTime(command: string): number {
    const tone = writesAny(command, "tone") ? decodeCommand(command, resolveModel(this.settings)) : undefined;
    if (tone?.command === "tone") return tone.duration * tone.times + 500;
    return tone?.command === "beep" || tone?.command === "long-beep" ? 3000 : 0;
  }

  private describe(commands: readonly string[]): string {
    return commands
      .slice(0, 4)
      .map((command) => describeCommand(command, resolveModel(this.settings)))
      .join("; ");
  }
}
