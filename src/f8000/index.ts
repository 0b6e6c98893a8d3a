/** FORMAT 8000 and 3270 terminals, from plain Node.js. Payloads are those of the nodes; a string is the text. */
import type { z } from "zod";
import { encoderFor, type EncodeOptions } from "../protocol/library";
import type { Request } from "../protocol/request";
import { readSettings } from "../protocol/settings";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import type { CodePageName } from "./codec/tables/code-pages";
import type { ADDRESS_TABLES } from "./codec/tables/codes";
import { decodeHostRecord, decodeTerminalRecord } from "./codec/decode";
import { Emulator, type KeyName } from "./emulator/emulator";
import { readUnit, recordFrame, screenFrame } from "./screen/encode";
import { createFrameDecoder } from "./codec/frame";
import type { ModelName } from "./models";
import { RECORD, SCREEN, type ScreenInput } from "./schema/screen";
import type { HostRecord, TerminalRecord } from "./codec/records";
import { renderScreen } from "./emulator/render";
import { LINK, resolveModel, type F8000Settings } from "./settings";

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
  return (given, options) =>
    encoderFor<F8000Settings>(LINK)(schema, main, (payload, settings, request) =>
      encode(payload, settings, { ...request, message: { terminal: options?.terminal } }),
    )(given, options);
}

/** The framed record that draws a screen. */
export const encodeScreen: (payload: string | ScreenInput["fields"] | ScreenInput, options?: Options) => Buffer =
  encoder(SCREEN, "text", screenFrame);

/** The framed record of one command with its orders. */
export const encodeCommand: (payload: z.input<typeof RECORD>, options?: Options) => Buffer = encoder(
  RECORD,
  "command",
  recordFrame,
);

export interface Decoder {
  /** Takes bytes in any chunking, and gives the records that they complete. Telnet's own talk is left out. */
  push(bytes: Uint8Array): (HostRecord | TerminalRecord)[];
}

/** Reads what a host sends or, with `from: "terminal"`, what it receives. The same bytes can be either. */
export function createDecoder(options: Options & { from?: "host" | "terminal" } = {}): Decoder {
  const model = resolveModel(readSettings<F8000Settings>(LINK, options));
  const frames = createFrameDecoder(model);
  const decode = options.from === "terminal" ? decodeTerminalRecord : decodeHostRecord;
  return {
    push: (bytes) =>
      frames.push(bytes).flatMap((frame) => {
        if ("record" in frame) return [decode(frame.record, model)];
        return "dropped" in frame ? [{ problem: frame.dropped }] : [];
      }),
  };
}

export interface TerminalEmulator {
  /** Takes the host's bytes, and gives the terminal's replies. */
  write(bytes: Uint8Array): Buffer;
  /** Types at the cursor. */
  type(text: string): void;
  /** Presses a key such as `tab`, `enter` or `pf3`, and gives the bytes that it sends, if any. */
  press(key: Exclude<KeyName, "print">): Buffer;
  /** The characters on the screen, without hidden ones. */
  text(): string;
  /** The screen, in RGBA. */
  render(): Bitmap;
}

/** One terminal. `onNote` is told what it does silently, such as why it drops a record or refuses a key. */
export function createEmulator(options: Options & { onNote?: (text: string) => void } = {}): TerminalEmulator {
  const model = resolveModel(readSettings<F8000Settings>(LINK, options));
  const emulator = new Emulator(model, readUnit(options.terminal), options.onNote ?? ignore);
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
