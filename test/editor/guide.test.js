const assert = require("node:assert/strict");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");

describe("the guide's forms", function () {
  this.timeout(90_000);
  const suite = withEditor();
  const inject = (payload, payloadType) => ({
    id: "inject",
    type: "inject",
    props: [{ p: "payload" }],
    repeat: "",
    payload,
    payloadType,
    wires: [["node"]],
  });
  const addEntry = (editor, name) => editor.row(name).locator(".red-ui-editableList-addButton").click();

  it("choose, rename and renumber a channel", async () => {
    const { editor } = suite;
    const rows = ["WABC", "WNBC"].map((channel) => ({
      channel,
      title: "News",
      start: "2027-05-18 20:00",
      stop: "22:00",
    }));
    await editor.load([link("guide"), inject(JSON.stringify(rows), "json"), node("node", "guide-listings")]);
    await editor.open("node");
    await addEntry(editor, "channels");
    await editor.fill({
      channel: "wnbc",
      name: "FOUR",
      number: "4",
      color: "red",
      timeZone: "Asia/Tokyo",
      now: "2027-05-18 20:05",
    });
    await until(async () => /8:00 PM.*\n4 FOUR \| /.test(await editor.previewText()));
    await editor.save();
    await editor.deploy();
    await editor.inject("inject");
    await until(async () => (await editor.nodeRed.text("link")).endsWith("9:00 PM\n4 FOUR | News"));
  });

  it("write a local ad line by line", async () => {
    const { editor } = suite;
    await editor.load([link("guide"), inject("", "date"), node("node", "guide-command")]);
    await editor.open("node");
    await editor.fill({ command: "local-ad" });
    await addEntry(editor, "lines");
    await editor.row("lines").locator('[data-field="text"] input').fill("Bingo tonight");
    await editor.row("lines").locator('[data-field="align"] select').selectOption("center");
    await until(async () => (await editor.previewText())?.startsWith("Bingo tonight"));
    await editor.save();
    assert.deepEqual((await editor.exported("node")).lines, [{ text: "Bingo tonight", align: "center" }]);
    await editor.deploy();
    await editor.inject("inject");
    await until(async () => (await editor.nodeRed.text("link")).startsWith("Bingo tonight"));
  });
});
