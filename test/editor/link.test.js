const assert = require("node:assert/strict");
const { networkPrinter } = require("../escpos/support");
const { afterTest } = require("../support/cleanup");
const { QUEUE, startCups } = require("../support/cups");
const { startEditor, withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { freePort, tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");

const shownFields = (editor) =>
  editor.tray.locator("[data-field]").evaluateAll((rows) => rows.map((row) => row.dataset.field));

async function test(editor, button, result, words) {
  await editor.press(button);
  await editor.tray.locator(`.placard-test [data-result="${result}"]`).getByText(words).waitFor();
}

describe("the link's form", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("shows only what a transport needs, and tells a failed test from a silent device", async () => {
    const { editor } = suite;
    const silent = await tcpDevice();
    await editor.load([link("guide"), link("alpha", { id: "sign" })]);
    await editor.open("sign");
    assert.deepEqual(
      (await shownFields(editor)).filter((name) => ["path", "baudRate", "gap"].includes(name)),
      [],
    );
    await editor.fill({ transport: "serial", path: "/dev/no-such-port", baudRate: 31_250 });
    await test(editor, "Test connection", "failed", "no such port");
    assert.equal((await shownFields(editor)).includes("host"), false);
    await editor.fill({ transport: "tcp", host: "127.0.0.1", port: await freePort() });
    await test(editor, "Test connection", "failed", "refused");
    await editor.fill({ port: silent.port, timeout: 0.05 });
    await test(editor, "Test connection", "silent", "Many devices only listen");
    await editor.photograph("link-silent");
    assert.equal(await editor.row("gap").locator("input").getAttribute("placeholder"), "250");

    // The test is an alert, which is taken off again. It must not set up the memory, which would erase the sign.
    await test(editor, "Show a test", "silent", "look at the device");
    assert.match(silent.text, /\x02A0[^\x04]*Placard test[^]*\x02A0\x04/);
    assert.doesNotMatch(silent.text, /\x02E\$/);
  });

  it("offers the model that a printer gives, warns of paper out, and finds a model by search", async () => {
    const { editor } = suite;
    const printer = await networkPrinter({ model: "tm-t20" });
    printer.intercept = (chunk, socket) => {
      const asksName = chunk[0] === 0x1d && chunk[1] === 0x49 && chunk[2] >= 0x42;
      if (asksName) socket.write(`_${["EPSON", "TM-T20II"][chunk[2] - 0x42]}\0`);
      return asksName;
    };
    await editor.load([link("escpos")]);
    await editor.open("link");
    await editor.fill({ transport: "tcp", host: `http://127.0.0.1:${printer.link.port}/` });
    await editor.page.keyboard.press("Tab");
    await test(editor, "Test connection", "answered", "It calls itself");
    await editor.photograph("link-model");
    await editor.tray.getByRole("button", { name: /^Use the model .*TM-T20II/ }).click();
    assert.equal(await editor.row("model").locator("select").inputValue(), "tm-t20ii");
    await test(editor, "Print a test page", "answered", "confirmed");
    printer.sense({ paperOut: true });
    await editor.press("Test connection");
    await editor.tray.locator(".placard-test .placard-warning").getByText("paper out").waitFor();
    await editor.tray.getByLabel("Search the models").fill("u220");
    await editor.photograph("link-search");
    const found = await editor
      .row("model")
      .locator("option")
      .evaluateAll((all) => all.map(({ value }) => value));
    assert.ok(found.length > 0 && found.every((model) => model.includes("u220")), found.join());
    await editor.row("model").locator("option").first().click();
    await editor.save();
    const { model, host, port } = await editor.exported("link");
    assert.deepEqual([model, host, port], [found[0], "127.0.0.1", printer.link.port]);
  });

  it("keeps a real device's address while the virtual one stands in, and does not listen on its port", async () => {
    const { editor } = suite;
    const device = await tcpDevice();
    await editor.load([link("alpha", device.link)]);
    const address = async () => {
      const { transport, host, port, useVirtual } = await editor.exported("link");
      return { transport, host, port, useVirtual };
    };
    await editor.open("link");
    await editor.fill({ transport: "virtual" });
    await editor.row("transport").locator("select:focus").waitFor();
    await editor.fill({ transport: "tcp" });
    assert.equal(await editor.row("host").locator("input").inputValue(), "127.0.0.1");
    await editor.fill({ transport: "virtual" });
    await editor.save();
    assert.deepEqual(await address(), { ...device.link, useVirtual: true });
    await editor.deploy();
    await until(
      async () => device.sockets.size === 0 && (await editor.nodeRed.get("placard/links"))[0].state === "connected",
    );
    assert.equal((await editor.nodeRed.get("placard/links"))[0].isVirtual, true);

    await editor.open("link");
    await editor.photograph("link-virtual");
    await editor.fill({ useVirtual: false });
    await editor.save();
    await editor.deploy();
    await until(() => device.sockets.size === 1);
    await editor.open("link");
    await editor.fill({ protocol: "escpos" });
    await editor.save();
    assert.deepEqual(Object.values(await address()), Array(4).fill(undefined));
  });

  it("offers the system's print queues, and prints a test page through one", async function () {
    const printer = await tcpDevice();
    await startCups(this, printer.port);
    // Node-RED must start after the scheduler, to be told where that listens.
    const editor = await startEditor(this, afterTest);
    await editor.load([link("escpos")]);
    await editor.open("link");
    await editor.fill({ transport: "system" });
    await editor.row("printerName").locator("input").click();
    const offered = editor.row("printerName").locator("datalist option");
    await offered.waitFor({ state: "attached" });
    assert.equal(await offered.getAttribute("value"), QUEUE);
    await editor.fill({ printerName: QUEUE });
    await editor.press("Print a test page");
    await until(() => printer.text.includes("Placard"));
    await editor.photograph("link-queue");
  });

  it("fills a new link in with the safer settings", async () => {
    const { editor } = suite;
    await editor.load([node("text", "alpha-text", { link: "" })]);
    await editor.open("text");
    await editor.tray.locator("#node-input-btn-link-add").click();
    await editor.row("protocol").waitFor();
    await editor.save();
    await editor.save();
    const { mirror, refresh, syncClock } = await editor.exported((await editor.exported("text")).link);
    assert.deepEqual({ mirror, refresh, syncClock }, { mirror: true, refresh: 60_000, syncClock: true });
  });
});
