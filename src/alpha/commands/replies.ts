import { PlacardError, quote } from "../../base/errors";
import { asBuffer } from "../../base/util";
import { decodeCommand } from "../codec/decode-command";
import type { FileShape } from "../codec/files";
import { cropPicture, pictureBitmap } from "../codec/picture-data";
import type { Model } from "../models";
import type { SpecialPayload } from "../schema/command";

/** What a read command puts in `msg.payload`. A picture is cut back to the size of `unpadded`, if that is given. */
export function readReply(
  asked: SpecialPayload,
  commands: readonly string[],
  model: Model,
  unpadded?: FileShape,
): object {
  if (asked.command === "backup") return { backup: commands.map((command) => command.replaceAll("\0", "")) };
  const decoded = decodeCommand(commands[0], model);
  if (!decoded) {
    throw new PlacardError(
      "REJECTED",
      `The sign's answer to ${asked.command} is in no known form: ${quote(commands[0])}.`,
    );
  }
  if (decoded.command === "clear-memory") return { files: [] };
  if (decoded.command === "write-text" || decoded.command === "write-string") {
    return { label: decoded.label, text: asked.command === "read-text" && asked.spans ? decoded.spans : decoded.text };
  }
  const fields = Object.fromEntries(Object.entries(decoded).filter(([name]) => name !== "command"));
  if (decoded.command === "write-picture") {
    const picture = unpadded ? cropPicture(decoded, unpadded) : decoded;
    const image = pictureBitmap(picture);
    return { ...fields, ...picture, image: { ...image, data: asBuffer(image.data) } };
  }
  return fields;
}
