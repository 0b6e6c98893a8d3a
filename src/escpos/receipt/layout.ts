/** Lays out one block, of any kind that takes up paper. */
import { isDeepStrictEqual } from "node:util";
import { invalid, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { WHITE, type Bitmap } from "../../graphics/bitmap";
import { toRaster, type Dither, type Raster } from "../../graphics/dither";
import { fitInside, loadPicture, type PictureSource, type Size } from "../../graphics/picture";
import { preloadBwip, preloadReceiptline } from "../dependencies";
import { placeIn, type Area } from "../drawing/placement";
import { createRaster, turn } from "../drawing/raster";
import { RECEIPT_LIMITS } from "../limits";
import { usualPitch } from "../models";
import type { Block } from "../schema/print";
import type { SortedBlock } from "./blocks";
import { layBarcode, layPdf417, layQr } from "./layout-codes";
import { checkInk, checkLines, type LayoutContext, type LayoutItem, type TextLine } from "./layout-items";
import { layTable } from "./layout-table";
import { layRule, layText } from "./layout-text";
import { printLogo } from "./logos";

const MIN_AREA = 24;
const ROWS_PER_STEP = 256;

interface DotOptions {
  /** Lets a small picture grow to the box. */
  enlarge: boolean;
  dither: Dither;
  /** From 0 to 100. */
  lighten?: number;
}

/** Raises the greys by a gamma of 1 to 3. Black and white stay as they are. */
function lightened({ width, height, data }: Bitmap, percent: number): Bitmap {
  const levels = Uint8Array.from({ length: 256 }, (_, level) =>
    Math.round(255 * (level / 255) ** (1 / (1 + percent / 50))),
  );
  const pixels = Buffer.from(data.subarray(0, width * height * 4));
  for (let at = 0; at < pixels.length; at++) if (at % 4 < 3) pixels[at] = levels[pixels[at]];
  return { width, height, data: pixels };
}

/** A picture flattened on white and dithered, no larger than the box. */
export async function loadDots(
  image: PictureSource,
  box: Size,
  { enlarge, dither, lighten }: DotOptions,
): Promise<Raster> {
  const size = (natural: Size): Size => {
    const fitted = fitInside(natural, box, enlarge);
    if (fitted.height <= RECEIPT_LIMITS.pictureHeight) return fitted;
    throw tooLarge(`image would be ${fitted.height} dots long; the limit is ${RECEIPT_LIMITS.pictureHeight}.`);
  };
  // Pixels that fit as they are need no copy: dithering takes what is transparent as white.
  const fits = !Buffer.isBuffer(image) && isDeepStrictEqual(size(image), { width: image.width, height: image.height });
  const bitmap = fits ? image : (await loadPicture(image, { size, background: WHITE }))[0].bitmap;
  const raster = createRaster(bitmap.width, bitmap.height);
  const seam = { rows: 0 };
  for (let top = 0; top < bitmap.height; top += ROWS_PER_STEP) {
    await yieldIfBusy();
    const height = Math.min(ROWS_PER_STEP, bitmap.height - top);
    const slice = { ...bitmap, height, data: bitmap.data.subarray(top * bitmap.width * 4) };
    raster.data.set(toRaster(lighten ? lightened(slice, lighten) : slice, dither, seam).data, top * raster.stride);
  }
  return raster;
}

async function layImage(image: PictureSource, block: Block, area: Area, context: LayoutContext): Promise<LayoutItem[]> {
  const { width, height, dither = "floyd-steinberg", lighten, color = "black", align = "center" } = block;
  const box = { width: Math.min(width ?? Infinity, area.width), height: height ?? Infinity };
  const raster = turn(
    await loadDots(image, box, { enlarge: (width ?? height) !== undefined, dither, lighten }),
    block.upsideDown ? 2 : 0,
  );
  return [{ kind: "dots", raster, left: placeIn(area, raster.width, align), color: checkInk(color, context) }];
}

export function insideMargins(
  { marginLeft = 0, marginRight = 0 }: Block,
  paper: number,
  { path }: LayoutContext,
): Area {
  const width = paper - marginLeft - marginRight;
  if (width >= Math.min(MIN_AREA, paper)) return { left: marginLeft, width };
  throw invalid(`${path} has margins of ${marginLeft + marginRight} dots, which leave no room in ${paper}.`);
}

/** `paper` is the dots across the paper, or along the lines of a page's area. */
export function layOut(
  { kind, block }: SortedBlock,
  paper: number,
  context: LayoutContext,
): Iterable<LayoutItem> | Promise<Iterable<LayoutItem>> {
  const { model } = context;
  const area = insideMargins(block, paper, context);
  switch (kind) {
    case "text":
    case "table": {
      const lines = (kind === "text" ? layText : layTable)(block, area, context);
      return block.upsideDown ? lastFirst(lines) : lines;
    }
    case "rule":
      return layRule(block, area, context);
    case "barcode":
    case "qr": {
      const lay = kind === "qr" ? layQr : layBarcode;
      const isDrawn = block.draw === true || !(kind === "qr" ? model.qr : model.barcodes);
      return isDrawn ? preloadReceiptline().then(() => lay(block, area, context)) : lay(block, area, context);
    }
    case "pdf417":
      return preloadBwip().then(() => layPdf417(block, area, context));
    case "logo":
      return [
        {
          kind: "native",
          commands: [printLogo(block.logo ?? 0, block.size ?? 1, model)],
          area,
          align: block.align ?? "center",
        },
      ];
    case "space":
      return [{ kind: "gap", height: block.space ?? 0 }];
    case "feed":
      return [{ kind: "gap", height: (block.feed ?? 0) * usualPitch(model, model.cells.normal.height) }];
    default:
      return block.image ? layImage(block.image, block, area, context) : [];
  }
}

/** Text that is upside down reads from the bottom of the paper. */
async function lastFirst(pending: Iterable<TextLine> | Promise<Iterable<TextLine>>): Promise<TextLine[]> {
  const lines: TextLine[] = [];
  for (const line of await pending) {
    checkLines(lines.push(line));
    await yieldIfBusy();
  }
  return lines.reverse();
}
