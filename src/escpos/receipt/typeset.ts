/** Sets a receipt's text with the shared typesetter. The printer's own letters stand in cells; the rest is shaped. */
import { invalid, quote, tooLarge } from "../../base/errors";
import { needsOutlines, OutlineFonts } from "../../graphics/outline-fonts";
import { drawableText, Typesetter, type Lettering } from "../../graphics/typesetter";
import { paragraphs, wrapText } from "../../text/wrap";
import { canDraw, countCells, isEveryday } from "../drawing/glyphs";
import { cellWidth, PLAIN, type Run, type Style, type StyledText } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import type { Block, StyleFields } from "../schema/print";
import { checkInk, type LayoutContext } from "./layout-items";
import { loadCellFonts } from "./load-fonts";
import { hasCharacters } from "./native-text";

const UNDERLINES = { none: 0, single: 1, double: 2 };
const MAX_SIZE = 8;
/** A longer text is left to the typesetter, which gives its lines one at a time. */
const LONGEST_PLAIN = 4096;
const TAB_STOP = 8;
/** Smaller shaped text cannot be read. */
const SMALLEST_EM = 14;
/** Shaped words that fit one by one may take this many dots more together. */
const SHAPING_SLACK = 6;
/** Code pages have these letters, but no printer joins them. */
const JOINED = /\p{Script=Arabic}/u;
const CJK = /[\u2e80-\ud7ff]/;
/** Scripts whose letters change shape, and for which no outline font is bundled. */
const UNSHAPED = /[\u0700-\u086f]|[\u0b00-\u0b7f]|[\u0f00-\u0fff]|[\u1800-\u18af]/;

/** One line of text, from left to right. */
export interface SetLine {
  runs: Run[];
  /** In dots. */
  width: number;
}

function checkSize(name: string, times: number | undefined, { path }: LayoutContext): void {
  if (times === undefined || times <= MAX_SIZE) return;
  throw invalid(`${path}.${name} is ${times}, but for text must be from 1 to ${MAX_SIZE}.`);
}

export function mergeStyle(fields: StyleFields, base: Style, context: LayoutContext): Style {
  const { size, width, height } = fields;
  checkSize("size", size, context);
  checkSize("width", width, context);
  checkSize("height", height, context);
  return {
    font: fields.font ?? base.font,
    width: width ?? size ?? base.width,
    height: height ?? size ?? base.height,
    bold: fields.bold ?? base.bold,
    doubleStrike: fields.doubleStrike ?? base.doubleStrike,
    underline: fields.underline ? UNDERLINES[fields.underline] : base.underline,
    italic: fields.italic ?? base.italic,
    invert: fields.invert ?? base.invert,
    script: fields.script ?? base.script,
    rotate: fields.rotate ?? base.rotate,
    letterSpacing: fields.letterSpacing ?? base.letterSpacing,
    color: checkInk(fields.color ?? base.color, context),
  };
}

export function toStyledSpans(text: NonNullable<Block["text"]>, style: Style, context: LayoutContext): StyledText[] {
  if (typeof text === "string") return [{ text, style }];
  return text.map((span) => ({ text: span.text, style: mergeStyle(span, style, context) }));
}

/** Whether a text can be measured by its length. A link's own font may draw what is not Latin. */
export function isPlainLine(text: string, { fontFile }: LayoutContext): boolean {
  return text.length <= LONGEST_PLAIN && isEveryday(text) && !(fontFile && needsOutlines(text, fontFile));
}

/** Loads the fonts that this text needs, and gives the outline fonts if they are among them. A receipt loads those once. */
export function loadFontsFor(
  spans: readonly StyledText[],
  context: LayoutContext,
): Promise<OutlineFonts | undefined> | undefined {
  if (!spans.some(({ text }) => needsOutlines(text, context.fontFile))) {
    return spans.some(({ text }) => CJK.test(text)) ? loadCellFonts(context.model) : undefined;
  }
  checkPassage(spans, context);
  return context.loadFonts().then((fonts) => fonts.prepare(spans.map(({ text }) => text).join("")));
}

export function checkPassage(spans: readonly StyledText[], { path }: LayoutContext): void {
  if (spans.reduce((length, { text }) => length + text.length, 0) <= RECEIPT_LIMITS.passage) return;
  throw tooLarge(
    `${path} has more than ${RECEIPT_LIMITS.passage} characters in one piece. Split it into blocks or rows.`,
  );
}

/** A rule beside text of this style: its cells are as wide, and it has no other style. */
export const ruleStyle = ({ font, width, letterSpacing }: Style): Style => ({ ...PLAIN, font, width, letterSpacing });

