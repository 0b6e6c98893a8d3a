/** A printer of either dialect: bytes in, paper and replies out. */
import { asBuffer, ignore, lookUp } from "../../base/util";
import { startsRealTime, type CodeName } from "../codec/tables/commands";
import { CommandDecoder, type Command } from "../codec/decode-commands";
import { CHARACTER_ACTIONS } from "./handlers/characters";
import { CODE_ACTIONS } from "./handlers/codes";
import * as device from "./handlers/device";
import { PAGE_ACTIONS } from "./handlers/page";
import { PICTURE_ACTIONS } from "./handlers/pictures";
import { TEXT_ACTIONS } from "./handlers/text";
import { MAX_MACRO } from "../commands/encode";
import { Machine, type Action, type Effect, type Sensors } from "./state";
import type { Model } from "../models";

type Send = (bytes: Buffer) => void;
type Replying = keyof typeof device.ANSWERS | keyof typeof device.DOWNLOAD_ANSWERS;

/** The type makes sure that no command is without an effect. */
const ACTIONS: Record<Exclude<CodeName, Replying | "macro" | "run-macro">, Action> = {
  ...TEXT_ACTIONS,
  ...CHARACTER_ACTIONS,
  ...PAGE_ACTIONS,
  ...PICTURE_ACTIONS,
  ...CODE_ACTIONS,
  ...device.DEVICE_ACTIONS,
};

/** An A794 with no paper goes on until it meets one of these. */
// prettier-ignore
const PRINTING = new Set<Command["code"]>([
  "line-feed", "carriage-return", "print", "print-and-feed", "print-and-feed-lines", "feed-lines", "feed-dots",
  "raster-row", "repeated-row", "print-logo", "barcode", "end-page", "print-page", "test-form", "run-macro",
  "cut", "full-cut", "partial-cut", "esc-full-cut", "esc-partial-cut",
]);
const IN_DOWNLOAD_MODE = new Set<Command["code"]>(["check-sector", "boot-crc", "firmware-crc", "reboot"]);
/** The bits of the status that each bit of `GS a` watches. */
const WATCHED = [0x04000000, 0x68000000, 0x20ff0000, 0x0000ff00];
const MAX_HELD = 16 * 1024 * 1024;
const HELD_OVERHEAD = 128;

/** Finds real-time commands in the raw stream, as a printer does: even inside another command's data. */
class RealTimeScanner {
  private seen: number[] = [];

  constructor(private readonly model: Model) {}

  /** Gives the command that this byte completes. */
  take(byte: number): number[] | undefined {
    const { seen } = this;
    if (seen.length === 0 || (seen.length === 1 && !startsRealTime(this.model.dialect, seen[0], byte))) {
      if (seen.length > 0 || byte === 0x10 || byte === 0x1d) this.seen = byte === 0x10 || byte === 0x1d ? [byte] : [];
      return undefined;
    }
    seen.push(byte);
    const [first, second, third] = seen;
    const isEnquiry = first === 0x1d && second === 0x05;
    if (seen.length < (isEnquiry ? 2 : second === 0x14 && third === 1 ? 5 : 3)) return undefined;
    this.seen = [];
    return seen;
  }
}

export class Emulator {
  readonly machine: Machine;
  private readonly hosts = new Set<Send>();
  private held: { command: Command; send: Send }[] = [];
  private heldBytes = 0;
  private reported = 0;
  /** A command that a host left unfinished. The printer takes the next host's first bytes for the rest of it. */
  private leftOver: CommandDecoder | undefined;

  constructor(
    private readonly model: Model,
    note: (text: string) => void,
  ) {
    this.machine = new Machine(model, note);
  }

  connect(send: Send): { receive(bytes: Uint8Array): void; close(): void } {
    const decoder = this.leftOver ?? new CommandDecoder(this.model.dialect);
    const scanner = new RealTimeScanner(this.model);
    const reply: Send = (bytes) => {
      if (this.hosts.has(reply)) send(bytes);
    };
    const buffer = (bytes: Buffer): void => {
      for (const command of decoder.push(bytes)) this.accept(command, reply);
    };
    this.leftOver = undefined;
    this.hosts.add(reply);
    return {
      receive: (chunk) => {
        const bytes = asBuffer(chunk);
        let start = 0;
        for (let at = 0; at < bytes.length; at++) {
          const realTime = scanner.take(bytes[at]);
          if (!realTime) continue;
          buffer(bytes.subarray(start, (start = at + 1)));
          if (!this.machine.power.download) this.obey(realTime, reply);
        }
        buffer(bytes.subarray(start));
      },
      close: () => {
        this.hosts.delete(reply);
        if (decoder.unfinished) this.leftOver = decoder;
      },
    };
  }

  /** Changes what the sensors see. A printer that can print again goes on by itself. */
  sense(change: Partial<Sensors>): void {
    const { machine } = this;
    if (change.coverOpen && !machine.sensors.coverOpen) machine.count("cover-openings");
    if (change.cutterJam && !machine.sensors.cutterJam) machine.count("knife-jams");
    Object.assign(machine.sensors, change);
    this.resume();
  }

