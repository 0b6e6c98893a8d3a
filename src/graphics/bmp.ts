/** Reads uncompressed BMP files, which sharp does not. */
import { yieldIfBusy } from "../base/event-loop";
import { tooLarge } from "../base/errors";
import type { Bitmap } from "./bitmap";

const MAX_PIXELS = 16_000_000;
const PLAIN = 0;
const MASKED = 3;

/** Scales the bits that a mask selects to 0-255. */
function channelOf(mask: number): (pixel: number) => number {
  if (mask === 0) return () => 255;
  const shift = 31 - Math.clz32(mask & -mask);
  return (pixel) => (((pixel & mask) >>> shift) * 255) / (mask >>> shift);
}

export async function decodeBmp(file: Buffer): Promise<Bitmap> {
  const start = file.readUInt32LE(10);
  const headerSize = file.readUInt32LE(14);
  const isOld = headerSize === 12;
  const width = isOld ? file.readUInt16LE(18) : file.readInt32LE(18);
  const signedHeight = isOld ? file.readUInt16LE(20) : file.readInt32LE(22);
  const depth = file.readUInt16LE(isOld ? 24 : 28);
  const compression = isOld ? PLAIN : file.readUInt32LE(30);
  const height = Math.abs(signedHeight);
  const stride = Math.ceil((width * depth) / 32) * 4;
  if (![PLAIN, MASKED].includes(compression) || ![1, 4, 8, 16, 24, 32].includes(depth)) {
    throw new Error("compressed BMP files are not supported");
  }
  if (width * height > MAX_PIXELS) throw tooLarge(`image is too large: a BMP may have ${MAX_PIXELS} pixels.`);
  if (width < 1 || height < 1 || start + stride * height > file.length) throw new Error("the BMP file is cut short");

  let masks = depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
  if (compression === MASKED) {
    masks = [54, 58, 62, 66].map((at) => (at < 66 || headerSize >= 56 ? file.readUInt32LE(at) : 0));
  }
  const [red, green, blue, alpha] = masks.map(channelOf);
  const pixelAt = (row: number, x: number): number => {
    if (depth > 8) return file.readUIntLE(row + (x * depth) / 8, depth / 8);
    const index = (file[row + ((x * depth) >> 3)] >> (8 - depth - ((x * depth) & 7))) & ((1 << depth) - 1);
    return file.readUIntLE(14 + headerSize + index * (isOld ? 3 : 4), 3);
  };

  const data = new Uint8Array(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    const row = start + (signedHeight > 0 ? height - 1 - y : y) * stride;
    for (let x = 0; x < width; x++) {
      const pixel = pixelAt(row, x);
      data[at++] = red(pixel);
      data[at++] = green(pixel);
      data[at++] = blue(pixel);
      data[at++] = alpha(pixel);
    }
    await yieldIfBusy();
  }
  return { width, height, data };
}
