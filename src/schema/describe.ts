/** Turns schemas into plain data for forms, reference tables and the rules that merge a payload with a form. */
import { z } from "zod";
import type { FieldHints, FieldInfo, SchemaInfo } from "./field-info";
import type { CommandRow } from "./fields";

interface CommandSet {
  shared: z.ZodRawShape;
  table: Record<string, CommandRow>;
}
type Meta = FieldHints & { description?: string; commandSet?: CommandSet };

const readMeta = (schema: z.core.$ZodType): Meta => z.globalRegistry.get(schema) ?? {};

function unwrap(schema: z.core.$ZodType): z.core.$ZodType | undefined {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return schema.unwrap();
  if (!(schema instanceof z.ZodPipe)) return undefined;
  const isPreprocess = schema.in instanceof z.ZodTransform && !readMeta(schema.in).control;
  return isPreprocess ? schema.out : schema.in;
}

function describeField(name: string, outer: z.core.$ZodType): FieldInfo {
  let meta: Meta = {};
  let required = true;
  let fallback: unknown;
  let schema = outer;
  for (let layer: z.core.$ZodType | undefined = outer; layer; layer = unwrap(layer)) {
    meta = { ...readMeta(layer), ...meta };
    if (layer instanceof z.ZodDefault) fallback ??= layer.def.defaultValue;
    if (layer instanceof z.ZodDefault || layer instanceof z.ZodOptional) required = false;
    schema = layer;
  }
  delete meta.commandSet;
  const info: FieldInfo = { name, control: "json", required, default: fallback, ...meta };
  if (meta.control) return info;
  if (schema instanceof z.ZodObject) return { ...info, control: "group", fields: describeShape(schema.shape) };
  if (schema instanceof z.ZodArray) return { ...info, control: "list", item: describeField(name, schema.element) };
  return info;
}

export function describeShape(shape: z.ZodRawShape): FieldInfo[] {
  return Object.entries(shape).map(([name, schema]) => describeField(name, schema));
}

/** Describes a schema made by `object()` or `commands()`. */
export function describeSchema(schema: z.ZodType): SchemaInfo {
  const { commandSet } = readMeta(schema);
  if (!commandSet) return { fields: describeField("", schema).fields ?? [] };
  const commands = Object.entries(commandSet.table).map(
    ([name, row]) => [name, { description: row.description, fields: describeShape(row.fields) }] as const,
  );
  return { fields: describeShape(commandSet.shared), commands: Object.fromEntries(commands) };
}
