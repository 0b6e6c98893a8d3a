const assert = require("node:assert/strict");
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const sharp = require("sharp");
const { temporaryFolder } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { until } = require("../support/wait");
const { idle, LOGO, NODES, read, tcpSign } = require("./support");

describe("alpha managed memory", () => {
  it("needs no configuration for file A and an alert, and skips what is showing", async () => {
    const sign = await tcpSign();
    const flow = await startFlow([link("alpha", sign.settings), ...NODES]);
    const deliveries = [];
    for (const payload of [
      "Hi",
      "Hi",
      { text: "Hi", force: true },
      { text: "!", priority: true },
      { priority: true, clear: true },
    ]) {
      deliveries.push((await flow.deliver("text", payload)).placard.delivery);
    }
    assert.deepEqual(deliveries, ["sent", "skipped", "sent", "sent", "sent"]);
    await until(() => sign.text.endsWith("A0\x04"));
    assert.deepEqual(sign.take(), [
      "A0",
      "F#",
      "F$",
      "F.",
      "AA\x1b b\x1c1Hi",
      "AA\x1b b\x1c1Hi",
      "A0\x1b b\x1c1!",
      "A0",
    ]);
  });

  it("configures once for nodes that start together, then sends one STRING frame for one changed value", async () => {
    const sign = await tcpSign({ model: "4120c" });
    const flow = await startFlow([
      link("alpha", sign.settings),
      ...NODES,
      node("board", "alpha-text", { template: "{{payload.a}}/{{payload.b}}" }),
    ]);
    const logo = await sharp(LOGO.data, { raw: { width: 2, height: 2, channels: 4 } })
      .png()
      .toBuffer();
    await Promise.all([
      flow.deliver("board", { a: 1, b: 2 }),
      flow.deliver("picture", { image: logo, label: "L" }),
      flow.deliver("text", { label: "B", template: "[picture=L]Notice" }),
    ]);
    await until(() => sign.shown() === "1/2\nNotice");
    await idle(flow);
    const commands = sign.take();
    assert.deepEqual(
      commands.filter((command) => command.startsWith("E$")).map(({ length }) => length > 2),
      [false, true],
    );
    assert.equal(
      commands.findLast((command) => command.startsWith("E.")),
      "E.TUAB",
    );
    await flow.deliver("board", { a: 1, b: 12345 });
    await until(() => sign.shown() === "1/12345\nNotice");
    assert.deepEqual(sign.take(), ["G#12345"]);
  });

  it("keeps every file through a redeploy, a restart and a power loss", async () => {
    const [sign, userDir] = [await tcpSign(), temporaryFolder()];
    const nodes = [link("alpha", sign.settings), ...NODES];
    let flow = await startFlow(nodes, { userDir });
    await Promise.all([
      flow.deliver("text", { template: "[picture=L]Count [string=1]" }),
      flow.deliver("string", 7),
      flow.deliver("picture", { image: LOGO, label: "L" }),
    ]);
    const checkIntact = async (configurations) => {
      await idle(flow);
      assert.deepEqual((await read(flow, "read-picture", { label: "L" })).rows, ["12", "01"]);
      assert.equal(sign.shown(), "Count 7\nSecond");
      assert.equal(sign.take().filter((command) => command === "E$").length, configurations);
    };
    await flow.deliver("text", { label: "B", text: "Second" });
    await checkIntact(1);
    await flow.deploy(nodes);
    await checkIntact(0);
    await flow.stop();
    flow = await startFlow(nodes, { userDir });
    await checkIntact(0);
    await sign.unplug();
    sign.losePower();
    await until(() => flow.device().link.problem);
    await sign.plugIn();
    await checkIntact(1);
  });

  it("restores a sign that lost its memory behind a connection that stayed up", async () => {
    for (const label of ["A", "B"]) {
      const sign = await tcpSign();
      const flow = await startFlow([link("alpha", { ...sign.settings, refresh: 100 }), ...NODES]);
      await flow.deliver("text", { label, text: "Kept" });
      await until(() => sign.shown() === "Kept");
      sign.losePower();
      await until(() => sign.shown() === "Kept");
      assert.equal(sign.connections, 1);
      await flow.stop();
    }
  });

  it("repairs what the virtual sign missed while it was switched deaf, and the clock that went with its memory", async () => {
    const flow = await startFlow([link("alpha", { refresh: 100 }), ...NODES]);
    const { virtual } = flow.device();
    await flow.deliver("text", "One");
    virtual.operate("deaf", true);
    await flow.deliver("text", { text: "Two ", date: "long" });
    assert.equal(flow.text(), "One");
    virtual.operate("deaf", false);
    await until(() => flow.text().startsWith("Two"));
    virtual.operate("loseMemory", true);
    await until(() => new RegExp(`^Two .*${new Date().getFullYear()}$`).test(flow.text()));
  });

  it("warns that a sign of two lines cuts a tall picture beside two lines of text", async () => {
    const flow = await startFlow([link("alpha", { model: "4120c" }), ...NODES]);
    await flow.deliver("picture", { label: "L", image: LOGO, width: 16, height: 16 });
    const { placard } = await flow.deliver("text", { template: "[picture=L] Good\nScrap" });
    assert.match(placard.warnings.join(), /picture L shows only its top 8 rows/);
  });

  it("refuses content that cannot fit before anything is erased, and packs tightly what can", async () => {
    const flow = await startFlow([link("alpha", { pool: 1000 }), ...NODES]);
    await flow.deliver("text", { label: "B", text: "b".repeat(500) });
    await flow.refuse("text", { label: "C", text: "c".repeat(500) }, "TOO_LARGE", /Nothing was erased/);
    await flow.deliver("text", { label: "C", text: "c".repeat(400) });
    await until(() => flow.text() === `${"b".repeat(500)}\n${"c".repeat(400)}`);
  });

  it("rotates labels as a playlist, with windows, days, ttl and clear", async () => {
    const flow = await startFlow([link("alpha"), ...NODES]);
    await flow.deliver("special", { command: "set-time", time: "12:00" });
    await flow.deliver("special", { command: "set-day", day: "sunday" });
    const texts = {
      A: {},
      B: { start: "11:00", stop: "13:00" },
      C: { start: "18:00", stop: "22:00" },
      D: { days: "weekdays" },
      E: {},
    };
    await Promise.all(
      Object.entries(texts).map(([label, fields]) => flow.deliver("text", { label, text: label, ...fields })),
    );
    await until(() => flow.text() === "A\nB\nE");
    await flow.deliver("text", { label: "C", text: "C" });
    await flow.deliver("text", { label: "B", clear: true });
    assert.equal(flow.text(), "A\nC\nE");
    await flow.deliver("text", { label: "E", text: "E", ttl: 50 });
    await until(async () => (await read(flow, "read-run-sequence")).labels.join("") === "ACD");
    for (const label of "ACD") await flow.deliver("text", { label, clear: true });
    assert.equal(flow.text(), "");
  });

  it("keeps an alert through a run time write, and releases it after its ttl, across a redeploy", async () => {
    const nodes = [link("alpha"), ...NODES];
    const flow = await startFlow(nodes);
    await flow.deliver("text", { text: "Alert", priority: true });
    await flow.deliver("text", { text: "Usual", start: "00:00", stop: "00:00" });
    await idle(flow);
    assert.equal(flow.text(), "Alert");
    await flow.deliver("text", { text: "Alert", priority: true, ttl: 300 });
    await flow.deploy(nodes);
    await until(() => flow.text() === "Usual");
  });

  it("takes a removed node's message off the sign", async () => {
    const flow = await startFlow([link("alpha"), ...NODES, node("other", "alpha-text", { label: "B" })]);
    await Promise.all([flow.deliver("text", "Stays"), flow.deliver("other", "Goes")]);
    await flow.deploy([link("alpha"), ...NODES]);
    await until(() => flow.text() === "Stays");
  });

  it("keeps each sign on a line apart, and lets a message to all reach both", async () => {
    const flow = await startFlow([link("alpha", { signs: "01,02" }), ...NODES]);
    await Promise.all([
      flow.deliver("text", { address: "01", text: "One" }),
      flow.deliver("text", { address: "02", text: "Two" }),
    ]);
    await flow.deliver("text", { address: "02", label: "B", text: "More" });
    await until(() => flow.text() === "One\nTwo\nMore");
    await flow.deliver("text", { label: "C", text: "All" });
    await until(() => flow.text() === "One\nAll\nTwo\nMore\nAll");
    await flow.deliver("text", "Over");
    await flow.deliver("text", { address: "01", text: "One" });
    await until(() => flow.text() === "One\nAll\nOver\nMore\nAll");
    assert.deepEqual(
      (await read(flow, "discover")).map(({ address }) => address),
      ["01", "02"],
    );
  });

  it("comes to rest when overlapping addresses want one picture in two sizes", async () => {
    const flow = await startFlow([link("alpha", { signs: "01,02" }), ...NODES]);
    await flow.deliver("picture", { image: LOGO });
    await flow.deliver("picture", { image: LOGO, address: "01", width: 4, height: 4 });
    await flow.deliver("text", { label: "B", text: "All" });
    await idle(flow);
    assert.equal((await read(flow, "read-picture", { address: "01" })).width, 4);
    assert.equal((await read(flow, "read-picture", { address: "02" })).width, 2);
  });

  it("plays an animated GIF as a Quick Flick, and a lone picture by itself", async () => {
    const sign = await tcpSign({ model: "7120c" });
    const flow = await startFlow([link("alpha", sign.settings), ...NODES]);
    const frames = await Promise.all(
      ["red", "lime"].map((background) =>
        sharp({ create: { width: 8, height: 8, channels: 3, background } })
          .png()
          .toBuffer(),
      ),
    );
    await flow.deliver(
      "picture",
      await sharp(frames, { join: { animated: true } })
        .gif({ delay: [300, 1200] })
        .toBuffer(),
    );
    assert.deepEqual((await read(flow, "read-picture", { label: "PICTURE#1" })).rows[0], "22222222");
    const commands = sign.take();
    assert.deepEqual(
      commands.map((command) => command.slice(0, 2)).filter((code) => ["E$", "E8"].includes(code)),
      ["E$", "E8", "E$"],
    );
    assert.ok(commands.includes("A!\x1b b\x1fC  PICTURE0003\x1fCPICTURE#1000C"));
    assert.ok(commands.includes("E.TU!"));
  });

  it("opens version 1 of its saved state, and sets a torn one aside", async () => {
    const userDir = temporaryFolder();
    const folder = join(userDir, "placard/link");
    mkdirSync(folder, { recursive: true });
    const content =
      '{"to":"Z00","kind":"text","label":"B","files":[{"kind":"text","label":"B","data":"\\u001b bSaved"}]}';
    const saved = `{"version":1,"target":"generic virtual virtual","signs":[{"to":"Z00","layout":[{"kind":"text","label":"B","size":256}],"scheduled":[]}],"contents":[{"owner":"text","content":${content}}]}`;
    writeFileSync(join(folder, "signs.json"), saved);
    let flow = await startFlow([link("alpha"), ...NODES], { userDir });
    await until(() => flow.text() === "Saved");
    await flow.stop();
    writeFileSync(join(folder, "signs.json"), saved.slice(0, 50));
    flow = await startFlow([link("alpha"), ...NODES], { userDir });
    assert.deepEqual(readdirSync(folder), ["signs.json.unreadable", "tables.json"]);
    assert.match(flow.log().join(), /set aside/);
  });

  it("saves a changed text while it runs, so that a kill does not bring the older one back", async () => {
    const userDir = temporaryFolder();
    const saved = () => readFileSync(join(userDir, "placard/link/signs.json"), "utf8");
    const flow = await startFlow([link("alpha"), ...NODES], { userDir });
    for (const text of ["GATE OPEN", "GATE SHUT"]) {
      await flow.deliver("text", text);
      await until(() => saved().includes(text));
    }
  });
});
