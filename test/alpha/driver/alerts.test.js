const assert = require("node:assert/strict");
const { redBar, startRig } = require("./rig");

const MINUTE = 60_000;
const raise = (rig, owner, fields) => rig.deliver("text", { text: owner, priority: true, ...fields }, owner);
const clear = (rig, owner) => rig.deliver("text", { priority: true, clear: true }, owner);

describe("alpha alerts", () => {
  it("stack: a doorbell does not end a standing fire alert", async () => {
    const rig = startRig();
    await rig.deliver("text", { text: "Usual" });
    await raise(rig, "fire");
    await raise(rig, "doorbell", { ttl: 5000 });
    assert.equal(rig.shown(), "doorbell");
    rig.take();
    await rig.run(MINUTE);
    assert.deepEqual(rig.take(), ["A0\x1b b\x1c1fire"]);
    await raise(rig, "doorbell");
    await clear(rig, "fire");
    assert.equal(rig.shown(), "doorbell");
    await clear(rig, "doorbell");
    assert.equal(rig.shown(), "Usual");
  });

  it("keep their order through a new link, and all end at a clear from a node that holds none", async () => {
    const rig = startRig();
    for (const owner of ["one", "two", "three", "two"]) await raise(rig, owner);
    rig.cable.losePower();
    await rig.deploy();
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "two");
    await clear(rig, "two");
    assert.equal(rig.shown(), "three");
    assert.deepEqual([await clear(rig, "reset"), rig.shown()], ["sent", ""]);
  });

  for (const [what, form, act] of [
    ["a refresh", { refresh: MINUTE }, () => {}],
    ["a reconnect", {}, (rig) => rig.finish(rig.link.reconnect())],
    ["a new link", {}, (rig) => rig.deploy()],
    ["a reconnect under manual memory", { memory: "manual" }, (rig) => rig.finish(rig.link.reconnect())],
  ]) {
    it(`end at ${what} if the sign missed the release`, async () => {
      const rig = startRig(form);
      await raise(rig, "FIRE", { ttl: 400 });
      rig.cable.deaf = true;
      await rig.run(2000);
      rig.cable.deaf = false;
      assert.equal(rig.shown(), "FIRE");
      await act(rig);
      await rig.run(MINUTE);
      assert.equal(rig.shown(), "");
    });
  }

  for (const [after, delay] of [
    ["E$", 500],
    ["E$A", 1000],
  ]) {
    it(`do not wait for an erase, and are repeated to a sign that is deaf after ${after}`, async () => {
      const rig = startRig();
      void rig.send("text", { label: "B", text: "Usual" });
      while (!rig.cable.frames.some(({ command }) => command.startsWith(after))) await rig.run(50);
      rig.cable.deaf = true;
      await rig.run(delay);
      const start = Date.now();
      await raise(rig, "FIRE");
      assert.ok(Date.now() - start < 300);
      await rig.run(after === "E$" ? 1000 : 8000);
      rig.cable.deaf = false;
      await rig.run(2100);
      assert.equal(rig.shown(), "FIRE");
      await clear(rig, "FIRE");
      await rig.run(MINUTE);
      assert.deepEqual([rig.shown(), rig.erases], ["Usual", 1]);
    });
  }

  it("are not blanked for an erase, which waits for their end", async () => {
    const rig = startRig();
    await raise(rig, "FIRE");
    assert.equal(await rig.deliver("text", { label: "B", text: "Usual" }), "pending");
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown(), rig.erases], ["FIRE", 0]);
    await clear(rig, "FIRE");
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "Usual");
  });

  it("do not cost a BetaBrite the picture that came under one", async () => {
    const rig = startRig({ model: "betabrite" });
    await rig.deliver("picture", { image: redBar(2) });
    await raise(rig, "FIRE");
    assert.equal(await rig.deliver("picture", { image: redBar(5) }), "pending");
    await clear(rig, "FIRE");
    await rig.run(MINUTE);
    assert.match(rig.cable.tell("JA"), /011111(?!1)/);
  });

  it("are lifted for a picture that they show themselves", async () => {
    const rig = startRig({ model: "betabrite" });
    await rig.deliver("text", { template: "[picture=L]FIRE", priority: true });
    await rig.deliver("picture", { label: "L", image: redBar(5) });
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown(), rig.cable.tell("JL").includes("11111")], ["FIRE", true]);
  });

  it("go ahead of a stream of long texts behind a serial server", async () => {
    const rig = startRig({ transport: "tcp", host: "127.0.0.1" });
    for (let count = 0; count < 50; count++) {
      void rig.send("text", { text: `${count}`.padEnd(600, "x") });
      await rig.run(200);
    }
    const start = Date.now();
    await raise(rig, "FIRE");
    const bytes = rig.cable.frames.reduce((sum, { command }) => sum + command.length, 0);
    assert.ok(Date.now() - start < 1000 && bytes < 960 * 11, `${bytes} bytes`);
  });
});
