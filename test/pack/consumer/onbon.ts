import { onbon, type Bitmap } from "@placard/node-red-placard";

const options: onbon.Options = { model: "bx-5q1", width: 128, height: 64 };
const spans: onbon.Span[] = [{ text: "OK", color: "green" }, { text: 21.5 }];
const area: onbon.DynamicAreaPayload = { pages: ["a", { text: spans }], border: true, address: "all" };
const dim: onbon.CommandPayload = { command: "set-brightness", level: 3 };

export const updates = [area, spans, 21.5, "text", Buffer.from("text")].map((each) =>
  onbon.encodeDynamicArea(each, options),
);
const widgets: onbon.Widget[] = [{ clock: true }, { bar: 82, top: 16, rules: [{ when: "oee < 60", color: "red" }] }];
export const board = onbon.encodeDynamicArea({ widgets, values: { oee: 82 } }, { model: "bx-6q1", timeZone: "UTC" });
export const table = onbon.encodeDynamicArea([["Plan", 1200]]);
export const commands = [onbon.encodeCommand("ping"), onbon.encodeCommand(dim)];
export const screen = onbon.createEmulator({ ...options, address: 2 });
export const picture: Bitmap = screen.render();

export function pagesIn(message: onbon.Message): onbon.Page[] {
  return message.kind === "request" && message.command === "update" ? message.pages : [];
}

export function mistakes(): void {
  // @ts-expect-error -- no such command
  onbon.encodeCommand("pnig");
  // @ts-expect-error -- no such command
  onbon.encodeCommand({ command: "set-brigthness", level: 3 });
  // @ts-expect-error -- no such effect
  void onbon.encodeDynamicArea({ text: "a", effect: "scrol-left" });
  // @ts-expect-error -- no such option
  onbon.createDecoder({ modle: "bx-5e1" });
}
