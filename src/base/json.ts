import { yieldIfBusy } from "./event-loop";
import { isRecord } from "./util";

/** The entries of a list that lies inside another list are small enough to be written in one go. */
const LISTS_TO_OPEN = 2;

/** JSON has no BigInt, which databases give for large ids. A replacer is slow, so it is tried last. */
export function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, (_, member: unknown) => (typeof member === "bigint" ? String(member) : member));
  }
}

function* jsonPieces(value: unknown, listsToOpen: number): Generator<string> {
  if (listsToOpen > 0 && Array.isArray(value)) {
    yield "[";
    for (const [at, entry] of value.entries()) {
      if (at > 0) yield ",";
      yield* jsonPieces(entry ?? null, listsToOpen - 1);
    }
    yield "]";
  } else if (listsToOpen > 0 && isRecord(value) && !("toJSON" in value)) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    yield "{";
    for (const [at, [name, field]] of fields.entries()) {
      yield `${at > 0 ? "," : ""}${JSON.stringify(name)}:`;
      yield* jsonPieces(field, listsToOpen);
    }
    yield "}";
  } else {
    yield toJson(value) ?? "null";
  }
}

/** What `toJson` gives, without holding the event loop for megabytes. The value must not change meanwhile. */
export async function stringifyInSlices(value: unknown): Promise<string> {
  let text = "";
  for (const piece of jsonPieces(value, LISTS_TO_OPEN)) {
    text += piece;
    await yieldIfBusy();
  }
  return text;
}
