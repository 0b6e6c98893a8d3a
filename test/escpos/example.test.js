const assert = require("node:assert/strict");
const flows = require("../../examples/escpos/kitchen ticket.json");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

describe("the kitchen ticket example", () => {
  it("answers a request while the paper is out, and prints the order once", async () => {
    const nodeRed = await startNodeRed({ flows });
    const id = "escpos-kitchen-link";
    const setPaperOut = (value) => nodeRed.fetch("POST", `placard/links/${id}/controls`, { name: "paperOut", value });
    const post = async (order) => {
      const response = await nodeRed.fetch("POST", "kitchen/orders", order);
      const { delivery, code } = await response.json();
      return `${response.status} ${delivery ?? code}`;
    };
    const order = { id: 7, table: 3, items: [{ count: 2, name: "Żurek", note: "hot" }] };
    await setPaperOut(true);
    assert.deepEqual([await post(order), await post(order)], ["202 pending", "202 pending"]);
    assert.equal(await post({ id: 8 }), "400 INVALID_PAYLOAD");
    assert.equal(await nodeRed.text(id), "");
    await setPaperOut(false);
    await until(async () => (await post(order)) === "202 skipped");
    assert.match(await nodeRed.text(id), /^ +Table 3\n +Order 7\n─+\n2x +Żurek\n +hot\n\f$/);
  });
});
