/**
 * What each printer can do. Widths, columns and code page numbers come from escpos-printer-db (CC BY 4.0,
 * github.com/receipt-print-hq/escpos-printer-db), ReceiptPrinterEncoder's printer data and the makers' manuals.
 */
import type { CjkFont, CodePages, PageName } from "./codec/tables/code-pages";
import { CODES, type CodeName, type Dialect } from "./codec/tables/commands";
import { FIRMWARE, type Firmware } from "./codec/tables/firmware";

export const PICTURE_METHODS = ["raster", "graphics", "strips", "rows"] as const;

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
  /** Dots from the print head to the knife. */
  knife: number;
  qr: boolean;
  pdf417: boolean;
  barcodes: boolean;
  pageMode: boolean;
  /** `GS v 0`, `GS ( L`, `ESC *` or the A794's `DC1`. */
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

const pages = (table: Record<number, PageName>): CodePages =>
  Object.entries(table).map(([number, name]) => [Number(number), name]);

// prettier-ignore
const A794_PAGES = pages({ 0: "437", 1: "850", 2: "852", 3: "860", 4: "863", 5: "865", 6: "858", 7: "866" });
// prettier-ignore
const BASIC = pages({
  0: "437", 1: "katakana", 2: "850", 3: "860", 4: "863", 5: "865", 16: "1252", 17: "866", 18: "852", 19: "858",
});
// prettier-ignore
const FULL = [...BASIC, ...pages({
  13: "857", 14: "737", 15: "8859-7", 32: "720", 33: "775", 34: "855", 35: "861", 36: "862", 37: "864", 38: "869",
  39: "8859-2", 40: "8859-15", 45: "1250", 46: "1251", 47: "1253", 48: "1254", 49: "1255", 50: "1256", 51: "1257",
  52: "1258", 53: "rk1048",
})];
// prettier-ignore
const POS_PAGES = [...BASIC, ...pages({
  25: "1257", 32: "1255", 60: "855", 61: "857", 72: "1250", 91: "1254", 92: "1256", 95: "775",
})];
const XP_PAGES = [...BASIC, ...pages({ 23: "1251", 24: "737", 25: "1257", 33: "1256" })];

const epsonCells = (normal: number, small: number): Model["cells"] => ({
  normal: { width: 12, height: 24, columns: normal },
  small: { width: 9, height: 17, columns: small },
});

const CLONE_80: Model = {
  title: "Generic 80 mm",
  dialect: "epson",
  firmware: FIRMWARE.epson,
  dpi: 203,
  width: 576,
  cells: epsonCells(48, 64),
  pages: BASIC,
  rarePages: [],
  cjk: "none",
  cutter: true,
  knife: 120,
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

const CLONE_58: Model = {
  ...CLONE_80,
  title: "Generic 58 mm",
  width: 384,
  cells: epsonCells(32, 42),
  cutter: false,
  qr: false,
};

const TM_T20: Model = {
  ...CLONE_80,
  title: "Epson TM-T20, II, III",
  pages: FULL,
  rarePages: pages({ 21: "874", 30: "tcvn-3-1", 31: "tcvn-3-2" }),
  pdf417: true,
  pageMode: true,
  band: 256,
  extended: true,
  buzzer: "pattern",
};

const TM_T88: Model = { ...TM_T20, dpi: 180, width: 512, cells: epsonCells(42, 56), knife: 106 };

const A794: Model = {
  ...CLONE_80,
  title: "Axiohm A794",
  dialect: "a794",
  firmware: FIRMWARE.a794,
  cells: { normal: { width: 13, height: 24, columns: 44 }, small: { width: 10, height: 24, columns: 56 } },
  pages: A794_PAGES,
  rarePages: pages({ 8: "1252" }),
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
  a794: A794,
  "a794-a793": {
    ...A794,
    title: "Axiohm A794 in A793 emulation",
    firmware: FIRMWARE.a794AsA793,
    pages: A794_PAGES.slice(0, 2),
    rarePages: [],
  },
  "a794-tm-t88": { ...A794, title: "Axiohm A794 in TM-T88 emulation", firmware: FIRMWARE.a794AsTmT88 },
  "tm-t20": TM_T20,
  "tm-t88iii": {
    ...TM_T88,
    title: "Epson TM-T88III",
    pages: BASIC,
    rarePages: [],
    qr: false,
    pdf417: false,
    extended: false,
    buzzer: undefined,
  },
  "tm-t88iv": { ...TM_T88, title: "Epson TM-T88IV", pages: BASIC, rarePages: [], buzzer: undefined },
  "tm-t88v": { ...TM_T88, title: "Epson TM-T88V" },
  "tm-t88vi": { ...TM_T88, title: "Epson TM-T88VI" },
  "tm-t88vii": { ...TM_T88, title: "Epson TM-T88VII" },
  "tm-m30": {
    ...TM_T20,
    title: "Epson TM-m30",
    cells: { ...TM_T20.cells, small: { width: 10, height: 24, columns: 57 } },
    // The sources disagree on whether it has these two.
    pages: FULL.filter(([number]) => number !== 19 && number !== 32),
  },
  "pos-5890": { ...CLONE_58, title: "POS-5890 (58 mm)", pages: POS_PAGES },
  "zj-58": { ...CLONE_58, title: "Zjiang ZJ-58 (58 mm)", pages: POS_PAGES },
  "pos-8360": { ...CLONE_80, title: "POS-8360", pages: POS_PAGES },
  "xp-n160ii": { ...CLONE_80, title: "Xprinter XP-N160II", pages: XP_PAGES },
  "xp-t80q": { ...CLONE_80, title: "Xprinter XP-T80Q", pages: XP_PAGES },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;

/** How far the paper moves for a line of this height, until a command changes the spacing. */
export const usualPitch = ({ firmware: { linePitch } }: Model, height: number): number =>
  Math.max(linePitch.least, height + linePitch.extra);

export function hasCommand({ dialect, firmware }: Model, name: CodeName): boolean {
  return (CODES[name].dialect ?? dialect) === dialect && !firmware.lacks.includes(name);
}
