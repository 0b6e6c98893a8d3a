import { PlacardError, quote } from "../../base/errors";
import { asBuffer } from "../../base/util";
import { decodeCommand } from "../codec/decode-command";
import type { Model } from "../models";
import { pictureBitmap, type PictureData } from "../content/encode-picture";
import type { SpecialPayload } from "../schema/command";

/** What a read command puts in `msg.payload`. */
export function readReply(asked: SpecialPayload, commands: readonly string[], model: Model): object {
  if (asked.command === "backup") return { backup: commands.map((command) => command.replaceAll("\0", "")) };
  const decoded = decodeCommand(commands[0], model);
  if (!decoded)
    throw new PlacardError(
      "REJECTED",
      `The sign's answer to ${asked.command} is in no known form: ${quote(commands[0])}.`,
    );
  const { command, spans, ...fields } = decoded;
  if (command === "clear-memory") return { files: [] };
  if (command === "write-picture") {
    const image = pictureBitmap(fields as unknown as PictureData);
    return { ...fields, image: { ...image, data: asBuffer(image.data) } };
  }
  return asked.command === "read-text" && asked.spans ? { ...fields, text: spans } : fields;
}
