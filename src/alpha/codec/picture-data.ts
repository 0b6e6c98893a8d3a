/** The data of a picture file: its size, and then its rows. */
import { hex } from "../../base/util";
import { BLACK, createBitmap, parseRgb, setPixel, type Bitmap } from "../../graphics/bitmap";
import type { Model } from "../models";
import { writeCommand, type FileKind, type FileShape, type PictureColors, type SignFile } from "./files";
import { CODES, fromHex, PALETTE } from "./tables/codes";
import { COMMAND_CODES } from "./tables/commands";

/** Starts a run of equal pixels in a large picture. */
const RUN = "\x11";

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

/** The colours of a model's picture files of this kind. */
export function pictureColors(kind: FileKind, { colors }: Model): PictureColors {
  if (kind === "dots") return colors === "rgb" ? 8 : colors;
  return colors === 8 ? 3 : colors;
}

const compress = (row: string): string =>
  row.replace(/(.)\1{4,255}/g, (run, pixel: string) => RUN + hex(run.length - 1, 2) + pixel);

/** A picture's file from its rows. With no rows it is dark. */
export function pictureFile(
  { kind, label, width = 0, height = 0, colors }: FileShape,
  rows: readonly string[],
): SignFile {
  const digits = kind === "dots" ? 2 : 4;
  const isCompressed = kind === "large" && colors !== "rgb";
  const body = rows.map((row) => (isCompressed ? compress(row) : row) + CODES.line).join("");
  return { kind, label, width, height, colors, data: hex(height, digits) + hex(width, digits) + body };
}

/** The picture in the middle of a dark one of a larger size. */
export function padPicture(file: SignFile, { width = 0, height = 0 }: FileShape): SignFile {
  const picture = decodePictureData(file.data, writeCommand(file)[0]);
  if (!picture) return file;
  const dark = file.colors === "rgb" ? "000000" : "0";
  const left = dark.repeat((width - picture.width) >> 1);
  const top = (height - picture.height) >> 1;
  const row = (_: unknown, y: number): string =>
    (left + (picture.rows[y - top] ?? "")).padEnd(width * dark.length, "0");
  return pictureFile({ ...file, width, height }, Array.from({ length: height }, row));
}

/** Undoes `padPicture`. */
export function cropPicture(picture: PictureData, { width = 0, height = 0, colors }: FileShape): PictureData {
  if (picture.width < width || picture.height < height) return picture;
  const digits = colors === "rgb" ? 6 : 1;
  const left = (picture.width - width) >> 1;
  const top = (picture.height - height) >> 1;
  const rows = picture.rows.slice(top, top + height).map((row) => row.slice(left * digits, (left + width) * digits));
  return { width, height, rows };
}
