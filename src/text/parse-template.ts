/** Reads a Mustache template into a tree, once, so that all its mistakes show before any message does. */
import Mustache from "mustache";
import { invalid, toError, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { operandNames, parseCondition, parsePlaceholder, type Condition, type Placeholder } from "./expression";

export interface Section {
  condition: Condition;
  isInverted: boolean;
  children: Template;
}

/** The author's text, placeholders and sections. */
export type Template = readonly (string | Placeholder | Section)[];

type Token = [kind: string, value: string, start: number, end: number, children?: Token[]];

/** Mustache's own cache has no bound, and payloads may each bring a new template. */
const parser = Object.assign(new Mustache.Writer(), { templateCache: undefined });
/** The parser keeps a token for each character, so it would stall on the length that plain text may have. */
const TEMPLATE_LENGTH = 65_536;
/** Looking for the end of a placeholder takes the parser quadratic time in each run of white space. */
const LONGEST_BLANK = 500;

const TAG = /\{\{\{([^{}]*)\}\}\}|\{\{\s*([#^/&]?)([^{}]*)\}\}/g;
const MESSAGE_NAME = /^\s*((payload|topic)(?![\w-])|(msg|env)\.|(flow|global)[.[])/;
/** Stand in for the braces of real placeholders. Unicode keeps these two out of all text. */
const DELIMITERS: [string, string] = ["\ufdd0", "\ufdd1"];

function toTree(tokens: readonly Token[], field: string, depth: number): Template {
  if (depth >= LIMITS.nesting) throw tooLarge(`${field} has more than ${LIMITS.nesting} nested sections.`);
  return tokens.flatMap(([kind, value, , , children = []]): Template => {
    if (kind === "text") return [value];
    if (kind === "name" || kind === "&") return [parsePlaceholder(value, field)];
    if (kind === ">") throw invalid(`${field} uses the partial {{>${value}}}: write its text in place.`);
    if (kind !== "#" && kind !== "^") return [];
    const condition = parseCondition(value, field);
    return [{ condition, isInverted: kind === "^", children: toTree(children, field, depth + 1) }];
  });
}

/** `field` names what holds the template, for errors. */
export function parseTemplate(source: string, field: string, delimiters?: [string, string]): Template {
  if (source.length > TEMPLATE_LENGTH) {
    throw tooLarge(`${field} is too large: the limit is ${TEMPLATE_LENGTH} characters.`);
  }
  if (source.match(/\s+/g)?.some(({ length }) => length > LONGEST_BLANK)) {
    throw tooLarge(`${field} has more than ${LONGEST_BLANK} white-space characters in a row.`);
  }
  let tokens: Token[];
  try {
    tokens = parser.parse(source, delimiters) as Token[];
  } catch (error) {
    throw invalid(`${field} cannot be read: ${toError(error).message}. Check its {{ and }}.`);
  }
  return toTree(tokens, field, 0);
}

/**
 * Reads a text on a form, in which braces are literal unless they name part of the message, the context or the
 * environment, or stand in a section that does. Gives undefined if it has no such placeholder.
 */
export function parseFormText(source: string, field: string): Template | undefined {
  let depth = 0;
  const marked = source.replace(TAG, (tag, unescaped?: string, kind: string = "", name: string = unescaped ?? "") => {
    if (depth === 0 && !MESSAGE_NAME.test(name)) return tag;
    if (kind === "#" || kind === "^") depth++;
    else if (kind === "/") depth--;
    return DELIMITERS[0] + kind + name + DELIMITERS[1];
  });
  return marked === source ? undefined : parseTemplate(marked, field, DELIMITERS);
}

/** Every placeholder of a template, those in conditions too. */
export function listPlaceholders(template: Template): Placeholder[] {
  return template.flatMap((node) => {
    if (typeof node === "string") return [];
    return "children" in node ? [...operandNames(node.condition), ...listPlaceholders(node.children)] : [node];
  });
}
