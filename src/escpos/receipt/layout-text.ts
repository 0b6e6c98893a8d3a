/** Lays out text, rules and tables as lines. */
import { invalid } from "../../base/errors";
import type { Alignment } from "../../schema/fields";
import { isEveryday } from "../codec/tables/code-pages";
import { placeIn, type Area } from "../drawing/placement";
import { paint } from "../drawing/raster";
import { cellWidth, fullLineWidth, PLAIN, type Run, type Style, type StyledText } from "../drawing/text-style";
import type { Block, StyleFields } from "../schema/print";
import { inPrintOrder } from "./bidi";
import { checkInk, PAUSE, type LayoutContext, type LayoutItem, type TextLine } from "./layout-items";
import { naturalWidth, printable, wrap } from "./wrap";

const UNDERLINES = { none: 0, single: 1, double: 2 };
const RULES = { single: "─", double: "═", dashed: "-" };
const MAX_SIZE = 8;
/** A table is measured whole before its first line is known, so a long one gives its caller chances to pause. */
const ROWS_PER_REST = 4;

type GivenCell = NonNullable<Block["table"]>[number][number];

/** What a column gives its cells. */
interface ColumnStyle {
  style: Style;
  align: Alignment;
}

interface TableCell {
  spans: StyledText[];
  /** Its text in the order of print, if it is one span with no line break. */
  unbroken: string | undefined;
  /** Its width in dots, if nothing wraps. */
  natural: number;
  align: Alignment;
}

function mergeStyle(fields: StyleFields, base: Style, context: LayoutContext): Style {
  const { path } = context;
  for (const name of ["size", "width", "height"] as const) {
    const times = fields[name] ?? 1;
    if (times > MAX_SIZE) throw invalid(`${path}.${name} is ${times}, but for text must be from 1 to ${MAX_SIZE}.`);
  }
  return {
    font: fields.font ?? base.font,
    width: fields.width ?? fields.size ?? base.width,
    height: fields.height ?? fields.size ?? base.height,
    bold: fields.bold ?? base.bold,
    doubleStrike: fields.doubleStrike ?? base.doubleStrike,
    underline: fields.underline ? UNDERLINES[fields.underline] : base.underline,
    italic: fields.italic ?? base.italic,
    invert: fields.invert ?? base.invert,
    script: fields.script ?? base.script,
    rotate: fields.rotate ?? base.rotate,
    letterSpacing: fields.letterSpacing ?? base.letterSpacing,
    color: checkInk(fields.color ?? base.color, context),
  };
}

function toStyledSpans(text: NonNullable<Block["text"]>, style: Style, context: LayoutContext): StyledText[] {
  if (typeof text === "string") return [{ text: printable(text, context.warn), style }];
  return text.map((span) => ({ text: printable(span.text, context.warn), style: mergeStyle(span, style, context) }));
}

function checkFit(runs: readonly Run[], width: number, room: number, { path }: LayoutContext): void {
  if (width <= room) return;
  throw invalid(`${path} has "${runs[0].text}" ${width} dots wide where ${room} are free. Use a smaller size.`);
}

export function* layText(block: Block, area: Area, context: LayoutContext): Generator<TextLine> {
  const { model } = context;
  const spans = toStyledSpans(block.text ?? "", mergeStyle(block, PLAIN, context), context);
  const room = spans.reduce((least, { style }) => Math.min(least, roomFor(style, area, context)), area.width);
  const { align = "left", lineSpacing: spacing, upsideDown } = block;
  for (const { runs, width } of wrap(spans, room, model)) {
    checkFit(runs, width, room, context);
    yield { kind: "line", runs, width, area, align, spacing, upsideDown };
  }
}

/** On paper, a font's last column may end short of the edge. The areas of a turned page can be longer than that. */
function roomFor(style: Style, area: Area, { model }: LayoutContext): number {
  return area.width > model.width ? area.width : Math.min(area.width, fullLineWidth(model, style) - area.left);
}

export function layRule(
  { rule = "single", font = "normal", height }: Block,
  area: Area,
  context: LayoutContext,
): LayoutItem[] {
  if (rule === "none") return [];
  if (height) {
    const raster = paint(area.width, Math.min(height, 255), () => true);
    const clearance = { kind: "gap", height: 8 } as const;
    return [clearance, { kind: "dots", raster, left: area.left }, clearance];
  }
  const style = { ...PLAIN, font };
  const advance = cellWidth(context.model, style);
  const count = Math.max(1, Math.floor(roomFor(style, area, context) / advance));
  const runs = [{ text: RULES[rule].repeat(count), style, left: 0 }];
  return [{ kind: "line", runs, width: count * advance, area, align: "left" }];
}

