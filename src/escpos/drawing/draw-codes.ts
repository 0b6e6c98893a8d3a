/** Draws barcodes, QR codes and PDF417 codes: for printers that cannot, and for the emulator. */
import type { Raster } from "../../graphics/dither";
import { rawSymbol, receiptline } from "../dependencies";
import { paint, scale } from "./raster";

export type Correction = "l" | "m" | "q" | "h";

export const totalWidth = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width, 0);

export function drawBars(widths: readonly number[], height: number): Raster {
  const dots = widths.flatMap((width, at) => Array<boolean>(width).fill(at % 2 === 0));
  return scale(
    paint(dots.length, 1, (x) => dots[x]),
    1,
    height,
  );
}

/** One dot for each module, or nothing if the text is too long. */
export function qrModules(text: string, level: Correction): Raster | undefined {
  const rows = receiptline().qrcode.generate({ type: "qrcode", data: text, level, cell: 1 });
  return rows.length === 0 ? undefined : paint(rows.length, rows.length, (x, y) => rows[y][x] === 1);
}

const sides = new Map<string, number | undefined>();

/** The modules along a QR code's side. It depends only on the length, so a code need not be drawn to be measured. */
export function qrSide(length: number, level: Correction): number | undefined {
  const key = `${level}${Math.min(length, 3000)}`;
  if (!sides.has(key)) sides.set(key, qrModules("x".repeat(length), level)?.width);
  return sides.get(key);
}

/** One dot for each module of a symbol that bwip-js knows, or nothing if the data does not fit it. */
export function symbolMatrix(bcid: string, data: Buffer, options: object): Raster | undefined {
  const symbol = rawSymbol(bcid, data.toString("latin1"), { binarytext: true, ...options });
  if (!symbol || !("pixs" in symbol)) return undefined;
  return paint(symbol.pixx, symbol.pixs.length / symbol.pixx, (x, y) => symbol.pixs[y * symbol.pixx + x] === 1);
}

export interface Pdf417Shape {
  /** 0 for as many as suit the data. */
  columns: number;
  rows?: number;
  level?: number;
  truncated?: boolean;
}

/** The data columns that fit in this many modules, beside the start, the stop and the row indicators. */
export const pdf417Columns = (modules: number): number => Math.min(30, Math.floor((modules - 69) / 17));

export function pdf417Modules(data: Buffer, { columns, rows, level, truncated }: Pdf417Shape): Raster | undefined {
  return symbolMatrix(truncated ? "pdf417compact" : "pdf417", data, {
    rowmult: 1,
    ...(columns > 0 && { columns }),
    ...(rows && { rows }),
    ...(level !== undefined && { eclevel: String(level) }),
  });
}

/** As `pdf417Modules`, with the columns that suit the data unless those are more than fit. */
export function fittedPdf417(data: Buffer, modules: number, shape: Partial<Pdf417Shape> = {}): Raster | undefined {
  const most = pdf417Columns(modules + (shape.truncated ? 34 : 0));
  // Short data would otherwise be spread over a few long rows.
  const columns = Math.min(most, Math.ceil(Math.sqrt(data.length / 2 + 4)));
  return columns < 1 ? undefined : pdf417Modules(data, { ...shape, columns });
}
