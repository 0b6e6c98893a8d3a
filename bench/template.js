// A ReceiptLine template and its values to a print job, against the receiptline library alone on the finished markup.
const receiptline = require("receiptline");
const { escpos } = require("..");
const { figure, race, report } = require("./measure");

const DISHES = ["Café crème", "Käsespätzle", "Crêpe à l'orange", "Tomato soup", "Jalapeño dip", "Fish & chips"];
const markup = (order, rows, total) =>
  `^^^Order ${order}\n---\n{width:4,*,10}\n${rows}{width:auto}\n---\n"TOTAL" | "${total}"\n\nThank you\n` +
  `{code:${order}; option:code128,2,72,hri}`;
const TEMPLATE = markup("{{order}}", "{{#items}}\n{{qty}} |{{name}} | {{price}}\n{{/items}}\n", "{{total}}");

const valuesOf = (order) => ({
  order,
  total: `${order}.70`,
  items: Array.from({ length: 20 }, (_, at) => ({
    qty: 1 + (at % 3),
    name: DISHES[(order + at) % DISHES.length],
    price: `${(order + at) % 90}.50`,
  })),
});

const ours = (order) => escpos.encodeReceipt({ template: TEMPLATE, values: valuesOf(order) }, { model: "tm-t20" });

function theirs(order) {
  const { items, total } = valuesOf(order);
  const rows = items.map(({ qty, name, price }) => `${qty} |${name} | ${price}\n`).join("");
  const options = { cpl: 48, encoding: "cp858", command: "escpos" };
  return Buffer.from(receiptline.transform(markup(order, rows, total), options), "binary");
}

void race([ours, theirs], { rounds: 1001, warmUp: 2000 }).then(([own, peer]) =>
  report(
    "A ReceiptLine template of 20 items",
    `${figure(own)} ms; receiptline alone ${figure(peer)} ms: ${figure(peer / own)} of its rate`,
    peer / own >= 0.7,
  ),
);
