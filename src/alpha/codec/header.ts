/** A frame's header names its signs as pairs of a type code and an address: `Z00`, or `a01,r1?`. */
import { invalid } from "../../base/errors";
import { field, matching } from "../../schema/fields";
import { requirePermission, type Request } from "../../protocol/request";
import { EVERY_SIGN } from "./tables/codes";

export const ADDRESSING = {
  address: field(
    matching(
      /^[\dA-Fa-f?]{1,2}(, ?[\dA-Fa-f?]{1,2}){0,31}$/,
      'two hex digits such as "01", with ? as a wildcard, or several with commas',
    ).default("00"),
    "Which signs: `00` is all of them, `1?` is 10 to 1F, and commas list several.",
  ),
  typeCode: field(
    matching(
      /^[!-+\--/1-~](, ?[!-+\--/1-~]){0,31}$/,
      'one character such as "Z", or one for each address with commas',
    ).default("Z"),
    "Which kinds of sign: `Z` is all of them.",
  ),
};

export function headerOf({ address, typeCode }: { address: string; typeCode: string }, request: Request): string {
  if (address === "00" && typeCode === "Z") return "Z00";
  const [addresses, types] = [address.toUpperCase().split(/, ?/), typeCode.split(/, ?/)];
  if (types.includes("z"))
    requirePermission(request, "allowDangerous", 'typeCode "z", which erases the sign, is only for alpha-special and');
  if (types.length > 1 && addresses.length > 1 && types.length !== addresses.length) {
    throw invalid(
      `typeCode has ${types.length} entries and address has ${addresses.length}. Give one type code, or one for each address.`,
    );
  }
  const pair = (_: unknown, at: number): string =>
    (types.at(at) ?? types[0]) + (addresses.at(at) ?? addresses[0]).padStart(2, "0");
  return Array.from({ length: Math.max(types.length, addresses.length) }, pair).join(",");
}

export const pairsOf = (header: string): string[] => header.match(/...(?=,|$)/g) ?? [];

/** An address as a pattern, in which `?` is any digit. */
const patternOf = (pair: string): string => (pair.slice(1) === "00" ? "??" : pair.slice(1).toUpperCase());

export function addressMatches(pair: string, address: string): boolean {
  return [0, 1].every((at) => ["?", address[at]].includes(patternOf(pair)[at]));
}

/** Whether every sign that `narrow` addresses is also addressed by `wide`. */
export function covers(wide: string, narrow: string): boolean {
  if (wide === narrow) return true;
  const coversPair = (a: string, b: string): boolean =>
    (EVERY_SIGN.includes(a[0]) || a[0] === b[0]) && addressMatches(a, patternOf(b));
  return pairsOf(narrow).every((b) => pairsOf(wide).some((a) => coversPair(a, b)));
}

/** As `covers`, but false for two ways of naming the same signs. */
export const isWider = (wide: string, narrow: string): boolean =>
  wide !== narrow && covers(wide, narrow) && !covers(narrow, wide);

/** Whether one sign could be addressed by both. */
export function overlaps(first: string, second: string): boolean {
  if (first === second) return true;
  const isGroup = (pair: string): boolean => `${EVERY_SIGN}12#`.includes(pair[0]);
  const meet = (a: string, b: string): boolean =>
    (isGroup(a) || isGroup(b) || a[0] === b[0]) &&
    [0, 1].every((at) => patternOf(a)[at] === "?" || ["?", patternOf(a)[at]].includes(patternOf(b)[at]));
  return pairsOf(first).some((a) => pairsOf(second).some((b) => meet(a, b)));
}
