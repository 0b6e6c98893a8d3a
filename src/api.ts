/** The package's types. `index.ts` gives the same values at run time, but loads each protocol on first use. */

/** Alpha and BetaBrite LED signs. */
export * as alpha from "./alpha";

/** ESC/POS receipt printers. */
export * as escpos from "./escpos";

/** Prevue Guide character generators. */
export * as guide from "./guide";

/** FORMAT 8000 and 3270 terminals. */
export * as f8000 from "./f8000";

/** Onbon LED controllers. */
export * as onbon from "./onbon";

export { PlacardError, type ErrorCode } from "./base/errors";
export type { Bitmap } from "./graphics/bitmap";
export type { PictureInput } from "./schema/picture-field";
