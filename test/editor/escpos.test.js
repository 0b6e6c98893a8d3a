const assert = require("node:assert/strict");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");

const inject = (id, to) => ({
  id,
  type: "inject",
  props: [{ p: "payload" }],
  payload: "Soup",
  payloadType: "str",
  repeat: "",
  wires: [[to]],
});

describe("the receipt printer's forms", function () {
  this.timeout(90_000);
  const suite = withEditor();

  it("print, send a command and report the status on the virtual printer", async () => {
    const { editor } = suite;
    await editor.load([
      link("escpos"),
      inject("printNow", "print"),
      node("print", "escpos-print"),
      inject("commandNow", "command"),
      node("command", "escpos-command"),
      node("status", "escpos-status", { wires: [["log"], []] }),
      { id: "log", type: "function", func: "node.warn(JSON.stringify(msg.payload))", outputs: 1 },
    ]);
    await editor.open("link");
    await editor.fill({ model: "a794" });
    await editor.save();

    await editor.open("print");
    await editor.fill({ template: "{{payload}} | 4.50 €", copies: 2 });
    await editor.tray.getByText("Header and footer").click();
    await editor.row("header").locator(".red-ui-editableList-addButton").click();
    await editor.row("header").locator("textarea").fill("Shop");
    await until(async () => /^Shop\npayload +4\.50 €/.test(await editor.previewText()));
    await editor.save();

    await editor.open("command");
    await editor.fill({
      command: "write-diagnostic",
      item: "knife-cuts",
      value: 1200,
      print: true,
      allowDangerous: true,
    });
    await editor.save();
    await editor.open("status");
    await editor.fill({ interval: 200 });
    await editor.save();
    await editor.deploy();

    const paperOut = (await editor.card("link")).locator("[data-control=paperOut] input");
    await paperOut.check();
    await until(() => /"paper":"out"/.test(editor.nodeRed.log));
    await editor.inject("printNow");
    await editor.inject("commandNow");
    assert.equal(await editor.nodeRed.text("link"), "");
    await paperOut.uncheck();
    const receipt = `Shop\nSoup${" ".repeat(34)}4.50 €\n\f`;
    await until(
      async () => (await editor.nodeRed.text("link")) === `${receipt}${receipt}Knife cut tally written: 1,200\n`,
    );
  });
});
