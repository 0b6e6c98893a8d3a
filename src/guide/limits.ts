/** Sizes that every model shares. Those that differ are in `models.ts`. */

/** Characters in one line of an ad, a banner or a weather report. */
export const LINE_WIDTH = 40;
/** The longest body of an ad frame. */
export const AD_BYTES = 304;
/** The longest body of a programme frame. */
export const PROGRAM_BYTES = 511;
/** What that body holds beside the source and the text: the slot, the day, a separator and the attribute. */
export const PROGRAM_HEAD = 4;
