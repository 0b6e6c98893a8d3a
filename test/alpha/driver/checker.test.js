const assert = require("node:assert/strict");
const { blinks, redBar, startRig } = require("./rig");

const MINUTE = 60_000;
const line = (state) => ({ template: "Line {{state}}", values: { state } });

/** Sends a message while the sign is deaf. */
async function miss(rig, ...message) {
  rig.cable.deaf = true;
  await rig.deliver(...message);
  rig.cable.deaf = false;
}

describe("alpha refresh", () => {
  it("does not blink a sign that is right, nor read what would blank it", async () => {
    const rig = startRig({ refresh: 5000 });
    await rig.deliver("text", line("running"));
    await rig.deliver("text", { label: "B", text: "Café", days: "weekdays", start: "08:00", stop: "18:00" });
    await rig.deliver("picture", { image: redBar(5) });
    await rig.run(MINUTE);
    rig.take();
    await rig.run(MINUTE);
    const commands = rig.take();
    assert.ok(commands.includes("BB"));
    assert.deepEqual(
      commands.filter((command) => !/^[BFG]/.test(command)),
      [],
    );
  });

  for (const [what, type, payload, check] of [
    ["value", "text", line("STOPPED"), (rig) => rig.shown() === "Line STOPPED\nOld"],
    ["text", "text", { label: "B", text: "New" }, (rig) => rig.shown() === "Line running\nNew"],
    ["new label", "text", { label: "C", text: "New" }, (rig) => rig.shown() === "Line running\nOld\nNew"],
    ["clear", "text", { label: "B", clear: true }, (rig) => rig.shown() === "Line running"],
    ["schedule", "text", { label: "B", text: "Old", days: "never" }, (rig) => rig.shown() === "Line running"],
    ["alert", "text", { text: "FIRE", priority: true }, (rig) => rig.shown() === "FIRE"],
    ["picture", "picture", { image: redBar(5) }, (rig) => rig.cable.tell("JA").includes("11111")],
  ]) {
    it(`repairs a missed ${what}`, async () => {
      const rig = startRig({ refresh: MINUTE });
      await rig.deliver("text", line("running"));
      await rig.deliver("text", { label: "B", text: "Old" });
      await miss(rig, type, payload);
      assert.ok(!check(rig));
      await rig.run(MINUTE);
      assert.ok(check(rig), rig.shown());
    });
  }

  it("repairs the missed clear of the last text, and of a STRING file that a text shows", async () => {
    const rig = startRig({ refresh: MINUTE });
    await rig.deliver("string", { text: "21" });
    await rig.deliver("text", { template: "T[string=1]" });
    await miss(rig, "string", { clear: true });
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "T");
    await miss(rig, "text", { clear: true });
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "");
  });

  it("repeats values, the playlist and the release on a one-way cable, and no text", async () => {
    const rig = startRig({ refresh: MINUTE });
    rig.cable.oneWay = true;
    await rig.deliver("text", line("running"));
    await rig.deliver("text", { text: "FIRE", priority: true });
    await miss(rig, "text", line("STOPPED"));
    await miss(rig, "text", { priority: true, clear: true });
    rig.take();
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown(), blinks(rig.take())], ["Line STOPPED", []]);
  });

  it("goes on under a stream of values", async () => {
    const rig = startRig({ refresh: 5000 });
    await rig.deliver("text", line(0));
    rig.cable.tell("AAOverwritten");
    for (let count = 1; count <= 200; count++) {
      void rig.send("text", line(count));
      await rig.run(50);
    }
    assert.match(rig.shown(), /^Line 1\d\d$/);
  });

  it("leaves a playlist that the flow has set itself", async () => {
    const rig = startRig({ refresh: 1000 });
    for (const label of "AB") await rig.deliver("text", { label, text: label });
    await rig.deliver("special", { command: "set-run-sequence", labels: "B,A" });
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "B\nA");
  });

  it("gives up on a file that never reads back as written, and says so", async () => {
    const rig = startRig({ refresh: 1000 });
    rig.cable.tell("AAStuck");
    rig.cable.loses = (frame) => frame.includes("\x02AA");
    await rig.deliver("text", { text: "New" });
    await rig.run(MINUTE);
    assert.deepEqual([blinks(rig.take()).length, rig.warnings.length], [5, 1]);
    assert.match(rig.warnings[0], /does not keep "write-text/);
  });
});

