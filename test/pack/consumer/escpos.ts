import { escpos, type Bitmap } from "@placard/node-red-placard";

const options: escpos.Options = { model: "tm-t20", cjk: "gbk", onWarning: (text) => text.length };
const total: escpos.Span = { text: 9.5, bold: true };
const blocks: escpos.Block[] = [{ text: [{ text: "Total " }, total] }, { qr: 42 }];
const receipt: escpos.ReceiptPayload = { content: blocks, copies: 2, drawer: 1, cut: false };
const command: escpos.CommandPayload = { command: "open-drawer", drawer: 2 };

export const jobs: Promise<Buffer>[] = [
  escpos.encodeReceipt("Hello", options),
  escpos.encodeReceipt(21.5),
  escpos.encodeReceipt(["Hello", { rule: true }, { table: [["Tea", 2, null]] }, { cut: true }]),
  escpos.encodeReceipt({ table: [{ item: "Tea", price: 2 }] }),
  escpos.encodeReceipt({ template: "{{n}}", values: { n: 1 } }),
  escpos.encodeReceipt(receipt),
  escpos.encodeCommand("open-drawer"),
  escpos.encodeCommand(command),
];

export const printer: escpos.PrinterEmulator = escpos.createEmulator({ model: "a794", onNote: (text) => text });
export const paper: Bitmap = printer.render();
export const replies: escpos.Reply[] = escpos
  .createDecoder({ from: "printer" })
  .push(printer.sense({ paperOut: true }));

export function pulseTimes(decoded: escpos.DecodedCommand): [number, number, number] | undefined {
  return decoded.code === "pulse" ? decoded.values : undefined;
}

export function mistakes(): void {
  // @ts-expect-error -- a misspelt command
  void escpos.encodeCommand("opn-drawer");
  // @ts-expect-error -- a misspelt option
  void escpos.encodeReceipt("Hello", { modle: "a794" });
  // @ts-expect-error -- a misspelt field
  void escpos.encodeReceipt({ txet: "Hello" });
}
