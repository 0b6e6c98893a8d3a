/**
 * Placeholders, `when` and `rules`, at any depth of a form. The form is compiled once into a function that builds its
 * value for each message. Only the form is ever compiled: what a placeholder gives is put in place as it is, so no
 * message can bring a placeholder or a condition of its own into it.
 */
import { invalid, quote, tooLarge } from "../base/errors";
import { LIMITS } from "../base/limits";
import { isBlank, isRecord } from "../base/util";
import { cleanText } from "../text/decode";
import { holds, operandNames, parseCondition, readPlaceholder, type Placeholder } from "../text/expression";
import { listPlaceholders, parseFormText, parseTemplate, type Template } from "../text/parse-template";
import type { Scope } from "../text/scope";
import { joinParts, missingValue, runTemplate, sampleText, type TemplatePart } from "../text/template";
import { isMissing, parseJson } from "../text/values";

type Fields = Record<string, unknown>;

/** A value that came from the message, and where on the form it went. */
export interface Insertion {
  /** Such as `footer[1].qr`. */
  path: string;
  /** The text on the form. */
  source: string;
  value: unknown;
}

/** One message's pass over a form. */
export interface Filling {
  scope: Scope;
  insertions: Insertion[];
  /** Each text that values went into, with its parts. */
  texts: Map<string, readonly TemplatePart[]>;
}

export interface BindingOptions {
  /** A payload's texts are literal, so only its `when` and `rules` are compiled. */
  isPayload?: boolean;
  /** The fields that each hold the whole content: a rule that sets one takes the others away. */
  contentFields?: readonly string[];
  /** The top-level fields that take a list or an object, which may come as JSON in a string. */
  nestedFields?: readonly string[];
  /** The top-level fields that `holdsTemplates`. */
  templateFields?: readonly string[];
}

export interface Bindings {
  /** Undefined if the form is the same for every message. */
  fill: ((filling: Filling) => Fields) | undefined;
  /** Each `template` at any depth, by its text. */
  templates: Map<string, Template>;
  placeholders: Placeholder[];
  /** The top-level fields that depend on the message. */
  varying: Set<string>;
}

type Fill<Value = unknown> = (filling: Filling) => Value;

/** Where in the form a value stands. */
interface Position {
  path: string;
  /** The top-level field that it is in, and the nearest name above it. */
  field: string;
  key: string;
  depth: number;
  /** Rows may have a column called `when`, `rules` or `template`. */
  isData: boolean;
}

const DATA_FIELDS = ["table", "listings", "image", "session"];
const TEMPLATE_KEYS = ["text", "value"];
/** In a preview without a message, these show the placeholder's name. Other fields are left unset. */
const SAMPLED_KEYS = ["text", "content", "header", "footer", "qr", "barcode", "pdf417", "lines", "heading"];
const SVG_SOURCE = /^data:image\/svg\+xml[^,]*(?<!base64),/i;

export function compileBindings(form: Fields, options: BindingOptions = {}): Bindings {
  const compiler = new Compiler(options);
  const fill = compiler.compileRecord(form, { path: "", field: "", key: "", depth: 0, isData: false });
  return { fill, templates: compiler.templates, placeholders: compiler.placeholders, varying: compiler.varying };
}

/** Settles the `when` and `rules` of a payload, which see its `values` and nothing else. */
export function settleConditions(fields: Fields, scope: Scope): Fields {
  if (fields.values === undefined) return fields;
  return compileBindings(fields, { isPayload: true }).fill?.({ scope, insertions: [], texts: new Map() }) ?? fields;
}

function descend(parent: Position, step: string | number): Position {
  const depth = parent.depth + 1;
  if (typeof step === "number") return { ...parent, depth, path: `${parent.path}[${step}]` };
  const path = parent.path === "" ? step : `${parent.path}.${step}`;
  return { path, field: parent.field || step, key: step, depth, isData: parent.isData || DATA_FIELDS.includes(step) };
}

