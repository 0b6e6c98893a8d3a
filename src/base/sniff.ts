export type PictureFormat = "png" | "jpeg" | "gif" | "webp" | "bmp" | "svg";

/** Strict enough that text such as "BMW" or "GIFT" is not taken for a picture. */
const SIGNATURES: readonly (readonly [PictureFormat, RegExp])[] = [
  ["png", /^\x89PNG\r\n/],
  ["jpeg", /^\xff\xd8\xff/],
  ["gif", /^GIF8[79]a/],
  ["webp", /^RIFF[^]{4}WEBP/],
  ["bmp", /^BM[^]{13}\0\0\0/],
];

/** What may stand before the root element of an SVG file. */
const XML_PROLOGUE = /^\xef\xbb\xbf|<\?[^>]*>|<!--[^]*?-->|<!DOCTYPE[^>[]*(?:\[[^\]]*\]\s*)?>/g;

/** The format that these bytes start like, if any. */
export function sniffPicture(bytes: Uint8Array): PictureFormat | undefined {
  const start = Buffer.from(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, 2048)).toString("latin1");
  const format = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  return (
    format ?? (start.includes("<svg") && /^\s*<svg[\s>]/.test(start.replace(XML_PROLOGUE, "")) ? "svg" : undefined)
  );
}

/** Whether a bare payload is a picture: a Buffer that starts like one, or a data URL. */
export function isPicture(value: unknown): boolean {
  if (typeof value === "string") return /^data:image\/[\w.+-]+[;,]/i.test(value);
  return value instanceof Uint8Array && sniffPicture(value) !== undefined;
}

/** Files that flows carry, and that would otherwise print as metres of rubbish. */
const OTHER_FILES: readonly (readonly [string, RegExp])[] = [
  ["a PDF", /^%PDF-\d/],
  ["a TIFF picture", /^(II\*\0|MM\0\*)/],
  ["an AVIF or HEIC picture, or a video", /^\0[^]{3}ftyp/],
  ["a ZIP archive or an office document", /^PK\x03\x04/],
  ["a gzip archive", /^\x1f\x8b\x08/],
  ["a ready print job", /^[^]{0,16}\x1b@/],
];
const DATA_URL = /^data:([\w.+-]+\/[\w.+-]+)(;[\w=-]+)*;base64,/i;

/** What a value looks like, if it is a file that is no text: "a PDF", or "a picture". */
export function sniffFile(value: string | Uint8Array): string | undefined {
  if (typeof value === "string") {
    if (value.startsWith("%PDF-1.")) return "a PDF";
    const type = value.startsWith("data:") ? DATA_URL.exec(value.slice(0, 200))?.[1] : undefined;
    return type && `a data URL of ${type}`;
  }
  if (sniffPicture(value)) return "a picture";
  const start = Buffer.from(value.buffer, value.byteOffset, Math.min(value.length, 32)).toString("latin1");
  return OTHER_FILES.find(([, signature]) => signature.test(start))?.[0];
}
