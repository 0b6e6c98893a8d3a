/** A block has exactly one of these fields. The editor reads this list too, so the file imports nothing. */
// prettier-ignore
export const BLOCK_KINDS = [
  "text", "table", "image", "barcode", "qr", "pdf417", "logo", "rule", "page", "space", "feed", "cut", "drawer", "beep",
] as const;

export type BlockKind = (typeof BLOCK_KINDS)[number];
