import { isUtf8 } from "node:buffer";
import { asBuffer } from "../base/util";
import { iconv } from "../base/dependencies";
import { sniffFile } from "../base/sniff";
import type { Warn } from "../base/warnings";

export interface Decoding {
  /** That of a Buffer which does not show itself to be Unicode. */
  encoding?: string;
  warn?: Warn;
}

/**
 * UTF-16 without a mark shows itself by NULs in every other byte, which no text in other encodings has. A few
 * characters, such as U+4E00 and some emoji, put one on the other side.
 */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes.length < 2) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length % 2 === 1 || bytes.length < 4) return undefined;
  const pairs = Math.min(bytes.length, 512) / 2;
  const nuls = [0, 0];
  for (let at = 0; at < pairs * 2; at++) if (bytes[at] === 0) nuls[at % 2]++;
  if (nuls[1] > pairs / 2 && nuls[0] < pairs / 4) return "utf-16le";
  return nuls[0] > pairs / 2 && nuls[1] < pairs / 4 ? "utf-16be" : undefined;
}

/** One stray byte must not turn every accent into two wrong letters. Windows-1252 hardly ever forms a UTF-8 sequence. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const sample = bytes.toString("utf8", 0, 65_536);
  return (sample.match(/[^\0-\x7f\ufffd]/g)?.length ?? 0) > (sample.match(/\ufffd/g)?.length ?? 0);
}

/**
 * Reads text as people save it: UTF-8 or UTF-16, with or without a mark, and otherwise in `encoding`. Without one it
 * guesses Windows-1252, and says so.
 */
export function decodeText(given: Uint8Array, { encoding, warn }: Decoding = {}): string {
  const bytes = asBuffer(given);
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const order = utf16Order(bytes);
  if (order) return iconv().decode(bytes, order);
  if (encoding !== undefined && !hasUtf8Mark) return iconv().decode(bytes, encoding);
  if (hasUtf8Mark || isUtf8(bytes) || isDamagedUtf8(bytes)) return bytes.toString("utf8").replace(/^\ufeff/, "");
  warn?.('The text is not Unicode, and was read as Windows-1252. Set encoding, such as "windows-1252" or "gbk".');
  return iconv().decode(bytes, "windows-1252");
}

/** Latin, Greek and Cyrillic text, with composed accents and the euro sign. It needs no cleaning. */
const PLAIN = /^[\n -~\xa0-\u017e\u0388-\u03ce\u0400-\u045f€]*$/;
/** Normalising sorts each run of combining marks in quadratic time; no language stacks more than a few. */
const STACKED_MARKS = /(\p{M}{30})\p{M}+/gu;

/** As programs write them for a terminal, and as they come out of the exec node. */
const TERMINAL_CODES = /\x1b\[[\d;:?]{0,40}[mKHJhl]|\x1b\(B/g;
/** Control characters that no text file has. */
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/g;

/** Composes accents, drops a byte-order mark and terminal colour codes, and turns every line ending into `\n`. */
export function cleanText(text: string): string {
  if (PLAIN.test(text)) return text;
  return (text.length > 256 ? text.replace(STACKED_MARKS, "$1") : text)
    .replace(/^\ufeff/, "")
    .replace(TERMINAL_CODES, "")
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .normalize("NFC");
}

/** A stray control character, such as a C string's NUL, does not make a text binary. */
function looksBinary(text: string): boolean {
  const sample = text.slice(0, 4096);
  return (sample.match(BINARY)?.length ?? 0) > Math.max(3, sample.length / 20);
}

/** The clean text of a string or Buffer, or undefined if it is plainly not text. */
export function readText(given: string | Uint8Array, decoding: Decoding = {}): string | undefined {
  if (sniffFile(given)) return undefined;
  if (typeof given === "string" && PLAIN.test(given)) return given;
  const text = cleanText(typeof given === "string" ? given : decodeText(given, decoding));
  if (typeof given !== "string" && looksBinary(text)) return undefined;
  if (text.includes("\ufffd")) {
    const remedy = "Have the node before this one give a Buffer, and set encoding here.";
    decoding.warn?.(`The text has characters (U+FFFD) that were lost by reading it in the wrong encoding. ${remedy}`);
  }
  return text;
}
