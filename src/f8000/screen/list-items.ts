/** The items of a list that the operator selects from: the rows of a table, or the entries of a template's section. */
import { toJson } from "../../base/json";
import { isRecord } from "../../base/util";

export interface ListItem {
  item: unknown;
  /** From 0. */
  index: number;
  /** Tells whether a refreshed list still has the same item in this place. */
  identity: string;
  isTableRow: boolean;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The flow may change its own objects later. Those with functions in them, as some databases give, go through JSON. */
export const copyItems = (items: readonly unknown[]): unknown[] =>
  attempt(() => structuredClone([...items])) ??
  items.map((item) => attempt((): unknown => JSON.parse(toJson(item) ?? "null")));

function firstValue(item: unknown): unknown {
  if (isRecord(item)) return item.id ?? Object.values(item).at(0);
  return Array.isArray(item) ? item.at(0) : item;
}

/** Takes what `copyItems` gives. An item is known by its `id` or else its first value, or by all of it if those repeat. */
export function toListItems(items: readonly unknown[], { isTableRow }: { isTableRow: boolean }): ListItem[] {
  const describe = (value: unknown): string =>
    typeof value === "string" || typeof value === "number" ? String(value) : (attempt(() => toJson(value)) ?? "");
  let identities = items.map((item) => describe(firstValue(item)));
  if (new Set(identities).size < items.length) identities = items.map(describe);
  return items.map((item, index) => ({ item, index, identity: identities[index], isTableRow }));
}
