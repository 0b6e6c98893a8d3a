const assert = require("node:assert/strict");
const { startFlow } = require("../support/flow");
const { serialDevice } = require("../support/peers");
const { until } = require("../support/wait");
const { nodes } = require("./flows");
const { EVENING, row } = require("./support");
const { bytesOf } = require("./vectors");

describe("guide-command", () => {
  it("reaches a serial port", async function () {
    const device = await serialDevice(this);
    const flow = await startFlow(nodes({ ...device.link, model: "epg-jr" }, {}, { command: "topline" }));
    await flow.deliver("command", "PREVUE GUIDE");
    const frames = ["box-off", "address-all", "topline-wiki", "box-off"].map(bytesOf);
    await until(() => device.bytes.equals(Buffer.concat([Buffer.alloc(24), ...frames])));
  });

  it("says what to use in place of a top line that the default model ignores", async () => {
    const flow = await startFlow(nodes({}, {}, { command: "topline" }));
    const { placard } = await flow.deliver("command", "Hello");
    assert.equal(placard.delivery, "sent");
    assert.match(placard.warnings.join(), /ignores topline.*Use local-ad/);
    assert.doesNotMatch(flow.text(), /Hello/);
  });

  it("configures a new box, and goes on updating an ad past the box's count", async () => {
    const flow = await startFlow(nodes({}, {}, { command: "local-ad" }));
    await flow.deliver("command", { number: 2, lines: "Stays" });
    for (let count = 1; count <= 100; count++) await flow.deliver("command", count);
    assert.match(flow.text(), /^100\nStays\n/);
    await flow.deliver("command", "");
    assert.match(flow.text(), /^Stays\n/);
  });

  it("sets the clock of a new box in summer", async () => {
    const flow = await startFlow(nodes({}, {}, { command: "clock", timeZone: "Europe/Paris" }));
    await flow.deliver("command", Date.UTC(2027, 6, 1, 12));
    assert.match(flow.text(), /^2:00:\d\d \| 2:00 PM/);
  });

  it("puts a programme in the day that listings have set, until they are sent again", async () => {
    const flow = await startFlow(nodes({}, EVENING, { timeZone: "UTC" }));
    const rows = [row("A", "News", "20:00", "22:00")];
    await flow.deliver("listings", rows);
    await flow.deliver("command", { command: "program", source: "a", text: "Extra", start: "20:40" });
    assert.match(flow.text(), /A \| News \| \( 8:40\) Extra$/);
    await flow.deliver("listings", rows);
    assert.match(flow.text(), /A \| News$/);
  });

  it("finds a channel of the listings by its name or number, or warns", async () => {
    const flow = await startFlow(nodes({}, EVENING, { timeZone: "UTC", allowDangerous: true }));
    await flow.deliver("listings", [row("4.1 Sky Sports", "News", "20:00", "22:00")]);
    for (const source of ["sky sports", 4.1, "4.1 Sky Sports", "SkySpo"]) {
      const { placard } = await flow.deliver("command", { command: "program", source, text: source, start: "20:00" });
      assert.deepEqual([placard.warnings, flow.text().split(" | ").at(-1)], [[], String(source)]);
    }
    await flow.deliver("command", { command: "erase", source: "4.1" });
    assert.match(flow.text(), /No Data/);
    const { placard } = await flow.deliver("command", { command: "program", source: "WXYZ", text: "Lost" });
    assert.match(placard.warnings.join(), /knows no channel "WXYZ".*"4.1 SkySpo"/);
    await flow.refuse(
      "command",
      { command: "program", source: "No Such", text: "Lost" },
      "INVALID_PAYLOAD",
      /name or number/,
    );
  });

  it("fills an ad from the message, by placeholders, conditions and rules", async () => {
    const lines = [{ text: "{{payload.t | fixed 1}} degrees" }, { text: "Frost", when: "payload.t < 0" }];
    const rules = [{ when: "payload.t < 0", number: 2 }];
    const flow = await startFlow(nodes({}, {}, { command: "local-ad", lines, rules }));
    await flow.deliver("command", { t: 21.349 });
    await flow.deliver("command", { t: -2 });
    assert.match(flow.text(), /^-2.0 degrees\nFrost\n21.3 degrees\n\d/);
  });

  it("reads an ad in the encoding that it is told, and warns of a guess", async () => {
    const flow = await startFlow(nodes({}, {}, { command: "local-ad" }));
    const lines = Buffer.from("C1EEF0F9", "hex");
    assert.match((await flow.deliver("command", lines)).placard.warnings[0], /Set encoding/);
    await flow.deliver("command", { lines, encoding: "windows-1251" });
    assert.match(flow.text(), /^Borshch\n/);
  });

  it("sets another clock, until the same listings are sent again", async () => {
    const flow = await startFlow(nodes({}, EVENING, { timeZone: "UTC" }));
    const rows = [row("A", "News", "20:00", "22:00")];
    await flow.deliver("listings", rows);
    await flow.deliver("command", { command: "clock", time: "2027-06-01 09:00" });
    assert.match(flow.text(), /ER007/);
    assert.equal((await flow.deliver("listings", rows)).placard.delivery, "sent");
    assert.match(flow.text(), /A \| News$/);
    assert.equal((await flow.deliver("listings", rows)).placard.delivery, "skipped");
  });

  it("is not obeyed by another box, and the log says so", async () => {
    const flow = await startFlow(nodes({ selectCode: "DEN" }));
    await flow.deliver("command", { command: "local-ad", lines: "Elsewhere", select: "KITCHEN" });
    assert.doesNotMatch(flow.text(), /Elsewhere/);
    assert.ok(
      flow
        .device()
        .link.log.since(0)
        .some(({ meaning }) => /"KITCHEN" does not match this box, A:DEN/.test(meaning)),
    );
  });

  it("needs a permission for what can do harm, in a list too", async () => {
    const flow = await startFlow(nodes());
    for (const payload of [
      "reset",
      { command: "raw", bytes: "00" },
      { command: "erase", source: "A" },
      { command: "graphic-ads" },
      { command: "version", version: "1" },
      { command: "download", fileName: "DF0:A", data: "A" },
      [{ command: "save" }, { command: "utility", action: "shell", text: "dir" }],
    ]) {
      await flow.refuse("command", payload, "NOT_ALLOWED", /allowDangerous/);
    }
    assert.ok(
      flow
        .device()
        .link.log.since(0)
        .every(({ kind }) => kind !== "out"),
    );
  });

  it("shows a download's progress, and puts the listings back after a reset", async () => {
    const flow = await startFlow(nodes({}, EVENING, { allowDangerous: true }));
    await flow.deliver("listings", [row("A", "News", "20:00")]);
    await flow.deliver("command", { command: "download", fileName: "DF0:A", data: Buffer.alloc(3000) });
    assert.ok(flow.statuses("command").some(({ text }) => /^virtual, \d+%$/.test(text)));
    const logged = (text) =>
      flow
        .device()
        .link.log.since(0)
        .some(({ meaning }) => meaning === text);
    assert.ok(logged("Wrote DF0:A, 3000 bytes."));
    await flow.deliver("command", "reset");
    assert.ok(logged("The box restarted."));
    await until(() => flow.text().includes("A | News"));
  });
});
