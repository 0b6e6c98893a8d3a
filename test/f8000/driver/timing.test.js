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

  describe("for a new message that holds only the terminal", () => {
    const TO = { terminal: "0/0" };
    const counted = (count) => ({ screen: "scan", template: `Scanned ${count} [code____]` });
    async function afterScan(host, count) {
      host.type("A1\n");
      await host.nextInput();
      await host.deliver("screen", counted(count), TO);
      return [host.text(), host.lamp("inhibited")];
    }

    it("takes it for the answer after a second, and from then on at once", async () => {
      const host = await startHost();
      await host.deliver("screen", counted(0), TO);
      const clock = fakeTimers();
      assert.deepEqual(await afterScan(host, 1), ["Scanned 1  A1", true]);
      clock.tick(1000);
      await idle(host);
      assert.deepEqual([host.text(), host.lamp("inhibited")], ["Scanned 1", false]);
      assert.deepEqual(await afterScan(host, 2), ["Scanned 2", false]);
      clock.restore();
    });

    it("takes it for a refresh if its node has refreshed the form before", async () => {
      const host = await startHost();
      await host.deliver("screen", counted(0), TO);
      await host.deliver("screen", counted(1), TO);
      const clock = fakeTimers();
      await afterScan(host, 2);
      clock.tick(5000);
      await idle(host);
      assert.deepEqual([host.text(), host.lamp("inhibited")], ["Scanned 2  A1", false]);
      clock.restore();
    });

    it("forgets on a new form which nodes have refreshed the last", async () => {
      const host = await startHost({ unlockAfter: 60_000 });
      for (const screen of [FORM, FORM, counted(0)]) await host.deliver("screen", screen, TO);
      assert.deepEqual(await afterScan(host, 0), ["Scanned 0", false]);
    });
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

  it("takes no second key from a page while the first waits for its answer", async () => {
    const host = await startServer({ unlockAfter: 60_000 });
    const page = host.device().driver.pages.open({ address: "127.0.0.1" });
    let shown;
    page.watch({ show: (screen) => (shown = screen), end() {} });
    await host.deliver("screen", FORM);
    const { serial } = await until(() => shown.inputs.length > 0 && shown);
    const results = [0, 1].map((keyCount) => page.press({ serial, keyCount, key: "enter", values: {} }));
    assert.deepEqual(results, ["taken", "stale"]);
  });

  it("keeps a page that nobody watches for half an hour, or briefly if its tab has closed", async () => {
    const host = await startHost({}, { input: { events: ["disconnect"] } });
    const { pages } = host.device().driver;
    const clock = fakeTimers();
    const [asleep, closed, reloaded] = [1, 2, 3].map(() => pages.open({ address: "127.0.0.1" }));
    const watch = (page) => page.watch({ show() {}, end() {} });
    const alive = () => [asleep, closed, reloaded].map(({ token }) => pages.find(token) !== undefined);
    for (const page of [asleep, closed, reloaded]) watch(page)();
    closed.leave();
    reloaded.leave();
    watch(reloaded);
    clock.tick(29 * 60_000);
    assert.deepEqual(alive(), [true, false, true]);
    clock.tick(60_000);
    clock.restore();
    assert.deepEqual(alive(), [false, false, true]);
    await until(() => host.output2.length === 2);
  });

  it("shows a page its last screen before hanging up on it", async () => {
    const host = await startServer({}, { input: { events: ["connect"] } });
    const seen = [];
    const page = host.device().driver.pages.open({ address: "127.0.0.1" });
    page.watch({ show: ({ texts }) => seen.push(texts[0]?.text), end: (reason) => seen.push(reason) });
    await host.deliver("screen", { text: "Bye", hangUp: true }, { terminal: (await host.nextInput()).terminal });
    assert.deepEqual(seen.slice(-2), ["Bye", "hung-up"]);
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
