/** Frames: a run of A5, then the header, data and checksum with four bytes escaped, then 5A. */
import { AREA_BYTES, hexCode } from "./tables/codes";

export interface Header {
  to: number;
  from: number;
  deviceType: number;
  /** Only under the header 07, where a reply has that of its request. */
  sequence?: number;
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
/** The headers of the vendor's general protocol, by their version. They hold the checksum, and end in a check byte. */
const GENERAL_HEADERS: Partial<Record<number, number>> = { 0x05: 27, 0x07: 28 };
const HEADER_07 = 0x07;
/** Places in those headers, if they have no barcode. */
const GENERAL = { flags: 9, sequence: 10, bufferSize: 12, encryption: 14, length: 22, checksum: 24 };
const BARCODE = { flag: 0x02, length: 16 };
const NOT_ENCRYPTED = 0x96;
/** What a frame adds to its data, before escaping. */
export const FRAME_OVERHEAD = PREAMBLE + HEADER + 3;
/** Leaves room for the emulator to refuse an update that is somewhat too large in words. */
const LONGEST = AREA_BYTES + 65_536;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  return crc;
});

const addByte = (crc: number, byte: number): number => (crc >> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff];

/** What a byte comes to once one, two or three more have followed it. */
const AFTER_ONE = CRC_TABLE.map((crc) => addByte(crc, 0));
const AFTER_TWO = AFTER_ONE.map((crc) => addByte(crc, 0));
const AFTER_THREE = AFTER_TWO.map((crc) => addByte(crc, 0));

/** CRC-16/ARC. It takes four bytes at a time, since it is otherwise the largest cost of a full-colour update. */
function checksum(bytes: Uint8Array, start = 0): number {
  let crc = start;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const pair = AFTER_ONE[bytes[at + 2]] ^ CRC_TABLE[bytes[at + 3]];
    crc = AFTER_THREE[(crc & 0xff) ^ bytes[at]] ^ AFTER_TWO[(crc >> 8) ^ bytes[at + 1]] ^ pair;
  }
  for (; at < bytes.length; at++) crc = addByte(crc, bytes[at]);
  return crc;
}

/** A mark becomes the byte after it and 02; that byte itself is followed by 01. */
const ESCAPES = new Uint8Array(256);
for (const mark of [START, END]) ESCAPES.set([2, 1], mark);

const ESCAPED_BYTES = [START, START + 1, END, END + 1];

function escapeBytes(bytes: Buffer): Buffer {
  // Text in plain colours seldom has any of them, and searching is far quicker than the loop.
  if (!ESCAPED_BYTES.some((byte) => bytes.includes(byte))) return bytes;
  const escaped = Buffer.alloc(2 * bytes.length);
  let end = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const escape = ESCAPES[byte];
    escaped[end++] = escape === 2 ? byte + 1 : byte;
    if (escape !== 0) escaped[end++] = escape;
  }
  return escaped.subarray(0, end);
}

const parity = (bytes: Buffer): number => bytes.reduce((sum, byte) => sum ^ byte, 0);

function encodeHeader({ to, from, deviceType }: Header, version: number): Buffer {
  const header = Buffer.alloc(GENERAL_HEADERS[version] ?? HEADER);
  header.writeUInt16LE(to, 0);
  header.writeUInt16LE(from, 2);
  header[4] = version;
  header.writeUInt16LE(deviceType, 6);
  return header;
}

function encodeBody(fields: Header, data: Buffer): Buffer[] {
  const header = encodeHeader(fields, fields.sequence === undefined ? VERSION : HEADER_07);
  if (fields.sequence === undefined) {
    header.writeUInt32LE(data.length, 12);
    const crc = checksum(data, checksum(header));
    return [header, data, Buffer.of(crc & 0xff, crc >> 8)];
  }
  header.writeUInt16LE(fields.sequence, GENERAL.sequence);
  // As the vendor's C SDK gives it, in sixteens of bytes.
  header[GENERAL.bufferSize] = 0xff;
  header[GENERAL.encryption] = NOT_ENCRYPTED;
  header.writeUInt16LE(data.length, GENERAL.length);
  header.writeUInt16LE(checksum(data), GENERAL.checksum);
  header[header.length - 1] = parity(header);
  return [header, data];
}

export function encodeFrame(header: Header, data: Buffer): Buffer {
  return Buffer.concat([Buffer.alloc(PREAMBLE, START), ...encodeBody(header, data).map(escapeBytes), Buffer.of(END)]);
}

const damaged = (reason: string, header?: Header): DecodedFrame => ({ kind: "damaged", reason, header });

const readHeader = (body: Buffer): Header => ({
  to: body.readUInt16LE(0),
  from: body.readUInt16LE(2),
  deviceType: body.readUInt16LE(6),
});

function readBody(body: Buffer): DecodedFrame {
  if (body.length < HEADER + 2) return damaged("it is shorter than a header");
  const generalHeader = GENERAL_HEADERS[body[4]];
  if (generalHeader) return readGeneralBody(body, generalHeader);
  if (body[4] !== VERSION) return damaged(`its protocol version is ${hexCode(body[4])}`);
  const data = body.subarray(HEADER, -2);
  if (checksum(body.subarray(0, -2)) !== body.readUInt16LE(body.length - 2)) {
    return damaged("its checksum is wrong", readHeader(body));
  }
  const stated = body.readUInt32LE(12);
  if (stated !== data.length) return damaged(`its header counts ${stated} bytes of data, but it has ${data.length}`);
  return { kind: "frame", ...readHeader(body), data, encrypted: false };
}

function readGeneralBody(body: Buffer, headerLength: number): DecodedFrame {
  const is07 = body[4] === HEADER_07;
  // A barcode after the flags moves everything behind it.
  const fields = body.subarray(is07 && body[GENERAL.flags] & BARCODE.flag ? BARCODE.length : 0);
  if (fields.length < headerLength || parity(body.subarray(0, body.length - fields.length + headerLength)) !== 0) {
    return damaged("its header is short or has a wrong check byte");
  }
  const header = { ...readHeader(body), ...(is07 && { sequence: fields.readUInt16LE(GENERAL.sequence) }) };
  const data = fields.subarray(headerLength, headerLength + fields.readUInt16LE(GENERAL.length));
  const encrypted = fields[GENERAL.encryption] !== NOT_ENCRYPTED;
  if (!encrypted && checksum(data) !== fields.readUInt16LE(GENERAL.checksum)) {
    return damaged("its checksum is wrong", header);
  }
  return { kind: "frame", ...header, data, encrypted };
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
