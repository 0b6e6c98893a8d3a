/** What a key means on the screen that it was pressed on. */
import { noteSecret } from "../../base/secrets";
import { toPosition } from "../models";
import type { Refusal } from "../screen/form";
import type { Version } from "../screen/versions";
import type { KeyPress } from "./connection";
import type { TerminalEvent } from "./events";

export type Entry = Pick<TerminalEvent, "payload" | "screen" | "key" | "cursor" | "page" | "selected" | "sessionData">;

export type KeyMeaning = { entry: Entry } | { turnTo: number } | { refusal: Refusal; isSilent?: boolean };

export const PAGING_KEYS = { pf7: -1, pf8: 1 } as const;

const keyLabel = (key: string): string => (/\d/.test(key) ? key.toUpperCase() : key[0].toUpperCase() + key.slice(1));

/** Takes the key's fields into their form, whatever becomes of the key. `isHeard` says if the flow listens for it. */
export function readKey(press: KeyPress, version: Version, { isHeard }: { isHeard: boolean }): KeyMeaning {
  const { key, fields, values } = press;
  const { form, inputs, paging } = version;
  if (fields) form?.takeFields(fields);
  if (version.hasHiddenOrders) for (const text of fields?.values() ?? []) noteSecret(text);
  if (values) form?.takeValues(values);

  if (paging && (key === "pf7" || key === "pf8")) {
    const refusal = form?.validate(inputs.filter(({ listed }) => listed?.isTableRow));
    if (refusal) return { refusal };
    const turnTo = paging.page + PAGING_KEYS[key];
    if (turnTo >= 1 && turnTo <= paging.pages) return { turnTo };
    return { refusal: { message: `This is the ${turnTo < 1 ? "first" : "last"} page.` }, isSilent: true };
  }
  if (!isHeard) return { refusal: { message: `${keyLabel(key)} is not in use here.` }, isSilent: true };
  const refusal = key === "enter" ? form?.validate(inputs) : undefined;
  return refusal ? { refusal } : { entry: toEntry(press, version) };
}

function toEntry(press: KeyPress, version: Version): Entry {
  const { form, inputs, paging, model, sessionData } = version;
  const cursor = press.cursor === undefined ? undefined : toPosition(press.cursor, model);
  const hasList = paging?.isSelectable === true || inputs.some(({ listed }) => listed);
  return {
    payload: form ? valuesByName(version) : valuesByPlace(press, version),
    screen: version.name,
    key: press.key,
    cursor,
    sessionData,
    ...(paging && { page: paging.page }),
    ...(form && hasList && { selected: form.selections(inputs) }),
  };
}

function valuesByName({ form, inputs, named }: Version): Record<string, string> {
  const own = inputs.filter(({ listed }) => !listed?.isTableRow);
  return Object.fromEntries([...named, ...own.map(({ name }) => [name, form?.values.get(name) ?? ""] as const)]);
}

/** The fields that a flow has made with its own orders have no names. */
function valuesByPlace({ fields = new Map<number, string>(), text }: KeyPress, { model }: Version): object {
  if (text !== undefined) return { text };
  const entries = [...fields].map(([address, typed]) => {
    const { row, col } = toPosition(address, model);
    return [`${row},${col}`, typed.trimEnd()] as const;
  });
  return Object.fromEntries(entries);
}
