/** Makes a channel's number, call letters and source out of whatever the listings call it. */
import { createHash } from "node:crypto";
import { ignore } from "../../base/util";
import { transliterate } from "../../text/transliterate";

const NUMBER = /^\d{1,5}([.-]\d{1,3})?$/;
const NUMBERED = /^(\d{1,5}(?:[.-]\d{1,3})?) +(\S.*)$/;
const SOURCE = /^[A-Z\d]{1,6}$/;
/** Short, because it is in every frame. */
const HASHED_LENGTH = 4;

/** `201 CFTO` is a number and a name, but `5 USA` and `24 Kitchen` are names. */
function splitNumber(name: string, names: readonly string[]): [string, string] | undefined {
  const [, number, rest] = NUMBERED.exec(name) ?? [];
  if (!number) return undefined;
  const isCallSign = number.length > 1 ? rest === rest.toUpperCase() : /^[KW][A-Z]{2,3}\b/.test(rest);
  const isNumber = isCallSign || /\D/.test(number) || names.includes(number) || names.includes(rest);
  return isNumber ? [number, rest] : undefined;
}

/** Drops what says least about a name, until it fits. */
function shorten(name: string, length: number): string {
  const steps = [
    (text: string) => text.replace(/^the |[ -](u?hd|sd|dt|4k)$| ?\(.*\)$/gi, ""),
    (text: string) => text.replace(/^channel ?(?=\d)/i, "CH"),
    (text: string) => text.replace(/ (channel|network|tv|television)\b/gi, ""),
    (text: string) => text.replace(/[^\da-z+&]/gi, ""),
  ];
  const short = steps.reduce((text, step) => (text.length > length ? step(text) || text : text), name);
  // The digits at the end are what tells a family of channels apart.
  const ending = /\+?\d{1,2}$/.exec(short)?.[0] ?? "";
  return short.length > length ? short.slice(0, length - ending.length) + ending : short;
}

export function numberAndName(
  { id, names, number }: { id: string; names: readonly string[]; number?: string },
  length: number,
): { number: string; name: string } {
  const known = names.length > 0 ? names : [NUMBER.test(id) ? id : id.replace(/(\.[a-z][\w-]*)+$/i, "") || id];
  const parts = known.map((name) => (NUMBER.test(name) ? [name, ""] : (splitNumber(name, known) ?? ["", name])));
  const shownNumber = number || known.find((name) => NUMBER.test(name)) || (parts.find(([part]) => part)?.[0] ?? "");
  const words = parts.map(([, name]) => transliterate(name, (character) => character <= "~", ignore)).filter(Boolean);
  const name = words.find((word) => word.length <= length) ?? words.at(0) ?? `CH${shownNumber}`;
  return { number: shownNumber, name: shorten(name, length) };
}

/** 4.2 comes before 4.10, and channels without a number come last. */
export function compareNumbers(a: string, b: string): number {
  const numberParts = (number: string): number[] => number.match(/\d+/g)?.map(Number) ?? [Number.MAX_VALUE];
  const [major, minor = -1] = numberParts(a);
  const [otherMajor, otherMinor = -1] = numberParts(b);
  return major - otherMajor || minor - otherMinor;
}

/** A source for each id: unique, and the same from one file to the next. An id that is a valid source stays. */
export function sourcesFor(ids: readonly string[]): Map<string, string> {
  const sources = new Map(ids.filter((id) => SOURCE.test(id)).map((id) => [id, id]));
  const taken = new Set(sources.values());
  for (const id of ids.filter((candidate) => !sources.has(candidate)).sort()) {
    let source = "";
    do {
      const hash = createHash("sha256").update(source).update(id).digest().readUInt32BE();
      source = hash.toString(36).toUpperCase().slice(-HASHED_LENGTH);
    } while (taken.has(source));
    taken.add(source);
    sources.set(id, source);
  }
  return sources;
}
