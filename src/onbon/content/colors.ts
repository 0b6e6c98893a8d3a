/** Colours by name, and what a panel of one or two colours makes of them. */
import type { Warn } from "../../base/warnings";
import { BLACK, parseRgb, type Rgb } from "../../graphics/bitmap";
import type { Colors } from "../models";

export const COLORS = {
  red: 0xff0000,
  green: 0x00ff00,
  yellow: 0xffff00,
  blue: 0x0000ff,
  cyan: 0x00ffff,
  magenta: 0xff00ff,
  orange: 0xff8000,
  amber: 0xffbf00,
  white: 0xffffff,
  black: 0x000000,
};
export type Color = keyof typeof COLORS | `#${string}`;

/** The colour that the panel shows for this one, or for none. Only black is dark, so that no text vanishes. */
export function panelColor(color: Color | undefined, colors: Colors, warn: Warn): Rgb {
  if (color === undefined) return colors === "rgb" ? COLORS.white : COLORS.red;
  const rgb = color.startsWith("#") ? parseRgb(color) : COLORS[color as keyof typeof COLORS];
  if (colors === "rgb" || rgb === BLACK || rgb === COLORS.red) return rgb;
  if (colors === "mono") {
    warn(`The screen has one colour, which stands in for ${color}.`);
    return COLORS.red;
  }
  const [red, green, blue] = [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];
  const half = Math.max(red, green, blue) / 2;
  const shown = red < half ? "green" : green < half ? "red" : "yellow";
  if (COLORS[shown] !== rgb) warn(`The screen has red, green and yellow, so ${color} became ${shown}.`);
  return COLORS[shown];
}
