/** The protocol's codes by name. Commands are handled as strings with one character for each byte. */
import type { Rgb } from "../../../graphics/bitmap";

export const SOH = "\x01";
export const STX = "\x02";
export const ETX = "\x03";
export const EOT = "\x04";

/** Control codes inside a TEXT file that are followed by operands, or are content in themselves. */
export const CODES = {
  extended: "\x08",
  date: "\x0b",
  page: "\x0c",
  line: "\r",
  stay: "\x0f",
  string: "\x10",
  time: "\x13",
  dots: "\x14",
  font: "\x1a",
  mode: "\x1b",
  color: "\x1c",
  largePicture: "\x1f",
} as const;

export const PRIORITY_LABEL = "0";
/** The most that the priority file or a STRING file holds. */
export const SHORT_FILE = 125;
export const NAME_LENGTH = 9;

/** Ways of bringing text on. */
export const EFFECTS = {
  hold: "b",
  rotate: "a",
  "compressed-rotate": "t",
  flash: "c",
  scroll: "m",
  auto: "o",
  "roll-up": "e",
  "roll-down": "f",
  "roll-left": "g",
  "roll-right": "h",
  "roll-in": "p",
  "roll-out": "q",
  "wipe-up": "i",
  "wipe-down": "j",
  "wipe-left": "k",
  "wipe-right": "l",
  "wipe-in": "r",
  "wipe-out": "s",
  twinkle: "n0",
  sparkle: "n1",
  snow: "n2",
  interlock: "n3",
  switch: "n4",
  slide: "n5",
  spray: "n6",
  starburst: "n7",
  explode: "u",
  clock: "v",
  "cycle-colors": "nC",
} as const;

/** Animations that the sign plays by itself. */
export const GRAPHICS = {
  welcome: "n8",
  "slot-machine": "n9",
  "thank-you": "nS",
  "no-smoking": "nU",
  "dont-drink-and-drive": "nV",
  "running-animal": "nW",
  fireworks: "nX",
  "turbo-car": "nY",
  "cherry-bomb": "nZ",
  "news-flash": "nA",
  trumpet: "nB",
  fish: "nW",
  balloons: "nY",
} as const;

export const MODES = { ...EFFECTS, ...GRAPHICS };
export type Mode = keyof typeof MODES;

export const POSITIONS = { middle: " ", top: '"', bottom: "&", fill: "0", left: "1", right: "2" } as const;
export type Position = keyof typeof POSITIONS;

export const COLORS = {
  red: "1",
  green: "2",
  amber: "3",
  "dim-red": "4",
  "dim-green": "5",
  brown: "6",
  orange: "7",
  yellow: "8",
  "rainbow-1": "9",
  "rainbow-2": "A",
  mix: "B",
  auto: "C",
} as const;

/** How the pixel values 0 to 8 look. The first eight text colours have the same numbers. */
export const PALETTE: readonly Rgb[] = [
  0x000000, 0xff2010, 0x20e020, 0xffb000, 0x901008, 0x107810, 0x986010, 0xff7000, 0xe8f020,
];

export const FONTS = {
  five: "1",
  seven: "3",
  "seven-fancy": "5",
  ten: "6",
  "full-fancy": "8",
  full: "9",
  "five-stroke": "2",
  "seven-stroke": "4",
  "seven-shadow": "7",
  "seven-shadow-fancy": ":",
  "five-wide": ";",
  "seven-wide": "<",
  "seven-fancy-wide": "=",
  "five-wide-stroke": ">",
  "seven-stroke-fancy": "6",
  "seven-wide-stroke-fancy": "8",
  "seven-wide-stroke": "9",
  "custom-five": "W",
  "custom-seven": "X",
  "custom-ten": "Y",
  "custom-full": "Z",
} as const;
export type FontName = keyof typeof FONTS;

export const SPEEDS = {
  slowest: "\x15",
  slow: "\x16",
  medium: "\x17",
  fast: "\x18",
  fastest: "\x19",
  "no-hold": "\x09",
} as const;

/** Each is followed by "1" for on or "0" for off. */
export const ATTRIBUTES = {
  flash: "\x07",
  wide: "\x1d0",
  doubleWide: "\x1d1",
  doubleHigh: "\x05",
  descenders: "\x06",
  fixedWidth: "\x1d4",
  fixedLeft: "\x1e",
  fancy: "\x1d5",
  shadow: "\x1d7",
  auxiliary: "\x1d6",
} as const;
export type Attribute = keyof typeof ATTRIBUTES;

export const DATE_FORMATS = {
  "mm/dd/yy": "0",
  "dd/mm/yy": "1",
  "mm-dd-yy": "2",
  "dd-mm-yy": "3",
  "mm.dd.yy": "4",
  "dd.mm.yy": "5",
  "mm dd yy": "6",
  "dd mm yy": "7",
  long: "8",
  weekday: "9",
} as const;

export const TEMPERATURES = { celsius: "\x1c", fahrenheit: "\x1d" } as const;
/** After the extended code, this is counter 1 and the next four are counters 2 to 5. */
export const FIRST_COUNTER = 0x7a;

/** Codes 80 to C1. The letters from AE to BE are inferred from the scan of the manual. */
export const EXTENDED = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿°¡\u200aθΘćĆčČđĐšžŽßŠßÁÀÃãÊÍÕõ";
/** Codes C2 to D9, which only later signs have. C3 is unknown. */
export const PICTOGRAPHS = Array.from("€\ufffd↑↓←→ᗧ⛵⚽☎♥🚗♿🦏☕📡©♂♀🍾💾🖨♪∞");
/** ASCII codes that the sign draws differently. It has no caret and no tilde. */
export const ODD_ASCII = { "^": "¢", "~": "\u2009", "\x7f": "█" } as const;

/** The type codes that address every sign. */
export const EVERY_SIGN = "Z?!z";
/** The type code that first erases the sign and allocates the files A to Z. */
export const ERASING_TYPE = "z";
/** The type code that makes a sign show whether the frame arrived whole. */
export const VERIFYING_TYPE = "!";
/** The header of a frame for every sign, and that of a sign's reply. */
export const BROADCAST = "Z00";
export const REPLY_HEADER = "000";

export const fromHex = (digits: string): number => parseInt(digits, 16);

/** The kinds of run sequence. */
export const ORDERS = { timed: "T", always: "S", "timed-then-delete": "D" } as const;
/** A Solar sign's levels when dimmed, in per cent, in the order of their codes. */
export const BRIGHTNESS = ["100", "86", "72", "58", "44"] as const;

/** The bits of a counter's control byte that say what it counts. */
export const COUNTER_UNITS = { minutes: 0x20, hours: 0x10, days: 0x08 } as const;
/** The numbers of the counters, which are also the labels of their target files. */
export const COUNTER_LABELS = ["1", "2", "3", "4", "5"] as const;

/** The bits of the serial error register. */
export const ERROR_BITS = {
  "parity error": 0x01,
  "framing error": 0x02,
  "serial timeout": 0x04,
  "buffer overflow": 0x08,
  "checksum error": 0x10,
  "illegal command or label": 0x20,
} as const;

/** The mode field of text that stands still. */
export const HOLD = CODES.mode + POSITIONS.middle + MODES.hold;

/** How a frame's control codes are spelt on the wire. */
export const FORMATS = ["raw", "printable-2", "printable-3"] as const;
export type Format = (typeof FORMATS)[number];

/** The rows of one line of text, with the row below it. */
export const LINE_PITCH = 8;
export const DOTS_LIMIT = { width: 255, height: 31 };
