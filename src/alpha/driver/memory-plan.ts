/** Plans a sign's memory. A configuration erases the sign, so files get room to grow and keep what they had. */
import { tooLarge } from "../../base/errors";
import { fileKey, poolCost, type Allocation, type SignFile } from "../codec/files";
import { SHORT_FILE } from "../codec/tables/codes";

/** Every sign starts with this file, and the run sequence falls back on it. */
const FIRST_FILE: SignFile = { kind: "text", label: "A", data: "    " };
const MAX_LARGE_PICTURES = 64;

export function holds(layout: readonly Allocation[], file: SignFile): boolean {
  const entry = layout.find(({ kind, label }) => kind === file.kind && label === file.label);
  if (!entry || entry.size !== undefined) return (entry?.size ?? -1) >= file.data.length;
  return entry.width === file.width && entry.height === file.height && entry.colors === file.colors;
}

const exact = ({ data, ...file }: SignFile): Allocation =>
  file.kind === "text" || file.kind === "string"
    ? { ...file, size: Math.max(data.length, FIRST_FILE.data.length) }
    : file;

function roomy(entry: Allocation): Allocation {
  if (entry.size === undefined) return entry;
  const size =
    entry.kind === "string" ? Math.min(SHORT_FILE, Math.max(32, entry.size * 2)) : Math.max(256, entry.size * 2);
  return { ...entry, size };
}

/** One entry for each file. Of two for the same file the later counts, with the larger size. */
function merge(entries: readonly Allocation[]): Allocation[] {
  const merged = new Map<string, Allocation>();
  for (const entry of entries) {
    const earlier = merged.get(fileKey(entry))?.size;
    merged.set(fileKey(entry), earlier === undefined ? entry : { ...entry, size: Math.max(earlier, entry.size ?? 0) });
  }
  return [...merged.values()];
}

/** Throws unless the files can fit the pool, packed tightly. */
export function checkFit(files: readonly SignFile[], pool: number): void {
  const tight = merge([FIRST_FILE, ...files].map(exact));
  const needed = poolCost(tight);
  if (needed > pool) {
    throw tooLarge(
      `The sign's files would take ${needed} bytes, and it has ${pool}. Nothing was erased. Shorten or clear something, or correct pool on the link.`,
    );
  }
  if (tight.filter(({ kind }) => kind === "large").length > MAX_LARGE_PICTURES) {
    throw tooLarge(`The sign would hold more than ${MAX_LARGE_PICTURES} large pictures and frames. Clear one first.`);
  }
}

/** The most generous layout that fits: with the old entries if possible, else with headroom, else sharing out what is left. */
export function planLayout(files: readonly SignFile[], old: readonly Allocation[], pool: number): Allocation[] {
  const tight = merge([FIRST_FILE, ...files].map(exact));
  const kept = old
    .filter(({ kind }) => kind === "text" || kind === "string")
    .map(({ kind, label, size }) => ({ kind, label, size }));
  const plans = [merge([roomy(tight[0]), ...kept, ...tight.map(roomy)]), tight.map(roomy)];
  const generous = plans.find((plan) => poolCost(plan) <= pool);
  if (generous) return generous;
  const share = Math.max(0, pool - poolCost(tight)) / (poolCost(plans[1]) - poolCost(tight));
  return tight.map((entry, at) =>
    entry.size === undefined
      ? entry
      : { ...entry, size: entry.size + Math.floor(((plans[1][at].size ?? 0) - entry.size) * share) },
  );
}
