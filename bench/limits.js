// How soon input past a limit is refused, and what ten times the usual size costs below the limits.
const assert = require("node:assert/strict");
const { alpha, escpos, f8000, guide, onbon } = require("..");
const oversized = require("../test/reliability/oversized");
const { photo, xmltv } = require("./inputs");
const { figure, race, report, withNodeRed } = require("./measure");

const words = (count) => "Crème word ".repeat(count);

/** Each makes its input for a size of 1 or 10, and gives the work to time. */
const SCALED = {
  "Alpha text": (size) => () => alpha.encodeText(words(30 * size)),
  "receipt rows": (size) => () =>
    escpos.encodeReceipt({ table: Array.from({ length: 400 * size }, (_, at) => [words(2), at]) }),
  "receipt template": (size) => () =>
    escpos.encodeReceipt({
      template: "{{#items}}{{.}} | 1.00\n{{/items}}",
      values: { items: Array(100 * size).fill(words(2)) },
    }),
  "receipt picture":
    (size, image = photo(576, 400 * size, 0)) =>
    () =>
      escpos.encodeReceipt({ image }),
  "guide channels":
    (size, listings = xmltv(15 * size, 72, 0)) =>
    () =>
      guide.encodeListings(listings),
  "terminal text": (size) => () => f8000.encodeScreen(words(15 * size)),
  "Onbon text": (size) => () => onbon.encodeDynamicArea(words(8 * size)),
};

void withNodeRed(async ({ deploy, send }) => {
  let slowest = { ms: 0 };
  for (const [type, cases] of Object.entries(oversized)) {
    await deploy([
      { id: "link", type: "placard-link", protocol: type.split("-")[0] },
      { id: "node", type, link: "link" },
    ]);
    for (const [name, create] of Object.entries(cases)) {
      const payload = await create();
      const started = performance.now();
      await assert.rejects(send("node", payload), { code: "TOO_LARGE" });
      if (performance.now() - started > slowest.ms)
        slowest = { ms: performance.now() - started, name: `${name} for \`${type}\`` };
    }
  }
  report("The slowest `TOO_LARGE`", `${figure(slowest.ms)} ms, at ${slowest.name}`, slowest.ms < 1000);

  const ratios = [];
  for (const [name, prepare] of Object.entries(SCALED)) {
    const [usual, large] = await race([prepare(1), prepare(10)], { rounds: 9, calls: 3 });
    ratios.push([name, large / usual]);
  }
  report(
    "Ten times the size costs",
    ratios.map(([name, ratio]) => `${name} ${figure(ratio)}`).join(", "),
    ratios.every(([, ratio]) => ratio < 15),
  );
});
