/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
/** Unicode's algorithms and their tables. Plain text needs none of them, so they load on first use. */
import type { Bidi } from "bidi-js";
import type * as Linebreak from "linebreak" with { "resolution-mode": "import" };
import { once } from "../base/util";

export const bidi = once(() => (require("bidi-js") as () => Bidi)());
/** The build puts a CommonJS copy of this ES module here. */
export const linebreak = once(() => require("./linebreak") as typeof Linebreak);
export const graphemes = once(() => new Intl.Segmenter("en", { granularity: "grapheme" }));
export const words = once(() => new Intl.Segmenter("th", { granularity: "word" }));

/** Each loads one of them. bidi-js unpacks its tables when it first needs them. */
export const UNICODE_TABLES = [bidi, (): unknown => bidi().getEmbeddingLevels("(א)"), linebreak, graphemes, words];
