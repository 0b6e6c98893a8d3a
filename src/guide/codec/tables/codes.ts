/** The protocol's codes, by the names that payloads use. */

/** The byte that follows the header of a frame. */
export const COMMAND_CODES = {
  address: "A",
  "box-off": "\xbb",
  configuration: "F",
  "new-look": "f",
  clock: "K",
  "daylight-saving": "g",
  lineup: "C",
  program: "P",
  erase: "!",
  "blackout-reset": "O",
  "local-ad": "L",
  "color-ad": "t",
  topline: "T",
  bottomline: "B",
  "order-info": "j",
  "old-order-info": "J",
  "weather-id": "I",
  weather: "W",
  "graphic-ads": "G",
  "q-table": "Q",
  save: "%",
  reset: "R",
  diagnostic: "D",
  version: "V",
  utility: "x",
  download: "H",
  extension: "E",
  // Other senders may use these two. They are only framed here, never encoded or obeyed.
  "channel-extras": "c",
  "program-extras": "p",
} as const;
export type FrameName = keyof typeof COMMAND_CODES;

/** The body of `diagnostic`: every byte value in order. */
export const TEST_PATTERN = String.fromCharCode(...Array(256).keys());

/** Downloads of these names are national graphic ads, which the box treats specially. */
export const isNationalAd = (fileName: string): boolean => /^DF\d:NAT\d\d\.GRF$/i.test(fileName);

export const LINE_ALIGNS = { center: "\x18", left: "\x19", right: "\x1a" } as const;
/** Order information is always centred, and the same codes choose its colour. */
export const ORDER_COLORS = { white: "\x18", yellow: "\x19" } as const;

export const MARKS = {
  callLetters: "\x01",
  color: "\x03",
  daylightSavingStart: "\x04",
  crawl: "\x0b",
  number: "\x11",
  separator: "\x12",
  daylightSavingStop: "\x13",
  times: "\x14",
  endOfFile: "\x1a",
  adReset: "\x92",
} as const;

/** In the order of the box's palette. */
export const AD_COLORS = ["transparent", "white", "black", "yellow", "red", "light-blue", "grey", "blue"] as const;
export type AdColor = (typeof AD_COLORS)[number];

export const ROW_COLORS = { blue: 0, red: 0x02, "light-blue": 0x40 } as const;
export const CHANNEL_FLAGS = { summary: 0x04, noPromos: 0x08, payPerView: 0x10, ditto: 0x20, stereo: 0x80 } as const;
export const PROGRAM_FLAGS = { movie: 0x02, highlight: 0x04, tag: 0x08, sports: 0x10, repeat: 0x40 } as const;
export const BLACKOUT = 0x40;

/** Coded from 1. */
export const SKIES = ["none", "sun", "cloud", "rain", "overcast", "snow", "fog", "cold"] as const;

export const DAYLIGHT_SAVING_CLOCKS = { local: "2", base: "3" } as const;

/** Family, member and sub-member of the `x` command. */
export const UTILITIES = {
  "return-to-service": "340",
  "diagnostic-screen": "341",
  "version-screen": "342",
  shell: "32",
  "install-format": "330",
  "install-pfg": "331",
  "install-types": "332",
  "install-regions": "333",
  "install-graphic-ads": "334",
  "install-logos": "335",
  "install-banner": "336",
  "install-backdrops": "33a",
  "quality-check": "30",
  "quality-check-frame": "31",
  "hardware-test": "1TEST",
  "next-so": "1N",
  "next-async": "1A",
  "play-bumpers": "21",
  "play-title-billboards": "22",
  "play-specials": "23",
  "play-promotions": "24",
  "play-event-billboards": "25",
  insert: "26",
  "next-promo": "27",
  "play-olympics": "28",
  "play-adult": "29",
} as const;

/** The actions that a guide obeys, as opposed to Sneak Prevue and the laser guides. */
export const GUIDE_UTILITIES: readonly (keyof typeof UTILITIES)[] = [
  "return-to-service",
  "diagnostic-screen",
  "version-screen",
  "shell",
  "install-graphic-ads",
  "install-logos",
  "install-banner",
  "install-backdrops",
];

export type Flags<Table> = { [Name in keyof Table]?: boolean };

/** An attribute byte. Bit 0 is always set, since a zero would end the frame. */
export function packFlags<Table extends Record<string, number>>(table: Table, flags: Flags<Table>): number {
  let byte = 1;
  for (const name in table) if (flags[name]) byte |= table[name];
  return byte;
}

export function unpackFlags<Table extends Record<string, number>>(table: Table, byte: number): Flags<Table> {
  const flags: Flags<Table> = {};
  for (const name in table) if (byte & table[name]) flags[name] = true;
  return flags;
}

const MASK_BITS = Array.from({ length: 48 }, (_, at) => at + 1);

/** Six bytes with a bit for each of the numbers 1 to 48, from the top bit of the first. */
export function packMask(isSet: (number: number) => boolean): string {
  const mask = Buffer.alloc(6);
  for (const number of MASK_BITS.filter(isSet)) mask[(number - 1) >> 3] |= 0x80 >> ((number - 1) & 7);
  return mask.toString("latin1");
}

export const unpackMask = (mask: string): number[] =>
  MASK_BITS.filter((number) => mask.charCodeAt((number - 1) >> 3) & (0x80 >> ((number - 1) & 7)));
