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

/** The bytes that each version of a QR code holds in byte mode, from version 1 (ISO/IEC 18004). */
const QR_CAPACITIES: Record<Correction, readonly number[]> = {
  l: [
    17, 32, 53, 78, 106, 134, 154, 192, 230, 271, 321, 367, 425, 458, 520, 586, 644, 718, 792, 858, 929, 1003, 1091,
    1171, 1273, 1367, 1465, 1528, 1628, 1732, 1840, 1952, 2068, 2188, 2303, 2431, 2563, 2699, 2809, 2953,
  ],
  m: [
    14, 26, 42, 62, 84, 106, 122, 152, 180, 213, 251, 287, 331, 362, 412, 450, 504, 560, 624, 666, 711, 779, 857, 911,
    997, 1059, 1125, 1190, 1264, 1370, 1452, 1538, 1628, 1722, 1809, 1911, 1989, 2099, 2213, 2331,
  ],
  q: [
    11, 20, 32, 46, 60, 74, 86, 108, 130, 151, 177, 203, 241, 258, 292, 322, 364, 394, 442, 482, 509, 565, 611, 661,
    715, 751, 805, 868, 908, 982, 1030, 1112, 1168, 1228, 1283, 1351, 1423, 1499, 1579, 1663,
  ],
  h: [
    7, 14, 24, 34, 44, 58, 64, 84, 98, 119, 137, 155, 177, 194, 220, 250, 280, 310, 338, 382, 403, 439, 461, 511, 535,
    593, 625, 658, 698, 742, 790, 842, 898, 958, 983, 1051, 1093, 1139, 1219, 1273,
  ],
};

/** The modules along the side of a QR code for this many bytes, or nothing if they are too many. */
export function qrSide(length: number, level: Correction): number | undefined {
  const version = QR_CAPACITIES[level].findIndex((capacity) => capacity >= length) + 1;
  return version === 0 ? undefined : 17 + 4 * version;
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
