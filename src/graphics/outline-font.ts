/** A TrueType or OpenType font. HarfBuzz chooses and places its glyphs: joined Arabic, Indic conjuncts, stacked marks. */
import type * as HarfBuzz from "harfbuzzjs" with { "resolution-mode": "import" };
import type { Raster } from "./dither";
import { fillOutline, flattenPath, type Edge } from "./fill-outline";

/** @internal HarfBuzz's own declarations do not compile in a user's program, so ours must not lead to them. */
export type Shaper = typeof HarfBuzz;

export interface OutlineStyle {
  /** The font's em in dots. Most letters are about two thirds as tall. */
  size: number;
  /** Times the natural width. */
  stretch?: number;
  bold?: boolean;
  italic?: boolean;
}

/** Text to shape. The letters beside it are not drawn, but decide how it joins them. */
export interface ShapingInput {
  text: string;
  before: string;
  after: string;
  rightToLeft?: boolean;
}

/** Dots, cut down to what is dark. */
export interface Ink {
  raster: Raster;
  /** Dots from the start of the text to the raster. Some letters overhang, so it can be negative. */
  left: number;
  /** Rows of the raster above the baseline. */
  ascent: number;
}

export interface ShapedText {
  /** How far it advances, in whole dots. */
  width: number;
  draw(): Ink;
}

interface Shaping {
  /** In the font's units, with y upward. */
  glyphs: { id: number; x: number; y: number }[];
  advance: number;
}

const CACHE_SIZE = 2048;
const SLANT = 1 / 6;
/** Bold strokes are wider by this share of the em. */
const BOLD = 1 / 24;
/** Ink further from the text than this many ems is cut off, so that a pile of marks cannot make a huge picture. */
const REACH = 2;

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  const known = cache.get(key);
  if (known !== undefined) return known;
  if (cache.size >= CACHE_SIZE) cache.clear();
  const value = make();
  cache.set(key, value);
  return value;
}

export class OutlineFont {
  private readonly font: HarfBuzz.Font;
  private readonly buffer: HarfBuzz.Buffer;
  private readonly unitsInEm: number;
  private readonly characters: Set<number>;
  private readonly outlines = new Map<number, Edge[]>();
  private readonly shapings = new Map<string, Shaping>();
  /** False for a file that is no font, and for a font of pictures, as colour emoji fonts are. */
  readonly hasOutlines: boolean;

  /** @internal */
  constructor(
    private readonly shaper: Shaper,
    file: Uint8Array,
  ) {
    const face = new shaper.Face(new shaper.Blob(file));
    this.font = new shaper.Font(face);
    this.buffer = new shaper.Buffer();
    this.unitsInEm = face.upem;
    this.characters = new Set(face.collectUnicodes());
    this.hasOutlines = ["glyf", "CFF ", "CFF2"].some((table) => face.referenceTable(table)?.length);
  }

  has(codePoint: number): boolean {
    return this.characters.has(codePoint);
  }

  /** The text must be of one script and one direction. */
  shape(input: ShapingInput, style: OutlineStyle): ShapedText {
    const { text, before, after, rightToLeft } = input;
    const shaping = remember(this.shapings, [before, text, after, rightToLeft].join("\n"), () => this.place(input));
    const width = Math.ceil((shaping.advance * style.size * (style.stretch ?? 1)) / this.unitsInEm);
    return { width, draw: () => this.draw(shaping, width, style) };
  }

  private place({ text, before, after, rightToLeft }: ShapingInput): Shaping {
    const { buffer, shaper } = this;
    buffer.reset();
    buffer.addText(before + text + after, before.length, text.length);
    if (rightToLeft !== undefined) buffer.setDirection(rightToLeft ? shaper.Direction.RTL : shaper.Direction.LTR);
    buffer.guessSegmentProperties();
    shaper.shape(this.font, buffer);
    const ids = buffer.getGlyphInfos();
    const shaping: Shaping = { glyphs: [], advance: 0 };
    for (const [at, { xAdvance, xOffset, yOffset }] of buffer.getGlyphPositions().entries()) {
      shaping.glyphs.push({ id: ids[at].codepoint, x: shaping.advance + xOffset, y: yOffset });
      shaping.advance += xAdvance;
    }
    return shaping;
  }

  private draw({ glyphs }: Shaping, width: number, { size, stretch = 1, bold, italic }: OutlineStyle): Ink {
    const scale = size / this.unitsInEm;
    const slant = italic ? SLANT : 0;
    const thicken = bold ? size * stretch * BOLD : 0;
    // In dots from the start of the baseline, with y downward.
    const across = (x: number, y: number): number => (x + y * slant) * scale * stretch;
    const edges: Edge[] = [];
    const box = { left: 0, top: 0, right: 0, bottom: 0 };
    for (const { id, x, y } of glyphs) {
      for (const { fromX, fromY, toX, toY } of remember(this.outlines, id, () =>
        flattenPath(this.font.glyphToJson(id)),
      )) {
        const edge = {
          fromX: across(x + fromX, y + fromY),
          fromY: -(y + fromY) * scale,
          toX: across(x + toX, y + toY),
          toY: -(y + toY) * scale,
        };
        edges.push(edge);
        box.left = Math.min(box.left, edge.fromX);
        box.top = Math.min(box.top, edge.fromY);
        box.right = Math.max(box.right, edge.fromX + thicken);
        box.bottom = Math.max(box.bottom, edge.fromY);
      }
    }
    const reach = size * REACH;
    const left = Math.floor(Math.max(box.left, -reach * stretch));
    const top = Math.round(Math.max(box.top, -reach));
    const right = Math.ceil(Math.min(box.right, width + reach * stretch));
    const bottom = Math.round(Math.min(box.bottom, reach));
    for (const edge of edges) {
      edge.fromX -= left;
      edge.fromY -= top;
      edge.toX -= left;
      edge.toY -= top;
    }
    return { raster: fillOutline(edges, right - left, bottom - top, thicken), left, ascent: Math.abs(top) };
  }
}
