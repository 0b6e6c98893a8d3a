/** FORMAT 8000 and 3270 terminals, from plain Node.js. Payloads are those of the nodes; a string is the text. */
import type { z } from "zod";
import { encoderFor, readOptions, type EncodeOptions } from "../protocol/library";
import type { Request } from "../protocol/request";
import type { TextInput } from "../schema/fields";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import type { CodePageName } from "./codec/tables/code-pages";
import type { ADDRESS_TABLES } from "./codec/tables/codes";
import { decodeHostRecord, decodeTerminalRecord } from "./codec/decode";
import { Emulator as Terminal, type KeyName } from "./emulator/emulator";
import { readUnit, recordFrame, screenFrame } from "./screen/encode";
import { createFrameDecoder } from "./codec/frame";
import type { ModelName } from "./models";
import { RECORD, SCREEN, type FieldInput, type RecordInput, type ScreenInput, type SpanInput } from "./schema/screen";
import type { HostRecord, TerminalRecord } from "./codec/records";
import { renderScreen } from "./emulator/render";
import { LINK, resolveModel, type F8000Settings } from "./settings";

export type { Attribute, Control, HostRecord, Order, TerminalRecord } from "./codec/records";
export type { Key } from "./codec/tables/codes";
export type { ModelName, Position } from "./models";
export type { FieldInput as Field, ScreenInput as Screen, SpanInput as Span } from "./schema/screen";

/** A screen, or its text, spans or fields alone. */
export type ScreenPayload = ScreenInput | TextInput | SpanInput[] | FieldInput[];

/** A command with its orders, or its name alone. */
export type CommandPayload = RecordInput | RecordInput["command"];

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
  rows?: number;
  columns?: number;
  codePage?: CodePageName;
  addressTable?: keyof typeof ADDRESS_TABLES;
  /** CU and DEV on a FORMAT 8000 line: `"0/0"` if not set. */
  terminal?: string;
}

/** An encoder whose `terminal` option stands in for `msg.terminal`. */
function encoder<Payload>(
  schema: z.ZodType<Payload>,
  main: string,
  encode: (payload: Payload, settings: F8000Settings, request: Request) => Buffer,
): (payload: unknown, options?: Options) => Buffer {
  return (given, { terminal, ...options } = {}) =>
    encoderFor<F8000Settings>(LINK)(schema, main, (payload, settings, request) =>
      encode(payload, settings, { ...request, message: { terminal } }),
    )(given, options);
}

/** The framed record that draws a screen. */
export const encodeScreen: (payload: ScreenPayload, options?: Options) => Buffer = encoder(SCREEN, "text", screenFrame);

/** The framed record of one command with its orders. */
export const encodeCommand: (payload: CommandPayload, options?: Options) => Buffer = encoder(
  RECORD,
  "command",
  recordFrame,
);

export interface Decoder<Record = HostRecord | TerminalRecord> {
  /** Takes bytes in any chunking, and gives the records that they complete. Telnet's negotiation is left out. */
  push(bytes: Uint8Array): Record[];
}

export interface DecoderOptions extends Options {
  /** Who sent the bytes: `host` if not set. The same bytes can be either's. */
  from?: "host" | "terminal";
}

/** Reads what a host sends or, with `from: "terminal"`, what it receives. */
export function createDecoder(options?: Options & { from?: "host" }): Decoder<HostRecord>;
export function createDecoder(options: Options & { from: "terminal" }): Decoder<TerminalRecord>;
export function createDecoder(options?: DecoderOptions): Decoder;
export function createDecoder(options: DecoderOptions = {}): Decoder {
  const model = resolveModel(readOptions<F8000Settings>(LINK, options, ["from", "terminal"]));
  const frames = createFrameDecoder(model);
  const isFromTerminal = options.from === "terminal";
  const decode = isFromTerminal ? decodeTerminalRecord : decodeHostRecord;
  return {
    push: (bytes) =>
      frames.push(bytes).flatMap((frame) => {
        if ("record" in frame) return [decode(frame.record, model)];
        return "dropped" in frame ? [{ problem: frame.dropped, ...(!isFromTerminal && { orders: [] }) }] : [];
      }),
  };
}

export interface EmulatorOptions extends Options {
  /** Told what the terminal does silently, such as why it drops a record or refuses a key. */
  onNote?: (text: string) => void;
}

export type EmulatorKey = Exclude<KeyName, "print">;

export interface Emulator {
  /** Takes the host's bytes, and gives the terminal's replies. */
  write(bytes: Uint8Array): Buffer;
  /** Types at the cursor. */
  type(text: string): void;
  /** Presses a key such as `tab`, `enter` or `pf3`, and gives the bytes that it sends, if any. */
  press(key: EmulatorKey): Buffer;
  /** The characters on the screen, without hidden ones. */
  text(): string;
  /** The screen, in RGBA. */
  render(): Bitmap;
}

/** One terminal. */
export function createEmulator(options: EmulatorOptions = {}): Emulator {
  const model = resolveModel(readOptions<F8000Settings>(LINK, options, ["terminal", "onNote"]));
  const emulator = new Terminal(model, readUnit(options.terminal), options.onNote ?? ignore);
  return {
    write: emulator.connect(),
    type: (text) => {
      emulator.type(text);
    },
    press: (key) => emulator.press(key),
    text: () => emulator.text(),
    render: () => renderScreen(emulator, { lit: true }),
  };
}
