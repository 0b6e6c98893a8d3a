/** A generous guess at how long a slow printer takes. Until then, it is not expected to answer anything. */
import { keysOf } from "../../base/util";
import { CODES, type CodeName } from "../codec/tables/commands";
import { hasCommand, type Model } from "../models";

/** Milliseconds for each command that takes long, beside the lines and the bytes. */
const SLOW_COMMANDS: Partial<Record<CodeName, number>> = {
  cut: 1000,
  "esc-full-cut": 1000,
  barcode: 500,
  // A code is five of these.
  symbol: 200,
  "print-logo": 2000,
  "print-nv-logo": 2000,
  graphics: 500,
  "print-and-feed": 200,
  "feed-dots": 200,
  "print-and-feed-lines": 500,
  "end-page": 2000,
  pulse: 600,
  beep: 2000,
  buzzer: 2000,
};
const PICTURE_BYTES_PER_MS = 20;

/** Picture data that spells a command only makes the guess longer, so the bytes are searched and not decoded. */
function count(bytes: Buffer, prefix: Buffer): number {
  let found = 0;
  for (let at = bytes.indexOf(prefix); at >= 0; at = bytes.indexOf(prefix, at + 1)) found++;
  return found;
}

export function printingTime(bytes: Buffer, model: Model): number {
  let time = count(bytes, CODES["line-feed"].prefix) * model.lineTime + bytes.length / PICTURE_BYTES_PER_MS;
  for (const name of keysOf(SLOW_COMMANDS)) {
    if (hasCommand(model, name)) time += count(bytes, CODES[name].prefix) * (SLOW_COMMANDS[name] ?? 0);
  }
  return time;
}
