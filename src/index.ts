import type * as Alpha from "./alpha";
import { lazyLibrary } from "./protocols";

/** Alpha and BetaBrite LED signs. */
export const alpha = lazyLibrary("alpha") as typeof Alpha;
