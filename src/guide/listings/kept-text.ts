/** Text from a file, made fit to be kept. */

const MAX_NAME = 80;
/** Longer text would never fit a frame. */
export const MAX_TEXT = 600;

/** V8 lets a piece of a string keep the whole alive, which here would be the whole file. */
export const detach = (text: string): string =>
  Buffer.from(text.slice(0, MAX_TEXT).replace(/\s+/g, " ").trim()).toString();

/** Full-width digits become plain ones, so that they count as a number. */
export const tidyName = (name: string): string => detach(name.slice(0, MAX_NAME).normalize("NFKC"));
