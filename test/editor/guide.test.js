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
  const addEntry = (editor, name) => editor.press("Add", editor.row(name));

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

  it("tick and rename the channels that were found, where renaming hides none", async () => {
    const { editor } = suite;
    const times = { start: Date.now() - 3_600_000, stop: Date.now() + 7_200_000 };
    const rows = ["2 WCBS", "4 WNBC", "7 WABC"].map((channel) => ({ channel, title: "News", ...times }));
    await editor.load([link("guide"), inject(JSON.stringify(rows), "json"), node("node", "guide-listings")]);
    const shown = async () => (await editor.nodeRed.text("link")).match(/^\d \w+(?= \|)/gm)?.join();
    const sendAndSee = async (channels) => {
      await editor.inject("inject");
      await until(async () => (await shown()) === channels);
    };
    await sendAndSee("2 WCBS,4 WNBC,7 WABC");
    await editor.open("node");
    await editor.tray.getByLabel(/^Show as: .*WNBC/).pressSequentially("FOURTEEN");
    await until(async () => /4 FOURTE \|/.test(await editor.previewText()));
    await editor.photograph("guide-channels");
    await editor.save();
    await editor.deploy();
    await sendAndSee("2 WCBS,4 FOURTE,7 WABC");
    await editor.open("node");
    await editor.tray.getByRole("checkbox", { name: "WCBS" }).uncheck();
    await editor.save();
    await editor.deploy();
    await sendAndSee("4 FOURTE,7 WABC");
  });

  it("write a local ad line by line", async () => {
    const { editor } = suite;
    await editor.load([link("guide"), inject("", "date"), node("node", "guide-command")]);
    await editor.open("node");
    await editor.fill({ command: "local-ad" });
    await addEntry(editor, "lines");
    await editor.row("lines").locator('[data-field="text"] input').first().fill("Bingo tonight");
    await editor.row("lines").locator('[data-field="align"] select').selectOption("center");
    await until(async () => (await editor.previewText())?.startsWith("Bingo tonight"));
    await editor.save();
    assert.deepEqual((await editor.exported("node")).lines, [{ text: "Bingo tonight", align: "center" }]);
    await editor.deploy();
    await editor.inject("inject");
    await until(async () => (await editor.nodeRed.text("link")).startsWith("Bingo tonight"));
  });
});
