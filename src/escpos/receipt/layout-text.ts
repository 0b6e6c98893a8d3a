/** Lays out text, rules and tables as lines. */
import { invalid } from "../../base/errors";
import type { Alignment } from "../../schema/fields";
import { inPrintOrder } from "./bidi";
import { paint } from "../drawing/raster";
import type { Block, StyleFields } from "../schema/print";
import { placeIn, REST, type Area, type Context, type Line, type Piece } from "./layout-items";
import { advanceOf, lineWidthOf, PLAIN, type Run, type Span, type Style } from "../drawing/text-style";
import { isEveryday, naturalWidth, printable, wrap } from "./wrap";

const UNDERLINES = { none: 0, single: 1, double: 2 };
const RULES = { single: "─", double: "═", dashed: "-" };
const MAX_SIZE = 8;
/** A table is measured whole before its first line is known, so a long one gives its caller chances to pause. */
const ROWS_PER_REST = 4;

type GivenCell = NonNullable<Block["table"]>[number][number];

/** What a column gives its cells. */
interface Look {
  style: Style;
  align: Alignment;
}

interface Cell {
  spans: Span[];
  /** Its text in the order of print, if it is one span with no line break. */
  unbroken: string | undefined;
  /** Its width in dots, if nothing wraps. */
  natural: number;
  align: Alignment;
}

function styleOf(fields: StyleFields, base: Style, { path }: Context): Style {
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
  };
}

function spansOf(text: NonNullable<Block["text"]>, style: Style, context: Context): Span[] {
  if (typeof text === "string") return [{ text: printable(text, context.warn), style }];
  return text.map((span) => ({ text: printable(span.text, context.warn), style: styleOf(span, style, context) }));
}

function checkFit(runs: readonly Run[], width: number, room: number, { path }: Context): void {
  if (width <= room) return;
  throw invalid(`${path} has "${runs[0].text}" ${width} dots wide where ${room} are free. Use a smaller size.`);
}

export function* layText(block: Block, area: Area, context: Context): Generator<Line> {
  const { model } = context;
  const spans = spansOf(block.text ?? "", styleOf(block, PLAIN, context), context);
  const room = spans.reduce((least, { style }) => Math.min(least, roomFor(style, area, context)), area.width);
  const { align = "left", lineSpacing: spacing, upsideDown } = block;
  for (const { runs, width } of wrap(spans, room, model)) {
    checkFit(runs, width, room, context);
    yield { kind: "line", runs, width, area, align, spacing, upsideDown };
  }
}

/** On paper, a font's last column may end short of the edge. The areas of a turned page can be longer than that. */
function roomFor(style: Style, area: Area, { model }: Context): number {
  return area.width > model.width ? area.width : Math.min(area.width, lineWidthOf(model, style) - area.left);
}

export function layRule({ rule = "single", font = "normal", height }: Block, area: Area, context: Context): Piece[] {
  if (rule === "none") return [];
  if (height) {
    const [raster, clearance] = [
      paint(area.width, Math.min(height, 255), () => true),
      { kind: "gap", height: 8 } as const,
    ];
    return [clearance, { kind: "dots", raster, left: area.left }, clearance];
  }
  const style = { ...PLAIN, font };
  const advance = advanceOf(context.model, style);
  const count = Math.max(1, Math.floor(roomFor(style, area, context) / advance));
  const runs = [{ text: RULES[rule].repeat(count), style, left: 0 }];
  return [{ kind: "line", runs, width: count * advance, area, align: "left" }];
}

function cellOf(given: GivenCell, { style, align }: Look, context: Context): Cell {
  if (typeof given === "string" && isEveryday(given)) {
    return {
      spans: [{ text: given, style }],
      unbroken: given,
      natural: given.length * advanceOf(context.model, style),
      align,
    };
  }
  const own = typeof given === "string" || Array.isArray(given) ? { text: given } : given;
  const spans = spansOf(own.text, own === given ? styleOf(own, style, context) : style, context);
  const unbroken = spans.length === 1 && !spans[0].text.includes("\n") ? inPrintOrder(spans[0].text) : undefined;
  return { spans, unbroken, natural: naturalWidth(spans, context.model), align: own.align ?? align };
}

export function* layTable(block: Block, area: Area, context: Context): Generator<Piece> {
  const { model } = context;
  const { table = [], columns = [], align = "left", lineSpacing: spacing, upsideDown } = block;
  const base = styleOf(block, PLAIN, context);
  const unit = advanceOf(model, base);
  const count = table.reduce((most, row) => Math.max(most, row.length), columns.length);
  const looks: Look[] = [];
  for (let at = 0; at < count; at++) {
    const { bold, align: ownAlign = "left" } = columns.at(at) ?? {};
    looks.push({ style: bold === undefined ? base : { ...base, bold }, align: ownAlign });
  }
  const needs = looks.map(() => 1);
  const rows: Cell[][] = [];
  for (const row of table) {
    const cells = row.map((given, at) => cellOf(given, looks[at], context));
    for (let at = 0; at < cells.length; at++) needs[at] = Math.max(needs[at], Math.ceil(cells[at].natural / unit));
    if (rows.push(cells) % ROWS_PER_REST === 0) yield REST;
  }
  const widths = shareOut(Math.floor(roomFor(base, area, context) / unit), needs, columns, context);
  let width = -unit;
  const slots = widths.map((cells): Area => {
    const slot = { left: width + unit, width: cells * unit };
    width = slot.left + slot.width;
    return slot;
  });

  for (const row of rows) {
    for (const runs of linesOf(row, slots, context))
      yield { kind: "line", runs, width, area, align, spacing, upsideDown };
  }
}

function linesOf(row: readonly Cell[], slots: readonly Area[], context: Context): Run[][] {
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
      (lines[depth++] ??= []).push(...runs);
    }
  }
  return lines;
}

/**
 * Gives each column its characters, with one between neighbours. What is spare goes to the first column without a
 * width; what is lacking is taken from the widest, so that prices and quantities stay whole.
 */
function shareOut(total: number, needs: number[], columns: NonNullable<Block["columns"]>, context: Context): number[] {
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
