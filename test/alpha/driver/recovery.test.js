// Managed memory under pressure: streams, a full pool, silent signs and overlapping addresses.
const assert = require("node:assert/strict");
const { link, startFlow } = require("../../support/flow");
const { tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { idle, LOGO, NODES, read, tcpSign } = require("../support");

describe("alpha managed memory under pressure", () => {
  it("writes the text and every value while the first value changes faster than frames leave", async () => {
    const sign = await tcpSign();
    const flow = await startFlow([link("alpha", { ...sign.settings, gap: 50 }), ...NODES]);
    let fast = 1000;
    await until(() => {
      void flow.send("text", { template: "{{fast}}/{{slow}}", values: { fast: fast++, slow: 7 } });
      return /^\d+\/7$/.test(sign.shown());
    }, 10_000);
  });

  it("refuses growth into room that a waiting message was promised", async () => {
    const flow = await startFlow([link("alpha", { pool: 1000 }), ...NODES]);
    await flow.deliver("text", { label: "B", text: "b".repeat(300) });
    const waiting = flow.deliver("text", { label: "C", text: "c".repeat(550) });
    await flow.refuse("text", { label: "B", text: "b".repeat(550) }, "TOO_LARGE");
    await waiting;
    await until(() => flow.text() === `${"b".repeat(300)}\n${"c".repeat(550)}`);
  });

  it("sends a smaller table once the pool is corrected, even on a one-way cable", async () => {
    const sign = await tcpDevice();
    const nodes = (pool) => [link("alpha", { ...sign.link, gap: 0, settle: 0, timeout: 20, pool }), ...NODES];
    const flow = await startFlow(nodes(5000));
    await flow.deliver("text", { label: "B", text: "Hi" });
    await flow.deploy(nodes(300));
    await until(() => sign.text.match(/E\$A/g).length === 2, 5000);
  });

  it("does not erase a sign again because it cannot confirm", async () => {
    const sign = await tcpDevice();
    const settings = { ...sign.link, gap: 0, settle: 0, timeout: 20, confirm: "on" };
    const flow = await startFlow([link("alpha", settings), ...NODES]);
    for (const text of ["One", "Two"]) await flow.refuse("text", { label: "B", text }, "TIMEOUT");
    await until(() => sign.text.includes("Two"), 5000);
    assert.equal(sign.text.match(/E\$A/g).length, 1);
  });

  it("darkens a large picture that is cleared", async () => {
    const flow = await startFlow([link("alpha", { model: "7120c" }), ...NODES]);
    await flow.deliver("picture", { image: LOGO });
    await flow.deliver("picture", { clear: true });
    assert.match((await read(flow, "read-picture", { label: "PICTURE" })).rows.join(""), /^0+$/);
  });
});

describe("alpha signs under overlapping addresses", () => {
  async function play(...payloads) {
    const flow = await startFlow([link("alpha", { signs: "01,02" }), ...NODES]);
    for (const payload of payloads) await flow.deliver("text", payload);
    await idle(flow);
    return flow;
  }

  it("keep their own text through a reconfiguration", async () => {
    const flow = await play("All", { address: "01", text: "One" }, { address: "01", label: "B", text: "More" });
    assert.equal(flow.text(), "One\nMore\nAll");
  });

  it("take a text and a clear that go to everybody, when only one was configured", async () => {
    const flow = await play({ address: "01", label: "B", text: "One" }, "All");
    assert.equal(flow.text(), "All\nOne\nAll");
    await flow.deliver("text", { label: "B", clear: true });
    await idle(flow);
    assert.equal(flow.text(), "All\nAll");
  });

  it("lose their own days with their own text", async () => {
    assert.equal((await play({ address: "01", text: "One", days: "never" }, "All")).text(), "All\nAll");
  });

  it("still cost one frame for one changed value", async () => {
    const count = (n) => ({ template: "{{n}}", values: { n } });
    const flow = await play(count(1), { address: "01", label: "B", text: "One" });
    const frames = () => flow.device().link.log.since(0).length;
    const before = frames();
    await flow.deliver("text", count(2));
    await idle(flow);
    assert.deepEqual([flow.text(), frames() - before], ["2\nOne\n2", 1]);
  });

  it("come to rest when two headers name the same signs", async () => {
    const flow = await play({ label: "B", text: "B" }, { typeCode: "?", label: "C", text: "C" });
    assert.equal(flow.text(), "B\nC\nB\nC");
  });
});
