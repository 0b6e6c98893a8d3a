const assert = require("node:assert/strict");
const { escpos } = require("../../..");
const { turnsDuring } = require("../../support/turns");

const turnsOf = (payload) =>
  turnsDuring(() =>
    escpos.encodeReceipt(payload, { model: "tm-t20" }).catch((error) => assert.equal(error.code, "TOO_LARGE")),
  );

describe("long receipts", () => {
  it("lets other work run while upside-down text is laid out, before its first line is written", async () => {
    assert.ok((await turnsOf({ text: "a\n".repeat(20_001), upsideDown: true })) > 10);
  });

  it("lets other work run while a few lines change their code page at every letter", async () => {
    assert.ok((await turnsOf("ŻЖ".repeat(5000))) > 10);
  });

  it("takes as many lines upside down as upright", async () => {
    const table = Array(10_000).fill(["a\nb"]);
    const job = await escpos.encodeReceipt({ table, upsideDown: true });
    assert.equal(job.filter((byte) => byte === 0x0a).length, 20_000);
  });
});
