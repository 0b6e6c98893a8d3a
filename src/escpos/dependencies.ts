/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
import type * as Bwip from "bwip-js";
import type * as ReceiptLine from "receiptline";
import { loadInTurns } from "../base/dependencies";
import { runInTurns } from "../base/event-loop";
import { once } from "../base/util";

const bwip = once(() => require("bwip-js") as typeof Bwip);
/** bwip-js is one file of 2 MB, so it cannot load in pieces. This gives it a turn with no other work of ours after it. */
export const preloadBwip = once(() => runInTurns([bwip]));
export const receiptline = once(() => require("receiptline") as typeof ReceiptLine);
/** For code that can wait, so that the first use of `receiptline` is no long pause. */
export const preloadReceiptline = once(() =>
  loadInTurns("receiptline", ["iconv-lite", "pngjs/lib/parser-async", "pngjs"]),
);

/** Bar widths in modules, or a matrix of modules with `pixx` in each row. */
type RawSymbol = { sbs: number[] } | { pixs: number[]; pixx: number };

const CACHED_SYMBOLS = 64;
const symbols = new Map<string, RawSymbol | undefined>();

/** Gives nothing if the text does not fit the symbol. Copies and macros repeat symbols, and bwip-js is slow. */
export function rawSymbol(bcid: string, text: string, options: object): RawSymbol | undefined {
  const key = JSON.stringify([bcid, text, options]);
  if (symbols.has(key)) return symbols.get(key);
  if (symbols.size >= CACHED_SYMBOLS) symbols.clear();
  try {
    symbols.set(key, bwip().raw({ bcid, text, ...options })[0]);
  } catch (error) {
    if (!String(error).includes("bwipp.")) throw error;
    symbols.set(key, undefined);
  }
  return symbols.get(key);
}
