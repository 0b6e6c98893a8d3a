// The flow in the README's picture: a shop receipt, open in its form.
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" width="120" height="96" viewBox="0 0 60 48">
<g fill="none" stroke="#000" stroke-width="3" stroke-linecap="round">
<path d="M19 3q-4 4 0 7t0 6M28 3q-4 4 0 7t0 6M37 3q-4 4 0 7t0 6M45 24h3a5 5 0 0 1 0 11h-6M8 46h42"/></g>
<path d="M11 20h35v8a15 15 0 0 1-15 15h-5a15 15 0 0 1-15-15z"/></svg>`;

const ORDER = {
  id: 1042,
  items: [
    { qty: 2, item: "Flat white", price: 3.4 },
    { qty: 1, item: "Crème brûlée", price: 5.5 },
    { qty: 3, item: "Almond croissant", price: 2.9 },
  ],
};

const RECEIPT = [
  { image: `data:image/svg+xml;base64,${Buffer.from(LOGO).toString("base64")}` },
  { text: "Order {{payload.id}}", size: 2, align: "center" },
  {
    table: "{{payload.items}}",
    columns: [
      { key: "qty", heading: "Qty" },
      { key: "item", heading: "Item" },
      { key: "price", heading: "Each", format: "fixed 2" },
    ],
  },
  { rule: "single" },
  {
    table: [["Total", "{{payload.items | sum qty price | fixed 2}}"]],
    columns: [{ align: "left" }, { align: "right" }],
    bold: true,
  },
  { qr: "order-{{payload.id}}" },
];

const DESIGNER_FLOW = [
  { id: "tab", type: "tab", label: "Shop" },
  { id: "link", type: "placard-link", name: "Counter", protocol: "escpos", model: "generic-58", locale: "en-GB" },
  { id: "in", type: "http in", z: "tab", x: 110, y: 60, url: "/orders", method: "post", wires: [["node"]] },
  {
    id: "node",
    type: "escpos-print",
    z: "tab",
    x: 130,
    y: 140,
    name: "Shop receipt",
    link: "link",
    content: RECEIPT,
    jobId: "order-{{payload.id}}",
    sample: JSON.stringify({ payload: ORDER }),
    wires: [["out"]],
  },
  { id: "out", type: "http response", z: "tab", x: 150, y: 220, name: "Printed", wires: [] },
];

module.exports = { DESIGNER_FLOW };
