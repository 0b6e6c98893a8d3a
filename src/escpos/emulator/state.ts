/** The state of a virtual printer, as the handlers of its commands see it. */
import type { Raster } from "../../graphics/dither";
import type { CodeName } from "../codec/tables/commands";
import type { Command } from "../codec/decode-commands";
import type { DiagnosticName } from "../codec/tables/diagnostics";
import { LineBuffer } from "./line-buffer";
import type { Model } from "../models";
import { Paper } from "./paper";
import type { Correction } from "../drawing/draw-codes";

/** What a person can change on the printer. */
export interface Sensors {
  paperLow: boolean;
  paperOut: boolean;
  coverOpen: boolean;
  drawerOpen: boolean;
  cutterJam: boolean;
}

/** What `ESC @` resets, beside the line buffer. */
class VolatileState {
  barcode: { height: number; module: number; caption: number; font: "normal" | "small" };
  qr = { isMicro: false, module: 3, level: "l" as Correction, data: Buffer.alloc(0) as Buffer };
  pdf417 = {
    columns: 0,
    rows: 0,
    module: 3,
    rowHeight: 3,
    level: undefined as number | undefined,
    truncated: false,
    data: Buffer.alloc(0) as Buffer,
  };
  /** What `GS ( L` has stored for printing next. */
  graphics: Raster | undefined;
  readonly logos = new Map<number, Raster>();
  readonly characters = new Map<number, Raster>();

  constructor({ firmware }: Model) {
    this.barcode = { height: firmware.barcodes.height, module: 3, caption: 0, font: "normal" };
  }
}

/** What lasts until the power goes or the printer reboots. */
export class PoweredState {
  isSelected = true;
  buttonWorks = true;
  stopsWhenLow = false;
  /** The bits of `GS a`. */
  statusBack = 0;
  logo = 0;
  logosInFlash = true;
  charactersInFlash = false;
  /** Pictures and positions are scaled from 6 dots a millimetre. */
  isCoarse: boolean;
  macro: Command[] = [];
  recording: { commands: Command[]; length: number } | undefined;
  /** Runs of the macro that wait for the feed button. */
  macroRuns = 0;
  download: { sector?: number; erased: Set<number>; written: Set<number> } | undefined;

  constructor({ firmware }: Model) {
    this.isCoarse = firmware.startsCoarse;
  }
}

export class PrinterState {
  readonly paper: Paper;
  line: LineBuffer;
  volatile: VolatileState;
  power: PoweredState;
  readonly sensors: Sensors = {
    paperLow: false,
    paperOut: false,
    coverOpen: false,
    drawerOpen: false,
    cutterJam: false,
  };
  /** What outlasts a reboot. */
  readonly flash = {
    logos: new Map<number | string, Raster>(),
    characters: new Map<number, Raster>(),
    /** A replaced logo keeps its room until the flash is erased. */
    used: 0,
    lastLogoFitted: true,
    words: new Uint16Array(64),
    diagnostics: new Map<DiagnosticName, string>(),
  };

  constructor(
    readonly model: Model,
    readonly note: (text: string) => void,
  ) {
    this.paper = new Paper(model);
    this.line = new LineBuffer(model, this.paper);
    this.volatile = new VolatileState(model);
    this.power = new PoweredState(model);
  }

  get isOutOfPaper(): boolean {
    return this.sensors.paperOut || (this.sensors.paperLow && this.power.stopsWhenLow);
  }

  get isStopped(): boolean {
    return this.isOutOfPaper || this.sensors.coverOpen || this.sensors.cutterJam;
  }

  restart(): void {
    this.power = new PoweredState(this.model);
    this.initialize();
  }

  initialize(): void {
    this.line = new LineBuffer(this.model, this.paper);
    this.volatile = new VolatileState(this.model);
    if (this.model.firmware.resetEndsStatusBack) this.power.statusBack = 0;
  }

  count(tally: DiagnosticName): void {
    const { diagnostics } = this.flash;
    diagnostics.set(tally, String(Math.min(99_999_999, (Number(diagnostics.get(tally)) || 0) + 1)));
  }

  /** Gives whether the line is empty, and says so in the log if a command is dropped because it is not. */
  startsLine({ code }: Command): boolean {
    if (!this.line.isAtLineStart) this.note(`Ignored ${code}: it is valid only at the start of a line.`);
    return this.line.isAtLineStart;
  }

  /** Says in the log that a command was dropped for an operand that is out of range. */
  refuse({ code, values }: Command): void {
    this.note(`Ignored ${code} ${values.join(", ")}: an operand is out of range.`);
  }
}

/** What a command does. It may give the printer's reply. */
export type ReplyHandler = (printer: PrinterState, command: Command) => ArrayLike<number> | undefined;
/** The same for a command that has no reply. */
export type Handler = (printer: PrinterState, command: Command) => void;
export type HandlerTable<Entry> = Partial<Record<CodeName, Entry>>;

/** Many operands may be a small number or its digit. */
export const digitOr = (value: number): number => (value >= 48 ? value - 48 : value);

export const signed = (word: number): number => (word << 16) >> 16;

/** An action whose operand is a number up to `most`, or its digit. */
export const upTo =
  (most: number, act: (printer: PrinterState, value: number, command: Command) => void): Handler =>
  (printer, command) => {
    const value = digitOr(command.values[0]);
    if (value <= most) act(printer, value, command);
    else printer.refuse(command);
  };

export const atLineStart =
  (act: Handler): Handler =>
  (printer, command) => {
    if (printer.startsLine(command)) act(printer, command);
  };
