const assert = require("node:assert/strict");
const stock = require("../../examples/terminal applications/stock picking.json");
const { startS3270 } = require("../f8000/support");
const { withEditor } = require("../support/editor");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");

describe("f8000 in the editor", function () {
  this.timeout(120_000);
  const suite = withEditor();
  const shows = (id, pattern) => until(async () => pattern.test(await suite.editor.nodeRed.text(id)));

  it("fills in both forms, deploys, and answers a key of the keypad", async () => {
    const { editor } = suite;
    await editor.load([
      { id: "link", type: "placard-link", protocol: "f8000" },
      {
        id: "go",
        type: "inject",
        props: [{ p: "payload" }],
        repeat: "",
        payload: "7",
        payloadType: "str",
        wires: [["form"]],
      },
      { id: "form", type: "f8000-screen", link: "link" },
      { id: "keys", type: "f8000-input", link: "link", wires: [["answer"]] },
      { id: "answer", type: "f8000-screen", link: "link", template: "Got {{payload.qty}}" },
    ]);
    await editor.open("form");
    await editor.fill({ screen: "count", template: "Bin {{payload}}" });
    await editor.press("Placed field");
    await editor.fill({ row: 2, col: 3, name: "qty", length: 4, value: "12" });
    await until(async () => (await editor.previewText()) === "Bin 7\n  12");
    await editor.fill({ row: 25 });
    await editor.tray.locator(".placard-preview .placard-error", { hasText: "off the screen" }).waitFor();
    await editor.fill({ row: 2 });
    await editor.save();
    await editor.open("keys");
    await editor.row("screen").locator("input").focus();
    await editor.row("screen").locator('option[value="count"]').waitFor({ state: "attached" });
    await editor.fill({ screen: "count", keys: ["pf2"] });
    await editor.save();
    await editor.deploy();
    await editor.inject("go");
    await shows("link", /^Bin 7\n {2}12$/);
    const card = await editor.card("link");
    await card.getByText("Keys and faults").click();
    for (const key of ["delete", "pf1", "pf2"]) await card.locator(`[data-control="${key}"]`).click();
    await shows("link", /^Got 2$/);
  });

  it("inserts input fields of any length, under a ruler", async () => {
    const { editor } = suite;
    await editor.load([
      { id: "link", type: "placard-link", protocol: "f8000", model: "tn3270" },
      { id: "form", type: "f8000-screen", link: "link" },
    ]);
    await editor.open("form");
    const { keyboard } = editor.page;
    await editor.typeMarkup("Customer ");
    for (const [name, length, kind] of [
      ["customer", "4", "Numbers only"],
      ["pin", "6", "Hidden text"],
    ]) {
      await editor.press("Insert field");
      await keyboard.type(name);
      await editor.tray.getByLabel("Takes").selectOption({ label: kind });
      await editor.tray.getByLabel("Length", { exact: true }).fill(length);
      await editor.photograph(`terminal-${name}`);
      await keyboard.press("Enter");
    }
    await editor.drawn();
    const ruler = await editor.tray.locator(".placard-ruler span").nth(9).boundingBox();
    const tenth = await editor.tray
      .locator(".placard-code .view-line span span")
      .first()
      .evaluate((line) => {
        const range = document.createRange();
        range.setStart(line.firstChild, 9);
        range.setEnd(line.firstChild, 10);
        return range.getBoundingClientRect().left;
      });
    assert.ok(Math.abs(ruler.x - tenth) < 2, `${ruler.x} and ${tenth}`);
    await editor.photograph("terminal-done");
    await editor.save();
    assert.equal((await editor.exported("form")).template, "Customer [customer:4#][pin***]");
  });

  it("runs the stock-picking example from the sidebar and from s3270, side by side", async function () {
    const { editor } = suite;
    const [id, port] = ["f8000-stock-link", await freePort()];
    await editor.load(stock.map((node) => (node.id === id ? { ...node, port } : node)));
    await shows(id, /STOCK PICKING/);
    const client = startS3270(this);
    await client.run(`Connect(127.0.0.1:${port})`, "Wait(10,InputField)", 'String("Z9")', "Enter()");
    await client.shows(/There is no item Z9/);
    await client.run('String("b200")', "Enter()");
    await client.shows(/PICK Wing nut M8.*07-A/s);

    const card = await editor.card(id);
    const { keyboard } = editor.page;
    await card.locator(".placard-screen img").click();
    await keyboard.type("a1000");
    await keyboard.press("Backspace");
    await keyboard.press("Enter");
    await shows(id, /PICK Hex bolt M8/);
    await keyboard.press("Enter");
    await shows(id, /qty is required/);
    await keyboard.insertText("999\n");
    await shows(id, /qty must be from 1 to 250/);
    await keyboard.press("End");
    const session = await editor.page.context().newCDPSession(editor.page);
    await session.send("Input.imeSetComposition", { text: "two", selectionStart: 3, selectionEnd: 3 });
    await keyboard.insertText("2");
    await keyboard.type("5\n");
    await shows(id, /Picked 25 of A100/);
    // Escape leaves the screen, for the fold of keys.
    await keyboard.press("Escape");
    await keyboard.press("Enter");
    await card.locator('[data-control="print"]').click();
    await shows("f8000-stock-printer", /STOCK PICKING.*Picked 25 of A100/s);

    await client.run('String("x")', "Enter()");
    await client.shows(/qty must be a number/);
    await client.run('String("3")', "Enter()");
    await client.shows(/Picked 3 of B200/);
    await client.run('String("A100")', "Enter()", "PF(3)");
    await client.shows(/^STOCK PICKING/);
  });
});
