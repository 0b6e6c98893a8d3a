/** From a print payload to the bytes of a job. */
import { invalid, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { once } from "../../base/util";
import { loadOutlineFonts } from "../../graphics/outline-fonts";
import { requirePermission, type Request } from "../../protocol/request";
import { encodeBeep } from "../codec/encode-actions";
import { RECEIPT_LIMITS } from "../limits";
import type { PrintPayload } from "../schema/print";
import { resolveModel, type EscposSettings } from "../settings";
import { checkDrawings, chooseContent, sortBlocks, type SortedBlock } from "./blocks";
import { layOut } from "./layout";
import { checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { writePage } from "./page-mode";
import { layTemplate } from "./receiptline";
import { checkJobSize, Writer } from "./writer";

/** The drawer's pulse and the rest after it, in steps of 2 ms. */
const PULSE = [50, 250];

/** What the flow's author put on the form needs no permission. */
export function checkDrawer(request: Request, name: string): void {
  if (!request.isAuthored(name, name === "command" ? name : "drawer")) {
    requirePermission(request, "allowDrawer", "Opening the drawer from a message");
  }
}

export function createContext(settings: EscposSettings, { warn, scope }: Request): LayoutContext {
  const { fontFile } = settings;
  return {
    model: resolveModel(settings),
    warn,
    scope,
    fontFile,
    loadFonts: once(() => loadOutlineFonts(fontFile)),
    path: "content",
  };
}

export async function writeBlocks(
  items: readonly (TextLine | SortedBlock)[],
  writer: Writer,
  context: LayoutContext,
): Promise<void> {
  const { model, warn } = context;
  let lines = 0;
  for (const item of items) {
    if (item.kind === "page") await writePage(item.block, writer, { ...context, path: item.path });
    else if (item.kind === "cut") {
      if (item.block.cut !== "none") writer.cut(item.block.cut ?? "partial");
    } else if (item.kind === "beep") {
      const bytes = item.block.beep ? encodeBeep(item.block.beep, model) : Buffer.alloc(0);
      if (bytes) writer.bytes(bytes);
      else warn(`The ${model.title} has no buzzer, so it did not beep. One on the drawer port sounds with drawer.`);
    } else if (item.kind === "drawer") {
      if (item.block.drawer !== "none") writer.code("pulse", Number(item.block.drawer) - 1, ...PULSE);
    } else {
      const pieces = item.kind === "line" ? [item] : layOut(item, model.width, { ...context, path: item.path });
      for (const piece of pieces instanceof Promise ? await pieces : pieces) {
        if (piece.kind === "line") checkLines(++lines);
        writer.write(piece);
        // Awaiting nothing would still cost a turn of the microtask queue for each line.
        const pause = yieldIfBusy();
        if (pause) await pause;
      }
    }
  }
  writer.restoreDefaults();
}

export async function receiptBytes(payload: PrintPayload, settings: EscposSettings, request: Request): Promise<Buffer> {
  const { header = [], footer = [], template, feed, cut, drawer, beep, copies } = payload;
  if (copies > RECEIPT_LIMITS.copies) throw tooLarge(`copies is ${copies}; the limit is ${RECEIPT_LIMITS.copies}.`);
  for (const name of ["header", "content", "footer"] as const) {
    if (payload[name]?.some((block) => (block.drawer ?? "none") !== "none")) checkDrawer(request, name);
  }
  if (drawer && drawer !== "none") checkDrawer(request, "drawer");

  const context = createContext(settings, request);
  const items = [
    ...sortBlocks(header, "header"),
    ...(template === undefined ? [] : await layTemplate(template, payload, { ...context, path: "template" })),
    ...chooseContent(payload, request.warn),
    ...sortBlocks(footer, "footer"),
    ...(feed === undefined ? [] : sortBlocks([{ feed }], "feed")),
  ];
  if (items.length === 0 && !cut && !drawer && !beep && template === undefined) {
    throw invalid("content is missing: it must be text, a picture, a block or a list of them.");
  }
  checkDrawings(items.filter((item) => item.kind !== "line"));

  const writer = new Writer(context.model);
  writer.start(payload);
  const start = writer.take();
  await writeBlocks(items, writer, context);
  // No blank slip follows a receipt that ends with its own cut, or one that only opens the drawer or beeps.
  const last = items.findLast(({ kind }) => kind !== "drawer" && kind !== "beep");
  if (cut !== "none" && (last ? last.kind !== "cut" : cut)) writer.cut(cut ?? "partial");
  const copy = writer.take();
  checkJobSize(copy.length * copies);
  if (drawer) await writeBlocks(sortBlocks([{ drawer }], "drawer"), writer, context);
  if (beep) await writeBlocks(sortBlocks([{ beep }], "beep"), writer, context);
  return Buffer.concat([start, ...Array<Buffer>(copies).fill(copy), writer.take()]);
}
