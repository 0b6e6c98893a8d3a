/** What a panel of few colours makes of a colour. */
import { nameOf } from "../../base/util";
import { BLACK, parseRgb, type Rgb } from "../../graphics/bitmap";
import { COLORS, type Color } from "../codec/tables/colors";
import type { Palette, Surroundings } from "./layout";

const DESCRIPTIONS = { mono: "one colour", dual: "red, green and yellow", "three-color": "seven colours" };

export const channelLevels = (rgb: Rgb): number[] => [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];

/** The colour of the pixel at an offset in a bitmap's data. */
export const colorAt = (data: Uint8Array, at: number): Rgb => (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];

/** The colour of text that is given none. */
export const usualColor = (palette: Palette): Rgb =>
  palette === "mono" || palette === "dual" ? COLORS.red : COLORS.white;

/** The panel's colour of the nearest hue. Only black is dark, so that nothing vanishes. */
export function nearestLit(rgb: Rgb, palette: Palette): Rgb {
  if (palette === "rgb" || rgb === BLACK) return rgb;
  if (palette === "mono") return COLORS.red;
  const levels = channelLevels(rgb);
  const half = Math.max(...levels) / 2;
  const [red, green, blue] = levels.map((level) => (level < half ? 0 : 0xff));
  if (palette === "three-color") return (red << 16) | (green << 8) | blue;
  return red === 0 ? COLORS.green : (red << 16) | (green << 8);
}

/** The colour that the panel shows for this one, or for none. */
export function panelColor(color: Color | undefined, { palette, warn }: Surroundings): Rgb {
  if (color === undefined) return usualColor(palette);
  const rgb = color.startsWith("#") ? parseRgb(color) : COLORS[color as keyof typeof COLORS];
  const shown = nearestLit(rgb, palette);
  if (palette === "rgb" || shown === rgb) return rgb;
  const result =
    palette === "mono" ? `which stands in for ${color}` : `so ${color} became ${nameOf(COLORS, shown) ?? ""}`;
  warn(`The screen has ${DESCRIPTIONS[palette]}, ${result}.`);
  return shown;
}
