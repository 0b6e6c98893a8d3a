const assert = require("node:assert/strict");
const fc = require("fast-check");
const { stringifyInSlices } = require("../../dist/src/base/json");
const { turnsDuring } = require("../support/turns");

describe("stringifyInSlices", () => {
  it("gives what JSON.stringify does", async () => {
    const odd = { missing: undefined, holes: [undefined, { at: new Date(0) }], bytes: Buffer.of(1) };
    for (const value of [odd, ...fc.sample(fc.jsonValue(), { numRuns: 200, seed: 1 })]) {
      assert.equal(await stringifyInSlices(value), JSON.stringify(value));
    }
  });

  it("lets other work run between the entries of a list inside a list", async () => {
    const places = [{ channels: Array.from({ length: 100 }, () => ({ entries: [1, 2] })) }];
    assert.ok((await turnsDuring(() => stringifyInSlices({ places }))) >= 100);
  });
});
