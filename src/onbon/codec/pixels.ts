/** The three pixel formats, in both directions. */
import { createBitmap, pixelWords, type Bitmap } from "../../graphics/bitmap";
import type { Colors } from "../models";

export interface PixelFormat {
  colors: Colors;
  swapRedGreen: boolean;
  swapRedBlue: boolean;
}

/** Which of a pixel's four bytes the controller's red, green and blue are. */
function channelOrder({ colors, swapRedGreen, swapRedBlue }: PixelFormat): [red: number, green: number, blue: number] {
  const [red, green] = swapRedGreen ? [1, 0] : [0, 1];
  return swapRedBlue && colors === "rgb" ? [2, green, red] : [red, green, 2];
}

/** The bytes of one row. Those of one and two colours align to the screen, so the left edge matters. */
export function rowBytes(colors: Colors, left: number, width: number): number {
  if (colors === "rgb") return width * 2;
  return Math.ceil(((left % 8) + width) / 8) * (colors === "dual" ? 2 : 1);
}

/** `left` is the screen's column at which the bitmap starts. A channel is lit from half its range. */
export function packPixels(bitmap: Bitmap, left: number, format: PixelFormat): Buffer {
  const { width, height, data } = bitmap;
  const stride = rowBytes(format.colors, left, width);
  const [red, green, blue] = channelOrder(format);
  if (format.colors === "rgb") {
    const words = new Uint16Array(width * height);
    for (let pixel = 0; pixel < words.length; pixel++) {
      const at = pixel * 4;
      words[pixel] = ((data[at + red] >> 3) << 11) | ((data[at + green] >> 2) << 5) | (data[at + blue] >> 3);
    }
    return Buffer.from(words.buffer);
  }
  // A bit of 0 is lit, and the padding is dark.
  const bytes = Buffer.alloc(stride * height, 0xff);
  const isDual = format.colors === "dual";
  for (let y = 0; y < height; y++) {
    for (let column = left % 8, end = column + width; column < end; column++) {
      const at = (y * width + column - (left % 8)) * 4;
      const shift = column & 7;
      if (isDual) {
        const pair = y * stride + (column >> 3) * 2;
        bytes[pair] ^= (data[at + red] & 0x80) >> shift;
        bytes[pair + 1] ^= (data[at + green] & 0x80) >> shift;
      } else {
        bytes[y * stride + (column >> 3)] ^= ((data[at] | data[at + 1] | data[at + 2]) & 0x80) >> shift;
      }
    }
  }
  return bytes;
}

/** Spreads a channel of five or six bits over eight, so that its highest value is 255. */
const widen = (value: number, bits: number): number => (value << (8 - bits)) | (value >> (2 * bits - 8));

/** The reverse of `packPixels`. A panel of one colour is drawn red. */
export function unpackPixels(bytes: Buffer, left: number, width: number, format: PixelFormat): Bitmap {
  const stride = rowBytes(format.colors, left, width);
  const bitmap = createBitmap(width, bytes.length / stride);
  const words = pixelWords(bitmap);
  const [red, green, blue] = channelOrder(format).map((channel) => channel * 8);
  const level = (at: number, column: number): number => (bytes[at] & (0x80 >> (column & 7)) ? 0 : 255);
  for (let y = 0, pixel = 0; y < bitmap.height; y++) {
    for (let column = left % 8, end = column + width; column < end; column++, pixel++) {
      if (format.colors === "rgb") {
        const word = bytes[pixel * 2] | (bytes[pixel * 2 + 1] << 8);
        words[pixel] |=
          (widen(word >> 11, 5) << red) | (widen((word >> 5) & 0x3f, 6) << green) | (widen(word & 0x1f, 5) << blue);
      } else if (format.colors === "dual") {
        const pair = y * stride + (column >> 3) * 2;
        words[pixel] |= (level(pair, column) << red) | (level(pair + 1, column) << green);
      } else {
        words[pixel] |= level(y * stride + (column >> 3), column);
      }
    }
  }
  return bitmap;
}
