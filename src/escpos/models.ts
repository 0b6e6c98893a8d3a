/**
 * What each printer can do. Widths, columns, abilities and code page numbers are adapted from escpos-printer-db, by its
 * contributors (CC BY 4.0, github.com/receipt-print-hq/escpos-printer-db), with corrections that docs/escpos-in-depth.md lists.
 * Further figures come from ReceiptPrinterEncoder, ha-escpos-thermal-printer and the makers' manuals.
 */
import type { CjkFont, CodePages } from "./codec/tables/code-pages";
import { CODES, type CodeName, type Dialect } from "./codec/tables/commands";
import { FIRMWARE, type Firmware } from "./codec/tables/firmware";
import { PAGES } from "./codec/tables/page-numbers";

export const PICTURE_METHODS = ["raster", "graphics", "strips", "rows", "short-strips"] as const;
export const CUT_METHODS = ["combined", "separate", "legacy"] as const;

/** One character of a font, in dots, and how many fit on a line. */
export interface FontCell {
  width: number;
  height: number;
  columns: number;
}

export interface Model {
  title: string;
  dialect: Dialect;
  firmware: Firmware;
  dpi: number;
  /** Printable dots across. */
  width: number;
  cells: { normal: FontCell; small: FontCell };
  /** The `ESC t` number of each code page, in order of preference. */
  pages: CodePages;
  /** Pages that only some units have. The virtual printer knows them, but no job selects them. */
  rarePages: CodePages;
  cjk: CjkFont;
  cutter: boolean;
  /** `GS V` with its own feed; a feed and a plain `GS V`; or a feed and `ESC i`. */
  cutMethod: (typeof CUT_METHODS)[number];
  /** It has a ribbon of two colours. */
  red: boolean;
  /** The most milliseconds that a line of text takes. */
  lineTime: number;
  /** Dots from the print head to the knife. */
  knife: number;
  /** Lines that bring the end of a receipt past the tear bar, where there is no cutter. */
  tearLines: number;
  qr: boolean;
  pdf417: boolean;
  barcodes: boolean;
  pageMode: boolean;
  /** `GS v 0`, `GS ( L`, `ESC *` of 24 dots, the A794's `DC1`, or `ESC *` of 8 dots. */
  pictures: (typeof PICTURE_METHODS)[number];
  /** The most rows in one picture command. */
  band: number;
  /** Has the newer Epson commands: `GS ( L` with its stored logos, `GS ( H` and `DLE DC4`. */
  extended: boolean;
  /** `ESC BEL`, `ESC ( A` or `ESC B`. */
  buzzer?: "tone" | "pattern" | "clone";
  /** The answer to `GS I 1`. */
  id: number;
}

/** The width of the paper, and the columns of each font. A cell is as wide as its share of the line. */
function paper(width: number, normal: number, small: number, smallHeight = 17): Pick<Model, "width" | "cells"> {
  return {
    width,
    cells: {
      normal: { width: Math.floor(width / normal), height: 24, columns: normal },
      small: { width: Math.floor(width / small), height: smallHeight, columns: small },
    },
  };
}

const CLONE_80: Model = {
  title: "Generic 80 mm",
  dialect: "epson",
  firmware: FIRMWARE.clone,
  dpi: 203,
  ...paper(576, 48, 64),
  ...PAGES.basic,
  cjk: "none",
  cutter: true,
  cutMethod: "combined",
  red: false,
  lineTime: 100,
  knife: 120,
  tearLines: 4,
  qr: true,
  pdf417: false,
  barcodes: true,
  pageMode: false,
  pictures: "raster",
  band: 128,
  extended: false,
  buzzer: "clone",
  id: 0x20,
};

const CLONE_58: Model = { ...CLONE_80, title: "Generic 58 mm", ...paper(384, 32, 42), cutter: false, qr: false };
const POS_5890: Model = { ...CLONE_58, ...PAGES.pos5890 };
/** For a printer whose width is not on record: 42 columns fit any paper of 80 mm. */
const CLONE_42: Model = { ...CLONE_80, ...paper(512, 42, 56) };

const TM_T20: Model = {
  ...CLONE_80,
  firmware: FIRMWARE.epson,
  ...PAGES.full,
  pdf417: true,
  pageMode: true,
  band: 256,
  extended: true,
  buzzer: "pattern",
};

const TM_T88V: Model = { ...TM_T20, dpi: 180, ...paper(512, 42, 56), knife: 106 };
const TM_T88IV: Model = { ...TM_T88V, ...PAGES.basic, buzzer: undefined };
const TM_T88III: Model = { ...TM_T88IV, qr: false, pdf417: false, extended: false };
const TM_M30: Model = { ...TM_T20, ...paper(576, 48, 57, 24), ...PAGES.almostFull };
/** A well-known maker's printer. It has Epson's commands, but the newest of them are not counted on. */
const COMPATIBLE: Model = { ...TM_T20, extended: false, buzzer: undefined };

