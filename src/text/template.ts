/**
 * Mustache templates. The result keeps the author's text apart from inserted values, so that markup is only ever read
 * in the former.
 */
import { types } from "node:util";
import Mustache from "mustache";
import { invalid, quote, toError, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { cleanText, decodeText } from "./decode";

/** What a template can see. */
export interface Scope {
  data: unknown;
  /** Looks up a name that the data lacks, such as `flow.count`. */
  outer?: (name: string) => unknown;
  /** For previews, where there is no message: a missing value shows as its name, and each section shows once. */
  sample?: boolean;
}

/** A stretch of the template's own text or, if it has a `name`, the value inserted for that name. */
export interface TemplatePart {
  text: string;
  name?: string;
}

type Token = [kind: string, value: string, start: number, end: number, children?: Token[]];

/** Mustache's own cache has no bound, and payloads may each bring a new template. */
const parser = Object.assign(new Mustache.Writer(), { templateCache: undefined });
const parsed = new Map<string, Token[]>();
const CACHED_TEMPLATES = 100;
/** The parser keeps a token for each character, so it would stall on the length that plain text may have. */
const TEMPLATE_LENGTH = 65_536;
/** Looking for the end of a placeholder takes the parser quadratic time in each run of white space. */
const LONGEST_BLANK = 500;

function parseTemplate(template: string): Token[] {
  let tokens = parsed.get(template);
  if (tokens) return tokens;
  if (template.length > TEMPLATE_LENGTH) {
    throw tooLarge(`template is too large: the limit is ${TEMPLATE_LENGTH} characters.`);
  }
  if (template.match(/\s+/g)?.some(({ length }) => length > LONGEST_BLANK)) {
    throw tooLarge(`template has more than ${LONGEST_BLANK} white-space characters in a row.`);
  }
  try {
    tokens = parser.parse(template) as Token[];
  } catch (error) {
    throw invalid(`template cannot be read: ${toError(error).message}. Check its {{ and }}.`);
  }
  if (parsed.size >= CACHED_TEMPLATES) parsed.clear();
  parsed.set(template, tokens);
  return tokens;
}

/** Runs a template. A missing value is an error, unless a section around it makes it optional. */
export function expand(template: string, scope: Scope): TemplatePart[] {
  const expansion = new Expansion(scope);
  expansion.walk(parseTemplate(template), [scope.data]);
  return expansion.pieces;
}

/** Runs a template that has no markup. */
export function expandPlain(template: string, scope: Scope): string {
  return expand(template, scope)
    .map((piece) => piece.text)
    .join("");
}

/** The JSON that has been parsed for a message, which may fill many templates. */
const openedIn = new WeakMap<Scope, Map<unknown, unknown>>();

class Expansion {
  readonly pieces: TemplatePart[] = [];
  private length = 0;
  private steps = 0;
  private readonly opened: Map<unknown, unknown>;

  constructor(private readonly scope: Scope) {
    this.opened = openedIn.get(scope) ?? new Map<unknown, unknown>();
    openedIn.set(scope, this.opened);
  }

  walk(tokens: readonly Token[], stack: readonly unknown[]): void {
    if (stack.length > LIMITS.nesting) throw tooLarge(`template has more than ${LIMITS.nesting} nested sections.`);
    this.step(tokens.length + 1);
    for (const [kind, name, , , children = []] of tokens) {
      if (kind === "text") this.add({ text: name });
      else if (kind === "name" || kind === "&") this.add({ text: this.textOf(name, stack), name });
      else if (kind === ">") throw invalid(`template uses the partial {{>${name}}}: write its text in place.`);
      else if (kind === "#") for (const item of this.itemsOf(name, stack)) this.walk(children, [...stack, item]);
      else if (kind === "^" && this.itemsOf(name, stack).length === 0) this.walk(children, [...stack, stack.at(-1)]);
    }
  }

  private step(count: number): void {
    this.steps += count;
    if (this.steps > LIMITS.templateSteps) throw tooLarge(`template takes more than ${LIMITS.templateSteps} steps.`);
  }

  private add(piece: TemplatePart): void {
    this.length += piece.text.length;
    checkLength(this.length);
    this.pieces.push(piece);
  }

  private itemsOf(name: string, stack: readonly unknown[]): readonly unknown[] {
    const value = this.find(name, stack);
    const list = this.open(value);
    if (Array.isArray(list)) return list;
    return value || (value === undefined && this.scope.sample) ? [value] : [];
  }

  private textOf(name: string, stack: readonly unknown[]): string {
    const value = this.find(name, stack);
    if (value === undefined || value === null) {
      if (this.scope.sample) return name.split(".").at(-1) || "item";
      throw invalid(
        `template needs {{${name}}}, which is missing. Supply it, or make it optional: {{#${name}}}...{{/${name}}}.`,
      );
    }
    const items: unknown[] = Array.isArray(value) ? value : [value];
    let joined: string | undefined;
    for (const item of items) {
      const text = scalarText(item);
      if (text === undefined) {
        throw invalid(`template inserts {{${name}}}, which is ${quote(value)}. Name one of its fields instead.`);
      }
      joined = joined === undefined ? text : `${joined},${text}`;
      checkLength(joined.length);
    }
    return joined ?? "";
  }

  private find(name: string, stack: readonly unknown[]): unknown {
    if (name === ".") return stack.at(-1);
    const path = name.split(".");
    this.step(path.length - 1);
    for (let level = stack.length - 1; level >= 0; level--) {
      const value = path.reduce((parent, key) => this.member(parent, key), stack[level]);
      if (value !== undefined) return value;
    }
    return this.scope.outer?.(name);
  }

  /** Only data is visible: nothing inherited, and no function is ever called. */
  private member(parent: unknown, key: string): unknown {
    const container = this.open(parent);
    if (typeof container !== "object" || container === null || !Object.hasOwn(container, key)) return undefined;
    return (container as Record<string, unknown>)[key];
  }

  /** Looks inside JSON that is still in a string or Buffer. */
  private open(value: unknown): unknown {
    if (typeof value !== "string" && !(value instanceof Uint8Array)) return value;
    if (!this.opened.has(value)) this.opened.set(value, parseJson(value) ?? value);
    return this.opened.get(value);
  }
}

function checkLength(length: number): void {
  if (length > LIMITS.textLength) throw tooLarge(`template gives more than ${LIMITS.textLength} characters.`);
}

function scalarText(value: unknown): string | undefined {
  if (typeof value === "string" || value instanceof Uint8Array) checkLength(value.length);
  if (typeof value === "string") return cleanText(value);
  if (value instanceof Uint8Array) return cleanText(decodeText(value));
  if (typeof value === "number" || typeof value === "boolean" || typeof value === "bigint") return String(value);
  return types.isDate(value) ? value.toLocaleString() : undefined;
}

/** The object or array that a string or Buffer holds as JSON, if it does. */
export function parseJson(value: string | Uint8Array): object | undefined {
  if (value.length > LIMITS.jsonBytes) return undefined;
  const text = (typeof value === "string" ? value : decodeText(value)).trim();
  if (!/^[{[]/.test(text)) return undefined;
  try {
    return JSON.parse(text) as object;
  } catch {
    return undefined;
  }
}
