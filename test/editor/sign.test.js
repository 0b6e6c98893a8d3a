const assert = require("node:assert/strict");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");
const { inject, pictureOf } = require("./support");

/** Whether a sign's brightest LEDs are red or green. */
async function colorOf(editor) {
  const { data } = await pictureOf(editor);
  const lit = new Set();
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] > 200) lit.add("red");
    if (data[at + 1] > 200) lit.add("green");
  }
  return [...lit].join();
}

/** A time zone in which it is now this hour, whenever the test runs. The `Etc` zones count hours behind UTC. */
function zoneAtHour(hour) {
  const behind = ((new Date().getUTCHours() - hour + 36) % 24) - 12;
  return `Etc/GMT${behind < 0 ? "" : "+"}${behind}`;
}

describe("the sign designer", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("makes a temperature in two colours beside a scheduled notice, with no markup typed", async () => {
    const { editor } = suite;
    const { keyboard } = await editor
      .load([
        link("alpha", { model: "betabrite", timeZone: zoneAtHour(8) }),
        inject("temperature", { t: 21.456 }),
        node("temperature", "alpha-text", { link: "" }),
        inject("temperature", { t: 27.04 }, "hot"),
        inject("notice", ""),
        node("notice", "alpha-text", { link: "" }),
      ])
      .then(() => editor.page);
    await editor.open("temperature");
    await editor.tray.locator("#node-input-link").selectOption("link");
    await editor.tray.locator(".placard-code .view-lines").click();
    await keyboard.type("Temp ");
    await editor.pick("payload.t");
    await keyboard.type("C");
    await editor.press("Format");
    await editor.photograph("sign-1");
    await editor.page.getByRole("menuitem", { name: "1 decimal" }).click();
    await editor.press("Add a rule");
    await editor.tray.getByLabel("Compared with").fill("25");
    await editor.tray.locator(".placard-rule").getByLabel("Colour", { exact: true }).selectOption("red");
    await editor.press("Add a rule");
    await editor.tray.locator(".placard-rule").last().getByLabel("Colour", { exact: true }).selectOption("green");
    await editor.drawn();
    await editor.photograph("sign-2");
    assert.equal(await editor.previewText(), "Temp 21.5C");
    await editor.save();

    await editor.open("notice");
    await editor.tray.locator("#node-input-link").selectOption("link");
    await editor.tray.locator(".placard-code .view-lines").click();
    await keyboard.type("Lunch");
    await keyboard.press("Shift+Home");
    await editor.choose("Style", "Amber");
    assert.match(await editor.tray.locator(".placard-playlist output").textContent(), /^(08:.0|09:00)$/);
    await editor.fill({ start: "11:30", stop: "13:00" });
    await editor.drawn();
    assert.equal(await editor.previewText(), "Lunch");
    assert.deepEqual(await editor.tray.locator(".placard-playlist li").allTextContents(), [
      "B: this node11:30–13:00",
      "A: Temp {{t}}Calways",
    ]);
    await editor.photograph("sign-3");
    await editor.tray.getByLabel("Time of day").press("ArrowLeft");
    await editor.tray.getByText("At 11:20 this message does not show").waitFor();
    await editor.photograph("sign-4");
    await editor.save();
    assert.equal((await editor.exported("notice")).template, "[amber]Lunch[/amber]");
    await editor.deploy();

    await editor.inject("to-temperature");
    await editor.inject("to-notice");
    const wire = async () =>
      (await editor.nodeRed.get("placard/links/link/log")).map(({ meaning }) => meaning).join("\n");
    await until(async () => /Lunch/.test(await wire()) && /set-time/.test(await wire()));
    await until(async () => (await editor.nodeRed.text("link")) === "Temp 21.5C");
    assert.equal(await colorOf(editor), "green");
    await editor.inject("hot");
    await until(async () => (await editor.nodeRed.text("link")) === "Temp 27.0C");
    assert.equal(await colorOf(editor), "red");
    await (await editor.card("link")).locator('img[alt="Temp 27.0C"]').waitFor();
    await editor.photograph("sign-5");

    await editor.open("notice");
    await editor.press("A: Temp {{t}}C");
    await editor.tray.getByText("A: this node").waitFor();
    await until(async () => (await editor.previewText()) === "Temp 27.0C");
    assert.match(
      await editor.tray.getByLabel("Sample").locator("option:checked").textContent(),
      /^Last message, \d+ s ago$/,
    );
  });

  it("names a node that shares its label, and moves to a free one when asked", async () => {
    const { editor } = suite;
    await editor.load([link("alpha"), node("first", "alpha-text", { name: "Oven" }), node("copy", "alpha-text")]);
    await editor.open("copy");
    await editor.tray.getByText("Label A is also written by: Oven.").waitFor();
    await editor.photograph("sign-shared");
    await editor.press("Take a free label");
    await editor.tray.locator(".placard-place").waitFor({ state: "hidden" });
    await editor.save();
    assert.equal((await editor.exported("copy")).label, "B");
  });

  it("keeps a stored text's brackets literal, also once it has a tag", async () => {
    const { editor } = suite;
    await editor.load([link("alpha"), node("text", "alpha-text", { text: "[1]" })]);
    for (const [typed, saved] of [
      ["x", { text: "[1]x", template: undefined }],
      ["[red]y", { text: undefined, template: "[[1]x[red]y" }],
    ]) {
      await editor.open("text");
      await editor.tray.locator(".placard-code .view-lines").click();
      await editor.page.keyboard.press("End");
      await editor.page.keyboard.insertText(typed);
      await editor.drawn();
      assert.match(await editor.previewText(), /^\[1\]x/);
      await editor.save();
      const { text, template } = await editor.exported("text");
      assert.deepEqual({ text, template }, saved);
    }
  });

  it("puts an effect around the selected text, and the sign's time at the caret", async () => {
    const { editor } = suite;
    await editor.load([link("alpha", { model: "betabrite" }), node("text", "alpha-text", { text: "Open" })]);
    await editor.open("text");
    await editor.drawn();
    await editor.tray.locator(".placard-code .view-lines").click();
    await editor.page.keyboard.press("Control+a");
    await editor.choose("Effect", "Roll up");
    await editor.page.keyboard.press("End");
    await editor.choose("Insert", "Time");
    await editor.drawn();
    assert.match(await editor.previewText(), /^Open\s?\d\d?:\d\d/);
    await editor.save();
    assert.equal((await editor.exported("text")).template, "[mode=roll-up]Open[/mode][time]");
  });

  it("offers in its toolbar only what the link's model can do", async () => {
    const { editor } = suite;
    await editor.load([link("alpha", { model: "4120r" }), node("text", "alpha-text")]);
    await editor.open("text");
    await editor.drawn();
    await editor.press("Style");
    const offered = await editor.page.getByRole("menuitem").allTextContents();
    assert.deepEqual([offered.includes("Flashing"), offered.includes("Green")], [true, false]);
  });
});
