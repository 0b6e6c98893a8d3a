/** A printer of either dialect: bytes in, paper and replies out. */
import { asBuffer, ignore, lookUp } from "../../base/util";
import { CommandDecoder, DROPS_UNKNOWN, type Command } from "../codec/decode-commands";
import { encodeCode } from "../codec/encode-commands";
import { DC4, ENQ, EOT, GS } from "../codec/real-time";
import type { CodeName } from "../codec/tables/commands";
import { MAX_MACRO } from "../codec/tables/operands";
import type { Model } from "../models";
import { CHARACTER_HANDLERS } from "./handlers/characters";
import { CODE_HANDLERS } from "./handlers/codes";
import { PAGE_HANDLERS } from "./handlers/page";
import { PICTURE_HANDLERS } from "./handlers/pictures";
import { TEXT_HANDLERS } from "./handlers/text";
import { RealTimeScanner } from "./real-time-scanner";
import { PrinterState, type Handler, type ReplyHandler, type Sensors } from "./state";
import * as device from "./handlers/device";

type Send = (bytes: Buffer) => void;
/** A command that waits in the receive buffer, and where its reply goes. */
interface Held {
  command: Command;
  send: Send;
}
type Replying = keyof typeof device.ANSWERS | keyof typeof device.DOWNLOAD_ANSWERS;

