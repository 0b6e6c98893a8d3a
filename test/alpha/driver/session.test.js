const assert = require("node:assert/strict");
const { alpha } = require("../../..");
const { startRig } = require("./rig");

/** The time that a short frame itself takes at 9600 baud, and then some. */
const FRAME = 100;

describe("alpha session", () => {
  const table = { command: "set-memory", files: [{ label: "A", size: 100 }] };
  for (const [what, payload, command, pause] of [
    ["any frame", { command: "clear-errors" }, /^E4$/, 250],
    ["a soft reset", { command: "soft-reset" }, /^E,$/, 10_000],
    ["the clear before a table", table, /^E\$$/, 2000],
    ["a memory table", table, /^E\$A/, 10_000],
    ["a clear that no table follows", { command: "clear-memory" }, /^E\$$/, 5000],
    ["a beep", { command: "beep" }, /^E\(1$/, 3000],
    ["three tones of half a second", { command: "tone", duration: 500, times: 3 }, /^E\(2/, 2000],
  ]) {
    it(`leaves the sign alone for ${pause} ms after ${what}`, async () => {
      const rig = startRig({ memory: "manual" });
      await rig.deliver("special", payload);
      await rig.deliver("special", { command: "set-speaker", enabled: true });
      const waited = rig.pauseAfter(command);
      assert.ok(waited >= pause && waited < pause + FRAME, `${waited} ms`);
    });
  }

  it("goes on waiting for a sign's restart through a deploy", async () => {
    const rig = startRig({ memory: "manual" });
    await rig.deliver("special", { command: "soft-reset" });
    await rig.deploy();
    await rig.deliver("special", { command: "beep" });
    assert.ok(rig.pauseAfter(/^E,$/) >= 10_000);
  });

  it("takes no frame for a reply unless it comes from a sign", async () => {
    const rig = startRig({ memory: "manual" });
    await rig.deliver("special", { command: "set-day", day: "monday" });
    // An RS-485 adapter hands back a write of ours just as the question goes out.
    rig.cable.onWrite = () => rig.cable.receive(alpha.encodeCommand({ command: "set-day", day: "sunday" }));
    const { payload } = await rig.finish(rig.send("special", { command: "read-day" }));
    assert.deepEqual(payload, { day: "monday" });
  });

  for (const [what, sent, expected] of [
    ["waits past the timeout for a reply whose bytes keep coming", "\x01000\x02AASlowly does it\x04", "Slowly does it"],
    ["gives up on a reply that stops halfway", "\x01000\x02AASlowly does", "TIMEOUT"],
  ]) {
    it(what, async () => {
      const rig = startRig({ memory: "manual", timeout: 1000 });
      await rig.run(60_000);
      rig.cable.oneWay = true;
      rig.cable.onWrite = () =>
        [...sent].forEach((byte, at) => setTimeout(() => rig.cable.receive(Buffer.from(byte)), at * 300));
      const reply = rig.finish(rig.send("special", { command: "read-text" }));
      assert.equal(await reply.then(({ payload }) => payload.text).catch(({ code }) => code), expected);
    });
  }

  it("sends nothing in the first 150 ms of a connection to a serial server", async () => {
    const rig = startRig({ transport: "tcp", host: "127.0.0.1", memory: "manual" });
    const connectedAt = Date.now();
    await rig.deliver("special", { command: "beep" });
    assert.ok(rig.cable.frames[0].at - connectedAt >= 150);
  });

  it("does not blame a write for an error that the sign had noted before the connection", async () => {
    const rig = startRig({ memory: "manual", confirm: "on" });
    assert.equal(await rig.deliver("text", { text: "One" }), "confirmed");
    rig.cable.cut(new Error("unplugged"));
    rig.cable.tell("AXnot allocated");
    assert.equal(await rig.deliver("text", { text: "Two" }), "confirmed");
  });
});
