/** From an `alpha-text` payload to the data of its TEXT file. */
import { invalid, unsupported } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import type { MarkedSpan } from "../../text/markup";
import { pictureCall } from "../codec/calls";
import { encodeCharacters } from "../codec/characters";
import { overlay, PLAIN } from "../codec/style";
import {
  CODES,
  DATE_FORMATS,
  FIRST_COUNTER,
  GRAPHICS,
  LINE_PITCH,
  SHORT_FILE,
  TEMPERATURES,
  type Position,
} from "../codec/tables/codes";
import { dotsFor } from "../drawing/glyphs";
import { has, hasTwoLines, type Feature, type Model } from "../models";
import type { Span, Style, TextPayload } from "../schema/content";
import { checkPictureKind } from "./encode-picture";
import { findOverflows } from "./fit";
import { INSERT_NAMES, readSpans } from "./spans";
import { TextWriter, type Holding, type HoldString } from "./text-writer";

/** A stored picture: the code that shows it, and the room that it takes. */
export interface PictureCall {
  call: string;
  width: number;
  height: number;
}

/** What managed memory offers that a lone encoder lacks. */
export interface ManagedFiles {
  holdString?: HoldString;
  /** Whether STRING files take all the characters with their colours, and not only a template's values. */
  holdsEverything?: boolean;
  findPicture?: (label: string) => PictureCall | undefined;
}

function encodeInserts(span: Span, model: Model, managed: ManagedFiles): string {
  const { time, date, temperature, counter, string, picture } = span;
  const need = (feature: Feature, what: string): void => {
    if (!has(model, feature)) {
      throw unsupported(`The ${model.title} cannot show ${what}. Put it in the text from your flow.`);
    }
  };
  let codes = time ? CODES.time : "";
  if (date) {
    need("date", "the date");
    codes += CODES.date + DATE_FORMATS[date];
  }
  if (temperature) {
    need("temperature", "the temperature");
    codes += CODES.extended + TEMPERATURES[temperature];
  }
  if (counter) {
    need("counters", "a counter");
    codes += CODES.extended + String.fromCharCode(FIRST_COUNTER + counter - 1);
  }
  if (string !== undefined) codes += CODES.string + string;
  if (picture === undefined) return codes;
  checkPictureKind(picture, model);
  return codes + (managed.findPicture?.(picture)?.call ?? pictureCall(picture));
}

/**
 * Each placeholder's value has a STRING file of its own. A placeholder that comes again, as in a list, joins the file
 * before it with the text in between, so that a list can grow without a change to its TEXT file.
 */
function chooseHoldings(spans: readonly MarkedSpan<Span>[], { holdString, holdsEverything }: ManagedFiles): Holding[] {
  if (!holdString) return [];
  if (holdsEverything) return spans.map(({ text, inserted }) => (text || inserted !== undefined ? "joined" : "inline"));
  const holdings: Holding[] = [];
  const seen = new Set<string>();
  for (const [at, { text = "", inserted }] of spans.entries()) {
    if (inserted === undefined || encodeCharacters(text).length > SHORT_FILE) continue;
    const isRepeat = seen.has(inserted);
    seen.add(inserted);
    for (const between of spans.slice(holdings.length, at)) {
      holdings.push(isRepeat && between.text ? "joined" : "inline");
    }
    holdings.push(isRepeat ? "joined" : "value");
  }
  return holdings;
}

function warnIfCutToOneLine(span: Span, style: Style, model: Model, managed: ManagedFiles, warn: Warn): void {
  const { font, position = "middle" } = style;
  if (position === "middle" || !hasTwoLines(model)) return;
  const reason = `in the position ${position}: the ${model.title} draws its full height only in middle.`;
  if (span.text && font && model.fonts.includes(font) && dotsFor({ font })("A").height > LINE_PITCH) {
    warn(`The font ${font} shows seven rows high ${reason}`);
  }
  if (span.picture !== undefined && (managed.findPicture?.(span.picture)?.height ?? 0) > LINE_PITCH) {
    warn(`The picture ${span.picture} shows only its top ${LINE_PITCH} rows ${reason}`);
  }
}

/** The payload's own inserts, as a span to follow the text. */
function trailingInserts(payload: TextPayload): Span | undefined {
  let inserts: Span | undefined;
  for (const name of INSERT_NAMES) if (payload[name] !== undefined) inserts = { ...inserts, [name]: payload[name] };
  return inserts;
}

export function encodeTextData(
  payload: TextPayload,
  model: Model,
  request: Request,
  managed: ManagedFiles = {},
): string {
  const base = overlay(PLAIN, payload);
  const inserts = trailingInserts(payload);
  const spans = readSpans(payload, model, request);
  if (inserts) spans.push(inserts);
  else if (payload.text === undefined && payload.template === undefined && !(String(base.mode) in GRAPHICS)) {
    throw invalid("text is missing: give text, a template, or clear: true.");
  }
  const canRotate = model.modes.includes("rotate");
  const pictureWidth = (label: string): number => managed.findPicture?.(label)?.width ?? 0;
  const overflows = base.mode === undefined && canRotate ? findOverflows(spans, base, model, pictureWidth) : [];
  const modeIn = (position: Position | undefined): Style["mode"] =>
    base.mode ?? (overflows.includes(position) ? "rotate" : "hold");
  const mode = modeIn(base.position);
  const isTall = model.height >= 15 && (!canRotate || spans.some((span) => span.text?.includes("\n")));
  const position = base.position ?? (isTall && mode !== "rotate" ? "fill" : "middle");

  const usual = overlay({ mode, position, color: "red" }, base);
  const holdings = chooseHoldings(spans, managed);
  const writer = new TextWriter(model, request.warn, managed.holdString);
  spans.forEach((span, at) => {
    const style = overlay(usual, span);
    style.mode = span.mode ?? modeIn(span.position ?? base.position);
    warnIfCutToOneLine(span, style, model, managed, request.warn);
    const characters = encodeCharacters(span.text ?? "");
    const codes = encodeInserts(span, model, managed);
    const holding = holdings.at(at) ?? "inline";
    // A mode with no text is a part of its own: the exit of the text before.
    const isBareMode = span.mode !== undefined && !(span.graphic ?? span.exit ?? span.page);
    if (characters || codes || holding !== "inline" || isBareMode) writer.write(characters, codes, style, holding);
    if (span.graphic) writer.play(span.graphic, style);
    if (span.exit) writer.play(span.exit, style);
    if (span.page) writer.turnPage();
  });
  // A graphic needs no text.
  if (writer.finish() === "" && String(mode) in GRAPHICS) writer.write("", "", { mode, position });
  return writer.finish();
}
