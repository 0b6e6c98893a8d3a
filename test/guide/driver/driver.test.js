const assert = require("node:assert/strict");
const { startFlow } = require("../../support/flow");
const { sleep, until } = require("../../support/wait");
const { changesIn, fakeClock, nodes, overTcp } = require("../flows");
const { decode, EVENING, halfHours, namesOf, only, row } = require("../support");

const NEWS = [row("A", "News", "20:00", "23:00")];
const MINUTE = 60_000;

/** Waits until the link has done whatever a tick of the clock started. */
async function settled(flow) {
  await sleep(20);
  await until(() => flow.device().link.queue.length === 0);
}

const lastFrame = (flow) =>
  flow
    .device()
    .link.log.since(0)
    .findLast(({ kind }) => kind === "out");

describe("the guide's driver", () => {
  it("resets the ads before the 46th, which Esquire would drop", async () => {
    const flow = await startFlow(nodes({}, {}, { command: "local-ad" }));
    for (let count = 1; count <= 92; count++) {
      await flow.deliver("command", count);
      assert.equal(flow.text().split("\n")[0], String(count));
    }
  });

  it("keeps silent for 25 s after a reset, and then opens the line afresh", async () => {
    const { device, flow, since } = await overTcp({}, EVENING, { allowDangerous: true });
    await flow.deliver("listings", NEWS);
    await since();
    const clock = fakeClock(Date.now(), ["setTimeout", "clearTimeout"]);
    await flow.deliver("command", "reset");
    await until(() => flow.device().link.notice?.text === "restarting");
    await until(() => namesOf(decode(device.bytes)).slice(-2).join() === "reset,box-off");
    const last = lastFrame(flow);
    const bytes = device.bytes.length;
    clock.tick(24_999);
    await sleep(50);
    assert.deepEqual(lastFrame(flow), last);
    clock.tick(1);
    await until(() => changesIn(decode(device.bytes.subarray(bytes))).includes("20:00 News"));
    assert.deepEqual(device.bytes.subarray(bytes, bytes + 24), Buffer.alloc(24));
  });

  it("sets the clock every hour, and no sooner", async () => {
    const clock = fakeClock(Date.UTC(2027, 4, 18, 20, 5));
    const { flow, since } = await overTcp({}, { timeZone: "UTC" });
    await flow.deliver("listings", NEWS);
    await since();
    const last = lastFrame(flow);
    clock.tick(59 * MINUTE);
    await settled(flow);
    assert.deepEqual(lastFrame(flow), last);
    clock.tick(2 * MINUTE);
    assert.equal(only("clock", await since())[0].time, "2027-05-18 21:06:00");
  });

  it("gives the box a minute to roll over before it sends the new tomorrow", async () => {
    const clock = fakeClock(Date.UTC(2027, 4, 18, 5, 20));
    const { flow, since } = await overTcp({}, { timeZone: "UTC" });
    await flow.deliver("listings", halfHours(1, 96));
    await since();
    const last = lastFrame(flow);
    clock.tick(10 * MINUTE + 50_000);
    await settled(flow);
    assert.deepEqual(lastFrame(flow), last);
    clock.tick(20_000);
    assert.equal(only("lineup", await since())[0].day, 139);
  });

  it("starts a feed afresh after an outage in the middle of it", async () => {
    const { device, flow } = await overTcp({ pace: 4000 });
    const delivered = flow.deliver("listings", halfHours(2, 48));
    await until(() => only("program", decode(device.bytes)).length > 2);
    await device.unplug();
    await until(() => flow.device().link.problem);
    device.chunks.length = 0;
    await device.plugIn();
    await delivered;
    await until(() => only("program", decode(device.bytes)).length === 96);
    assert.equal(only("lineup", decode(device.bytes)).length, 1);
  });

  it("follows listings that set another time, though nothing else differs", async () => {
    const flow = await startFlow(nodes({}, { timeZone: "UTC" }));
    await flow.deliver("listings", { listings: NEWS, now: "2027-05-18 20:05" });
    await flow.deliver("listings", { listings: NEWS, now: "2027-05-18 20:15" });
    assert.match(flow.text(), /^8:15:/);
  });
});
