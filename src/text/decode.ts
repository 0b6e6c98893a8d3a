import { asBuffer } from "../base/util";
import { iconv } from "../base/dependencies";
import { isUtf8 } from "node:buffer";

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

/** Reads text as people save it: UTF-8 or UTF-16, with or without a mark, and otherwise Windows-1252. */
export function decodeText(given: Uint8Array): string {
  const bytes = asBuffer(given);
  const encoding = utf16Order(bytes);
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (!encoding && (hasUtf8Mark || isUtf8(bytes) || isDamagedUtf8(bytes)))
    {return bytes.toString("utf8").replace(/^\ufeff/, "");}
  return iconv().decode(bytes, encoding ?? "windows-1252");
}

const PLAIN = /^[\n -~]*$/;
/** Normalising sorts each run of combining marks in quadratic time; no language stacks more than a few. */
const STACKED_MARKS = /(\p{M}{30})\p{M}+/gu;

/** Composes accents, drops a byte-order mark and turns every line ending into `\n`. */
export function cleanText(text: string): string {
  if (PLAIN.test(text)) return text;
  return (text.length > 256 ? text.replace(STACKED_MARKS, "$1") : text)
    .replace(/^\ufeff/, "")
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .normalize("NFC");
}