/** So that a value inside an SVG stays text: entities for the XML, and none that a data URL would decode. */
const escapeForSvg = (text: string): string => text.replace(/[<>&"'%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Each `compile` method gives undefined for a value that is the same for every message. */
class Compiler {
  readonly templates = new Map<string, Template>();
  readonly placeholders: Placeholder[] = [];
  readonly varying = new Set<string>();
  private steps = 0;

  constructor(private readonly options: BindingOptions) {}

  compileRecord(record: Fields, position: Position): Fill<Fields> | undefined {
    const hasRules = !position.isData && !isBlank(record.rules);
    const constant = { ...record };
    if (hasRules) delete constant.rules;
    const members: [name: string, fill: Fill][] = [];
    for (const [name, value] of Object.entries(constant)) {
      const fill =
        name === "values" && this.options.isPayload ? undefined : this.compile(value, descend(position, name));
      if (fill) members.push([name, fill]);
      if (fill && position.depth === 0) this.varying.add(name);
    }
    const chooseRule = hasRules ? this.compileRules(record.rules, position) : undefined;
    if (members.length === 0 && !chooseRule) return undefined;
    const { contentFields = [] } = this.options;
    return (filling) => {
      const ruled = chooseRule?.(filling) ?? {};
      const filled = { ...constant };
      if (chooseRule && contentFields.some((name) => name in ruled)) {
        for (const name of contentFields) Reflect.deleteProperty(filled, name);
      }
      for (const [name, fill] of members) {
        if (!(name in filled) || name in ruled) continue;
        filled[name] = fill(filling);
        if (filled[name] === undefined) Reflect.deleteProperty(filled, name);
      }
      return Object.assign(filled, ruled);
    };
  }

  private compile(value: unknown, position: Position): Fill | undefined {
    if (typeof value === "string") return this.options.isPayload ? undefined : this.compileText(value, position);
    if (typeof value !== "object" || (position.isData && this.options.isPayload)) return undefined;
    this.steps++;
    if (position.depth > LIMITS.nesting || this.steps > LIMITS.templateSteps) {
      throw tooLarge(`${position.field} has too many parts, or they lie too deep within one another.`);
    }
    if (Array.isArray(value)) return this.compileList(value, position);
    if (!isRecord(value)) return undefined;
    // One block may stand in place of a list of them.
    if ("when" in value && !position.isData) return this.compileLoneEntry(value, position);
    return this.compileRecord(value, position);
  }

  private compileLoneEntry(entry: Fields, position: Position): Fill {
    const { isThere, fill } = this.compileEntry(entry, position);
    return (filling) => (isThere(filling) ? fill(filling) : []);
  }

  private compileList(list: readonly unknown[], position: Position): Fill | undefined {
    const entries = list.map((entry, at) => this.compileEntry(entry, descend(position, at)));
    if (entries.every(({ isConstant }) => isConstant)) return undefined;
    return (filling) => {
      const filled: unknown[] = [];
      for (const { isThere, fill } of entries) if (isThere(filling)) filled.push(fill(filling));
      return filled;
    };
  }

  private compileEntry(
    entry: unknown,
    position: Position,
  ): { isThere: Fill<boolean>; fill: Fill; isConstant: boolean } {
    if (!isRecord(entry) || !("when" in entry) || position.isData) {
      const fill = this.compile(entry, position);
      return { isThere: () => true, fill: fill ?? (() => entry), isConstant: !fill };
    }
    const { when, ...others } = entry;
    const isThere = this.compileCondition(when, `${position.path}.when`);
    return { isThere, fill: this.compile(others, position) ?? (() => others), isConstant: false };
  }

  private compileRules(rules: unknown, owner: Position): Fill<Fields | undefined> {
    const { path } = descend(owner, "rules");
    if (!Array.isArray(rules) || !rules.every(isRecord)) {
      throw invalid(
        `${path} is ${quote(rules)}, but must be a list such as [{ "when": "payload > 25", "color": "red" }].`,
      );
    }
    const compiled = rules.map(({ when, ...fields }, at) => {
      if ("rules" in fields) throw invalid(`${path}[${at}] has rules of its own. Put them all in one list.`);
      if (owner.depth === 0) for (const name of Object.keys(fields)) this.varying.add(name);
      const fill = this.compileRecord(fields, owner) ?? ((): Fields => fields);
      return { applies: this.compileCondition(when, `${path}[${at}].when`), fill };
    });
    return (filling) => compiled.find(({ applies }) => applies(filling))?.fill(filling);
  }

  private compileCondition(when: unknown, path: string): Fill<boolean> {
    if (isBlank(when) || typeof when === "boolean") return () => when !== false;
    if (typeof when !== "string" || when.length > LIMITS.conditionLength) {
      throw invalid(`${path} is ${quote(when)}, but must be a short condition such as payload.t >= 25.`);
    }
    const condition = parseCondition(when, path);
    this.placeholders.push(...operandNames(condition));
    return ({ scope }) => holds(condition, scope);
  }

  private compileText(source: string, position: Position): Fill | undefined {
    const { path, field, key, isData } = position;
    if (key === "template" && !isData) {
      // The schema cleans the text before the protocol runs it.
      const text = cleanText(source);
      const template = parseTemplate(text, path);
      this.templates.set(text, template);
      this.placeholders.push(...listPlaceholders(template));
      return undefined;
    }
    if (!source.includes("{{")) return undefined;
    const isTemplate = this.options.templateFields?.includes(field) && TEMPLATE_KEYS.includes(key);
    const template = isTemplate ? parseTemplate(source, path) : parseFormText(source, path);
    if (!template) return undefined;
    this.placeholders.push(...listPlaceholders(template));
    const asText = fillText(template, source, path);
    const only = template.length === 1 ? template.at(0) : undefined;
    if (typeof only !== "object" || "children" in only) return asText;
    const whole = this.fillWhole(only, source, position);
    if (!isTemplate) return whole;
    // A template has always joined a list of words.
    return (filling) => {
      const value = whole(filling);
      return Array.isArray(value) && !value.some(isRecord) ? asText(filling) : value;
    };
  }

  private fillWhole(placeholder: Placeholder, source: string, { path, key }: Position): Fill {
    const takesJson = this.options.nestedFields?.includes(path);
    return ({ scope, insertions, texts }) => {
      let value = readPlaceholder(placeholder, scope);
      if (isMissing(value)) {
        if (!scope.sample) throw missingValue(placeholder, path);
        const isCell = path.endsWith("]");
        if (key === "table") return isCell ? sampleText(placeholder) : [[sampleText(placeholder)]];
        return SAMPLED_KEYS.includes(key) ? sampleText(placeholder) : undefined;
      }
      if (takesJson && (typeof value === "string" || value instanceof Uint8Array)) {
        value = parseJson(value, scope) ?? value;
      }
      insertions.push({ path, source, value });
      if (key === "text" && (typeof value === "string" || typeof value === "number")) {
        texts.set(String(value), [{ text: String(value), name: placeholder.source }]);
      }
      return value;
    };
  }
}

function fillText(template: Template, source: string, path: string): Fill<string> {
  const isSvg = SVG_SOURCE.test(source);
  return ({ scope, insertions, texts }) => {
    const parts = runTemplate(template, scope, path);
    if (isSvg) for (const part of parts) if (part.name !== undefined) part.text = escapeForSvg(part.text);
    const value = joinParts(parts);
    insertions.push({ path, source, value });
    texts.set(value, parts);
    return value;
  };
}
