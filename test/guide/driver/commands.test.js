// Commands that meet the listings, the ads and the repeats of their link, on a serial line and a fake clock.
const assert = require("node:assert/strict");
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { onCable } = require("../flows");
const { decode, only, row } = require("../support");

const SECOND = 1000;
const MINUTE = 60_000;
const NEWS = [row("A", "News", "20:00", "23:00")];
const QUIZ = [row("WBBB", "Quiz", "20:00", "23:00")];

describe("a guide's repeat", () => {
  it("leaves the clock that a command has set", async () => {
    const box = await onCable();
    await box.deliver("listings", NEWS);
    await box.deliver("command", { command: "clock", time: "2027-05-18 21:00" });
    await box.pass(MINUTE);
    assert.match(box.text(), /^9:01:/);
  });

  it("puts the listings back over a lineup that a command has sent", async () => {
    const box = await onCable();
    await box.deliver("listings", NEWS);
    await box.deliver("command", { command: "lineup", channels: [{ source: "B" }] });
    await box.pass(MINUTE);
    assert.match(box.text(), /M\nA \| News$/);
  });

  it("does not remove an ad again from a box that has been given a new one", async () => {
    const box = await onCable();
    await box.deliver("command", { command: "local-ad", select: "PLACARD", lines: "Old" });
    await box.deliver("command", { command: "local-ad", lines: "" });
    await box.deliver("command", { command: "local-ad", select: "PLACARD", lines: "New" });
    await box.pass(MINUTE);
    assert.match(box.text(), /^New\n/);
  });
});

describe("a guide's link", () => {
  it("sends unchanged listings again after others have reached the same box", async () => {
    const box = await onCable({ refresh: 0 });
    await box.deliver("listings", { listings: NEWS, select: "PLACARD" });
    await box.deliver("listings", QUIZ);
    await box.deliver("listings", { listings: NEWS, select: "PLACARD" });
    assert.match(box.text(), /M\nA \| News$/);
  });

  it("wipes the grid for force, and not after a later outage", async () => {
    const box = await onCable({ refresh: 0 });
    const writes = box.record();
    const lineups = () => only("lineup", decode(Buffer.concat(writes.splice(0)))).length;
    await box.deliver("listings", { listings: NEWS, force: true });
    assert.equal(lineups(), 2);
    box.cable.setUnplugged(true);
    box.cable.mend();
    await box.pass(20 * SECOND);
    assert.equal(lineups(), 1);
  });

  it("drops a waiting ad when a list of commands has a newer one", async () => {
    const box = await onCable({ refresh: 0 });
    box.cable.setUnplugged(true);
    const old = box.flow.deliver("command", { command: "local-ad", lines: "Old" });
    const newer = box.flow.deliver("command", [{ command: "save" }, { command: "local-ad", lines: "New" }]);
    await box.pass(SECOND);
    box.cable.mend();
    await box.finish(newer);
    assert.equal((await old).placard.delivery, "superseded");
    assert.match(box.text(), /^New\n/);
  });

  it("saves a configuration without waiting to be stopped", async () => {
    const box = await onCable({ refresh: 0 });
    await box.deliver("command", { command: "new-look", use24Hours: true });
    const isSaved = () => existsSync(join(box.userDir, "placard/link/boxes.json"));
    for (let seconds = 0; seconds < 600 && !isSaved(); seconds++) await box.pass(SECOND);
    assert.ok(isSaved());
  });
});
