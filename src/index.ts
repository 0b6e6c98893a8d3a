/** The package's main entry. Its types and their descriptions are in `api.ts`. */
import { checkNodeVersion } from "./node-version";
import { lazyLibrary } from "./protocols";

checkNodeVersion((text) => {
  process.emitWarning(text, "PlacardWarning");
});

export { PlacardError } from "./base/errors";
export const alpha = lazyLibrary("alpha");
export const escpos = lazyLibrary("escpos");
export const guide = lazyLibrary("guide");
export const f8000 = lazyLibrary("f8000");
export const onbon = lazyLibrary("onbon");
