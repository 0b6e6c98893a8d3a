import type { FieldInfo } from "../../../src/schema/field-info";
import { isBlank, isRecord, lookUp } from "../../../src/base/util";
import { readHex } from "../../../src/text/hex";
import { say } from "./texts";

export type Values = Record<string, unknown>;

/** `needed` marks a field that the form itself must fill, since no message can. */
export type FormField = FieldInfo & { needed?: boolean };

export const isVariable = (value: unknown): boolean => typeof value === "string" && /^\$\{[^}]*\}$/.test(value);

export const hasPlaceholder = (value: unknown): boolean =>
  typeof value === "string" && /\{\{[#^]?\s*(payload|topic|msg\.|flow[.[]|global[.[]|env\.)/.test(value);

export function asText(value: unknown): string {
  if (isBlank(value)) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A typed text that is a number as JavaScript writes it becomes that number. */
export const readNumber = (text: string): number | string => (String(Number(text)) === text ? Number(text) : text);

export const isPictureUrl = (value: unknown): value is string =>
  typeof value === "string" && value.startsWith("data:image/");

/** A copy of a block or a page, which may be stored as its bare text or picture. */
export function entryValues(entry: unknown): Values {
  if (isRecord(entry)) return { ...entry };
  return isPictureUrl(entry) ? { image: entry } : { text: entry };
}

/** A copy without what is unset. */
export const withoutBlanks = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => !isBlank(value)));

function isAccepted(create: () => unknown): boolean {
  try {
    create();
    return true;
  } catch {
    return false;
  }
}

const isTimeZone = (timeZone: string): boolean => isAccepted(() => new Intl.DateTimeFormat("en", { timeZone }));

/** Texts whose shape no pattern in a schema gives. Each has its advice under `advice.<name>`. */
const TEXT_CHECKS: Record<string, (text: string) => boolean> = {
  timeZone: isTimeZone,
  listingsZone: isTimeZone,
  locale: (locale) => isAccepted(() => new Intl.Locale(locale)),
  // An IPv6 address has several colons.
  host: (host) => !/[/\s]/.test(host.trim()) && host.split(":").length !== 2,
};

/** The quick check, in the user's language. Gives what the field needs if it is wrong. The preview runs the real schema. */
export function findAdvice(field: FormField, value: unknown): string | undefined {
  if (isBlank(value)) return field.needed ? say("advice.needed") : undefined;
  if (isVariable(value) || hasPlaceholder(value)) return undefined;
  const { control, name, pattern, choices = [], min = -Infinity, max = Infinity, item, fields = [] } = field;
  const text = asText(value);
  const unless = (isRight: boolean, key: string): string | undefined =>
    isRight ? undefined : say(`advice.${key}`, { min, max });
  const fitsPattern = pattern === undefined || new RegExp(pattern).test(text);
  const isChoice = [...choices, ...(field.aliases ?? [])].some((choice) => choice.toLowerCase() === text.toLowerCase());
  switch (control) {
    case "number": {
      const isNumber = text.trim() !== "" && Number(text) >= min && Number(text) <= max;
      return unless(fitsPattern && isNumber, field.unit ?? (pattern === undefined ? "number" : "wholeNumber"));
    }
    case "choice":
      return unless(isChoice, "choice");
    case "color":
      return unless(isChoice || /^#([\da-f]{3}){1,2}$/i.test(text), "choice");
    case "bytes":
      return unless(Array.isArray(value) || readHex(text) !== undefined, "bytes");
    case "list":
      return item && Array.isArray(value) ? value.map((entry) => findAdvice(item, entry)).find(Boolean) : undefined;
    case "group":
      return isRecord(value) ? fields.map((member) => findAdvice(member, value[member.name])).find(Boolean) : undefined;
    default:
      return unless(fitsPattern, "pattern") ?? unless(lookUp(TEXT_CHECKS, name)?.(text) ?? true, name);
  }
}
