/** What some operands mean, and their bounds. The encoders and the emulator share them. */

/** The most bytes in a macro. */
export const MAX_MACRO = 2048;
export const MAX_LOGO_HEIGHT = 512;
/** One sector of the A794's flash. */
export const SECTOR_BYTES = 0x10000;
/** The A794's print head. Its raster rows always have this many dots. */
export const A794_WIDTH = 576;

/** The operands of `GS "`. */
export const MEMORIES = { logo: { ram: 48, flash: 49 }, characters: { ram: 50, flash: 51 } };

/** The operand of `ESC T` for each quarter turn clockwise. It counts the other way. */
export const DIRECTIONS = [0, 3, 2, 1];

/** In the order of the A794's operand. */
export const SCRIPTS = ["normal", "sub", "super"] as const;

/** The operands of `GS V`. A cut with feed first moves the last line past the knife. */
export const CUTS = { full: 0, partial: 1, fullWithFeed: 65, partialWithFeed: 66 };

/** The operand of `GS a` that reports every change. */
export const ALL_STATUS_CHANGES = 0x0f;

/** The operands of `GS r`. */
export const STATUS_REQUESTS = { paper: 1, drawer: 2, userFlash: 4 };

/** The operands of `GS I`. The last three are answered with text. */
export const ID_REQUESTS = { model: 1, options: 2, romVersion: 3, firmware: 65, maker: 66, product: 67 };

/** In the order of the operand of `ESC r`. */
export const INKS = ["black", "red"] as const;
export type Ink = (typeof INKS)[number];
