const assert = require("node:assert/strict");
const { currentLines, lacking, recordedLines } = require("./surface");

describe("the public surface", () => {
  it("has lost no node, field, default, choice, error code, route or export", () => {
    assert.deepEqual(lacking(recordedLines(), currentLines()), []);
  });

  it("has gained nothing by accident (node test/pack/surface.js records it)", () => {
    assert.deepEqual(lacking(currentLines(), recordedLines()), []);
  });
});
