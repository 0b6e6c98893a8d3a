import { unescape } from "node:querystring";
import { types } from "node:util";
import { scalar, type Field } from "./fields";
import { LIMITS } from "../base/limits";
import { asBuffer, isRecord } from "../base/util";
import type { Bitmap } from "../graphics/bitmap";
import type { PictureSource } from "../graphics/picture";
import { isPicture, sniffPicture } from "../base/sniff";

export type PictureInput = Uint8Array | string | { width: number; height: number; data: ArrayLike<number> };

function fromDataUrl(url: string): Buffer {
  const comma = url.indexOf(",");
  const body = url.slice(comma + 1);
  return /;base64$/i.test(url.slice(0, comma)) ? Buffer.from(body, "base64") : Buffer.from(unescape(body));
}

function fromPixels({ width, height, data }: Record<string, unknown>): Bitmap | undefined {
  const columns = Number(width);
  const rows = Number(height);
  if (![columns, rows].every((side) => Number.isInteger(side) && side > 0)) return undefined;
  const isBytes = types.isUint8Array(data) || types.isUint8ClampedArray(data);
  if (!(isBytes || Array.isArray(data)) || data.length !== columns * rows * 4) return undefined;
  const bytes = isBytes ? new Uint8Array(data.buffer, data.byteOffset, data.length) : Uint8Array.from(data as number[]);
  return { width: columns, height: rows, data: bytes };
}

function readPicture(given: unknown): PictureSource | undefined {
  if (isRecord(given)) return fromPixels(given);
  if (!isPicture(given)) return undefined;
  const bytes = typeof given === "string" ? fromDataUrl(given) : asBuffer(given as Uint8Array);
  return sniffPicture(bytes) ? bytes : undefined;
}

export function picture(): Field<PictureSource, PictureInput> {
  const allowed = "a PNG, JPEG, GIF, WebP, BMP or SVG in a Buffer or data URL, or { width, height, data } in RGBA";
  return scalar({ control: "picture", allowed }, readPicture, LIMITS.pictureBytes);
}

/** Roughly how much memory a picture holds. */
export const pictureBytes = (source: PictureSource): number => ("data" in source ? source.data.length : source.length);
