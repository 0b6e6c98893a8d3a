/** Prevue Guide character generators, from plain Node.js. Payloads are those of the nodes. */
import type { z } from "zod";
import { encoderFor, type EncodeOptions } from "../protocol/library";
import { readSettings } from "../protocol/settings";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { FrameDecoder } from "./codec/decode-frames";
import { decodeCommand, type Command } from "./codec/decode-commands";
import { Emulator } from "./emulator/emulator";
import { feedBytes } from "./listings/feed/plan";
import { LISTINGS, type Source } from "./schema/listings";
import type { ModelName } from "./models";
import { COMMAND, type SingleInput } from "./schema/command";
import { Renderer } from "./emulator/render";
import { commandBytes } from "./commands/sequence";
import { LINK, modelOf, type GuideSettings } from "./settings";

/** The link fields that decide the bytes. */
export interface Options extends EncodeOptions {
  model?: ModelName;
}

const encoder = encoderFor<GuideSettings>(LINK);

/** The frames of a command, or of a list of them, between an address and a box off. */
export const encodeCommand: (payload: z.input<typeof COMMAND> | SingleInput[], options?: Options) => Buffer = encoder(
  COMMAND,
  "command",
  commandBytes,
);

/** A complete feed. Send it at once, since it holds the time, and at 240 bytes a second. */
export async function encodeListings(payload: Source | z.input<typeof LISTINGS>, options?: Options): Promise<Buffer> {
  return encoder(LISTINGS, "listings", feedBytes)(payload, options);
}

export interface Decoder {
  /** Takes bytes in any chunking, and gives the commands that they complete. Damaged frames are left out. */
  push(bytes: Uint8Array): Command[];
}

export function createDecoder(options: Options = {}): Decoder {
  const model = modelOf(readSettings<GuideSettings>(LINK, options));
  const decoder = new FrameDecoder(model, true);
  return { push: (bytes) => decoder.push(bytes).flatMap((frame) => (frame.fault ? [] : decodeCommand(frame, model))) };
}

export interface BoxEmulator {
  /** Takes the host's bytes. A box never replies. */
  write(bytes: Uint8Array): void;
  /** Every ad, the time bar and every row, whether or not it is in view. */
  text(): string;
  /** The screen now, in RGBA. */
  render(): Bitmap;
}

/** One box. `onNote` is told what it does silently, such as why it drops a frame; `now` is its clock. */
export function createEmulator(
  options: Options & { selectCode?: string; onNote?: (text: string) => void; now?: () => number } = {},
): BoxEmulator {
  const { onNote = ignore, now = Date.now } = options;
  const settings = readSettings<GuideSettings>(LINK, options);
  const emulator = new Emulator(modelOf(settings), settings.selectCode, onNote, now());
  const [receive, renderer] = [emulator.connect(), new Renderer(emulator)];
  return {
    write(bytes) {
      receive(bytes, now());
    },
    text: () => renderer.text(now()),
    render: () => renderer.render(now(), false),
  };
}