describe("alpha outages behind a connection that stays up", () => {
  it("fills a sign that was off at the first deploy, without a refresh", async () => {
    const rig = startRig();
    await miss(rig, "text", line("running"));
    rig.cable.deaf = true;
    await rig.run(10 * MINUTE);
    rig.cable.deaf = false;
    await rig.run(2 * MINUTE);
    assert.equal(rig.shown(), "Line running");
  });

  for (const [cable, oneWay] of [
    ["one-way", true],
    ["two-way", false],
  ]) {
    it(`puts everything back after clear-memory with putBack, on a ${cable} cable`, async () => {
      const rig = startRig({ model: "betabrite" });
      rig.cable.oneWay = oneWay;
      await rig.deliver("text", { label: "B", template: "Line {{n}}", values: { n: 3 } });
      await rig.deliver("text", { label: "C", text: "Lunch", start: "12:00", stop: "13:00" });
      await rig.deliver("text", { text: "FIRE", priority: true }, "fire");
      rig.cable.losePower();
      rig.take();
      await rig.deliver("special", { command: "clear-memory", putBack: true });
      await rig.run(30_000);
      assert.equal(rig.shown(), "FIRE");
      await rig.deliver("text", { clear: true, priority: true }, "fire");
      await rig.run(30_000);
      assert.equal(rig.shown(), "Line 3\nLunch");
      assert.ok(rig.take().some((command) => /^E 12\d\d$/.test(command)));
    });
  }

  it("sends a text's hours again too under force, since a one-way sign may have missed them", async () => {
    const rig = startRig();
    rig.cable.oneWay = true;
    const evening = { text: "Dinner", start: "18:00", stop: "20:00" };
    rig.cable.loses = (frame) => frame.includes("E)A");
    await rig.deliver("text", evening);
    assert.equal(rig.shown(), "Dinner");
    rig.cable.loses = () => false;
    await rig.deliver("text", { ...evening, force: true });
    assert.equal(rig.shown(), "");
  });

  it("does not go on asking through a pager, which may charge for each message", async () => {
    const rig = startRig({ format: "printable-3" });
    rig.cable.oneWay = true;
    await rig.deliver("text", { text: "Hi" });
    let writes = 0;
    rig.cable.onWrite = () => writes++;
    await rig.run(600_000);
    assert.equal(writes, 0);
  });

  it("asks a silent sign at growing intervals, up to a minute", async () => {
    const rig = startRig();
    rig.cable.oneWay = true;
    await rig.deliver("text", { text: "Hi" });
    await rig.run(4 * MINUTE);
    const times = rig.cable.frames.filter(({ command }) => command === "F#").map(({ at }) => at);
    const intervals = times.slice(2).map((time, at) => Math.round((time - times[at + 1]) / 1000));
    assert.deepEqual(intervals, [2, 4, 8, 16, 32, 60, 60]);
  });

  it("keeps the first message on a one-way cable waiting for about a second, not for the timeout", async () => {
    const rig = startRig({ timeout: 10_000 });
    rig.cable.oneWay = true;
    const start = Date.now();
    await rig.deliver("text", { text: "Hi" });
    assert.ok(Date.now() - start < 1500);
  });

  it("says in the status that a sign has stopped answering, until it is back", async () => {
    const rig = startRig({ refresh: 5000 });
    await rig.deliver("text", { text: "Hi" });
    rig.cable.deaf = true;
    await rig.run(10_000);
    assert.equal(rig.link.notice.text, "no answer");
    rig.cable.deaf = false;
    rig.take();
    await rig.run(10_000);
    assert.deepEqual([rig.link.notice, blinks(rig.take())], [undefined, []]);
  });

  for (const memory of ["managed", "manual"]) {
    it(`tries a text again that ended in TIMEOUT, under ${memory} memory`, async () => {
      const rig = startRig({ confirm: "on", memory });
      await rig.deliver("text", { text: "One" });
      await assert.rejects(miss(rig, "text", { text: "Two" }), { code: "TIMEOUT" });
      rig.cable.deaf = false;
      await rig.run(MINUTE);
      assert.equal(rig.shown(), "Two");
    });
  }

  it("lets no silent address starve or blink a sign that answers", async () => {
    const rig = startRig({ confirm: "on" }, { address: "01" });
    await rig.deliver("text", { address: "01", text: "Fixed" });
    rig.take();
    let delivered = 0;
    for (let count = 0; count < 120; count++) {
      rig.send("text", { address: "02", text: `${count}` }).catch(() => {});
      void rig.send("special", { address: "01", command: "read-day" }).then(() => delivered++);
      await rig.run(2000);
    }
    assert.ok(delivered >= 119, `${delivered}`);
    assert.ok(!rig.take().some((command) => command.includes("Fixed")));
  });
});
