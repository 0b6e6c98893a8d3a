/** What blocks and templates are laid out as, on their way to becoming bytes. */
import { tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { Raster } from "../../graphics/dither";
import type { OutlineFonts } from "../../graphics/outline-fonts";
import type { Alignment } from "../../schema/fields";
import type { Scope } from "../../text/scope";
import type { Ink } from "../codec/tables/operands";
import type { Area } from "../drawing/placement";
import type { Run } from "../drawing/text-style";
import { RECEIPT_LIMITS } from "../limits";
import type { Model } from "../models";

export interface TextLine {
  kind: "line";
  /** From left to right. */
  runs: Run[];
  /** The runs, with the gaps between them. */
  width: number;
  area: Area;
  align: Alignment;
  /** Dots from this line's top to the next one's, if not the printer's own spacing. */
  spacing?: number;
  upsideDown?: boolean;
}

export type LayoutItem =
  | TextLine
  | { kind: "dots"; raster: Raster; left: number; color?: Ink }
  | { kind: "gap"; height: number }
  /** Something that the printer makes and places by itself, such as a barcode or a stored logo. */
  | { kind: "native"; commands: Buffer[]; area: Area; align: Alignment };

export interface LayoutContext {
  model: Model;
  warn: Warn;
  /** What templates see, and the locale for formats. */
  scope: Scope;
  /** The link's own font for drawn text. */
  fontFile?: string;
  loadFonts: () => Promise<OutlineFonts>;
  /** Names the block in errors, as in `content[2]`. */
  path: string;
}

/** The context for the block that `path` names. */
export const atPath = ({ model, warn, scope, fontFile, loadFonts }: LayoutContext, path: string): LayoutContext => ({
  model,
  warn,
  scope,
  fontFile,
  loadFonts,
  path,
});

/** The ink that this printer can use for the one that was asked for. */
export function checkInk(color: Ink, { model, warn }: LayoutContext): Ink {
  if (color === "black" || model.red) return color;
  warn(`The ${model.title} has no red, so that was printed in black.`);
  return "black";
}

export function checkLines(count: number): void {
  if (count > RECEIPT_LIMITS.lines) throw tooLarge(`The receipt has more than ${RECEIPT_LIMITS.lines} lines.`);
}
