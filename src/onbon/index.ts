/** Onbon LED controllers, from plain Node.js. Payloads are those of the nodes; a string is the text. */
import type { z } from "zod";
import { isPicture } from "../base/sniff";
import { ignore } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import { encoderFor, readOptions, type EncodeOptions } from "../protocol/library";
import type { Row } from "../text/table";
import type { TextInput } from "../schema/fields";
import { decodeAnyFormat, type Command } from "./codec/decode-requests";
import { FrameDecoder, type DecodedFrame, type Header } from "./codec/frame";
import { decodeReply, type Reply } from "./codec/replies";
import { likelyFormat } from "./codec/screen";
import { areaFrame, commandFrame } from "./content/frames";
import { Emulator } from "./emulator/emulator";
import { renderScreen } from "./emulator/render";
import type { Colors, ModelName, PixelFormatName } from "./models";
import { COMMAND } from "./schema/command";
import { DYNAMIC_AREA } from "./schema/dynamic-area";
import { SPAN } from "./schema/style";
import { WIDGET } from "./schema/widget";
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
  maxAreas?: number;
  pixelFormat?: PixelFormatName;
  hiddenColumns?: number;
  fontFile?: string;
  locale?: string;
  timeZone?: string;
}

export type { Colors, Command, Header, ModelName, PixelFormatName, Reply };
export type { Area, Border, Page, Speech } from "./codec/area";
export type { Identity } from "./codec/replies";

export type Widget = z.input<typeof WIDGET>;
export type Span = z.input<typeof SPAN>;
/** The fields of an area, or its text, picture or rows alone. */
export type DynamicAreaPayload = z.input<typeof DYNAMIC_AREA> | TextInput | Span[] | readonly Row[];
/** A command with its fields, or its name alone. */
export type CommandPayload = z.input<typeof COMMAND> | z.input<typeof COMMAND>["command"];

export interface EmulatorOptions extends Options {
  /** The controller's screen number: 1 if not given. */
  address?: number;
  /** Told why it drops or refuses a frame. */
  onNote?: (text: string) => void;
  /** Its clock, in epoch milliseconds. */
  now?: () => number;
}

const encoder = encoderFor<OnbonSettings>(LINK);

/** The frame that updates a dynamic area, or with `clear` deletes it. */
export async function encodeDynamicArea(payload: DynamicAreaPayload, options?: Options): Promise<Buffer> {
  return encoder(DYNAMIC_AREA, isPicture(payload) ? "image" : "text", areaFrame)(payload, options);
}

/** The frame of a command. That of `discover` is a Ping, for the caller to send over UDP. */
export const encodeCommand: (payload: CommandPayload, options?: Options) => Buffer = encoder(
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
  /**
   * Takes bytes in either direction and any chunking, and gives the messages that they complete.
   * An update of several areas gives one message for each.
   */
  push(bytes: Uint8Array): Message[];
}

/** Without `colors`, each update's depth is worked out from its lengths. */
export function createDecoder(options: Options = {}): Decoder {
  const decoder = new FrameDecoder();
  const settings = readOptions<OnbonSettings>(LINK, options);
  const toMessages = (decoded: DecodedFrame): Message[] => {
    if (decoded.kind !== "frame") return [decoded];
    const { to, from, deviceType, data, sequence } = decoded;
    const header = { to, from, deviceType, ...(sequence !== undefined && { sequence }) };
    const reply = decodeReply(decoded);
    if (reply) return [{ kind: "reply", ...header, ...reply }];
    const commands = decodeAnyFormat(data, likelyFormat(settings, deviceType), settings.colors);
    return commands.map((command) => ({ kind: "request", ...header, ...command }));
  };
  return { push: (bytes) => decoder.push(bytes).flatMap(toMessages) };
}

export interface ScreenEmulator {
  /** Takes the host's bytes, and gives the controller's replies. */
  write(bytes: Uint8Array): Buffer;
  /** The screen now, in RGBA, with one pixel for each LED. */
  render(): Bitmap;
}

/** One controller. */
export function createEmulator(options: EmulatorOptions = {}): ScreenEmulator {
  const { address = 1, onNote = ignore, now = Date.now } = options;
  const emulator = new Emulator(
    readOptions<OnbonSettings>(LINK, options, ["address", "onNote", "now"]),
    address,
    onNote,
  );
  const receive = emulator.connect();
  return {
    write: (bytes) => Buffer.concat(receive(bytes, now())),
    render: () => renderScreen(emulator.controllers[0], now()),
  };
}
