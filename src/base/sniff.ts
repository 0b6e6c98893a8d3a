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
