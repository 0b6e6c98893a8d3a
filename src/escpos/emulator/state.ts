/** The state of a virtual printer, as the effects of its commands see it. */
import type { Raster } from "../../graphics/dither";
import type { CodeName } from "../codec/tables/commands";
import type { Command } from "../codec/decode-commands";
import type { DiagnosticName } from "../codec/tables/diagnostics";
import { Head } from "./line-buffer";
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

/** What `ESC @` resets, beside the head. */
class Session {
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

  constructor({ dialect }: Model) {
    this.barcode = { height: dialect === "a794" ? 216 : 162, module: 3, caption: 0, font: "normal" };
  }
}

/** What lasts until the power goes or the printer reboots. */
export class Power {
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

  constructor({ emulation }: Model) {
    this.isCoarse = emulation === "a793";
  }
}

export class Machine {
  readonly paper: Paper;
  head: Head;
  session: Session;
  power: Power;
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
    this.head = new Head(model, this.paper);
    this.session = new Session(model);
    this.power = new Power(model);
  }

  get isOutOfPaper(): boolean {
    return this.sensors.paperOut || (this.sensors.paperLow && this.power.stopsWhenLow);
  }

  get isStopped(): boolean {
    return this.isOutOfPaper || this.sensors.coverOpen || this.sensors.cutterJam;
  }

  initialize(): void {
    this.head = new Head(this.model, this.paper);
    this.session = new Session(this.model);
    if (this.model.dialect === "epson") this.power.statusBack = 0;
  }

  count(tally: DiagnosticName): void {
    const { diagnostics } = this.flash;
    diagnostics.set(tally, String(Math.min(99_999_999, (Number(diagnostics.get(tally)) || 0) + 1)));
  }

  /** Gives whether the line is empty, and says so in the log if a command is dropped because it is not. */
  startsLine({ code }: Command): boolean {
    if (!this.head.isAtLineStart) this.note(`Ignored ${code}: it is valid only at the start of a line.`);
    return this.head.isAtLineStart;
  }

  /** Says in the log that a command was dropped for an operand that is out of range. */
  refuse({ code, values }: Command): void {
    this.note(`Ignored ${code} ${values.join(", ")}: an operand is out of range.`);
  }
}

/** What a command does. It may give the printer's reply. */
export type Effect = (machine: Machine, command: Command) => ArrayLike<number> | undefined;
/** The same for a command that has no reply. */
export type Action = (machine: Machine, command: Command) => void;
export type Table<Entry> = Partial<Record<CodeName, Entry>>;

/** Many operands may be a small number or its digit. */
export const digitOr = (value: number): number => (value >= 48 ? value - 48 : value);

export const signed = (word: number): number => (word << 16) >> 16;

/** An action whose operand is a number up to `most`, or its digit. */
export const upTo =
  (most: number, act: (machine: Machine, value: number, command: Command) => void): Action =>
  (machine, command) => {
    const value = digitOr(command.values[0]);
    if (value <= most) act(machine, value, command);
    else machine.refuse(command);
  };

export const atLineStart =
  (act: Action): Action =>
  (machine, command) => {
    if (machine.startsLine(command)) act(machine, command);
  };
