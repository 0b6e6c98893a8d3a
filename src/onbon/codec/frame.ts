/** Frames: a run of A5, then the header, data and checksum with four bytes escaped, then 5A. */
import { AREA_BYTES, hex } from "./tables/codes";

export interface Header {
  to: number;
  from: number;
  deviceType: number;
}

export type DecodedFrame =
  | ({ kind: "frame"; data: Buffer; encrypted: boolean } & Header)
  /** `header` is there if only the checksum failed, which a controller answers. */
  | { kind: "damaged"; reason: string; header?: Header }
  /** What a GPRS modem says between frames. */
  | { kind: "modem-id"; networkId: string }
  | { kind: "modem-ack" };

const START = 0xa5;
const END = 0x5a;
const PREAMBLE = 8;
const HEADER = 16;
const VERSION = 0xf0;
/** The vendor's general protocol, in which a controller may answer a Ping. */
const GENERAL = { version: 0x05, header: 27, plain: 0x96 };
/** What a frame adds to its data, before escaping. */
export const FRAME_OVERHEAD = PREAMBLE + HEADER + 3;
/** Leaves room for the emulator to refuse an update that is somewhat too large in words. */
const LONGEST = AREA_BYTES + 65_536;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  return crc;
});

/** CRC-16/ARC. */
function checksum(bytes: Uint8Array, crc = 0): number {
  for (let at = 0; at < bytes.length; at++) crc = (crc >> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return crc;
}

/** A mark becomes the byte after it and 02; that byte itself is followed by 01. */
const ESCAPES = new Uint8Array(256);
for (const mark of [START, END]) ESCAPES.set([2, 1], mark);

function escapeInto(frame: Buffer, start: number, bytes: Uint8Array): number {
  let end = start;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const escape = ESCAPES[byte];
    frame[end++] = escape === 2 ? byte + 1 : byte;
    if (escape !== 0) frame[end++] = escape;
  }
  return end;
}

export function encodeFrame({ to, from, deviceType }: Header, data: Uint8Array): Buffer {
  const header = Buffer.alloc(HEADER);
  header.writeUInt16LE(to, 0);
  header.writeUInt16LE(from, 2);
  header[4] = VERSION;
  header.writeUInt16LE(deviceType, 6);
  header.writeUInt32LE(data.length, 12);
  const crc = checksum(data, checksum(header));
  const frame = Buffer.alloc(2 * (FRAME_OVERHEAD + data.length)).fill(START, 0, PREAMBLE);
  let end = PREAMBLE;
  for (const part of [header, data, Buffer.of(crc & 0xff, crc >> 8)]) end = escapeInto(frame, end, part);
  frame[end] = END;
  return frame.subarray(0, end + 1);
}

const damaged = (reason: string, header?: Header): DecodedFrame => ({ kind: "damaged", reason, header });

const readHeader = (body: Buffer): Header => ({
  to: body.readUInt16LE(0),
  from: body.readUInt16LE(2),
  deviceType: body.readUInt16LE(6),
});

function readBody(body: Buffer): DecodedFrame {
  if (body.length < HEADER + 2) return damaged("it is shorter than a header");
  if (body[4] === GENERAL.version) return readGeneralBody(body);
  if (body[4] !== VERSION) return damaged(`its protocol version is ${hex(body[4])}`);
  const data = body.subarray(HEADER, -2);
  if (checksum(body.subarray(0, -2)) !== body.readUInt16LE(body.length - 2)) {
    return damaged("its checksum is wrong", readHeader(body));
  }
  const stated = body.readUInt32LE(12);
  if (stated !== data.length) return damaged(`its header counts ${stated} bytes of data, but it has ${data.length}`);
  return { kind: "frame", ...readHeader(body), data, encrypted: false };
}

function readGeneralBody(body: Buffer): DecodedFrame {
  const parity = body.subarray(0, GENERAL.header).reduce((sum, byte) => sum ^ byte, 0);
  if (body.length < GENERAL.header || parity !== 0) return damaged("its header is short or has a wrong check byte");
  const data = body.subarray(GENERAL.header, GENERAL.header + body.readUInt16LE(22));
  const encrypted = body[14] !== GENERAL.plain;
  if (!encrypted && checksum(data) !== body.readUInt16LE(24)) return damaged("its checksum is wrong", readHeader(body));
  return { kind: "frame", ...readHeader(body), data, encrypted };
}

const MODEM_ID = /tel([ -~]{11})$/;
const SMALL_BODY = 256;

/** Takes bytes in any chunking. A5 never occurs inside a frame, so it always starts afresh. */
export class FrameDecoder {
  private body = Buffer.alloc(SMALL_BODY);
  private length = 0;
  private inFrame = false;
  /** The first byte of an escape, while its second is awaited. */
  private escape = 0;
  /** The last few characters outside frames. */
  private modemText = "";

  push(bytes: Uint8Array): DecodedFrame[] {
    const frames: DecodedFrame[] = [];
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      let decoded: DecodedFrame | undefined;
      if (byte === START) decoded = this.start();
      else decoded = this.inFrame ? this.take(byte) : this.takeModemText(byte);
      if (decoded) frames.push(decoded);
    }
    return frames;
  }

  private start(): DecodedFrame | undefined {
    const decoded = this.length > 0 ? this.end(damaged("the next frame began before its end")) : undefined;
    this.inFrame = true;
    this.escape = 0;
    this.modemText = "";
    return decoded;
  }

  private take(byte: number): DecodedFrame | undefined {
    const { escape } = this;
    this.escape = 0;
    if (escape !== 0) {
      return byte === 1 || byte === 2 ? this.add(escape + 1 - byte) : this.end(damaged("it has a broken escape"));
    }
    if (byte === END) return this.end(readBody(Buffer.from(this.body.subarray(0, this.length))));
    if (ESCAPES[byte] === 0) return this.add(byte);
    this.escape = byte;
    return undefined;
  }

  private add(byte: number): DecodedFrame | undefined {
    if (this.length === LONGEST) return this.end(damaged("it is longer than any controller takes"));
    if (this.length === this.body.length) this.body = Buffer.concat([this.body], this.length * 2);
    this.body[this.length++] = byte;
    return undefined;
  }

  private end(decoded: DecodedFrame): DecodedFrame {
    if (this.body.length > SMALL_BODY) this.body = Buffer.alloc(SMALL_BODY);
    this.length = 0;
    this.inFrame = false;
    return decoded;
  }

  private takeModemText(byte: number): DecodedFrame | undefined {
    this.modemText = this.modemText.slice(-13) + String.fromCharCode(byte);
    const networkId = MODEM_ID.exec(this.modemText)?.[1];
    if (networkId === undefined && !this.modemText.endsWith("ack")) return undefined;
    // An id may itself hold the letters "ack".
    if (networkId === undefined && /tel[ -~]*$/.test(this.modemText)) return undefined;
    this.modemText = "";
    return networkId === undefined ? { kind: "modem-ack" } : { kind: "modem-id", networkId: networkId.trim() };
  }
}
