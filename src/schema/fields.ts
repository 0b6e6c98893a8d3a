/**
 * The parts that payload schemas are made of. Each accepts a value as flows really give it (a number in a string, a
 * choice in any letter case, text in a Buffer) and carries the hints from which forms and reference tables are made.
 */
import { z } from "zod";
import { iconv } from "../base/dependencies";
import { readHex } from "../text/hex";
import { toText } from "../text/values";
import { parseContext } from "./parse";
import type { FieldHints } from "./field-info";
import { LIMITS } from "../base/limits";
import { asBuffer, isRecord, keysOf, LONGEST_TIMER, nearest } from "../base/util";

/** A schema that gives `Out` and, for typed callers, takes `In`. */
export type Field<Out, In = Out> = z.ZodType<Out, In>;

/** A choice made of digits may also be given as a number. */
export type ChoiceInput<T extends string> = T | (T extends `${infer Digits extends number}` ? Digits : never);

/** Makes a new kind of field: `read` gives the value, or undefined if the input is not what `hints.allowed` says. */
export function scalar<Out, In = Out>(
  hints: FieldHints & { allowed: string },
  read: (given: unknown) => Out | undefined,
  maxLength = Infinity,
): Field<Out, In> {
  const schema = z.transform((given: unknown, context) => {
    if ((typeof given === "string" || given instanceof Uint8Array) && given.length > maxLength) {
      context.issues.push({ code: "too_big", origin: "string", maximum: maxLength, input: given });
      return z.NEVER;
    }
    const value = read(given);
    if (value === undefined) context.issues.push({ code: "custom", message: `must be ${hints.allowed}`, input: given });
    return value;
  });
  return schema.meta({ ...hints }) as unknown as Field<Out, In>;
}

/** Gives a field its line in the reference, and its hints. Apply it last, after `optional()` or `default()`. */
export function field<S extends z.ZodType>(schema: S, description: string, hints: FieldHints = {}): S {
  return schema.meta({ ...schema.meta(), description, ...hints });
}

/** Gives each of several fields the same hints. */
export function hinted<Shape extends Record<string, z.ZodType>>(hints: FieldHints, shape: Shape): Shape {
  return Object.fromEntries(
    Object.entries(shape).map(([name, schema]) => [name, schema.meta({ ...schema.meta(), ...hints })]),
  ) as Shape;
}

/** Puts fields into one fold of the form. */
export const under = <Shape extends Record<string, z.ZodType>>(topic: string, shape: Shape): Shape =>
  hinted({ topic }, shape);

function readNumber(given: unknown, min: number, max: number): number | undefined {
  const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
  return typeof value === "number" && value >= min && value <= max ? value : undefined;
}

export function decimal(min: number, max: number): Field<number> {
  const allowed = `a number from ${min} to ${max}`;
  return scalar({ control: "number", allowed, min, max }, (given) => readNumber(given, min, max));
}

export function integer(min: number, max: number, unit?: "milliseconds"): Field<number> {
  const allowed = `${unit ? `whole ${unit}` : "a whole number"} from ${min} to ${max}`;
  return scalar({ control: "number", allowed, min, max, unit, pattern: "^-?\\d+$" }, (given) => {
    const value = readNumber(given, min, max);
    return Number.isInteger(value) ? value : undefined;
  });
}

/** Milliseconds, up to what a timer can hold (24 days). */
export const duration = (min = 0, max = LONGEST_TIMER): Field<number> => integer(min, max, "milliseconds");

const FLAGS = new Map<unknown, boolean>([
  ...[true, 1, "true", "1", "on", "yes"].map((word) => [word, true] as const),
  ...[false, 0, "false", "0", "off", "no"].map((word) => [word, false] as const),
]);

export function flag(): Field<boolean> {
  return scalar({ control: "flag", allowed: "true or false" }, (given) =>
    FLAGS.get(typeof given === "string" ? given.trim().toLowerCase() : given),
  );
}

function chooser<T extends string>(choices: readonly T[]): (given: unknown) => T | undefined {
  const byName = new Map(choices.map((name) => [name.toLowerCase(), name]));
  return (given) =>
    typeof given === "string" || typeof given === "number" ? byName.get(String(given).trim().toLowerCase()) : undefined;
}

