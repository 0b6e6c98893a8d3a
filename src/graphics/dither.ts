import { yieldIfBusy } from "../base/event-loop";
import { clamp } from "../base/util";
import type { Bitmap, Rgb } from "./bitmap";

const LITTLE_ENDIAN = true;

export const DITHERS = ["floyd-steinberg", "atkinson", "ordered", "threshold"] as const;
export type Dither = (typeof DITHERS)[number];

/** One bit for each pixel: rows of `stride` bytes, the high bit leftmost, 1 for dark. */
export interface Raster {
  width: number;
  height: number;
  stride: number;
  data: Uint8Array;
}

/** Where a pixel's error goes: columns to the right, rows down, and the share. */
const KERNELS: Partial<Record<Dither, readonly (readonly [number, number, number])[]>> = {
  "floyd-steinberg": [
    [1, 0, 7 / 16],
    [-1, 1, 3 / 16],
    [0, 1, 5 / 16],
    [1, 1, 1 / 16],
  ],
  atkinson: [
    [1, 0, 1 / 8],
    [2, 0, 1 / 8],
    [-1, 1, 1 / 8],
    [0, 1, 1 / 8],
    [1, 1, 1 / 8],
    [0, 2, 1 / 8],
  ],
};

/** The 8 by 8 Bayer matrix, as thresholds from 2 to 254. */
const BAYER = Uint8Array.from({ length: 64 }, (_, at) => {
  const x = at & 7;
  const y = at >> 3;
  let rank = 0;
  for (let bit = 0; bit < 3; bit++) rank = (rank << 2) | ((((x ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
  return rank * 4 + 2;
});

/** The lightness of a pixel in a row, with what is transparent taken as white. */
function greyAt(row: DataView, x: number): number {
  const pixel = row.getInt32(x << 2, LITTLE_ENDIAN);
  const level = ((pixel & 0xff) * 77 + ((pixel >> 8) & 0xff) * 150 + ((pixel >> 16) & 0xff) * 29) >> 8;
  const alpha = pixel >>> 24;
  return alpha === 255 ? level : 255 - (((255 - level) * alpha) >> 8);
}

/** Each turns one row of pixels into bits. They are apart, and in whole numbers, because receipts are long. */
type RowDitherer = (row: DataView, y: number, bits: Uint8Array) => void;

function floydSteinbergRow(row: DataView, below: Int32Array, bits: Uint8Array): void {
  const width = below.length - 1;
  let error = 0;
  let under = 0;
  let light = 0;
  // `| 0` tells the compiler that no sum outgrows 32 bits, which spares it a check after each.
  for (let x = 0; x < width; x++) {
    // Each pixel waits for the one before, so all that does not depend on it is added up first.
    const level = ((greyAt(row, x) << 4) + below[x + 1] + 8 + Math.imul(error, 7)) >> 4;
    const isLight = (127 - level) >> 31;
    const before = error;
    error = (level - (isLight & 255)) | 0;
    below[x] = under + Math.imul(error, 3);
    under = (before + Math.imul(error, 5)) | 0;
    light = ((light << 1) - isLight) | 0;
    if ((x & 7) === 7) bits[x >> 3] = ~light;
  }
  below[width] = under;
  if (width & 7) bits[width >> 3] = ~light << (8 - (width & 7));
}

function floydSteinberg(width: number): RowDitherer {
  // Sixteenths of error for the next row, one column to the right so that column -1 exists.
  const below = new Int32Array(width + 1);
  return (row, _y, bits) => {
    floydSteinbergRow(row, below, bits);
  };
}

function atkinson(width: number): RowDitherer {
  const rows = [0, 1, 2].map(() => new Int32Array(width + 3));
  return (row, y, bits) => {
    const own = rows[y % 3];
    const next = rows[(y + 1) % 3];
    const last = rows[(y + 2) % 3].fill(0);
    for (let x = 0; x < width; x++) {
      const level = greyAt(row, x) + ((own[x + 1] + 4) >> 3);
      const error = level < 128 ? level : level - 255;
      if (level < 128) bits[x >> 3] |= 0x80 >> (x & 7);
      own[x + 2] += error;
      own[x + 3] += error;
      next[x] += error;
      next[x + 1] += error;
      next[x + 2] += error;
      last[x + 1] += error;
    }
  };
}

function thresholds(at: (x: number, y: number) => number): (width: number) => RowDitherer {
  return (width) => (row, y, bits) => {
    for (let x = 0; x < width; x++) if (greyAt(row, x) < at(x, y)) bits[x >> 3] |= 0x80 >> (x & 7);
  };
}

const bayer = (x: number, y: number): number => BAYER[((y & 7) << 3) | (x & 7)];

const ROW_DITHERERS: Record<Dither, (width: number) => RowDitherer> = {
  "floyd-steinberg": floydSteinberg,
  atkinson,
  ordered: thresholds(bayer),
  threshold: thresholds(() => 128),
};

/** What carries over from one slice of a long picture to the next. */
export interface Seam {
  ditherRow?: RowDitherer;
  rows: number;
}

/** Reduces a picture to black on white. Slices of one picture that share a `seam` join without a trace. */
export function toRaster({ width, height, data }: Bitmap, dither: Dither, seam: Seam = { rows: 0 }): Raster {
  const stride = Math.ceil(width / 8);
  const bits = new Uint8Array(stride * height);
  seam.ditherRow ??= ROW_DITHERERS[dither](width);
  const { ditherRow } = seam;
  for (let y = 0; y < height; y++) {
    const row = new DataView(data.buffer, data.byteOffset + y * width * 4, width * 4);
    ditherRow(row, seam.rows++, bits.subarray(y * stride, (y + 1) * stride));
  }
  return { width, height, stride, data: bits };
}

/** The index of the palette's colour that is nearest to this one. */
export function nearestColor(palette: readonly Rgb[], red: number, green: number, blue: number): number {
  let best = 0;
  let bestDistance = Infinity;
  for (let index = 0; index < palette.length; index++) {
    const color = palette[index];
    const distance = ((color >> 16) - red) ** 2 + (((color >> 8) & 0xff) - green) ** 2 + ((color & 0xff) - blue) ** 2;
    if (distance >= bestDistance) continue;
    best = index;
    bestDistance = distance;
  }
  return best;
}

/** Reduces an opaque picture to a palette: one index for each pixel. */
export async function toPalette(
  { width, height, data }: Bitmap,
  palette: readonly Rgb[],
  dither: Dither,
): Promise<Uint8Array> {
  const indexes = new Uint8Array(width * height);
  const kernel = KERNELS[dither] ?? [];
  const errors = [0, 1, 2].map(() => new Float32Array((width + 3) * 3));
  const wanted = [0, 0, 0];
  for (let y = 0; y < height; y++) {
    await yieldIfBusy();
    errors[(y + 2) % 3].fill(0);
    for (let x = 0; x < width; x++) {
      const at = y * width + x;
      const nudge = dither === "ordered" ? (128 - bayer(x, y)) * 0.9 : 0;
      for (let channel = 0; channel < 3; channel++) {
        // Clamping stops the error in a colour that the palette lacks from growing without end.
        wanted[channel] = clamp(data[at * 4 + channel] + errors[y % 3][(x + 1) * 3 + channel] + nudge, 0, 255);
      }
      indexes[at] = nearestColor(palette, wanted[0], wanted[1], wanted[2]);
      for (let channel = 0; channel < 3; channel++) {
        const error = wanted[channel] - ((palette[indexes[at]] >> (16 - channel * 8)) & 0xff);
        for (const [right, down, share] of kernel) {
          errors[(y + down) % 3][(x + 1 + right) * 3 + channel] += error * share;
        }
      }
    }
  }
  return indexes;
}
