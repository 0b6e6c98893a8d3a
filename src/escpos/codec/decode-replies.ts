/** Sorts what a printer sends. Its replies have no common frame: the first byte tells them apart. */
import type { Dialect } from "./tables/commands";

export const ACK = 0x06;
export const NAK = 0x15;
const XON = 0x11;
const XOFF = 0x13;
const BLOCK_HEADERS = [0x35, 0x37, 0x3b, 0x3d, 0x5f];
const MAX_BLOCK = 128;

export interface Reply {
  /**
   * `real-time` answers `DLE EOT`, `status-back` comes unasked, `byte` answers `GS r`, `GS I`, `ESC u` or `ESC v`,
   * `enquiry` answers `GS ENQ`, and `block` is an Epson's longer answer. `expected` is what `expect` asked for.
   */
  kind: "real-time" | "status-back" | "byte" | "enquiry" | "block" | "nak" | "expected" | "unknown";
  bytes: Buffer;
}

/** A reply that only its question can identify. */
export interface Expectation {
  length: number;
  /** Its first byte, if that is known. Other replies may then come before it. */
  first?: number;
}

interface ReplyStart {
  kind: Reply["kind"];
  /** Its bytes, at most. */
  length: number;
}

/** The replies that only one dialect has, by their first byte. */
const OTHER_REPLIES: Record<Dialect, (byte: number) => ReplyStart | undefined> = {
  epson: (byte) => (BLOCK_HEADERS.includes(byte) ? { kind: "block", length: MAX_BLOCK } : undefined),
  a794: (byte) => {
    if (byte >= 0x80) return { kind: "enquiry", length: 1 };
    return byte === NAK ? { kind: "nak", length: 1 } : undefined;
  },
};

export class ReplyDecoder {
  private expected: Expectation | undefined;
  private open: { kind: Reply["kind"]; bytes: number[]; length: number } | undefined;

  constructor(private readonly dialect: Dialect) {}

  expect(expectation: Expectation | undefined): void {
    this.expected = expectation;
    if (this.open?.kind === "expected") this.open = undefined;
  }

  /** Forgets a reply that never ended, so that noise cannot swallow the next one. */
  reset(): void {
    this.open = undefined;
  }

  push(chunk: Uint8Array): Reply[] {
    const replies: Reply[] = [];
    const add = (kind: Reply["kind"], bytes: number[]): number => replies.push({ kind, bytes: Buffer.from(bytes) });
    for (const byte of chunk) {
      if ((byte === XON || byte === XOFF) && !this.takesAnyByte) continue;
      if (this.open?.kind === "status-back" && (byte & 0x93) === 0x12) {
        add("real-time", [byte]);
        continue;
      }
      if (this.open && !continues(this.open.kind, byte)) {
        add("unknown", this.open.bytes);
        this.open = undefined;
      }
      this.open ??= { ...this.classify(byte), bytes: [] };
      const { open } = this;
      open.bytes.push(byte);
      if (open.bytes.length < open.length && !(open.kind === "block" && byte === 0)) continue;
      add(open.kind, open.bytes);
      if (open.kind === "expected") this.expected = undefined;
      this.open = undefined;
    }
    return replies;
  }

  /** A word of memory or a CRC may look like flow control. */
  private get takesAnyByte(): boolean {
    const { expected, open } = this;
    if (!expected || expected.length > 3) return false;
    return open ? open.kind === "expected" : expected.first === undefined;
  }

  private classify(byte: number): ReplyStart {
    const { expected, dialect } = this;
    if (expected && (expected.first ?? byte) === byte) return { kind: "expected", length: expected.length };
    if ((byte & 0x93) === 0x10) return { kind: "status-back", length: 4 };
    if ((byte & 0x93) === 0x12) return { kind: "real-time", length: 1 };
    if ((byte & 0x90) === 0) return { kind: "byte", length: 1 };
    return OTHER_REPLIES[dialect](byte) ?? { kind: "unknown", length: 1 };
  }
}

function continues(kind: Reply["kind"], byte: number): boolean {
  if (kind === "status-back") return (byte & 0x90) === 0;
  return kind !== "block" || byte === 0 || byte >= 0x20;
}
