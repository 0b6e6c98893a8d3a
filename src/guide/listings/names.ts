/** Makes a channel's number, names and source out of whatever the listings call it. */
import { createHash } from "node:crypto";
import { ignore } from "../../base/util";
import { transliterate } from "../../text/transliterate";

/** A channel as the listings describe it. */
export interface Station {
  id: string;
  names: string[];
  /** Those that are given apart from the names. */
  numbers: string[];
}

const NUMBER = /^\d{1,5}([.-]\d{1,3})?$/;
/** A number, and a name after it. */
export const NUMBERED = /^(\d{1,5}(?:[.-]\d{1,3})?) +(\S.*)$/;
const SOURCE = /^[A-Z\d]{1,6}$/;
/** Short, because it is in every frame. */
const HASHED_LENGTH = 4;

export const isChannelNumber = (text: string): boolean => NUMBER.test(text);

/** The form in which names and ids are compared. */
export const matchKey = (name: string): string => name.normalize("NFKC").trim().toLowerCase();

export const toAscii = (name: string): string => transliterate(name, (character) => character <= "~", ignore);

/** `201 CFTO` is a number and a name, but `5 USA` and `24 Kitchen` are names. */
function splitNumber(name: string, names: readonly string[]): [string, string] | undefined {
  const [, number, rest] = NUMBERED.exec(name) ?? [];
  if (!number) return undefined;
  const isCallSign = number.length > 1 ? rest === rest.toUpperCase() : /^[KW][A-Z]{2,3}\b/.test(rest);
  const isNumber = isCallSign || /\D/.test(number) || names.includes(number) || names.includes(rest);
  return isNumber ? [number, rest] : undefined;
}

/** A station's numbers, the lowest first, and its names without the numbers in them. Without a number it has `""`. */
export function numbersAndNames({ id, names, numbers }: Station): { numbers: string[]; names: string[] } {
  const nameFromId = NUMBER.test(id) ? id : id.replace(/(\.[a-z][\w-]*)+$/i, "") || id;
  const known = names.length > 0 ? names : [nameFromId];
  const parts = known.map((name) => (NUMBER.test(name) ? [name, ""] : (splitNumber(name, known) ?? ["", name])));
  const inNames = known.find(isChannelNumber) ?? parts.find(([number]) => number)?.[0] ?? "";
  return {
    numbers: numbers.length > 0 ? [...new Set(numbers)].sort((a, b) => numberRank(a) - numberRank(b)) : [inNames],
    names: parts.map(([, name]) => name).filter(Boolean),
  };
}

export const UNNUMBERED = Number.MAX_SAFE_INTEGER;

/** Sorts 4.2 before 4.10, and channels without a number last. */
export function numberRank(number: string): number {
  const match = /(\d{1,9})(?:\D+(\d{1,5}))?/.exec(number);
  return match ? Number(match[1]) * 1e6 + Number(match.at(2) ?? -1) + 1 : UNNUMBERED;
}

interface Numbered {
  number: string;
  key: string;
}

/** Channels that share a number go by their keys, so that the order of a file cannot change the lineup. */
export function byNumber(a: Numbered, b: Numbered): number {
  const rank = numberRank(a.number);
  if (rank === UNNUMBERED || rank !== numberRank(b.number)) return rank - numberRank(b.number);
  return Number(a.key > b.key) - Number(a.key < b.key);
}

/** A source for each channel: the user's, else its key if that is a valid source, else a hash of the key. */
export function assignSources(channels: readonly { key: string; source?: string }[]): string[] {
  const taken = new Set(channels.flatMap(({ source }) => source ?? []));
  const assigned = channels.map(({ key, source = "" }) => ({ key, source }));
  for (const channel of assigned) {
    if (channel.source || !SOURCE.test(channel.key) || taken.has(channel.key)) continue;
    channel.source = channel.key;
    taken.add(channel.source);
  }
  const unnamed = assigned.filter(({ source }) => !source);
  for (const channel of unnamed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))) {
    do {
      const hash = createHash("sha256").update(channel.source).update(channel.key).digest().readUInt32BE();
      channel.source = hash.toString(36).toUpperCase().slice(-HASHED_LENGTH);
    } while (taken.has(channel.source));
    taken.add(channel.source);
  }
  return assigned.map(({ source }) => source);
}
