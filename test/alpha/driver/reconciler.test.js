const assert = require("node:assert/strict");
const { startRig } = require("./rig");

describe("alpha reconciler", () => {
  it("allocates afresh for a text one byte longer than its file, and not for one that just fits", async () => {
    const rig = startRig();
    const send = (length) => rig.deliver("text", { label: "B", text: "x".repeat(length), mode: "none", color: "none" });
    await send(10);
    const size = parseInt(/BAU(....)/.exec(rig.cable.tell("F$"))[1], 16);
    rig.take();
    await send(size);
    assert.ok(!rig.take().includes("E$"));
    await send(size + 1);
    assert.equal(rig.shown(), "x".repeat(size + 1));
  });

  it("restores a sign that refuses a write because it has lost its memory", async () => {
    const rig = startRig({ confirm: "on" });
    await rig.deliver("text", { label: "B", text: "One" });
    rig.cable.losePower();
    await assert.rejects(rig.deliver("text", { label: "B", text: "Two" }), { code: "REJECTED" });
    await rig.run(30_000);
    assert.equal(rig.shown(), "Two");
  });

  it("shares one table between nodes whose first messages come a moment apart", async () => {
    const rig = startRig({ settle: 0, gap: 0 });
    for (const label of "BCD") {
      void rig.send("text", { label, text: label });
      await rig.run(200);
    }
    await rig.run(30_000);
    assert.deepEqual([rig.shown(), rig.take().filter((command) => command === "E$").length], ["B\nC\nD", 1]);
  });
});
