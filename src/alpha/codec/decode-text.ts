/** Reads the data of a TEXT or STRING file back into spans. */
import { keysOf, lookUp, nameOf } from "../../base/util";
import { has, type Model } from "../models";
import type { Span, Style } from "../schema/content";
import { decodeCharacter } from "./characters";
import {
  ATTRIBUTES,
  CODES,
  COLORS,
  DATE_FORMATS,
  FIRST_COUNTER,
  FONTS,
  fromHex,
  MODES,
  POSITIONS,
  SPEEDS,
  TEMPERATURES,
  type Attribute,
} from "./tables/codes";

/** What follows one mode field. Without one, the sign chooses the mode. */
export interface Part {
  style: Pick<Style, "mode" | "position">;
  /** `hold` is how long a frame of a Quick Flick stays. */
  spans: (Span & { hold?: number })[];
}

/** One code with its operands, or one character. */
const TOKEN =
  /\x1b[^]n[^]|[\x1b\x1d][^]{2}|\x1c[YZ][^]{6}|\x1f[^]{14}|\x0f(?:T[^]{3}|M?[^]{2})|[\x05-\x08\x0b\x10\x14\x1a\x1c\x1e][^]|[^]/g;

/** Attributes that have a second code. */
const ALIASES: Record<string, Attribute> = { "\x1d2": "doubleHigh", "\x1d3": "descenders" };

export const tokenize = (data: string): string[] => data.match(TOKEN) ?? [];

/** The name of a code on this model, where models differ in what it means. */
function nameOn<T extends object>(table: T, own: readonly (keyof T)[], code: string): (keyof T & string) | undefined {
  return keysOf(table).find((name) => table[name] === code && own.includes(name)) ?? nameOf(table, code);
}

function readStyle(token: string, model: Model): Style | undefined {
  const operand = token.slice(1);
  switch (token[0]) {
    case CODES.color:
      if (operand.length === 1) return { color: nameOf(COLORS, operand) };
      return { [operand[0] === "Z" ? "color" : "shadowColor"]: `#${operand.slice(1).toLowerCase()}` };
    case CODES.font:
      return { font: nameOn(FONTS, model.fonts, operand) };
    case CODES.stay:
      return {
        stay: fromHex(operand.replace(/^[MT]/, "")) * (lookUp({ M: 60_000, T: 100 }, operand.charAt(0)) ?? 1000) || 0,
      };
    case "\x11":
    case "\x12":
      return { wide: token === "\x12" || undefined };
  }
  const speed = nameOf(SPEEDS, token);
  if (speed) return { speed, stay: undefined };
  const attribute = nameOf(ATTRIBUTES, token.slice(0, -1)) ?? lookUp(ALIASES, token.slice(0, -1));
  return attribute && { [attribute]: token.endsWith("1") || undefined };
}

function readInsert(token: string): Part["spans"][number] | undefined {
  const operand = token.slice(1);
  const counter = operand.charCodeAt(0) - FIRST_COUNTER + 1;
  switch (token[0]) {
    case CODES.time:
      return { time: true };
    case CODES.page:
      return { page: true };
    case CODES.date:
      return { date: nameOf(DATE_FORMATS, operand) };
    case CODES.string:
      return { string: operand };
    case CODES.dots:
      return { picture: operand };
    case CODES.largePicture:
      return {
        picture: operand.slice(1, 10).trimStart(),
        ...(operand[0] === "C" && { hold: fromHex(operand.slice(10)) * 100 || 0 }),
      };
    case CODES.extended:
      if (counter >= 1 && counter <= 5) return { counter };
      return operand < " " ? { temperature: nameOf(TEMPERATURES, operand) } : undefined;
    default:
      return undefined;
  }
}

function readCharacter(token: string, pictographs: boolean): string | undefined {
  if (token === CODES.line) return "\n";
  if (token[0] === CODES.extended && token[1] >= " ") return decodeCharacter(token.charCodeAt(1) + 0x60, pictographs);
  return token >= " " ? decodeCharacter(token.charCodeAt(0), pictographs) : undefined;
}

const defined = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;

export function decodeParts(data: string, model: Model): Part[] {
  const parts: Part[] = [{ style: {}, spans: [] }];
  const pictographs = has(model, "pictographs");
  let style: Style = {};
  let run: { text: string } | undefined;
  for (const token of tokenize(data)) {
    const { spans } = parts[parts.length - 1];
    const insert = readInsert(token);
    const character = insert ? undefined : readCharacter(token, pictographs);
    if (character !== undefined) {
      if (!run) {
        run = { text: "", ...style };
        spans.push(run);
      }
      run.text += character;
      continue;
    }
    run = undefined;
    if (insert) spans.push({ ...defined(insert), ...style });
    else if (token[0] !== CODES.mode) style = defined({ ...style, ...readStyle(token, model) });
    else {
      const isCycle = token.slice(2) === MODES.slide && has(model, "cyclesOnSlideCode");
      const mode = isCycle ? "cycle-colors" : (nameOn(MODES, model.modes, token.slice(2)) ?? "auto");
      parts.push({ style: { mode, position: nameOf(POSITIONS, token[1]) ?? "middle" }, spans: [] });
    }
  }
  return parts[0].spans.length > 0 ? parts : parts.slice(1);
}

/** A file as its plain text, and as spans that `alpha-text` would take. */
export function decodeTextData(data: string, model: Model): { text: string; spans: Span[] } {
  const parts = decodeParts(data, model);
  const plain = parts.map(({ spans }) => spans.map((span) => (span.page ? "\n" : (span.text ?? ""))).join(""));
  return {
    text: plain.filter(Boolean).join("\n"),
    spans: parts.flatMap(({ style, spans }) =>
      (spans.length > 0 ? spans : [{}]).map((span) => defined({ ...span, hold: undefined, ...style })),
    ),
  };
}
