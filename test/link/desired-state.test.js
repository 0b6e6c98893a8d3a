const assert = require("node:assert/strict");
const { DesiredState } = require("../../dist/src/link/desired-state");
const { PlacardError } = require("../../dist/src/base/errors");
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

  it("tries a silent address at growing intervals, between which the others go at once, and restores it when it answers", async () => {
    const { link, peer } = createLink({ timeout: 100 });
    let isDead = true;
    const state = new DesiredState(link, async (wire, text) => {
      await wire.send(Buffer.from(text), text);
      if (!isDead || text.startsWith("live")) return { delivery: "confirmed" };
      await wire.pause(100);
      throw new PlacardError("TIMEOUT", "No reply.");
    });
    const show = (place, address, text) =>
      state.show(place, { content: text, signature: text, owner: "n", label: text, size: 1, address }).then(
        ({ delivery }) => delivery,
        ({ code }) => code,
      );
    isDead = false;
    await show("2/b", "2", "earlier");
    isDead = true;
    const ended = show("2/a", "2", "dead");
    await clock.tickAsync(500);
    void show("1/a", "1", "live");
    await clock.tickAsync(99_500);
    const timesOf = (text) => peer.writes.filter(([written]) => written === text).map(([, time]) => time);
    assert.deepEqual([await ended, timesOf("live")], ["TIMEOUT", [500]]);
    assert.deepEqual(timesOf("dead"), [0, 1100, 3200, 7300, 15_400, 31_500, 61_600, 91_700]);
    assert.deepEqual(peer.warnings, []);
    isDead = false;
    await clock.tickAsync(30_000);
    assert.deepEqual([timesOf("earlier").length, link.queue.length, await show("2/a", "2", "dead")], [2, 0, "skipped"]);
  });

  it("lets other places past content that has stepped aside", async () => {
    const { submit, sent } = createLink();
    void submit("waits", { place: "A", run: async () => ({ rescheduleIn: 5000, stepAside: true }) });
    void submit("other", { place: "B" });
    await clock.tickAsync(10);
    assert.deepEqual(sent(), ["other"]);
  });

  it("does not put back a deletion that has been written", async () => {
    const { state, show, sent } = await createDisplay();
    await show("delete", { final: true });
    state.restore();
    await clock.tickAsync(1000);
    assert.deepEqual(sent(), ["delete"]);
  });
});