/** The type makes sure that no command is without an effect. */
const HANDLERS: Record<Exclude<CodeName, Replying | "macro" | "run-macro">, Handler> = {
  ...TEXT_HANDLERS,
  ...CHARACTER_HANDLERS,
  ...PAGE_HANDLERS,
  ...PICTURE_HANDLERS,
  ...CODE_HANDLERS,
  ...device.DEVICE_HANDLERS,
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
const CUT_TIME = 300;
const SHORTEST_MOTION = 20;
const MILLIMETRES_IN_INCH = 25.4;

export interface EmulatorHost {
  note: (text: string) => void;
  /** Millimetres of paper in a second. Without it, printing takes no time. */
  printSpeed?: number;
  /** Called when the printer has gone on with its buffer by itself. */
  progressed?: () => void;
}

export class Emulator {
  readonly printer: PrinterState;
  private readonly hosts = new Set<Send>();
  private held: Held[] = [];
  private heldBytes = 0;
  private reported = 0;
  /** Set while the paper moves or the knife cuts. */
  private motion: NodeJS.Timeout | undefined;
  /** Milliseconds of motion that are too few for a timer of their own. */
  private motionOwed = 0;
  /** A command that a host left unfinished. The printer takes the next host's first bytes for the rest of it. */
  private leftOver: CommandDecoder | undefined;

  constructor(
    private readonly model: Model,
    private readonly host: EmulatorHost,
  ) {
    this.printer = new PrinterState(model, host.note);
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
          buffer(bytes.subarray(start, at + 1));
          start = at + 1;
          if (!this.printer.power.download) this.applyRealTime(realTime, reply);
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
    const { printer } = this;
    if (change.coverOpen && !printer.sensors.coverOpen) printer.count("cover-openings");
    if (change.cutterJam && !printer.sensors.cutterJam) printer.count("knife-jams");
    Object.assign(printer.sensors, change);
    this.resume();
  }

  pressFeed(): void {
    const { power, line, isStopped } = this.printer;
    if (!power.buttonWorks || isStopped) return;
    if (power.macroRuns === 0) {
      line.advance(line.blankPitch);
      return;
    }
    power.macroRuns--;
    this.playMacro(ignore);
    this.resume();
  }

  /** Loses all but the paper and the flash. */
  losePower(): void {
    this.close();
    this.leftOver = undefined;
    this.printer.restart();
  }

  close(): void {
    clearTimeout(this.motion);
    this.motion = undefined;
    this.dropHeld();
  }

  private get isBusy(): boolean {
    return this.model.firmware.stopsAtOnce ? this.printer.isStopped : this.held.length > 0;
  }

  private applyRealTime([first, second, value, pin]: number[], send: Send): void {
    const { printer, isBusy, model } = this;
    if (second === EOT || (first === GS && second === ENQ)) {
      const answer = second === EOT ? device.realTimeStatus(printer, value, isBusy) : device.enquiry(printer, isBusy);
      if (answer) send(Buffer.from(answer));
    } else if (second === DC4) {
      if (value === 1 && model.extended) device.openDrawer(printer, pin);
      this.report();
    } else if ((value === 1 || value === 2) && printer.isStopped) {
      if (value === 2) {
        this.dropHeld();
        printer.line.clearLine();
      }
      this.sense({ cutterJam: false });
    }
  }

  private accept(command: Command, send: Send): void {
    const { printer } = this;
    if (command.code.includes("real-time") || command.code === "enquiry") return;
    if (this.held.length === 0 && !this.mustWait(command)) {
      this.run({ command, send });
    } else if (this.heldBytes < MAX_HELD) {
      this.held.push({ command, send });
      this.heldBytes += command.length + HELD_OVERHEAD;
      if (this.heldBytes >= MAX_HELD) printer.note("The receive buffer is full. What follows is lost.");
    }
    this.report();
  }

  private mustWait({ code }: Command): boolean {
    const { power, isStopped } = this.printer;
    if (this.motion || power.macroRuns > 0) return true;
    return isStopped && !power.download && (this.model.firmware.stopsAtOnce || PRINTING.has(code));
  }

  /** Obeys a command, and holds the next ones back for as long as it moves the paper. */
  private run({ command, send }: Held): void {
    const { paper, power } = this.printer;
    const { position, cutCount } = paper;
    this.execute(command, send);
    if (command.code === "status-back" && power.statusBack) this.report({ always: true });
    const { printSpeed } = this.host;
    if (!printSpeed) return;
    const millimetres = (Math.abs(paper.position - position) / this.model.dpi) * MILLIMETRES_IN_INCH;
    this.motionOwed += (millimetres / printSpeed) * 1000 + (paper.cutCount - cutCount) * CUT_TIME;
    if (this.motionOwed < SHORTEST_MOTION) return;
    this.motion = setTimeout(() => {
      this.motion = undefined;
      this.resume();
      this.host.progressed?.();
    }, this.motionOwed);
    this.motionOwed = 0;
  }

  private dropHeld(): void {
    this.held = [];
    this.heldBytes = 0;
  }

  private resume(): void {
    if (!this.printer.isStopped) {
      const { held } = this;
      let done = 0;
      this.held = [];
      this.report();
      for (; done < held.length && !this.mustWait(held[done].command); done++) {
        this.heldBytes -= held[done].command.length + HELD_OVERHEAD;
        this.run(held[done]);
      }
      held.splice(0, done);
      this.held = held;
    }
    this.report();
  }

  /** Sends automatic status back, if something that is watched has changed. */
  private report({ always = false } = {}): void {
    const { statusBack, download } = this.printer.power;
    if (statusBack === 0 || download) return;
    const bytes = Buffer.from(device.statusBack(this.printer, this.isBusy));
    const watched = WATCHED.reduce((mask, bits, at) => (statusBack & (1 << at) ? mask | bits : mask), 0);
    const hasChanged = ((bytes.readUInt32BE() ^ this.reported) & watched) !== 0;
    this.reported = bytes.readUInt32BE();
    if (hasChanged || always) for (const send of this.hosts) send(bytes);
  }

  private execute(command: Command, send: Send): void {
    const { printer } = this;
    const { power, note } = printer;
    const { code, values, data } = command;
    const answer = (bytes: ArrayLike<number> | undefined): void => {
      if (bytes) send(Buffer.from(Uint8Array.from(bytes)));
    };
    if (!power.isSelected && code !== "select-device") return;
    if (this.printsInstead(command)) return;
    const inDownload = lookUp(device.DOWNLOAD_ANSWERS, code);
    if (inDownload && power.download) answer(inDownload(printer, power.download, values));
    else if (inDownload) note(`Ignored ${code}: it is valid only in download mode.`);
    else if (power.download && !IN_DOWNLOAD_MODE.has(code)) note(`Ignored ${code}: the printer is in download mode.`);
    else if (code === "macro" || code === "run-macro") this.macro(command, send);
    else {
      const { recording } = power;
      if (recording) recording.length += command.length;
      if (recording && recording.length <= MAX_MACRO) recording.commands.push(command);
      if (code === "text") printer.line.addText(data);
      else if (code === "unknown") this.unknown(data);
      else answer(lookUp<ReplyHandler>(device.ANSWERS, code)?.(printer, command));
      lookUp<Handler>(HANDLERS, code)?.(printer, command);
    }
  }

  /** An Epson or a clone drops the first two bytes of a command that it lacks, and prints the rest. */
  private printsInstead({ code, values, data }: Command): boolean {
    const { model, printer } = this;
    const lacked = model.firmware.lacks.find((name) => name === code);
    if (!lacked || !DROPS_UNKNOWN[model.dialect]) return false;
    printer.note(`This printer lacks ${code}, so its operands were printed as text.`);
    printer.line.addText(
      Buffer.from(
        encodeCode(lacked, values, data)
          .subarray(2)
          .filter((byte) => byte >= 0x20),
      ),
    );
    return true;
  }

  private unknown(bytes: Buffer): void {
    if (bytes[0] === 0) return;
    const fate = !DROPS_UNKNOWN[this.model.dialect] ? "what follows it is printed as text" : "it was dropped";
    this.printer.note(`${bytes.toString("hex")} starts no command of this printer: ${fate}.`);
  }

  private macro({ code, values: [times, , mode] }: Command, send: Send): void {
    const { power } = this.printer;
    const { recording } = power;
    power.recording = code === "macro" && !recording ? { commands: [], length: 0 } : undefined;
    if (recording) power.macro = code === "macro" ? recording.commands : [];
    else if (code === "macro" || power.macro.length === 0) return;
    else if (mode & 1) power.macroRuns = times;
    else for (let run = 0; run < times; run++) this.playMacro(send);
  }

  private playMacro(send: Send): void {
    for (const command of this.printer.power.macro) this.execute(command, send);
  }
}
