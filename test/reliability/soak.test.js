const assert = require("node:assert/strict");
const { soak } = require("./soak");

describe("the fault run, in short", () => {
  it("accounts for every message, prints no job twice, and leaves each display on its last content", async function () {
    this.timeout(240_000);
    const { faults, jobs } = await soak({ jobs: 480, seed: 1, faultEvery: 2, context: this });
    assert.equal(Object.keys(faults).length, 11);
    assert.ok(jobs.confirmed > 400);
  });
});
