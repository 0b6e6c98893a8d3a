const assert = require("node:assert/strict");
const { until } = require("../../support/wait");
const { startHost } = require("../support");

describe("f8000 records during an outage", () => {
  const WRITE = { record: { command: "write", orders: [{ order: "set-address", row: 2, col: 1 }, { text: "Note" }] } };

  async function startUnplugged(settings) {
    const host = await startHost(settings);
    await host.deliver("screen", "Home");
    host.device().virtual.operate("unplugged", true);
    await until(() => host.device().link.problem);
    const plugIn = async () => {
      host.device().virtual.operate("unplugged", false);
      await until(() => host.device().link.state === "connected" && host.device().link.queue.length === 0);
      return host.text();
    };
    return Object.assign(host, { plugIn });
  }

  it("are written after the screen has been put back", async () => {
    const host = await startUnplugged();
    const waiting = host.deliver("screen", WRITE);
    assert.deepEqual([await host.plugIn(), (await waiting).placard.delivery], ["Home\nNote", "sent"]);
  });

  it("leave the terminal its screen if they expire", async () => {
    const host = await startUnplugged({ maxWait: 20 });
    await host.refuse("screen", { record: { command: "erase-write" } }, "EXPIRED", /./, { terminal: "0/0" });
    await host.deliver("screen", "Later");
    assert.equal(await host.plugIn(), "Later");
  });

  it("leave no backlog of screens between them", async () => {
    const host = await startUnplugged({ maxWait: 20, maxQueue: 3 });
    for (let count = 0; count < 5; count++) {
      await host.deliver("screen", `Count ${count}`, { terminal: "0/0" });
      await host.refuse("screen", WRITE, "EXPIRED", /./, { terminal: "0/0" });
    }
    assert.equal(await host.plugIn(), "Count 4");
  });
});
