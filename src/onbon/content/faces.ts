/** The type: pixel fonts in two weights, and their whole multiples. */
import type { Box } from "../../graphics/bitmap";
import { glyphOf, hasGlyph, loadFont, type Font, type Glyph } from "../../graphics/font";

/** Larger first, so that 48 is the finer 16 three times and not 8 six times. */
const REGULAR_BASES = [16, 12, 8, 7] as const;
const BOLD_BASES = [32, 28, 24, 22, 20, 18, 16, 14] as const;
/** These have strokes of two pixels, which at their size is no heavier than regular type. */
const SLENDER_BOLD: readonly number[] = [24, 28];
/** The smallest size that has Chinese, and that reads well enough to fill a screen with. */
export const FULL_SIZE = 12;

/** The 16-pixel font has pictures of these, but they are not meant to be seen. */
const UNSEEN = /[\p{Default_Ignorable_Code_Point}\p{Cc}]/u;
const MARK = /[\p{Mn}\p{Me}]/u;
const CACHED_LETTERS = 4096;
const CACHED_FACES = 256;

export type Weight = "regular" | "bold";

export const toWeight = ({ bold }: { bold?: boolean }): Weight => (bold ? "bold" : "regular");

/** A character's ink, in LEDs. */
export interface Letter {
  /** How far it advances. */
  width: number;
  /** The rows of ink above the baseline, and from it downwards. */
  above: number;
  below: number;
  /** What is lit, from the pen's place on the baseline. */
  boxes: Box[];
}

interface ScaledFont {
  font: Font;
  scale: number;
  /** Makes its strokes wider, where there is room for that. */
  thickens: boolean;
}

const regularBase = (size: number): (typeof REGULAR_BASES)[number] | undefined =>
  REGULAR_BASES.find((base) => size % base === 0);
const boldBase = (size: number): (typeof BOLD_BASES)[number] | undefined =>
  BOLD_BASES.find((base) => size % base === 0);

/** Whether a font that was drawn bold comes in this size. */
export const hasBoldFont = (size: number): boolean => boldBase(size) !== undefined;
export const isFaceSize = (size: number, weight: Weight): boolean =>
  regularBase(size) !== undefined || (weight === "bold" && hasBoldFont(size));
/** Whether the fonts with every script come in this size. */
const isFullSize = (size: number): boolean => size % 16 === 0 || size % 12 === 0;

function regularFont(size: number, weight: Weight): ScaledFont {
  const base = regularBase(size) ?? 16;
  return { font: loadFont(`pixel-${base}`), scale: size / base, thickens: weight === "bold" };
}

/** The 8-pixel font draws a full stop as a cross, and a zero with a stroke through it fills in when it is thickened. */
function findGlyph({ font, thickens }: ScaledFont, character: string): { glyph: Glyph; ascent: number } {
  const source = font.height === 8 && character === "." ? loadFont("pixel-7") : font;
  const isRounded = thickens && font.height >= FULL_SIZE && character === "0";
  return { glyph: glyphOf(source, isRounded ? "O" : character), ascent: source.ascent };
}

function makeLetter(scaled: ScaledFont, character: string): Letter {
  const { font, scale, thickens } = scaled;
  const { glyph, ascent } = findGlyph(scaled, character);
  const { width, rows } = glyph;
  // At their own size, one more column would fill in an ideograph or a tiny letter.
  const hasRoom = scale > 1 || (font.height >= FULL_SIZE && width < font.height);
  const extra = thickens && hasRoom ? Math.max(1, scale >> 1) : 0;
  const advance = width * scale + (scale === 1 ? extra : 0);
  // A mark takes no room, and stands over the letter before it.
  const start = MARK.test(character) ? -advance : 0;
  const letter: Letter = { width: start + advance, above: 0, below: 0, boxes: [] };
  for (let y = 0; y < rows.length; y++) {
    const top = (y - ascent) * scale;
    for (const { index, 0: run } of rows[y].toString(2).padStart(16, "0").matchAll(/1+/g)) {
      letter.boxes.push({ left: start + index * scale, top, width: run.length * scale + extra, height: scale });
      letter.above = Math.max(letter.above, -top);
      letter.below = Math.max(letter.below, top + scale);
    }
  }
  return letter;
}

/** One size in one weight. */
export class Face {
  /** The rows of a line above the baseline, and from it downwards. */
  readonly ascent: number;
  readonly descent: number;
  /** The height of a digit. */
  readonly capHeight: number;
  /** A character comes from the first that has it. */
  private readonly fonts: ScaledFont[];
  private readonly letters = new Map<string, Letter>();

  constructor(
    readonly size: number,
    weight: Weight,
  ) {
    const base = weight === "bold" ? boldBase(size) : undefined;
    if (base) {
      const fullSize = Math.max(size - (size % 16), size - (size % 12));
      this.fonts = [
        { font: loadFont(`bold-${base}`), scale: size / base, thickens: SLENDER_BOLD.includes(base) },
        regularFont(fullSize, weight),
      ];
    } else {
      this.fonts = [regularFont(size, weight)];
    }
    this.ascent = this.fonts[0].font.ascent * this.fonts[0].scale;
    this.descent = size - this.ascent;
    this.capHeight = this.letter("0").above;
  }

  /** Only the 16-pixel font has marks that are made to lie over another letter. */
  has(character: string): boolean {
    const serves = ({ font }: ScaledFont): boolean =>
      hasGlyph(font, character) && (font === loadFont("pixel-16") || !MARK.test(character));
    return this.fonts.some(serves) && !UNSEEN.test(character);
  }

  /** Whether it has this character in its own size, and not from a smaller font. */
  hasInFull(character: string): boolean {
    return this.has(character) && (isFullSize(this.size) || hasGlyph(this.fonts[0].font, character));
  }

  letter(character: string): Letter {
    const known = this.letters.get(character);
    if (known) return known;
    const letter = makeLetter(this.fonts.find(({ font }) => hasGlyph(font, character)) ?? this.fonts[0], character);
    if (this.letters.size >= CACHED_LETTERS) this.letters.clear();
    this.letters.set(character, letter);
    return letter;
  }

  measure(text: string): number {
    let width = 0;
    for (const character of text) width += this.letter(character).width;
    return width;
  }
}

const faces = new Map<number, Face>();

/** Gives the largest face of this weight that is no larger than `size`. */
export function loadFace(size: number, weight: Weight): Face {
  const key = weight === "bold" ? -size : size;
  const known = faces.get(key);
  if (known) return known;
  const face = isFaceSize(size, weight) ? new Face(size, weight) : loadFace(size - 1, weight);
  if (faces.size >= CACHED_FACES) faces.clear();
  faces.set(key, face);
  return face;
}

/** The sizes that are chosen from when none is set, largest first. */
// prettier-ignore
export const AUTOMATIC_SIZES = {
  regular: [384, 320, 256, 192, 160, 128, 112, 96, 80, 64, 48, 36, 32, 24, 16, 12, 8, 7],
  bold: [384, 320, 256, 224, 192, 160, 144, 128, 112, 96, 84, 72, 64, 56, 48, 44, 40, 36, 32, 28, 24, 22, 20, 18, 16, 14, 12, 8, 7],
};
