/** The driver of a line of signs: content goes to the board, and commands straight to the queue. */
import { PlacardError } from "../../base/errors";
import type { Request } from "../../protocol/request";
import { nextTurn } from "../../base/util";
import type { Driver, Receiver } from "../../link/driver";
import type { Delivery, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { headerOf } from "../codec/header";
import { Board } from "./reconciler";
import { fromHex } from "../codec/tables/codes";
import {
  checkLonePicture,
  HOLD,
  pictureContent,
  placeOf,
  stringContent,
  textContent,
  textPlace,
  type Place,
} from "../content/content";
import { decodeCommand } from "../codec/decode-command";
import { CLEAR_MEMORY, clockCommands, encodeSpecial } from "../commands/encode";
import { alphabetFiles, decodeTable, type FileKind } from "../codec/files";
import { isRead } from "../codec/frame";
import { Line } from "./session";
import type { Model } from "../models";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { readReply } from "../commands/replies";
import { modelOf, type AlphaSettings } from "../settings";
import type { SpecialPayload } from "../schema/command";
import { Upkeep } from "./upkeep";

/** The labels of files that managed memory makes up. Users keep the letters and digits. */
const OWN_LABELS = Array.from("!#%&()*+-./:;<=>@[\\^`{|}$'\",]_");
/** After a bare clear, a sign needs this long before it can answer. */
const CLEAR_PAUSE = 5000;

export class AlphaDriver implements Driver {
  readonly model: Model;
  private readonly line: Line;
  private readonly board: Board;
  private readonly upkeep: Upkeep;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
  ) {
    this.model = modelOf(settings);
    this.line = new Line(settings);
    this.board = new Board(link, settings, this.line);
    this.upkeep = new Upkeep(link, settings, this.line, this.board);
  }

  attach(wire: Wire): Receiver {
    return this.line.attach(wire);
  }

  restore(): void {
    this.upkeep.restore();
    this.board.restore();
  }

  retain(exists: (owner: string) => boolean): void {
    this.board.retain(exists);
  }

  close(): Promise<void> {
    this.upkeep.close();
    return this.board.close();
  }

  async probe(): Promise<string> {
    const run = async (wire: Wire): Promise<Outcome> => ({
      delivery: "confirmed",
      payload: await this.line.read(wire, "Z00", "F#"),
    });
    const { payload } = await this.link.submit({ label: "Test", size: 0, priority: "urgent", repeatable: true, run });
    const pool = decodeCommand((payload as string[])[0], this.model)?.pool;
    return typeof pool === "number" ? `A sign answered. It has ${pool} bytes of memory.` : "A sign answered.";
  }

  showText(payload: TextPayload, request: Request): Promise<Outcome> {
    const place = textPlace(payload, request);
    let labels: string[] | undefined;
    const nextLabel = (): string | undefined => {
      const label = (labels ??= this.ownLabels(place, "string")).shift();
      if (label === undefined)
        request.warn(`The sign has ${OWN_LABELS.length} live values already, so it will blink when this one changes.`);
      return label;
    };
    const findPicture = (label: string): { call: string; width: number } | undefined => {
      const { call, files = [] } = this.board.find(placeOf({ ...place, kind: "picture", label })) ?? {};
      return call === undefined ? undefined : { call, width: files[0].width ?? 0 };
    };
    const content = textContent(payload, this.model, request, {
      findPicture,
      nextLabel: this.board.managed ? nextLabel : undefined,
    });
    return this.board.show(content, request.owner, payload.force);
  }

  showString(payload: StringPayload, request: Request): Promise<Outcome> {
    return this.board.show(stringContent(payload, this.model, request), request.owner, payload.force);
  }

  /** The outcome is wrapped, so that awaiting the picture's decoding does not await its delivery. */
  async showPicture(payload: PicturePayload, request: Request): Promise<{ outcome: Promise<Outcome> }> {
    this.board.preparing++;
    const content = await pictureContent(payload, this.model, request).finally(() => this.board.preparing--);
    if (!this.board.managed) checkLonePicture(content, request.warn);
    else if (content.call !== undefined && content.show !== false) {
      const label = this.ownLabels(content, "text").at(0);
      if (label !== undefined) content.files.push({ kind: "text", label, data: HOLD + content.call });
      else request.warn(`The sign has ${OWN_LABELS.length} pictures already, so this one shows only in a text.`);
    }
    return { outcome: this.board.show(content, request.owner, payload.force) };
  }

  command(payload: SpecialPayload, request: Request): Promise<Outcome> {
    const to = headerOf(payload, request);
    const commands = encodeSpecial(payload, this.model, request);
    const reads = isRead(commands[0]) && payload.command !== "raw";
    const run = async (wire: Wire): Promise<Outcome> => {
      if (to.includes("z")) this.board.forget(to, alphabetFiles());
      if (payload.command === "discover") return this.discover(wire, to, fromHex(payload.lastAddress));
      if (reads)
        return {
          delivery: "confirmed",
          payload: readReply(payload, await this.line.read(wire, to, commands[0]), this.model),
        };
      if (payload.command === "raw") {
        // It may write over any file, so no later message may be skipped as showing already.
        for (const sign of this.board.signs.overlapping(to)) sign.written.clear();
        return this.write(wire, to, [commands]);
      }
      const current = payload.command === "sync-clock" ? clockCommands(new Date(), this.model) : commands;
      return this.write(
        wire,
        to,
        current.map((command) => [command]),
      );
    };
    return this.link.submit({ label: payload.command, size: commands.join("").length, repeatable: reads, run });
  }

  private async write(wire: Wire, to: string, frames: string[][]): Promise<Outcome> {
    let delivery: Delivery = "sent";
    for (const commands of frames) {
      const table = commands.findLast((command) => command.startsWith(CLEAR_MEMORY));
      if (table !== undefined) this.board.forget(to, table === CLEAR_MEMORY ? undefined : decodeTable(table.slice(2)));
      if (commands.some((command) => /^E[)2]/.test(command))) this.board.restoreAlerts(to);
      delivery = await this.line.write(wire, to, commands);
    }
    if (frames.at(-1)?.at(-1) === CLEAR_MEMORY) wire.holdLine(Math.min(CLEAR_PAUSE, this.settings.settle));
    return { delivery };
  }

  /** Each sign answers in its own time slot, so the line is held until the last has had its turn. */
  private async discover(wire: Wire, to: string, lastAddress: number): Promise<Outcome> {
    const found = new Map<unknown, object>();
    const stop = this.line.inbox.listen(({ commands }) => {
      const { command, ...sign } = decodeCommand(commands[0], this.model) ?? { command: "" };
      if (command === "sign-found") found.set(commands[0].slice(3, 5), sign);
      return command === "sign-found";
    });
    try {
      await this.line.transmit(wire, to, ["F-"], true);
      await wire.pause(1500 + lastAddress * 500);
      await nextTurn();
    } finally {
      stop();
    }
    if (found.size === 0)
      throw new PlacardError("TIMEOUT", "No sign answered. Check the cable and the speed, or raise lastAddress.");
    return { delivery: "confirmed", payload: [...found.values()] };
  }

  /** The made-up labels that a place may use: those it has, then those that nothing on its signs has. */
  private ownLabels(place: Place, kind: FileKind): string[] {
    const labelsOf = (files: readonly { kind: FileKind; label: string }[] = []): string[] =>
      files.filter((file) => file.kind === kind).map(({ label }) => label);
    // A file that is waiting to be blanked is not free yet.
    const used = this.board.signs
      .contentsOn(place.to)
      .flatMap(({ files, blanks }) => (kind === "text" && blanks !== undefined ? [blanks] : labelsOf(files)));
    return [
      ...labelsOf(this.board.find(placeOf(place))?.files),
      ...OWN_LABELS.filter((label) => !used.includes(label)),
    ];
  }
}
