/** The conversation on the wire: frames with their pauses, replies, and the error register. */
import { PlacardError } from "../../base/errors";
import type { Receiver } from "../../link/driver";
import { Inbox } from "../../link/inbox";
import type { Delivery } from "../../link/job";
import type { RequestOptions, Wire } from "../../link/wire";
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

/**
 * A sign cannot be asked after it has restarted or changed its address, between a clear and its table, or while it is
 * answering. Under type code `z` the question would erase it again.
 */
const canConfirm = (header: string, commands: readonly string[]): boolean =>
  !header.includes(ERASING_TYPE) &&
  !commands.some(
    (command) => command === CLEAR_MEMORY || writesAny(command, "softReset", "address") || isRead(command),
  );

export class Session {
  readonly inbox = new Inbox<Frame>();
  private decoder = new FrameDecoder();
  private heardAt = -Infinity;
  /** The signs whose error register is known to be clear. */
  private readonly clean = new Set<string>();

  constructor(private readonly settings: AlphaSettings) {}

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
        for (const frame of frames) if (!frame.fault) this.inbox.push(frame);
      },
    };
  }

  /** Sends one frame, and with `confirm` on, checks that the sign took it. */
  async write(wire: Wire, header: string, commands: readonly string[]): Promise<Delivery> {
    const confirms = this.settings.confirm === "on" && canConfirm(header, commands);
    if (confirms && !this.clean.has(header)) {
      await this.transmit(wire, header, [WRITE.clearErrors], { noSideEffects: true });
    }
    this.clean.delete(header);
    await this.transmit(wire, header, commands);
    if (!confirms) return "sent";
    const [register] = await this.read(wire, header, READ.errors);
    this.clean.add(header);
    const errors = errorsIn(register.slice(2));
    if (errors.length === 0) return "confirmed";
    throw new PlacardError(
      "REJECTED",
      `The sign reports: ${errors.join(", ")}. Check that the file is allocated and large enough, and the line's settings.`,
    );
  }

  /** Gives the commands of the reply. */
  async read(wire: Wire, header: string, command: string): Promise<string[]> {
    return wire.request(...(await this.question(wire, header, command)));
  }

  /** As `read`, for a cable that may be one-way. */
  async tryRead(wire: Wire, header: string, command: string): Promise<string[] | undefined> {
    return wire.tryRequest(...(await this.question(wire, header, command)));
  }

  private async question(
    wire: Wire,
    header: string,
    command: string,
  ): Promise<[Buffer, string, RequestOptions<Frame, string[]>]> {
    await wire.ready();
    this.decoder.reset();
    // A memory dump starts with the time of day.
    const start = command === READ.dump ? WRITE.time : (REPLY_CODES[command[0]] ?? "") + command.slice(1);
    const match = ({ commands }: Frame): string[] | undefined => (commands[0].startsWith(start) ? commands : undefined);
    const extendDeadline = (): boolean =>
      this.decoder.inFrame && performance.now() - this.heardAt < REPLY_LULL && performance.now() < limit;
    const advice = command.startsWith(COMMAND_CODES.readSpecial)
      ? undefined
      : "that the sign has a file with this label";
    const limit = performance.now() + 10 * 60_000;
    return [
      encodeFrame(header, [command], this.settings),
      this.describe([command]),
      { inbox: this.inbox, match, extendDeadline, advice, noSideEffects: true },
    ];
  }

  async transmit(
    wire: Wire,
    header: string,
    commands: readonly string[],
    { noSideEffects = false } = {},
  ): Promise<void> {
    const pieces = framePieces(header, commands, this.settings);
    const rest = Math.max(this.settings.gap, ...commands.map((command) => this.restAfter(command)));
    for (const [at, piece] of pieces.entries()) {
      const meaning =
        at > 0 ? "The frame goes on" : this.describe(commands) + (header === BROADCAST ? "" : `, to ${header}`);
      await wire.send(piece, meaning, { pauseAfter: at < pieces.length - 1 ? INNER_PAUSE : rest, noSideEffects });
    }
  }

  /** How long a sign does not listen after a command. */
  private restAfter(command: string): number {
    const { settle } = this.settings;
    if (command === CLEAR_MEMORY) return Math.min(settle, 2000);
    if (writesAny(command, "memory", "softReset")) return settle;
    if (writesAny(command, "pictureMemory", "morePictureMemory")) return Math.min(settle, 500);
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
