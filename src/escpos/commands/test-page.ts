/** A page that shows whether a model's columns, code pages and abilities are the printer's. */
import { ignore } from "../../base/util";
import { loadPage } from "../codec/tables/code-pages";
import { sortBlocks } from "../receipt/blocks";
import { writeBlocks } from "../receipt/encode";
import type { LayoutContext } from "../receipt/layout-items";
import { Writer } from "../receipt/writer";
import type { Block } from "../schema/print";

/** Rows of each page that hold letters on most of them. */
const SAMPLE_ROWS = [0x80, 0xa0, 0xd0, 0xe0];
const SAMPLE_LENGTH = 8;

const ruler = (columns: number): string => "1234567890".repeat(13).slice(0, columns - 1) + "#";

export async function testPage(context: LayoutContext): Promise<Buffer> {
  const { model } = context;
  const writer = new Writer(model);
  const write = (...blocks: Block[]): Promise<void> =>
    writeBlocks(sortBlocks(blocks, "test-page"), writer, { ...context, warn: ignore });
  const { normal, small } = model.cells;
  writer.start({ reset: true });
  await write(
    { text: model.title, bold: true },
    {
      text: `${model.width} dots; ${normal.columns} or ${small.columns} columns. Each ruler must end in # at the edge.`,
    },
    { text: ruler(normal.columns) },
    { text: ruler(small.columns), font: "small" },
    { rule: "single", height: 4 },
    { text: "Each code page's printed line must match the drawn one below it." },
  );
  if (model.red) await write({ text: "This line must be red.", color: "red" });
  const codes = SAMPLE_ROWS.flatMap((row) => Array.from({ length: SAMPLE_LENGTH }, (_, at) => row + at));
  const shown = codes.slice(0, normal.columns);
  for (const [number, name] of model.pages) {
    await write({ text: `${number} = ${name}`, bold: true });
    writer.code("code-page", number);
    writer.bytes(Buffer.from(shown));
    writer.code("line-feed");
    writer.drawText(shown.map((byte) => loadPage(name).characters[byte - 0x80]).join(""));
  }
  for (const draw of [false, true]) {
    const text = draw ? "Drawn codes:" : "The printer's own codes, where it has them:";
    await write({ text }, { barcode: "400638133393", type: "ean13", size: 2, draw }, { qr: "Placard", size: 4, draw });
  }
  writer.cut("partial");
  return writer.finish();
}
