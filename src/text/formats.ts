/** The formats that follow a bar in a placeholder, such as `fixed 1 | pad 5`, and that table columns take. */
import { types } from "node:util";
import { invalid, quote } from "../base/errors";
import { isRecord, lookUp, nearest } from "../base/util";
import { numberWriter, writeDate } from "./locale";
import { isMissing, parseJson, toNumber, toText, withoutNoise, type ValueContext } from "./values";

/** Gives undefined if the value is not what the format takes. */
type Apply = (value: unknown, context: ValueContext) => unknown;

interface FormatRow {
  /** How it is written, for errors. */
  usage: string;
  /** What it can be applied to, for errors. */
  takes: string;
  /** Gives undefined if the arguments do not fit `usage`. */
  create(given: readonly string[]): Apply | undefined;
}

export interface Format {
  name: string;
  written: string;
  takes: string;
  apply: Apply;
}

const A_NUMBER = "a number such as 12.5";
const MAX_DECIMALS = 20;
const MAX_WIDTH = 1000;
/** Smaller numbers are seconds or mistakes: as milliseconds they would lie before 1973. */
export const EARLIEST_INSTANT = 1e11;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;
/** A quoted argument, a bar, or a word. */
const WORD = /"([^"]*)"|'([^']*)'|\||[^\s|]+/g;

function readCount(given: readonly string[], most: number): number | undefined {
  return given.length === 1 && /^\d+$/.test(given[0]) && Number(given[0]) <= most ? Number(given[0]) : undefined;
}

function numberStyle(options: Intl.NumberFormatOptions): Apply {
  const write = numberWriter(options);
  return (value, context) => {
    const number = toNumber(value);
    return number === undefined ? undefined : write(withoutNoise(number), context);
  };
}

