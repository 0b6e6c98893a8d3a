/**
 * What each sign can do, from Appendix K of Revisions C and F, with whatever either allows. Sizes that a model's name
 * does not give are typical ones, and a link may override them.
 */
import { keysOf } from "../base/util";
import { ATTRIBUTES, FONTS, MODES, type Attribute, type FontName, type Mode } from "./codec/tables/codes";

export type Feature =
  | "date"
  | "counters"
  | "pictures"
  | "temperature"
  | "dimming"
  | "bulletin"
  | "largePictures"
  | "newPage"
  | "pictographs"
  /** The codes of Alpha 2.0: hold times, and ACK or NAK. */
  | "laterCodes"
  /** The positions left and right, of Alpha 3.0. */
  | "sidePositions"
  /** Takes a picture that is smaller than its file. */
  | "smallerPictures"
  /** Does not take a picture while an alert shows, and prints the label of one that was never written. */
  | "fussyPictures"
  /** Takes every font code, but has only three fonts. */
  | "threeFonts"
  /** Dims by a light sensor, and not by the hour. */
  | "lightSensor"
  /** Takes the actual temperature in place of an offset. */
  | "actualTemperature"
  /** Cycles its colours on the code that other signs slide on. */
  | "cyclesOnSlideCode"
  /** Shows nothing after a memory table that no bare clear preceded. */
  | "needsBareClear"
  /** Stands for any sign, so the emulator answers to every type code. */
  | "anyType";

export interface Model {
  title: string;
  typeCode: string;
  width: number;
  height: number;
  /** How many colours its pictures have. Text has all the named colours unless this is 1. */
  colors: 1 | 3 | 8 | "rgb";
  /** Bytes of memory for files. */
  pool: number;
  modes: readonly Mode[];
  fonts: readonly FontName[];
  attributes: readonly Attribute[];
  features: readonly Feature[];
}

const without = <T>(all: readonly T[], ...dropped: T[]): T[] => all.filter((entry) => !dropped.includes(entry));

const MODES_1 = without(keysOf(MODES), "explode", "clock", "cycle-colors", "news-flash", "trumpet", "fish", "balloons");
const MODES_LARGE = without(MODES_1, "compressed-rotate");
const MODES_ALPHAVISION = without(MODES_LARGE, "slide", "spray", "starburst", "switch");
const MODES_CHARACTER = MODES_1.filter((mode) => /^(auto|flash|hold|wipe)/.test(mode));
const MODES_BETABRITE: Mode[] = [
  ...without(MODES_1, "slide", "running-animal", "turbo-car"),
  "cycle-colors",
  "fish",
  "balloons",
];

const FONTS_SHORT: FontName[] = ["five", "seven", "seven-fancy"];
const FONTS_TALL: FontName[] = [...FONTS_SHORT, "full", "full-fancy"];
const FONTS_BETABRITE = keysOf(FONTS).filter((font) => /^(five|seven)/.test(font));
const FONTS_LATER = without(keysOf(FONTS), "seven-stroke-fancy", "seven-wide-stroke-fancy", "seven-wide-stroke");
const WIDTHS: Attribute[] = ["wide", "doubleWide", "fixedWidth", "fixedLeft", "fancy"];
const ATTRIBUTES_1 = without(keysOf(ATTRIBUTES), "shadow");

/** Measured on a BetaBrite Classic and a 4120C. Signs of unknown size get the smaller. */
export const SMALL_POOL = 5482;
const LARGE_POOL = 28_872;

type Family = Omit<Model, "title" | "typeCode" | "width">;

const USUAL: Feature[] = ["pictures", "counters"];

