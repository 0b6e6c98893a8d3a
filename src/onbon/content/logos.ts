/**
 * Logos and icons are made for paper, where the ground is white and the ink dark. On LEDs black is nothing, and a panel
 * may lack the ink's colour, so their shape is found and drawn in a colour that shows.
 */
import { BLACK, createBitmap, pixelWords, toWord, WHITE, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { flatten } from "../../graphics/picture";
import { COLORS } from "../codec/tables/colors";
import { channelLevels, colorAt, nearestLit, usualColor } from "./colors";
import type { Palette } from "./layout";

export interface Recoloring {
  palette: Palette;
  background: Rgb;
  tint?: Rgb;
  invert?: boolean;
}

/** How much of a pixel belongs to the shape, from 0 to 1, by its offset in the picture's data. */
type Coverage = (data: Uint8Array, at: number) => number;

interface Shape {
  coverage: Coverage;
  /** The colour around it, if the picture is opaque. */
  ground?: Rgb;
}

const HALF = 128;
/** Colours nearer than this in every channel are taken for the same. */
const TOLERANCE = 48;
/** A logo is recoloured if more of its shape than this would not show. */
const MOST_LOST = 1 / 3;
/** Large pictures are judged by about this many of their pixels. */
const SAMPLES = 16_384;

function distance(a: Rgb, b: Rgb): number {
  const apart = (shift: number): number => Math.abs(((a >> shift) & 0xff) - ((b >> shift) & 0xff));
  return Math.max(apart(16), apart(8), apart(0));
}

/** The offsets of the pixels by which a picture is judged. The step is odd, so that it does not keep to a few columns. */
function sample({ width, height }: Bitmap): number[] {
  const step = Math.floor((width * height) / SAMPLES) | 1;
  return Array.from({ length: Math.ceil((width * height) / step) }, (_, at) => at * step * 4);
}

const share = <T>(items: readonly T[], passes: (item: T) => boolean): number =>
  items.filter(passes).length / (items.length || 1);

/** Coverage by how far a pixel is from the ground. The far end is the logo's own strongest ink, or half the range. */
function contrastWith(ground: Rgb, data: Uint8Array, pixels: readonly number[]): Coverage {
  const strongest = pixels.reduce((most, at) => Math.max(most, distance(colorAt(data, at), ground)), TOLERANCE);
  const full = Math.min(strongest, 192);
  return (own, at) => Math.min(1, distance(colorAt(own, at), ground) / full);
}

/** The colour of most of an opaque picture's edge. A photograph has none. */
function findGround({ width, height, data }: Bitmap): Rgb | undefined {
  const columns = Array.from({ length: width }, (_, x) => [x, (height - 1) * width + x]);
  const rows = Array.from({ length: height }, (_, y) => [y * width, y * width + width - 1]);
  const edge = [...columns, ...rows].flat().map((pixel) => colorAt(data, pixel * 4));
  const corners = [0, width - 1, (height - 1) * width, height * width - 1].map((pixel) => colorAt(data, pixel * 4));
  return corners.find((corner) => share(edge, (color) => distance(color, corner) < TOLERANCE / 2) > 0.6);
}

function findShape(bitmap: Bitmap): Shape | undefined {
  const { data } = bitmap;
  const pixels = sample(bitmap);
  const opaque = pixels.filter((at) => data[at + 3] >= HALF);
  if (opaque.length === pixels.length) {
    const ground = findGround(bitmap);
    return ground === undefined ? undefined : { ground, coverage: contrastWith(ground, data, pixels) };
  }
  const isWhite = (at: number): boolean => distance(colorAt(data, at), WHITE) < TOLERANCE;
  const outline = opaque.filter((at) => data[at - 1] < HALF || data[at + 7] < HALF);
  // White that meets the transparency is ink. White inside other ink is lettering, and stays a hole.
  if (share(outline, isWhite) > 0.1) return { coverage: (own, at) => own[at + 3] / 255 };
  const contrast = contrastWith(WHITE, data, opaque);
  return { coverage: (own, at) => (own[at + 3] / 255) * contrast(own, at) };
}

/** What the panel makes of a colour in a picture, where each LED is lit from half its range. */
export function shownColor(rgb: Rgb, palette: Palette): Rgb {
  if (palette === "rgb") return rgb;
  if (palette === "mono") return rgb & 0x808080 ? COLORS.red : BLACK;
  return ((rgb & (palette === "dual" ? 0x808000 : 0x808080)) >> 7) * 0xff;
}

/** Whether the picture, as it is, would lose its shape against its ground, or its holes against its ink. */
function losesShape(bitmap: Bitmap, { coverage, ground }: Shape, { palette, background }: Recoloring): boolean {
  const { data } = bitmap;
  const opaque = sample(bitmap).filter((at) => data[at + 3] >= HALF);
  const ink = opaque.filter((at) => coverage(data, at) >= 0.5);
  const looksLike = (other: Rgb) => (at: number) =>
    distance(shownColor(colorAt(data, at), palette), shownColor(other, palette)) < TOLERANCE * 1.5;
  if (share(ink, looksLike(ground ?? background)) > MOST_LOST) return true;
  const hasHoles = ground === undefined && ink.length < opaque.length * 0.95;
  return hasHoles && share(ink, looksLike(WHITE)) > 1 - MOST_LOST;
}

/** A colour of the same hue that shows well. Black and grey have none, and take the colour of text. */
function visibleColor(rgb: Rgb, { palette, background }: Recoloring): Rgb {
  const levels = channelLevels(rgb);
  const brightest = Math.max(...levels);
  const bright = levels.reduce((color, level) => (color << 8) | Math.round((level * 255) / (brightest || 1)), 0);
  const color = brightest - Math.min(...levels) < TOLERANCE ? usualColor(palette) : nearestLit(bright, palette);
  return color === background ? BLACK : color;
}

function mapPixels(bitmap: Bitmap, recolor: (at: number) => Rgb): Bitmap {
  const result = createBitmap(bitmap.width, bitmap.height);
  const words = pixelWords(result);
  for (let pixel = 0; pixel < words.length; pixel++) words[pixel] = toWord(recolor(pixel * 4));
  return result;
}

function mix(from: Rgb, to: Rgb, part: number): Rgb {
  const channel = (shift: number): number =>
    Math.round(((from >> shift) & 0xff) * (1 - part) + ((to >> shift) & 0xff) * part) << shift;
  return channel(16) | channel(8) | channel(0);
}

const brightness: Coverage = (data, at) => distance(colorAt(data, at), BLACK) / 255;

/** Makes a frame, or any band of one, opaque. */
type Recolor = (bitmap: Bitmap) => Bitmap;

function paintShape(coverage: Coverage, background: Rgb, ink: (own: Rgb) => Rgb): Recolor {
  return (bitmap) =>
    mapPixels(bitmap, (at) => {
      const part = coverage(bitmap.data, at);
      return part === 0 ? background : mix(background, ink(colorAt(bitmap.data, at)), part);
    });
}

/** Judges a picture by its first frame. `isRescued` says that it has to be recoloured though nobody asked. */
export function planRecoloring(first: Bitmap, options: Recoloring): { recolor: Recolor; isRescued?: boolean } {
  const { palette, background, tint, invert } = options;
  const shape = findShape(first);
  const coverage = shape?.coverage ?? brightness;
  const isLost = shape !== undefined && losesShape(first, shape, options);
  if (tint === undefined && !invert) {
    if (!isLost) return { recolor: (bitmap) => flatten(bitmap, background) };
    return { recolor: paintShape(coverage, background, (own) => visibleColor(own, options)), isRescued: true };
  }
  // An opaque picture that shows as it is becomes its negative. Any other is cut out of a lit ground.
  const isOpaque = !shape || shape.ground !== undefined;
  if (tint === undefined && isOpaque && !isLost) {
    const negative = (rgb: Rgb): Rgb => (palette === "mono" ? (0xff - distance(rgb, BLACK)) << 16 : WHITE ^ rgb);
    return { recolor: (bitmap) => mapPixels(bitmap, (at) => negative(colorAt(bitmap.data, at))) };
  }
  const lit: Coverage = invert ? (data, at) => 1 - coverage(data, at) : coverage;
  return { recolor: paintShape(lit, background, () => tint ?? usualColor(palette)) };
}
