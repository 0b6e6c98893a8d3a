/** From a payload's text, spans or template to the data of a TEXT or STRING file. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import { createSpanReader } from "../../schema/spans";
import type { MarkedSpan } from "../../text/markup";
import { encodeCharacters, fitCharacters } from "../codec/characters";
import { encodeModeField, encodeStyleChange, overlay, PLAIN } from "../codec/style";
import {
  CODES,
  DATE_FORMATS,
  FIRST_COUNTER,
  GRAPHICS,
  NAME_LENGTH,
  SHORT_FILE,
  TEMPERATURES,
  type Mode,
} from "../codec/tables/codes";
import { dotsFor } from "../drawing/glyphs";
import { has, type Model } from "../models";
import { INSERTS, SPAN, type Span, type StringPayload, type Style, type TextPayload } from "../schema/content";

/** What managed memory knows that a lone encoder does not. */
export interface ManagedFiles {
  /** Puts a template's value in a STRING file and gives its label, or declines. */
  holdValue?: (data: string) => string | undefined;
  /** The call for a stored picture and its width, if the picture is known. */
  findPicture?: (label: string) => { call: string; width: number } | undefined;
}

const INSERT_NAMES = keysOf(INSERTS);
/** No sign holds more, so longer text is refused before any work is spent on it. */
const MAX_CHARACTERS = 65_535;
const spanReader = createSpanReader(SPAN, { standalone: INSERT_NAMES, maxLength: MAX_CHARACTERS });

export const pictureCall = (label: string): string =>
  label.length === 1 ? CODES.dots + label : `${CODES.largePicture}L${label.padStart(NAME_LENGTH)}0000`;

/** Whether the data of a TEXT file shows this picture, still or as the first frame of a Quick Flick. */
export const callsPicture = (data: string, label: string): boolean =>
  label.length === 1
    ? data.includes(CODES.dots + label)
    : ["L", "C"].some((manner) => data.includes(CODES.largePicture + manner + label.padStart(NAME_LENGTH)));

