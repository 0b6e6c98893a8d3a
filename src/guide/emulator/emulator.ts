/** A box that takes bytes, as strictly as a real one, and says why whenever it drops a frame. */
import { decodeCommand, type Command } from "../codec/decode-commands";
import { FrameDecoder, type RawFrame } from "../codec/decode-frames";
import { checksum, matchesPattern } from "../codec/frame";
import type { FrameName } from "../codec/tables/codes";
import { AD_BYTES, PROGRAM_BYTES } from "../limits";
import { has, knows, type Model } from "../models";
import { getZone } from "../schema/time-zone";
import { applyCommand } from "./handlers";
import { startBox, stockDisk, type BoxState } from "./state";

/** The Amiga's type, in an address such as `A:CODE`. */
const TYPE = "A";
const BODY_LIMITS: Partial<Record<FrameName, number>> = {
  address: 16,
  program: PROGRAM_BYTES,
  "local-ad": AD_BYTES,
  "color-ad": AD_BYTES,
  "weather-id": 39,
  utility: 80,
};

export class Emulator {
  box: BoxState;
  /** Grows with each command that is obeyed. */
  revision = 0;

  constructor(
    readonly model: Model,
    private readonly selectCode: string,
    private readonly note: (text: string) => void,
    now: number,
  ) {
    this.box = startBox(stockDisk(getZone(undefined).offsetAt(now)), now);
  }

  /** Opens an input, which has its own place in the stream. */
  connect(): (bytes: Uint8Array, now: number) => void {
    const decoder = new FrameDecoder(this.model, { forgiving: false });
    return (bytes, now) => {
      for (const frame of decoder.push(bytes)) this.receive(frame, now);
    };
  }

  restart(now: number): void {
    this.box = startBox(this.box, now);
    this.revision++;
  }

  private receive(frame: RawFrame, now: number): void {
    const { box } = this;
    if (frame.fault) {
      box.counts.errors++;
      this.note(`Dropped a frame with the code ${JSON.stringify(frame.code)}: ${frame.fault}.`);
      return;
    }
    const command = decodeCommand(frame, this.model);
    // Senders open with a box off, to be safe.
    if (command.command === "box-off" && !box.isOn) return;
    const reason = this.refusal(command, frame) ?? this.perform(command, frame, now);
    if (reason) {
      this.note(`Dropped ${command.command === "raw" ? JSON.stringify(frame.code) : command.command}: ${reason}.`);
    } else {
      box.counts.commands++;
      this.revision++;
    }
    if (command.command !== "address") box.commandsSinceOn++;
  }

  private refusal({ command }: Command, { name, body }: RawFrame): string | undefined {
    const { model } = this;
    if (!this.box.isOn && command !== "address" && command !== "weather") return "no address has turned the box on";
    const limit = name === "lineup" ? model.lineupBytes : ((name && BODY_LIMITS[name]) ?? Infinity);
    if (body.length > limit) return `it has ${body.length} bytes, and the box reads ${limit}`;
    const isUnknown = !knows(model, command) || (name === "color-ad" && !has(model, "colors"));
    return isUnknown || model.ignores.includes(command) ? "this software ignores it" : undefined;
  }

  private perform(command: Command, { body }: RawFrame, now: number): string | undefined {
    const { box, model, note } = this;
    if (command.command === "address") return this.wake(command.select);
    const fingerprint = `${body.length}/${checksum(Buffer.from(body, "latin1"))}`;
    const restart = (): void => {
      this.restart(now);
    };
    return applyCommand(command, { box, model, now, fingerprint, note, restart });
  }

  private wake(select: string): string | undefined {
    const { box, selectCode } = this;
    if (box.isOn) return "the box is on already, and needs a box off first";
    const [, type = "*", code = "", extension = "*"] = (/^(?:(.*?):)?(.*?)(?:\.(.*))?$/s.exec(select) ?? []) as (
      string | undefined
    )[];
    if (!matchesPattern(type, TYPE) || !matchesPattern(code, selectCode) || !matchesPattern(extension, box.extension)) {
      return `"${select}" does not match this box, ${TYPE}:${selectCode}${box.extension && `.${box.extension}`}`;
    }
    box.isOn = true;
    box.commandsSinceOn = 0;
    return undefined;
  }
}
