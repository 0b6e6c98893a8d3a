/** The columns of listings that come as rows, and how a header is recognised. */
import { keysOf } from "../../base/util";

/** Each column and its other names, without letter case, spaces or punctuation. */
const COLUMNS = {
  channel: ["channelid", "station"],
  name: ["channelname", "callletters", "callsign"],
  number: ["channelnumber", "lcn"],
  title: ["program", "programme", "show"],
  start: ["starttime", "starts", "begin", "time", "from"],
  stop: ["stoptime", "end", "endtime", "ends", "until", "to"],
  date: ["day", "days", "weekday", "weekdays", "dayofweek", "startdate"],
  duration: ["minutes", "length"],
  summary: ["description", "desc"],
  category: ["categories", "genre"],
  rating: ["contentrating"],
  year: ["releaseyear"],
  tags: [],
};
export type Column = keyof typeof COLUMNS;

const BY_NAME = new Map(
  keysOf(COLUMNS).flatMap((column) => [column, ...COLUMNS[column]].map((name) => [name, column])),
);

export function cellText(value: unknown): string {
  if (typeof value === "string") return value.trim();
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  return Array.isArray(value)
    ? value
        .slice(0, 20)
        .filter((part) => typeof part === "string")
        .join(", ")
    : "";
}

/** A heading as `COLUMNS` would spell it. */
export const normalizeHeading = (heading: unknown): string =>
  cellText(heading)
    .slice(0, 40)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^a-z]/g, "");

export const findColumn = (normalized: string): Column | undefined => BY_NAME.get(normalized);

export function isHeader(headings: readonly unknown[]): boolean {
  const columns = headings.map((heading) => findColumn(normalizeHeading(heading)));
  const hasChannel = columns.some((column) => column === "channel" || column === "name" || column === "number");
  return hasChannel && columns.includes("title") && columns.includes("start");
}
