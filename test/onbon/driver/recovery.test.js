const assert = require("node:assert/strict");
const { startFlow } = require("../../support/flow");
const { sleep, until } = require("../../support/wait");
const { inks, nodes, onTcp, operate, shown } = require("../flows");
const { ack, nack, rowsOf, update } = require("../support");

describe("onbon areas whose newest content did not arrive", () => {
  const NO_DATA = [{ text: "--", color: "green" }];

  it("get their fallback back after a power cut, seen or unseen, and never the stale content", async () => {
    const flow = await startFlow(nodes({ refresh: 100 }));
    await flow.deliver("area", { text: 5, fallback: NO_DATA, timeout: 1500 });
    await until(() => inks(flow) === "G");
    operate(flow, "restart", true);
    await until(() => inks(flow) !== "");
    assert.equal(inks(flow), "G");
    operate(flow, "powerCut", true);
    operate(flow, "powerCut", false);
    await until(() => inks(flow) !== "");
    assert.deepEqual(rowsOf(shown(flow)), rowsOf((await update({ text: NO_DATA })).pages[0].image));
  });

  for (const [fallback, ink] of [
    [NO_DATA, "G"],
    [undefined, ""],
  ]) {
    it(`show ${fallback ? "the fallback" : "nothing"} in place of older content if it ran out while waiting`, async () => {
      const flow = await startFlow(nodes({ refresh: 0 }));
      await flow.deliver("area", "old");
      flow.device().virtual.operate("unplugged", true);
      const late = flow.send("area", { text: 6, color: "yellow", timeout: 1000, ...(fallback && { fallback }) });
      await sleep(1100);
      flow.device().virtual.operate("unplugged", false);
      assert.equal((await late).error.code, "EXPIRED");
      await until(() => flow.device().link.queue.length === 0);
      assert.equal(inks(flow), ink);
    });
  }

  it("go back to the content that was on the wire when the refused one came", async () => {
    let release;
    const { flow, controller } = await onTcp({}, ({ runMode, timeout }, send) => {
      if (runMode === "hold-last") return send(nack(4));
      return timeout === 5000 && !release && (release = send);
    });
    await flow.deliver("area", "oldest");
    const good = flow.deliver("area", { text: "good", runMode: "loop", timeout: 5000 });
    await until(() => release);
    const bad = flow.refuse("area", { text: "bad", runMode: "hold-last" }, "REJECTED");
    await until(() => flow.device().link.queue.length === 2);
    release(ack());
    await Promise.all([good, bad, flow.deliver("command", "ping")]);
    await flow.deliver("command", "reconnect");
    await until(() => controller.updates().length >= 4);
    assert.deepEqual(controller.updates()[3], controller.updates()[1]);
  });

  it("get their old content back at once if they were deleted for a move that is refused", async () => {
    const { flow, controller } = await onTcp({ refresh: 0 }, ({ left }, send) => left === 8 && send(nack(4)));
    await flow.deliver("area", "good");
    await flow.refuse("area", { text: "bad", left: 8 }, "REJECTED");
    await until(() => controller.updates().length === 3);
    assert.deepEqual(controller.updates()[2], controller.updates()[0]);
  });
});

describe("onbon screens on one line", () => {
  for (const [id, payload] of [
    ["area", { text: "b", address: 1 }],
    ["command", { command: "delete", address: 1 }],
  ]) {
    it(`all get what was sent to all, although one is sent a later ${id}`, async () => {
      const { flow, controller } = await onTcp({ width: 64, height: 16, colors: "mono" });
      const [first] = await Promise.all([
        flow.deliver("area", { text: "a", address: "all" }),
        flow.deliver(id, payload),
      ]);
      assert.equal(first.placard.delivery, "sent");
      assert.deepEqual(
        controller.requests.map(({ to }) => to),
        [0xffff, 1, 1],
      );
    });
  }
});
