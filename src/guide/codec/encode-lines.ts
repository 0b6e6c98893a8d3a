/** The text of ads and weather reports: lines that each start with an alignment, and colours within them. */
import { tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { toSpans } from "../../schema/spans";
import { wrapLines } from "../../text/wrap";
import { LINE_WIDTH } from "../limits";
import { has, type Model } from "../models";
import type { AdLine, Span } from "../schema/command";
import { encodeText } from "./characters";
import { binary, FRAMING, makeFrame, type Frame } from "./frame";
import { AD_COLORS, LINE_ALIGNS, MARKS } from "./tables/codes";

/** Far more than any frame holds. Longer text is refused before it is laid out. */
const MAX_CHARACTERS = 2000;
const NO_BREAK_SPACES = /[\xa0\u2007\u202f]/;

/** A character and the code of its colours. */
interface ColoredCharacter {
  character: string;
  colors: string;
}

const colorCode = ({ color = "white", background = "black" }: Omit<Span, "text">): string =>
  `${MARKS.color}${AD_COLORS.indexOf(background)}${AD_COLORS.indexOf(color)}`;

const DEFAULT_COLORS = colorCode({});

/** A line's characters as the box has them, except that a no-break space stays one until the line has been wrapped. */
function toCharacters(line: AdLine, model: Model, warn: Warn, { inColor }: { inColor: boolean }): ColoredCharacter[] {
  return toSpans<Span>(line.text).flatMap(({ text, color = line.color, background = line.background }) => {
    const colors = colorCode({ color, background });
    if (colors !== DEFAULT_COLORS && !inColor) warn("This text cannot have colours here, so they were left out.");
    const encoded = text
      .split(NO_BREAK_SPACES)
      .map((part) => encodeText(part, model, warn))
      .join("\xa0");
    return Array.from(encoded, (character) => ({ character, colors: inColor ? colors : DEFAULT_COLORS }));
  });
}

/** The box would break a long line in the middle of a word. */
function wrap(characters: readonly ColoredCharacter[]): ColoredCharacter[][] {
  const text = characters.map(({ character }) => character).join("");
  return Array.from(wrapLines(text, LINE_WIDTH), ({ start, end }) => characters.slice(start, end));
}

export function encodeLines(
  lines: AdLine[],
  model: Model,
  warn: Warn,
  { inColor = has(model, "colors") } = {},
): string {
  const spans = lines.flatMap(({ text }) => toSpans<Span>(text));
  if (spans.reduce((sum, { text }) => sum + text.length, 0) > MAX_CHARACTERS) {
    throw tooLarge(`lines has more than ${MAX_CHARACTERS} characters, far more than one frame holds. Shorten it.`);
  }
  const rows = lines.flatMap((line) =>
    wrap(toCharacters(line, model, warn, { inColor })).map((row) => ({ row, align: line.align })),
  );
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
  return body.replaceAll("\xa0", " ");
}

/** An ad without text removes the one of its number. */
export const emptyAd = (number: number): Frame => makeFrame("local-ad", binary(number), `Local ad ${number}`);

export const isEmptyAd = ({ bytes }: Frame): boolean => bytes.length === FRAMING + 1;
