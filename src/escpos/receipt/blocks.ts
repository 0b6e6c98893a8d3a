/** Sorts a payload into blocks, each of one kind. */
import { invalid, tooLarge } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { warnIfBesideTemplate } from "../../schema/spans";
import { RECEIPT_LIMITS } from "../limits";
import { STYLE_FIELDS, type Block, type PrintPayload } from "../schema/print";

type FieldName = keyof Block;

const PLACING = ["align", "marginLeft", "marginRight"] as const;
const TEXT = [...keysOf(STYLE_FIELDS), ...PLACING, "lineSpacing", "upsideDown"] as const;

/** The fields that each kind of block takes, beside the one that it is named for. */
const KINDS = {
  text: TEXT,
  table: [...TEXT, "columns"],
  image: [...PLACING, "width", "height", "dither", "lighten", "color", "upsideDown"],
  barcode: [...PLACING, "type", "size", "height", "caption", "font", "draw"],
  qr: [...PLACING, "size", "correction", "draw"],
  pdf417: [...PLACING, "size", "draw"],
  logo: [...PLACING, "size"],
  rule: ["marginLeft", "marginRight", "font", "height"],
  page: ["height", "draw"],
  space: [],
  feed: [],
  cut: [],
  drawer: [],
  beep: [],
} satisfies Partial<Record<FieldName, readonly FieldName[]>>;

export type BlockKind = keyof typeof KINDS;

const KIND_NAMES = keysOf(KINDS);
/** Beside other content, these say what follows it. */
const TRAILERS: readonly BlockKind[] = ["feed", "cut", "drawer", "beep"];
const DRAWINGS: readonly BlockKind[] = ["image", "barcode", "qr", "pdf417", "page"];
/** These mean something else for each kind, so only text takes them from the payload. */
const SIZES: readonly FieldName[] = ["size", "width", "height"];

export interface SortedBlock {
  kind: BlockKind;
  block: Block;
  /** Names it in errors. */
  path: string;
}

const takes = (kind: BlockKind, name: FieldName): boolean => (KINDS[kind] as readonly FieldName[]).includes(name);

/** Finds each block's kind. Where a block leaves a field unset, it takes the one in `defaults`. */
export function sortBlocks(blocks: readonly Block[], name: string, defaults: Block = {}): SortedBlock[] {
  const offered = keysOf(defaults);
  return blocks.map((given, at) => {
    const path = blocks.length === 1 ? name : `${name}[${at}]`;
    const names = keysOf(given).filter((key) => given[key] !== undefined);
    const kind = KIND_NAMES.find((candidate) => names.includes(candidate));
    if (!kind) throw invalid(`${path} has nothing to print. Give it one of ${KIND_NAMES.join(", ")}.`);
    const stray = names.find((key) => key !== kind && !takes(kind, key));
    if (stray) {
      const remedy = stray in KINDS ? "Give it a block of its own" : `It takes ${KINDS[kind].join(", ") || "no more"}`;
      throw invalid(`${path}.${stray} does not belong in a ${kind} block. ${remedy}.`);
    }
    let block = given;
    for (const key of offered) {
      const isInherited = takes(kind, key) && (kind === "text" || kind === "table" || !SIZES.includes(key));
      if (isInherited && block[key] === undefined) block = { ...block, [key]: defaults[key] };
    }
    return { kind, block, path };
  });
}

/** What the payload itself says to print, other than a template: its `content`, or the one block that it is. */
export function chooseContent(payload: PrintPayload, warn: Warn): SortedBlock[] {
  const kinds = KIND_NAMES.filter((kind) => !TRAILERS.includes(kind) && payload[kind] !== undefined);
  const given = (["template", "content"] as const).filter((name) => name in payload);
  const offered = [...given, ...kinds];
  const [chosen, ...others] = offered;
  for (const other of others) {
    if (chosen === "template") warnIfBesideTemplate(other, payload[other], warn);
    else warn(`payload.${other} was ignored, because there is ${chosen} to print.`);
  }
  if (payload.template !== undefined) return [];
  if (payload.content) return sortBlocks(payload.content, "content", payload);
  return kinds.slice(0, 1).map((kind) => ({ kind, block: payload, path: "payload" }));
}

export function checkDrawings(placed: readonly SortedBlock[]): void {
  const isDrawing = (block: Block): boolean => DRAWINGS.some((kind) => block[kind] !== undefined);
  let count = 0;
  for (const { kind, block } of placed) {
    if (DRAWINGS.includes(kind)) count++;
    for (const { content } of block.page ?? []) count += content.filter(isDrawing).length;
  }
  if (count <= RECEIPT_LIMITS.drawings) return;
  throw tooLarge(`The receipt has ${count} pictures, codes and pages; the limit is ${RECEIPT_LIMITS.drawings}.`);
}
