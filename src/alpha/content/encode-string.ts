/** From an `alpha-string` payload to the data of its STRING file. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Request } from "../../protocol/request";
import { encodeCharacters } from "../codec/characters";
import { encodeStyleChange } from "../codec/style";
import { CODES, SHORT_FILE } from "../codec/tables/codes";
import type { Model } from "../models";
import type { StringPayload, Style } from "../schema/content";
import { readSpans } from "./spans";

/** What the manual allows in a STRING file, apart from text and the time. */
const STRING_STYLE = ["color", "font", "speed", "fixedLeft", "wide"] as const;

export function encodeStringData(payload: StringPayload, model: Model, request: Request): string {
  if (payload.text === undefined && payload.template === undefined) {
    throw invalid("text is missing: give text, a template, or clear: true.");
  }
  let data = "";
  let previous: Style = {};
  for (const span of readSpans(payload, model, request)) {
    const allowed: string[] = [...STRING_STYLE, "text", "time", "inserted"];
    const refused = keysOf(span).find((name) => span[name] !== undefined && !allowed.includes(name));
    if (refused) throw unsupported(`A STRING file cannot hold ${refused}. Put that in the text that calls it.`);
    const { wide = false, ...style }: Style = {
      color: payload.color,
      font: payload.font,
      speed: payload.speed,
      ...span,
    };
    if (style.color?.startsWith("rainbow")) request.warn("Rainbow colours do not work in a STRING file.");
    data += encodeStyleChange({ ...previous, wide: undefined }, style, model, request.warn);
    if (wide !== (previous.wide ?? false)) data += wide ? "\x12" : "\x11";
    data += encodeCharacters(span.text ?? "") + (span.time ? CODES.time : "");
    previous = { ...style, wide };
  }
  // An oversized write would empty the file.
  if (data.length > SHORT_FILE) {
    throw tooLarge(`text takes ${data.length} bytes, and a STRING file holds ${SHORT_FILE}. Shorten it.`);
  }
  return data;
}
