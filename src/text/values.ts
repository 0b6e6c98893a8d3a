/** Reads the values that flows carry as numbers and as text, whether they come as themselves, in a string or in a Buffer. */
import { types } from "node:util";
import { tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { decodeText, readText, type Decoding } from "./decode";
import { writeDate, type Locale } from "./locale";

/** All that the text of a value depends on. */
export type ValueContext = Locale & Decoding;

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const LONGEST_NUMBER = 64;

export const isMissing = (value: unknown): value is null | undefined => value === undefined || value === null;

/** Drops the error that binary arithmetic leaves in the last digits: 0.1 * 3 gives 0.3. */
export function withoutNoise(value: number): number {
  if (Number.isInteger(value) || String(value).length < 15) return value;
  // Sums and differences leave more of it. Where twelve digits end in zeros, those after them are noise too.
  const rough = Number(value.toPrecision(12));
  const isRound = Math.abs(value) < 1e8 && rough === Number(value.toPrecision(10));
  return isRound ? rough : Number(value.toPrecision(15));
}

export function toNumber(value: unknown): number | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value === "bigint") return Number(value);
  if (!(typeof value === "string" || value instanceof Uint8Array) || value.length > LONGEST_NUMBER) return undefined;
  const text = typeof value === "string" ? value : decodeText(value);
  return DECIMAL.test(text) ? toNumber(Number(text)) : undefined;
}

/** The text of a single value. Undefined for what has none, such as an object or binary data. */
export function toText(value: unknown, context: ValueContext): string | undefined {
  if (typeof value === "string" || value instanceof Uint8Array) {
    if (value.length > LIMITS.textLength) throw tooLarge(`A value has more than ${LIMITS.textLength} characters.`);
    return readText(value, context);
  }
  if (typeof value === "number") return String(withoutNoise(value));
  if (typeof value === "boolean" || typeof value === "bigint") return String(value);
  return types.isDate(value) && !Number.isNaN(value.getTime()) ? writeDate(value, "full", context) : undefined;
}

/** The object or array that a string or Buffer holds as JSON, if it does. */
export function parseJson(value: string | Uint8Array, decoding: Decoding = {}): object | undefined {
  if (value.length > LIMITS.jsonBytes) return undefined;
  // Text that turns out to be no JSON is decoded again, and warned of, where it is used.
  const text = (typeof value === "string" ? value : decodeText(value, { encoding: decoding.encoding })).trim();
  if (!text.startsWith("{") && !text.startsWith("[")) return undefined;
  try {
    const parsed = JSON.parse(text) as object;
    if (typeof value !== "string" && decoding.warn) decodeText(value, decoding);
    return parsed;
  } catch {
    return undefined;
  }
}
