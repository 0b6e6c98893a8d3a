// A table of 10,000 rows on a virtual 3270: taking it in, and turning a page from the key to the new screen.
const { setImmediate: nextTurn } = require("node:timers/promises");
const { protocol } = require("../dist/src/f8000/protocol");
const { Device } = require("../dist/src/protocol/device");
const { readPayload } = require("../dist/src/protocol/read-payload");
const { readSettings } = require("../dist/src/protocol/settings");
const { figure, race, report } = require("./measure");

const columns = [
  { key: "code", heading: "Code" },
  { key: "name", heading: "Item" },
  { key: "qty", heading: "Qty" },
  { key: "price", heading: "Price", format: "fixed 2" },
];
const rows = (seed) =>
  Array.from({ length: 10_000 }, (_, at) => ({
    code: `A${at}`,
    name: `Hexagon socket head screw M${(at + seed) % 24}`,
    qty: (at * 37) % 500,
    price: at / 7,
  }));

async function main() {
  const { link, driver, virtual } = new Device(protocol, readSettings(protocol, { model: "tn3270" }));
  const spec = protocol.nodes["f8000-screen"];
  const tables = [rows(0), rows(1)];
  const show = async (call) => {
    const fields = { text: "STOCK", table: tables[call % 2], columns, select: "e, d", reset: true };
    const { payload, scope } = readPayload(spec.schema, fields, {}, () => {});
    const job = await spec.send(driver, payload, { owner: "bench", warn() {}, scope, message: {}, form: {} });
    return job.outcome;
  };
  const isLocked = () => virtual.simulation.controls().find(({ name }) => name === "inhibited").on;
  const turnPage = async () => {
    virtual.operate("pf8", true);
    while (isLocked()) await nextTurn();
  };

  const [accept] = await race([show]);
  const [turn] = await race([turnPage], { calls: 20 });
  if (!/Page 361 of/.test(virtual.simulation.text())) throw new Error("The pages were not turned.");
  report("A terminal's table of 10,000 rows, taken in", `${figure(accept)} ms`);
  report("A page of it turned, with the virtual terminal's own work", `${figure(turn)} ms`, turn < 5);
  await link.close();
}

void main();
