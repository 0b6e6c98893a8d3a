/** Receipts to start from. Each goes by the form's sample where that suits it, and otherwise brings its own. */
import { writePlaceholder } from "../base/placeholders";
import { keysIn } from "../base/proposals";
import { isNumeric, type Sample } from "../base/sample";
import { say } from "../base/texts";
import type { Values } from "../base/validate";
import { idIn, KINDS } from "./receipt-kinds";

interface Starter {
  suits(sample: Sample): boolean;
  ownPayload(): unknown;
  blocks(sample: Sample): Values[];
}

const LINE = { rule: "single" };
const hasTable = (sample: Sample): boolean => sample.tables.length > 0;

const order = (): unknown => ({
  id: 1042,
  items: [
    { qty: 2, item: say("starters.firstItem"), price: 3.4 },
    { qty: 1, item: say("starters.secondItem"), price: 5.5 },
  ],
});

/** A line with the order's number, if the sample has one. */
function orderLine(sample: Sample, style: Values): Values[] {
  const name = idIn(sample);
  return name ? [{ text: `${say("starters.order")} ${writePlaceholder(name)}`, align: "center", ...style }] : [];
}

function kitchenTable(sample: Sample): Values {
  const { name, value } = sample.tables[0];
  const keys = keysIn(value).filter((key) => !/price|cost|total|amount|^id$|sku/i.test(key));
  return { table: writePlaceholder(name), columns: keys.map((key) => ({ key })), height: 2 };
}

export const STARTERS: Record<string, Starter> = {
  shop: {
    suits: hasTable,
    ownPayload: order,
    blocks: (sample) => [
      KINDS.image.start(),
      { text: say("starters.shopName"), size: 2, align: "center" },
      ...orderLine(sample, {}),
      LINE,
      KINDS.table.start(sample),
      LINE,
      KINDS.total.start(sample),
      { feed: 1 },
      KINDS.qr.start(sample),
      { text: say("starters.thanks"), align: "center" },
    ],
  },
  kitchen: {
    suits: hasTable,
    ownPayload: order,
    blocks: (sample) => [...orderLine(sample, { size: 2, invert: true }), LINE, kitchenTable(sample), LINE],
  },
  queue: {
    // An inject node's timestamp is no place in a queue.
    suits: (sample) => sample.numbers.some(({ value }) => isNumeric(value) && Number(value) < 1e6),
    ownPayload: () => 42,
    blocks: (sample) => [
      { text: say("starters.yourNumber"), size: 2, align: "center" },
      { text: writePlaceholder(idIn(sample) ?? sample.numbers[0].name), size: 8, align: "center" },
      { text: say("starters.pleaseWait"), align: "center" },
    ],
  },
  label: {
    suits: (sample) => idIn(sample) !== undefined,
    ownPayload: () => ({ name: say("starters.firstItem"), sku: "A-1042" }),
    blocks(sample) {
      const words = sample.plainValues.find(({ name, value }) => typeof value === "string" && name !== idIn(sample));
      return [{ text: words && writePlaceholder(words.name), size: 2, align: "center" }, KINDS.barcode.start(sample)];
    },
  },
};
