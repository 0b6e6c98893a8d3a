/** Gives every character and input field its cell, and refuses by name what overlaps or is off the screen. */
import { invalid, quote, tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { toSpans } from "../../schema/spans";
import { packAttribute } from "../codec/cells";
import { type ScreenContent, type TitledField, type Part } from "./content";
import { toAddress, fitText, checkPosition, toPosition, describeSize, type Model, type Position } from "../models";
import { placeAttributes, type Drawing } from "./paint";
import type { Style } from "../schema/screen";
import type { Attribute } from "../codec/records";

export interface InputField {
  name: string;
  address: number;
  length: number;
  value: string;
  required: boolean;
  numeric: boolean;
  hidden: boolean;
  message: string | undefined;
}

export interface Screen extends Drawing {
  content: ScreenContent;
  /** The drawing with its attributes in place: what the terminal's memory should hold. */
  cells: Uint32Array;
  /** The texts that have a name, which come back with the input. */
  named: ReadonlyMap<string, string>;
  /** In the order of their addresses. */
  inputs: InputField[];
  cursor: number;
}

const INPUT_ONLY = ["length", "value", "required", "numeric", "hidden", "message"] as const;

/** The part of a style that the model can show. */
export function fitStyle({ color, highlight, bright }: Style, { hasStyles }: Model, warn: Warn): Attribute {
  const style = { color, highlight: highlight === "none" ? undefined : highlight, bright };
  if (hasStyles) return style;
  if (Object.values(style).some(Boolean)) warn("An RC 811 has no colours or highlights, so they were left out.");
  return {};
}

export function layOut(content: ScreenContent, model: Model, warn: Warn): Screen {
  const sheet = new ScreenBuilder(model, warn);
  sheet.run(content.body.parts, { title: content.body.title, row: 1, col: 1, wrap: true });
  for (const field of content.fields) {
    const place = checkPosition(field, field.title, model);
    if (field.name && (field.text === undefined || field.length !== undefined)) {
      sheet.addInput(field, place);
      continue;
    }
    const stray = INPUT_ONLY.find((name) => field[name]);
    if (stray) throw invalid(`${field.title} has ${stray}, which is for input fields: those with a name and a length.`);
    if (field.text === undefined) throw invalid(`${field.title} is empty. Give it a text, or a name and a length.`);
    sheet.addText({ ...field, ...place });
  }
  const inputs = sheet.finish();
  const { characters, attributes, named } = sheet;
  const cells = placeAttributes(sheet, model, warn);
  return { content, characters, attributes, cells, named, inputs, cursor: findCursor(content, inputs, model) };
}

function findCursor({ cursor }: ScreenContent, inputs: readonly InputField[], model: Model): number {
  if (cursor === undefined) return inputs.at(0)?.address ?? 0;
  if (typeof cursor !== "string") return toAddress(checkPosition(cursor, "cursor", model), model);
  const input = inputs.find(({ name }) => name === cursor);
  if (input) return input.address;
  const names = inputs.slice(0, 20).map(({ name }) => name);
  throw invalid(`cursor is ${quote(cursor)}, but must name an input field: ${names.join(", ") || "there is none"}.`);
}

class ScreenBuilder implements Drawing {
  readonly characters: Uint16Array;
  readonly attributes: Uint32Array;
  readonly named = new Map<string, string>();
  /** The title of the field that has each cell. */
  private readonly owners = new Map<number, string>();
  private readonly inputs = new Map<string, InputField>();

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
  ) {
    this.characters = new Uint16Array(model.size);
    this.attributes = new Uint32Array(model.size);
  }

  /** Writes running text. Each new line starts below the first cell of `field`. */
  run(parts: readonly Part[], field: TitledField & Position): void {
    const { model, warn } = this;
    const pen = { row: field.row, col: field.col };
    for (const { text = "", input, ...span } of parts) {
      if (span.row !== undefined) Object.assign(pen, { row: span.row, col: field.col });
      pen.col = span.col ?? pen.col;
      if (input) {
        // The marker's brackets stand for the cells before and after the field.
        this.addInput(input, checkPosition({ row: pen.row, col: pen.col + 1 }, input.title, model));
        pen.col += (input.length ?? 0) + 2;
      }
      const { color = field.color, highlight = field.highlight, bright = field.bright } = span;
      if (text) this.write(fitText(text, model, warn), fitStyle({ color, highlight, bright }, model, warn), pen, field);
    }
  }

  /** Writes text of one style from `pen`, and moves that on. Blanks stay free unless the style shows on them. */
  private write(text: string, style: Attribute, pen: Position, field: TitledField & Position): void {
    const { rows, columns } = this.model;
    const look = packAttribute({ protected: true, numeric: true, ...style });
    const showsBlanks = style.highlight === "reverse" || style.highlight === "underline";
    const newLine = (): void => {
      pen.row++;
      pen.col = field.col;
    };
    const put = (character: string): void => {
      this.claim(this.addressIn(field, pen), field.title, look, character);
    };
    for (const [word] of text.matchAll(/[^ \n]+| +|\n/g)) {
      const fitsFrom = (col: number): boolean => col + word.length - 1 <= columns;
      if (word === "\n") newLine();
      else if (word.startsWith(" ")) {
        const end = pen.col + word.length;
        for (; showsBlanks && pen.row <= rows && pen.col <= columns && pen.col < end; pen.col++) put("\0");
        pen.col = end;
      } else {
        if (field.wrap && !fitsFrom(pen.col) && fitsFrom(field.col)) newLine();
        for (const character of word) {
          if (field.wrap && pen.col > columns) newLine();
          put(character);
          pen.col++;
        }
      }
    }
  }

  addText(field: TitledField & Position): void {
    const spans = toSpans<Part>(field.text ?? []);
    this.run(spans, field);
    if (!field.name) return;
    this.checkName(field);
    this.named.set(field.name, spans.map(({ text }) => text).join(""));
  }

  addInput(field: TitledField, place: Position): void {
    const { model, warn } = this;
    const { title, name = "", length, value = "", required = false, numeric = false, hidden = false } = field;
    if (field.text !== undefined) {
      throw invalid(`${title} has a length and a text. An input field's text is its value.`);
    }
    if (length === undefined) throw invalid(`${title} has no length. Say how many characters can be typed.`);
    this.checkName(field);
    const address = toAddress(place, model);
    this.addressIn(
      field,
      field.wrap ? toPosition(address + length - 1, model) : { ...place, col: place.col + length - 1 },
    );
    const discreetly = (): void => {
      warn(`A character in the hidden value of ${quote(name)} is not on this device and was replaced.`);
    };
    const shown = fitText(value, model, hidden ? discreetly : warn).replaceAll("\n", " ");
    if (shown.length > length) throw invalid(`${title} has a value that is longer than its length of ${length}.`);
    const { color, bright, highlight = model.hasStyles ? "underline" : "none" } = field;
    const style = fitStyle({ color, bright, highlight }, model, warn);
    const look = packAttribute({ numeric, hidden, ...style });
    for (let offset = 0; offset < length; offset++) this.claim(address + offset, title, look, shown.at(offset) ?? "\0");
    const message = field.message && fitText(field.message, model, warn);
    this.inputs.set(name, { name, address, length, value, required, numeric, hidden, message });
  }

  /** Checks that each input field has room for the attributes at its ends, and gives them all. */
  finish(): InputField[] {
    const { size } = this.model;
    const inputs = [...this.inputs.values()].sort((a, b) => a.address - b.address);
    for (const { address, length } of inputs) {
      for (const [side, end] of Object.entries({ before: address + size - 1, after: address + length })) {
        const neighbour = this.owners.get(end % size);
        if (neighbour === undefined) continue;
        const { row, col } = toPosition(end % size, this.model);
        throw invalid(
          `${this.owners.get(address) ?? ""} needs a blank cell ${side} it, but ${neighbour} has row ${row}, col ${col}. Move one of them.`,
        );
      }
    }
    return inputs;
  }

  private checkName({ title, name = "" }: TitledField): void {
    if (this.inputs.has(name) || this.named.has(name)) {
      throw invalid(`${title} has the name of another field. Rename one.`);
    }
  }

  private addressIn({ title, wrap, length }: TitledField, place: Position): number {
    const { model } = this;
    if (place.row <= model.rows && place.col <= model.columns) return toAddress(place, model);
    const problem = `${title} runs off the screen, which is ${describeSize(model)}.`;
    if (wrap && length === undefined) throw tooLarge(`${problem} Shorten it.`);
    throw invalid(`${problem} Move or shorten it${place.row < model.rows ? ", or set its wrap" : ""}.`);
  }

  private claim(address: number, title: string, look: number, character: string): void {
    const owner = this.owners.get(address);
    if (owner !== undefined) {
      const { row, col } = toPosition(address, this.model);
      throw invalid(
        `${title} overlaps ${owner === title ? "itself" : owner} at row ${row}, col ${col}. Move one of them.`,
      );
    }
    this.owners.set(address, title);
    this.attributes[address] = look;
    this.characters[address] = character.charCodeAt(0);
  }
}
