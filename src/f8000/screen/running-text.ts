/** Breaks spans into runs of text that each lie in one row, and cuts those that would run into their neighbours. */
import type { Warn } from "../../base/warnings";
import { wrapLines, type TextRange } from "../../text/wrap";
import { packAttribute } from "../codec/cells";
import type { Attribute } from "../codec/records";
import type { Model, Position } from "../models";
import type { Style } from "../schema/screen";
import { fitRunningText } from "./characters";
import type { TitledField } from "./fields";
import type { Part } from "./markers";

export type PlacedField = TitledField & Position;

interface StyledText {
  text: string;
  /** For each character. It is 0 for a blank that does not show, whose cell stays free. */
  attributes: number[];
}

/** It begins and ends with a cell that shows. */
export interface TextRun extends StyledText, Position {
  field: PlacedField;
}

/** Fewer blanks than this are the space between two words, and not room that was left for another field. */
const SMALLEST_GAP = 3;

/** The part of a style that the model can show. */
export function fitStyle({ color, highlight, bright }: Style, { hasStyles }: Model, warn: Warn): Attribute {
  const style = { color, highlight: highlight === "none" ? undefined : highlight, bright };
  if (hasStyles) return style;
  if (Object.values(style).some(Boolean)) warn("An RC 811 has no colours or highlights, so they were left out.");
  return {};
}

/** The lines of a paragraph whose first line has `used` cells less. */
function wrapAfter(paragraph: string, used: number, width: number): TextRange[] {
  if (used === 0) return [...wrapLines(paragraph, width)];
  // A word stands in for what is in the row already.
  const lead = "x ";
  const taken = Math.min(used, width);
  const measure = (start: number, end: number): number => {
    if (start > 0) return end - start;
    return end < lead.length ? taken : taken + end - lead.length;
  };
  return Array.from(wrapLines(lead + paragraph, width, measure), ({ start, end }) => ({
    start: Math.max(0, start - lead.length),
    end: Math.max(0, end - lead.length),
  }));
}

