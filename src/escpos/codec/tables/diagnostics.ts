/**
 * The A794's remote diagnostics (`GS I @ n`). Each item has four values of n in a row: write, write and print, clear,
 * and read. The answer to a read is n, `length` characters and a carriage return.
 */
export interface Diagnostic {
  first: number;
  length: number;
  /** A `label` can be written, a `tally` written and cleared, and a `peak` only cleared. */
  kind: "fixed" | "label" | "tally" | "peak";
  /** What the printer calls it on paper. */
  title?: string;
}

export const DIAGNOSTICS = {
  "serial-number": { first: 0x20, length: 10, kind: "label", title: "Serial #" },
  "model-number": { first: 0x24, length: 15, kind: "label", title: "Class/model #" },
  "boot-part-number": { first: 0x28, length: 12, kind: "fixed" },
  "boot-crc": { first: 0x2c, length: 4, kind: "fixed" },
  "flash-part-number": { first: 0x30, length: 12, kind: "fixed" },
  "flash-crc": { first: 0x34, length: 4, kind: "fixed" },
  "receipt-lines": { first: 0x80, length: 8, kind: "tally", title: "Receipt tally" },
  "knife-cuts": { first: 0x84, length: 8, kind: "tally", title: "Knife cut tally" },
  "hours-on": { first: 0x90, length: 8, kind: "tally", title: "Hours on tally" },
  "boot-version": { first: 0x94, length: 4, kind: "fixed" },
  "flash-version": { first: 0xa0, length: 4, kind: "fixed" },
  "flash-cycles": { first: 0xa4, length: 8, kind: "tally", title: "Flash cycles tally" },
  "knife-jams": { first: 0xa8, length: 8, kind: "tally", title: "Knife jams tally" },
  "cover-openings": { first: 0xac, length: 8, kind: "tally", title: "Cover openings tally" },
  "max-temperature": { first: 0xb0, length: 8, kind: "peak" },
} satisfies Record<string, Diagnostic>;

export type DiagnosticName = keyof typeof DIAGNOSTICS;

export const ACTIONS = { write: 0, "write-and-print": 1, clear: 2, read: 3 } as const;

export const isWritable = ({ kind }: Diagnostic): boolean => kind === "label" || kind === "tally";
export const isNumeric = ({ kind }: Diagnostic): boolean => kind === "tally" || kind === "peak";

export const diagnosticAt = (n: number): DiagnosticName | undefined =>
  (Object.keys(DIAGNOSTICS) as DiagnosticName[]).find((name) => DIAGNOSTICS[name].first === (n & ~3));
