/** How characters look, and how much room they take. */
import type { ShapedText } from "../../graphics/outline-font";
import type { Ink } from "../codec/tables/operands";
import type { Model } from "../models";

export interface Style {
  font: "normal" | "small";
  /** Times the font's own size, from 1 to 8. */
  width: number;
  height: number;
  bold: boolean;
  doubleStrike: boolean;
  /** Dots thick, from 0 to 2. */
  underline: number;
  italic: boolean;
  invert: boolean;
  script: "normal" | "sub" | "super";
  rotate: "none" | "right" | "left";
  /** Dots after each character. */
  letterSpacing: number;
  color: Ink;
}

export const PLAIN: Style = {
  font: "normal",
  width: 1,
  height: 1,
  bold: false,
  doubleStrike: false,
  underline: 0,
  italic: false,
  invert: false,
  script: "normal",
  rotate: "none",
  letterSpacing: 0,
  color: "black",
};

export interface StyledText {
  text: string;
  style: Style;
}

/** Text in one style, some dots from the start of its line. */
export interface Run extends StyledText {
  left: number;
  /** Set if it is drawn from outlines, and does not stand in cells. */
  shaped?: ShapedText;
}

/** Dots from one cell to the next. */
export function cellWidth({ cells }: Model, { font, width, height, rotate, letterSpacing }: Style): number {
  return rotate === "none"
    ? (cells[font].width + letterSpacing) * width
    : (cells[font].height + letterSpacing) * height;
}

export function cellHeight({ cells }: Model, { font, width, height, rotate }: Style): number {
  return rotate === "none" ? cells[font].height * height : cells[font].width * width;
}

/** The dots that a whole line of this font takes, which may be a few less than the paper has. */
export const fullLineWidth = ({ cells }: Model, { font }: Style): number => cells[font].columns * cells[font].width;
