// How long listings, ads and configurations last: across restarts, edits and steps of the clock.
const assert = require("node:assert/strict");
const { cpSync } = require("node:fs");
const { join } = require("node:path");
const { link, node } = require("../../support/flow");
const { onCable } = require("../flows");
const { row } = require("../support");

const SECOND = 1000;
const HOUR = 3_600_000;
const NEWS = [row("A", "News", "20:00", "23:00")];

describe("a guide's content", () => {
  it("comes back after a restart of Node-RED, with its configuration", async () => {
    const box = await onCable({ refresh: 0 });
    await box.deliver("command", [
      { command: "new-look", use24Hours: true },
      { command: "local-ad", lines: "Bingo" },
    ]);
    await box.deliver("listings", NEWS);
    await box.stop();
    box.cable.simulation.losePower();
    await box.start();
    await box.pass(5 * SECOND);
    assert.match(box.text(), /^Bingo\n20:05:.*\nA \| News$/);
  });

  it("opens from version 1 of its files", async () => {
    const box = await onCable({ refresh: 0 });
    await box.stop();
    cpSync(join(__dirname, "saved-1"), join(box.userDir, "placard/link"), { recursive: true });
    await box.start([link("guide", box.own), node("listings", "guide-listings"), node("command", "guide-command")]);
    await box.pass(5 * SECOND);
    assert.match(box.text(), /^Bingo\n20:05:.*\n4 WXYZ \| News \| Quiz$/);
  });

  it("leaves with its node, or when that is edited to write elsewhere", async () => {
    const ad = (number) => node("ad", "guide-command", { command: "local-ad", number });
    const list = (...numbers) =>
      node("list", "guide-command", {
        command: "list",
        commands: numbers.map((number) => ({ command: "local-ad", number, lines: `Ad ${number}` })),
      });
    const merging = (id) => node(id, "guide-listings", { merge: true });
    const box = await onCable({ refresh: 0 }, (own) => [
      link("guide", own),
      ad(1),
      list(3, 4),
      merging("a"),
      merging("b"),
    ]);
    const deploy = async (...nodes) => {
      await box.deploy([link("guide", box.own), ...nodes], "nodes");
      await box.pass(5 * SECOND);
      return box.text().replace(/^\d.*M$/m, "bar");
    };
    await box.deliver("ad", "Bingo");
    await box.deliver("list", Date.now());
    await box.deliver("a", NEWS);
    await box.deliver("b", [row("B", "Quiz", "20:00", "23:00")]);
    assert.equal(await deploy(ad(2), list(3), merging("b")), "Ad 3\nbar\nB | Quiz");
    assert.match(await deploy(ad(2)), /^bar\n.*ER007$/);
  });

  for (const [what, now, clock] of [
    ["follows", undefined, /^8:25:/],
    ["with a time of its own ignores", "2027-05-18 21:00", /^9:00:/],
  ]) {
    it(`${what} a step of the host's clock`, async () => {
      const box = await onCable({ refresh: 0 });
      await box.deliver("listings", { listings: NEWS, now });
      const writes = box.record();
      setTimeout.clock.setSystemTime(Date.now() + HOUR / 3);
      await box.pass(5 * SECOND);
      assert.match(box.text(), clock);
      assert.ok(Buffer.concat(writes).includes("\x55\xaaK", "latin1"));
    });
  }
});
