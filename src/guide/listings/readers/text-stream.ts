/** Turns a file of any size into pieces of text: unzipped, decoded, and with pauses for the rest of Node-RED. */
import { isAscii, isUtf8 } from "node:buffer";
import { createGunzip } from "node:zlib";
import { iconv } from "../../../base/dependencies";
import { errorCode, invalid, quote, toError, tooLarge } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import { sniffFile } from "../../../base/sniff";
import { asBuffer } from "../../../base/util";
import type { Warn } from "../../../base/warnings";

/** Enough to tell the encoding from, and little enough to decode or scan in a moment. */
const PIECE = 16 * 1024;

const ARCHIVES = { "zip archive": "PK\x03\x04", "xz file": "\xfd7zXZ", "bzip2 file": "BZh91A" };
// prettier-ignore
const MARKS = {
  "utf-32le": /^(\xff\xfe|[^\0]\0)\0\0/, "utf-32be": /^\0\0(\xfe\xff|\0[^\0])/,
  "utf-16le": /^(\xff\xfe|[^\0]\0[^\0]\0)/, "utf-16be": /^(\xfe\xff|\0[^\0]\0[^\0])/,
};
/** Declarations that are often false, and whose files can be told apart by their bytes. */
const UNRELIABLE = /^(utf-?(8|16|32).*|(us-)?ascii|iso.?8859.?1|latin.?1|(windows|cp).?1252)$/i;
const WESTERN = /8859|latin|1252/i;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;

/** UTF-8 wherever the bytes are that, and otherwise Windows-1252. Merged listings hold both. */
function decodeEither(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const text = bytes.toString("latin1");
  if (!UTF8_SEQUENCE.test(text)) return /[\x80-\x9f]/.test(text) ? iconv().decode(bytes, "windows-1252") : text;
  return text.replace(/[\x80-\xff]+/g, (run) => {
    const part = Buffer.from(run, "latin1");
    return isUtf8(part) ? part.toString() : iconv().decode(part, "windows-1252");
  });
}

/** The length without a last character that may be incomplete UTF-8. */
function wholeLength(bytes: Buffer): number {
  const tail = bytes.subarray(-3);
  const lead = tail.findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? bytes.length : bytes.length - tail.length + lead;
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

function decoderFor(name: string, first: Buffer, chosen: string | undefined, warn: Warn): Decoder {
  const start = first.toString("latin1", 0, 1024);
  const archive = Object.entries(ARCHIVES).find(([, magic]) => start.startsWith(magic));
  if (archive) throw invalid(`${name} is a ${archive[0]}. Unpack it, or save it as plain text. Only gzip is read.`);
  const file = sniffFile(first);
  if (file) throw invalid(`${name} looks like ${file}, and not like text. Check the download.`);
  const marked = Object.entries(MARKS).find(([, mark]) => mark.test(start));
  if (marked) return iconv().getDecoder(marked[0]);

  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/i.exec(start)?.[1];
  const isReallyUtf8 = !isAscii(first) && isUtf8(first.subarray(0, wholeLength(first)));
  const named = chosen ?? (declared !== undefined && !UNRELIABLE.test(declared) ? declared : undefined);
  if (named !== undefined && !isReallyUtf8) {
    if (iconv().encodingExists(named)) return iconv().getDecoder(named);
    throw invalid(`The encoding ${quote(named)} is not known. Set encoding, or save ${name} as UTF-8.`);
  }
  const isGuess = !WESTERN.test(declared ?? "");
  let held: Buffer = Buffer.alloc(0);
  return {
    write(piece) {
      const bytes = held.length > 0 ? Buffer.concat([held, piece]) : piece;
      held = bytes.subarray(wholeLength(bytes));
      const whole = bytes.subarray(0, bytes.length - held.length);
      if (isGuess && !isUtf8(whole)) {
        warn(`${name} is not UTF-8, so it was read as Windows-1252. If letters are wrong, set encoding.`);
      }
      return decodeEither(whole);
    },
    end: () => decodeEither(held),
  };
}

export class TextStream {
  /** The zipped data ended early. */
  isCut = false;

  constructor(
    /** The field that it came in. */
    private readonly name: string,
    private readonly source: string | Uint8Array,
    private readonly options: { maxBytes: number; encoding?: string },
    private readonly warn: Warn,
  ) {}

  /** May be read more than once. Stopping early stops the unzipping too. */
  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    let decoder: Decoder | undefined;
    let size = 0;
    this.checkSize(this.source.length);
    for await (const piece of this.pieces()) {
      await yieldIfBusy();
      size += piece.length;
      this.checkSize(size);
      if (typeof piece === "string") {
        yield this.checkText(piece);
      } else {
        decoder ??= decoderFor(this.name, piece, this.options.encoding, this.warn);
        yield this.checkText(decoder.write(piece));
      }
    }
    yield decoder?.end() ?? "";
  }

  private checkText(text: string): string {
    if (!text.includes("\ufffd")) return text;
    const remedy =
      typeof this.source === "string"
        ? "Have the node before this one output a Buffer, and set encoding if need be."
        : "Set encoding, unless the file itself has lost them.";
    this.warn(`${this.name} has letters that were lost in decoding (U+FFFD). ${remedy}`);
    return text;
  }

  private checkSize(size: number): void {
    const { maxBytes } = this.options;
    if (size <= maxBytes) return;
    throw tooLarge(`${this.name} is too large: the limit is ${maxBytes} bytes after unzipping. Raise maxBytes.`);
  }

  private async *pieces(): AsyncGenerator<string | Buffer> {
    const { source } = this;
    if (typeof source === "string") {
      if (source.startsWith("\x1f")) {
        throw invalid(`${this.name} is gzipped, but was read as text. Have the node before this one output a Buffer.`);
      }
      for (let at = 0; at < source.length; at += PIECE) yield source.slice(at, at + PIECE);
    } else if (source[0] === 0x1f && source[1] === 0x8b) {
      yield* this.unzip(source);
    } else {
      for (let at = 0; at < source.length; at += PIECE) yield asBuffer(source.subarray(at, at + PIECE));
    }
  }

  private async *unzip(source: Uint8Array): AsyncGenerator<Buffer> {
    const gunzip = createGunzip({ chunkSize: PIECE });
    gunzip.end(source);
    try {
      for await (const piece of gunzip) yield piece as Buffer;
    } catch (error) {
      this.isCut = errorCode(error) === "Z_BUF_ERROR";
      if (!this.isCut) throw invalid(`${this.name} cannot be unzipped: ${toError(error).message}. Download it again.`);
    }
  }
}
