/** The text of ads and weather reports: lines that each start with an alignment, and colours within them. */
import { tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { toSpans } from "../../schema/spans";
import { LINE_WIDTH } from "../limits";
import { has, type Model } from "../models";
import type { AdLine, Span } from "../schema/command";
import { encodeText } from "./characters";
import { AD_COLORS, LINE_ALIGNS, MARKS } from "./tables/codes";

/** Far more than any frame holds. Longer text is refused before it is laid out. */
const MAX_CHARACTERS = 2000;

/** A character and the code of its colours. */
interface ColoredCharacter {
  character: string;
  colors: string;
}

const colorCode = ({ color = "white", background = "black" }: Omit<Span, "text">): string =>
  `${MARKS.color}${AD_COLORS.indexOf(background)}${AD_COLORS.indexOf(color)}`;

const DEFAULT_COLORS = colorCode({});

/** Breaks at line ends and between words, since the box would break in the middle of one. */
function wrap(cells: ColoredCharacter[]): ColoredCharacter[][] {
  const rows: ColoredCharacter[][] = [];
  let row: ColoredCharacter[] = [];
  for (const cell of cells) {
    if (cell.character === "\n") {
      rows.push(row);
      row = [];
    } else if (row.push(cell) > LINE_WIDTH) {
      const space = row.findLastIndex(({ character }) => character === " ");
      rows.push(row.slice(0, space > 0 ? space : LINE_WIDTH));
      row = row.slice(space > 0 ? space + 1 : LINE_WIDTH);
    }
  }
  return row.length > 0 || rows.length === 0 ? [...rows, row] : rows;
}

export function encodeLines(
  lines: AdLine[],
  model: Model,
  warn: Warn,
  { inColor = has(model, "colors") } = {},
): string {
  if (
    lines.flatMap(({ text }) => toSpans<Span>(text)).reduce((sum, { text }) => sum + text.length, 0) > MAX_CHARACTERS
  ) {
    throw tooLarge(`lines has more than ${MAX_CHARACTERS} characters, far more than one frame holds. Shorten it.`);
  }
  const rows = lines.flatMap((line) => {
    const cells = toSpans<Span>(line.text).flatMap(({ text, color = line.color, background = line.background }) => {
      const colors = colorCode({ color, background });
      if (colors !== DEFAULT_COLORS && !inColor) warn("This text cannot have colours here, so they were left out.");
      return Array.from(encodeText(text, model, warn), (character) => ({
        character,
        colors: inColor ? colors : DEFAULT_COLORS,
      }));
    });
    return wrap(cells).map((row) => ({ row, align: line.align }));
  });
  if (rows.length > model.adLines) warn(`The text has ${rows.length} lines, and the box shows ${model.adLines}.`);
  if (rows.every(({ row }) => row.length === 0)) return "";

  let body = "";
  let current = DEFAULT_COLORS;
  for (const [at, { row, align }] of rows.entries()) {
    if (align !== undefined || at > 0 || row.length === 0) body += LINE_ALIGNS[align ?? "left"];
    for (const { character, colors } of row) {
      body += colors === current ? character : colors + character;
      current = colors;
    }
  }
  return body;
}
