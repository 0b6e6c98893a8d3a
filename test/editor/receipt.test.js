const assert = require("node:assert/strict");
const { randomFillSync } = require("node:crypto");
const sharp = require("sharp");
const { scan } = require("../escpos/support");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");
const { adders, entryTitles, inject, logoFile, pictureOf, upload } = require("./support");

const ORDER = {
  id: 1041,
  items: [
    { qty: 3, item: "Tea", price: 2.1 },
    { qty: 2, item: "Scone", price: 3.5 },
  ],
};
const printer = link("escpos", { model: "generic-58" });

describe("the receipt designer", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("makes a receipt with a logo, an item table, a total and a QR code, with nothing typed but words", async () => {
    const { editor } = suite;
    const next = inject("print", { ...ORDER, id: 1042, items: ORDER.items.slice(1) }, "next");
    await editor.load([printer, inject("print", ORDER), node("print", "escpos-print"), next]);
    await editor.open("print");
    await editor.photograph("receipt-1");
    await editor.press("Logo", adders(editor));
    await upload(editor, await logoFile("black", "white"));
    await editor.press("Text", adders(editor));
    await editor.page.keyboard.type("Order ");
    await editor.pick("payload.id");
    await editor.press("Bold");
    await editor.photograph("receipt-2");
    await editor.press("A table of these");
    await editor.photograph("receipt-3");
    await editor.press("Total", adders(editor));
    await editor.photograph("receipt-4");
    await editor.press("QR code", adders(editor));
    await editor.drawn();
    await editor.photograph("receipt-5");
    assert.deepEqual(await entryTitles(editor), ["Logo", "Text", "Table", "Total", "QR code"]);
    assert.match(
      await editor.previewText(),
      /^Order 1041\nQty +Item +Price\n[^]* 3 Tea +2\.10\n +2 Scone +3\.50\nTotal +13\.30\n/,
    );

    // The preview is in view wherever the form is scrolled to, and a click on the paper selects that block.
    await editor.tray.getByText("How messages are handled").scrollIntoViewIfNeeded();
    const paper = await editor.tray.locator(".placard-preview .placard-screen").boundingBox();
    assert.ok(paper.y > 130 && paper.y + paper.height < 740 && paper.height > 200, JSON.stringify(paper));
    await editor.tray.locator('.placard-region[aria-label="Total"]').click();
    assert.match(await editor.tray.locator('.placard-entry-line[aria-expanded="true"]').textContent(), /^Total/);
    await editor.photograph("receipt-6");
    await editor.save();
    await editor.deploy();

    await editor.inject("next");
    await until(async () => (await scan(await pictureOf(editor))).length > 0);
    assert.match(await editor.nodeRed.text("link"), /^Order 1042\n[^]* 2 Scone +3\.50\nTotal +7\.00\n/);
    const picture = await pictureOf(editor);
    assert.deepEqual(
      (await scan(picture)).map(({ text }) => text),
      ["1042"],
    );
    // The ring's top is ink, and its middle is paper.
    const isInk = (y) => picture.data[(y * picture.width + picture.width / 2) * 4] === 0;
    assert.deepEqual([isInk(36 + 15), isInk(36 + 48)], [true, false]);
  });

  it("has four starting points that print with no sample, and fits one to the sample that there is", async () => {
    const { editor } = suite;
    const starts = {
      "Shop receipt": /Total +12\.30/,
      "Kitchen ticket": /2 Flat white/,
      "Queue number": /42/,
      Label: /A-1042/,
    };
    const names = Object.keys(starts);
    const order = { orderId: "A7", lines: [{ name: "Soup", unitPrice: 4, quantity: 2 }] };
    await editor.load([printer, ...[...names, "own"].map((id) => node(id, "escpos-print")), inject("own", order)]);
    for (const [id, name, text] of [
      ...names.map((each) => [each, each, starts[each]]),
      ["own", names[0], /Order A7[^]*Total +8\.00/],
    ]) {
      await editor.open(id);
      await editor.choose("Start from", name);
      await editor.drawn();
      await editor.photograph(`starter-${id}`);
      assert.match(await editor.previewText(), text);
      await editor.save();
    }
    const { jobId, sample } = await editor.exported("own");
    assert.deepEqual([jobId, sample], ["{{payload.orderId}}", undefined]);
  });

  it("shows a stored header, markup and footer as one list, and moves a block by keyboard", async () => {
    const { editor } = suite;
    const form = {
      header: [{ text: "Shop" }],
      template: "{{payload}} | 4.50",
      footer: [{ rule: true }, "Bye"],
      bold: true,
    };
    await editor.load([printer, node("print", "escpos-print", form), inject("print", "Soup")]);
    await editor.open("print");
    assert.deepEqual(await entryTitles(editor), ["Text", "Markup", "Line", "Text"]);
    await editor.tray.getByRole("button", { name: "Markup" }).first().click();
    await editor.tray.locator(".placard-crib summary").click();
    await editor.tray.locator(".placard-crib").getByText("{width:*,8}").waitFor();
    const manual = await editor.tray.getByRole("link", { name: "Open the manual" }).getAttribute("href");
    assert.ok((await editor.nodeRed.fetch("GET", manual)).ok);
    await editor.photograph("receipt-markup");
    await editor.tray.getByRole("button", { name: "Move up" }).last().focus();
    await editor.page.keyboard.press("Enter");
    await editor.page.keyboard.press("Enter");
    await editor.save();
    const { header, template, footer, bold } = await editor.exported("print");
    assert.deepEqual(
      { header, template, footer, bold },
      { ...form, header: [{ text: "Shop" }, { text: "Bye" }], footer: [{ rule: true }] },
    );
  });

  it("sorts its blocks by dragging", async () => {
    const { editor } = suite;
    const { mouse } = await editor
      .load([printer, node("print", "escpos-print", { content: [{ text: "One" }, { rule: true }, { text: "Two" }] })])
      .then(() => editor.page);
    await editor.open("print");
    const handles = editor.tray.locator(".placard-entries .red-ui-editableList-item-handle");
    const [from, to] = [await handles.last().boundingBox(), await handles.first().boundingBox()];
    await handles.last().hover();
    await mouse.down();
    await mouse.move(from.x, to.y - 8, { steps: 10 });
    await mouse.up();
    await until(async () => /^Two\nOne\n/.test(await editor.previewText()));
    await editor.save();
    assert.deepEqual((await editor.exported("print")).content, [{ text: "Two" }, { text: "One" }, { rule: true }]);
  });

  it("scales a large upload down", async () => {
    const { editor } = suite;
    const noise = sharp(randomFillSync(Buffer.alloc(2000 * 1000 * 3)), {
      raw: { width: 2000, height: 1000, channels: 3 },
    });
    const buffer = await noise.jpeg({ quality: 95 }).toBuffer();
    assert.ok(buffer.length > 1_100_000);
    await editor.load([printer, node("print", "escpos-print")]);
    await editor.open("print");
    await editor.press("Logo", adders(editor));
    await upload(editor, { name: "photo.jpg", mimeType: "image/jpeg", buffer });
    await editor.save();
    const [{ image }] = (await editor.exported("print")).header;
    const { width, height } = await sharp(Buffer.from(image.split(",")[1], "base64")).metadata();
    assert.deepEqual([width, height], [1024, 512]);
  });

  it("asks before Send now prints on a real printer, and leaves the order's Job ID unused", async () => {
    const { editor } = suite;
    const device = await tcpDevice();
    const form = { content: "Order {{payload.id}}", jobId: "{{payload.id}}" };
    await editor.load([
      link("escpos", { ...device.link, confirm: "off" }),
      node("print", "escpos-print", form),
      inject("print", ORDER),
    ]);
    const printed = () => device.text.split("Order 1041").length - 1;
    await editor.open("print");
    const dialog = editor.page.locator(".red-ui-notification", { hasText: "real printer" });
    await editor.press("Send now");
    await editor.press("Cancel", dialog);
    await dialog.waitFor({ state: "detached" });
    assert.equal(printed(), 0);
    await editor.press("Send now");
    await editor.press("Print", dialog);
    await editor.tray.getByText("Sent.").waitFor();
    await editor.save();
    await editor.inject("to-print");
    await until(() => printed() === 2);
  });
});
