/** Lays a TEXT file out as the scenes that a sign plays one after another. */
import { lookUp } from "../../base/util";
import { createBitmap, parseRgb, paste, setPixel, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { twoDigits, WEEKDAYS } from "../../schema/time-fields";
import { decodeParts, tokenize, type Part } from "../codec/decode-text";
import { fileKey } from "../codec/files";
import { pictureBitmap } from "../codec/picture-data";
import { CODES, COLORS, fromHex, GRAPHICS, LINE_PITCH, PALETTE, type FontName, type Mode } from "../codec/tables/codes";
import { DESCENT, dotsFor } from "../drawing/glyphs";
import { has, hasTwoLines, type Model } from "../models";
import type { Span } from "../schema/content";
import { signClock, signWeekday, type SignState } from "./state";

/** A character or a picture. `draw` is not called for what is out of sight. */
export interface Glyph {
  width: number;
  height: number;
  span: Part["spans"][number];
  isSpace?: boolean;
  draw(target: Bitmap, left: number, top: number): void;
}

export interface Scene {
  mode: Mode;
  /** The rows of the sign that it uses. */
  top: number;
  height: number;
  lines: Glyph[][];
  /** The style at its end, which decides its timing. */
  style: Part["spans"][number];
}

const MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
const RAINBOW = [1, 7, 3, 8, 2].map((index) => PALETTE[index]);
/** What a sign with three colours makes of the picture values. */
const THREE_COLORS = "012312333";
/** On a sign with three fonts, all others look like `seven`. */
const THREE_FONTS: Partial<Record<FontName, FontName>> = {
  five: "five",
  "seven-fancy": "seven-fancy",
  "seven-wide-stroke-fancy": "seven-fancy",
};
const ROOM_TEMPERATURE = 70;

function insertText(
  { time, date, temperature, counter, picture }: Span,
  state: SignState,
  model: Model,
  now: number,
): string {
  const clock = signClock(state, now);
  if (time) {
    const hours = clock.getHours();
    const minutes = twoDigits(clock.getMinutes());
    return state.registers.timeFormat === "M"
      ? `${twoDigits(hours)}:${minutes}`
      : `${hours % 12 || 12}:${minutes} ${hours < 12 ? "AM" : "PM"}`;
  }
  if (picture !== undefined && has(model, "fussyPictures")) {
    const file = state.files.get(fileKey({ kind: "dots", label: picture }));
    if (file && !file.picture) return picture;
  }
  if (counter && has(model, "counters")) return String(state.counters[counter - 1].value);
  if (temperature && has(model, "temperature")) {
    const setting = fromHex(state.registers.temperatureOffset);
    const fahrenheit = has(model, "actualTemperature") && setting !== 0 ? setting : ROOM_TEMPERATURE + setting;
    return temperature === "celsius" ? `${Math.round((fahrenheit - 32) / 1.8)}°C` : `${fahrenheit}°F`;
  }
  if (!date || !has(model, "date")) return "";
  const month = clock.getMonth();
  const day = twoDigits(clock.getDate());
  const year = clock.getFullYear();
  if (date === "weekday") return WEEKDAYS[signWeekday(state, now)].toUpperCase();
  if (date === "long") return `${MONTHS.slice(month * 3, month * 3 + 3)}.${day}, ${year}`;
  return date
    .replace("mm", twoDigits(month + 1))
    .replace("dd", day)
    .replace("yy", twoDigits(year % 100));
}

/** A file's parts as the sign shows them now: STRING files in place, and the clock and its kin as text. */
export function resolveParts(data: string, state: SignState, model: Model, now: number): Part[] {
  const called = (label: string): string =>
    tokenize(state.files.get(`string/${label}`)?.data ?? "")
      .filter((token) => ![CODES.string, CODES.date, CODES.mode].some((code) => token.startsWith(code)))
      .join("");
  let length = 0;
  const expanded = tokenize(data).map((token) =>
    token[0] === CODES.string && length < model.pool ? called(token.slice(1)) : token,
  );
  const bounded = expanded.filter((token) => {
    length += token.length;
    return length <= model.pool * 2;
  });
  return decodeParts(bounded.join(""), model).flatMap(({ style, spans }): Part[] => {
    const shown = spans.map((span) => ({ ...span, text: span.text ?? insertText(span, state, model, now) }));
    if (!(String(style.mode) in GRAPHICS)) return [{ style, spans: shown }];
    const title = String(style.mode).replaceAll("-", " ").toUpperCase();
    const graphic: Part = { style, spans: [{ text: title, color: "rainbow-1" }] };
    return shown.length > 0 ? [graphic, { style, spans: shown }] : [graphic];
  });
}

function colorAt({ color = "auto" }: Span, model: Model, index: number, y: number, height: number): Rgb {
  if (model.colors === 1) return PALETTE[1];
  if (color.startsWith("#")) return model.colors === "rgb" ? parseRgb(color) || 0 : PALETTE[3];
  if (color === "rainbow-1") return RAINBOW[Math.floor((y * RAINBOW.length) / height)];
  if (color === "rainbow-2") return RAINBOW[(y + index) % RAINBOW.length];
  return color === "mix" || color === "auto" ? PALETTE[1 + (index % 3)] : PALETTE[Number(lookUp(COLORS, color))];
}

/** Gives the glyph of each character of a span, in as much of its style as the model has. */
function characterGlyphs(
  span: Span,
  mode: Mode,
  model: Model,
  maxHeight: number,
): (character: string, index: number) => Glyph {
  const font = has(model, "threeFonts") ? THREE_FONTS[span.font ?? "seven"] : span.font;
  const hasFont = font && model.fonts.includes(font) && dotsFor({ font })("A").height <= maxHeight;
  const descenders = span.descenders && model.attributes.includes("descenders") && model.height > LINE_PITCH;
  const dots = dotsFor({ ...span, mode, descenders, font: hasFont ? font : undefined });
  const isDouble = span.doubleHigh && model.attributes.includes("doubleHigh");
  return (character, index) => {
    const { columns, height } = dots(character);
    const scale = isDouble && height * 2 <= maxHeight ? 2 : 1;
    const draw: Glyph["draw"] = (target, left, top) => {
      for (let y = 0; y < (height + DESCENT) * scale; y++) {
        const color = colorAt(span, model, index, Math.min(y, height * scale - 1), height * scale);
        columns.forEach((bits, x) => {
          if (bits & (1 << (y / scale))) setPixel(target, left + x, top + y, color);
        });
      }
    };
    return { width: columns.length, height: height * scale, span, isSpace: character === " ", draw };
  };
}

function pictureGlyph(span: Span, state: SignState, model: Model, maxHeight: number): Glyph[] {
  const label = span.picture ?? "";
  const file = (label.length === 1 ? state.files.get(`dots/${label}`) : undefined) ?? state.files.get(`large/${label}`);
  const picture = file?.picture;
  if (!picture) return [];
  const shown = (row: string): string => {
    if (file.colors === "rgb" || (model.colors !== 1 && model.colors !== 3)) return row;
    return row.replace(/[1-8]/g, (value) => (model.colors === 1 ? "1" : THREE_COLORS[Number(value)]));
  };
  const draw: Glyph["draw"] = (target, left, top) => {
    paste(
      target,
      pictureBitmap({
        ...picture,
        rows: picture.rows.slice(0, maxHeight).map(shown),
        height: Math.min(picture.height, maxHeight),
      }),
      left,
      top,
    );
  };
  return [{ width: picture.width, height: Math.min(picture.height, maxHeight), span, draw }];
}

export const lineWidth = (line: readonly Glyph[]): number => line.reduce((sum, { width }) => sum + width, 0);
const lineHeight = (line: readonly Glyph[]): number =>
  line.reduce((most, { height }) => Math.max(most, height), 0) || 7;

/** A dark row parts two lines, unless a picture of eight rows takes it. */
const linePitch = (line: readonly Glyph[]): number =>
  lineHeight(line) === LINE_PITCH ? LINE_PITCH : lineHeight(line) + 1;

const blockHeight = (lines: readonly Glyph[][]): number =>
  lines.reduce((sum, line, at) => sum + (at < lines.length - 1 ? linePitch(line) : lineHeight(line)), 0);

/** Breaks a line that is too wide between words, as a sign does. */
function wrap(line: Glyph[], width: number): Glyph[][] {
  const lines: Glyph[][] = [[]];
  let used = 0;
  for (const glyph of line) {
    const current = lines[lines.length - 1];
    if (used + glyph.width > width + 1 && current.length > 0) {
      const space = glyph.isSpace ? -1 : current.findLastIndex(({ isSpace }) => isSpace);
      lines.push(space < 0 ? [] : current.splice(space).slice(1));
      used = lineWidth(lines[lines.length - 1]);
      if (glyph.isSpace) continue;
    }
    lines[lines.length - 1].push(glyph);
    used += glyph.width;
  }
  return lines;
}

/** A part as pages of lines of glyphs. Each frame of a Quick Flick is a page. */
function splitPages({ spans, style }: Part, mode: Mode, state: SignState, model: Model): Glyph[][][] {
  const maxHeight = hasTwoLines(model) && style.position !== "middle" ? LINE_PITCH : model.height;
  const pages: Glyph[][][] = [[[]]];
  for (const span of spans) {
    const lines = pages[pages.length - 1];
    const makeGlyph = characterGlyphs(span, mode, model, maxHeight);
    for (const character of span.text ?? "") {
      const line = lines[lines.length - 1];
      if (character === "\n") lines.push([]);
      else line.push(makeGlyph(character, line.length));
    }
    if (span.picture !== undefined) lines[lines.length - 1].push(...pictureGlyph(span, state, model, maxHeight));
    if ((span.page && has(model, "newPage")) ?? span.hold !== undefined) pages.push([[]]);
  }
  return pages.filter((lines, at) => at === 0 || lines.some((line) => line.length > 0));
}

export const rotates = (mode: Mode): boolean => mode === "rotate" || mode === "compressed-rotate";

export function typeset(parts: readonly Part[], state: SignState, model: Model): Scene[] {
  return parts.flatMap((part): Scene[] => {
    const { mode: asked = "auto", position = "fill" } = part.style;
    const mode = asked !== "none" && model.modes.includes(asked) ? asked : "hold";
    const isHalf = model.height >= 15 && (position === "top" || position === "bottom");
    const top = isHalf && position === "bottom" ? LINE_PITCH : 0;
    const height = isHalf && position === "top" ? LINE_PITCH : model.height - top;
    const scene = (lines: Glyph[][]): Scene => ({ mode, top, height, lines, style: lines.at(-1)?.at(-1)?.span ?? {} });
    const space = characterGlyphs({}, mode, model, model.height)(" ", 0);
    return splitPages(part, mode, state, model).flatMap((page) => {
      if (rotates(mode)) return [scene([page.flatMap((line, at) => (at > 0 ? [space, ...line] : line))])];
      const screens: Glyph[][][] = [];
      for (const line of page.flatMap((long) => wrap(long, model.width))) {
        const last = screens.at(-1);
        const fits = last && position !== "middle" && blockHeight([...last, line]) <= height;
        if (fits) last.push(line);
        else screens.push([line]);
      }
      return screens.map(scene);
    });
  });
}

/** Draws a scene's rows. Lines are centred unless `left` places them; flashing characters are left out unless `lit`. */
export function drawScene(
  { lines, height }: Scene,
  width: number,
  { lit, left }: { lit: boolean; left?: number },
): Bitmap {
  const bitmap = createBitmap(width, height);
  let top = Math.max(0, (height - blockHeight(lines)) >> 1);
  for (const line of lines) {
    let x = left ?? (line.at(0)?.span.fixedLeft ? 0 : Math.max(0, (width - lineWidth(line) + 1) >> 1));
    const bottom = top + lineHeight(line);
    for (const glyph of line) {
      if (x + glyph.width > 0 && x < width && (lit || !glyph.span.flash)) glyph.draw(bitmap, x, bottom - glyph.height);
      x += glyph.width;
    }
    top += linePitch(line);
  }
  return bitmap;
}