function withDecimals(given: readonly string[], options: Intl.NumberFormatOptions): Apply | undefined {
  const decimals = readCount(given, MAX_DECIMALS);
  if (decimals === undefined) return undefined;
  return numberStyle({ ...options, minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

function onText(change: (text: string, context: ValueContext) => string): Apply {
  return (value, context) => {
    const text = toText(value, context);
    return text === undefined ? undefined : change(text, context);
  };
}

function withWidth(given: readonly string[], change: (text: string, width: number) => string): Apply | undefined {
  const width = readCount(given, MAX_WIDTH);
  return width === undefined ? undefined : onText((text) => change(text, width));
}

const withoutArguments =
  (apply: Apply): FormatRow["create"] =>
  (given) =>
    given.length === 0 ? apply : undefined;

function dateRow(style: "date" | "time" | "datetime"): FormatRow {
  const apply: Apply = (value, context) => {
    const iso = types.isDate(value) ? null : ISO_DATE.exec(toText(value, context)?.trim() ?? "");
    const zone = iso?.at(3);
    const epoch = iso ? Date.parse(`${iso[1]}T${iso.at(2) ?? "00:00"}${zone ?? "Z"}`) : readEpoch(value);
    if (Number.isNaN(new Date(epoch).getTime())) return undefined;
    // A time without a zone is on the reader's clock already, and must not be shifted.
    return writeDate(new Date(epoch), style, iso && !zone ? { locale: context.locale, timeZone: "UTC" } : context);
  };
  const takes = "a Date, ISO 8601 or epoch milliseconds (put times 1000 before it for seconds)";
  return { usage: style, takes, create: withoutArguments(apply) };
}

function readEpoch(value: unknown): number {
  if (types.isDate(value)) return value.getTime();
  const number = toNumber(value) ?? NaN;
  return number >= EARLIEST_INSTANT ? number : NaN;
}

function toList(value: unknown, context: ValueContext): readonly unknown[] | undefined {
  const list = typeof value === "string" || value instanceof Uint8Array ? parseJson(value, context) : value;
  return Array.isArray(list) ? list : undefined;
}

/** A row's cell. Its key may be a path, or may have kept the byte-order mark or the spaces of a CSV heading. */
export function findCell(row: Readonly<Record<string, unknown>>, key: string): unknown {
  if (Object.hasOwn(row, key)) return row[key];
  for (const name in row) if (name.trim() === key) return row[name];
  const dot = key.indexOf(".");
  const inner = dot > 0 ? lookUp(row, key.slice(0, dot)) : undefined;
  return isRecord(inner) ? findCell(inner, key.slice(dot + 1)) : undefined;
}

/** As in a spreadsheet, a blank cell adds nothing. But a key that no row has is a mistake, and not a total of 0. */
function sum(rows: readonly unknown[], keys: readonly string[]): number | undefined {
  const unseen = new Set(rows.length > 0 ? keys : []);
  let total = 0;
  for (const row of rows) {
    const cells = keys.length === 0 ? [row] : keys.map((key) => (isRecord(row) ? findCell(row, key) : undefined));
    let product = 1;
    for (const [at, cell] of cells.entries()) {
      if (cell !== undefined) unseen.delete(keys[at]);
      product *= isMissing(cell) || cell === "" ? 0 : (toNumber(cell) ?? NaN);
    }
    total += product;
  }
  return unseen.size === 0 && Number.isFinite(total) ? withoutNoise(total) : undefined;
}

const FORMATS: Readonly<Record<string, FormatRow>> = {
  fixed: { usage: "fixed 2", takes: A_NUMBER, create: (given) => withDecimals(given, { useGrouping: false }) },
  number: {
    usage: "number, or number 2",
    takes: A_NUMBER,
    create: (given) => (given.length === 0 ? numberStyle({}) : withDecimals(given, {})),
  },
  currency: {
    usage: "currency EUR",
    takes: A_NUMBER,
    create: (given) =>
      /^[a-z]{3}$/i.test(given.join(" ")) ? numberStyle({ style: "currency", currency: given[0] }) : undefined,
  },
  percent: {
    usage: "percent, or percent 1",
    takes: A_NUMBER,
    create: (given) => withDecimals(given.length === 0 ? ["0"] : given, { style: "percent" }),
  },
  date: dateRow("date"),
  time: dateRow("time"),
  datetime: dateRow("datetime"),
  times: {
    usage: "times 100",
    takes: A_NUMBER,
    create(given) {
      const factor = toNumber(given.join(" "));
      if (factor === undefined) return undefined;
      return (value) => toNumber(withoutNoise((toNumber(value) ?? NaN) * factor));
    },
  },
  pad: {
    usage: "pad 5",
    takes: "text or a number",
    create: (given) =>
      withWidth(given, (text, width) => " ".repeat(width - firstCharacters(text, width).length) + text),
  },
  truncate: {
    usage: "truncate 20",
    takes: "text or a number",
    create: (given) => withWidth(given, (text, width) => firstCharacters(text, width).join("")),
  },
  upper: {
    usage: "upper",
    takes: "text",
    create: withoutArguments(onText((text, { locale }) => text.toLocaleUpperCase(locale))),
  },
  lower: {
    usage: "lower",
    takes: "text",
    create: withoutArguments(onText((text, { locale }) => text.toLocaleLowerCase(locale))),
  },
  count: {
    usage: "count",
    takes: "a list",
    create: withoutArguments((value, context) => toList(value, context)?.length),
  },
  sum: {
    usage: "sum price, or sum quantity price",
    takes: "a list whose rows have numbers under those keys",
    create(keys) {
      if (keys.length > 2) return undefined;
      return (value, context) => {
        const rows = toList(value, context);
        return rows && sum(rows, keys);
      };
    },
  },
  default: {
    usage: 'default "text"',
    takes: "anything",
    create: (given) => (given.length === 1 ? (value) => value ?? given[0] : undefined),
  },
};

/** Up to `count` characters, each with its accents. */
const firstCharacters = (text: string, count: number): string[] =>
  text
    .slice(0, count * 32)
    .match(/\P{M}\p{M}*/gu)
    ?.slice(0, count) ?? [];

/** Reads a chain of formats. `subject` starts its errors. */
export function parseFormats(chain: string, subject: string): Format[] {
  const steps: string[][] = [[]];
  for (const match of chain.matchAll(WORD)) {
    if (match[0] === "|") steps.push([]);
    else steps[steps.length - 1].push(match.at(1) ?? match.at(2) ?? match[0]);
  }
  return steps.map(([word = "", ...given]) => {
    const name = word.toLowerCase();
    const row = lookUp(FORMATS, name);
    if (!row) {
      const meant = nearest(name, Object.keys(FORMATS));
      const hint = meant ? `Did you mean "${meant}"?` : `The formats are ${Object.keys(FORMATS).join(", ")}.`;
      throw invalid(`${subject} has the unknown format ${quote(word)}. ${hint}`);
    }
    const written = [name, ...given].join(" ");
    const apply = row.create(given);
    if (!apply) throw invalid(`${subject} has the format ${quote(written)}. Write it as: ${row.usage}.`);
    return { name, written, takes: row.takes, apply };
  });
}

/**
 * A missing value passes through the formats until a `default` fills it, whose text then passes by any format that does
 * not take it. Any other value that a format does not take is an error, which `subject` starts.
 */
export function applyFormats(
  given: unknown,
  formats: readonly Format[],
  context: ValueContext,
  subject: string,
): unknown {
  let value = given;
  for (const { name, written, takes, apply } of formats) {
    if (isMissing(value) && name !== "default") continue;
    const result = apply(value, context);
    if (result === undefined && !isMissing(given)) {
      throw invalid(`${subject} is ${quote(value)}, but ${written} needs ${takes}.`);
    }
    value = result ?? value;
  }
  return value;
}
