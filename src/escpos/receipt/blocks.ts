/** Sorts a payload into blocks, each of one kind. */
import { invalid, tooLarge } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { warnIfBesideTemplate } from "../../schema/spans";
import { RECEIPT_LIMITS } from "../limits";
import { BLOCK_KINDS, type BlockKind } from "../schema/block-kinds";
import { STYLE_FIELDS, type Block, type PrintPayload } from "../schema/print";
import type { TextLine } from "./layout-items";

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
} satisfies Record<BlockKind, readonly FieldName[]>;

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

/** Each kind's own field, and those that it takes. */
const FIELDS = new Map(BLOCK_KINDS.map((kind) => [kind, new Set<FieldName>([kind, ...KINDS[kind]])]));
const CONTENT_KINDS = new Set<FieldName>(BLOCK_KINDS.filter((kind) => !TRAILERS.includes(kind)));
const INHERITED = new Set<FieldName>(Object.values(KINDS).flat());

const takes = (kind: BlockKind, name: FieldName): boolean => FIELDS.get(kind)?.has(name) === true;
const isKind = (name: FieldName): name is BlockKind => FIELDS.has(name as BlockKind);
const byRank = (first: BlockKind, second: BlockKind): number =>
  BLOCK_KINDS.indexOf(first) - BLOCK_KINDS.indexOf(second);

function findKind(block: Block, path: string): BlockKind {
  const names = keysOf(block);
  let kind: BlockKind | undefined;
  for (const name of names) {
    if (isKind(name) && block[name] !== undefined && (!kind || byRank(name, kind) < 0)) kind = name;
  }
  if (!kind) throw invalid(`${path} has nothing to print. Give it one of ${BLOCK_KINDS.join(", ")}.`);
  for (const name of names) {
    if (name === kind || takes(kind, name) || block[name] === undefined) continue;
    const remedy = isKind(name) ? "Give it a block of its own" : `It takes ${KINDS[kind].join(", ") || "no more"}`;
    throw invalid(`${path}.${name} does not belong in a ${kind} block. ${remedy}.`);
  }
  return kind;
}

/** Finds each block's kind. Where a block leaves a field unset, it takes the one in `defaults`. */
export function sortBlocks(blocks: readonly Block[], name: string, defaults?: Block): SortedBlock[] {
  const offered = defaults ? keysOf(defaults).filter((key) => INHERITED.has(key)) : [];
  return blocks.map((given, at) => {
    const path = blocks.length === 1 ? name : `${name}[${at}]`;
    const kind = findKind(given, path);
    let block = given;
    for (const key of offered) {
      const isInherited = takes(kind, key) && (kind === "text" || kind === "table" || !SIZES.includes(key));
      if (isInherited && block[key] === undefined) block = { ...block, [key]: defaults?.[key] };
    }
    return { kind, block, path };
  });
}

/** What the payload itself says to print, other than a template: its `content`, or the one block that it is. */
export function chooseContent(payload: PrintPayload, warn: Warn): SortedBlock[] {
  const { template, content } = payload;
  const block: Block = payload;
  const kinds = keysOf(block)
    .filter((name): name is BlockKind => CONTENT_KINDS.has(name) && block[name] !== undefined)
    .sort(byRank);
  if (template !== undefined) {
    for (const name of ["content", ...kinds] as const) warnIfBesideTemplate(name, payload[name], warn);
    return [];
  }
  const chosen = content ? "content" : kinds[0];
  for (const kind of kinds) {
    if (kind !== chosen) warn(`payload.${kind} was ignored, because there is ${chosen} to print.`);
  }
  if (content) return sortBlocks(content, "content", payload);
  return kinds.slice(0, 1).map((kind) => ({ kind, block, path: "payload" }));
}

export function checkDrawings(items: readonly (SortedBlock | TextLine)[]): void {
  const isDrawing = (block: Block): boolean => DRAWINGS.some((kind) => block[kind] !== undefined);
  let count = 0;
  for (const item of items) {
    if (item.kind === "line" || !DRAWINGS.includes(item.kind)) continue;
    count++;
    for (const { content } of item.block.page ?? []) count += content.filter(isDrawing).length;
  }
  if (count <= RECEIPT_LIMITS.drawings) return;
  throw tooLarge(`The receipt has ${count} pictures, codes and pages; the limit is ${RECEIPT_LIMITS.drawings}.`);
}
