/** The message that a form is designed with. Controls offer its values, and the preview draws it. */
import { isRecord } from "../../../src/base/util";
import { nameInMessage } from "./placeholders";
import type { Values } from "./validate";

export interface SampleValue {
  /** As a placeholder names it, such as `payload.items`. */
  name: string;
  value: unknown;
}

const MAX_VALUES = 300;
const CONTENT_FIELDS = ["content", "template", "text", "image", "widgets", "pages", "fields", "command"];

/** Looks inside JSON that is still text, as the runtime does. */
export function openJson(value: unknown): unknown {
  if (typeof value !== "string" || !/^\s*[[{]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/** The values of an object, at any depth. A list counts as one. */
function valuesIn(name: string, given: unknown): SampleValue[] {
  const value = openJson(given);
  if (!isRecord(value)) return [{ name, value }];
  return Object.entries(value).flatMap(([key, member]) => valuesIn(`${name}.${key}`, member));
}

export const isNumeric = (value: unknown): boolean =>
  typeof value === "number" || (typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value));

export const isTable = (value: unknown): boolean => Array.isArray(value) && typeof value.at(0) === "object";

export class Sample {
  message: Values | undefined;
  /** It is a kept message, parts of which were too large to keep. */
  isCut = false;

  get values(): SampleValue[] {
    const entries = Object.entries(this.message ?? {});
    return entries.flatMap(([key, value]) => valuesIn(nameInMessage(key), value)).slice(0, MAX_VALUES);
  }

  /** Whether the payload is an object to take values from, and no content that could be shown as it is. */
  get isData(): boolean {
    const payload = openJson(this.message?.payload);
    return isRecord(payload) && !CONTENT_FIELDS.some((name) => name in payload);
  }

  /** The values that can stand in a text. */
  get plainValues(): SampleValue[] {
    return this.values.filter(({ value }) => !Array.isArray(value));
  }

  get numbers(): SampleValue[] {
    return this.values.filter(({ value }) => isNumeric(value));
  }

  /** The lists that can be shown as tables. */
  get tables(): SampleValue[] {
    return this.values.filter(({ value }) => isTable(value));
  }

  valueOf(name: string): unknown {
    return this.values.find((each) => each.name === name)?.value;
  }
}
