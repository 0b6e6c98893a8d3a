/** What a controller sends, in both directions. Real replies vary in length, so whatever is present is read. */
import { nameOf } from "../../base/util";
import { findCard, type Colors, type PixelFormatName } from "../models";
import { u16 } from "./encode-requests";
import {
  ACK,
  BRIGHTNESS_MODES,
  ERROR_NAMES,
  ERRORS,
  HEARTBEAT,
  NACK,
  REQUESTS,
  SETTINGS_HEARTBEAT,
  WITH_DATA,
  type BrightnessMode,
  type ErrorName,
} from "./tables/codes";

/** The answer to a Ping. */
export interface Identity {
  deviceType: number;
  firmware: string;
  /** False until the screen has been set up with the vendor's software. */
  configured: boolean;
  address: number;
  baudCode: number;
  width: number;
  height: number;
  colors?: Colors;
  /** How a sixth-generation card with full colour wants its pixels. */
  pixelFormat?: PixelFormatName;
  /** The number on a sixth-generation card's label. */
  barcode?: string;
  /** The controller expects blue where red usually goes. */
  swapRedBlue: boolean;
  /** As the controller gives it: whether it counts from 0 or from 1 is not known. */
  brightness: number;
  on: boolean;
}

export interface BrightnessReading {
  mode?: BrightnessMode;
  level?: number;
  /** The light sensor's reading. It means nothing in the modes `fixed` and `schedule`. */
  sensor: number;
}

export type Reply =
  | { reply: "ack" }
  /** `error` is a number if it has no name. */
  | { reply: "nack"; error: ErrorName | number }
  | { reply: "ping"; identity?: Partial<Identity> }
  | ({ reply: "brightness" } & BrightnessReading)
  /** That of a BX-6M has no id that can be read out: see `heartbeatNames`. */
  | { reply: "heartbeat"; networkId: string; barcode?: string }
  | { reply: "encrypted" }
  | { reply: "other"; code: number; bytes: Buffer };

const HEAD = 9;
const COLOR_CODES = { mono: 1, dual: 3, rgb: 255 };
const SWAPPED_RGB = 254;
const THREE_COLORS = 7;
/** The length of a Ping reply in each generation, and the fields that the sixth adds. */
const IDENTITY = { short: 31, long: 307, colorCodec: 27, barcodeStart: 31, barcodeEnd: 47 };
/** A heartbeat's network id follows its password, which is never read, and its network settings. */
const NETWORK_ID = { start: 28, end: 40, barcodeEnd: 56 };

/** Requests and replies share one frame. A two-wire RS-485 adapter may echo the former. */
export const isReply = (data: Buffer): boolean => data[1] === ACK >> 8 || data[2] >= WITH_DATA;

const readText = (bytes: Buffer): string =>
  bytes
    .toString("latin1")
    .replace(/[^ -~]/g, "")
    .trim();

function readSixthIdentity(data: Buffer): Partial<Identity> {
  const barcode = readText(data.subarray(IDENTITY.barcodeStart, IDENTITY.barcodeEnd));
  const own = barcode ? { barcode } : {};
  if (data[18] === THREE_COLORS) return { ...own, colors: "rgb", pixelFormat: "three-color" };
  if (data[18] < SWAPPED_RGB) return own;
  return { ...own, pixelFormat: data[IDENTITY.colorCodec] === 1 ? "rgb565" : "rgb888" };
}

function readIdentity(data: Buffer): Partial<Identity> | undefined {
  if (data.length < 2) return undefined;
  const deviceType = data.readUInt16LE(0);
  if (data.length < 19) return { deviceType };
  return {
    deviceType,
    firmware: readText(data.subarray(2, 10)),
    configured: data[10] !== 0,
    address: data.readUInt16LE(11),
    baudCode: data[13],
    width: data.readUInt16LE(14),
    height: data.readUInt16LE(16),
    colors: data[18] === SWAPPED_RGB ? "rgb" : nameOf(COLOR_CODES, data[18]),
    swapRedBlue: data[18] === SWAPPED_RGB,
    ...(data.length > 20 && { brightness: data[19], on: data[20] !== 0 }),
    ...(findCard(deviceType).takesHeader07 && readSixthIdentity(data)),
  };
}

