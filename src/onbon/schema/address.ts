/** The `address` field of both nodes. */
import { field, scalar } from "../../schema/fields";
import { ALL, ANY } from "../codec/tables/codes";

export type Address = number | "any" | "all";

function readAddress(given: unknown): Address | undefined {
  const word = typeof given === "string" || typeof given === "number" ? String(given).trim().toLowerCase() : "";
  const number = word === "" ? NaN : Number(word);
  if (word === "any" || number === ANY) return "any";
  if (word === "all" || number === ALL) return "all";
  return Number.isInteger(number) && number >= 0 && number < ANY ? number : undefined;
}

export const ADDRESSING = {
  address: field(
    scalar<Address>({ control: "line", allowed: "any, all, or a screen number up to 65533" }, readAddress).default(
      "any",
    ),
    "The screen number, where several controllers share a line. `any` suits a lone controller; `all` reaches every one, and none answers.",
  ),
};

export function addressCode(address: Address): number {
  return typeof address === "number" ? address : { any: ANY, all: ALL }[address];
}

/** Whether two addresses may mean the same controller. */
export const mayCoincide = (a: Address, b: Address): boolean =>
  a === b || typeof a === "string" || typeof b === "string";

/** For the wire log and errors: nothing for a lone controller. */
export function onScreen(address: Address): string {
  return typeof address === "number" ? ` on screen ${address}` : { any: "", all: " on all screens" }[address];
}

/** The name under which the link keeps track of a controller's silence. None answers for all. */
export const answeringAddress = (address: Address): string | undefined =>
  address === "all" ? undefined : String(address);
