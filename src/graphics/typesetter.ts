/**
 * Sets styled text in lines, for paper and for LEDs.
 *
 * A device has letters of its own: a printer's font, or a pixel font. They serve wherever they can, and the rest is
 * shaped from outline fonts. Text is broken into lines in reading order, and each line is then put in the order in
 * which it stands from left to right. The result says where each piece goes; drawing it is left to the caller.
 */
import type { Warn } from "../base/warnings";
import { lineOrders, reverseText, type LineOrder } from "../text/direction";
import { locateSpans, rangesWithin } from "../text/ranges";
import { transliterate } from "../text/transliterate";
import { longestWord, paragraphs, wrapLines, type TextRange } from "../text/wrap";
import type { OutlineFont, OutlineStyle, ShapedText } from "./outline-font";
import type { OutlineFonts } from "./outline-fonts";

/** How a device shows the text of a span. */
export interface Lettering<Span> {
  /** The dots that this text takes in the device's own letters. */
  measure(text: string, span: Span): number;
  outlineStyle(span: Span): OutlineStyle;
  /** Whether the device's own letters serve for text that an outline font has too. */
  prefersOwn?(text: string): boolean;
}

export interface TypesetPiece<Span> {
  span: Span;
  /** Without `shaped`: characters of the device's own, from left to right. */
  text: string;
  /** Dots from the start of the line. */
  left: number;
  width: number;
  shaped?: ShapedText;
}

export interface TypesetLine<Span> {
  /** From left to right. */
  pieces: TypesetPiece<Span>[];
  width: number;
  /** Its paragraph starts at the right. */
  rightToLeft: boolean;
  /** It ends inside a word that is longer than a line. */
  splitsWord: boolean;
}

/** Text of one span in one font. */
interface Item<Span> extends TextRange {
  span: Span;
  font?: OutlineFont;
}

/** Joiners, direction marks and the like. They steer breaking, order and shaping, and take no room. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
const ALL_INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** Letters on each side of a piece that can change how it joins. */
const CONTEXT = 4;
/** Text is shaped in stretches of at most this many code units, so that no one step takes long. */
const LONGEST_SHAPED = 1024;

/** Replaces, with a warning, each character that neither the device (`has`) nor the outline fonts can draw. */
export function drawableText(
  text: string,
  has: (character: string) => boolean,
  fonts: OutlineFonts | undefined,
  warn: Warn,
): string {
  const isKept = (character: string): boolean =>
    has(character) ||
    INVISIBLE.test(character) ||
    (fonts !== undefined && (character === "\u20e3" || fonts.has(character)));
  return transliterate(text, isKept, warn);
}

export class Typesetter<Span extends { text: string }> {
  private readonly text: string;
  private readonly items: Item<Span>[] = [];
  private readonly hasInvisible: boolean;
  private readonly orderOf: (line: TextRange) => LineOrder;

  /** The spans' text has been through `drawableText`. Without `fonts`, all of it is in the device's own letters. */
  constructor(
    spans: readonly Span[],
    private readonly lettering: Lettering<Span>,
    fonts?: OutlineFonts,
  ) {
    const text = spans.map((span) => span.text).join("");
    this.text = text;
    this.hasInvisible = INVISIBLE.test(text);
    this.orderOf = lineOrders(text);
    const runs = (fonts?.split(text) ?? []).filter(({ start, end }) => !lettering.prefersOwn?.(text.slice(start, end)));
    for (const located of locateSpans(spans)) {
      const { span } = located;
      let at = located.start;
      for (const { start, end, font } of rangesWithin(runs, located)) {
        if (start > at) this.items.push({ span, start: at, end: start });
        for (at = start; at < end; at = Math.min(end, at + LONGEST_SHAPED)) {
          this.items.push({ span, font, start: at, end: Math.min(end, at + LONGEST_SHAPED) });
        }
      }
      if (located.end > at) this.items.push({ span, start: at, end: located.end });
    }
  }

  /** The dots that the longest line would take if nothing wrapped. It stops counting once it is past `most`. */
  naturalWidth(most = Infinity): number {
    let widest = 0;
    for (const paragraph of paragraphs(this.text)) {
      let width = 0;
      for (const item of rangesWithin(this.items, paragraph)) {
        width += this.toPiece(item).width;
        if (width > most) return width;
      }
      widest = Math.max(widest, width);
    }
    return widest;
  }

  /** The least width at which no word is split. */
  longestWord(): number {
    return longestWord(this.text, this.measure);
  }

  /** Gives lines one at a time, so that a size which is too large can be given up early. */
  *lines(room: number): Generator<TypesetLine<Span>> {
    for (const range of wrapLines(this.text, room, this.measure)) {
      const { rightToLeft, runs } = this.orderOf(range);
      const line: TypesetLine<Span> = { pieces: [], width: 0, rightToLeft, splitsWord: range.splitsWord };
      for (const run of runs) {
        const items = rangesWithin(this.items, run);
        for (const item of run.rightToLeft ? items.reverse() : items) {
          const piece = this.toPiece(item, run);
          piece.left = line.width;
          line.width += piece.width;
          if (piece.text !== "") line.pieces.push(piece);
        }
      }
      yield line;
    }
  }

  private readonly measure = (start: number, end: number): number => {
    let width = 0;
    for (const item of rangesWithin(this.items, { start, end })) width += this.toPiece(item).width;
    return width;
  };

  private toPiece(
    { span, font, start, end }: Item<Span>,
    { rightToLeft }: { rightToLeft?: boolean } = {},
  ): TypesetPiece<Span> {
    const text = this.text.slice(start, end);
    if (!font) {
      const visible = this.hasInvisible ? text.replace(ALL_INVISIBLE, "") : text;
      const width = this.lettering.measure(visible, span);
      return { span, text: rightToLeft ? reverseText(visible) : visible, left: 0, width };
    }
    const before = this.text.slice(Math.max(0, start - CONTEXT), start);
    const after = this.text.slice(end, end + CONTEXT);
    const shaped = font.shape({ text, before, after, rightToLeft }, this.lettering.outlineStyle(span));
    return { span, text, left: 0, width: shaped.width, shaped };
  }
}
