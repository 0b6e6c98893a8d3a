/** Reads a form before its placeholders are filled, for the checks at deploy. What a message decides is undefined. */
import { isBlank, isRecord } from "../base/util";

export const constantText = (value: unknown): string | undefined =>
  typeof value === "string" && !value.includes("{{") ? value : undefined;

export function constantNumber(value: unknown): number | undefined {
  const number = isBlank(value) ? NaN : Number(value);
  return Number.isNaN(number) ? undefined : number;
}

/** The objects in a list, each with its index there. */
export const constantEntries = (list: unknown): [number, Record<string, unknown>][] =>
  Array.isArray(list) ? list.flatMap((entry: unknown, at) => (isRecord(entry) ? [[at, entry]] : [])) : [];
