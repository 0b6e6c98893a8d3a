/** ESC/POS receipt printers, from plain Node.js. Payloads are those of the nodes. */
import type { z } from "zod";
import { encoderFor, readOptions, type EncodeOptions } from "../protocol/library";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { COMMAND } from "./schema/command";
import { CommandDecoder, type Command, type DecodedCommand } from "./codec/decode-commands";
import { Emulator } from "./emulator/emulator";
import { receiptBytes } from "./receipt/encode";
import { commandBytes } from "./commands/encode";
import type { Sensors } from "./emulator/state";
import type { Model, ModelName } from "./models";
import { PRINT, type BLOCK, type BLOCKS, type SPAN } from "./schema/print";
import { renderRoll } from "./emulator/render";
import { ReplyDecoder, type Reply } from "./codec/decode-replies";
import { LINK, resolveModel, type EscposSettings } from "./settings";

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
  width?: number;
  columns?: number;
  smallColumns?: number;
  /** Such as `"0=437, 6=1252"`. */
  codePages?: string;
  cjk?: Model["cjk"];
  cutter?: boolean;
  cutMethod?: Model["cutMethod"];
  red?: boolean;
  /** The path of a font for text that is drawn. */
  fontFile?: string;
  nativeBarcodes?: boolean;
  nativeQr?: boolean;
  nativePdf417?: boolean;
  pageMode?: boolean;
  pictures?: Model["pictures"];
  band?: number;
}

/** One block of a receipt: text, a table, a picture, a code, a rule, a cut and so on. */
export type Block = z.input<typeof BLOCK>;
/** Text with a style of its own, inside a block or a cell. */
export type Span = z.input<typeof SPAN>;
/** Text, a picture, one block, a list of blocks, or the fields of `escpos-print`. */
export type ReceiptPayload = z.input<typeof BLOCKS> | z.input<typeof PRINT>;
/** The fields of `escpos-command`. */
export type CommandPayload = z.input<typeof COMMAND>;
export type CommandName = CommandPayload["command"];
export type { DecodedCommand, ModelName, Reply, Sensors };

export interface DecoderOptions extends Options {
  /** Whose bytes are read: the host's unless given. */
  from?: "host" | "printer";
}

export interface EmulatorOptions extends Options {
  /** Told what the printer does silently, such as why it drops a command. */
  onNote?: (text: string) => void;
  /** Millimetres of paper in a second. Without it, printing takes no time. */
  printSpeed?: number;
  /** With `printSpeed`: given the replies that come after `write` has returned. */
  onReply?: (bytes: Buffer) => void;
}

const encoder = encoderFor<EscposSettings>(LINK);

/** A whole print job. */
export async function encodeReceipt(payload: ReceiptPayload, options?: Options): Promise<Buffer> {
  return encoder(PRINT, "content", receiptBytes)(payload, options);
}

/** The bytes of a command. Where it has several steps, a link waits for the printer between them. */
export async function encodeCommand(payload: CommandName | CommandPayload, options?: Options): Promise<Buffer> {
  return encoder(COMMAND, "command", commandBytes)(payload, options);
}

export interface Decoder<Message> {
  /** Takes bytes in any chunking, and gives what they complete. */
  push(bytes: Uint8Array): Message[];
}

/** Reads what a host sends, or with `from: "printer"` what a printer answers. */
export function createDecoder(options: DecoderOptions & { from: "printer" }): Decoder<Reply>;
export function createDecoder(options?: DecoderOptions & { from?: "host" }): Decoder<DecodedCommand>;
export function createDecoder(options: DecoderOptions): Decoder<DecodedCommand | Reply>;
export function createDecoder(options: DecoderOptions = {}): Decoder<Command | Reply> {
  const { dialect } = resolveModel(readOptions<EscposSettings>(LINK, options, ["from"]));
  const decoder = options.from === "printer" ? new ReplyDecoder(dialect) : new CommandDecoder(dialect);
  return { push: (bytes) => decoder.push(bytes) };
}

export interface PrinterEmulator {
  /** Takes the host's bytes, and gives the printer's replies. */
  write(bytes: Uint8Array): Buffer;
  /** Changes what the sensors see, and gives what the printer then sends. */
  sense(change: Partial<Sensors>): Buffer;
  /** The characters on the last 20 receipts. Each cut is a form feed; lines that were drawn are left out. */
  text(): string;
  /** The paper in RGBA, with one pixel for each dot. */
  render(): Bitmap;
}

/** One printer. */
export function createEmulator(options: EmulatorOptions = {}): PrinterEmulator {
  const settings = readOptions<EscposSettings>(LINK, options, ["onNote", "onReply"]);
  const replies: Buffer[] = [];
  const takeReplies = (): Buffer => Buffer.concat(replies.splice(0));
  const emulator = new Emulator(resolveModel(settings), {
    note: options.onNote ?? ignore,
    printSpeed: settings.printSpeed,
    progressed: () => {
      if (replies.length > 0) options.onReply?.(takeReplies());
    },
  });
  const port = emulator.connect((bytes) => replies.push(bytes));
  return {
    write(bytes) {
      port.receive(bytes);
      return takeReplies();
    },
    sense(change) {
      emulator.sense(change);
      return takeReplies();
    },
    text: () => emulator.printer.paper.text(),
    render: () => renderRoll(emulator.printer.paper),
  };
}