/** The spans of a payload, with their text as the sign will show it. */
function readSpans(payload: TextPayload | StringPayload, model: Model, request: Request): MarkedSpan<Span>[] {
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

/** Roughly how each insert will look, for deciding whether a line fits. */
function sampleInserts(span: Span): string {
  const { time, date, temperature, counter, string } = span;
  return `${time ? "00:00 AM" : ""}${date ? "00/00/00" : ""}${temperature ? "00°F" : ""}${(counter ?? string) ? "0000" : ""}`;
}

/** Whether the spans that have no mode of their own fit across the sign, line by line. */
function fits(spans: readonly Span[], base: Style, model: Model, links: ManagedFiles): boolean {
  let width = 0;
  let position = base.position;
  for (const span of spans) {
    if (span.mode !== undefined || (span.position ?? base.position) !== position) width = 0;
    position = span.position ?? base.position;
    if (span.mode !== undefined) continue;
    const dots = dotsFor(overlay(base, span));
    for (const character of (span.text ?? "") + sampleInserts(span)) {
      width = character === "\n" ? 0 : width + dots(character).columns.length;
      if (width > model.width + 1) return false;
    }
    width += span.picture === undefined ? 0 : (links.findPicture?.(span.picture)?.width ?? 0);
    if (width > model.width + 1) return false;
    if (span.page) width = 0;
  }
  return true;
}

function encodeInserts(span: Span, model: Model, links: ManagedFiles): string {
  const { time, date, temperature, counter, string, picture } = span;
  const lacking =
    (date && !has(model, "date") && "date") || (temperature && !has(model, "temperature") && "temperature");
  if (lacking) throw unsupported(`The ${model.title} cannot show the ${lacking}. Put it in the text from your flow.`);
  let codes = time ? CODES.time : "";
  if (date) codes += CODES.date + DATE_FORMATS[date];
  if (temperature) codes += CODES.extended + TEMPERATURES[temperature];
  if (counter) codes += CODES.extended + String.fromCharCode(FIRST_COUNTER + counter - 1);
  if (string !== undefined) codes += CODES.string + string;
  if (picture === undefined) return codes;
  if (picture.length > 1) checkLargePictures(picture, model);
  return codes + (links.findPicture?.(picture)?.call ?? pictureCall(picture));
}

export function checkLargePictures(label: string, model: Model): void {
  if (has(model, "largePictures")) return;
  throw unsupported(
    `The picture "${label}" has a name, but the ${model.title} has no large pictures. Use a label of one character.`,
  );
}

/** The payload's own inserts, as a span to follow the text. */
function trailingInserts(payload: TextPayload): Span | undefined {
  let inserts: Span | undefined;
  for (const name of INSERT_NAMES) if (payload[name] !== undefined) inserts = { ...inserts, [name]: payload[name] };
  return inserts;
}

export function encodeTextData(payload: TextPayload, model: Model, request: Request, links: ManagedFiles = {}): string {
  const { warn } = request;
  const base = overlay(PLAIN, payload);
  const inserts = trailingInserts(payload);
  const spans = readSpans(payload, model, request);
  if (inserts) spans.push(inserts);
  else if (payload.text === undefined && payload.template === undefined && !(String(base.mode) in GRAPHICS)) {
    throw invalid("text is missing: give text, a template, or clear: true.");
  }
  const canRotate = model.modes.includes("rotate");
  const mode = base.mode ?? (!canRotate || fits(spans, base, model, links) ? "hold" : "rotate");
  const isTall = model.height >= 15 && (!canRotate || spans.some((span) => span.text?.includes("\n")));
  const position = base.position ?? (isTall && mode !== "rotate" ? "fill" : "middle");

  const usual = overlay({ mode, position, color: "red" }, base);
  const writer = new PartWriter(model, warn);
  for (const span of spans) {
    const style = overlay(usual, span);
    const characters = encodeCharacters(span.text ?? "");
    const label =
      span.inserted !== undefined && characters.length <= SHORT_FILE ? links.holdValue?.(characters) : undefined;
    const content = (label === undefined ? characters : CODES.string + label) + encodeInserts(span, model, links);
    // A mode with no text is a part of its own: the exit of the text before.
    if (content || (span.mode && !(span.graphic ?? span.exit ?? span.page))) writer.write(content, style);
    if (span.graphic) writer.play(span.graphic, style);
    if (span.exit) writer.play(span.exit, style);
    if (span.page) writer.turnPage();
  }
  // A graphic needs no text.
  if (writer.data === "" && mode in GRAPHICS) writer.write("", { mode, position });
  return writer.data;
}

/** Writes content, starting a new part wherever the mode or the position changes. */
class PartWriter {
  data = "";
  private style = PLAIN;
  private inPart = false;

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
  ) {}

  write(content: string, style: Style): void {
    const { mode = "hold", position = "middle" } = style;
    if (!this.inPart || mode !== this.style.mode || position !== this.style.position) {
      // Blanks between the parts of a template are layout, not a part.
      if (this.data !== "" && /^[ \r]+$/.test(content)) return;
      if (mode !== "none") this.data += encodeModeField(mode, position, this.model, this.warn);
      // Each part names its colour, in case the sign goes back to choosing one itself.
      this.style = overlay(this.style, { mode, position, color: "none" });
      this.inPart = true;
    }
    if (content === "") return;
    this.data += encodeStyleChange(this.style, style, this.model, this.warn) + content;
    this.style = style;
  }

  /** A mode field with no text after it: an animation, or the exit of the text before. */
  play(mode: Mode, { position = "middle" }: Style): void {
    this.data += encodeModeField(mode, position, this.model, this.warn);
    this.inPart = false;
  }

  turnPage(): void {
    if (has(this.model, "newPage")) this.data += CODES.page;
    else this.inPart = false;
  }
}

/** What the manual allows in a STRING file, apart from text and the time. */
const STRING_STYLE = ["color", "font", "speed", "fixedLeft", "wide"] as const;

export function encodeStringData(payload: StringPayload, model: Model, request: Request): string {
  if (payload.text === undefined && payload.template === undefined)
    {throw invalid("text is missing: give text, a template, or clear: true.");}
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
  if (data.length > SHORT_FILE)
    {throw tooLarge(`text takes ${data.length} bytes, and a STRING file holds ${SHORT_FILE}. Shorten it.`);}
  return data;
}
