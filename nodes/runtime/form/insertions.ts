/** Questions about the values that a message has put into a form. */
import { errorCode, PlacardError, toError } from "../../../src/base/errors";
import { LIMITS } from "../../../src/base/limits";
import { isRecord } from "../../../src/base/util";
import type { Insertion } from "../../../src/protocol/bindings";

/** Errors about a payload start with the path of the field. */
const LEADING_PATH = /^(?:Unknown field "|payload\.)?([a-z][\w.[\]]*)/;
const MAX_NAMED = 3;

const isPlain = (value: unknown): value is string | number | boolean =>
  typeof value === "string" || typeof value === "number" || typeof value === "boolean";
const withoutIndexes = (path: string): string => path.replace(/\[\d+\]/g, "");
const isWithin = (path: string, outer: string): boolean =>
  path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);

/** Adds the placeholder to an error about a field that was filled from one. */
export function blamePlaceholder(thrown: unknown, insertions: readonly Insertion[]): Error {
  const error = toError(thrown);
  const path = LEADING_PATH.exec(error.message)?.at(1);
  if (!(error instanceof PlacardError) || path === undefined || errorCode(error) === "NOT_ALLOWED") return error;
  // An entry that `when` has left out shifts the indexes after it, and a lone block gains one.
  const alike = insertions.filter((insertion) => isWithin(withoutIndexes(path), withoutIndexes(insertion.path)));
  const byValue = alike.filter(({ value }) => isPlain(value) && error.message.includes(String(value)));
  const sources = new Set((byValue.length > 0 ? byValue : alike).map(({ source }) => source.slice(0, 100)));
  if (sources.size === 0) return error;
  return new PlacardError(
    error.code,
    `${error.message} It came from ${[...sources].slice(0, MAX_NAMED).join(" or ")}.`,
  );
}

/** Whether the message has put a value under `key`, or one that holds such a key, anywhere in a top-level field. */
export function suppliesKey(insertions: readonly Insertion[], field: string, key: string): boolean {
  const inField = insertions.filter(({ path }) => isWithin(path, field));
  if (inField.some(({ path }) => path.split(".").at(-1) === key)) return true;
  const waiting = inField.map(({ value }) => value);
  // What is too large to look through is taken to have it.
  for (let steps = 0; steps < LIMITS.templateSteps; steps++) {
    if (waiting.length === 0) return false;
    const value = waiting.pop();
    if (isRecord(value) && Object.hasOwn(value, key)) return true;
    if (isRecord(value) || Array.isArray(value)) for (const member of Object.values(value)) waiting.push(member);
  }
  return true;
}
