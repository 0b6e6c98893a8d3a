/** The driver of a line of signs: content goes to the reconciler, and commands straight to the queue. */
import { PlacardError } from "../../base/errors";
import { nextTurn } from "../../base/util";
import type { Driver, LinkUser, ProbeAnswer, Receiver } from "../../link/driver";
import type { Delivery, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { Request } from "../../protocol/request";
import { decodeCommand } from "../codec/decode-command";
import { alphabetFiles, decodeTable, type Allocation, type SignFile } from "../codec/files";
import { encodeHeader } from "../codec/header";
import { BROADCAST, ERASING_TYPE, fromHex } from "../codec/tables/codes";
import { CLEAR_MEMORY, isRead, READ, WRITE, writesAny } from "../codec/tables/commands";
import { encodeSpecial } from "../commands/encode";
import { readReply } from "../commands/replies";
import { checkLonePicture, needsClock, pictureContent, stringContent, type SignContent } from "../content/content";
import type { Model } from "../models";
import type { SpecialPayload } from "../schema/command";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { resolveModel, type AlphaSettings } from "../settings";
import { SignChecker } from "./checker";
import { SignClock } from "./clock";
import { readExpectedFiles } from "./expected-files";
import { FileArranger } from "./file-arranger";
import { SignReconciler } from "./reconciler";
import { Session } from "./session";
import { SEQUENCE_KEY } from "./signs";

/** After a bare clear, a sign needs this long before it can answer. */
const CLEAR_PAUSE = 5000;

export class AlphaDriver implements Driver {
  readonly model: Model;
  private readonly session: Session;
  private readonly reconciler: SignReconciler;
  private readonly arranger: FileArranger;
  private readonly clock: SignClock;
  private readonly checker: SignChecker;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
  ) {
    this.model = resolveModel(settings);
    this.session = new Session(link, settings);
    this.reconciler = new SignReconciler(link, settings, this.session);
    this.arranger = new FileArranger(this.reconciler, this.model);
    this.clock = new SignClock(link, settings, this.session, () => this.reconciler.contents);
    this.checker = new SignChecker(link, settings, this.session, this.reconciler, this.clock);
  }

  attach(wire: Wire): Receiver {
    return this.session.attach(wire);
  }

  restore(): void {
    this.clock.setAgain();
    this.reconciler.restore();
  }

  retain(mayWrite: (owner: string) => boolean, users: readonly LinkUser[]): void {
    this.reconciler.memory.expected = users.map((user) => readExpectedFiles(user, this.model));
    this.reconciler.retain(mayWrite);
  }

  close(): Promise<void> {
    this.clock.close();
    this.checker.close();
    return this.reconciler.close();
  }

  async probe(): Promise<ProbeAnswer> {
    const run = async (wire: Wire): Promise<Outcome> => ({
      delivery: "confirmed",
      payload: await this.session.read(wire, BROADCAST, READ.pool),
    });
    const { payload } = await this.link.submit({ label: "Test", size: 0, priority: "urgent", repeatable: true, run });
    const reply = decodeCommand((payload as string[])[0], this.model);
    const memory = reply?.command === "memory-pool" ? ` It has ${reply.pool} bytes of memory.` : "";
    return { message: `A sign answered.${memory}` };
  }

  /** What the sign can do, so that the editor's toolbar offers nothing else. */
  inspect(): Model {
    return this.model;
  }

  showText(payload: TextPayload, request: Request): Promise<Outcome> {
    return this.show(this.arranger.arrangeText(payload, request), request, payload);
  }

  showString(payload: StringPayload, request: Request): Promise<Outcome> {
    return this.show(stringContent(payload, this.model, request), request, payload);
  }

  /** The outcome is wrapped, so that awaiting the picture's decoding does not await its delivery. */
  async showPicture(payload: PicturePayload, request: Request): Promise<{ outcome: Promise<Outcome> }> {
    const { memory, managed } = this.reconciler;
    memory.preparing++;
    const content = await pictureContent(payload, this.model, request).finally(() => memory.preparing--);
    if (managed) this.arranger.addPictureTurn(content, request.warn);
    else checkLonePicture(content, request.warn);
    return { outcome: this.show(content, request, payload) };
  }

  command(payload: SpecialPayload, request: Request): Promise<Outcome> {
    const header = encodeHeader(payload, request);
    const commands = encodeSpecial(payload, this.model, request);
    const reads = isRead(commands[0]) && payload.command !== "raw";
    this.clock.noteCommand(header, payload.command);
    const run = async (wire: Wire): Promise<Outcome | Reschedule> => {
      if (this.session.restartTime > 0) return { rescheduleIn: this.session.restartTime };
      if (header.includes(ERASING_TYPE)) this.noteErase(header, alphabetFiles());
      if (payload.command === "discover") return this.discover(wire, header, fromHex(payload.lastAddress));
      if (reads) {
        const reply = await this.session.read(wire, header, commands[0]);
        return {
          delivery: "confirmed",
          payload: readReply(payload, reply, this.model, this.findPadded(header, payload)),
        };
      }
      if (payload.command === "raw") {
        // It may write over any file, so no later message may be skipped as showing already.
        this.reconciler.signs.invalidate(header);
        return this.write(wire, header, [commands]);
      }
      const current = payload.command === "sync-clock" ? this.clock.commands() : commands;
      const frames = current.map((command) => [command]);
      return this.write(wire, header, frames, { putBack: payload.command === "clear-memory" && payload.putBack });
    };
    return this.link.submit({ label: payload.command, size: commands.join("").length, repeatable: reads, run });
  }

  private show(content: SignContent, { owner }: Request, { force }: { force?: boolean }): Promise<Outcome> {
    // The clock goes first, so that a schedule never runs by a wrong one.
    if (needsClock(content)) this.clock.need(content.header);
    return this.reconciler.show(content, owner, { force });
  }

  /** The picture that a command reads, as it was before managed memory padded it. */
  private findPadded(header: string, payload: SpecialPayload): SignFile | undefined {
    if (payload.command !== "read-picture" || !this.reconciler.managed) return undefined;
    const files = this.reconciler.signs.contentsFor(header).flatMap((content) => content.files);
    return files.find(({ label, width }) => label === payload.label && width !== undefined);
  }

  private noteErase(header: string, layout: Allocation[] | undefined, { putBack = false } = {}): void {
    this.reconciler.noteErase(header, layout, { putBack });
    // A sign that has lost its memory has lost the time too.
    if (putBack) this.clock.setAgain();
    this.checker.showNotice();
  }

  /** Sends the flow's own commands, and keeps track of what they do to the signs. */
  private async write(wire: Wire, header: string, frames: string[][], { putBack = false } = {}): Promise<Outcome> {
    let delivery: Delivery = "sent";
    for (const commands of frames) {
      const table = commands.findLast((command) => writesAny(command, "memory"));
      if (table === CLEAR_MEMORY) this.noteErase(header, undefined, { putBack });
      else if (table !== undefined) this.noteErase(header, decodeTable(table.slice(WRITE.memory.length)));
      for (const command of commands) {
        if (writesAny(command, "runSequence")) this.reconciler.signs.override(header, SEQUENCE_KEY);
        if (!writesAny(command, "runTimes", "runDays")) continue;
        this.reconciler.signs.override(header, command.slice(0, 3));
        this.reconciler.alerts.restore(header);
      }
      delivery = await this.session.write(wire, header, commands);
    }
    if (frames.at(-1)?.at(-1) === CLEAR_MEMORY) this.session.expectRestart(Math.min(CLEAR_PAUSE, this.settings.settle));
    return { delivery };
  }

  /** Each sign answers in its own time slot, so the line is held until the last has had its turn. */
  private async discover(wire: Wire, header: string, lastAddress: number): Promise<Outcome> {
    const found = new Map<unknown, object>();
    const stop = this.session.inbox.listen(({ commands }) => {
      const { command, ...sign } = decodeCommand(commands[0], this.model) ?? { command: "" };
      if (command === "sign-found") found.set(commands[0].slice(3, 5), sign);
      return command === "sign-found";
    });
    try {
      await this.session.transmit(wire, header, [READ.networkQuery], { noSideEffects: true });
      await wire.pause(1500 + lastAddress * 500);
      await nextTurn();
    } finally {
      stop();
    }
    if (found.size === 0) {
      throw new PlacardError("TIMEOUT", "No sign answered. Check the cable and the speed, or raise lastAddress.");
    }
    return { delivery: "confirmed", payload: [...found.values()] };
  }
}
