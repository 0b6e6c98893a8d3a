import type * as Alpha from "./alpha";
import type * as Escpos from "./escpos";
import type * as F8000 from "./f8000";
import type * as Guide from "./guide";
import type * as Onbon from "./onbon";
import { lazyLibrary } from "./protocols";

/** Alpha and BetaBrite LED signs. */
export const alpha = lazyLibrary("alpha") as typeof Alpha;

/** ESC/POS receipt printers. */
export const escpos = lazyLibrary("escpos") as typeof Escpos;

/** Prevue Guide character generators. */
export const guide = lazyLibrary("guide") as typeof Guide;

/** FORMAT 8000 and 3270 terminals. */
export const f8000 = lazyLibrary("f8000") as typeof F8000;

/** Onbon LED controllers. */
export const onbon = lazyLibrary("onbon") as typeof Onbon;
