/** The host's own checks on Enter, and the message that it shows when one fails. */
import { ignore } from "../../base/util";
import { packAttribute } from "../codec/cells";
import type { InputField, Screen } from "./layout";
import { fitText, type Model } from "../models";
import { placeAttributes, PLAIN } from "./paint";

export interface ValidationFailure {
  text: string;
  /** Where the cursor goes. */
  address: number;
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)$/;
const WARNING = packAttribute({ protected: true, numeric: true, bright: true, color: "red" });

/** What is wrong with the first field that breaks its rules. It never repeats a value, which may be hidden. */
export function validate(
  inputs: readonly InputField[],
  values: ReadonlyMap<string, string>,
): ValidationFailure | undefined {
  for (const { name, address, required, numeric, message } of inputs) {
    const value = values.get(name)?.trim() ?? "";
    if (required && value === "") return { address, text: message ?? `${name} is required.` };
    if (numeric && value !== "" && !NUMBER.test(value)) {
      return { address, text: message ?? `${name} must be a number.` };
    }
  }
  return undefined;
}

/** The cells of a screen with a message on its lowest empty row, or else over the lowest that has no input field. */
export function cellsWithMessage(screen: Screen, { text }: ValidationFailure, model: Model): Uint32Array {
  const { rows, columns } = model;
  const starts = Array.from({ length: rows }, (_, row) => row * columns);
  const isEmpty = (start: number): boolean =>
    screen.attributes.subarray(start, start + columns).every((look) => look === 0);
  const hasNoInput = (start: number): boolean =>
    screen.inputs.every(({ address, length }) => address + length <= start || address >= start + columns);
  const start = starts.findLast(isEmpty) ?? starts.findLast(hasNoInput);
  if (start === undefined) return screen.cells;

  // The first and last cells of the row stay free for attributes.
  const message = fitText(text.replaceAll("\n", " "), model, ignore).slice(0, columns - 2);
  const characters = screen.characters.slice().fill(0, start, start + columns);
  const attributes = screen.attributes.slice().fill(0, start, start + columns);
  characters.set(
    Array.from(message, (character) => character.charCodeAt(0)),
    start + 1,
  );
  attributes.fill(model.hasStyles ? WARNING : PLAIN, start + 1, start + 1 + message.length);
  return placeAttributes({ characters, attributes }, model, ignore);
}