function readBrightness(data: Buffer): BrightnessReading {
  return {
    ...(data.length > 4 && { mode: BRIGHTNESS_MODES.at(data[4]) }),
    ...(data.length > 5 && { level: data[5] }),
    sensor: data.readUInt32LE(0),
  };
}

export function decodeReply({ data, encrypted }: { data: Buffer; encrypted: boolean }): Reply | undefined {
  if (encrypted) return { reply: "encrypted" };
  if (!isReply(data) || data.length < HEAD - 2) return undefined;
  const code = data.readUInt16BE(1);
  const error = data.readUInt16LE(5);
  const bytes = data.subarray(HEAD);
  if (code === HEARTBEAT) {
    const networkId = readText(bytes.subarray(NETWORK_ID.start, NETWORK_ID.end));
    const barcode = readText(bytes.subarray(NETWORK_ID.end, NETWORK_ID.barcodeEnd));
    return { reply: "heartbeat", networkId, ...(barcode && { barcode }) };
  }
  if (code === SETTINGS_HEARTBEAT) return { reply: "heartbeat", networkId: "" };
  if (code === NACK || error !== 0) return { reply: "nack", error: ERROR_NAMES.at(error) ?? error };
  if (code === ACK) return { reply: "ack" };
  if (code === REQUESTS.ping + WITH_DATA) return { reply: "ping", identity: readIdentity(bytes) };
  if (code === REQUESTS["read-brightness"] + WITH_DATA && bytes.length >= 4) {
    return { reply: "brightness", ...readBrightness(bytes) };
  }
  return { reply: "other", code, bytes };
}

/**
 * Whether a heartbeat comes from the card with this network id or barcode. Where they stand among the settings that a
 * BX-6M sends is not known, so there the name is searched for, as a field that is full or padded with zeros.
 */
export function heartbeatNames(data: Buffer, name: string): boolean {
  const reply = decodeReply({ data, encrypted: false });
  if (reply?.reply !== "heartbeat") return false;
  if (data.readUInt16BE(1) === HEARTBEAT) return name === reply.networkId || name === reply.barcode;
  return data.includes(name.length === 12 || name.length === 16 ? name : `${name}\0`, HEAD, "latin1");
}

export const explainError = (error: ErrorName | number): string =>
  typeof error === "number" ? `it gave error ${error}` : `${ERRORS[error]} (${error})`;

function encodeReply(code: number, bytes: Uint8Array = Buffer.of(), error = 0): Buffer {
  const status = code === NACK ? 1 : 0;
  return Buffer.from([0, code >> 8, code & 0xff, ...[status, error, bytes.length].flatMap(u16), ...bytes]);
}

export const encodeAck = (): Buffer => encodeReply(ACK);
export const encodeNack = (error: ErrorName): Buffer => encodeReply(NACK, undefined, ERROR_NAMES.indexOf(error));

export function encodeIdentity(identity: Omit<Identity, "swapRedBlue"> & { colors: Colors }): Buffer {
  const isLong = findCard(identity.deviceType).takesHeader07;
  const bytes = Buffer.alloc(isLong ? IDENTITY.long : IDENTITY.short);
  bytes.set([
    ...u16(identity.deviceType),
    ...Buffer.from(identity.firmware.padEnd(8)),
    Number(identity.configured),
    ...u16(identity.address),
    identity.baudCode,
    ...u16(identity.width),
    ...u16(identity.height),
    identity.pixelFormat === "three-color" ? THREE_COLORS : COLOR_CODES[identity.colors],
    identity.brightness,
    Number(identity.on),
  ]);
  if (identity.pixelFormat === "rgb565") bytes[IDENTITY.colorCodec] = 1;
  return encodeReply(REQUESTS.ping + WITH_DATA, bytes);
}

export function encodeBrightnessReading({ sensor, mode, level }: Required<BrightnessReading>): Buffer {
  const bytes = Buffer.of(0, 0, 0, 0, BRIGHTNESS_MODES.indexOf(mode), level);
  bytes.writeUInt32LE(sensor);
  return encodeReply(REQUESTS["read-brightness"] + WITH_DATA, bytes);
}
