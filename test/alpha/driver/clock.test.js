const assert = require("node:assert/strict");
const { startRig } = require("./rig");

const HOUR = 3_600_000;
const times = (commands) => commands.filter((command) => command.startsWith("E "));
const timeIn = (timeZone) => new Date().toLocaleTimeString("en-GB", { timeZone, timeStyle: "short" }).replace(":", "");

describe("alpha clock", () => {
  for (const payload of [
    { text: "Lunch", start: "12:00", stop: "13:00" },
    { text: "Open", days: "friday" },
    { time: true },
  ]) {
    it(`is set, hourly, once content needs it: ${JSON.stringify(payload)}`, async () => {
      const rig = startRig();
      await rig.deliver("text", { text: "Plain" });
      assert.deepEqual(times(rig.take()), []);
      await rig.deliver("text", payload);
      assert.deepEqual(rig.take().slice(0, 3), ["E 1220", "E&6", "E;010127"]);
      await rig.run(2 * HOUR);
      assert.deepEqual(times(rig.take()), ["E 1300", "E 1400"]);
    });
  }

  it("is set in the link's time zone, on that zone's hour", async () => {
    const timeZone = "Asia/Kathmandu";
    const rig = startRig({ syncClock: true, timeZone });
    await rig.deliver("special", { command: "sync-clock" });
    await rig.run(2000);
    assert.deepEqual(times(rig.take()), Array(2).fill(`E ${timeIn(timeZone)}`));
    await rig.run(HOUR);
    assert.match(times(rig.take()).join(), /^E \d\d00$/);
  });

  it("keeps a time that the flow has set", async () => {
    const rig = startRig({ refresh: 60_000 });
    await rig.deliver("special", { command: "set-time", time: "03:00" });
    await rig.deliver("text", { time: true });
    await rig.run(HOUR);
    assert.equal(rig.shown(), "4:00 AM");
  });

  it("is put right by a refresh if it is wrong, and left alone if not", async () => {
    const rig = startRig({ refresh: 60_000 });
    await rig.deliver("text", { time: true });
    rig.take();
    await rig.run(300_000);
    assert.deepEqual(times(rig.take()), []);
    rig.cable.tell("E 0300");
    await rig.run(70_000);
    assert.equal(rig.shown(), "12:26 PM");
  });

  it("follows a step of the host's clock, which ends no alert early and keeps none late", async () => {
    const rig = startRig({ syncClock: true });
    await rig.deliver("text", { text: "FIRE", priority: true, ttl: 10_000 });
    await rig.run(2000);
    rig.take();
    rig.time.step(3 * HOUR);
    await rig.run(5000);
    assert.deepEqual([times(rig.take()), rig.shown()], [["E 1520"], "FIRE"]);
    await rig.run(5000);
    assert.equal(rig.shown(), "");
  });

  for (const [ttl, step] of [
    [4000, 0],
    [600_000, HOUR + 600_000],
  ]) {
    it(`ends a saved alert ${step ? "as soon as a clock that started early is corrected" : "within its ttl on a clock that started early"}`, async () => {
      const rig = startRig();
      await rig.deliver("text", { text: "FIRE", priority: true, ttl });
      await rig.close();
      rig.time.step(-HOUR);
      await rig.deploy();
      await rig.run(1000);
      assert.equal(rig.shown(), "FIRE");
      rig.time.step(step);
      await rig.run(4000);
      assert.equal(rig.shown(), "");
    });
  }
});
