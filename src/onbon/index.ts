/** Onbon LED controllers, from plain Node.js. Payloads are those of the nodes; a string is the text. */
import type { z } from "zod";
import { encoderFor, type EncodeOptions } from "../protocol/library";
import { readSettings } from "../protocol/settings";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { isPicture } from "../base/sniff";
import { COMMAND } from "./schema/command";
import { decodeAnyColors, decodeCommand, type Command } from "./codec/decode-requests";
import { Emulator } from "./emulator/emulator";
import { FrameDecoder, type DecodedFrame, type Header } from "./codec/frame";
import { findCard, type Colors, type ModelName } from "./models";
import { DYNAMIC_AREA } from "./schema/dynamic-area";
import { renderScreen } from "./emulator/render";
import { decodeReply, type Reply } from "./codec/replies";
import { areaFrame, commandFrame } from "./content/frames";
import { assumedScreen } from "./codec/screen";
import { LINK, type OnbonSettings } from "./settings";

/** The link fields that decide the bytes. No controller is asked, so a screen is 128 by 32 unless they say otherwise. */
export interface Options extends EncodeOptions {
  model?: ModelName;
  width?: number;
  height?: number;
  colors?: Colors;
  swapRedGreen?: boolean;
  swapRedBlue?: boolean;
  maxBytes?: number;
}

const encoder = encoderFor<OnbonSettings>(LINK);

/** The frame that updates a dynamic area, or with `clear` deletes it. */
export async function encodeDynamicArea(
  payload: string | Uint8Array | z.input<typeof DYNAMIC_AREA>,
  options?: Options,
): Promise<Buffer> {
  return encoder(DYNAMIC_AREA, isPicture(payload) ? "image" : "text", areaFrame)(payload, options);
}

/** The frame of a command. That of `discover` is a Ping, for the caller to send over UDP. */
export const encodeCommand: (payload: z.input<typeof COMMAND>, options?: Options) => Buffer = encoder(
  COMMAND,
  "command",
  commandFrame,
);

/** A request, a reply, a frame that is damaged, or what a GPRS modem says between frames. */
export type Message =
  | ({ kind: "request" } & Header & Command)
  | ({ kind: "reply" } & Header & Reply)
  | Exclude<DecodedFrame, { kind: "frame" }>;

export interface Decoder {
  /** Takes bytes in either direction and any chunking, and gives the messages that they complete. */
  push(bytes: Uint8Array): Message[];
}

/** Without `colors`, each update's depth is worked out from its lengths. */
export function createDecoder(options: Options = {}): Decoder {
  const decoder = new FrameDecoder();
  const settings = readSettings<OnbonSettings>(LINK, options);
  const screen = assumedScreen(settings);
  const meaningOf = (decoded: DecodedFrame): Message => {
    if (decoded.kind !== "frame") return decoded;
    const { to, from, deviceType, data } = decoded;
    const reply = decodeReply(decoded);
    if (reply) return { kind: "reply", to, from, deviceType, ...reply };
    const command = settings.colors
      ? decodeCommand(data, screen)
      : decodeAnyColors(data, { ...screen, colors: findCard(deviceType).colors ?? screen.colors });
    return { kind: "request", to, from, deviceType, ...command };
  };
  return { push: (bytes) => decoder.push(bytes).map(meaningOf) };
}

export interface ScreenEmulator {
  /** Takes the host's bytes, and gives the controller's replies. */
  write(bytes: Uint8Array): Buffer;
  /** The screen now, in RGBA, with one pixel for each LED. */
  render(): Bitmap;
}

/** One controller. `onNote` is told why it drops or refuses a frame; `now` is its clock. */
export function createEmulator(
  options: Options & { address?: number; onNote?: (text: string) => void; now?: () => number } = {},
): ScreenEmulator {
  const { address = 1, onNote = ignore, now = Date.now } = options;
  const emulator = new Emulator(readSettings<OnbonSettings>(LINK, options), address, onNote);
  const receive = emulator.connect();
  return {
    write: (bytes) => Buffer.concat(receive(bytes, now())),
    render: () => renderScreen(emulator.controllers[0], now(), false),
  };
}
