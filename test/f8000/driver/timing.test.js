// The host's rules of timing and recovery, on a clock that the tests move.
const assert = require("node:assert/strict");
const sinon = require("sinon");
const { afterTest } = require("../../support/cleanup");
const { until } = require("../../support/wait");
const { dialIn, startHost, startServer } = require("../support");

const FORM = { screen: "pick", template: "Item [item_____]" };

/** Replaces the timers that are started from now on. `until` and sockets stay real. */
function fakeTimers() {
  const clock = sinon.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldClearNativeTimers: true });
  afterTest(() => clock.restore());
  return clock;
}

const idle = (host) => until(() => host.device().link.queue.length === 0);

describe("f8000 timing", () => {
  it("hears any number of keys as long as each is answered", async () => {
    const host = await startHost();
    for (let count = 0; count < 20; count++) {
      await host.deliver("screen", FORM, { terminal: "0/0" });
      host.type(`A${count}`);
      host.press("enter");
      assert.equal((await host.nextInput()).payload.item, `A${count}`);
    }
  });

  it("gives each key the whole of unlockAfter", async () => {
    const host = await startHost({ unlockAfter: 5000 });
    await host.deliver("screen", FORM);
    const clock = fakeTimers();
    host.press("enter");
    await host.nextInput();
    clock.tick(4000);
    await host.deliver("screen", FORM, { terminal: "0/0" });
    host.press("enter");
    await host.nextInput();
    clock.tick(4999);
    await idle(host);
    assert.equal(host.lamp("inhibited"), true);
    clock.tick(1);
    await idle(host);
    assert.equal(host.lamp("inhibited"), false);
    clock.restore();
  });

  it("lets a client that has negotiated stay past the time limit for that", async () => {
    const host = await startServer({ timeout: 5000 });
    void host.send("screen", FORM);
    const clock = fakeTimers();
    const client = await dialIn(host.port);
    await client.shows(/^Item/);
    clock.tick(6000);
    clock.restore();
    await host.deliver("screen", "Still here");
    await client.shows(/^Still here$/);
  });

  it("leaves a terminal its screen when the queue refuses a new one", async () => {
    const host = await startHost({ maxQueue: 1 });
    await host.deliver("screen", "Mine", { terminal: "0/0" });
    host.device().virtual.operate("unplugged", true);
    await until(() => host.device().link.problem);
    const waiting = host.deliver("screen", "Other", { terminal: "0/1" });
    await host.refuse("screen", "Refused", "QUEUE_FULL", /./, { terminal: "0/0" });
    host.device().virtual.operate("unplugged", false);
    await waiting;
    await idle(host);
    assert.equal(host.text(), "Mine");
  });
});
