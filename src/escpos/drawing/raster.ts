/** Drawing in one bit for each dot. */
import type { Raster } from "../../graphics/dither";

export function createRaster(width: number, height: number): Raster {
  const stride = Math.ceil(width / 8);
  return { width, height, stride, data: new Uint8Array(stride * height) };
}

export function dotAt({ width, height, stride, data }: Raster, x: number, y: number): boolean {
  return x >= 0 && y >= 0 && x < width && y < height && (data[y * stride + (x >> 3)] & (0x80 >> (x & 7))) !== 0;
}

export function paint(width: number, height: number, isDark: (x: number, y: number) => boolean): Raster {
  const raster = createRaster(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) if (isDark(x, y)) raster.data[y * raster.stride + (x >> 3)] |= 0x80 >> (x & 7);
  }
  return raster;
}

/** Adds the dots of `source` to `target`. What falls outside is cut off; `left` is never negative. */
export function stamp(target: Raster, source: Raster, left: number, top: number): void {
  const first = left >> 3;
  const shift = left & 7;
  const count = Math.min(source.stride, target.stride - first);
  for (let y = Math.max(0, -top); y < Math.min(source.height, target.height - top); y++) {
    const from = y * source.stride;
    const to = (top + y) * target.stride + first;
    let carry = 0;
    for (let at = 0; at < count; at++) {
      target.data[to + at] |= carry | (source.data[from + at] >> shift);
      carry = source.data[from + at] << (8 - shift);
    }
    if (first + count < target.stride) target.data[to + count] |= carry;
  }
}

export function scale(source: Raster, across: number, down: number): Raster {
  if (across === 1 && down === 1) return source;
  const wide = paint(Math.round(source.width * across), source.height, (x, y) => dotAt(source, (x / across) | 0, y));
  const scaled = createRaster(wide.width, Math.round(source.height * down));
  for (let y = 0; y < scaled.height; y++) scaled.data.set(rasterRow(wide, (y / down) | 0), y * wide.stride);
  return scaled;
}

/** Turns clockwise. */
export function turn(source: Raster, quarters: number): Raster {
  const { width, height } = source;
  if (quarters === 1) return paint(height, width, (x, y) => dotAt(source, y, height - 1 - x));
  if (quarters === 2) return paint(width, height, (x, y) => dotAt(source, width - 1 - x, height - 1 - y));
  return quarters === 3 ? paint(height, width, (x, y) => dotAt(source, width - 1 - y, x)) : source;
}

export const rasterRow = ({ stride, data }: Raster, y: number): Uint8Array =>
  data.subarray(y * stride, (y + 1) * stride);

/** Some rows of a raster, sharing its data. */
export function sliceRows(source: Raster, top: number, most: number): Raster {
  const height = Math.min(most, source.height - top);
  return { ...source, height, data: source.data.subarray(top * source.stride, (top + height) * source.stride) };
}

/** The order of `ESC *`, `GS *` and `ESC &`: down each column of `depth` bytes, with the high bit on top. */
export function toColumns(source: Raster, width: number, depth: number, left = 0): Uint8Array {
  return paint(depth * 8, width, (down, across) => dotAt(source, left + across, down)).data;
}

export function fromColumns(data: Uint8Array, depth: number): Raster {
  const columns: Raster = { width: depth * 8, height: Math.floor(data.length / depth), stride: depth, data };
  return paint(columns.height, columns.width, (x, y) => dotAt(columns, y, x));
}
