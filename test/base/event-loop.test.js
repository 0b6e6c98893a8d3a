const assert = require("node:assert/strict");
const { alpha } = require("../..");
const { yieldIfBusy } = require("../../dist/src/base/event-loop");
const { turnsDuring } = require("../support/turns");

describe("long work", () => {
  it("shares the event loop evenly, one job in each turn", async () => {
    const steps = [];
    const job = async (name) => {
      for (let step = 0; step < 300; step++) {
        steps.push(name);
        await yieldIfBusy();
      }
    };
    const turns = await turnsDuring(() => Promise.all(["a", "b", "c"].map(job)), 1);
    assert.ok(turns > steps.length / 8, `${turns} turns`);
    const firstHalf = steps.slice(0, 450);
    for (const name of "abc") assert.ok(firstHalf.filter((step) => step === name).length > 120, name);
  });

  for (const model of ["alphavision-fm", "betabrite-prism"]) {
    it(`lets other work run while a large picture is encoded for ${model}`, async () => {
      const size = { width: 256, height: 128 };
      const image = { ...size, data: Buffer.alloc(256 * 128 * 4, 255) };
      assert.ok((await turnsDuring(() => alpha.encodePicture({ image, ...size }, { model }))) > 50);
    });
  }
});
