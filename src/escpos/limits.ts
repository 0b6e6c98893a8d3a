import { z } from "zod";
import type { Field } from "../schema/fields";
import { LIMITS } from "../base/limits";
import { isRecord } from "../base/util";
import { isPicture } from "../base/sniff";

/** Bounds on one receipt. Past one, a message fails with `TOO_LARGE`. */
export const RECEIPT_LIMITS = {
  /** Blocks in one list, and rows in one table. */
  blocks: 10_000,
  /** Blocks, rows, cells, spans and their fields, all together. */
  values: 100_000,
  columns: 16,
  areas: 32,
  /** Pictures, barcodes and pages. */
  drawings: 500,
  lines: 20_000,
  /** Dots down one picture, after scaling. */
  pictureHeight: 16_000,
  /** Characters in one line of a template, pictures apart. */
  templateLine: 8192,
  /** Characters in one cell, or in one text that is shaped. Each is measured in one go. */
  passage: 50_000,
  copies: 100,
  /** The finished job, with all its copies. */
  bytes: 8 * 1024 * 1024,
} as const;

/** Whether the lists of a payload, which may share one another, hold too much to be worth validating. */
function excess(payload: unknown[]): { origin: "array" | "string"; maximum: number } | undefined {
  const waiting = [payload];
  let values = 0;
  let characters = 0;
  for (let members = waiting.pop(); members; members = waiting.pop()) {
    for (const value of members) {
      if (typeof value === "string" || value instanceof Uint8Array) {
        characters += value.length > 1024 && isPicture(value) ? 0 : value.length;
      } else if (Array.isArray(value) || (isRecord(value) && !("data" in value))) {
        const inner: unknown[] = Array.isArray(value) ? value : Object.values(value);
        values += inner.length;
        if (values > RECEIPT_LIMITS.values) return { origin: "array", maximum: RECEIPT_LIMITS.values };
        waiting.push(inner);
      }
    }
    if (characters > LIMITS.textLength) return { origin: "string", maximum: LIMITS.textLength };
  }
  return undefined;
}

/** Checks the size of these fields, all together, before anything else. */
export function bounded<Schema extends z.ZodType>(
  schema: Schema,
  names: string[],
): Field<z.output<Schema>, z.input<Schema>> {
  const check = (given: unknown, context: z.core.$RefinementCtx): unknown => {
    const passed = isRecord(given) ? excess(names.map((name) => given[name])) : undefined;
    if (passed) context.issues.push({ code: "too_big", ...passed, input: given });
    return given;
  };
  return z.preprocess(check, schema) as never;
}
