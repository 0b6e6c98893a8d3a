/** Gives every character and input field its cell, and refuses by name what overlaps or is off the screen. */
import { invalid, quote, tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { toSpans } from "../../schema/spans";
import { packAttribute } from "../codec/cells";
import { checkPosition, describeSize, toAddress, toPosition, type Model, type Position } from "../models";
import { RULE_NAMES } from "../schema/screen";
import { fitText, NO_BREAK_SPACE } from "./characters";
import type { ScreenContent } from "./content";
import type { TitledField } from "./fields";
import type { ListItem } from "./list-items";
import type { Part } from "./markers";
import { layOutTable, type Paging } from "./table";
import { placeAttributes, type Drawing } from "./paint";
import type { Rules } from "./rules";
import { fitStyle, TextFlow, type PlacedField, type TextRun } from "./running-text";

export interface InputField {
  name: string;
  address: number;
  length: number;
  /** As the flow gave it. */
  value: string;
  /** The value in the terminal's characters, cut to the field's length. */
  shown: string;
  numeric: boolean;
  hidden: boolean;
  rules: Rules;
  /** The item of a list that it selects. */
  listed: ListItem | undefined;
}

export interface Screen extends Drawing {
  name: string | undefined;
  model: Model;
  /** The drawing with its attributes in place: what the terminal's memory should hold. */
  cells: Uint32Array;
  /** The texts that have a name, which come back with the input. */
  named: ReadonlyMap<string, string>;
  /** In the order of their addresses. */
  inputs: InputField[];
  cursor: number;
  /** Only if it has a table. */
  paging: Paging | undefined;
}

const INPUT_ONLY = ["length", "value", "hidden", ...RULE_NAMES] as const;

export function layOut(content: ScreenContent, model: Model, warn: Warn, page = content.page ?? 1): Screen {
  const builder = new ScreenBuilder(model, warn);
  builder.flow.add(content.body.parts, { title: content.body.title, row: 1, col: 1, wrap: true });
  for (const field of content.fields) builder.addField(field);
  const table = content.table && layOutTable(content.table, { model, warn, page, usedRows: builder.usedRows() });
  for (const field of table?.fields ?? []) builder.addField(field);
  const inputs = builder.finish();
  const { characters, attributes, named } = builder;
  return {
    name: content.name,
    model,
    characters,
    attributes,
    cells: placeAttributes(builder, model, warn),
    named,
    inputs,
    cursor: findCursor(content, inputs, model),
    paging: table?.paging,
  };
}

function findCursor({ cursor }: ScreenContent, inputs: readonly InputField[], model: Model): number {
  if (cursor === undefined || cursor === "") return inputs.at(0)?.address ?? 0;
  if (typeof cursor !== "string") return toAddress(checkPosition(cursor, "cursor", model.area), model);
  const input = inputs.find(({ name }) => name === cursor);
  if (input) return input.address;
  const names = inputs.slice(0, 20).map(({ name }) => name);
  throw invalid(`cursor is ${quote(cursor)}, but must name an input field: ${names.join(", ") || "there is none"}.`);
}

class ScreenBuilder implements Drawing {
  readonly flow: TextFlow;
  readonly characters: Uint16Array;
  readonly attributes: Uint32Array;
  readonly named = new Map<string, string>();
  /** The title of the field that has each cell. */
  private readonly owners: (string | undefined)[];
  private readonly inputs = new Map<string, InputField>();

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
  ) {
    this.flow = new TextFlow(model, warn);
    this.characters = new Uint16Array(model.size);
    this.attributes = new Uint32Array(model.size);
    this.owners = new Array<string | undefined>(model.size);
  }

  addField(given: TitledField): void {
    const field = { ...given, ...checkPosition(given, given.title, this.model.area) };
    if (field.name && (field.text === undefined || field.length !== undefined)) {
      this.flow.inputs.push(field);
      return;
    }
    const stray = INPUT_ONLY.find((name) => field[name]);
    if (stray) throw invalid(`${field.title} has ${stray}, which is for input fields: those with a name and a length.`);
    if (field.text === undefined) throw invalid(`${field.title} is empty. Give it a text, or a name and a length.`);
    const spans = toSpans<Part>(field.text);
    this.flow.add(spans, field);
    if (!field.name) return;
    this.checkName(field);
    this.named.set(field.name, spans.map(({ text }) => text).join(""));
  }

  usedRows(): Set<number> {
    const rows = new Set(this.flow.runs.map(({ row }) => row));
    for (const { row, col, length = 1 } of this.flow.inputs) {
      const lastRow = row + Math.floor((col + length - 2) / this.model.columns);
      for (let each = row; each <= lastRow; each++) rows.add(each);
    }
    return rows;
  }

  /** Fills the cells, and gives the input fields. */
  finish(): InputField[] {
    this.flow.cutToFit();
    for (const run of this.flow.runs) this.placeRun(run);
    for (const input of this.flow.inputs) this.placeInput(input);
    const inputs = [...this.inputs.values()].sort((a, b) => a.address - b.address);
    for (const input of inputs) this.checkEnds(input);
    return inputs;
  }

  private placeRun({ row, col, text, attributes, field }: TextRun): void {
    this.checkOnScreen(field, { row, col });
    const address = toAddress({ row, col }, this.model);
    for (const [offset, attribute] of attributes.entries()) {
      const isBlank = text[offset] === " " || text[offset] === NO_BREAK_SPACE;
      if (attribute !== 0) this.claim(address + offset, field.title, attribute, isBlank ? "\0" : text[offset]);
    }
  }

  private placeInput(field: PlacedField): void {
    const { model, warn } = this;
    const { title, name = "", row, col, length, value = "", numeric = false, hidden = false, listed } = field;
    checkPosition(field, title, model.area);
    if (field.text !== undefined) {
      throw invalid(`${title} has a length and a text. An input field's text is its value.`);
    }
    if (length === undefined) throw invalid(`${title} has no length. Say how many characters can be typed.`);
    this.checkName(field);
    const address = toAddress(field, model);
    const end = field.wrap ? { ...toPosition(address + length - 1, model), col } : { row, col: col + length - 1 };
    this.checkOnScreen(field, end);
    const warnWithoutValue = (): void => {
      warn(`A character in the hidden value of ${quote(name)} is not on this device and was replaced.`);
    };
    const fitted = fitText(value, model, hidden ? warnWithoutValue : warn).replaceAll("\n", " ");
    if (fitted.trimEnd().length > length) {
      warn(`${title} has a value that was cut to its length of ${length}. It comes back whole unless it is changed.`);
    }
    const shown = fitted.slice(0, length);
    const { color, bright, highlight = model.hasStyles ? "underline" : "none" } = field;
    const attribute = packAttribute({ numeric, hidden, ...fitStyle({ color, bright, highlight }, model, warn) });
    for (let offset = 0; offset < length; offset++) {
      this.claim(address + offset, title, attribute, shown.at(offset) ?? "\0");
    }
    const rules = { ...field, message: field.message && fitText(field.message, model, warn) };
    this.inputs.set(name, { name, address, length, value, shown, numeric, hidden, rules, listed });
  }

  /** An input field needs room for the attributes at its ends. */
  private checkEnds({ address, length }: InputField): void {
    const { size } = this.model;
    for (const [side, end] of Object.entries({ before: address + size - 1, after: address + length })) {
      const neighbour = this.owners[end % size];
      if (neighbour === undefined) continue;
      const { row, col } = toPosition(end % size, this.model);
      throw invalid(
        `${this.owners[address] ?? ""} needs a blank cell ${side} it, but ${neighbour} has row ${row}, col ${col}. Move one of them.`,
      );
    }
  }

  private checkName({ title, name = "" }: TitledField): void {
    if (this.inputs.has(name) || this.named.has(name)) {
      throw invalid(`${title} has the name of another field. Rename one.`);
    }
  }

  private checkOnScreen({ title, wrap, length }: TitledField, { row, col }: Position): void {
    const { area } = this.model;
    if (row <= area.rows && col <= area.columns) return;
    const problem = `${title} runs off the screen, which is ${describeSize(area)}.`;
    if (wrap && length === undefined) throw tooLarge(`${problem} Shorten it.`);
    throw invalid(`${problem} Move or shorten it${row < area.rows ? ", or set its wrap" : ""}.`);
  }

  private claim(address: number, title: string, attribute: number, character: string): void {
    const owner = this.owners[address];
    if (owner !== undefined) {
      const { row, col } = toPosition(address, this.model);
      throw invalid(
        `${title} overlaps ${owner === title ? "itself" : owner} at row ${row}, col ${col}. Move one of them.`,
      );
    }
    this.owners[address] = title;
    this.attributes[address] = attribute;
    this.characters[address] = character.charCodeAt(0);
  }
}
