/** A page: areas that are placed and turned. It uses page mode where the printer has it, and is drawn where not. */
import { invalid, unsupported } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import type { Box } from "../../graphics/bitmap";
import type { Raster } from "../../graphics/dither";
import { DIRECTIONS } from "../codec/tables/operands";
import { createRaster, stamp, turn } from "../drawing/raster";
import type { Block, PageArea } from "../schema/print";
import { sortBlocks } from "./blocks";
import { STRIP_HEIGHT } from "./image-bands";
import { layOut } from "./layout";
import { atPath, type LayoutContext, type LayoutItem } from "./layout-items";
import { drawLine } from "./native-text";
import type { Writer } from "./writer";

interface LaidOutArea {
  box: Box;
  quarters: number;
  pieces: LayoutItem[];
  /** The area's content as dots, before it is turned. */
  sheet: Raster;
}

async function layArea(area: PageArea, bottom: number, context: LayoutContext): Promise<LaidOutArea> {
  const { model, path } = context;
  const { left, top, width = model.width - left, height = bottom - top } = area;
  if (width < 1 || height < 1 || left + width > model.width || top + height > bottom) {
    throw invalid(`${path} lies outside the page, which is ${model.width} by ${bottom} dots.`);
  }
  const quarters = Number(area.rotate) / 90;
  const sheet = quarters % 2 === 0 ? createRaster(width, height) : createRaster(height, width);
  const pieces: LayoutItem[] = [];
  let y = 0;
  // Printers differ in where they put their own codes on a page, so codes are always drawn.
  for (const placed of sortBlocks(area.content, `${path}.content`, { draw: true })) {
    for (const piece of await layOut(placed, sheet.width, atPath(context, placed.path))) {
      if (piece.kind === "native") throw unsupported(`${placed.path} cannot be on a page unless it is drawn.`);
      pieces.push(piece);
      if (piece.kind === "gap") {
        y += piece.height;
        continue;
      }
      const { raster, left: x } = piece.kind === "line" ? drawLine(piece, model) : piece;
      if (y + inkHeight(raster) > sheet.height) {
        throw invalid(`${path} has more content than fits in its ${width} by ${height} dots. Make it larger.`);
      }
      stamp(sheet, raster, x, y);
      y += raster.height;
    }
  }
  while (pieces.at(-1)?.kind === "gap") pieces.pop();
  // An area without a height ends with its content, and room for the padding of a picture's last strip.
  if (pieces.at(-1)?.kind === "dots") y += STRIP_HEIGHT;
  const used = area.height === undefined && quarters === 0 ? Math.max(1, Math.min(height, y)) : height;
  return { box: { left, top, width, height: used }, quarters, pieces, sheet };
}

const inkHeight = ({ data, stride }: Raster): number => Math.ceil((data.findLastIndex(Boolean) + 1) / stride);

export async function writePage(block: Block, writer: Writer, context: LayoutContext): Promise<void> {
  const { model, path } = context;
  const most = model.firmware.pageHeight;
  if ((block.height ?? 0) > most) {
    throw unsupported(`${path}.height is more than the ${most} dots of this model's page.`);
  }
  const areas: LaidOutArea[] = [];
  for (const [at, area] of (block.page ?? []).entries()) {
    areas.push(await layArea(area, block.height ?? most, atPath(context, `${path}.page[${at}]`)));
    await yieldIfBusy();
  }
  const height = block.height ?? Math.max(1, ...areas.map(({ box }) => box.top + box.height));

  if (block.draw === true || !model.pageMode) {
    const raster = createRaster(model.width, height);
    for (const { box, quarters, sheet } of areas) {
      stamp(raster, turn(sheet, quarters), box.left, box.top);
      await yieldIfBusy();
    }
    writer.write({ kind: "dots", raster, left: 0 });
    return;
  }
  writer.restoreDefaults();
  writer.useDots();
  writer.code("page-mode");
  writer.inPage = true;
  for (const { box, quarters, pieces } of areas) {
    writer.code("page-area", box.left, box.top, box.width, box.height);
    writer.code("page-direction", DIRECTIONS[quarters]);
    for (const piece of pieces) writer.write(piece);
    await yieldIfBusy();
  }
  // An empty area makes the page as long as it was asked to be.
  writer.code("page-area", 0, 0, model.width, height);
  writer.restoreDefaults();
  writer.code("end-page");
  writer.inPage = false;
}
