/** The kinds of block that the receipt designer offers: how each starts, and which fields it shows. */
import { isBlank, isRecord } from "../../../src/base/util";
import { BLOCK_KINDS } from "../../../src/escpos/schema/block-kinds";
import { readPlaceholder, shortenPlaceholders, writePlaceholder } from "../base/placeholders";
import { proposeSums, tableOf } from "../base/proposals";
import type { Sample } from "../base/sample";
import { say } from "../base/texts";
import { asText, type Values } from "../base/validate";
import type { Heading } from "./entry-list";
import type { Block } from "./receipt-blocks";

interface Kind {
  icon: string;
  /** The fields in view. */
  shown: string[];
  /** The fields that are folded away. */
  folded: string[];
  /** It takes the lettering of text too. */
  hasLettering?: boolean;
  /** Its first values. Without them the kind has no button. */
  start?: (sample: Sample) => Values;
}

const MARGINS = ["marginLeft", "marginRight"];
const TEXT_LAYOUT = [...MARGINS, "lineSpacing", "upsideDown"];

/** The value that most likely numbers an order. */
export function idIn(sample: Sample): string | undefined {
  const isId = /(^|[._])(id|number|no|order|ticket|sku|code)$|Id$|Number$/;
  return sample.plainValues.find(({ name }) => name.startsWith("payload") && isId.test(name))?.name;
}

function startTable(sample: Sample): Values {
  const rows = sample.tables.at(0);
  return rows ? tableOf(rows) : { table: writePlaceholder("payload") };
}

function startTotal(sample: Sample): Values {
  const given = sample.numbers.find(({ name }) => /total$/i.test(name));
  const rows = sample.tables.at(0);
  const sum = proposeSums(rows?.value).at(0);
  const summed = rows && sum ? writePlaceholder(rows.name, `${sum} | fixed 2`) : "";
  const amount = given ? writePlaceholder(given.name, "fixed 2") : summed;
  return { table: [[say("receipt.total"), amount]], columns: [{ align: "left" }, { align: "right" }], bold: true };
}

function startCode(sample: Sample): string | undefined {
  const name = idIn(sample);
  return name && writePlaceholder(name);
}

const simple = (icon: string, name: string): Kind => ({ icon, shown: [name], folded: [] });

export const KINDS = {
  image: {
    icon: "fa-picture-o",
    shown: ["image", "width", "align"],
    folded: ["height", "dither", "lighten", "color", ...MARGINS, "upsideDown"],
    start: () => ({ image: undefined }),
  },
  text: {
    icon: "fa-font",
    shown: ["size", "align", "bold", "invert", "italic"],
    folded: TEXT_LAYOUT,
    hasLettering: true,
    start: () => ({ text: undefined }),
  },
  table: { icon: "fa-table", shown: [], folded: ["align", ...TEXT_LAYOUT], hasLettering: true, start: startTable },
  total: { icon: "fa-calculator", shown: ["size", "bold"], folded: TEXT_LAYOUT, hasLettering: true, start: startTotal },
  rule: {
    icon: "fa-minus",
    shown: ["rule"],
    folded: ["height", "font", ...MARGINS],
    start: () => ({ rule: "single" }),
  },
  qr: {
    icon: "fa-qrcode",
    shown: ["qr", "size", "align"],
    folded: ["correction", "draw", ...MARGINS],
    start: (sample) => ({ qr: startCode(sample) }),
  },
  barcode: {
    icon: "fa-barcode",
    shown: ["barcode", "type", "align"],
    folded: ["size", "height", "caption", "font", "draw", ...MARGINS],
    start: (sample) => ({ barcode: startCode(sample) }),
  },
  feed: { ...simple("fa-arrows-v", "feed"), start: () => ({ feed: 1 }) },
  template: { icon: "fa-code", shown: [], folded: [], start: () => ({ template: undefined }) },
  content: { ...simple("fa-envelope-o", "content"), start: () => ({}) },
  pdf417: { icon: "fa-barcode", shown: ["pdf417", "size", "align"], folded: ["draw", ...MARGINS] },
  logo: { icon: "fa-picture-o", shown: ["logo", "size", "align"], folded: MARGINS },
  page: { icon: "fa-th-large", shown: ["page"], folded: ["height", "draw"] },
  space: simple("fa-arrows-v", "space"),
  cut: simple("fa-scissors", "cut"),
  drawer: simple("fa-money", "drawer"),
  beep: simple("fa-bell-o", "beep"),
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

export const kindNamed = (name: KindName): Kind => KINDS[name];

/** A total is a table of one row: a label and an amount. */
export function totalCells({ table }: Values): string[] | undefined {
  const cells: unknown = Array.isArray(table) && table.length === 1 ? table[0] : undefined;
  const isPair = Array.isArray(cells) && cells.length === 2 && cells.every((cell) => typeof cell === "string");
  return isPair ? cells : undefined;
}

export function kindOf({ part, values }: Block): KindName {
  if ("template" in values) return "template";
  if (part !== "main" && totalCells(values)) return "total";
  return BLOCK_KINDS.find((kind) => kind in values) ?? (part === "main" ? "content" : "text");
}

function summaryOf(kind: KindName, values: Values): string {
  if (kind === "content" && isBlank(values.content)) return "msg.payload";
  if (kind === "total") return shortenPlaceholders(totalCells(values)?.join(" ") ?? "");
  const value = values[kind];
  if (kind === "rule" || (kind === "image" && asText(value).startsWith("data:"))) return "";
  if (isRecord(value) || Array.isArray(value)) return "";
  return readPlaceholder(value)?.name ?? shortenPlaceholders(asText(value));
}

export function describeBlock(block: Block): Heading {
  const kind = kindOf(block);
  const condition = isBlank(block.values.when)
    ? ""
    : ` (${say("condition.if", { condition: asText(block.values.when) })})`;
  return { icon: KINDS[kind].icon, title: say(`blocks.${kind}`), summary: summaryOf(kind, block.values) + condition };
}
