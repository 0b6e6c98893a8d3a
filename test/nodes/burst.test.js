const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { handleInTurn } = require("../../dist/nodes/runtime/burst");
const { link, node, startFlow } = require("../support/flow");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");

const upTo = (count) => Array.from({ length: count }, (_, at) => at);

describe("a burst of messages", () => {
  it("is handled in order, a hundred in each turn, and no more than 5,000 wait", async () => {
    await turn();
    const handled = [];
    for (const at of upTo(5300)) handleInTurn(() => handled.push(at));
    assert.equal(handled.length, 300);
    await turn();
    assert.equal(handled.length, 400);
    await until(() => handled.length === 5300);
    assert.deepEqual(handled, upTo(5300));
  });

  it("reaches the link whole before a deploy closes its node", async () => {
    const printer = link("escpos", { transport: "tcp", host: "127.0.0.1", port: await freePort(), maxQueue: 5000 });
    const flow = await startFlow([printer, node("cut", "escpos-command", { command: "cut" })]);
    for (const at of upTo(3000)) void flow.send("cut", at);
    await flow.deploy([printer], "nodes");
    assert.match(flow.log().join(), /ended as the node stopped: 3000 pending/);
  });
});
