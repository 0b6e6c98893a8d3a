/** One cell of a screen as a number: 0 if it is empty, a character's code, or the attribute that starts a field. */
import { keysOf, nameOf } from "../../base/util";
import { ATTRIBUTE_BITS, COLORS, HIGHLIGHTS } from "./tables/codes";
import type { Attribute } from "./records";

/** Above this mark's three lower bytes are the highlight, the colour and the attribute's own six bits. */
const FIELD = 0x1000000;
const BIT_NAMES = keysOf(ATTRIBUTE_BITS);

export const isAttribute = (cell: number): boolean => cell >= FIELD;

export function hasBits(cell: number, name: keyof typeof ATTRIBUTE_BITS): boolean {
  return (cell & ATTRIBUTE_BITS[name]) === ATTRIBUTE_BITS[name];
}

/** The attribute of a field that the operator can type in. */
export const isInput = (cell: number): boolean => isAttribute(cell) && !hasBits(cell, "protected");

export function packAttribute(attribute: Attribute): number {
  const { color, highlight } = attribute;
  let cell = FIELD | ((highlight ? HIGHLIGHTS[highlight] : 0) << 16) | ((color ? COLORS[color] : 0) << 8);
  for (const name of BIT_NAMES) if (attribute[name]) cell |= ATTRIBUTE_BITS[name];
  return cell;
}

/** The reverse of `cellOf`, with only what is set. */
export function unpackAttribute(cell: number): Attribute {
  const attribute: Attribute = {};
  for (const name of ["protected", "numeric", "modified", hasBits(cell, "hidden") ? "hidden" : "bright"] as const) {
    if (hasBits(cell, name)) attribute[name] = true;
  }
  const color = nameOf(COLORS, (cell >> 8) & 0xff);
  const highlight = nameOf(HIGHLIGHTS, (cell >> 16) & 0xff);
  return { ...attribute, ...(color && { color }), ...(highlight && { highlight }) };
}
