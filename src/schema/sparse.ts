/**
 * A quicker way through a schema whose objects have many fields, of which a value sets few. zod visits every field of
 * an object; this visits those that are given. It uses the schema's own parts, and only ever says yes: a value that it
 * cannot read goes to zod, which says why.
 */
import { z } from "zod";
import { isRecord, once } from "../base/util";

type Schema = z.core.$ZodType;
/** Gives `z.INVALID` for a value that it cannot read. */
type Reader = (given: unknown) => unknown;

const { INVALID } = z;

function transformReader({ def }: z.ZodTransform): Reader {
  return (value) => {
    const issues: z.core.$ZodRawIssue[] = [];
    const read: unknown = def.transform(value, { value, issues });
    return issues.length === 0 ? read : INVALID;
  };
}

function pipeReader(schema: z.ZodPipe): Reader {
  const first = createReader(schema.in);
  const second = createReader(schema.out);
  return (given) => {
    const read = first(given);
    return read === INVALID ? INVALID : second(read);
  };
}

/** For `optional()` and `default()`. */
function readerWithFallback(inner: Schema, fallback: () => unknown): Reader {
  const read = createReader(inner);
  return (given) => (given === undefined ? fallback() : read(given));
}

function unionReader({ options }: z.ZodUnion): Reader {
  const readers = options.map(createReader);
  return (given) => {
    for (const reader of readers) {
      const read = reader(given);
      if (read !== INVALID) return read;
    }
    return INVALID;
  };
}

function listReader({ element }: z.ZodArray): Reader {
  const readEntry = createReader(element);
  return (given) => {
    if (!Array.isArray(given)) return INVALID;
    const entries: unknown[] = [];
    for (const entry of given) {
      const read = readEntry(entry);
      if (read === INVALID) return INVALID;
      entries.push(read);
    }
    return entries;
  };
}

function objectReader({ shape }: z.ZodObject<Record<string, Schema>>): Reader {
  const readers = new Map(Object.keys(shape).map((name) => [name, once(() => createReader(shape[name]))]));
  const alwaysRead = Object.keys(shape).filter((name) => !(shape[name] instanceof z.ZodOptional));
  const readField = (name: string, value: unknown): unknown => {
    const reader = readers.get(name);
    return reader ? reader()(value) : INVALID;
  };
  return (given) => {
    if (!isRecord(given)) return INVALID;
    const fields: Record<string, unknown> = {};
    for (const name in given) {
      const read = readField(name, given[name]);
      if (read === INVALID) return INVALID;
      fields[name] = read;
    }
    for (const name of alwaysRead) {
      const read = fields[name] ?? readField(name, undefined);
      if (read === INVALID) return INVALID;
      fields[name] = read;
    }
    return fields;
  };
}

function createReader(schema: Schema): Reader {
  if (!schema._zod.def.checks?.length) {
    if (schema instanceof z.ZodTransform) return transformReader(schema);
    if (schema instanceof z.ZodPipe) return pipeReader(schema);
    if (schema instanceof z.ZodOptional) return readerWithFallback(schema.unwrap(), () => undefined);
    if (schema instanceof z.ZodDefault) return readerWithFallback(schema.unwrap(), () => schema.def.defaultValue);
    if (schema instanceof z.ZodUnion) return unionReader(schema);
    if (schema instanceof z.ZodArray) return listReader(schema);
    if (schema instanceof z.ZodObject) return objectReader(schema);
  }
  return (given) => {
    const result = z.safeParse(schema, given);
    return result.success ? result.data : INVALID;
  };
}

/** The same schema, with the quicker way through it. The fields of its objects come out in the order given. */
export function sparse<S extends z.ZodType>(schema: S): S {
  return z.withParser(schema, createReader(schema) as (given: unknown) => z.output<S>);
}