  pressFeed(): void {
    const { power, head, isStopped } = this.machine;
    if (!power.buttonWorks || isStopped) return;
    if (power.macroRuns === 0) {
      head.advance(head.blankPitch);
      return;
    }
    power.macroRuns--;
    this.playMacro(ignore);
    this.resume();
  }

  private get isBusy(): boolean {
    return this.model.dialect === "epson" ? this.machine.isStopped : this.held.length > 0;
  }

  private obey([first, second, value, pin]: number[], send: Send): void {
    const { machine, isBusy, model } = this;
    if (second === 0x04 || (first === 0x1d && second === 0x05)) {
      const answer = second === 0x04 ? device.realTimeStatus(machine, value, isBusy) : device.enquiry(machine, isBusy);
      if (answer) send(Buffer.from(answer));
    } else if (second === 0x14) {
      if (value === 1 && model.extended) device.openDrawer(machine, pin);
      this.report();
    } else if ((value === 1 || value === 2) && machine.isStopped) {
      if (value === 2) [this.held, this.heldBytes] = [[], 0];
      if (value === 2) machine.head.clearLine();
      this.sense({ cutterJam: false });
    }
  }

  private accept(command: Command, send: Send): void {
    const { machine } = this;
    if (command.code.includes("real-time") || command.code === "enquiry") return;
    const isStopped = machine.isStopped && !machine.power.download;
    const mustWait =
      machine.power.macroRuns > 0 || (isStopped && (this.model.dialect === "epson" || PRINTING.has(command.code)));
    if (this.held.length === 0 && !mustWait) {
      this.execute(command, send);
      if (command.code === "status-back" && machine.power.statusBack) this.report(true);
    } else if (this.heldBytes < MAX_HELD) {
      this.held.push({ command, send });
      this.heldBytes += command.length + HELD_OVERHEAD;
      if (this.heldBytes >= MAX_HELD) machine.note("The receive buffer is full. What follows is lost.");
    }
    this.report();
  }

  private resume(): void {
    const { held } = this;
    if (!this.machine.isStopped) {
      [this.held, this.heldBytes] = [[], 0];
      this.report();
      for (const { command, send } of held) this.accept(command, send);
    }
    this.report();
  }

  /** Sends automatic status back, if something that is watched has changed. */
  private report(always = false): void {
    const { statusBack, download } = this.machine.power;
    if (statusBack === 0 || download) return;
    const bytes = Buffer.from(device.statusBack(this.machine, this.isBusy));
    const watched = WATCHED.reduce((mask, bits, at) => (statusBack & (1 << at) ? mask | bits : mask), 0);
    const hasChanged = ((bytes.readUInt32BE() ^ this.reported) & watched) !== 0;
    this.reported = bytes.readUInt32BE();
    if (hasChanged || always) for (const send of this.hosts) send(bytes);
  }

  private execute(command: Command, send: Send): void {
    const { machine } = this;
    const { power, note } = machine;
    const { code, values, data } = command;
    const answer = (bytes: ArrayLike<number> | undefined): void => {
      if (bytes) send(Buffer.from(Uint8Array.from(bytes)));
    };
    if (!power.isSelected && code !== "select-device") return;
    const inDownload = lookUp(device.DOWNLOAD_ANSWERS, code);
    if (inDownload && power.download) answer(inDownload(machine, power.download, values));
    else if (inDownload) note(`Ignored ${code}: it is valid only in download mode.`);
    else if (power.download && !IN_DOWNLOAD_MODE.has(code)) note(`Ignored ${code}: the printer is in download mode.`);
    else if (code === "macro" || code === "run-macro") this.macro(command, send);
    else {
      const { recording } = power;
      if (recording && (recording.length += command.length) <= MAX_MACRO) recording.commands.push(command);
      if (code === "text") machine.head.addText(data);
      else if (code === "unknown") this.unknown(data);
      else answer(lookUp<Effect>(device.ANSWERS, code)?.(machine, command));
      lookUp<Action>(ACTIONS, code)?.(machine, command);
    }
  }

  private unknown(bytes: Buffer): void {
    if (bytes[0] === 0) return;
    const fate = this.model.dialect === "a794" ? "what follows it is printed as text" : "it was dropped";
    this.machine.note(`${bytes.toString("hex")} starts no command of this printer: ${fate}.`);
  }

  private macro({ code, values: [times, , mode] }: Command, send: Send): void {
    const { power } = this.machine;
    const { recording } = power;
    power.recording = code === "macro" && !recording ? { commands: [], length: 0 } : undefined;
    if (recording) power.macro = code === "macro" ? recording.commands : [];
    else if (code === "macro" || power.macro.length === 0) return;
    else if (mode & 1) power.macroRuns = times;
    else for (let run = 0; run < times; run++) this.playMacro(send);
  }

  private playMacro(send: Send): void {
    for (const command of this.machine.power.macro) this.execute(command, send);
  }
}
