// What forms, their edits and a restart do to a sign.
const assert = require("node:assert/strict");
const { cpSync, mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { temporaryFolder } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");
const { idle, LOGO, tcpSign } = require("./support");

describe("alpha forms", () => {
  for (const [what, form, expected] of [
    ["a formatted value in a template", { template: "T {{payload | fixed 1}}" }, "G!26.0"],
    ["a formatted value in a text", { text: "T {{payload | fixed 1}}" }, "G!26.0"],
    [
      "a colour by rule",
      { text: "Oven", rules: [{ when: "payload >= 25", color: "red" }, { color: "green" }] },
      "G!\x1c1Oven",
    ],
    [
      "a colour by section",
      { template: "[green]{{#payload >= 25}}[amber]{{/payload >= 25}}T {{payload}}" },
      "G!\x1c3T 26",
    ],
  ]) {
    it(`change ${what} in one STRING frame`, async () => {
      const sign = await tcpSign();
      const flow = await startFlow([link("alpha", sign.settings), node("text", "alpha-text", form)]);
      await flow.deliver("text", 21.44);
      await until(() => sign.shown() !== "");
      await flow.deliver("text", 26);
      await until(() => sign.text.endsWith(`${expected}\x04`));
      const commands = sign.take().filter((command) => /^[AG][^0]/.test(command));
      assert.deepEqual(
        commands.map(([code]) => code),
        ["G", "A", "G"],
      );
    });
  }

  it("have room on the sign before their nodes have spoken", async () => {
    const sign = await tcpSign({ model: "betabrite" });
    const flow = await startFlow([
      link("alpha", sign.settings),
      node("first", "alpha-text", { template: "{{payload}}" }),
      node("second", "alpha-text", { label: "x", template: "[picture=L]{{payload}}" }),
      node("logo", "alpha-picture", { label: "L" }),
    ]);
    await flow.deliver("first", 1);
    await flow.deliver("logo", { image: LOGO });
    await flow.deliver("second", 2);
    await until(() => sign.shown() === "1\n2");
    assert.equal(sign.take().filter((command) => command === "E$").length, 1);
  });
});

describe("an edit of an alpha link", () => {
  it("fills the new virtual signs that it makes, which cannot be asked together", async () => {
    const nodes = (signs) => [link("alpha", { signs }), node("text", "alpha-text", { template: "T{{payload}}" })];
    const flow = await startFlow(nodes("01,02"));
    await flow.deliver("text", 20);
    await flow.deploy(nodes("01,02,03"));
    await until(() => flow.text() === "T20\nT20\nT20");
  });
});

describe("an edit of an alpha node", () => {
  const TEMPERATURE = { label: "B", template: "Temp {{payload}}" };
  for (const [what, before, after, expected] of [
    ["label", TEMPERATURE, { label: "C" }, "Temp 25\nTemp 25"],
    ["address", { ...TEMPERATURE, address: "01" }, { address: "02" }, "Temp 25"],
    ["priority", { ...TEMPERATURE, priority: true }, { priority: undefined }, "Temp 25\nTemp 25"],
  ]) {
    it(`takes its old content off the sign for good, if it changes the ${what}`, async () => {
      const userDir = temporaryFolder();
      const nodes = (form) => [link("alpha", { signs: "01,02" }), node("text", "alpha-text", form)];
      let flow = await startFlow(nodes(before), { userDir });
      await flow.deliver("text", 20);
      await flow.deploy(nodes({ ...before, ...after }), "nodes");
      await until(() => flow.text().trim() === "");
      await flow.deliver("text", 25);
      await flow.stop();
      flow = await startFlow(nodes({ ...before, ...after }), { userDir });
      await until(() => flow.text().trim() === expected);
      await idle(flow);
      assert.equal(flow.text().trim(), expected);
    });
  }

  it("takes its old text off a sign with manual memory too", async () => {
    const sign = await tcpSign();
    sign.tell("E$AAU0100FF00BAU0100FF00CAU0100FF00");
    const manual = link("alpha", { ...sign.settings, memory: "manual" });
    const flow = await startFlow([manual, node("text", "alpha-text", TEMPERATURE)]);
    await flow.deliver("text", 20);
    await until(() => sign.shown() === "Temp 20");
    await flow.deploy([manual, node("text", "alpha-text", { ...TEMPERATURE, label: "C" })], "nodes");
    await flow.deliver("text", 25);
    await until(() => sign.shown() === "Temp 25");
  });

  it("leaves the content if it changes only the colour", async () => {
    const nodes = (color) => [link("alpha"), node("text", "alpha-text", { ...TEMPERATURE, color })];
    const flow = await startFlow(nodes("red"));
    await flow.deliver("text", 20);
    await flow.deploy(nodes("green"));
    await idle(flow);
    assert.equal(flow.text(), "Temp 20");
  });
});

describe("alpha's saved state", () => {
  // These files were written by the version that introduced their formats, and are never regenerated.
  it("opens version 2 of signs.json and version 1 of tables.json whole, with no erase", async () => {
    const userDir = temporaryFolder();
    const folder = join(userDir, "placard/link");
    cpSync(join(__dirname, "saved-2"), folder, { recursive: true });
    // A one-way cable, so that all that the link knows comes from the files. They name the wire that they belong to.
    const sign = await tcpDevice();
    const tables = join(folder, "tables.json");
    writeFileSync(tables, readFileSync(tables, "utf8").replace(/:\d+"/, `:${sign.port}"`));
    const settings = { ...sign.link, model: "betabrite", gap: 0, timeout: 20, serialServer: false };
    const flow = await startFlow([link("alpha", settings), ...require("./saved-2/nodes.json")], { userDir });
    await until(() => sign.text.includes("A0\x1b b\x1c1Ring"));
    await flow.deliver("bell", "");
    await until(() => sign.text.includes("A0\x1b b\x1c1FIRE"));
    await flow.deliver("fire", "");
    for (const command of ["G!20", "AB\x1b b\x1c1Temp \x10!", "E2B26", "IA0750", "E.TU!B"]) {
      await until(() => sign.text.includes(command));
    }
    assert.ok(!sign.text.includes("E$"));
  });

  it("takes over the table of version 1 on a sign that answers, with no erase", async () => {
    const sign = await tcpSign();
    sign.tell("E$AAU0100FF00BAU0100FF00!BL00200000");
    const userDir = temporaryFolder();
    const layout = [..."AB"]
      .map((label) => ({ kind: "text", label, size: 256 }))
      .concat({ kind: "string", label: "!", size: 32 });
    const alert = { to: "Z00", kind: "text", label: "0", files: [{ kind: "text", label: "0", data: "FIRE" }] };
    const saved = {
      version: 1,
      target: `generic tcp 127.0.0.1:${sign.port}`,
      signs: [{ to: "Z00", layout, scheduled: [] }],
      contents: [{ owner: "fire", content: alert }],
    };
    mkdirSync(join(userDir, "placard/link"), { recursive: true });
    writeFileSync(join(userDir, "placard/link/signs.json"), JSON.stringify(saved));
    const nodes = [
      node("fire", "alpha-text", { priority: true }),
      node("text", "alpha-text", { label: "B", template: "T{{payload}}" }),
    ];
    const flow = await startFlow([link("alpha", sign.settings), ...nodes], { userDir });
    await until(() => sign.shown() === "FIRE");
    for (const text of ["FIRE 2", ""]) await flow.deliver("fire", text);
    await flow.deliver("text", 20);
    await until(() => sign.shown() === "T20");
    assert.ok(!sign.text.includes("E$"));
  });
});
