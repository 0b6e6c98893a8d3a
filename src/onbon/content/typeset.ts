/** Sets styled text in lines of LEDs at any size, measures their ink, and draws them. */
import { invalid } from "../../base/errors";
import { pixelWords, toWord, type Box, type Rgb } from "../../graphics/bitmap";
import type { ShapedText } from "../../graphics/outline-font";
import type { OutlineFonts } from "../../graphics/outline-fonts";
import { drawableText, Typesetter, type Lettering, type TypesetLine } from "../../graphics/typesetter";
import { locateSpans } from "../../text/ranges";
import type { TextRange } from "../../text/wrap";
import { FONT_SIZES } from "../limits";
import type { PageStyle, Span } from "../schema/style";
import { panelColor } from "./colors";
import {
  AUTOMATIC_SIZES,
  FULL_SIZE,
  hasBoldFont,
  isFaceSize,
  loadFace,
  toWeight,
  type Face,
  type Weight,
} from "./faces";
import type { Canvas, Space } from "./layout";

/** Text in one style, which the fonts can draw. */
interface Run {
  text: string;
  color: Rgb;
  weight: Weight;
  /** Set if it has a size of its own. */
  size: number | undefined;
}

export interface TextLine extends TypesetLine<Run> {
  /** The size of the runs that have none of their own. */
  size: number;
}

/** Lines one above the other, from the top of the first one's ink to the bottom of the last one's. */
export interface Stack {
  lines: TextLine[];
  baselines: number[];
  width: number;
  height: number;
}

/** The rows that a line takes above and below its baseline: those of its fonts, and those of its ink. */
export interface LineMetrics {
  ascent: number;
  descent: number;
  above: number;
  below: number;
}

export type TextStyle = Pick<PageStyle, "color" | "fontSize" | "bold" | "background">;

const DOT: Box = { left: 0, top: 0, width: 1, height: 1 };
const ASCII = /^[\n -~]*$/;
const IDEOGRAPH = /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]/;
/** A number or a time, with at most a sign and a short unit. */
const FIGURE = /^\s*[-+−$€£¥]?\s?\d[-\d.,:/ \u00a0\u202f]*[%°]?[a-zA-Z%€/]{0,4}\s*$/;
/** Outline fonts stack marks above and below, so their em is smaller than the line. */
const EM_SHARE = 7 / 8;

export const isFigure = (text: string): boolean => text.length < 32 && FIGURE.test(text);
export const plainText = (spans: readonly { text: string }[]): string => spans.map(({ text }) => text).join("");

/** Tells whether a face has all the characters of a text that any size has. */
function suitsText(text: string, fonts: OutlineFonts | undefined): (face: Face) => boolean {
  if (ASCII.test(text)) return () => true;
  const characters = [...new Set(text.replace(/[\n -~]+/g, ""))];
  const fullest = loadFace(16, "regular");
  const needed = characters.filter((character) => !fonts?.has(character) && fullest.has(character));
  const smallest = characters.some((character) => fonts?.has(character)) ? FULL_SIZE : 0;
  return (face) => face.size >= smallest && needed.every((character) => face.hasInFull(character));
}

/** The size that stands in for a set one: the next one down that has the characters, or else the next one up. */
function nearestSize(
  wanted: number,
  { text, weight }: Pick<Run, "text" | "weight">,
  { height, fonts, warn }: Space,
): number {
  const suits = suitsText(text, fonts);
  const down = Array.from({ length: wanted - FONT_SIZES.min + 1 }, (_, step) => wanted - step);
  const up = [FULL_SIZE, 16].filter((size) => size > wanted && size <= height);
  const size =
    [...down, ...up].find((each) => isFaceSize(each, weight) && suits(loadFace(each, weight))) ??
    loadFace(wanted, weight).size;
  if (loadFace(size, weight).capHeight > height) {
    throw invalid(`The text is ${wanted} pixels high, but its area has ${height}. Lower fontSize, or raise height.`);
  }
  if (size !== wanted) warn(`No font of ${wanted} pixels has this text, so it is ${size} pixels high.`);
  return size;
}

