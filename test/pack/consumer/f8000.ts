import { f8000, type Bitmap } from "@placard/node-red-placard";

const options: f8000.Options = { model: "tn3270", codePage: "1140" };
const spans: f8000.Span[] = [{ text: "Stock", color: "red" }];
const fields: f8000.Field[] = [{ row: 2, col: 2, name: "qty", length: 5, numeric: true }];
const screen: f8000.Screen = { screen: "count", text: spans, fields };
const payloads: f8000.ScreenPayload[] = ["Hello", 21.5, Buffer.from("Hello"), spans, fields, screen];
const commands: f8000.CommandPayload[] = ["erase-all-unprotected", { command: "write", orders: [{ text: "Hi" }] }];

export const terminal = f8000.createEmulator(options);
export const named: f8000.Emulator = terminal;
export const frames = [
  ...commands.map((command) => f8000.encodeCommand(command, options)),
  ...payloads.map((payload) => f8000.encodeScreen(payload, options)),
];
for (const frame of frames) terminal.write(frame);
export const picture: Bitmap = terminal.render();

export function texts(record: f8000.HostRecord): string[] {
  if (record.command !== "erase-write" || !record.control?.unlock) return [];
  return record.orders.flatMap((order: f8000.Order) => (order.order === "text" ? [order.text] : []));
}
export const shown = f8000.createDecoder(options).push(Buffer.concat(frames)).flatMap(texts);
export const input: f8000.TerminalRecord[] = f8000
  .createDecoder({ ...options, from: "terminal" })
  .push(terminal.press("pf3"));
export const key: f8000.Key | undefined = input[0].key;

export function mistakes(): void {
  // @ts-expect-error -- a misspelt command
  f8000.encodeCommand("erase-wirte");
  // @ts-expect-error -- a misspelt order
  f8000.encodeCommand({ command: "write", orders: [{ order: "start-feild" }] });
  // @ts-expect-error -- a misspelt option
  f8000.encodeScreen("Hello", { modle: "tn3270" });
  // @ts-expect-error -- no terminal has this key
  terminal.press("pf25");
}