export function choice<const T extends string>(choices: readonly T[]): Field<T, ChoiceInput<T>> {
  return scalar({ control: "choice", allowed: `one of ${choices.join(", ")}`, choices }, chooser(choices));
}

/** One of the names in a table. */
export const keyOf = <T extends object>(table: T): Field<keyof T & string, ChoiceInput<keyof T & string>> =>
  choice(keysOf(table));

/** A named colour or `#rrggbb`. `#rgb` is widened, and digits come out in lower case. */
export function color<const T extends string>(names: readonly T[]): Field<T | `#${string}`> {
  const named = chooser(names);
  const allowed = `#rrggbb or one of ${names.join(", ")}`;
  return scalar({ control: "color", allowed, choices: names }, (given) => {
    const digits = typeof given === "string" ? /^#([\da-f]{3}|[\da-f]{6})$/.exec(given.toLowerCase())?.[1] : undefined;
    if (digits === undefined) return named(given);
    return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}` as const;
  });
}

/** A short code of a fixed form, such as an address. Letter case is kept. */
export function matching(pattern: RegExp, allowed: string, maxLength = 1024): Field<string> {
  return scalar(
    { control: "line", allowed, pattern: pattern.source },
    (given) => {
      const value = typeof given === "number" ? String(given) : given;
      return typeof value === "string" && pattern.test(value) ? value : undefined;
    },
    maxLength,
  );
}

export type TextInput = string | number | boolean | Uint8Array | Date;

function readText(given: unknown): string | undefined {
  return typeof given === "number" && !Number.isFinite(given) ? undefined : toText(given, parseContext());
}

/** Literal text, composed (NFC) and with `\n` for every line ending. It may still hold control characters. */
export function text(maxLength: number = LIMITS.textLength): Field<string, TextInput> {
  return scalar({ control: "lines", allowed: "text" }, readText, maxLength);
}

/** As `text`, with a one-line control. */
export function line(maxLength = 1024): Field<string, TextInput> {
  return scalar({ control: "line", allowed: "text" }, readText, maxLength);
}

/** Literal text, or a list of styled spans. */
export function richText<S extends z.ZodType>(span: S): Field<string | z.output<S>[], TextInput | z.input<S>[]> {
  return z.union([text(), list(span, LIMITS.spans)]).meta({ control: "lines", allowed: "text or a list of spans" });
}

/** Raw bytes: a Buffer, a list of numbers, or hex digits such as `1B 40`. */
export function bytes(maxLength: number = LIMITS.rawBytes): Field<Buffer, Uint8Array | number[] | string> {
  const isByte = (value: unknown): boolean => typeof value === "number" && (value & 0xff) === value;
  const read = (given: unknown): Buffer | undefined => {
    if (given instanceof Uint8Array) return Buffer.from(asBuffer(given));
    if (Array.isArray(given)) return given.length <= maxLength && given.every(isByte) ? Buffer.from(given) : undefined;
    const written = typeof given === "string" ? readHex(given) : undefined;
    return written && asBuffer(written);
  };
  return scalar({ control: "bytes", allowed: "a Buffer, a list of bytes or hex digits" }, read, maxLength);
}

/** A bounded list. Its length is checked before its entries, so that an oversized one fails at once. */
export function list<S extends z.ZodType>(item: S, maxLength: number): Field<z.output<S>[], z.input<S>[]> {
  const bounded = z.preprocess(
    (given: unknown, context) => {
      if (!Array.isArray(given) || given.length <= maxLength) return given;
      context.issues.push({ code: "too_big", origin: "array", maximum: maxLength, input: given });
      return z.NEVER;
    },
    z.array(item, { error: "must be a list" }),
  );
  return bounded.meta({ max: maxLength }) as unknown as Field<z.output<S>[], z.input<S>[]>;
}

/** A list that also takes one entry alone, or simple entries in a string with commas between them. */
export function oneOrMore<S extends z.ZodType>(
  item: S,
  maxLength: number,
): Field<z.output<S>[], z.input<S> | z.input<S>[]> {
  const spread = (given: unknown): unknown => {
    if (typeof given === "string") return given.split(",", maxLength + 1).map((entry) => entry.trim());
    return Array.isArray(given) || given === undefined ? given : [given];
  };
  return z.preprocess(spread, list(item, maxLength)) as unknown as Field<z.output<S>[], z.input<S> | z.input<S>[]>;
}

/** An object with exactly these fields. An unknown one is an error that suggests the nearest name, and `advice`. */
export function object<Shape extends z.ZodRawShape>(shape: Shape, advice?: string): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys") return `must be an object with the fields ${names.join(", ")}`;
      const meant = nearest(issue.keys[0], names);
      const hint = meant ? `Did you mean "${meant}"?` : `The fields are ${names.join(", ")}.`;
      return advice === undefined ? hint : `${hint} ${advice}`;
    },
  });
}

/** One row of a command table. A protocol may add its own columns. */
export interface CommandRow {
  description: string;
  fields: z.ZodRawShape;
}

const NO_FIELDS = {};

/** The row of a command that has no fields. */
export const plain = (description: string): { description: string; fields: typeof NO_FIELDS } => ({
  description,
  fields: NO_FIELDS,
});

type CommandTable = Readonly<Record<string, CommandRow>>;
export type CommandOutput<Shared extends z.ZodRawShape, Table extends CommandTable> = {
  [Name in keyof Table]: z.output<z.ZodObject<Shared & Table[Name]["fields"] & { command: Field<Name> }>>;
}[keyof Table];
export type CommandInput<Shared extends z.ZodRawShape, Table extends CommandTable> = {
  [Name in keyof Table]: z.input<z.ZodObject<Shared & Table[Name]["fields"] & { command: Field<Name> }>>;
}[keyof Table];

/** The schema of a command node: `command` picks a row of the table, whose fields join the shared ones. */
export function commands<Shared extends z.ZodRawShape, Table extends CommandTable>(
  shared: Shared,
  table: Table,
): Field<CommandOutput<Shared, Table>, CommandInput<Shared, Table>> {
  const names = Object.keys(table);
  const named = chooser(names);
  const [first, ...others] = names.map((name) =>
    object({ command: z.literal(name), ...shared, ...table[name].fields }),
  );
  const schema = z.preprocess(
    (given: unknown) => (isRecord(given) ? { ...given, command: named(given.command) ?? given.command } : given),
    z.discriminatedUnion("command", [first, ...others], { error: `must be one of ${names.join(", ")}` }),
  );
  return schema.meta({ commandSet: { shared, table } }) as unknown as Field<
    CommandOutput<Shared, Table>,
    CommandInput<Shared, Table>
  >;
}

const ENCODING = scalar<string>({ control: "line", allowed: 'an encoding such as "windows-1251" or "gbk"' }, (given) =>
  typeof given === "string" && given.length < 40 && iconv().encodingExists(given.trim()) ? given.trim() : undefined,
);

/** `when` and `rules` are settled before a payload is parsed, so a schema sees them only where nothing could. */
const settledEarlier = <In>(hints: FieldHints): Field<never, In> =>
  scalar<never, In>({ ...hints, allowed: "on the form, or in a payload that has `values`" }, () => undefined);

/** The first whose `when` holds sets its other fields. One without `when` always holds. */
export type Rule = { when?: string } & Record<string, unknown>;

/** Fields that mean the same on every node that has them. */
export const COMMON = {
  template: field(text().optional(), "A Mustache template with markup tags. Inserted values stay text.", {
    common: true,
    takesData: true,
  }),
  values: field(
    z.record(z.string(), z.unknown(), { error: "must be an object" }).optional(),
    "The values for a `template` in the same payload.",
    {
      payloadOnly: true,
      allowed: "an object",
    },
  ),
  encoding: field(ENCODING.optional(), "The encoding of text in a Buffer, if it is not Unicode."),
  when: field(
    settledEarlier<string | boolean>({ control: "condition" }).optional(),
    "A condition, such as `payload.t >= 25`. Unless it holds, this entry is left out.",
    { allowed: "a condition" },
  ),
  rules: field(
    settledEarlier<Rule[]>({ control: "rules" }).optional(),
    "The first rule whose `when` holds sets its other fields.",
    { allowed: 'a list such as `[{ when: "payload.t >= 25", color: "red" }]`' },
  ),
  clear: field(flag().optional(), "Removes the content."),
  force: field(flag().optional(), "Sends even what would be skipped."),
};

export { ALIGNMENTS, type Alignment } from "../text/table";
