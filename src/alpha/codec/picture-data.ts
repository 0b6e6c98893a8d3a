/** The data of a picture file: its size, and then its rows. */
import { hex } from "../../base/util";
import { BLACK, createBitmap, parseRgb, setPixel, type Bitmap } from "../../graphics/bitmap";
import type { Allocation, SignFile } from "./files";
import { CODES, fromHex, PALETTE } from "./tables/codes";
import { COMMAND_CODES } from "./tables/commands";

/** Starts a run of equal pixels in a large picture. */
export const RUN = "\x11";

export interface PictureData {
  width: number;
  height: number;
  /** Each row's pixel values: a digit from 0 to 8, or six hex digits for RGB. */
  rows: string[];
}

const MAX_PIXELS = 1024 * 256;

/** Reads what follows a picture's label. Short rows are filled with dark pixels and long ones cut, as a sign does. */
export function decodePictureData(data: string, code: string): PictureData | undefined {
  const digits = code === COMMAND_CODES.writeDots ? 2 : 4;
  const pixel = code === COMMAND_CODES.writeRgb ? 6 : 1;
  if (!new RegExp(`^[\\dA-F]{${digits * 2}}`).test(data)) return undefined;
  const height = fromHex(data.slice(0, digits));
  const width = fromHex(data.slice(digits, digits * 2));
  if (Math.max(width, 1) * height > MAX_PIXELS) return undefined;
  const lines = data
    .slice(digits * 2)
    .replaceAll("\n", "")
    .split(CODES.line, height);
  const runs = new RegExp(`${RUN}([\\dA-F]{2})([\\dA-F]{${pixel}})`, "g");
  const expand = (line: string): string =>
    code === COMMAND_CODES.writeDots
      ? line
      : line
          .slice(0, width * (pixel + 3))
          .replace(runs, (_, count: string, value: string) => value.repeat(fromHex(count) + 1));
  const rows = Array.from({ length: height }, (_, y) =>
    expand(lines.at(y) ?? "")
      .slice(0, width * pixel)
      .padEnd(width * pixel, "0"),
  );
  return { width, height, rows };
}

export function pictureBitmap({ width, height, rows }: PictureData): Bitmap {
  const bitmap = createBitmap(width, height);
  rows.forEach((row, y) => {
    for (let x = 0; x < width; x++) {
      setPixel(
        bitmap,
        x,
        y,
        row.length === width ? (PALETTE[Number(row[x])] ?? BLACK) : parseRgb(row.slice(x * 6, x * 6 + 6)) || BLACK,
      );
    }
  });
  return bitmap;
}

/** A picture that is sent without its rows is dark. */
export function darkPicture({ kind, label, width = 0, height = 0, colors }: Allocation): SignFile {
  const digits = kind === "dots" ? 2 : 4;
  return { kind, label, width, height, colors, data: hex(height, digits) + hex(width, digits) };
}
