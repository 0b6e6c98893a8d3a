/** ESC/POS receipt printers, from plain Node.js. Payloads are those of the nodes. */
import type { z } from "zod";
import { encoderFor, type EncodeOptions } from "../protocol/library";
import { readSettings } from "../protocol/settings";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { COMMAND } from "./schema/command";
import { CommandDecoder, type Command } from "./codec/decode-commands";
import { Emulator } from "./emulator/emulator";
import { receiptBytes } from "./receipt/encode";
import { commandBytes } from "./commands/encode";
import type { Sensors } from "./emulator/state";
import type { Model, ModelName } from "./models";
import { PRINT, type BLOCKS } from "./schema/print";
import { renderRoll } from "./emulator/render";
import { ReplyDecoder, type Reply } from "./codec/decode-replies";
import { LINK, modelOf, type EscposSettings } from "./settings";

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
  width?: number;
  /** Such as `"0=437, 6=1252"`. */
  codePages?: string;
  cjk?: Model["cjk"];
  cutter?: boolean;
  nativeBarcodes?: boolean;
  nativeQr?: boolean;
  nativePdf417?: boolean;
  pageMode?: boolean;
  pictures?: Model["pictures"];
  band?: number;
}

const encoder = encoderFor<EscposSettings>(LINK);
const modelFor = (options: Options): Model => modelOf(readSettings<EscposSettings>(LINK, options));

/** A whole print job. The payload is text, a picture, one block, a list of blocks, or the fields of `escpos-print`. */
export async function encodeReceipt(
  payload: z.input<typeof BLOCKS> | z.input<typeof PRINT>,
  options?: Options,
): Promise<Buffer> {
  return encoder(PRINT, "content", receiptBytes)(payload, options);
}

/** The bytes of a command. Where it has several steps, a link waits for the printer between them. */
export async function encodeCommand(payload: string | z.input<typeof COMMAND>, options?: Options): Promise<Buffer> {
  return encoder(COMMAND, "command", commandBytes)(payload, options);
}

export interface Decoder<Message> {
  /** Takes bytes in any chunking, and gives what they complete. */
  push(bytes: Uint8Array): Message[];
}

/** Reads what a host sends, or with `from: "printer"` what a printer answers. */
export function createDecoder(options: Options & { from: "printer" }): Decoder<Reply>;
export function createDecoder(options?: Options & { from?: "host" }): Decoder<Command>;
export function createDecoder(options: Options & { from?: string } = {}): Decoder<Command | Reply> {
  const decoder = new (options.from === "printer" ? ReplyDecoder : CommandDecoder)(modelFor(options).dialect);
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

/** One printer. `onNote` is told what it does silently, such as why it drops a command. */
export function createEmulator(options: Options & { onNote?: (text: string) => void } = {}): PrinterEmulator {
  const emulator = new Emulator(modelFor(options), options.onNote ?? ignore);
  const replies: Buffer[] = [];
  const port = emulator.connect((bytes) => replies.push(bytes));
  return {
    write(bytes) {
      port.receive(bytes);
      return Buffer.concat(replies.splice(0));
    },
    sense(change) {
      emulator.sense(change);
      return Buffer.concat(replies.splice(0));
    },
    text: () => emulator.machine.paper.text(),
    render: () => renderRoll(emulator.machine.paper),
  };
}