const ONE_LINE: Family = {
  height: 7,
  colors: 8,
  pool: SMALL_POOL,
  modes: MODES_1,
  fonts: FONTS_SHORT,
  attributes: [...WIDTHS, "flash"],
  features: [...USUAL, "date", "newPage"],
};
const BETABRITE: Family = {
  ...ONE_LINE,
  modes: MODES_BETABRITE,
  fonts: FONTS_BETABRITE,
  attributes: [...WIDTHS, "flash", "shadow"],
  features: ["pictures", "date", "newPage", "cyclesOnSlideCode", "needsBareClear", "fussyPictures"],
};
const BETABRITE_1036: Family = {
  ...BETABRITE,
  modes: [...MODES_BETABRITE, "news-flash", "trumpet"],
  features: [...BETABRITE.features, "pictographs"],
};
const SERIES_200: Family = { ...ONE_LINE, modes: without(MODES_1, "slide") };
const SERIES_4000: Family = {
  height: 16,
  colors: 3,
  pool: LARGE_POOL,
  modes: MODES_LARGE,
  fonts: FONTS_TALL,
  attributes: [...WIDTHS, "flash", "auxiliary"],
  features: [...USUAL, "date", "smallerPictures"],
};
const SERIES_7000: Family = {
  ...SERIES_4000,
  height: 24,
  fonts: [...FONTS_TALL, "ten"],
  attributes: ATTRIBUTES_1,
  features: [...USUAL, "date", "newPage", "bulletin", "largePictures"],
};
const OUTDOOR: Family = {
  ...ONE_LINE,
  attributes: WIDTHS,
  colors: 1,
  modes: MODES_LARGE,
  fonts: ["five", "seven"],
  features: [...USUAL, "newPage", "temperature", "dimming"],
};
const SOLAR: Family = {
  ...SERIES_4000,
  attributes: [...WIDTHS, "flash"],
  features: [...USUAL, "date", "newPage", "temperature", "dimming", "lightSensor", "actualTemperature"],
};
const CHARACTERS: Family = {
  ...ONE_LINE,
  height: 32,
  colors: 3,
  modes: MODES_CHARACTER,
  fonts: ["five", "seven"],
  attributes: ["flash"],
  features: ["counters", "date", "newPage"],
};
const ANY: Family = {
  ...ONE_LINE,
  fonts: [...FONTS_TALL, "ten"],
  attributes: ATTRIBUTES_1,
  features: [...USUAL, "date", "newPage", "temperature", "dimming", "bulletin", "anyType"],
};
const ALPHA_2: Feature[] = ["largePictures", "pictographs", "laterCodes"];
const ALPHA_3: Feature[] = [...ALPHA_2, "sidePositions"];
const PREMIERE: Family = {
  ...SERIES_7000,
  height: 32,
  fonts: FONTS_LATER,
  attributes: keysOf(ATTRIBUTES),
  features: [...USUAL, "date", "newPage", ...ALPHA_2],
};
const ECLIPSE: Family = { ...PREMIERE, height: 16, colors: 1, features: [...PREMIERE.features, "temperature"] };

const model = (title: string, typeCode: string, width: number, family: Family, own: Partial<Model> = {}): Model => ({
  title,
  typeCode,
  width,
  ...family,
  ...own,
});
const RED_ONLY = { colors: 1 } as const;

