const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const sharp = require("sharp");
const shopFlows = require("../../examples/receipts and tickets/shop receipt.json");
const flows = require("../../examples/receipts and tickets/kitchen ticket.json");
const { temporaryFolder } = require("../support/cleanup");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");
const { scan } = require("./support");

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

describe("the shop receipt example", () => {
  const ROWS = [
    "Qty Item                   Price",
    "─".repeat(32),
    "  2 Pizza                   9.50",
    "  3 Mint                    0.10",
    "─".repeat(32),
    "                    Total €19.30",
  ].join("\n");

  it("prints an order from HTTP once, and the same rows from a CSV file", async () => {
    const filename = join(temporaryFolder(), "items.csv");
    // As a spreadsheet saves it, with a column that the receipt does not show and a cell that is empty.
    writeFileSync(filename, "\ufeffqty,item,note,price\r\n2,Pizza,no basil,9.5\r\n3,Mint,,0.1\r\n");
    const changes = { inject: { wires: [["escpos-shop-file"]] }, "file in": { filename } };
    const nodeRed = await startNodeRed({ flows: shopFlows.map((node) => ({ ...node, ...changes[node.type] })) });
    const id = "escpos-shop-link";
    const post = async (order) => (await nodeRed.fetch("POST", "shop/orders", order)).status;
    const order = {
      id: 1042,
      items: [
        { qty: 2, item: "Pizza", price: 9.5 },
        { price: 0.1, item: "Mint", qty: 3 },
      ],
    };
    assert.deepEqual([await post(order), await post(order), await post({ id: 1043 })], [200, 200, 500]);
    const receipt = `      Order 1042\n${ROWS}\n`;
    assert.equal(await nodeRed.text(id), receipt);
    const { picture } = await nodeRed.get(`placard/links/${id}/picture?still=true`);
    const { data, info } = await sharp(Buffer.from(picture.replace(/^data:.*,/, ""), "base64"))
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    assert.equal((await scan({ ...info, data }))[0].text, "1042");

    await nodeRed.fetch("POST", "inject/escpos-shop-text");
    await until(async () => (await nodeRed.text(id)) !== receipt);
    assert.equal(await nodeRed.text(id), `${receipt}${ROWS}\n`);
  });
});
