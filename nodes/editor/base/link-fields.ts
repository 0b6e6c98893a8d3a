/** Which of a link's fields its protocol, model and transport need. */
import type { FieldInfo, ProtocolInfo } from "../../../src/schema/field-info";
import { lookUp } from "./texts";
import { asText, isVariable, type FormField, type Values } from "./validate";

export type Protocols = Record<string, ProtocolInfo>;

/** The choices that decide which other fields there are. */
export const LEADING = ["protocol", "model", "transport"];
/** The fields that say where a real device is. */
const ADDRESS = ["path", "host", "port", "printerName"];

/** A link's three leading choices, with blanks and variables resolved to what the form should show. */
export function choicesOf(
  protocols: Protocols,
  values: Values,
): { protocol: string; model: string; transport: string } {
  const pick = (given: unknown, known: readonly string[]): string =>
    known.find((name) => name === asText(given).toLowerCase()) ?? known[0];
  const protocol = pick(values.protocol, Object.keys(protocols));
  const { models, transports } = protocols[protocol];
  return { protocol, model: pick(values.model, Object.keys(models)), transport: pick(values.transport, transports) };
}

/** Most models go by their maker's name in every language. */
export const titleOf = (protocols: Protocols, protocol: string, model: string): string =>
  lookUp({ protocol }, "choices", `model/${model}`) || protocols[protocol].models[model].title;

/** The fields that this link needs, each with the default that its model gives it. */
export function linkFieldsFor(protocols: Protocols, values: Values): FormField[] {
  const { protocol, model, transport } = choicesOf(protocols, values);
  const { fields, models, transportDefaults } = protocols[protocol];
  const defaults = { ...models[model].defaults, ...transportDefaults[transport] };
  const applies = (only: readonly string[] | undefined, chosen: string, given: unknown): boolean =>
    !only || only.includes(chosen) || isVariable(given);
  const listens = transport === "virtual" || transport === "tcp-server";
  const isNeeded = (field: FieldInfo): boolean => {
    const flag = fields.find(({ name }) => name === field.alsoWith);
    if (flag && isNeeded(flag) && asText(values[flag.name] ?? defaults[flag.name]) === "true") return true;
    return applies(field.transports, transport, values.transport) && applies(field.models, model, values.model);
  };
  return fields.filter(isNeeded).map((field) => {
    const shown = { ...field, default: defaults[field.name] ?? field.default };
    if (field.name === "host" && listens) shown.default = "127.0.0.1";
    if (field.name === "port" && transport === "virtual") shown.default = undefined;
    if (!ADDRESS.includes(field.name)) return shown;
    return {
      ...shown,
      common: transport !== "virtual",
      needed: transport !== "virtual" && !values.useVirtual && shown.default === undefined,
    };
  });
}
