/** Whole frames for a payload, with no link and no managed memory. */
import type { Request } from "../../protocol/request";
import { headerOf } from "../codec/header";
import { checkLonePicture, pictureContent, plainCommands, stringContent, textContent, type Content } from "./content";
import { encodeSpecial } from "../commands/encode";
import { encodeFrame, INNER_PAUSE } from "../codec/frame";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { modelOf, type AlphaSettings } from "../settings";
import type { SpecialPayload } from "../schema/command";

/** Each command has its own frame: nesting needs pauses, which a Buffer cannot carry. */
function frames(to: string, commands: readonly string[], settings: AlphaSettings): Buffer {
  const encoded = commands.map((command) => encodeFrame(to, [command], settings));
  return encoded.length === 1 ? encoded[0] : Buffer.concat(encoded);
}

const contentFrames = (content: Content, settings: AlphaSettings): Buffer =>
  frames(content.to, plainCommands(content), settings);

export function textFrames(payload: TextPayload, settings: AlphaSettings, request: Request): Buffer {
  if (payload.ttl !== undefined)
    request.warn("ttl was ignored: only a link can remove content later. Send clear then.");
  return contentFrames(textContent(payload, modelOf(settings), request), settings);
}

export const stringFrames = (payload: StringPayload, settings: AlphaSettings, request: Request): Buffer =>
  contentFrames(stringContent(payload, modelOf(settings), request), settings);

export async function pictureFrames(
  payload: PicturePayload,
  settings: AlphaSettings,
  request: Request,
): Promise<Buffer> {
  const content = await pictureContent(payload, modelOf(settings), request);
  checkLonePicture(content, request.warn);
  return contentFrames(content, settings);
}

export function specialFrames(payload: SpecialPayload, settings: AlphaSettings, request: Request): Buffer {
  const [to, commands] = [headerOf(payload, request), encodeSpecial(payload, modelOf(settings), request)];
  if (payload.command !== "raw") return frames(to, commands, settings);
  if (commands.length > 1)
    request.warn(`A sign needs ${INNER_PAUSE} ms after each byte 02 of a nested frame, which a Buffer cannot carry.`);
  return encodeFrame(to, commands, settings);
}
