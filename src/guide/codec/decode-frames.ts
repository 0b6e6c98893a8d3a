/**
 * Finds frames in a stream. A zero ends most frames, but days, slots and masks may be zero too, so each command's
 * layout says where to look for it.
 */
import { asBuffer } from "../../base/util";
import { checksum, HEADER } from "./frame";
import { has, type Model } from "../models";

export interface RawFrame {
  code: string;
  /** One character for each byte. */
  body: string;
  /** A record of a download, as opposed to its name. */
  isRecord: boolean;
  /** Why it is no good. */
  fault?: string;
}

const START = Buffer.from(HEADER, "latin1");
/** No box reads a longer frame. */
const MAX_BODY = 9000;
const MAX_SETTINGS = 200;
/** How much of a bad frame is searched for a good one: enough for any programme, and a bound on the cost of noise. */
const SECOND_LOOK = 600;

const FIXED_LENGTHS: Partial<Record<string, number>> = { F: 20, K: 8, G: 6, D: 256 };
/** Binary bytes at the start of a body. */
const HEADS: Partial<Record<string, number>> = { P: 2, j: 1, W: 4, "!": 3, L: 1, t: 1, V: 1, c: 1, C: 1, p: 1 };
/** Markers within a body, and how many binary bytes follow each. */
const SKIPS: Partial<Record<string, Partial<Record<number, number>>>> = { C: { 0x12: 1, 0x14: 6 }, p: { 0x12: 7 } };

/** The length of the body that `bytes` starts with: undefined if it is too early to say, and `MAX_BODY` at most. */
function bodyLength(code: string, bytes: Buffer, isRecord: boolean): number | undefined {
  if (isRecord) return bytes.length < 2 ? undefined : 2 + bytes[1];
  if (code === "f")
    return bytes.length < 3 ? undefined : 1 + Math.min(MAX_SETTINGS, Math.max(2, bytes.readUInt16BE(1)));
  if (FIXED_LENGTHS[code] !== undefined) return FIXED_LENGTHS[code];
  const skips = SKIPS[code];
  let at = HEADS[code] ?? 0;
  while (at < MAX_BODY && at < bytes.length && bytes[at] !== 0) at += 1 + (skips?.[bytes[at]] ?? 0);
  if (at >= MAX_BODY) return MAX_BODY;
  return at < bytes.length ? at : undefined;
}

export class FrameDecoder {
  private pending: Buffer = Buffer.alloc(0);
  private isDownloading = false;

  /** A box loses the frame that follows a cut one. A `forgiving` decoder looks for it inside the bad frame. */
  constructor(
    private readonly model: Model,
    private readonly forgiving: boolean,
  ) {}

  push(chunk: Uint8Array): RawFrame[] {
    const frames: RawFrame[] = [];
    let bytes = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : asBuffer(chunk);
    for (;;) {
      const start = bytes.indexOf(START);
      bytes = bytes.subarray(start >= 0 ? start : bytes.length - Number(bytes.at(-1) === START[0]));
      const found = this.read(bytes);
      if (!found) break;
      frames.push(found.frame);
      const looksAgain = this.forgiving && found.frame.fault !== undefined;
      bytes = bytes.subarray(looksAgain ? Math.max(1, found.length - SECOND_LOOK) : found.length);
    }
    this.pending = Buffer.from(bytes);
    return frames;
  }

  private read(bytes: Buffer): { frame: RawFrame; length: number } | undefined {
    if (bytes.length < 4) return undefined;
    const code = String.fromCharCode(bytes[2]);
    // A name starts with a letter, so a low number marks a record even if the name was missed.
    const isRecord = code === "H" && (this.isDownloading || bytes[3] < 0x20);
    const size = bodyLength(code, bytes.subarray(3), isRecord);
    if (size === undefined) return undefined;
    const isTerminated = !isRecord && (code !== "D" || has(this.model, "manual-layouts"));
    const length = 3 + size + (isTerminated ? 2 : 1);
    if (bytes.length < length) return undefined;

    const frame: RawFrame = { code, body: bytes.toString("latin1", 3, 3 + size), isRecord };
    if (size === MAX_BODY) frame.fault = `it has no end within ${MAX_BODY} bytes`;
    else if (checksum(bytes.subarray(0, length)) !== 0) frame.fault = "its checksum is wrong";
    else if (isTerminated && bytes[length - 2] !== 0) frame.fault = "its length is wrong";
    else if (code === "H") this.isDownloading = !isRecord || size > 2;
    else if (code === "\xbb") this.isDownloading = false;
    return { frame, length };
  }
}
