const assert = require("node:assert/strict");
const { DesiredState } = require("../../dist/src/link/desired-state");
const { createLink, fakeClock } = require("./support");

describe("desired state", () => {
  let clock;
  beforeEach(() => {
    clock = fakeClock();
  });

  async function createDisplay() {
    const { link, peer, sent } = createLink();
    const state = new DesiredState(link, async (wire, text) => {
      await wire.send(Buffer.from(text), text);
      if (text === "bad") throw new Error("Refused.");
      return { delivery: "sent" };
    });
    const show = (text, options) =>
      state.show("A", { content: text, signature: text, owner: "node", label: text, size: 1 }, options).then(
        ({ delivery }) => delivery,
        ({ message }) => message,
      );
    await link.opened();
    return { link, peer, sent, state, show };
  }

  it("writes old content again after a write that failed, since the device may show either", async () => {
    const { show } = await createDisplay();
    assert.deepEqual(
      [await show("old"), await show("old"), await show("bad"), await show("old")],
      ["sent", "skipped", "Refused.", "sent"],
    );
  });

  it("does not skip what is showing while other content waits to replace it", async () => {
    const { show, sent } = await createDisplay();
    await show("old");
    assert.deepEqual(await Promise.all([show("new"), show("old")]), ["superseded", "sent"]);
    assert.deepEqual(sent(), ["old", "old"]);
  });

  it("does not call content shown while the link is down", async () => {
    const { peer, show } = await createDisplay();
    await show("text");
    peer.lost(new Error("Gone."));
    const ended = show("text");
    await clock.tickAsync(1000);
    assert.equal(await ended, "sent");
  });

  it("does not put back a deletion that has been written", async () => {
    const { state, show, sent } = await createDisplay();
    await show("delete", { final: true });
    state.restore();
    await clock.tickAsync(1000);
    assert.deepEqual(sent(), ["delete"]);
  });
});