function automaticSizes({ text, weight }: Pick<Run, "text" | "weight">, { height, fonts }: Space): number[] {
  const suits = suitsText(text, fonts);
  // No font's digits are less than 0.6 of its size, and this spares loading those that are far too large.
  const low = AUTOMATIC_SIZES[weight].filter(
    (size) => size * 0.6 <= height && loadFace(size, weight).capHeight <= height,
  );
  if (low.length === 0) {
    throw invalid(`The text is ${FONT_SIZES.min} pixels high, but its area has ${height}. Raise height.`);
  }
  const whole = ASCII.test(text)
    ? low
    : low.filter((size) => suits(loadFace(size, weight)) && (size <= height || size > 16 || !IDEOGRAPH.test(text)));
  return whole.length > 0 ? whole : low.filter((size, at) => size <= height || at === low.length - 1).slice(0, 1);
}

/** A text with its colours and weights settled, which can be set at each of `sizes`. */
export class StyledText {
  private constructor(
    private readonly runs: readonly Run[],
    /** Largest first. */
    readonly sizes: readonly number[],
    private readonly fonts: OutlineFonts | undefined,
  ) {}

  /** With `sizes`, the caller has chosen them, as for the cells of one table. */
  static from(spans: readonly Span[], style: TextStyle, space: Space, sizes?: readonly number[]): StyledText {
    const { fonts, warn } = space;
    const whole = plainText(spans);
    const bold = style.bold ?? (isFigure(whole) && hasBoldFont(style.fontSize ?? 16));
    const unsized = {
      text: plainText(spans.filter((span) => span.fontSize === undefined)),
      weight: toWeight({ bold }),
    };
    const own = sizes ?? chooseSizes(unsized, style.fontSize, space);
    const background = panelColor(style.background, space);
    const runs = spans.map((span): Run => {
      const color = panelColor(span.color ?? style.color, space);
      if (color === background && span.text.trim() !== "") {
        warn("Some text has the colour of its background on this screen, so it cannot be seen.");
      }
      const run = { text: span.text, color, weight: toWeight({ bold: span.bold ?? bold }) };
      const size = span.fontSize && nearestSize(span.fontSize, run, space);
      if (ASCII.test(span.text)) return { ...run, size };
      const faces = (size ? [size] : own).map((each) => loadFace(each, run.weight));
      const has = (character: string): boolean => character <= "~" || faces.every((face) => face.has(character));
      if (IDEOGRAPH.test(span.text) && !has("中")) warn(`Chinese needs an area at least ${FULL_SIZE} pixels high.`);
      return { ...run, size, text: drawableText(span.text, has, fonts, warn) };
    });
    return new StyledText(runs, own, fonts);
  }

  get text(): string {
    return plainText(this.runs);
  }

  /** Whether its ink may reach beyond a line of the size at which it is set. */
  get mayOverhang(): boolean {
    return this.fonts !== undefined || this.runs.some(({ size }) => size !== undefined);
  }

  /** Equal for texts that take the same room at every size. Digits are all as wide, and as high. */
  get shape(): string {
    return this.runs.map(({ text, weight, size = 0 }) => `${text.replace(/\d/g, "0")}\0${size}${weight}`).join("\0");
  }

  /** A copy with one stretch of the text replaced, in the style that it starts in. */
  replace({ start, end }: TextRange, replacement: string): StyledText {
    const runs = locateSpans(this.runs).map(({ span, start: from, end: to }) => {
      const inserted = start >= from && start < to ? replacement : "";
      return {
        ...span,
        text: span.text.slice(0, Math.max(0, start - from)) + inserted + span.text.slice(Math.max(0, end - from)),
      };
    });
    return new StyledText(runs, this.sizes, this.fonts);
  }

  /** A copy whose lines are joined into one. */
  onOneLine(): StyledText {
    return new StyledText(
      this.runs.map((run) => ({ ...run, text: run.text.replaceAll("\n", "  ") })),
      this.sizes,
      this.fonts,
    );
  }

  /** The LEDs that the longest line takes if nothing wraps. It stops counting once it is past `most`. */
  width(size: number, most?: number): number {
    return this.typesetter(size).naturalWidth(most);
  }

  /** Gives lines one at a time, so that a size which is too large can be given up early. */
  *lines(size: number, room = Infinity): Generator<TextLine> {
    for (const line of this.typesetter(size).lines(room)) yield { ...line, size };
  }

  private typesetter(size: number): Typesetter<Run> {
    const lettering: Lettering<Run> = {
      measure: (text, run) => loadFace(run.size ?? size, run.weight).measure(text),
      outlineStyle: (run) => ({ size: Math.round((run.size ?? size) * EM_SHARE), bold: run.weight === "bold" }),
    };
    return new Typesetter(this.runs, lettering, this.fonts);
  }
}

