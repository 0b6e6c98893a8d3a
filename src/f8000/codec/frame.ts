/**
 * Records on a byte stream. The FORMAT 8000 manual defines no framing, so its records go between STX and ETX, as on
 * IBM's lines; no record holds either byte. TN3270 records are telnet data that ends in EOR.
 */
import type { Model } from "../models";

const STX = 0x02;
const ETX = 0x03;
const IAC = 0xff;
const SB = 0xfa;
const SE = 0xf0;
const EOR = 0xef;
export const VERBS = { will: 0xfb, wont: 0xfc, do: 0xfd, dont: 0xfe };

/** Room for the largest screen with a field in every other cell. */
export const MAX_RECORD = 32_768;
const MAX_SUBNEGOTIATION = 256;

/** What telnet says between records: an option with its verb, a subnegotiation, or a command such as the Attn key's BREAK. */
export type TelnetSignal = { verb: number; option: number } | { subnegotiation: Buffer } | { command: number };
export type Frame = { record: Buffer } | { dropped: string } | TelnetSignal;

export interface FrameDecoder {
  /** Takes bytes in any chunking, and gives the frames that they complete. */
  push(bytes: Uint8Array): Frame[];
}

const escaped = (bytes: Buffer): Buffer =>
  bytes.includes(IAC) ? Buffer.from(bytes.toString("latin1").replaceAll("\xff", "\xff\xff"), "latin1") : bytes;

export function encodeFrame(record: Buffer, { framing }: Model): Buffer {
  return Buffer.concat(
    framing === "stx-etx" ? [Buffer.of(STX), record, Buffer.of(ETX)] : [escaped(record), Buffer.of(IAC, EOR)],
  );
}

export function encodeSignal(signal: TelnetSignal): Buffer {
  if ("verb" in signal) return Buffer.of(IAC, signal.verb, signal.option);
  if ("command" in signal) return Buffer.of(IAC, signal.command);
  return Buffer.concat([Buffer.of(IAC, SB), escaped(signal.subnegotiation), Buffer.of(IAC, SE)]);
}

export const createFrameDecoder = ({ framing }: Model): FrameDecoder =>
  framing === "stx-etx" ? new StxEtxDecoder() : new TelnetDecoder();

/** One more byte than a record may have is kept, as the sign that it had too many. */
function collect(record: number[], byte: number): void {
  if (record.length <= MAX_RECORD) record.push(byte);
}

const toFrame = (record: number[]): Frame =>
  record.length > MAX_RECORD ? { dropped: `it is longer than ${MAX_RECORD} bytes` } : { record: Buffer.from(record) };

class StxEtxDecoder implements FrameDecoder {
  private record: number[] | undefined;

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      if (byte === STX) {
        if (this.record?.length) frames.push({ dropped: "the next one began before its end" });
        this.record = [];
      } else if (this.record && byte === ETX) {
        frames.push(toFrame(this.record));
        this.record = undefined;
      } else if (this.record) collect(this.record, byte);
    }
    return frames;
  }
}

class TelnetDecoder implements FrameDecoder {
  private record: number[] = [];
  private subnegotiation: number[] | undefined;
  /** IAC, or the verb after it, whose next byte is still to come. */
  private prefix: number | undefined;

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      const { prefix } = this;
      this.prefix = undefined;
      if (prefix === IAC) frames.push(...this.command(byte));
      else if (prefix !== undefined) frames.push({ verb: prefix, option: byte });
      else if (byte === IAC) this.prefix = IAC;
      else this.data(byte);
    }
    return frames;
  }

  private data(byte: number): void {
    if (!this.subnegotiation) collect(this.record, byte);
    else if (this.subnegotiation.push(byte) > MAX_SUBNEGOTIATION) this.subnegotiation = undefined;
  }

  private command(byte: number): Frame[] {
    if (byte === IAC) {
      this.data(byte);
      return [];
    }
    // Any command ends a subnegotiation, so that one which lost its end cannot swallow the records after it.
    const { subnegotiation, record } = this;
    this.subnegotiation = byte === SB ? [] : undefined;
    if (byte === SE && subnegotiation) return [{ subnegotiation: Buffer.from(subnegotiation) }];
    if (byte === EOR) {
      this.record = [];
      return [toFrame(record)];
    }
    if (byte >= VERBS.will) this.prefix = byte;
    return byte >= SB ? [] : [{ command: byte }];
  }
}
