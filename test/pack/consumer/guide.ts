import { guide } from "@placard/node-red-placard";

const options: guide.Options = { model: "epg-jr", onWarning: (warning) => warning.length };
const span: guide.Span = { text: "Sale", color: "yellow" };
const ad: guide.CommandPayload = {
  command: "local-ad",
  number: 2,
  lines: ["Today", { text: [span], align: "center" }],
};
const list: guide.ListedCommand[] = [{ command: "ad-reset" }, { command: "clock", time: new Date() }];
const xmltv = `<tv><programme channel="4" start="20270101200000 +0000"><title>News</title></programme></tv>`;
const now = "2027-01-01T20:00:00Z";
const listings: guide.ListingsPayload = { listings: xmltv, now, channels: ["4", 7, { channel: "HBO", color: "red" }] };

export const frames: Buffer[] = [
  guide.encodeCommand(ad, options),
  guide.encodeCommand(list),
  guide.encodeCommand("save"),
  guide.encodeCommand("clock"),
  guide.encodeCommand({ command: "topline", text: 21.5 }),
];

export const feeds: Promise<Buffer>[] = [
  guide.encodeListings(listings),
  guide.encodeListings({ listings: Buffer.from(xmltv), now }),
  guide.encodeListings([{ channel: "4 WXYZ", title: "News", start: "20:00" }]),
];

export const box = guide.createEmulator({ selectCode: "DEN", onNote: (note) => note.length });
export const named: guide.Emulator = box;
export const decoder: guide.Decoder = guide.createDecoder();

export function describe(command: guide.Command): string {
  if (command.command === "program") return `${command.source}: ${command.text}`;
  return command.command === "lineup" ? command.channels.map(({ source }) => source).join() : command.command;
}

export function mistakes(): void {
  // @ts-expect-error A misspelt command.
  guide.encodeCommand("sav");
  // @ts-expect-error A command that needs its fields.
  guide.encodeCommand("program");
  // @ts-expect-error A misspelt command in an object.
  guide.encodeCommand({ command: "local-add", lines: "Hi" });
  // @ts-expect-error A model that does not exist.
  guide.createDecoder({ model: "esquire" });
}
