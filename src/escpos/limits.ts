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
  copies: 100,
  /** The finished job, with all its copies. */
  bytes: 8 * 1024 * 1024,
} as const;
