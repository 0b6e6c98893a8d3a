// Onbon's side of the model test: four areas, each with a quarter of the screen.
const assert = require("node:assert/strict");
const { onbon } = require("../../..");
const { createSimulation } = require("../faulty-device");

const rectangle = (area) => ({ area, left: (area % 2) * 64, top: (area >> 1) * 16, width: 64, height: 16 });

module.exports = {
  link: (random) => ({ protocol: "onbon", refresh: 60_000, model: random.pick(["auto", "bx-6e2"]) }),
  form: (random) => ({ type: "onbon-dynamic-area", ...rectangle(random.below(4)) }),
  place: ({ area }) => area,
  message(random, { area }, text) {
    if (random.oneIn(5)) return { payload: { clear: true } };
    if (random.oneIn(6))
      return { payload: { text, timeout: 30_000 }, value: { text, ...rectangle(area) }, ttl: 30_000 };
    const payload = random.pick([
      { text },
      { table: [[text, 1]] },
      {
        widgets: [
          { text, width: 48 },
          { bar: 50, left: 48 },
        ],
      },
    ]);
    return { payload, value: { ...payload, ...rectangle(area) } };
  },
  /** A screen has no characters, so it is compared with one that was sent the wanted areas and nothing else. */
  async compare(simulation, areas, link) {
    const fresh = createSimulation(link);
    const port = fresh.connect(() => {});
    for (const area of areas) port.receive(await onbon.encodeDynamicArea(area, { model: link.model }));
    const [shown, wanted] = [await simulation.render({ still: true }), await fresh.render({ still: true })];
    fresh.close();
    assert.ok(Buffer.from(shown.data).equals(wanted.data), `The screen does not show ${JSON.stringify(areas)}.`);
  },
};
