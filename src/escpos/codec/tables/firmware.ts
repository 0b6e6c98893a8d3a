/** Where printers differ in what a command does. A model names its firmware, and code asks for a capability by name. */
import type { CodeName } from "./commands";

export interface Firmware {
  /** Commands of its dialect that it does not obey. */
  lacks: readonly CodeName[];

  /** What selects the small font. */
  fontCommand: "font" | "pitch" | "print-mode";
  /** Whether one line may hold both fonts. */
  mixesFonts: boolean;
  maxLetterSpacing: number;
  /** `ESC R` and `ESC %` select a code page, as `ESC t` does. */
  selectsPageWith: readonly CodeName[];
  /** Each font has user-defined characters of its own. */
  hasCharactersPerFont: boolean;

  /** Until a command changes it, a line moves the paper by its height and `extra` dots, and by at least `least`. */
  linePitch: { extra: number; least: number };
  /** Every print command feeds at least the height of a character, even for an empty line. */
  feedsWholeLines: boolean;
  /** What `CR` does. After `overprint`, the line is printed again without a feed. */
  carriageReturn: "ignore" | "feed" | "overprint";
  /** Motion units in one dot, until `GS P` sets them. */
  unitsPerDot: { across: number; down: number };
  /** The units of `ESC 3` in an inch, if they are not half dots. */
  spacingUnitsPerInch?: number;
  /** It starts with pictures and positions scaled from 6 dots a millimetre. */
  startsCoarse: boolean;
  /** The dots that one dot of an 8-dot, single-density `ESC *` takes. */
  eightDotScale: { across: number; down: number };
  /** The font after a reset. */
  firstFont: "normal" | "small";
  /** The tallest page of page mode, in dots. */
  pageHeight: number;

  barcodes: {
    /** Dots, until `GS h`. */
    height: number;
    /** The narrowest bar has this many more dots than the operand of `GS w`. */
    extraModule: number;
    /** Code 128 is sent as symbol values with the check symbol, or as text with `{` before each change of set. */
    code128: "values" | "text";
    /** Whether every unit has Code 93. */
    code93: boolean;
    /** GS1-128 and GS1 DataBar. */
    gs1: boolean;
    /** UPC-E may be given in its own six to eight digits. */
    shortUpcE: boolean;
    /** Whether the manual says how wide a wide bar is. */
    knownWideBars: boolean;
    /** The command that prints PDF417. */
    pdf417: "barcode" | "symbol";
  };

  /** The flash for logos. Where it is `appendOnly`, a replaced logo keeps its room until all are erased. */
  logoFlash: { bytes: number; appendOnly: boolean };

  /** Without paper it obeys nothing. Otherwise it goes on until a command prints. */
  stopsAtOnce: boolean;
  /** An open cover and the end of the paper set the error bits too. */
  anyStopIsError: boolean;
  resetEndsStatusBack: boolean;
  /** It may answer `GS I` with the names of its maker and its model. */
  mayGiveName: boolean;
  /** The bits in the answers to `GS r 1` and `ESC v`. 0 is a sensor that the answer leaves out. */
  paperStatusBits: SensorBits;
  sensorBits: SensorBits;
  /** The answer to `GS r 2` while the drawers are closed. */
  drawerClosedBits: number;
}

export interface SensorBits {
  paperLow: number;
  paperOut: number;
  coverOpen: number;
  cutterJam: number;
}

const EPSON_SENSORS: SensorBits = { paperLow: 0x03, paperOut: 0x0c, coverOpen: 0, cutterJam: 0 };

const EPSON: Firmware = {
  lacks: [],
  fontCommand: "font",
  mixesFonts: true,
  maxLetterSpacing: 255,
  selectsPageWith: [],
  hasCharactersPerFont: true,
  linePitch: { extra: 0, least: 30 },
  feedsWholeLines: false,
  carriageReturn: "ignore",
  unitsPerDot: { across: 1, down: 2 },
  eightDotScale: { across: 2, down: 3 },
  firstFont: "normal",
  startsCoarse: false,
  pageHeight: 831,
  barcodes: {
    height: 162,
    extraModule: 0,
    code128: "text",
    code93: true,
    gs1: true,
    shortUpcE: true,
    knownWideBars: true,
    pdf417: "symbol",
  },
  logoFlash: { bytes: 0x40000, appendOnly: false },
  stopsAtOnce: true,
  anyStopIsError: false,
  resetEndsStatusBack: true,
  mayGiveName: true,
  paperStatusBits: EPSON_SENSORS,
  sensorBits: EPSON_SENSORS,
  drawerClosedBits: 0x01,
};

const A794: Firmware = {
  lacks: [],
  fontCommand: "pitch",
  mixesFonts: false,
  maxLetterSpacing: 32,
  selectsPageWith: ["international-set", "character-set"],
  hasCharactersPerFont: false,
  linePitch: { extra: 3, least: 0 },
  feedsWholeLines: true,
  carriageReturn: "feed",
  unitsPerDot: { across: 1, down: 1 },
  eightDotScale: { across: 2, down: 3 },
  firstFont: "normal",
  startsCoarse: false,
  pageHeight: 576,
  barcodes: {
    height: 216,
    extraModule: 1,
    code128: "values",
    code93: false,
    gs1: false,
    shortUpcE: false,
    knownWideBars: false,
    pdf417: "barcode",
  },
  logoFlash: { bytes: 0x10000, appendOnly: true },
  stopsAtOnce: false,
  anyStopIsError: true,
  resetEndsStatusBack: false,
  mayGiveName: false,
  paperStatusBits: { paperLow: 0, paperOut: 0x05, coverOpen: 0x02, cutterJam: 0 },
  sensorBits: { paperLow: 0x01, paperOut: 0x04, coverOpen: 0x02, cutterJam: 0x08 },
  drawerClosedBits: 0x03,
};

/** Clones' manuals do not define `GS P`, and their motion unit is a dot. */
const CLONE: Firmware = {
  ...EPSON,
  lacks: ["motion-units"],
  unitsPerDot: { across: 1, down: 1 },
  spacingUnitsPerInch: 203,
};

/** The TM-U220 and its kin move in half dots, and place things with spaces alone. */
const IMPACT: Firmware = {
  ...EPSON,
  // prettier-ignore
  lacks: [
      "motion-units", "size", "invert", "rotate-right", "move-to", "move-by", "left-margin", "print-width", "raster",
      "define-logo", "print-logo", "page-mode",
],
  fontCommand: "print-mode",
  linePitch: { extra: 0, least: 12 },
  carriageReturn: "overprint",
  unitsPerDot: { across: 2, down: 2 },
  eightDotScale: { across: 1, down: 1 },
  firstFont: "small",
};

export const FIRMWARE = {
  epson: EPSON,
  clone: CLONE,
  /** What the manual of the HOIN POS-80 defines: no end marker, and no reports of changes. */
  plainClone: { ...CLONE, lacks: [...CLONE.lacks, "status", "status-back"] },
  impact: IMPACT,
  a794: A794,
  // `ESC !` is the only way to the small font that both of the A794's emulations are known to have.
  a794AsA793: { ...A794, lacks: ["size"], fontCommand: "print-mode", spacingUnitsPerInch: 360, startsCoarse: true },
  a794AsTmT88: {
    ...A794,
    lacks: ["clear", "full-cut", "italic"],
    fontCommand: "print-mode",
    selectsPageWith: ["character-set"],
  },
} satisfies Record<string, Firmware>;
