/** Fits pictures and animations to an area, and reduces them to the panel's colours. */
import type { Warn } from "../core/request";
import { nextTurn } from "../core/util";
import { BLACK, createBitmap, paste, toWord, wordsOf, type Bitmap, type Rgb } from "../graphics/bitmap";
import { toPalette, type Dither } from "../graphics/dither";
import { fitInside, loadPicture, type Size } from "../graphics/picture";
import type { PictureSource } from "../graphics/picture-field";
import { COLORS, panelColor } from "./colors";
import { offsetOf, type Layout, type Space } from "./layout";
import type { Colors } from "./models";
import type { Look } from "./payload";

const PALETTES = { mono: [BLACK, COLORS.white], dual: [BLACK, COLORS.red, COLORS.green, COLORS.yellow] };
const LONGEST_STAY = 655_350;

/** Each LED is a pixel that one can see, so uneven enlargement would show. */
function containedSize(natural: Size, box: Size): Size {
  const times = Math.floor(Math.min(box.width / natural.width, box.height / natural.height));
  return times < 1 ? fitInside(natural, box) : { width: natural.width * times, height: natural.height * times };
}

/** A panel of one colour lights for any channel, so that a blue logo does not vanish. */
function brightestChannel({ width, height, data }: Bitmap): Bitmap {
  const grey = createBitmap(width, height);
  const words = wordsOf(grey);
  for (let at = 0; at < data.length; at += 4)
    words[at / 4] |= Math.max(data[at], data[at + 1], data[at + 2]) * 0x010101;
  return grey;
}

/** Packing the pixels applies the threshold, so only the other methods have work to do here. */
function shaded(bitmap: Bitmap, colors: Colors, dither: Dither): Bitmap {
  if (colors === "rgb" || dither === "threshold") return bitmap;
  const palette: Rgb[] = PALETTES[colors];
  const indexes = toPalette(colors === "mono" ? brightestChannel(bitmap) : bitmap, palette, dither);
  const reduced = createBitmap(bitmap.width, bitmap.height);
  const [words, inks] = [wordsOf(reduced), palette.map(toWord)];
  for (let at = 0; at < indexes.length; at++) words[at] = inks[indexes[at]];
  return reduced;
}

/** With `single`, only the first frame of an animation is taken. */
export async function layOutPicture(
  source: PictureSource,
  look: Look,
  space: Space,
  single: boolean,
  warn: Warn,
): Promise<Layout> {
  const { width, height } = space;
  const background = panelColor(look.background, space.colors, warn);
  const frames = await loadPicture(source, {
    size: (natural) => (look.fit === "contain" ? containedSize(natural, space) : { width, height }),
    cover: look.fit === "cover",
    background,
    animated: !single,
  });
  const pages: Bitmap[] = [];
  // Frames for which there is no room are only counted, for the error.
  for (const { bitmap } of frames.length > space.maxPages ? [] : frames) {
    const page = createBitmap(width, height, background);
    const [left, top] = [
      offsetOf(look.align, width - bitmap.width),
      offsetOf(look.verticalAlign, height - bitmap.height),
    ];
    paste(page, shaded(bitmap, space.colors, look.dither), left, top);
    if (pages.push(page) < frames.length) await nextTurn();
  }
  return {
    count: frames.length,
    effect: look.effect ?? "instant",
    delays: frames.length > 1 ? frames.map(({ delay }) => Math.min(delay, LONGEST_STAY)) : undefined,
    draw: () => pages,
  };
}
