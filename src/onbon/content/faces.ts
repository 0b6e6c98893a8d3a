/** The font sizes: four pixel fonts, and their whole multiples. */
import { loadFont, type Font } from "../../graphics/font";

/** Larger first, so that 48 is the finer 16 three times and not 8 six times. */
const BASES = [16, 12, 8, 7] as const;
/** The smallest size that has Chinese, and that reads well enough to fill a screen with. */
export const FULL_SIZE = 12;

export interface Face {
  font: Font;
  scale: number;
}

const baseOf = (size: number): (typeof BASES)[number] | undefined => BASES.find((base) => size % base === 0);

const faces = new Map<number, Face>();

export function loadFace(size: number): Face {
  let face = faces.get(size);
  if (face) return face;
  const base = baseOf(size) ?? 16;
  face = { font: loadFont(`pixel-${base}`), scale: size / base };
  faces.set(size, face);
  return face;
}

/** The sizes that are chosen from when none is set, largest first. */
export const AUTOMATIC_SIZES = [256, 192, 128, 96, 64, 48, 32, 24, 16, 12, 8, 7];
