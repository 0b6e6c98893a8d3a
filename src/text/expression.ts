/** What stands between `{{` and `}}`: a name with formats, or a condition. Nothing here is ever run as code. */
import { invalid, quote } from "../base/errors";
import { applyFormats, parseFormats, type Format } from "./formats";
import { findValue, openJson, type Scope } from "./scope";
import { isMissing, toNumber, toText, withoutNoise } from "./values";

export interface Placeholder {
  /** As written, without its braces. */
  source: string;
  path: readonly string[];
  formats: readonly Format[];
  /** Starts its errors, such as `text has {{payload.t}}, which`. */
  subject: string;
}

type Operand = Placeholder | { literal: unknown };

export interface Condition {
  left: Operand;
  comparison?: { operator: string; right: Operand };
  subject: string;
}

/** Each is given the sign of left minus right. */
const OPERATORS: Readonly<Record<string, (order: number) => boolean>> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
};
const QUOTED_OR_OPERATOR = /"[^"]*"|'[^']*'|([<>=!]=*|&&|\|\|)/g;
const WORD_LITERALS = new Map<string, unknown>([
  ["true", true],
  ["false", false],
  ["null", null],
]);
/** A CSV heading such as `Temp(C)` or `Price / kg` is a name like any other, so only what is plainly code is refused. */
const CALL = /(\w+)\(.*\)/;
const ARITHMETIC = /\s[-+*/]\s*(\d+(\.\d+)?|payload\b.*)$|\*\d+$/;
const BUILT_INS: readonly object[] = [String.prototype, Number.prototype, Array.prototype, Date.prototype, Math, JSON];

function isCode(name: string): boolean {
  const called = CALL.exec(name)?.[1];
  if (called === undefined) return ARITHMETIC.test(name);
  return name.includes("(payload") || BUILT_INS.some((builtIn) => called in builtIn);
}

/** `field` names what holds the placeholder, for errors. */
export function parsePlaceholder(written: string, field: string): Placeholder {
  const source = written.trim();
  const subject = `${field} has {{${source}}}, which`;
  const bar = source.indexOf("|");
  const name = bar < 0 ? source : source.slice(0, bar).trim();
  if (isCode(name)) {
    throw invalid(`${subject} is code and not a name. Use a format, as in {{payload | times 100 | fixed 1}}.`);
  }
  if (/\s([<>]=?|[=!]=)\s/.test(name)) {
    throw invalid(`${subject} is a condition. Name a section with it: {{#${source}}}...{{/${source}}}.`);
  }
  const path = name === "." ? [] : name.replace(/\[(\d+)\]/g, ".$1").split(".");
  return { source, path, formats: bar < 0 ? [] : parseFormats(source.slice(bar + 1), subject), subject };
}

/** The value after its formats. It may be missing. */
export function readPlaceholder(placeholder: Placeholder, scope: Scope, sections?: readonly unknown[]): unknown {
  const { path, formats, subject } = placeholder;
  const value = findValue(path, scope, sections);
  return formats.length === 0 ? value : applyFormats(value, formats, scope, subject);
}

function parseOperand(written: string, field: string): Operand {
  const text = written.trim();
  if (/^("[^"]*"|'[^']*')$/.test(text)) return { literal: text.slice(1, -1) };
  if (WORD_LITERALS.has(text)) return { literal: WORD_LITERALS.get(text) };
  const number = toNumber(text);
  return number === undefined ? parsePlaceholder(text, field) : { literal: number };
}

export function parseCondition(written: string, field: string): Condition {
  // People who are used to placeholders put braces around the names.
  const source = written.replace(/"[^"]*"|\{\{|\}\}/g, (match) => (match.startsWith('"') ? match : "")).trim();
  const subject = `${field} has the condition ${quote(source)}`;
  const operators = [...source.matchAll(QUOTED_OR_OPERATOR)].filter((match) => match.at(1) !== undefined);
  if (operators.length === 0 && source !== "") return { left: parsePlaceholder(source, field), subject };
  const { 0: operator = "", index = 0 } = operators.at(0) ?? {};
  const left = source.slice(0, index);
  const right = source.slice(index + operator.length);
  if (operators.length !== 1 || !Object.hasOwn(OPERATORS, operator) || left.trim() === "" || right.trim() === "") {
    throw invalid(
      `${subject}, but it must be a value, or two with one of ${Object.keys(OPERATORS).join(" ")} between.`,
    );
  }
  return { left: parseOperand(left, field), comparison: { operator, right: parseOperand(right, field) }, subject };
}

/** The placeholders that a condition reads. */
export const operandNames = ({ left, comparison }: Condition): Placeholder[] =>
  [left, comparison?.right].filter((operand) => operand !== undefined && "path" in operand);

export const readOperand = (operand: Operand, scope: Scope, sections?: readonly unknown[]): unknown =>
  "literal" in operand ? operand.literal : readPlaceholder(operand, scope, sections);

/** Numbers are compared as numbers, even in strings, and all else as text. A missing value equals only `null`. */
export function holds({ left, comparison, subject }: Condition, scope: Scope, sections?: readonly unknown[]): boolean {
  const first = readOperand(left, scope, sections);
  if (first === undefined && scope.sample) return true;
  if (!comparison) {
    const list = openJson(first, scope);
    return Array.isArray(list) ? list.length > 0 : Boolean(first);
  }
  const { operator, right } = comparison;
  const second = readOperand(right, scope, sections);
  const isEquality = operator === "==" || operator === "!=";
  if (isMissing(first) || isMissing(second)) {
    return isEquality && OPERATORS[operator](isMissing(first) && isMissing(second) ? 0 : 1);
  }
  const numbers = [first, second].map(toNumber).filter((number) => number !== undefined);
  if (numbers.length === 2) return OPERATORS[operator](withoutNoise(numbers[0]) - withoutNoise(numbers[1]));
  const firstText = toText(first, scope);
  const secondText = toText(second, scope);
  if (firstText === undefined || secondText === undefined || (numbers.length === 1 && !isEquality)) {
    throw invalid(`${subject}, but ${quote(first)} cannot be compared with ${quote(second)}.`);
  }
  return OPERATORS[operator](Number(firstText > secondText) - Number(firstText < secondText));
}
