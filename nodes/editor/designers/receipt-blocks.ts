/**
 * Turns a print form into one list of blocks, and back. A form stores a `header`, its main content and a `footer`. The
 * main content is a list of blocks, or else one thing that no block can be: the message, markup, or a picture or table
 * with the form's own settings. Each block remembers its part, since only the main content takes the form's lettering.
 */
import { isBlank, isRecord } from "../../../src/base/util";
import { BLOCK_KINDS } from "../../../src/escpos/schema/block-kinds";
import { readPlaceholder } from "../base/placeholders";
import { openJson } from "../base/sample";
import { entryValues, isVariable, withoutBlanks, type Values } from "../base/validate";

export interface Block {
  /** The values of a `main` block are fields of the form itself. */
  part: "header" | "content" | "footer" | "main";
  values: Values;
}

export const LIST_FIELDS = ["header", "content", "template", "image", "table", "columns", "footer"];

export const messageBlock = (): Block => ({ part: "main", values: {} });

const isBlock = (entry: unknown): boolean =>
  typeof entry === "string" || (isRecord(entry) && BLOCK_KINDS.some((kind) => kind in entry));

/** Whether a value is for the runtime to turn into blocks. */
const isOpen = (value: unknown): boolean => readPlaceholder(value) !== undefined || isVariable(value);

function toBlocks(given: unknown, part: Block["part"]): Block[] {
  if (isBlank(given)) return [];
  const entries: unknown[] = Array.isArray(given) ? given : [given];
  if (Array.isArray(given) && given.length > 0 && !given.some(isBlock)) return [{ part, values: { table: given } }];
  return entries.map((entry) => ({ part, values: entryValues(entry) }));
}

/** Whether the list can show the form. A header or footer that comes whole from the message has no blocks to show. */
export const fitsList = ({ header, footer }: Values): boolean =>
  [header, footer].every((part) => !isOpen(part) && !(Array.isArray(part) && part.some(isOpen)));

export function readBlocks(form: Values): Block[] {
  const { template, content, table, columns, image } = form;
  const staysWhole = isOpen(content) || (Array.isArray(content) && content.some(isOpen));
  // In the order in which a form that holds several chooses the one to print.
  const candidates: Block[][] = [
    isBlank(template) ? [] : [{ part: "main", values: { template } }],
    staysWhole ? [{ part: "main", values: { content } }] : toBlocks(content, "content"),
    isBlank(table) ? [] : [{ part: "main", values: { table, columns } }],
    isBlank(image) ? [] : [{ part: "main", values: { image } }],
  ];
  const [printed = [{ part: "main", values: { columns } }], ...ignored] = candidates.filter(({ length }) => length > 0);
  return [
    ...toBlocks(openJson(form.header), "header"),
    ...ignored.flat().map(asOrdinary),
    ...printed,
    ...toBlocks(openJson(form.footer), "footer"),
  ];
}

/** The block as one of a list, since a receipt has only one main block. */
export function asOrdinary(block: Block): Block {
  if (block.part !== "main") return block;
  const { content, ...others } = block.values;
  return { part: "content", values: isBlank(content) ? others : { text: content } };
}

/** A block that has just been added, and has nothing to print yet, is not stored. */
export const isFilled = ({ part, values }: Block): boolean =>
  part === "main" || BLOCK_KINDS.some((kind) => !isBlank(values[kind]));

/** The blocks that each of a form's fields gets. */
export function sortIntoParts(all: Block[]): { header: Block[]; content: Block[]; footer: Block[]; main?: Block } {
  const blocks = all.filter(isFilled);
  const mainAt = blocks.findIndex(({ part }) => part === "main");
  if (mainAt >= 0) {
    return { header: blocks.slice(0, mainAt), content: [], footer: blocks.slice(mainAt + 1), main: blocks[mainAt] };
  }
  const first = blocks.findIndex(({ part }) => part === "content");
  const end = blocks.findLastIndex(({ part }) => part === "content") + 1;
  // Without content of its own, a form would print the message between its header and its footer.
  if (first < 0) return { header: [], content: blocks, footer: [] };
  return { header: blocks.slice(0, first), content: blocks.slice(first, end), footer: blocks.slice(end) };
}

export function writeBlocks(blocks: Block[], form: Values): void {
  const { main, ...parts } = sortIntoParts(blocks);
  for (const name of LIST_FIELDS) form[name] = undefined;
  for (const [name, members] of Object.entries(parts)) {
    if (members.length > 0) form[name] = members.map(({ values }) => withoutBlanks(values));
  }
  Object.assign(form, main?.values);
}

/** A form that prints only this block, as it would be printed in its place. */
export function formForBlock(block: Block, blocks: Block[], form: Values): Values {
  const alone: Values = {
    ...form,
    cut: "none",
    copies: undefined,
    jobId: undefined,
    drawer: undefined,
    beep: undefined,
  };
  for (const name of LIST_FIELDS) alone[name] = undefined;
  if (block.part === "main") return { ...alone, ...block.values };
  const own = isFilled(block) && !("cut" in block.values) ? [withoutBlanks(block.values)] : [];
  const isContent = sortIntoParts(blocks).content.includes(block);
  return { ...alone, header: isContent ? undefined : own, content: isContent ? own : [] };
}
