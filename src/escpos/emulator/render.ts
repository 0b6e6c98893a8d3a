/** The virtual printer's paper as a picture. */
import { yieldIfBusy } from "../../base/event-loop";
import { BLACK, createBitmap, fillBox, pixelWords, toWord, WHITE, type Bitmap } from "../../graphics/bitmap";
import type { Raster } from "../../graphics/dither";
import type { Ink } from "../codec/tables/operands";
import { preloadReceiptline } from "../dependencies";
import type { Paper } from "./paper";

const DESK = 0x8a8a8a;
const BORDER = 24;
const BETWEEN = 12;
/** Where the ink of the newest receipt starts. */
export const FIRST_ROW = BETWEEN + BORDER;
/** The sidebar shows this many rows of the newest receipts; a library user gets more. */
const SHOWN_ROWS = 3000;
const MAX_ROWS = 32_000;
const ROWS_PER_STEP = 500;

const INK_COLORS = { black: BLACK, red: 0xc81e1e };

function paintInk(bitmap: Bitmap, { height, stride, data, width }: Raster, left: number, top: number, ink: Ink): void {
  const words = pixelWords(bitmap);
  const color = toWord(INK_COLORS[ink]);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (data[y * stride + (x >> 3)] & (0x80 >> (x & 7))) words[(top + y) * bitmap.width + left + x] = color;
    }
  }
}

/** The roll with one pixel for each dot and no margin. A grey row marks each cut. */
export function renderRoll(paper: Paper): Bitmap {
  const slips = paper.slips();
  const bottom = slips.at(-1)?.bottom ?? 1;
  const top = Math.max(slips.at(0)?.top ?? 0, bottom - MAX_ROWS);
  const rasters = paper.inks.map((ink) => paper.draw(top, bottom, ink));
  const [raster] = rasters;
  const bitmap = createBitmap(raster.width, raster.height, WHITE);
  for (const slip of slips.slice(0, -1)) {
    fillBox(bitmap, { left: 0, top: slip.bottom - top, width: raster.width, height: 1 }, 0xc0c0c0);
  }
  for (const [at, ink] of paper.inks.entries()) paintInk(bitmap, rasters[at], 0, 0, ink);
  return bitmap;
}

/** The receipts on a desk with the newest on top, each without the blank paper that it starts with. */
export async function renderReceipts(paper: Paper, width: number): Promise<Bitmap> {
  // Any receipt may have a QR code, which that library draws.
  await preloadReceiptline();
  const shown: { top: number; rows: number }[] = [];
  let height = 0;
  for (const slip of paper.slips().reverse()) {
    // Of a roll that is never cut, the end is what is new.
    const top = Math.max(paper.firstInk(slip), slip.isCut ? 0 : slip.bottom - SHOWN_ROWS);
    const rows = Math.min(slip.bottom - top, SHOWN_ROWS - height);
    if (rows < 0) break;
    shown.push({ top, rows });
    height += rows + 2 * BORDER + BETWEEN;
  }
  const bitmap = createBitmap(width + 2 * BORDER + 2 * BETWEEN, (height || 4 * BORDER) + BETWEEN, DESK);
  let y = BETWEEN;
  for (const { top, rows } of shown.length > 0 ? shown : [{ top: 0, rows: BORDER + BETWEEN }]) {
    fillBox(bitmap, { left: BETWEEN, top: y, width: width + 2 * BORDER, height: rows + 2 * BORDER }, WHITE);
    for (let done = 0; done < rows; done += ROWS_PER_STEP) {
      for (const ink of paper.inks) {
        const part = paper.draw(top + done, top + Math.min(rows, done + ROWS_PER_STEP), ink);
        paintInk(bitmap, part, BETWEEN + BORDER, y + BORDER + done, ink);
      }
      await yieldIfBusy();
    }
    y += rows + 2 * BORDER + BETWEEN;
  }
  return bitmap;
}
