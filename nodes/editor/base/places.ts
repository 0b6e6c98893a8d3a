/** The place on a display that a node writes, so that two nodes do not take the same one by accident. */
import { lookUp } from "../../../src/base/util";
import { nodesOnLink } from "./flow";
import { commandOf } from "./node-fields";
import { asText, type Values } from "./validate";

interface PlaceKind {
  field: string;
  /** The first is what a blank means. */
  all: (string | number)[];
  /** The fields that say which device on the link it is, each with what a blank means. */
  device: Record<string, string>;
  applies?: (values: Values) => boolean;
}

const LETTERS = Array.from("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
const numbers = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
const SIGN = { address: "00", typeCode: "Z" };

const KINDS: Record<string, PlaceKind> = {
  "alpha-text": { field: "label", all: LETTERS, device: SIGN, applies: ({ priority }) => asText(priority) !== "true" },
  "alpha-string": { field: "label", all: [...numbers(1, 9).map(String), ...LETTERS], device: SIGN },
  "alpha-picture": { field: "label", all: LETTERS, device: SIGN },
  "onbon-dynamic-area": { field: "area", all: numbers(0, 31), device: { address: "any" } },
  "guide-command": {
    field: "number",
    all: numbers(1, 45),
    device: { select: "*" },
    applies: (values) => commandOf(values) === "local-ad",
  },
};

function kindOf(type: string, values: Values): PlaceKind | undefined {
  const kind = lookUp(KINDS, type);
  return kind?.applies?.(values) === false ? undefined : kind;
}

/** The field that holds a form's place, and the place. Undefined if the form has none. */
export function placeOf(type: string, values: Values): { field: string; name: string } | undefined {
  const kind = kindOf(type, values);
  return kind && { field: kind.field, name: asText(values[kind.field]) || String(kind.all[0]) };
}

/** The other nodes of this type that write to the same device. */
export function neighboursOf(node: EditorNode, values: Values, linkId: string): EditorNode[] {
  const device = Object.entries(lookUp(KINDS, node.type)?.device ?? {});
  const deviceOf = (form: Values): string => device.map(([name, blank]) => asText(form[name]) || blank).join();
  return nodesOnLink(node.type, linkId).filter((other) => other.id !== node.id && deviceOf(other) === deviceOf(values));
}

export function sharersOf(node: EditorNode, values: Values, linkId: string): EditorNode[] {
  const own = placeOf(node.type, values)?.name;
  // A node that only removes content is meant to name another's place.
  if (own === undefined || values.clear) return [];
  return neighboursOf(node, values, linkId).filter((other) => !other.clear && placeOf(other.type, other)?.name === own);
}

export function freePlace(node: EditorNode, values: Values, linkId: string): string | number | undefined {
  const taken = neighboursOf(node, values, linkId).map((other) => placeOf(other.type, other)?.name);
  return kindOf(node.type, values)?.all.find((place) => !taken.includes(String(place)));
}
