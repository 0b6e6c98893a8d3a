/** Shortens a lineup's names to the five or six characters that a row has, as a set, so that they stay distinct. */
import { quote } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { ListedChannel } from "./schedule";

type Named = Pick<ListedChannel, "name" | "names" | "number">;

interface Label {
  full: string;
  short: string;
  /** It is the user's choice, or the whole name. */
  isFixed: boolean;
}

/** Proposes a short name for each of several names that clash. */
type Strategy = (names: readonly string[], length: number) => string[];

/** A difference of no more characters, such as `HD` or `+1`, says too little by itself. */
const SUFFIX_LENGTH = 2;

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

const splitWords = (name: string): string[] => name.replaceAll("'", "").match(/[\da-z+&]+/gi) ?? [];
const initials = (words: readonly string[]): string =>
  words.map((word) => (/^\+?\d/.test(word) ? word : word[0])).join("");
const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** `Vantage Music` and `Vantage Rock` give `VMusic` and `VRock`. The initials go where not all have room for them. */
const differingWords: Strategy = (names, length) => {
  const lists = names.map(splitWords);
  const isShared = (word: string): boolean => lists.every((words) => words.some((other) => isSame(word, other)));
  const shared = lists[0].filter(isShared);
  const endings = lists.map((words) => words.filter((word) => !isShared(word)).join(""));
  const fitsInitials = endings.every((ending) => initials(shared).length + ending.length <= length);
  return endings.map((ending) => {
    if (ending.length <= SUFFIX_LENGTH) return shared.join("").slice(0, length - ending.length) + ending;
    return fitsInitials ? initials(shared) + ending : shorten(ending, length);
  });
};

/** `Eurosport` and `Eurosports News` give `Eurosp` and `EurosN`. */
const firstWordAndInitials: Strategy = (names, length) =>
  names.map((name) => {
    const [first = "", ...others] = splitWords(name);
    const ending = initials(others).slice(1 - length);
    return first.slice(0, length - ending.length) + ending;
  });

/** The start of each name, and then two letters from where it parts from the name that is most like it. */
const firstDifference: Strategy = (names, length) => {
  const squeezed = names.map((name) => splitWords(name).join(""));
  return squeezed.map((name) => {
    const others = squeezed.filter((other) => !isSame(other, name));
    let at = 0;
    while (at < name.length && others.some((other) => isSame(other.slice(0, at + 1), name.slice(0, at + 1)))) at++;
    const ending = name.slice(at, at + SUFFIX_LENGTH);
    return name.slice(0, Math.min(at, length - ending.length)) + ending;
  });
};

/** Those that still clash after the first round are fewer, and so may share more words. */
const STRATEGIES = [differingWords, differingWords, firstWordAndInitials, firstDifference];

/** The groups of labels that read the same although their names differ. */
function findClashes(labels: readonly Label[]): Label[][] {
  const groups = new Map<string, Label[]>();
  for (const label of labels.toSorted((a, b) => Number(a.full > b.full) - Number(a.full < b.full))) {
    const key = label.short.toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), label]);
  }
  return [...groups.values()].filter((group) => group.some(({ full }) => !isSame(full, group[0].full)));
}

/** `taken` has the short names in use, in lower case. */
function separate(group: readonly Label[], taken: Set<string>, strategy: Strategy, length: number): void {
  const proposals = strategy(
    group.map(({ full }) => full),
    length,
  );
  const clashing = group[0].short.toLowerCase();
  const moving = group
    .map((label, at) => ({ label, proposal: proposals[at] }))
    .filter(({ label, proposal }) => {
      const key = proposal.toLowerCase();
      return !label.isFixed && key !== "" && (key === clashing || !taken.has(key));
    });
  for (const { label, proposal } of moving) {
    label.short = proposal;
    taken.add(proposal.toLowerCase());
  }
}

function firstLabel({ name, names, number }: Named, length: number): Label {
  if (name !== undefined) return { full: name, short: name.slice(0, length), isFixed: true };
  const full = names.at(0) ?? `CH${number}`;
  const short = shorten(names.find((alias) => alias.length <= length) ?? full, length);
  return { full, short, isFixed: short === full };
}

/** A name that the user chose is given whole: the lineup's encoder cuts it, and says so. */
export function assignCallLetters(channels: readonly Named[], length: number, warn: Warn): string[] {
  const labels = channels.map((channel) => firstLabel(channel, length));
  for (const strategy of STRATEGIES) {
    const taken = new Set(labels.map(({ short }) => short.toLowerCase()));
    for (const group of findClashes(labels)) separate(group, taken, strategy, length);
  }
  for (const group of findClashes(labels)) {
    const names = [...new Set(group.map(({ full }) => quote(full)))].slice(0, 4).join(" and ");
    warn(`${names} share the name "${group[0].short}". Give them names under channels, with otherChannels on.`);
  }
  return labels.map(({ short }, at) => channels[at].name ?? short);
}