/** A cell has the nine rows of the print head, and the three between lines. */
const TM_U220: Model = {
  ...CLONE_80,
  firmware: FIRMWARE.impact,
  dpi: 72,
  width: 200,
  cells: { normal: { width: 6, height: 12, columns: 33 }, small: { width: 5, height: 12, columns: 40 } },
  red: true,
  lineTime: 500,
  knife: 72,
  tearLines: 7,
  qr: false,
  barcodes: false,
  pictures: "short-strips",
  buzzer: undefined,
  id: 0x0d,
};

const TH230: Model = { ...COMPATIBLE, ...paper(576, 44, 57, 24), ...PAGES.wincor, pictures: "graphics" };

const A794: Model = {
  ...CLONE_80,
  title: "Axiohm A794",
  dialect: "a794",
  firmware: FIRMWARE.a794,
  ...paper(576, 44, 56, 24),
  ...PAGES.a794,
  knife: 144,
  qr: false,
  pdf417: true,
  pageMode: true,
  pictures: "rows",
  buzzer: "tone",
  id: 0x24,
};

export const MODELS = {
  "generic-80": CLONE_80,
  "generic-58": CLONE_58,
  "generic-epson": {
    ...COMPATIBLE,
    title: "Generic Epson-compatible, 42 columns",
    ...paper(512, 42, 56),
    firmware: FIRMWARE.clone,
  },
  "generic-safe": { ...CLONE_42, title: "Generic 42 columns, few code pages" },
  "generic-simple": {
    ...CLONE_42,
    title: "Generic 42 columns, fewest commands",
    ...PAGES.only437,
    cutter: false,
    qr: false,
    barcodes: false,
  },

  a794: A794,
  "a794-a793": { ...A794, title: "Axiohm A794 in A793 emulation", firmware: FIRMWARE.a794AsA793, ...PAGES.a793 },
  "a794-tm-t88": { ...A794, title: "Axiohm A794 in TM-T88 emulation", firmware: FIRMWARE.a794AsTmT88 },

  "tm-l90": { ...TM_T20, title: "Epson TM-L90", buzzer: undefined },
  "tm-m10": { ...TM_T20, title: "Epson TM-m10 (58 mm)", ...paper(420, 35, 42, 24) },
  "tm-m30": { ...TM_M30, title: "Epson TM-m30" },
  "tm-m30iii": { ...TM_M30, title: "Epson TM-m30III" },
  "tm-p80": { ...TM_T20, title: "Epson TM-P80" },
  "tm-p80-42col": { ...TM_T20, title: "Epson TM-P80 (42 columns)", ...paper(546, 42, 60) },
  "tm-t20": { ...TM_T20, title: "Epson TM-T20" },
  "tm-t20ii": { ...TM_T20, title: "Epson TM-T20II" },
  "tm-t20ii-42col": { ...TM_T20, title: "Epson TM-T20II (42 columns)", ...paper(546, 42, 60) },
  "tm-t20iii": { ...TM_T20, title: "Epson TM-T20III" },
  "tm-t20x": { ...TM_T20, title: "Epson TM-T20X" },
  "tm-t70": { ...TM_T88V, title: "Epson TM-T70", ...PAGES.basic },
  "tm-t70-sa": { ...TM_T20, title: "Epson TM-T70 (South Asia)", ...PAGES.southAsian },
  "tm-t70ii": { ...TM_T88V, title: "Epson TM-T70II" },
  "tm-t70ii-ch": { ...TM_T20, title: "Epson TM-T70II (Chinese)" },
  "tm-t70ii-ch-58mm": {
    ...TM_T20,
    title: "Epson TM-T70II (Traditional Chinese, 58 mm)",
    ...paper(416, 34, 46),
    cjk: "big5",
  },
  "tm-t70ii-sa": { ...TM_T20, title: "Epson TM-T70II (South Asia)" },
  "tm-t82ii": { ...TM_T20, title: "Epson TM-T82II" },
  "tm-t82iii": { ...TM_T20, title: "Epson TM-T82III" },
  "tm-t88ii": { ...TM_T88III, title: "Epson TM-T88II", ...PAGES.almostFull },
  "tm-t88iii": { ...TM_T88III, title: "Epson TM-T88III" },
  "tm-t88iv": { ...TM_T88IV, title: "Epson TM-T88IV" },
  "tm-t88iv-sa": { ...TM_T88IV, title: "Epson TM-T88IV (South Asia)", ...PAGES.southAsian },
  "tm-t88v": { ...TM_T88V, title: "Epson TM-T88V" },
  "tm-t88vi": { ...TM_T88V, title: "Epson TM-T88VI" },
  "tm-t88vii": { ...TM_T88V, title: "Epson TM-T88VII" },
  "tm-u220": { ...TM_U220, title: "Epson TM-U220 (impact)", cutter: false },
  "tm-u220b": { ...TM_U220, title: "Epson TM-U220A, B (impact, with cutter)" },

  "srp-350iii": { ...COMPATIBLE, title: "Bixolon SRP-350III", dpi: 180, ...paper(512, 42, 56) },
  "srp-352iii": { ...COMPATIBLE, title: "Bixolon SRP-352III" },
  "srp-s300": { ...COMPATIBLE, title: "Bixolon SRP-S300", ...PAGES.bixolon },
  "ct-s651": { ...COMPATIBLE, title: "Citizen CT-S651", ...PAGES.citizen },
  "ct-s801": { ...COMPATIBLE, title: "Citizen CT-S801" },
  "ct-s851": { ...COMPATIBLE, title: "Citizen CT-S851" },
  "tep-200m": { ...CLONE_42, title: "EPOS TEP-200M", ...PAGES.full },
  "pt-210": { ...POS_5890, title: "Goojprt PT-210 (58 mm)" },
  "hop-e58": { ...POS_5890, title: "HOIN HOP-E58 (58 mm)" },
  "hoin-pos-80": { ...CLONE_80, title: "HOIN POS-80", firmware: FIRMWARE.plainClone, qr: false },
  "kr-306": { ...CLONE_80, title: "Kefar KR-306", ...PAGES.kefar },
  "metapace-t-1": {
    ...CLONE_80,
    title: "Metapace T-1",
    firmware: FIRMWARE.epson,
    dpi: 180,
    ...paper(504, 42, 56),
    ...PAGES.metapace,
    buzzer: undefined,
  },
  itpp047: { ...CLONE_42, title: "Munbyn ITPP047, ITPP102", ...PAGES.munbyn },
  "nt-1809dd": { ...POS_5890, title: "Netum NT-1809DD (58 mm)" },
  "nt-5890k": { ...POS_5890, title: "Netum NT-5890K (58 mm)", barcodes: false },
  "nt-80-v-ul": { ...CLONE_80, title: "Netum 80-V-UL", ...PAGES.netum80 },
  p822d: { ...CLONE_80, title: "PBM P822D", ...PAGES.pos5890 },
  "pos-5890": { ...POS_5890, title: "POS-5890 (58 mm)" },
  "pos-8360": { ...CLONE_80, title: "POS-8360", ...PAGES.pos5890 },
  rp326: { ...CLONE_42, title: "Rongta RP326", ...PAGES.rongta },
  rp332: { ...CLONE_42, title: "Rongta RP332", ...PAGES.rongta },
  "rp-f10-58mm": {
    ...COMPATIBLE,
    title: "Seiko RP-F10 (58 mm)",
    ...paper(432, 36, 54, 16),
    ...PAGES.seiko,
    firmware: FIRMWARE.clone,
  },
  "rp-f10-80mm": {
    ...COMPATIBLE,
    title: "Seiko RP-F10 (80 mm)",
    ...paper(576, 48, 72, 16),
    ...PAGES.seiko,
    firmware: FIRMWARE.clone,
  },
  "sunmi-v2": { ...CLONE_58, title: "Sunmi V2 (58 mm)", ...PAGES.sunmi, qr: true },
  th230: { ...TH230, title: "Wincor Nixdorf TH230", qr: false, pdf417: false },
  th230plus: { ...TH230, title: "Wincor Nixdorf TH230+" },
  "xp-58iih": { ...POS_5890, title: "Xprinter XP-58IIH (58 mm)" },
  "xp-n160ii": { ...CLONE_80, title: "Xprinter XP-N160II", ...PAGES.xprinter },
  "xp-t80q": { ...CLONE_80, title: "Xprinter XP-T80Q", ...PAGES.xprinter },
  "yhd-8390": { ...CLONE_80, title: "YHDAA YHD-8390", ...PAGES.yhdaa },
  "zj-58": { ...POS_5890, title: "Zjiang ZJ-58 (58 mm)" },
  "zj-5802": { ...POS_5890, title: "Zjiang ZJ-5802 (58 mm)" },
  "zj-5870": { ...CLONE_58, title: "Zjiang ZJ-5870 (58 mm)", ...PAGES.zj5870, barcodes: false },
  "zj-8229": { ...CLONE_80, title: "Zjiang ZJ-8229", cutMethod: "legacy" },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;

/** How far the paper moves for a line of this height, until a command changes the spacing. */
export const usualPitch = ({ firmware: { linePitch } }: Model, height: number): number =>
  Math.max(linePitch.least, height + linePitch.extra);

export function hasCommand({ dialect, firmware }: Model, name: CodeName): boolean {
  return (CODES[name].dialect ?? dialect) === dialect && !firmware.lacks.includes(name);
}
