/** Prevue Guide character generators, from plain Node.js. Payloads are those of the nodes. */
import type { z } from "zod";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { encoderFor, readOptions, type EncodeOptions } from "../protocol/library";
import { decodeCommand, type Command } from "./codec/decode-commands";
import { FrameDecoder } from "./codec/decode-frames";
import { commandBytes } from "./commands/sequence";
import { Emulator as Box } from "./emulator/emulator";
import { Renderer } from "./emulator/render";
import { feedBytes } from "./listings/encode";
import type { ModelName } from "./models";
import { COMMAND, type SingleCommandInput, type SPAN } from "./schema/command";
import { LISTINGS, type ListingsInput } from "./schema/listings";
import { findModel, LINK, type GuideSettings } from "./settings";

export type { Command, ModelName };

/** A command with its fields, as `guide-command` takes it. */
export type CommandPayload = z.input<typeof COMMAND>;
/** An entry of a list of commands: any command but `list`. */
export type ListedCommand = SingleCommandInput;
/** The commands that need no fields, and so can be given by name alone. */
export type BareCommand = {
  [Name in ListedCommand["command"]]: { command: Name } extends ListedCommand ? Name : never;
}[ListedCommand["command"]];
/** Listings with their settings, as `guide-listings` takes them. */
export type ListingsPayload = z.input<typeof LISTINGS>;
/** XMLTV, CSV or JSON as text or bytes, or rows. */
export type Listings = ListingsInput;
/** Part of a line of an ad, in colours of its own. */
export type Span = z.input<typeof SPAN>;

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
}

const encoder = encoderFor<GuideSettings>(LINK);

/** The frames of a command, or of a list of them, between an address and a box off. */
export const encodeCommand: (
  payload: CommandPayload | BareCommand | readonly ListedCommand[],
  options?: Options,
) => Buffer = encoder(COMMAND, "command", commandBytes);

/** A complete feed. Send it at once, since it holds the time, and at 240 bytes a second. */
export async function encodeListings(payload: Listings | ListingsPayload, options?: Options): Promise<Buffer> {
  return encoder(LISTINGS, "listings", feedBytes)(payload, options);
}

export interface Decoder {
  /** Takes bytes in any chunking, and gives the commands that they complete. Damaged frames are left out. */
  push(bytes: Uint8Array): Command[];
}

export function createDecoder(options: Options = {}): Decoder {
  const model = findModel(readOptions<GuideSettings>(LINK, options));
  const decoder = new FrameDecoder(model, { forgiving: true });
  return { push: (bytes) => decoder.push(bytes).flatMap((frame) => (frame.fault ? [] : decodeCommand(frame, model))) };
}

export interface Emulator {
  /** Takes the host's bytes. A box never replies. */
  write(bytes: Uint8Array): void;
  /** Every ad, the time bar and every row, whether or not it is in view. */
  text(): string;
  /** The screen now, in RGBA. */
  render(): Bitmap;
}

export interface EmulatorOptions extends Options {
  /** The code that an address must match. */
  selectCode?: string;
  /** Told what the box does silently, such as why it drops a frame. */
  onNote?: (text: string) => void;
  /** The clock of the host that the box stands beside. */
  now?: () => number;
}

/** One box. */
export function createEmulator(options: EmulatorOptions = {}): Emulator {
  const { onNote = ignore, now = Date.now } = options;
  const settings = readOptions<GuideSettings>(LINK, options, ["onNote", "now"]);
  const emulator = new Box(findModel(settings), settings.selectCode, onNote, now());
  const receive = emulator.connect();
  const renderer = new Renderer(emulator);
  return {
    write(bytes) {
      receive(bytes, now());
    },
    text: () => renderer.text(now()),
    render: () => renderer.render(now(), { still: false }),
  };
}
