/** The codes that change the look of text, with what a model lacks approximated and reported. */
import { hex, keysOf, lookUp } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { parseRgb } from "../../graphics/bitmap";
import { nearestColor } from "../../graphics/dither";
import { has, type Model } from "../models";
import type { Style } from "../schema/content";
import {
  ATTRIBUTES,
  CODES,
  COLORS,
  FONTS,
  MODES,
  PALETTE,
  POSITIONS,
  SPEEDS,
  type Mode,
  type Position,
} from "./tables/codes";

const ATTRIBUTE_NAMES = keysOf(ATTRIBUTES);

/** One style over another. It is spelt out because every message takes this path, and spreading objects is slow. */
export function overlay(base: Style, own: Style): { [Name in keyof Required<Style>]: Style[Name] } {
  return {
    mode: own.mode ?? base.mode,
    position: own.position ?? base.position,
    color: own.color ?? base.color,
    shadowColor: own.shadowColor ?? base.shadowColor,
    font: own.font ?? base.font,
    speed: own.speed ?? base.speed,
    stay: own.stay ?? base.stay,
    flash: own.flash ?? base.flash,
    wide: own.wide ?? base.wide,
    doubleWide: own.doubleWide ?? base.doubleWide,
    doubleHigh: own.doubleHigh ?? base.doubleHigh,
    descenders: own.descenders ?? base.descenders,
    fixedWidth: own.fixedWidth ?? base.fixedWidth,
    fixedLeft: own.fixedLeft ?? base.fixedLeft,
    fancy: own.fancy ?? base.fancy,
    shadow: own.shadow ?? base.shadow,
    auxiliary: own.auxiliary ?? base.auxiliary,
  };
}

export const PLAIN: Style = overlay({}, {});

export function encodeModeField(mode: Mode, position: Position, model: Model, warn: Warn): string {
  if (!model.modes.includes(mode)) {
    const standIn = mode === "compressed-rotate" && model.modes.includes("rotate") ? "rotate" : "hold";
    warn(`The mode ${mode} is not on the ${model.title}, and became ${standIn}.`);
    mode = standIn;
  }
  if ((position === "left" || position === "right") && !has(model, "sidePositions")) {
    warn(`The position ${position} is not on the ${model.title}, and became middle.`);
    position = "middle";
  }
  const code = mode === "cycle-colors" && has(model, "cyclesOnSlideCode") ? MODES.slide : MODES[mode];
  return CODES.mode + POSITIONS[position] + code;
}

function encodeColor(color: string, model: Model, warn: Warn): string {
  if (color === "none") return "";
  if (model.colors === 1) {
    if (color !== "red") warn(`The colour ${color} was dropped: the ${model.title} has only one.`);
    return "";
  }
  const named = lookUp(COLORS, color);
  if (named) return CODES.color + named;
  if (model.colors === "rgb") return `${CODES.color}Z${color.slice(1).toUpperCase()}`;
  const rgb = parseRgb(color);
  const nearest = keysOf(COLORS)[nearestColor(PALETTE.slice(1), rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff)];
  warn(`The colour ${color} is not on the ${model.title}, and became ${nearest}.`);
  return CODES.color + COLORS[nearest];
}

function encodeStay(ms: number): string {
  if (ms % 1000 === 0 && ms <= 255_000) return CODES.stay + hex(ms / 1000, 2);
  return ms <= 409_500
    ? `${CODES.stay}T${hex(Math.round(ms / 100), 3)}`
    : `${CODES.stay}M${hex(Math.round(ms / 60_000), 2)}`;
}

/** The codes that take the sign from one style to another. */
export function encodeStyleChange(from: Style, to: Style, model: Model, warn: Warn): string {
  const ifAble = (able: boolean, what: string, code: string): string => {
    if (!able) warn(`${what} was dropped: the ${model.title} does not have it.`);
    return able ? code : "";
  };
  let codes = "";
  if (to.color !== undefined && to.color !== from.color) codes += encodeColor(to.color, model, warn);
  if (to.shadowColor !== undefined && to.shadowColor !== from.shadowColor) {
    codes += ifAble(model.colors === "rgb", "shadowColor", `${CODES.color}Y${to.shadowColor.slice(1).toUpperCase()}`);
  }
  if (to.font !== from.font) {
    const { font = "seven" } = to;
    codes += ifAble(model.fonts.includes(font), `The font ${font}`, CODES.font + FONTS[font]);
  }
  if (to.speed !== from.speed || (to.stay === undefined && from.stay !== undefined)) {
    codes += SPEEDS[to.speed ?? "fast"];
  }
  if (to.stay !== undefined && to.stay !== from.stay) {
    codes += ifAble(has(model, "laterCodes"), "stay", encodeStay(to.stay));
  }
  for (const name of ATTRIBUTE_NAMES) {
    if (!to[name] !== !from[name]) {
      codes += ifAble(model.attributes.includes(name), name, ATTRIBUTES[name] + (to[name] ? "1" : "0"));
    }
  }
  return codes;
}
