const assert = require("node:assert/strict");
const fc = require("fast-check");
const { PRINT } = require("../../dist/src/escpos/schema/print");
const { check } = require("../support/properties");

const some = (fields) => fc.record(fields, { requiredKeys: [] });
/** Mostly good values, so that whole payloads are often good. */
const mostly = (good, ...bad) =>
  fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...good) }, fc.constantFrom(undefined, null, {}, ...bad));

const BLOCK = some({
  text: mostly(["a", 2, Buffer.from("b"), [{ text: "c", bold: "yes" }]], [{ bold: true }], [{ text: "c", blod: 1 }]),
  size: mostly([1, "2"], 99),
  table: mostly([[[1]], '[{"a":1}]'], "x"),
  columns: mostly([[{ key: "a", format: "fixed 2" }]], [{ format: "fxed" }], Array(17).fill({})),
  page: mostly([[{ content: "a" }]], [{ left: 1 }]),
});

describe("the quicker way through a sparse schema", () => {
  it("takes, gives and refuses what zod does", async () => {
    const payload = some({
      content: fc.oneof(BLOCK, fc.array(fc.oneof(BLOCK, fc.constant("a")), { maxLength: 2 })),
      copies: mostly([2, "3"], 0),
      align: mostly(["LEFT"], "up"),
    });
    const outcomes = new Set();
    await check(
      fc.asyncProperty(payload, async (given) => {
        // An asynchronous parse never takes the quicker way.
        const expected = await PRINT.safeParseAsync(given);
        assert.deepEqual(PRINT.safeParse(given).data, expected.data);
        outcomes.add(expected.success);
      }),
    );
    assert.equal(outcomes.size, 2);
  });
});
