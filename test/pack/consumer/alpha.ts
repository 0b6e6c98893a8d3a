import { alpha, type Bitmap } from "@placard/node-red-placard";

const options: alpha.Options = { model: "betabrite", checksum: true };
const spans: alpha.Span[] = [{ text: "OK", color: "green" }, { time: true }];
const alert: alpha.TextPayload = { text: spans, priority: true };
const day: alpha.CommandPayload = { command: "set-day", day: "friday" };

export const frames: Buffer[] = [
  alpha.encodeText("Hello", options),
  alpha.encodeText(21.5),
  alpha.encodeText(spans),
  alpha.encodeText(alert),
  alpha.encodeText({ template: "{{count}}", values: { count: 7 } }),
  alpha.encodeString(7),
  alpha.encodeCommand("soft-reset"),
  alpha.encodeCommand("read-text"),
  alpha.encodeCommand(day),
];

export const sign = alpha.createEmulator({ ...options, address: "01" });
export const decoder = alpha.createDecoder();
export const picture: Bitmap = sign.render();

export function writtenLabels(frame: alpha.DecodedFrame): string[] {
  return frame.commands.flatMap((command: alpha.Command) => (command.command === "write-text" ? [command.label] : []));
}

export function mistakes(command: alpha.Command): unknown[] {
  return [
    // @ts-expect-error A misspelt command.
    alpha.encodeCommand("soft-rest"),
    // @ts-expect-error This command needs its time.
    alpha.encodeCommand("set-time"),
    // @ts-expect-error A misspelt field.
    alpha.encodeText({ text: "OK", colour: "green" }),
    // @ts-expect-error A misspelt option.
    alpha.encodeText("OK", { checksun: true }),
    // @ts-expect-error Only some commands have a label.
    command.label,
  ];
}
