/** Alpha and BetaBrite signs, from plain Node.js. Payloads are those of the nodes; a string is the text. */
import type { z } from "zod";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { encoderFor, readOptions, type EncodeOptions } from "../protocol/library";
import type { TextInput } from "../schema/fields";
import type { PictureInput } from "../schema/picture-field";
import type { Command } from "./codec/command";
import { decodeCommand } from "./codec/decode-command";
import { FrameDecoder, type Frame } from "./codec/decode-frames";
import type { Format } from "./codec/tables/codes";
import { pictureFrames, specialFrames, stringFrames, textFrames } from "./content/frames";
import { Emulator } from "./emulator/emulator";
import { renderSign, shownText } from "./emulator/render";
import type { ModelName } from "./models";
import { SPECIAL } from "./schema/command";
import { PICTURE, STRING, TEXT, type SPAN } from "./schema/content";
import { LINK, resolveModel, type AlphaSettings } from "./settings";

export type { Command, SerialError, TableEntry } from "./codec/command";
export type { ModelName } from "./models";

export type Span = z.input<typeof SPAN>;
export type TextPayload = z.input<typeof TEXT>;
export type StringPayload = z.input<typeof STRING>;
export type PicturePayload = z.input<typeof PICTURE>;
export type CommandPayload = z.input<typeof SPECIAL>;

/** The commands that need no fields, and so can be given by name alone. */
export type CommandName = {
  [Name in CommandPayload["command"]]: { command: Name } extends Extract<CommandPayload, { command: Name }>
    ? Name
    : never;
}[CommandPayload["command"]];

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
  checksum?: boolean;
  format?: Format;
  width?: number;
  height?: number;
  pool?: number;
  pictographs?: boolean;
}

const encoder = encoderFor<AlphaSettings>(LINK);

/** The frames that write a TEXT file. */
export const encodeText: (payload: TextInput | Span[] | TextPayload, options?: Options) => Buffer = encoder(
  TEXT,
  "text",
  textFrames,
);

/** The frame that writes a STRING file. */
export const encodeString: (payload: TextInput | Span[] | StringPayload, options?: Options) => Buffer = encoder(
  STRING,
  "text",
  stringFrames,
);

/** The frames that write a picture. The sign needs 100 ms after each picture's size; a link provides that. */
export async function encodePicture(
  payload: Exclude<PictureInput, { data: unknown }> | PicturePayload,
  options?: Options,
): Promise<Buffer> {
  return encoder(PICTURE, "image", pictureFrames)(payload, options);
}

/** The frames of a special function, a read or a bulletin. */
export const encodeCommand: (payload: CommandName | CommandPayload, options?: Options) => Buffer = encoder(
  SPECIAL,
  "command",
  specialFrames,
);

/** A frame with the meaning of each of its commands. */
export type DecodedFrame = Omit<Frame, "commands"> & { commands: Command[] };

export interface Decoder {
  /** Takes bytes in either direction and any chunking, and gives the frames that they complete. */
  push(bytes: Uint8Array): DecodedFrame[];
}

export function createDecoder(options: Options = {}): Decoder {
  const decoder = new FrameDecoder();
  const model = resolveModel(readOptions<AlphaSettings>(LINK, options));
  const decodeOrRaw = (command: string): Command =>
    decodeCommand(command, model) ?? { command: "raw", bytes: Buffer.from(command, "latin1") };
  return {
    push: (bytes) => decoder.push(bytes).map((frame) => ({ ...frame, commands: frame.commands.map(decodeOrRaw) })),
  };
}

export interface SignEmulator {
  /** Takes the host's bytes, and gives the sign's replies. */
  write(bytes: Uint8Array): Buffer;
  /** The characters of the messages that are showing. */
  text(): string;
  /** The display now, in RGBA, with one pixel for each LED. */
  render(): Bitmap;
}

export interface EmulatorOptions extends Options {
  /** Two hex digits. */
  address?: string;
  /** Told what the sign does silently, such as why it drops a frame. */
  onNote?: (text: string) => void;
  /** Its clock, in epoch milliseconds. */
  now?: () => number;
}

/** One sign. */
export function createEmulator(options: EmulatorOptions = {}): SignEmulator {
  const { address = "00", onNote = ignore, now = Date.now } = options;
  const model = resolveModel(readOptions<AlphaSettings>(LINK, options, ["address", "onNote", "now"]));
  const emulator = new Emulator(model, [address], onNote, now());
  const receive = emulator.connect();
  return {
    write: (bytes) => Buffer.concat(receive(bytes, now())),
    text: () => shownText(emulator.signs[0], model, now()),
    render: () => renderSign(emulator.signs[0], model, now()),
  };
}
