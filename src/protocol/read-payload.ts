/** From a payload's fields to its validated form and the scope of its templates. Nodes and the library share this. */
import type { z } from "zod";
import { isBlank } from "../base/util";
import type { Warn } from "../base/warnings";
import { COMMON } from "../schema/fields";
import { parse, parseIn } from "../schema/parse";
import type { Locale } from "../text/locale";
import type { Scope } from "../text/template";
import { settleConditions } from "./bindings";

const NO_VALUES = {};

export const readEncoding = (given: unknown): string | undefined =>
  isBlank(given) ? undefined : parse(COMMON.encoding, given, "encoding");

export function readPayload<Payload>(
  schema: z.ZodType<Payload>,
  fields: Record<string, unknown>,
  { locale, timeZone }: Locale,
  warn: Warn,
): { payload: Payload; scope: Scope } {
  const scope: Scope = {
    data: fields.values ?? NO_VALUES,
    locale,
    timeZone,
    encoding: readEncoding(fields.encoding),
    warn,
  };
  return { payload: parseIn(scope, schema, settleConditions(fields, scope)), scope };
}
