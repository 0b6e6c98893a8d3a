/** The driver of a line of signs: content goes to the reconciler, and commands straight to the queue. */
import { PlacardError } from "../../base/errors";
import { nextTurn } from "../../base/util";
import type { Driver, Receiver } from "../../link/driver";
import type { Delivery, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { Request } from "../../protocol/request";
import { decodeCommand } from "../codec/decode-command";
import { alphabetFiles, decodeTable, type FileKind } from "../codec/files";
import { encodeHeader } from "../codec/header";
import { BROADCAST, ERASING_TYPE, fromHex, HOLD } from "../codec/tables/codes";
import { CLEAR_MEMORY, isRead, READ, writesAny } from "../codec/tables/commands";
import { clockCommands, encodeSpecial } from "../commands/encode";
import { readReply } from "../commands/replies";
import {
  checkLonePicture,
  pictureContent,
  placeKey,
  stringContent,
  textContent,
  textPlace,
  type Place,
} from "../content/content";
import type { PictureCall } from "../content/encode-text";
import type { Model } from "../models";
import type { SpecialPayload } from "../schema/command";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { resolveModel, type AlphaSettings } from "../settings";
import { SignReconciler } from "./reconciler";
import { Session } from "./session";
import { Upkeep } from "./upkeep";

/** The labels of files that managed memory makes up. Users keep the letters and digits. */
const OWN_LABELS = Array.from("!#%&()*+-./:;<=>@[\\^`{|}$'\",]_");
/** After a bare clear, a sign needs this long before it can answer. */
const CLEAR_PAUSE = 5000;

export class AlphaDriver implements Driver {
  readonly model: Model;
  private readonly session: Session;
  private readonly reconciler: SignReconciler;
  private readonly upkeep: Upkeep;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
  ) {
    this.model = resolveModel(settings);
    this.session = new Session(settings);
    this.reconciler = new SignReconciler(link, settings, this.session);
    this.upkeep = new Upkeep(link, settings, this.session, this.reconciler);
  }

  attach(wire: Wire): Receiver {
    return this.session.attach(wire);
  }

  restore(): void {
    this.upkeep.restore();
    this.reconciler.restore();
  }

  retain(exists: (owner: string) => boolean): void {
    this.reconciler.retain(exists);
  }

  close(): Promise<void> {
    this.upkeep.close();
    return this.reconciler.close();
  }

  async probe(): Promise<string> {
    const run = async (wire: Wire): Promise<Outcome> => ({
      delivery: "confirmed",
      payload: await this.session.read(wire, BROADCAST, READ.pool),
    });
    const { payload } = await this.link.submit({ label: "Test", size: 0, priority: "urgent", repeatable: true, run });
    const reply = decodeCommand((payload as string[])[0], this.model);
    return reply?.command === "memory-pool"
      ? `A sign answered. It has ${reply.pool} bytes of memory.`
      : "A sign answered.";
  }

  showText(payload: TextPayload, request: Request): Promise<Outcome> {
    const place = textPlace(payload, request);
    let labels: string[] | undefined;
    const nextLabel = (): string | undefined => {
      labels ??= this.ownLabels(place, "string");
      const label = labels.shift();
      if (label === undefined) {
        request.warn(`The sign has ${OWN_LABELS.length} live values already, so it will blink when this one changes.`);
      }
      return label;
    };
    const findPicture = (label: string): PictureCall | undefined => {
      const { call, files = [] } = this.reconciler.find(placeKey({ ...place, kind: "picture", label })) ?? {};
      return call === undefined ? undefined : { call, width: files[0].width ?? 0, height: files[0].height ?? 0 };
    };
    const content = textContent(payload, this.model, request, {
      findPicture,
      nextLabel: this.reconciler.managed ? nextLabel : undefined,
    });
    return this.reconciler.show(content, request.owner, { force: payload.force });
  }

  showString(payload: StringPayload, request: Request): Promise<Outcome> {
    return this.reconciler.show(stringContent(payload, this.model, request), request.owner, { force: payload.force });
  }

  /** The outcome is wrapped, so that awaiting the picture's decoding does not await its delivery. */
  async showPicture(payload: PicturePayload, request: Request): Promise<{ outcome: Promise<Outcome> }> {
    this.reconciler.preparing++;
    const content = await pictureContent(payload, this.model, request).finally(() => this.reconciler.preparing--);
    if (!this.reconciler.managed) checkLonePicture(content, request.warn);
    else if (content.call !== undefined && content.show !== false) {
      const label = this.ownLabels(content, "text").at(0);
      if (label !== undefined) content.files.push({ kind: "text", label, data: HOLD + content.call });
      else request.warn(`The sign has ${OWN_LABELS.length} pictures already, so this one shows only in a text.`);
    }
    return { outcome: this.reconciler.show(content, request.owner, { force: payload.force }) };
  }

  command(payload: SpecialPayload, request: Request): Promise<Outcome> {
    const header = encodeHeader(payload, request);
    const commands = encodeSpecial(payload, this.model, request);
    const reads = isRead(commands[0]) && payload.command !== "raw";
    const run = async (wire: Wire): Promise<Outcome> => {
      if (header.includes(ERASING_TYPE)) this.reconciler.forget(header, alphabetFiles());
      if (payload.command === "discover") return this.discover(wire, header, fromHex(payload.lastAddress));
      if (reads) {
        return {
          delivery: "confirmed",
          payload: readReply(payload, await this.session.read(wire, header, commands[0]), this.model),
        };
      }
      if (payload.command === "raw") {
        // It may write over any file, so no later message may be skipped as showing already.
        for (const sign of this.reconciler.signs.overlapping(header)) sign.written.clear();
        return this.write(wire, header, [commands]);
      }
      const current = payload.command === "sync-clock" ? clockCommands(new Date(), this.model) : commands;
      return this.write(
        wire,
        header,
        current.map((command) => [command]),
      );
    };
    return this.link.submit({ label: payload.command, size: commands.join("").length, repeatable: reads, run });
  }

  private async write(wire: Wire, header: string, frames: string[][]): Promise<Outcome> {
    let delivery: Delivery = "sent";
    for (const commands of frames) {
      const table = commands.findLast((command) => writesAny(command, "memory"));
      if (table !== undefined) {
        this.reconciler.forget(header, table === CLEAR_MEMORY ? undefined : decodeTable(table.slice(2)));
      }
      if (commands.some((command) => writesAny(command, "runTimes", "runDays"))) this.reconciler.restoreAlerts(header);
      delivery = await this.session.write(wire, header, commands);
    }
    if (frames.at(-1)?.at(-1) === CLEAR_MEMORY) wire.holdLine(Math.min(CLEAR_PAUSE, this.settings.settle));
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

  /** The made-up labels that a place may use: those it has, then those that nothing on its signs has. */
  private ownLabels(place: Place, kind: FileKind): string[] {
    const listLabels = (files: readonly { kind: FileKind; label: string }[] = []): string[] =>
      files.filter((file) => file.kind === kind).map(({ label }) => label);
    // A file that is waiting to be blanked is not free yet.
    const used = this.reconciler.signs
      .contentsOn(place.header)
      .flatMap(({ files, blanks }) => (kind === "text" && blanks !== undefined ? [blanks] : listLabels(files)));
    return [
      ...listLabels(this.reconciler.find(placeKey(place))?.files),
      ...OWN_LABELS.filter((label) => !used.includes(label)),
    ];
  }
}