/** The sizes at which a text may be set in a space, largest first. */
export function chooseSizes(run: Pick<Run, "text" | "weight">, fontSize: number | undefined, space: Space): number[] {
  return fontSize ? [nearestSize(fontSize, run, space)] : automaticSizes(run, space);
}

const drawings = new WeakMap<ShapedText, ReturnType<ShapedText["draw"]>>();

function drawShaped(shaped: ShapedText): ReturnType<ShapedText["draw"]> {
  const drawing = drawings.get(shaped) ?? shaped.draw();
  drawings.set(shaped, drawing);
  return drawing;
}

/** Ink counts as at least as high as a digit, so that small letters do not grow or move. */
export function measureLine({ pieces, size }: TextLine): LineMetrics {
  const metrics = { ascent: 0, descent: 0, above: 0, below: 0 };
  const include = ({ ascent, descent, capHeight }: Face): void => {
    metrics.ascent = Math.max(metrics.ascent, ascent);
    metrics.descent = Math.max(metrics.descent, descent);
    metrics.above = Math.max(metrics.above, capHeight);
  };
  if (pieces.length === 0) include(loadFace(size, "regular"));
  for (const { span, text, shaped } of pieces) {
    const face = loadFace(span.size ?? size, span.weight);
    include(face);
    const drawing = shaped && drawShaped(shaped);
    const inks = drawing
      ? [{ above: drawing.ascent, below: drawing.raster.height - drawing.ascent }]
      : Array.from(text, (character) => face.letter(character));
    for (const { above, below } of inks) {
      metrics.above = Math.max(metrics.above, above);
      metrics.below = Math.max(metrics.below, below);
    }
  }
  return metrics;
}

/** Stacks lines into pages of at most this height. Each page has at least one line. */
export function* stackLines(lines: Iterable<TextLine>, maxHeight = Infinity): Generator<Stack> {
  let stack: Stack | undefined;
  let last: LineMetrics | undefined;
  for (const line of lines) {
    const metrics = measureLine(line);
    const pitch = last ? Math.max(last.descent + metrics.ascent, last.below + metrics.above) : 0;
    let baseline = (stack?.baselines.at(-1) ?? 0) + pitch;
    if (!stack || baseline + metrics.below > maxHeight) {
      if (stack) yield stack;
      stack = { lines: [], baselines: [], width: 0, height: 0 };
      baseline = metrics.above;
    }
    stack.lines.push(line);
    stack.baselines.push(baseline);
    stack.width = Math.max(stack.width, line.width);
    stack.height = baseline + metrics.below;
    last = metrics;
  }
  if (stack) yield stack;
}

export function drawLine(canvas: Canvas, { pieces, size }: TextLine, left: number, baseline: number): void {
  const { bitmap } = canvas;
  const words = pixelWords(bitmap);
  const light = (x: number, y: number, { left: dx, top: dy, width, height }: Box, word: number): void => {
    const right = Math.min(canvas.width, x + dx + width);
    const bottom = Math.min(canvas.height, y + dy + height);
    for (let row = Math.max(0, y + dy); row < bottom; row++) {
      const start = (canvas.top + row) * bitmap.width + canvas.left;
      for (let column = Math.max(0, x + dx); column < right; column++) words[start + column] = word;
    }
  };
  for (const { span, text, shaped, ...piece } of pieces) {
    const face = loadFace(span.size ?? size, span.weight);
    const word = toWord(span.color);
    let x = left + piece.left;
    if (x - face.size >= canvas.width || x + piece.width + face.size <= 0) continue;
    if (shaped) {
      const { raster, left: bearing, ascent } = drawShaped(shaped);
      x += bearing;
      for (let row = 0; row < raster.height; row++) {
        for (let column = Math.max(0, -x); column < Math.min(raster.width, canvas.width - x); column++) {
          if (raster.data[row * raster.stride + (column >> 3)] & (0x80 >> (column & 7))) {
            light(x + column, baseline - ascent + row, DOT, word);
          }
        }
      }
      continue;
    }
    for (const character of text) {
      if (x - face.size >= canvas.width) break;
      const letter = face.letter(character);
      if (x + face.size > 0) for (const box of letter.boxes) light(x, baseline, box, word);
      x += letter.width;
    }
  }
}
