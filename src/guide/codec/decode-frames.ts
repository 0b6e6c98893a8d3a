/**
 * Finds frames in a stream. A zero ends most frames, but days, slots and masks may be zero too, so each command's
 * layout says where to look for it.
 */
import { asBuffer, keysOf } from "../../base/util";
import { has, type Model } from "../models";
import { checksum, HEADER } from "./frame";
import { COMMAND_CODES, type FrameName } from "./tables/codes";

export interface RawFrame {
  code: string;
  /** Undefined for a code that is not known. */
  name: FrameName | undefined;
  /** One character for each byte. */
  body: string;
  /** A record of a download, as opposed to its name. */
  isRecord: boolean;
  /** Why it is no good. */
  fault?: string;
}

const NAMES = new Map<string, FrameName>(keysOf(COMMAND_CODES).map((name) => [COMMAND_CODES[name], name]));
const START = Buffer.from(HEADER, "latin1");
/** No box reads a longer frame. */
const MAX_BODY = 9000;
const MAX_SETTINGS = 200;
/** How much of a bad frame is searched for a good one: enough for any programme, and a bound on the cost of noise. */
const SECOND_LOOK = 600;

interface Layout {
  /** The length of a body that has only one. */
  length?: number;
  /** Bytes at the start of the body that may be zero. */
  head?: number;
  /** Markers within the body, and how many bytes that may be zero follow each. */
  skips?: Partial<Record<number, number>>;
}

const LAYOUTS: Partial<Record<FrameName, Layout>> = {
  configuration: { length: 20 },
  clock: { length: 8 },
  "graphic-ads": { length: 6 },
  diagnostic: { length: 256 },
  lineup: { head: 1, skips: { 0x12: 1, 0x14: 6 } },
  program: { head: 2 },
  erase: { head: 3 },
  "order-info": { head: 1 },
  weather: { head: 4 },
  "local-ad": { head: 1 },
  "color-ad": { head: 1 },
  version: { head: 1 },
  "channel-extras": { head: 1 },
  "program-extras": { head: 1, skips: { 0x12: 7 } },
};

/** A record of a download holds its number, its count and that many bytes. */
const recordLength = (bytes: Buffer): number | undefined => (bytes.length < 2 ? undefined : 2 + bytes[1]);

/** The length of the body that `bytes` starts with: undefined if it is too early to say, and `MAX_BODY` at most. */
function bodyLength(name: FrameName | undefined, bytes: Buffer, shortest: number): number | undefined {
  if (name === "new-look") {
    return bytes.length < 3 ? undefined : 1 + Math.min(MAX_SETTINGS, Math.max(2, bytes.readUInt16BE(1)));
  }
  const { length, head = 0, skips } = (name && LAYOUTS[name]) ?? {};
  if (length !== undefined) return length;
  let at = head;
  while (at < MAX_BODY && at < bytes.length && (bytes[at] !== 0 || at < shortest)) at += 1 + (skips?.[bytes[at]] ?? 0);
  if (at >= MAX_BODY) return MAX_BODY;
  return at < bytes.length ? at : undefined;
}

export class FrameDecoder {
  private pending: Buffer = Buffer.alloc(0);
  private isDownloading = false;

  /**
   * A box loses the frame that follows a cut one, and Esquire the one that follows an empty lineup. A `forgiving`
   * decoder finds both.
   */
  constructor(
    private readonly model: Model,
    private readonly options: { forgiving: boolean },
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
      const looksAgain = this.options.forgiving && found.frame.fault !== undefined;
      bytes = bytes.subarray(looksAgain ? Math.max(1, found.length - SECOND_LOOK) : found.length);
    }
    this.pending = Buffer.from(bytes);
    return frames;
  }

  private shortestBody(name: FrameName | undefined): number {
    const readsOn = !this.options.forgiving && has(this.model, "two-byte-minimum");
    return readsOn && (name === "lineup" || name === "order-info") ? 2 : 0;
  }

  private read(bytes: Buffer): { frame: RawFrame; length: number } | undefined {
    if (bytes.length < 4) return undefined;
    const code = String.fromCharCode(bytes[2]);
    const name = NAMES.get(code);
    // A name starts with a letter, so a low number marks a record even if the name was missed.
    const isRecord = name === "download" && (this.isDownloading || bytes[3] < 0x20);
    const size = isRecord
      ? recordLength(bytes.subarray(3))
      : bodyLength(name, bytes.subarray(3), this.shortestBody(name));
    if (size === undefined) return undefined;
    const isTerminated = !isRecord && (name !== "diagnostic" || has(this.model, "manual-layouts"));
    const length = 3 + size + (isTerminated ? 2 : 1);
    if (bytes.length < length) return undefined;

    const frame: RawFrame = { code, name, body: bytes.toString("latin1", 3, 3 + size), isRecord };
    if (size === MAX_BODY) frame.fault = `it has no end within ${MAX_BODY} bytes`;
    else if (checksum(bytes.subarray(0, length)) !== 0) frame.fault = "its checksum is wrong";
    else if (isTerminated && bytes[length - 2] !== 0) frame.fault = "its length is wrong";
    else if (name === "download") this.isDownloading = !isRecord || size > 2;
    else if (name === "box-off") this.isDownloading = false;
    return { frame, length };
  }
}
