/** A frame's header names its signs as pairs of a type code and an address: `Z00`, or `a01,r1?`. */
import { invalid } from "../../base/errors";
import { requirePermission, type Request } from "../../protocol/request";
import { BROADCAST, ERASING_TYPE, EVERY_SIGN } from "./tables/codes";

export function encodeHeader({ address, typeCode }: { address: string; typeCode: string }, request: Request): string {
  if (address === "00" && typeCode === "Z") return BROADCAST;
  const addresses = address.split(/, ?/);
  const types = typeCode.split(/, ?/);
  if (types.includes(ERASING_TYPE)) {
    requirePermission(request, "allowDangerous", 'typeCode "z", which erases the sign, is only for alpha-special and');
  }
  if (types.length > 1 && addresses.length > 1 && types.length !== addresses.length) {
    throw invalid(
      `typeCode has ${types.length} entries and address has ${addresses.length}. Give one type code, or one for each address.`,
    );
  }
  return joinHeader(address, typeCode);
}

/** Pairs each type code with its address. */
export function joinHeader(address: string, typeCode: string): string {
  const addresses = address.toUpperCase().split(/, ?/);
  const types = typeCode.split(/, ?/);
  const pair = (_: unknown, at: number): string =>
    (types.at(at) ?? types[0]) + (addresses.at(at) ?? addresses[0]).padStart(2, "0");
  return Array.from({ length: Math.max(types.length, addresses.length) }, pair).join(",");
}

export const splitHeader = (header: string): string[] => header.match(/...(?=,|$)/g) ?? [];

/** An address as a pattern, in which `?` is any digit. */
const addressPattern = (pair: string): string => (pair.slice(1) === "00" ? "??" : pair.slice(1).toUpperCase());

export function addressMatches(pair: string, address: string): boolean {
  return [0, 1].every((at) => ["?", address[at]].includes(addressPattern(pair)[at]));
}

/** Whether every sign that `narrow` addresses is also addressed by `wide`. */
export function covers(wide: string, narrow: string): boolean {
  if (wide === narrow) return true;
  const coversPair = (a: string, b: string): boolean =>
    (EVERY_SIGN.includes(a[0]) || a[0] === b[0]) && addressMatches(a, addressPattern(b));
  return splitHeader(narrow).every((b) => splitHeader(wide).some((a) => coversPair(a, b)));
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
    [0, 1].every((at) => addressPattern(a)[at] === "?" || ["?", addressPattern(a)[at]].includes(addressPattern(b)[at]));
  return splitHeader(first).some((a) => splitHeader(second).some((b) => meet(a, b)));
}
