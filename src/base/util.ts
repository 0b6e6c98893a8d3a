/** A plain object, as opposed to an array, Buffer or Date. Holds for objects made in a function node's sandbox too. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && Object.prototype.toString.call(value) === "[object Object]";
}

/** Looks up a name that came from outside, without finding `constructor` and its kin. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export const keysOf = <T extends object>(table: T): (keyof T & string)[] => Object.keys(table) as (keyof T & string)[];

/** The name under which a table holds `value`. */
export function nameOf<T extends object>(table: T, value: unknown): (keyof T & string) | undefined {
  return keysOf(table).find((name) => table[name] === value);
}

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

/**
 * As `text.charCodeAt(at)`, for a loop over every character. V8 keeps strings in many forms, and once a loop has met
 * more than four, it looks the method up again for each character.
 */
export const codeAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);

/** What a form leaves in a field that is not set. */
export const isBlank = (value: unknown): boolean => value === undefined || value === null || value === "";

/** Upper-case hex digits, padded with zeros. */
export const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, "0");

/** The most milliseconds that a timer can hold: 24 days. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export const ignore = (): void => undefined;

/** Lets other work run. Long computations await this often enough to keep Node-RED responsive. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Runs `make` on the first call and keeps its result. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** The candidate that a misspelt name most likely meant, if any is close. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const given = name.slice(0, 40).toLowerCase();
  let best: string | undefined;
  // A name of which nothing is left was not misspelt.
  let bestDistance = Math.min(given.length - 1, Math.max(2, given.length / 2)) + 0.5;
  for (const candidate of candidates) {
    const distance = editDistance(given, candidate.toLowerCase());
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

export interface Deferred<T> {
  promise: Promise<T>;
  resolve: (value: T) => void;
  reject: (error: Error) => void;
}

/** A promise to settle later. Its rejection is harmless even if nobody is listening any more. */
export function deferred<T>(): Deferred<T> {
  let resolve: Deferred<T>["resolve"] = ignore;
  let reject: Deferred<T>["reject"] = ignore;
  const promise = new Promise<T>((...settlers) => {
    [resolve, reject] = settlers;
  });
  promise.catch(ignore);
  return { promise, resolve, reject };
}

/** Waits for `work`, but no longer than `ms`. Its result and its failure are not passed on. */
export async function waitUpTo(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  await Promise.race([work.catch(ignore), late]);
  clearTimeout(timer);
}
