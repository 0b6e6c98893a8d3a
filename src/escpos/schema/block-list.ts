/** What may stand in place of a list of blocks: a string, a picture, one block, or the rows of a table. */
import { z } from "zod";
import { invalid, quote } from "../../base/errors";
import { isPicture, sniffFile } from "../../base/sniff";
import { isRecord, nearest } from "../../base/util";
import { list, type Field, type TextInput } from "../../schema/fields";
import { parseContext } from "../../schema/parse";
import type { PictureInput } from "../../schema/picture-field";
import { readText } from "../../text/decode";
import { RECEIPT_LIMITS } from "../limits";
import { BLOCK_KINDS, type BlockKind } from "./block-kinds";

/** A row cannot have a key that makes a block. */
type RowsInput = readonly (readonly unknown[] | (object & Partial<Record<BlockKind, never>>))[];

/** Nearly every job starts with this reset. MQTT gives one as a string if its bytes happen to be UTF-8. */
const INITIALIZE = "\x1b@";
/** Enough of a Buffer to tell text from binary data. */
const SAMPLE_BYTES = 4096;

function mayBeRow(entry: unknown): boolean {
  if (!isRecord(entry)) return Array.isArray(entry);
  return !BLOCK_KINDS.some((kind) => kind in entry) && !("data" in entry && "width" in entry);
}

/** Whether a list is the rows of a table, as the csv node or a database gives them, and not blocks. */
function isRows(given: readonly unknown[], blockFields: object): boolean {
  if (given.length === 0 || !given.every(mayBeRow)) return false;
  const isMisspeltBlock = (entry: unknown): boolean => {
    if (!isRecord(entry)) return false;
    const unknown = Object.keys(entry).filter((key) => !(key in blockFields));
    return unknown.length === 0 || (unknown.length === 1 && nearest(unknown[0], BLOCK_KINDS) !== undefined);
  };
  return !given.every(isMisspeltBlock);
}

/** Refuses a file that would print as metres of rubbish. */
function checkIsText(given: unknown): void {
  let looksLike: string | undefined;
  if (typeof given === "string") looksLike = given.startsWith(INITIALIZE) ? "a ready print job" : sniffFile(given);
  else if (given instanceof Uint8Array && (sniffFile(given) || isBinary(given))) looksLike = quote(given);
  if (looksLike === undefined) return;
  throw invalid(
    `content is ${looksLike}, but must be text, blocks, or a PNG, JPEG, GIF, WebP, BMP or SVG picture. ` +
      "Bytes that are ready for the printer go through the raw command.",
  );
}

function isBinary(bytes: Uint8Array): boolean {
  return readText(bytes.subarray(0, SAMPLE_BYTES), { encoding: parseContext().encoding }) === undefined;
}

function toBlock(given: unknown): unknown {
  if (isRecord(given)) return "data" in given ? { image: given } : given;
  if (given === null || given === undefined) return given;
  if (isPicture(given)) return { image: given };
  checkIsText(given);
  return { text: given };
}

export function blockList<Block extends z.ZodObject>(
  block: Block,
): Field<z.output<Block>[], TextInput | PictureInput | z.input<Block> | (TextInput | z.input<Block>)[] | RowsInput> {
  const toList = (given: unknown): unknown => {
    if (!Array.isArray(given)) return [toBlock(given)];
    if (given.length > RECEIPT_LIMITS.blocks) return given;
    return isRows(given, block.shape) ? [{ table: given }] : given.map(toBlock);
  };
  return z.preprocess(toList, list(block, RECEIPT_LIMITS.blocks)) as never;
}
