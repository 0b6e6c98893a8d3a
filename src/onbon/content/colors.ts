/** What a panel of one or two colours makes of a colour. */
import type { Warn } from "../../base/warnings";
import { BLACK, parseRgb, type Rgb } from "../../graphics/bitmap";
import { COLORS, type Color } from "../codec/tables/colors";
import type { Colors } from "../models";

/** The colour that the panel shows for this one, or for none. Only black is dark, so that no text vanishes. */
export function panelColor(color: Color | undefined, colors: Colors, warn: Warn): Rgb {
  if (color === undefined) return colors === "rgb" ? COLORS.white : COLORS.red;
  const rgb = color.startsWith("#") ? parseRgb(color) : COLORS[color as keyof typeof COLORS];
  if (colors === "rgb" || rgb === BLACK || rgb === COLORS.red) return rgb;
  if (colors === "mono") {
    warn(`The screen has one colour, which stands in for ${color}.`);
    return COLORS.red;
  }
  const red = rgb >> 16;
  const green = (rgb >> 8) & 0xff;
  const blue = rgb & 0xff;
  const half = Math.max(red, green, blue) / 2;
  let shown: keyof typeof COLORS = "yellow";
  if (red < half) shown = "green";
  else if (green < half) shown = "red";
  if (COLORS[shown] !== rgb) warn(`The screen has red, green and yellow, so ${color} became ${shown}.`);
  return COLORS[shown];
}