function expandTabs(text: string): string {
  return text.replace(/[^\t\n]+\t?|\t/g, (cell) =>
    cell.endsWith("\t") ? cell.slice(0, -1) + " ".repeat(TAB_STOP - ((countCells(cell) - 1) % TAB_STOP)) : cell,
  );
}

function drawable(text: string, fonts: OutlineFonts | undefined, { warn }: LayoutContext): string {
  const unshaped = UNSHAPED.exec(text)?.[0];
  if (unshaped && !fonts?.has(unshaped)) {
    warn(`The script of "${unshaped}" was drawn letter by letter. Set the link's fontFile to a font that has it.`);
  }
  let at = 0;
  while (at < text.length && (text[at] === "\n" || canDraw(text.charCodeAt(at)))) at++;
  if (at === text.length) return text;
  const spaced = text.includes("\t") ? expandTabs(text) : text;
  return drawableText(spaced, (character) => canDraw(character.charCodeAt(0)), fonts, warn);
}

function createLettering({ model, warn }: LayoutContext): Lettering<StyledText> {
  return {
    measure: (text, { style }) => countCells(text) * cellWidth(model, style),
    prefersOwn: (text) => !JOINED.test(text) && hasCharacters(model, { text, style: PLAIN }),
    outlineStyle({ style }) {
      if (style.rotate !== "none" || style.script !== "normal" || style.letterSpacing > 0) {
        warn("Shaped text, such as Arabic, Thai or emoji, was drawn without rotate, script and letterSpacing.");
      }
      const { width, height } = model.cells[style.font];
      const size = Math.max(SMALLEST_EM, Math.min(height, width * 2)) * style.height;
      return {
        size,
        stretch: style.width / style.height,
        bold: style.bold || style.doubleStrike,
        italic: style.italic,
      };
    },
  };
}

const toPlainLine = (text: string, style: Style, unit: number): SetLine => ({
  runs: text === "" ? [] : [{ text, style, left: 0 }],
  width: text.length * unit,
});

/** Sets a text whose lines are all plain, without the typesetter. Gives nothing for any other. */
export function setPlainText({ text, style }: StyledText, room: number, context: LayoutContext): SetLine[] | undefined {
  const unit = cellWidth(context.model, style);
  const columns = Math.floor(room / unit);
  if (text.length <= columns && isPlainLine(text, context)) return [toPlainLine(text, style, unit)];
  if (columns < 1 || text.length > LONGEST_PLAIN) return undefined;
  const lines: SetLine[] = [];
  for (const { start, end } of paragraphs(text)) {
    const paragraph = text.slice(start, end);
    if (!isPlainLine(paragraph, context)) return undefined;
    for (const line of wrapText(paragraph, columns)) lines.push(toPlainLine(line, style, unit));
  }
  return lines;
}

/** Styled text that can be measured, and broken into lines of any width. */
export class FlowingText {
  private made: Typesetter<StyledText> | undefined;

  constructor(
    readonly spans: readonly StyledText[],
    private readonly fonts: OutlineFonts | undefined,
    private readonly context: LayoutContext,
  ) {}

  /** The dots that it would take if nothing wrapped. It stops counting once it is past `most`. */
  naturalWidth(most: number): number {
    const { spans, context } = this;
    const isPlain = spans.length === 1 && isPlainLine(spans[0].text, context);
    return isPlain
      ? spans[0].text.length * cellWidth(context.model, spans[0].style)
      : this.typesetter.naturalWidth(most);
  }

  longestWord(): number {
    return this.typesetter.longestWord();
  }

  lines(room: number): Iterable<SetLine> {
    const { spans, context } = this;
    return (spans.length === 1 ? setPlainText(spans[0], room, context) : undefined) ?? this.wrap(room);
  }

  private get typesetter(): Typesetter<StyledText> {
    const { spans, fonts, context } = this;
    this.made ??= new Typesetter(
      spans.map(({ text, style }) => ({ text: drawable(text, fonts, context), style })),
      createLettering(context),
      fonts,
    );
    return this.made;
  }

  private *wrap(room: number): Generator<SetLine> {
    for (const { pieces, width } of this.typesetter.lines(room)) {
      const runs = pieces.map(({ text, span, left, shaped }): Run => ({ text, style: span.style, left, shaped }));
      const slack = runs.reduce((sum, { shaped, style }) => sum + (shaped ? SHAPING_SLACK * style.width : 0), 0);
      if (width > room + slack) {
        const problem = `has ${quote(runs[0].text)} ${width} dots wide where ${room} are free`;
        throw invalid(`${this.context.path} ${problem}. Use a smaller size.`);
      }
      yield { runs, width: Math.min(width, room) };
    }
  }
}
