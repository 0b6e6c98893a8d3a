/** From a payload's text, spans or template to spans in the sign's own characters. */
import { keysOf } from "../../base/util";
import type { Request } from "../../protocol/request";
import { createSpanReader } from "../../schema/spans";
import type { MarkedSpan } from "../../text/markup";
import { fitCharacters } from "../codec/characters";
import { has, type Model } from "../models";
import { INSERTS, SPAN, type Span, type StringPayload, type TextPayload } from "../schema/content";

export const INSERT_NAMES = keysOf(INSERTS);
/** No sign holds more, so longer text is refused before any work is spent on it. */
const MAX_CHARACTERS = 65_535;
export const spanReader = createSpanReader(SPAN, { standalone: INSERT_NAMES, maxLength: MAX_CHARACTERS });

/** The spans of a payload, with their text as the sign will show it. */
export function readSpans(payload: TextPayload | StringPayload, model: Model, request: Request): MarkedSpan<Span>[] {
  const spans = spanReader.read(payload, request) ?? [];
  const pictographs = has(model, "pictographs");
  return spans.map((span, at) => {
    if (!span.text) return span;
    // The line ending that closes a file or a template is not a wish for an empty line.
    const literal = at === spans.length - 1 && span.text.endsWith("\n") ? span.text.slice(0, -1) : span.text;
    const shown = fitCharacters(literal, { pictographs }, request.warn);
    return shown === span.text ? span : { ...span, text: shown };
  });
}