export const MODELS = {
  generic: model("generic Alpha sign", "1", 80, ANY),
  "generic-rgb": model("generic Alpha 3.0 sign with RGB", "2", 128, ANY, {
    height: 16,
    colors: "rgb",
    pool: LARGE_POOL,
    modes: without(keysOf(MODES), "fish", "balloons"),
    fonts: FONTS_LATER,
    attributes: keysOf(ATTRIBUTES),
    features: [...ANY.features, ...ALPHA_3],
  }),
  betabrite: model("BetaBrite Classic", "^", 80, BETABRITE, { features: [...BETABRITE.features, "threeFonts"] }),
  "betabrite-1036": model("BetaBrite 1036", "^", 80, BETABRITE_1036),
  "betabrite-prism": model("BetaBrite Prism", "^", 80, BETABRITE_1036, {
    colors: "rgb",
    modes: [...BETABRITE_1036.modes, "explode", "clock"],
    features: [...BETABRITE.features, ...ALPHA_3],
  }),
  "210c": model("Alpha 210C", "u", 60, SERIES_200),
  "215r": model("Alpha 215", "e", 90, ONE_LINE, RED_ONLY),
  "215c": model("Alpha 215C", "f", 90, ONE_LINE),
  "220c": model("Alpha 220C", "u", 120, SERIES_200),
  "320c": model("Alpha 320C", "k", 120, ONE_LINE),
  "330c": model("Alpha 330C", "k", 180, ONE_LINE),
  "4080c": model("Alpha 4080C", "t", 80, SERIES_4000),
  "4120c": model("Alpha 4120C", "a", 120, SERIES_4000),
  "4160c": model("Alpha 4160C", "b", 160, SERIES_4000),
  "4200c": model("Alpha 4200C", "c", 200, SERIES_4000),
  "4240c": model("Alpha 4240C", "d", 240, SERIES_4000),
  "4120r": model("Alpha 4120R", "g", 120, SERIES_4000, RED_ONLY),
  "4160r": model("Alpha 4160R", "h", 160, SERIES_4000, RED_ONLY),
  "4200r": model("Alpha 4200R", "i", 200, SERIES_4000, RED_ONLY),
  "4240r": model("Alpha 4240R", "j", 240, SERIES_4000, RED_ONLY),
  "7080c": model("Alpha 7080C", "l", 80, SERIES_7000),
  "7120c": model("Alpha 7120C", "l", 120, SERIES_7000),
  "7160c": model("Alpha 7160C", "l", 160, SERIES_7000),
  "7200c": model("Alpha 7200C", "l", 200, SERIES_7000),
  "big-dot": model("Alpha Big Dot", "1", 80, ONE_LINE),
  "alphavision-fm": model("AlphaVision, full matrix", "$", 128, SERIES_7000, { height: 32, modes: MODES_ALPHAVISION }),
  "alphavision-cm": model("AlphaVision, character matrix", "%", 192, CHARACTERS),
  "cm-2-1": model("2.1-inch character matrix", "%", 192, CHARACTERS),
  "cm-3-2": model("3.2-inch character matrix", "%", 192, CHARACTERS),
  "430i": model("Alpha 430i", "C", 30, OUTDOOR),
  "440i": model("Alpha 440i", "D", 40, OUTDOOR),
  "460i": model("Alpha 460i", "E", 60, OUTDOOR),
  "790i": model("Alpha 790i", "U", 90, OUTDOOR),
  "solar-96": model("Alpha Solar, 96 by 16", "m", 96, SOLAR),
  "solar-128": model("Alpha Solar, 128 by 16", "n", 128, SOLAR),
  "solar-160": model("Alpha Solar, 160 by 16", "o", 160, SOLAR),
  "solar-192": model("Alpha Solar, 192 by 16", "p", 192, SOLAR),
  director: model("Alpha Director", "r", 96, CHARACTERS, { height: 64 }),
  ppd: model("Alpha PPD", "q", 120, ONE_LINE, {
    height: 16,
    colors: 1,
    modes: MODES_LARGE,
    features: ["pictures", "date", "newPage"],
  }),
  "premiere-9080c": model("AlphaPremiere 9080C", "x", 80, PREMIERE),
  "premiere-9120c": model("AlphaPremiere 9120C", "x", 120, PREMIERE),
  "premiere-9160c": model("AlphaPremiere 9160C", "x", 160, PREMIERE),
  "premiere-9200c": model("AlphaPremiere 9200C", "x", 200, PREMIERE),
  "premiere-9240c": model("AlphaPremiere 9240C", "x", 240, PREMIERE),
  "eclipse-2500": model("AlphaEclipse 2500", "2", 96, ECLIPSE),
  "eclipse-2600": model("AlphaEclipse 2600", "2", 96, ECLIPSE),
  "eclipse-3500": model("AlphaEclipse 3500", "v", 96, ECLIPSE),
  "eclipse-3600": model("AlphaEclipse 3600", "V", 96, ECLIPSE, {
    colors: "rgb",
    modes: [...MODES_LARGE, "explode", "clock", "cycle-colors"],
    features: [...ECLIPSE.features, "sidePositions"],
  }),
} satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;

export const has = (sign: Model, feature: Feature): boolean => sign.features.includes(feature);

/** A sign of two lines draws tall fonts and pictures at their full height only in the position `middle`. */
export const hasTwoLines = ({ height }: Model): boolean => height === 15 || height === 16;
