/** Whole frames for a payload, with no link and no managed memory. */
import type { Request } from "../../protocol/request";
import { encodeFrame, INNER_PAUSE } from "../codec/frame";
import { encodeHeader } from "../codec/header";
import { encodeSpecial } from "../commands/encode";
import type { SpecialPayload } from "../schema/command";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { resolveModel, type AlphaSettings } from "../settings";
import {
  checkLonePicture,
  pictureContent,
  plainCommands,
  stringContent,
  textContent,
  type SignContent,
} from "./content";

/** Each command has its own frame: nesting needs pauses, which a Buffer cannot carry. */
function frames(header: string, commands: readonly string[], settings: AlphaSettings): Buffer {
  const encoded = commands.map((command) => encodeFrame(header, [command], settings));
  return encoded.length === 1 ? encoded[0] : Buffer.concat(encoded);
}

const contentFrames = (content: SignContent, settings: AlphaSettings): Buffer =>
  frames(content.header, plainCommands(content), settings);

export function textFrames(payload: TextPayload, settings: AlphaSettings, request: Request): Buffer {
  if (payload.ttl !== undefined) {
    request.warn("ttl was ignored: only a link can remove content later. Send clear then.");
  }
  if ((payload.start ?? payload.days) !== undefined) {
    request.warn("start, stop and days run by the sign's clock, which only a link sets. Send sync-clock too.");
  }
  return contentFrames(textContent(payload, resolveModel(settings), request), settings);
}

export const stringFrames = (payload: StringPayload, settings: AlphaSettings, request: Request): Buffer =>
  contentFrames(stringContent(payload, resolveModel(settings), request), settings);

export async function pictureFrames(
  payload: PicturePayload,
  settings: AlphaSettings,
  request: Request,
): Promise<Buffer> {
  const content = await pictureContent(payload, resolveModel(settings), request);
  checkLonePicture(content, request.warn);
  return contentFrames(content, settings);
}

export function specialFrames(payload: SpecialPayload, settings: AlphaSettings, request: Request): Buffer {
  const header = encodeHeader(payload, request);
  const commands = encodeSpecial(payload, resolveModel(settings), request);
  if (payload.command === "clear-memory" && payload.putBack) {
    request.warn("putBack was ignored: only a link knows what the sign showed. Send the content again.");
  }
  if (payload.command !== "raw") return frames(header, commands, settings);
  if (commands.length > 1) {
    request.warn(`A sign needs ${INNER_PAUSE} ms after each byte 02 of a nested frame, which a Buffer cannot carry.`);
  }
  return encodeFrame(header, commands, settings);
}
