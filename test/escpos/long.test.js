const assert = require("node:assert/strict");
const { escpos } = require("../..");

/** How often other work got a turn while the receipt was made. */
async function turnsDuring(payload) {
  let turns = 0;
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  await escpos.encodeReceipt(payload, { model: "tm-t20" }).catch((error) => assert.equal(error.code, "TOO_LARGE"));
  clearImmediate(next);
  return turns;
}

describe("long receipts", () => {
  it("lets other work run while upside-down text is laid out, before its first line is written", async () => {
    assert.ok((await turnsDuring({ text: "a\n".repeat(20_001), upsideDown: true })) > 10);
  });

  it("lets other work run while a few lines change their code page at every letter", async () => {
    assert.ok((await turnsDuring("ŻЖ".repeat(5000))) > 10);
  });

  it("takes as many lines upside down as upright", async () => {
    const table = Array(10_000).fill(["a\nb"]);
    const job = await escpos.encodeReceipt({ table, upsideDown: true });
    assert.equal(job.filter((byte) => byte === 0x0a).length, 20_000);
  });
});
