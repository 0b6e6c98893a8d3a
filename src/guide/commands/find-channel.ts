/** Finds the rows that a `program` or `erase` command names. */
import { invalid, quote } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { matchesPattern } from "../codec/frame";
import { matchKey, toAscii } from "../listings/names";

/** A row of a lineup that the link has been given. */
export interface KnownChannel {
  source: string;
  number?: string;
  callLetters?: string;
  /** What the listings call it. */
  names?: readonly string[];
}

const SOURCE_PATTERNS = { program: /^[A-Z\d*?]{1,6}$/, erase: /^[A-Z\d]{1,6}$/ };

function isCalled({ number = "", callLetters = "", names = [] }: KnownChannel, name: string): boolean {
  const labels = [callLetters, ...names].flatMap((label) => [label, `${number} ${label}`]);
  return name !== "" && [number, ...labels].some((label) => matchKey(toAscii(label)) === name);
}

/** A source goes before a name or a number. Without a link nothing is `known`, and only a source will do. */
export function findSources(
  command: keyof typeof SOURCE_PATTERNS,
  given: string,
  known: readonly KnownChannel[] | undefined,
  warn: Warn,
): string[] {
  const source = given.trim().toUpperCase();
  const isSource = SOURCE_PATTERNS[command].test(source);
  if (isSource && (!known || known.some((channel) => matchesPattern(source, channel.source)))) return [source];
  const name = matchKey(toAscii(given));
  const named = known?.filter((channel) => isCalled(channel, name)) ?? [];
  if (named.length > 0) return [...new Set(named.map((channel) => channel.source))];

  const examples = known
    ?.slice(0, 8)
    .map(({ number = "", callLetters, source: own }) => quote(`${number} ${callLetters ?? own}`.trim()));
  const lineup = examples?.length ? `The lineup has ${examples.join(", ")}.` : "Send the listings or a lineup first.";
  if (!isSource) {
    const allowed = known ? `, or a channel's name or number. ${lineup}` : ".";
    throw invalid(`source is ${quote(given)}, but must be up to 6 letters and digits${allowed}`);
  }
  warn(`This link knows no channel ${quote(given)}, so the box may well drop ${command}. ${lineup}`);
  return [source];
}
