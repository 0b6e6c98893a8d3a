/**
 * One cell of a screen as a number: 0 if it is empty, a character, or the attribute that starts a field.
 *
 *     character   bits 0-15 its code     bits 16-19 its own colour   bits 20-23 its own highlight
 *     attribute   bits 0-5 its six bits  bits 8-15 the colour        bits 16-23 the highlight       bit 24 set
 */
import { keysOf, nameOf } from "../../base/util";
import { ATTRIBUTE_BITS, COLORS, HIGHLIGHTS } from "./tables/codes";
import type { Attribute, CharacterStyle } from "./records";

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

/** The codes of colours and highlights differ only in their low four bits. */
const STYLE_CODE_BASE = 0xf0;

/** The bits to add to a character's code. */
export function packStyle({ color, highlight }: CharacterStyle): number {
  return ((color ? COLORS[color] & 0x0f : 0) << 16) | ((highlight ? HIGHLIGHTS[highlight] & 0x0f : 0) << 20);
}

export function unpackStyle(cell: number): CharacterStyle {
  const color = nameOf(COLORS, STYLE_CODE_BASE | ((cell >> 16) & 0x0f));
  const highlight = nameOf(HIGHLIGHTS, STYLE_CODE_BASE | ((cell >> 20) & 0x0f));
  return { ...(color && { color }), ...(highlight && { highlight }) };
}

export const styleBits = (cell: number): number => cell & 0xff0000;
export const characterCode = (cell: number): number => cell & 0xffff;
