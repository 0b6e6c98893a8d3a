/** Where things stand across the paper. */
import type { Alignment } from "../../schema/fields";

/** The part of the paper's width that a block may use, in dots. */
export interface Area {
  left: number;
  width: number;
}

/** Where something of this width starts. */
export function placeIn({ left, width }: Area, taken: number, align: Alignment): number {
  const spare = Math.max(0, width - taken);
  if (align === "left") return left;
  return left + (align === "right" ? spare : spare >> 1);
}
