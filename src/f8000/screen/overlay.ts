/** What the host adds to a flow's screen: lines for the operator, and a tag that comes back with each key. */
import { ignore } from "../../base/util";
import { wrapText } from "../../text/wrap";
import { packAttribute } from "../codec/cells";
import { fitText } from "./characters";
import type { Screen } from "./layout";
import { placeAttributes, PLAIN, type Drawing } from "./paint";

export interface Overlay {
  refusal?: string;
  notice?: string;
  /** One character, for a hidden field that counts as modified. */
  tag?: string;
}

const STYLES = {
  refusal: packAttribute({ protected: true, numeric: true, bright: true, color: "red" }),
  notice: packAttribute({ protected: true, numeric: true, bright: true, color: "yellow" }),
};
const TAG = packAttribute({ protected: true, numeric: true, hidden: true, modified: true });
const MAX_LINES = 3;

/** The first cell of each row that a line may take, best first: empty rows, then those without an input field. */
function availableRows({ model, attributes, inputs }: Screen): number[] {
  const { columns, area } = model;
  const starts = Array.from({ length: area.rows }, (_, row) => row * columns).reverse();
  const isEmpty = (start: number): boolean => attributes.subarray(start, start + columns).every((cell) => cell === 0);
  const hasNoInput = (start: number): boolean =>
    inputs.every(({ address, length }) => address + length <= start || address >= start + columns);
  return [...new Set([...starts.filter(isEmpty), ...starts.filter(hasNoInput)])];
}

function drawLines(drawing: Drawing, screen: Screen, overlay: Overlay): void {
  const { model } = screen;
  const rows = availableRows(screen);
  for (const kind of ["refusal", "notice"] as const) {
    const text = overlay[kind];
    if (!text) continue;
    // The first and last cells of a row stay free for attributes.
    const lines = wrapText(fitText(text, model, ignore), model.area.columns - 2).slice(0, MAX_LINES);
    const starts = rows.splice(0, lines.length).sort((a, b) => a - b);
    for (const [at, start] of starts.entries()) {
      drawing.characters.fill(0, start, start + model.columns);
      drawing.attributes.fill(0, start, start + model.columns);
      drawing.characters.set(
        lines[at].split("").map((character) => character.charCodeAt(0)),
        start + 1,
      );
      drawing.attributes.fill(model.hasStyles ? STYLES[kind] : PLAIN, start + 1, start + 1 + lines[at].length);
    }
  }
}

/** The tag needs a cell, and one for an attribute on each side. Gives its address, if the screen has the room. */
function drawTag({ characters, attributes }: Drawing, tag: string): number | undefined {
  for (let at = attributes.length - 2; at > 0; at--) {
    if (attributes[at - 1] !== 0 || attributes[at] !== 0 || attributes[at + 1] !== 0) continue;
    characters[at] = tag.charCodeAt(0);
    attributes[at] = TAG;
    return at;
  }
  return undefined;
}

export function applyOverlay(screen: Screen, overlay: Overlay): { cells: Uint32Array; tagAddress?: number } {
  const hasLines = Boolean(overlay.refusal) || Boolean(overlay.notice);
  if (!hasLines && !overlay.tag) return { cells: screen.cells };
  const drawing = { characters: screen.characters.slice(), attributes: screen.attributes.slice() };
  if (hasLines) drawLines(drawing, screen, overlay);
  const tagAddress = overlay.tag ? drawTag(drawing, overlay.tag) : undefined;
  return { cells: placeAttributes(drawing, screen.model, ignore), tagAddress };
}
