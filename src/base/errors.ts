import { types } from "node:util";
import { sniffFile } from "./sniff";

/** The values of `msg.error.code`. Flows switch on them, so they never change. */
export const ERROR_CODES = [
  "INVALID_PAYLOAD",
  "UNSUPPORTED",
  "TOO_LARGE",
  "NOT_ALLOWED",
  "NO_LINK",
  "QUEUE_FULL",
  "EXPIRED",
  "CLOSED",
  "TIMEOUT",
  "REJECTED",
  "UNCERTAIN",
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A failure that a flow can act on. The message names the cause and the remedy. */
export class PlacardError extends Error {
  override readonly name = "PlacardError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export const invalid = (message: string): PlacardError => new PlacardError("INVALID_PAYLOAD", message);
export const unsupported = (message: string): PlacardError => new PlacardError("UNSUPPORTED", message);
export const tooLarge = (message: string): PlacardError => new PlacardError("TOO_LARGE", message);

export const toError = (thrown: unknown): Error => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** The `code` of one of our errors or of a system error, such as `ENOENT`. */
export function errorCode(thrown: unknown): string | undefined {
  const code: unknown = (thrown as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** A short, safe rendering of any value for an error message. */
export function quote(value: unknown): string {
  if (typeof value === "string") {
    return sniffFile(value) ?? JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  }
  if (value instanceof Uint8Array) return `${sniffFile(value) ?? "binary data"} of ${value.length} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (types.isDate(value)) return "a Date";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
