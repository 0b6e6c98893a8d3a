/** The bytes of both dialects. Those of `rc811` are the manual's appendices C to G. */

export const ESC = 0x1b;

const hex = (digits: string): readonly number[] => [...Buffer.from(digits.replaceAll(" ", ""), "hex")];
const FIRST_HALF = "40c1c2c3c4c5c6c7 c8c94a4b4c4d4e4f 50d1d2d3d4d5d6d7 d8d95a5b5c5d5e5f";

/** The byte that stands for each six bits of an address. */
export const ADDRESS_TABLES = {
  // Appendix E repeats two values, so that no decoder could invert it. Entries 41 and 45 are taken from `ebcdic`.
  manual: hex(`${FIRST_HALF} 2d2f535455565758 59e9892c256db83f 3031323334353637 38393a7e9fb03d22`),
  ebcdic: hex(`${FIRST_HALF} 6061e2e3e4e5e6e7 e8e96a6b6c6d6e6f f0f1f2f3f4f5f6f7 f8f97a7b7c7d7e7f`),
};

/** Attributes, control characters, CU and DEV always use this table, which keeps their low six bits as they are. */
export const sixBits = (bits: number): number => ADDRESS_TABLES.ebcdic[bits];

export const CONTROL_BITS = { alarm: 0x04, unlock: 0x02, resetModified: 0x01 };
export const ATTRIBUTE_BITS = { protected: 0x20, numeric: 0x10, hidden: 0x0c, bright: 0x08, modified: 0x01 };

/** The orders that only a 3270 has. */
export const EXTENDED_ORDERS = { startField: 0x29, setAttribute: 0x28, graphicEscape: 0x08 };

/** The types of the pairs in the first two of those orders, and their values. A value of 0 is the default. */
export const PAIR_TYPES = { all: 0x00, attribute: 0xc0, highlight: 0x41, color: 0x42 };
export const COLORS = { blue: 0xf1, red: 0xf2, pink: 0xf3, green: 0xf4, turquoise: 0xf5, yellow: 0xf6, white: 0xf7 };
export const HIGHLIGHTS = { blink: 0xf1, reverse: 0xf2, underline: 0xf4 };

/** Write Structured Field with Read Partition Query, and the bytes that start its reply and each part of that. */
export const QUERY = { record: Buffer.from(hex("f3 0005 01 ff 02")), reply: 0x88, part: 0x81 };

export const COMMANDS = ["write", "erase-write", "erase-all-unprotected"] as const;
export type Command = (typeof COMMANDS)[number];

export const ORDERS = [
  "start-field",
  "set-address",
  "insert-cursor",
  "program-tab",
  "repeat",
  "erase-unprotected",
] as const;

type Digit = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
export type Key =
  "enter" | "clear" | "print" | `pf${Digit | `1${0 | Digit}` | `2${0 | 1 | 2 | 3 | 4}`}` | `pa${1 | 2 | 3}`;

export interface WireCodes {
  commands: Record<Command, number>;
  orders: Record<(typeof ORDERS)[number], number>;
  /** `print` is no real terminal's: Print is local, and this is how the virtual one hands its hardcopy to the flow. */
  keys: Partial<Record<Key, number>>;
}

const numbered = (prefix: "pf" | "pa", codes: string): WireCodes["keys"] =>
  Object.fromEntries(hex(codes).map((code, at) => [`${prefix}${at + 1}`, code]));

export const FORMAT_8000: WireCodes = {
  commands: { write: 0x31, "erase-write": 0x35, "erase-all-unprotected": 0x3f },
  orders: {
    "start-field": 0x1d,
    "set-address": 0x11,
    "insert-cursor": 0x13,
    "program-tab": 0x09,
    repeat: 0x14,
    "erase-unprotected": 0x12,
  },
  keys: {
    enter: 0xb0,
    clear: 0xd8,
    print: 0x50,
    ...numbered("pa", "25 b8 2c"),
    ...numbered("pf", "313233343536373839 3a7e9f"),
  },
};

export const TN3270: WireCodes = {
  commands: { write: 0xf1, "erase-write": 0xf5, "erase-all-unprotected": 0x6f },
  orders: { ...FORMAT_8000.orders, "program-tab": 0x05, repeat: 0x3c },
  keys: {
    enter: 0x7d,
    clear: 0x6d,
    print: 0xd7,
    ...numbered("pa", "6c 6e 6b"),
    ...numbered("pf", "f1f2f3f4f5f6f7f8f9 7a7b7c c1c2c3c4c5c6c7c8c9 4a4b4c"),
  },
};

/** Takes the place of Erase/Write on a 3270 screen that is larger than 24 by 80. */
export const ERASE_WRITE_ALTERNATE = 0x7e;

/** These keys send nothing but themselves. */
export const isShortRead = (key: Key): boolean => key === "clear" || key.startsWith("pa");
