/**
 * Runs Mustache templates. The result keeps the author's text apart from inserted values, so that markup is only ever
 * read in the former.
 */
import { invalid, quote, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { holds, readOperand, readPlaceholder, type Placeholder } from "./expression";
import { parseTemplate, type Section, type Template } from "./parse-template";
import { openJson, type Scope as DataScope } from "./scope";
import { isMissing, toText } from "./values";

/** A stretch of the template's own text or, if it has a `name`, the value inserted for that placeholder. */
export interface TemplatePart {
  text: string;
  name?: string;
  /** The entry, and its index, of the innermost list whose section this part is in. */
  entry?: { item: unknown; index: number };
}

/** The scope of a request. Its `data` is the payload's `values`, which is all that a template in a message may see. */
export interface Scope extends DataScope {
  form?: {
    /** What the form's own templates see: the message, the context and the environment. */
    scope: DataScope;
    /** Those templates, by their text. */
    templates: ReadonlyMap<string, Template>;
    /** The form's texts that placeholders have been filled into, each with the parts that it is made of. */
    filledTexts: ReadonlyMap<string, readonly TemplatePart[]>;
  };
}

const CACHED_TEMPLATES = 100;
const cache = new Map<string, Template>();

/** Runs a payload's `template`. A missing value is an error, unless a section or a `default` makes it optional. */
export function expand(source: string, scope: Scope): TemplatePart[] {
  const formTemplate = scope.form?.templates.get(source);
  if (formTemplate && scope.form) return runTemplate(formTemplate, scope.form.scope, "template");
  const template = cache.get(source) ?? parseTemplate(source, "template");
  if (cache.size >= CACHED_TEMPLATES) cache.clear();
  cache.set(source, template);
  return runTemplate(template, scope, "template");
}

export const joinParts = (parts: readonly TemplatePart[]): string => parts.map(({ text }) => text).join("");

/** Runs a template that has no markup. */
export const expandPlain = (source: string, scope: Scope): string => joinParts(expand(source, scope));

export function runTemplate(template: Template, scope: DataScope, field: string): TemplatePart[] {
  const expansion = new Expansion(scope, field);
  expansion.walk(template, []);
  return expansion.parts;
}

/** A template with each section shown once and each value left empty, for checking its markup. */
export function outline(template: Template): TemplatePart[] {
  return template.flatMap((node) => {
    if (typeof node === "string") return [{ text: node }];
    return "children" in node ? outline(node.children) : [{ text: "", name: node.source }];
  });
}

/** What a preview without a message shows for a value. */
export const sampleText = ({ path }: Placeholder): string => path.at(-1) || "item";

export function missingValue({ source }: Placeholder, field: string): Error {
  const remedy = `Supply it, or give it a default: {{${source} | default "-"}}.`;
  return invalid(`${field} needs {{${source}}}, which is missing. ${remedy}`);
}

class Expansion {
  readonly parts: TemplatePart[] = [];
  private length = 0;
  private steps = 0;

  constructor(
    private readonly scope: DataScope,
    private readonly field: string,
  ) {}

  walk(template: Template, sections: readonly unknown[], entry?: TemplatePart["entry"]): void {
    this.step(template.length + 1);
    for (const node of template) {
      if (typeof node === "string") this.add({ text: node }, entry);
      else if ("children" in node) this.walkSection(node, sections, entry);
      else this.add({ text: this.readText(node, sections), name: node.source }, entry);
    }
  }

  private walkSection(section: Section, sections: readonly unknown[], entry: TemplatePart["entry"]): void {
    const { condition, isInverted, children } = section;
    if ("path" in condition.left) this.step(condition.left.path.length);
    if (isInverted || condition.comparison) {
      if (holds(condition, this.scope, sections) !== isInverted) this.walk(children, sections, entry);
      return;
    }
    const value = readOperand(condition.left, this.scope, sections);
    const list = openJson(value, this.scope);
    if (Array.isArray(list)) {
      for (const [index, item] of (list as unknown[]).entries()) {
        this.walk(children, [...sections, item], { item, index });
      }
    } else if (value || (value === undefined && this.scope.sample)) {
      this.walk(children, [...sections, value], entry);
    }
  }

  private readText(placeholder: Placeholder, sections: readonly unknown[]): string {
    this.step(placeholder.path.length);
    const value = readPlaceholder(placeholder, this.scope, sections);
    if (isMissing(value)) {
      if (this.scope.sample) return sampleText(placeholder);
      throw missingValue(placeholder, this.field);
    }
    let joined: string | undefined;
    for (const item of Array.isArray(value) ? (value as unknown[]) : [value]) {
      const text = toText(item, this.scope);
      if (text === undefined) {
        const remedy =
          typeof item === "object" && !(item instanceof Uint8Array) ? "Name one of its fields" : "Send text";
        throw invalid(`${this.field} inserts {{${placeholder.source}}}, which is ${quote(value)}. ${remedy} instead.`);
      }
      joined = joined === undefined ? text : `${joined},${text}`;
      this.checkLength(joined.length);
    }
    return joined ?? "";
  }

  private add(part: TemplatePart, entry: TemplatePart["entry"]): void {
    this.length += part.text.length;
    this.checkLength(this.length);
    if (entry) part.entry = entry;
    this.parts.push(part);
  }

  private step(count: number): void {
    this.steps += count;
    if (this.steps > LIMITS.templateSteps) {
      throw tooLarge(`${this.field} takes more than ${LIMITS.templateSteps} steps.`);
    }
  }

  private checkLength(length: number): void {
    if (length > LIMITS.textLength) throw tooLarge(`${this.field} gives more than ${LIMITS.textLength} characters.`);
  }
}
