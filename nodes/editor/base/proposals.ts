/** Guesses from a sample what a table's columns and its total should be. */
import { isRecord } from "../../../src/base/util";
import { writePlaceholder } from "./placeholders";
import { isNumeric, type SampleValue } from "./sample";
import type { Values } from "./validate";

const MAX_PROPOSED = 5;
const QUANTITY = /^(qty|quantity|count|units|pcs|数量)$/i;
const LINE_TOTAL = /total|amount|金额|小计/i;
const PRICE = /price|cost|each|价/i;

const recordsIn = (rows: unknown): Values[] => (Array.isArray(rows) ? rows.filter(isRecord) : []);

/** The keys of a list's rows whose values can stand in a cell. */
export function keysIn(rows: unknown): string[] {
  const cells = recordsIn(rows).flatMap((row) => Object.entries(row));
  return [...new Set(cells.filter(([, cell]) => typeof cell !== "object").map(([key]) => key.trim()))];
}

const cellsIn = (rows: unknown, key: string): unknown[] => recordsIn(rows).flatMap((row) => row[key] ?? []);
const numericKeys = (rows: unknown): string[] => keysIn(rows).filter((key) => cellsIn(rows, key).every(isNumeric));

/** `unit_price` and `unitPrice` both give "Unit price". */
export function headingFor(name: string): string {
  const key = name.slice(name.lastIndexOf(".") + 1);
  const words = key.replace(/(?<=\p{Ll})\p{Lu}/gu, (letter) => ` ${letter.toLowerCase()}`).replace(/[_-]+/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function proposeColumns(rows: unknown): Values[] | undefined {
  const numeric = numericKeys(rows);
  const columnFor = (key: string): Values => {
    const isMoney = PRICE.test(key) || LINE_TOTAL.test(key);
    const hasDecimals = numeric.includes(key) && (isMoney || cellsIn(rows, key).some((cell) => Number(cell) % 1 !== 0));
    return { key, heading: headingFor(key), ...(hasDecimals && { format: "fixed 2" }) };
  };
  const columns = keysIn(rows).slice(0, MAX_PROPOSED).map(columnFor);
  return columns.length > 0 ? columns : undefined;
}

export const tableOf = ({ name, value }: SampleValue): Values => ({
  table: writePlaceholder(name),
  columns: proposeColumns(value),
});

/** The formats that add a list up, the likeliest first. */
export function proposeSums(rows: unknown): string[] {
  const keys = numericKeys(rows);
  const sum = (...names: string[]): string =>
    ["sum", ...names.map((key) => (/\s/.test(key) ? `"${key}"` : key))].join(" ");
  const quantity = keys.find((key) => QUANTITY.test(key));
  const prices = keys.filter((key) => PRICE.test(key));
  const likely = [
    ...keys.filter((key) => LINE_TOTAL.test(key)).map((key) => sum(key)),
    ...prices.map((key) => (quantity ? sum(quantity, key) : sum(key))),
  ];
  return [...new Set([...likely, ...keys.map((key) => sum(key))])];
}
