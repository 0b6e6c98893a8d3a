/** From a print payload to the bytes of a job. */
import { invalid, tooLarge } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { once } from "../../base/util";
import { requirePermission, type Request } from "../../protocol/request";
import { encodeBeep } from "../codec/encode-actions";
import { RECEIPT_LIMITS } from "../limits";
import type { Block, PrintPayload } from "../schema/print";
import { resolveModel, type EscposSettings } from "../settings";
import { checkDrawings, chooseContent, sortBlocks, type SortedBlock } from "./blocks";
import { layOut } from "./layout";
import { atPath, checkLines, type LayoutContext, type TextLine } from "./layout-items";
import { loadAllFonts } from "./load-fonts";
import { writePage } from "./page-mode";
import { layTemplate } from "./receiptline";
import { Writer } from "./writer";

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
  const model = resolveModel(settings);
  return {
    model,
    warn,
    scope,
    fontFile,
    loadFonts: once(() => loadAllFonts(model, fontFile)),
    path: "content",
  };
}

/** Cuts, beeps or opens the drawer. Gives false for any other block. */
function writeAction({ kind, block }: SortedBlock, writer: Writer, { model, warn }: LayoutContext): boolean {
  if (kind === "cut") {
    if (block.cut !== "none") writer.cut(block.cut ?? "partial");
  } else if (kind === "beep") {
    const bytes = block.beep ? encodeBeep(block.beep, model) : Buffer.alloc(0);
    if (bytes) writer.bytes(bytes);
    else warn(`The ${model.title} has no buzzer, so it did not beep. One on the drawer port sounds with drawer.`);
  } else if (kind === "drawer") {
    if (block.drawer !== "none") writer.code("pulse", Number(block.drawer) - 1, ...PULSE);
  } else return false;
  return true;
}

export async function writeBlocks(
  items: readonly (TextLine | SortedBlock)[],
  writer: Writer,
  context: LayoutContext,
): Promise<void> {
  let lines = 0;
  for (const item of items) {
    if (item.kind === "page") await writePage(item.block, writer, atPath(context, item.path));
    else if (item.kind === "line" || !writeAction(item, writer, context)) {
      const pieces = item.kind === "line" ? [item] : layOut(item, context.model.width, atPath(context, item.path));
      for (const piece of pieces instanceof Promise ? await pieces : pieces) {
        if (piece.kind === "line") checkLines(++lines);
        // Shaping a line and drawing it are both slow.
        if (piece.kind === "line" && piece.runs.some(({ shaped }) => shaped)) await yieldIfBusy();
        writer.write(piece);
        // Awaiting nothing would still cost a turn of the microtask queue for each line.
        const pause = yieldIfBusy();
        if (pause) await pause;
      }
    }
  }
  writer.restoreDefaults();
}

const opensDrawer = ({ drawer = "none" }: Block): boolean => drawer !== "none";

export async function receiptBytes(payload: PrintPayload, settings: EscposSettings, request: Request): Promise<Buffer> {
  const { header, content, footer, template, feed, cut, drawer, beep, copies } = payload;
  if (copies > RECEIPT_LIMITS.copies) throw tooLarge(`copies is ${copies}; the limit is ${RECEIPT_LIMITS.copies}.`);
  if (header?.some(opensDrawer)) checkDrawer(request, "header");
  if (content?.some(opensDrawer)) checkDrawer(request, "content");
  if (footer?.some(opensDrawer)) checkDrawer(request, "footer");
  if (opensDrawer(payload)) checkDrawer(request, "drawer");

  const context = createContext(settings, request);
  let items: (TextLine | SortedBlock)[] = chooseContent(payload, request.warn);
  if (template !== undefined) items = await layTemplate(template, payload, atPath(context, "template"));
  if (header) items = [...sortBlocks(header, "header"), ...items];
  if (footer) items = [...items, ...sortBlocks(footer, "footer")];
  if (feed !== undefined) items.push({ kind: "feed", block: { feed }, path: "feed" });
  if (items.length === 0 && !cut && !drawer && !beep && template === undefined) {
    throw invalid("content is missing: it must be text, a picture, a block or a list of them.");
  }
  checkDrawings(items);

  const writer = new Writer(context.model);
  writer.start(payload);
  const copyStart = writer.length;
  await writeBlocks(items, writer, context);
  // No blank slip follows a receipt that ends with its own cut, or one that only opens the drawer or beeps.
  const last = items.findLast(({ kind }) => kind !== "drawer" && kind !== "beep");
  if (cut !== "none" && (last ? last.kind !== "cut" : cut)) writer.cut(cut ?? "partial");
  writer.repeat(copyStart, copies);
  if (drawer) writeAction({ kind: "drawer", block: { drawer }, path: "drawer" }, writer, context);
  if (beep) writeAction({ kind: "beep", block: { beep }, path: "beep" }, writer, context);
  return writer.finish();
}
