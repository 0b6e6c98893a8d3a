/** The pixel formats of both generations, in both directions. */
import { createBitmap, type Bitmap } from "../../graphics/bitmap";
import type { Size } from "../../graphics/picture";
import type { Colors } from "../models";

/**
 * - `bytes`: a bit for each LED, in bytes. With two colours, a red byte and a green one take turns.
 * - `planes`: a bit for each LED, in words of 32 bits with the low byte first. Each colour has a whole plane.
 * - `rgb565-le`, `rgb565`: two bytes for each pixel, with the low or the high one first.
 * - `rgb888`: a byte each for red, green and blue.
 *
 * A bit of 0 is lit. Bytes and words of bits align to the screen and not to the area, and their padding is dark.
 */
export type Packing = "bytes" | "planes" | "rgb565-le" | "rgb565" | "rgb888";

export interface PixelFormat {
  colors: Colors;
  packing: Packing;
  swapRedGreen: boolean;
  swapRedBlue: boolean;
}

/** Where a row's bits go. */
interface BitLayout {
  /** The dark bits before the first pixel. */
  padding: number;
  /** The bytes of one row of one plane. */
  stride: number;
  planes: number;
  /** The place, within a page of `height` rows, of the byte that holds one LED of pixels `8 * group` onwards. */
  byteAt: (led: number, y: number, group: number) => number;
}

const LOW_BYTE_FIRST = true;
const LEDS = { mono: 1, dual: 2, rgb: 3 };
const PIXEL_BYTES: Partial<Record<Packing, number>> = { "rgb565-le": 2, rgb565: 2, rgb888: 3 };

/** Which of a pixel's four bytes the controller's red, green and blue are. */
function channelOrder({ colors, swapRedGreen, swapRedBlue }: PixelFormat): [red: number, green: number, blue: number] {
  const [red, green] = swapRedGreen ? [1, 0] : [0, 1];
  return swapRedBlue && colors === "rgb" ? [2, green, red] : [red, green, 2];
}

function bitLayout({ colors, packing }: PixelFormat, left: number, { width, height }: Size): BitLayout {
  const leds = LEDS[colors];
  if (packing === "planes") {
    const stride = Math.ceil(((left % 32) + width) / 32) * 4;
    return {
      padding: left % 32,
      stride,
      planes: leds,
      byteAt: (led, y, group) => (led * height + y) * stride + (group ^ 3),
    };
  }
  const stride = Math.ceil(((left % 8) + width) / 8) * leds;
  return { padding: left % 8, stride, planes: 1, byteAt: (led, y, group) => y * stride + group * leds + led };
}

/** The bytes of a picture that starts at the screen's column `left`. */
export function pixelBytes(format: PixelFormat, left: number, size: Size): number {
  const perPixel = PIXEL_BYTES[format.packing];
  if (perPixel) return size.width * size.height * perPixel;
  const { stride, planes } = bitLayout(format, left, size);
  return stride * planes * size.height;
}

function packColors({ width, height, data }: Bitmap, format: PixelFormat): Buffer {
  const [red, green, blue] = channelOrder(format);
  const pixels = width * height;
  if (format.packing === "rgb888") {
    const bytes = Buffer.alloc(pixels * 3);
    for (let pixel = 0; pixel < pixels; pixel++) {
      bytes[pixel * 3] = data[pixel * 4 + red];
      bytes[pixel * 3 + 1] = data[pixel * 4 + green];
      bytes[pixel * 3 + 2] = data[pixel * 4 + blue];
    }
    return bytes;
  }
  const words = new Uint16Array(pixels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const at = pixel * 4;
    words[pixel] = ((data[at + red] >> 3) << 11) | ((data[at + green] >> 2) << 5) | (data[at + blue] >> 3);
  }
  const bytes = Buffer.from(words.buffer);
  return format.packing === "rgb565" ? bytes.swap16() : bytes;
}

/** A channel is lit from half its range. A panel of one colour is lit by any channel. */
function packBits(bitmap: Bitmap, left: number, format: PixelFormat): Buffer[] {
  const { width, height, data } = bitmap;
  const { padding, stride, planes, byteAt } = bitLayout(format, left, bitmap);
  const bytes = Buffer.alloc(stride * height * planes, 0xff);
  const channels = channelOrder(format).slice(0, LEDS[format.colors]);
  const masks = format.colors === "mono" ? [0x808080] : channels.map((channel) => 0x80 << (8 * channel));
  const pixels = new DataView(data.buffer, data.byteOffset, data.length);
  for (const [led, mask] of masks.entries()) {
    for (let y = 0; y < height; y++) {
      for (let first = -padding; first < width; first += 8) {
        const end = Math.min(width, first + 8);
        let lit = 0;
        for (let x = Math.max(0, first); x < end; x++) {
          if (pixels.getInt32((y * width + x) * 4, LOW_BYTE_FIRST) & mask) lit |= 0x80 >> (x - first);
        }
        if (lit !== 0) bytes[byteAt(led, y, (padding + first) >> 3)] = ~lit;
      }
    }
  }
  return Array.from({ length: planes }, (_, plane) =>
    bytes.subarray(plane * stride * height, (plane + 1) * stride * height),
  );
}

/** Gives each plane's bytes. `left` is the screen's column at which the bitmap starts. */
export function packPixels(bitmap: Bitmap, left: number, format: PixelFormat): Buffer[] {
  return PIXEL_BYTES[format.packing] ? [packColors(bitmap, format)] : packBits(bitmap, left, format);
}

/** Spreads a channel of five or six bits over eight, so that its highest value is 255. */
const widen = (value: number, bits: number): number => (value << (8 - bits)) | (value >> (2 * bits - 8));

/** The reverse of `packPixels`. A panel of one colour is drawn red. */
export function unpackPixels(bytes: Buffer, left: number, size: Size, format: PixelFormat): Bitmap {
  const { width, height } = size;
  const bitmap = createBitmap(width, height);
  const { data } = bitmap;
  const [red, green, blue] = channelOrder(format);
  if (format.packing === "rgb888") {
    for (let pixel = 0; pixel < width * height; pixel++) {
      data[pixel * 4 + red] = bytes[pixel * 3];
      data[pixel * 4 + green] = bytes[pixel * 3 + 1];
      data[pixel * 4 + blue] = bytes[pixel * 3 + 2];
    }
  } else if (PIXEL_BYTES[format.packing]) {
    for (let pixel = 0; pixel < width * height; pixel++) {
      const word = format.packing === "rgb565" ? bytes.readUInt16BE(pixel * 2) : bytes.readUInt16LE(pixel * 2);
      data[pixel * 4 + red] = widen(word >> 11, 5);
      data[pixel * 4 + green] = widen((word >> 5) & 0x3f, 6);
      data[pixel * 4 + blue] = widen(word & 0x1f, 5);
    }
  } else {
    const { padding, byteAt } = bitLayout(format, left, size);
    const channels = format.colors === "mono" ? [0] : [red, green, blue].slice(0, LEDS[format.colors]);
    channels.forEach((channel, led) => {
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const isDark = bytes[byteAt(led, y, (padding + x) >> 3)] & (0x80 >> ((padding + x) & 7));
          if (!isDark) data[(y * width + x) * 4 + channel] = 255;
        }
      }
    });
  }
  return bitmap;
}
