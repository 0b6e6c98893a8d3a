const assert = require("node:assert/strict");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");
const { adders, inject } = require("./support");

describe("the receipt printer's forms", function () {
  this.timeout(90_000);
  const suite = withEditor();

  it("print, send a command and report the status on the virtual printer", async () => {
    const { editor } = suite;
    await editor.load([
      link("escpos"),
      inject("print", "Soup", "printNow"),
      node("print", "escpos-print"),
      inject("command", "", "commandNow"),
      node("command", "escpos-command"),
      node("status", "escpos-status", { wires: [["log"], []] }),
      { id: "log", type: "function", func: "node.warn(JSON.stringify(msg.payload))", outputs: 1 },
    ]);
    await editor.open("link");
    await editor.fill({ model: "a794" });
    await editor.save();

    await editor.open("print");
    await editor.press("Text", adders(editor));
    await editor.page.keyboard.type("Shop");
    await editor.press("Markup", adders(editor));
    await editor.fill({ template: "{{payload}} | 4.50 €", copies: 2 });
    await until(async () => /^Shop\nSoup +4\.50 €/.test(await editor.previewText()));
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
    await editor.fill({ interval: 0.2 });
    await editor.save();
    await editor.deploy();

    const card = await editor.card("link");
    await card.getByText("Try a fault").click();
    const paperOut = card.locator("[data-control=paperOut] input");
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
