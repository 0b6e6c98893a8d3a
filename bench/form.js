// escpos-print with placeholders and a bound table on its form, against the same blocks in a payload.
const assert = require("node:assert/strict");
const { figure, race, report, withNodeRed } = require("./measure");

const DISHES = ["Café crème", "Käsespätzle", "Crêpe à l'orange", "Tomato soup", "Jalapeño dip", "Fish & chips"];
const COLUMNS = [
  { key: "qty", heading: "Qty" },
  { key: "name", heading: "Item" },
  { key: "price", heading: "Price", format: "fixed 2" },
];

const blocks = ({ id, guest, items, total }) => [
  { text: `Order ${id}`, align: "center", size: 2 },
  { text: `For ${guest}`, align: "center" },
  { rule: true },
  { table: items, columns: COLUMNS },
  { rule: true },
  { text: `Total ${total}`, align: "right", bold: true },
  { qr: `https://example.com/r/${id}` },
];
const FORM = blocks({
  id: "{{payload.id}}",
  guest: "{{payload.guest}}",
  items: "{{payload.items}}",
  total: "{{payload.items | sum qty price | fixed 2}}",
});

const orderOf = (id) => ({
  id,
  guest: `guest ${id % 40}`,
  items: Array.from({ length: 12 }, (_, at) => ({
    qty: 1 + (at % 3),
    name: DISHES[(id + at) % DISHES.length],
    price: ((id + at) % 40) / 4,
  })),
});

/** What a function node before the printer would do. */
function payloadOf(order) {
  const total = order.items.reduce((sum, { qty, price }) => sum + qty * price, 0);
  return blocks({ ...order, total: total.toFixed(2) });
}

void withNodeRed(async ({ deploy, send }) => {
  const encoding = { type: "escpos-print", encodeOnly: true, model: "tm-t20" };
  await deploy([
    { id: "form", ...encoding, content: FORM },
    { id: "plain", ...encoding },
  ]);
  const contenders = [(id) => send("form", orderOf(id)), (id) => send("plain", payloadOf(orderOf(id)))];
  assert.deepEqual((await contenders[0](7)).payload, (await contenders[1](7)).payload);
  const [form, plain] = await race(contenders, { rounds: 3001, warmUp: 2000 });
  report(
    "A form with placeholders and a bound table",
    `${figure(form)} ms; the same blocks as a payload ${figure(plain)} ms: ${figure(plain / form)} of its rate`,
    plain / form >= 0.8,
  );
});