function measureCell(given: GivenCell, { style, align }: ColumnStyle, context: LayoutContext): TableCell {
  if (typeof given === "string" && isEveryday(given)) {
    return {
      spans: [{ text: given, style }],
      unbroken: given,
      natural: given.length * cellWidth(context.model, style),
      align,
    };
  }
  const own = typeof given === "string" || Array.isArray(given) ? { text: given } : given;
  const spans = toStyledSpans(own.text, own === given ? mergeStyle(own, style, context) : style, context);
  const unbroken = spans.length === 1 && !spans[0].text.includes("\n") ? inPrintOrder(spans[0].text) : undefined;
  return { spans, unbroken, natural: naturalWidth(spans, context.model), align: own.align ?? align };
}

export function* layTable(block: Block, area: Area, context: LayoutContext): Generator<LayoutItem> {
  const { model } = context;
  const { table = [], columns = [], align = "left", lineSpacing: spacing, upsideDown } = block;
  const base = mergeStyle(block, PLAIN, context);
  const unit = cellWidth(model, base);
  const count = table.reduce((most, row) => Math.max(most, row.length), columns.length);
  const looks: ColumnStyle[] = [];
  for (let at = 0; at < count; at++) {
    const { bold, align: ownAlign = "left" } = columns.at(at) ?? {};
    looks.push({ style: bold === undefined ? base : { ...base, bold }, align: ownAlign });
  }
  const needs = looks.map(() => 1);
  const rows: TableCell[][] = [];
  for (const row of table) {
    const cells = row.map((given, at) => measureCell(given, looks[at], context));
    for (let at = 0; at < cells.length; at++) needs[at] = Math.max(needs[at], Math.ceil(cells[at].natural / unit));
    if (rows.push(cells) % ROWS_PER_REST === 0) yield PAUSE;
  }
  const widths = shareOut(Math.floor(roomFor(base, area, context) / unit), needs, columns, context);
  let width = -unit;
  const slots = widths.map((cells): Area => {
    const slot = { left: width + unit, width: cells * unit };
    width = slot.left + slot.width;
    return slot;
  });

  for (const row of rows) {
    for (const runs of layRow(row, slots, context)) {
      yield { kind: "line", runs, width, area, align, spacing, upsideDown };
    }
  }
}

function layRow(row: readonly TableCell[], slots: readonly Area[], context: LayoutContext): Run[][] {
  const lines: Run[][] = [[]];
  for (let at = 0; at < row.length; at++) {
    const { spans, unbroken, natural, align } = row[at];
    const slot = slots[at];
    if (unbroken === "") continue;
    // Most cells are a few words that fit.
    if (unbroken !== undefined && natural <= slot.width) {
      lines[0].push({ text: unbroken, style: spans[0].style, left: placeIn(slot, natural, align) });
      continue;
    }
    let depth = 0;
    for (const { runs, width } of wrap(spans, slot.width, context.model)) {
      checkFit(runs, width, slot.width, context);
      for (const run of runs) run.left += placeIn(slot, width, align);
      lines[depth] ??= [];
      lines[depth++].push(...runs);
    }
  }
  return lines;
}

/**
 * Gives each column its characters, with one between neighbours. What is spare goes to the first column without a
 * width; what is lacking is taken from the widest, so that prices and quantities stay whole.
 */
function shareOut(
  total: number,
  needs: number[],
  columns: NonNullable<Block["columns"]>,
  context: LayoutContext,
): number[] {
  const room = total - (needs.length - 1);
  if (room < needs.length) {
    throw invalid(`${context.path}.table has ${needs.length} columns, which do not fit in ${total} characters.`);
  }
  const widths = needs.map((need, at) => Math.min(room, columns.at(at)?.width ?? need));
  const all = [...widths.keys()];
  const free = all.filter((at) => columns.at(at)?.width === undefined);
  let spare = room - widths.reduce((sum, width) => sum + width, 0);
  if (spare > 0 && free.length > 0) widths[free[0]] += spare;
  if (columns.reduce((sum, { width = 0 }) => sum + width, 0) > total) {
    context.warn(`The table's columns are wider than the paper's ${total} characters, and were narrowed.`);
  }
  for (; spare < 0; spare++) {
    const yielding = free.some((at) => widths[at] > 2) ? free : all;
    widths[yielding.reduce((widest, at) => (widths[at] > widths[widest] ? at : widest))]--;
  }
  return widths;
}