/** Collects the runs and the marked input fields of one screen. */
export class TextFlow {
  readonly runs: TextRun[] = [];
  readonly inputs: PlacedField[] = [];

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
  ) {}

  /** Each new line starts below the first cell of `field`. */
  add(parts: readonly Part[], field: PlacedField): void {
    const pen = { row: field.row, col: field.col };
    let pending: StyledText = { text: "", attributes: [] };
    for (const part of parts) {
      const { text, input, row, col } = part;
      if (input ?? row ?? col) {
        this.write(pending, pen, field, row === undefined ? col : undefined);
        pending = { text: "", attributes: [] };
      }
      if (row !== undefined) Object.assign(pen, { row, col: field.col });
      pen.col = col ?? pen.col;
      if (input) {
        // The marker's brackets stand for the cells before and after the field.
        this.inputs.push({ ...input, row: pen.row, col: pen.col + 1 });
        pen.col += (input.length ?? 0) + 2;
      }
      if (text) this.append(pending, text, part, field);
    }
    this.write(pending, pen, field);
  }

  /** Cuts each run that would pass the right edge or reach into a field that starts further right. */
  cutToFit(): void {
    const rows = new Map<number, { start: number; end: number; run?: TextRun }[]>();
    const occupy = (row: number, start: number, end: number, run?: TextRun): void => {
      const extents = rows.get(row) ?? [];
      extents.push({ start, end, run });
      rows.set(row, extents);
    };
    for (const { row, col, length = 0 } of this.inputs) occupy(row, col - 1, col + length + 1);
    for (const run of this.runs) occupy(run.row, run.col, run.col + run.text.length, run);

    for (const extents of rows.values()) {
      extents.sort((a, b) => a.start - b.start);
      for (const { start, end, run } of extents) {
        if (!run) continue;
        const next = extents.find((other) => other.start > start && other.start < end && !liesInGap(other, run));
        // A blank is left before other text, so that the two are not read as one.
        const limit = next ? Math.max(start + 1, next.start - (next.run ? 1 : 0)) : Infinity;
        const room = Math.min(limit, this.model.area.columns + 1) - start;
        if (room > 0) this.cut(run, room);
      }
    }
  }

  private cut(run: TextRun, room: number): void {
    if (!run.attributes.slice(room).some((attribute) => attribute !== 0)) return;
    if (!run.field.isCutSilently) this.warn(`${run.field.title} was cut to fit at row ${run.row}, col ${run.col}.`);
    run.text = run.text.slice(0, room);
    run.attributes = run.attributes.slice(0, room);
  }

  private append(pending: StyledText, text: string, own: Style, field: Style): void {
    const { color = field.color, highlight = field.highlight, bright = field.bright } = own;
    const style = fitStyle({ color, highlight, bright }, this.model, this.warn);
    const attribute = packAttribute({ protected: true, numeric: true, ...style });
    const showsBlanks = style.highlight === "reverse" || style.highlight === "underline";
    const fitted = fitRunningText(text, this.model, this.warn);
    pending.text += fitted;
    for (const character of fitted) pending.attributes.push(character === " " && !showsBlanks ? 0 : attribute);
  }

  /** Writes from `pen`, and moves that on. Text before `nextColumn` is a cell of a table, so it does not wrap. */
  private write({ text, attributes }: StyledText, pen: Position, field: PlacedField, nextColumn = 0): void {
    const width = field.width ?? this.model.area.columns - field.col + 1;
    const paragraphs = text.split("\n");
    let offset = 0;
    for (const [index, paragraph] of paragraphs.entries()) {
      if (index > 0) Object.assign(pen, { row: pen.row + 1, col: field.col });
      const isCell = index === paragraphs.length - 1 && nextColumn > pen.col;
      const used = Math.max(0, pen.col - field.col);
      const wraps = field.wrap && !isCell && used + paragraph.trimEnd().length > width && paragraph.trim() !== "";
      const lines = wraps ? wrapAfter(paragraph, used, width) : [{ start: 0, end: paragraph.length }];
      for (const [number, { start, end }] of lines.entries()) {
        if (number > 0) Object.assign(pen, { row: pen.row + 1, col: field.col });
        const lineAttributes = attributes.slice(offset + start, offset + end);
        this.addRun({
          text: paragraph.slice(start, end),
          attributes: lineAttributes,
          row: pen.row,
          col: pen.col,
          field,
        });
        pen.col += end - start;
      }
      offset += paragraph.length + 1;
    }
  }

  private addRun(run: TextRun): void {
    const { field } = run;
    // Blanks at the right edge are not worth a warning, even if they would show.
    const edge = Math.max(0, this.model.area.columns - run.col + 1);
    if (run.row > this.model.area.rows ? run.text.trim() === "" : run.text.slice(edge).trim() === "") {
      run.attributes.fill(0, run.row > this.model.area.rows ? 0 : edge);
    }
    if (field.width !== undefined) this.cut(run, Math.max(0, field.col + field.width - run.col));
    const first = run.attributes.findIndex((attribute) => attribute !== 0);
    const end = run.attributes.findLastIndex((attribute) => attribute !== 0) + 1;
    if (first < 0) return;
    const spare = field.width === undefined ? 0 : field.col + field.width - run.col - end;
    const shift = { left: 0, center: spare >> 1, right: spare }[field.align ?? "left"];
    const text = run.text.slice(first, end);
    const attributes = run.attributes.slice(first, end);
    this.runs.push({ text, attributes, row: run.row, col: run.col + first + shift, field });
  }
}

function liesInGap({ start, end }: { start: number; end: number }, { col, attributes }: TextRun): boolean {
  const gapStart = attributes.findLastIndex((attribute, at) => attribute !== 0 && col + at <= start) + 1;
  const gapEnd = attributes.findIndex((attribute, at) => attribute !== 0 && at >= gapStart);
  return col + gapStart <= start && col + gapEnd >= end && gapEnd - gapStart >= SMALLEST_GAP;
}
