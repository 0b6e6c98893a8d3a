/** A colour as 0xRRGGBB. */
export type Rgb = number;

/** Pixels in RGBA, row by row from the top left. */
export interface Bitmap {
  width: number;
  height: number;
  data: Uint8Array;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const BLACK: Rgb = 0x000000;
export const WHITE: Rgb = 0xffffff;

export const parseRgb = (hex: string): Rgb => parseInt(hex.slice(-6), 16);

/** An opaque pixel as one word. Every platform that runs Node-RED is little-endian. */
export const toWord = (color: Rgb): number =>
  (0xff000000 | ((color & 0xff) << 16) | (color & 0xff00) | (color >>> 16)) >>> 0;

/** The pixels of a bitmap from `createBitmap`, one word each. */
export const pixelWords = ({ data }: Bitmap): Uint32Array =>
  new Uint32Array(data.buffer, data.byteOffset, data.length / 4);

export function createBitmap(width: number, height: number, background: Rgb = BLACK): Bitmap {
  const words = new Uint32Array(width * height).fill(toWord(background));
  return { width, height, data: new Uint8Array(words.buffer) };
}

export function getPixel({ width, data }: Bitmap, x: number, y: number): Rgb {
  const at = (y * width + x) * 4;
  return (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
}

/** Sets one pixel, if it lies inside the bitmap. */
export function setPixel({ width, height, data }: Bitmap, x: number, y: number, color: Rgb): void {
  if (x < 0 || y < 0 || x >= width || y >= height) return;
  const at = (y * width + x) * 4;
  data[at] = color >>> 16;
  data[at + 1] = color >>> 8;
  data[at + 2] = color;
  data[at + 3] = 255;
}

/** Fills the part of the box that lies inside a bitmap from `createBitmap`. */
export function fillBox(bitmap: Bitmap, { left, top, width, height }: Box, color: Rgb): void {
  const words = pixelWords(bitmap);
  const word = toWord(color);
  const from = Math.max(0, left);
  const to = Math.min(bitmap.width, left + width);
  if (from >= to) return;
  for (let y = Math.max(0, top); y < Math.min(bitmap.height, top + height); y++) {
    words.fill(word, y * bitmap.width + from, y * bitmap.width + to);
  }
}

/** Copies `source` into `target` with its corner at `left`, `top`. What falls outside is cut off. */
export function paste(target: Bitmap, source: Bitmap, left: number, top: number): void {
  const from = Math.max(0, -left);
  const to = Math.min(source.width, target.width - left);
  if (from >= to) return;
  for (let y = Math.max(0, -top); y < Math.min(source.height, target.height - top); y++) {
    const row = source.data.subarray((y * source.width + from) * 4, (y * source.width + to) * 4);
    target.data.set(row, ((top + y) * target.width + left + from) * 4);
  }
}

/** A copy of one box of a bitmap. What lies outside the bitmap is `background`. */
export function crop(bitmap: Bitmap, box: Box, background: Rgb = BLACK): Bitmap {
  const part = createBitmap(box.width, box.height, background);
  paste(part, bitmap, -box.left, -box.top);
  return part;
}
