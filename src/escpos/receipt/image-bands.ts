/** Cuts a picture into the commands that print it. Blank rows become paper feeds, and blank margins are left off. */
import type { Raster } from "../../graphics/dither";
import { CommandDecoder } from "../codec/decode-commands";
import { encodeCode, encodeCounted, lowHigh } from "../codec/encode-commands";
import { defuse } from "../codec/real-time";
import { A794_WIDTH } from "../codec/tables/operands";
import { createRaster, rasterRow, sliceRows, stamp, toColumns } from "../drawing/raster";
import type { Model } from "../models";

/** Dots to feed, or a command that prints this far from the left. */
export type Band = { gap: number } | { left: number; bytes: Buffer };

export const STRIP_HEIGHT = 24;
export const SHORT_STRIP_HEIGHT = 8;
/** The methods that print a picture as lines of text are printed, and the rows in each line. */
export const STRIP_HEIGHTS: Partial<Record<Model["pictures"], number>> = {
  strips: STRIP_HEIGHT,
  "short-strips": SHORT_STRIP_HEIGHT,
};
/** About what it costs to end one band, feed, and start another. */
const BREAK_BYTES = 16;
const CHUNK = 16_384;
const BAND_COMMANDS: readonly string[] = ["raster", "graphics", "bit-image"];

/** The first byte of a row with ink and the one after the last, or nothing for a blank row. */
function inkInRow({ data, stride }: Raster, y: number): [number, number] | undefined {
  let from = 0;
  let to = stride;
  while (from < to && data[y * stride + from] === 0) from++;
  while (from < to && data[y * stride + to - 1] === 0) to--;
  return from < to ? [from, to] : undefined;
}

export function* cutIntoBands(raster: Raster, left: number, method: Model["pictures"], model: Model): Generator<Band> {
  const stripHeight = STRIP_HEIGHTS[method];
  const most = stripHeight ?? model.band;
  for (let top = 0; top < raster.height;) {
    const start = top;
    while (top < raster.height && !inkInRow(raster, top)) top++;
    if (top > start) yield { gap: top - start };
    if (top === raster.height) return;

    let from = raster.stride;
    let to = 0;
    let end = top;
    for (let y = top; y < Math.min(raster.height, top + most); y++) {
      const ink = inkInRow(raster, y);
      if (ink) {
        from = Math.min(from, ink[0]);
        to = Math.max(to, ink[1]);
        end = y + 1;
      } else if (method === "rows" || (!stripHeight && (y + 1 - end) * (to - from) > BREAK_BYTES)) break;
    }
    const rows = sliceRows(raster, top, stripHeight ?? end - top);
    if (method === "rows") yield { left: 0, bytes: rasterRows(rows, left) };
    else if (method === "short-strips") yield { left: 0, bytes: shortStrip(rows, left, to, model) };
    else yield { left: left + from * 8, bytes: cropped(rows, from, to, method, model) };
    top += rows.height;
  }
}

/** The A794's rows know no margin or alignment, so each is padded to the whole print head. */
function rasterRows(rows: Raster, left: number): Buffer {
  const padded = createRaster(A794_WIDTH, rows.height);
  stamp(padded, rows, left, 0);
  const commands = Array.from({ length: rows.height }, (_, y) => encodeCode("raster-row", [], rasterRow(padded, y)));
  return defuse(Buffer.concat(commands), "a794");
}

/** An impact printer has no margin to set, so its strips start with blank columns. */
export function shortStrip(rows: Raster, left: number, to: number, { dialect }: Model): Buffer {
  const width = left + Math.min(rows.width, to * 8);
  return encodeCode("bit-image", [0, width], defuse(toColumns(rows, width, 1, -left), dialect));
}

function cropped(rows: Raster, from: number, to: number, method: Model["pictures"], { dialect }: Model): Buffer {
  const width = Math.min(rows.width, to * 8) - from * 8;
  if (method === "strips") {
    return encodeCode("bit-image", [33, width], defuse(toColumns(rows, width, STRIP_HEIGHT / 8, from * 8), dialect));
  }
  const { stride, data } = createRaster(width, rows.height);
  for (let y = 0; y < rows.height; y++) data.set(rasterRow(rows, y).subarray(from, to), y * stride);
  defuse(data, dialect);
  if (method === "raster") return encodeCode("raster", [0, stride, rows.height], data);
  const head = [0x30, 0x70, 0x30, 1, 1, 0x31, ...lowHigh(width), ...lowHigh(rows.height)];
  return Buffer.concat([encodeCounted("graphics", head, data), encodeCounted("graphics", [0x30, 0x32])]);
}

/** The most bytes in one command of a print job: a band, or the data of a code. */
export const longestBand = ({ width, band, pictures }: Model): number =>
  Math.max(4096, pictures === "rows" ? 0 : Math.ceil(width / 8) * band + 32);

/** Splits a job after each band, so that a pause between frames gives a small buffer time to drain. */
export function* splitAfterBands(bytes: Buffer, { dialect, band }: Model): Generator<Buffer> {
  const decoder = new CommandDecoder(dialect);
  let start = 0;
  let end = 0;
  for (let at = 0; at < bytes.length; at += CHUNK) {
    for (const { code, length } of decoder.push(bytes.subarray(at, at + CHUNK))) {
      end += length;
      const isFull = code === "raster-row" ? end - start >= band * length : BAND_COMMANDS.includes(code);
      if (!isFull) continue;
      yield bytes.subarray(start, end);
      start = end;
    }
  }
  if (start < bytes.length) yield bytes.subarray(start);
}
