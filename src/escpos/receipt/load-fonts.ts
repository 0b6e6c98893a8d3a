/** Loads what a text needs beyond the printer's code pages, a piece at a time. Its first line would load it all at once. */
import { iconv } from "../../base/dependencies";
import { runInTurns } from "../../base/event-loop";
import { loadFont } from "../../graphics/font";
import { loadOutlineFonts, type OutlineFonts } from "../../graphics/outline-fonts";
import { linebreak } from "../../text/dependencies";
import { doubleBytes, type CjkFont } from "../codec/tables/code-pages";
import { CELL_FONTS } from "../drawing/glyphs";
import type { Model } from "../models";

const loadedFor = new Set<CjkFont>();

/** The pixel fonts, and the tables of the printer's own two-byte font. Gives nothing once they are there. */
export function loadCellFonts({ cjk }: Model): Promise<undefined> | undefined {
  if (loadedFor.has(cjk)) return undefined;
  const fonts = CELL_FONTS.map((name) => () => loadFont(name));
  const tables = cjk === "none" ? [] : [iconv, () => iconv().encodingExists("ascii"), () => doubleBytes(cjk, "一")];
  return runInTurns([...fonts, ...tables, linebreak]).then(() => {
    loadedFor.add(cjk);
    return undefined;
  });
}

/** A line is shaped only once the pixel fonts have been searched, so those are loaded too. */
export async function loadAllFonts(model: Model, fontFile: string | undefined): Promise<OutlineFonts> {
  await loadCellFonts(model);
  return loadOutlineFonts(fontFile);
}
