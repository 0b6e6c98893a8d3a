// Jobs made by escpos-php, receiptline and node-thermal-printer.
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { ThermalPrinter } = require("node-thermal-printer");
const { crop, WHITE } = require("../../../dist/src/graphics/bitmap");
const { link, startFlow } = require("../../support/flow");
const { samples } = require("../../support/needs");
const { freePort } = require("../../support/peers");
const { until } = require("../../support/wait");
const { hex, inkOf, printerWith, scan } = require("../support");

/** Each stretch of rows with ink, as its box. A QR code with a blank row of modules stays one. */
function blotsOf(paper) {
  const blots = [];
  for (let y = 0, top = 0; y <= paper.height; y++) {
    if (y < paper.height && inkOf(paper, y, y + 1)) continue;
    const [box, above] = [inkOf(paper, top, y), blots.at(-1)];
    if (box && above?.[2] === box[2] && box[1] - above[3] === 3) above[3] = box[3];
    else if (box) blots.push(box);
    top = y + 1;
  }
  return blots;
}

const sizeOf = ([left, top, right, bottom]) => [right - left, bottom - top];

/** Reads each code apart, since a reader reports equal ones that are close together as one. */
async function codesOn(paper, formats = []) {
  const found = [];
  for (const [, top, , bottom] of blotsOf(paper).filter((blot) => sizeOf(blot)[1] > 20)) {
    found.push(
      ...(await scan(crop(paper, { left: 0, top, width: paper.width, height: bottom - top }, WHITE), { formats })),
    );
  }
  return found.map(({ text }) => text);
}

describe("jobs from other software", () => {
  let folder;
  const run = (name) => printerWith({ model: "tm-t20" }, readFileSync(join(folder, `${name}.bin`)));

  describe("samples", () => {
    before(function () {
      folder = samples(this, "escpos");
    });

    it("receipt-with-logo", () => {
      const printer = run("receipt-with-logo");
      assert.match(
        printer.text(),
        /ExampleMart Ltd\.[^]*Example item #1 {29}4\.00[^]*Subtotal {35}12\.95[^]*Total.*14\.25[^]*\f$/,
      );
      const [left, , right] = inkOf(printer.render(), 0, 236);
      assert.ok(left >= 138 && right <= 438 && right - left > 250);
      assert.deepEqual(printer.notes, ["Drawer 1 opened."]);
    });

    it("text-size", () => {
      const printer = run("text-size");
      assert.match(
        printer.text(),
        /12345678[^]*The quick brown fox jumps over the lazy dog[^]*Hello world![^]*Hello\nworld!/,
      );
      // The last digit of 1 to 8 times the width starts after 28 cells, and 8 times the height is 192 dots.
      const [width, height] = sizeOf(blotsOf(printer.render())[1]);
      assert.ok(width > 28 * 12 && width <= 36 * 12 && height > 96 && height <= 192);
    });

    it("margins-and-spacing", () => {
      const blots = blotsOf(run("margins-and-spacing").render());
      const margins = blots.slice(2, 11).map(([left]) => left - blots[2][0] + 1);
      assert.deepEqual(margins, [1, 2, 4, 8, 16, 32, 64, 128, 256]);
      assert.match(run("margins-and-spacing").text(), /margi\n +n 512[^]* {28}page width 512\n {7}page width 256/);
    });

    for (const name of ["bit-image", "graphics"]) {
      it(name, () => {
        const [[width, height], ...others] = blotsOf(run(name).render())
          .map(sizeOf)
          .filter(([, tall]) => tall > 100);
        assert.ok(width > 110 && width <= 128 && height > 135 && height <= 148);
        assert.deepEqual(others, [
          [width * 2, height],
          [width, height * 2],
          [width * 2, height * 2],
        ]);
      });
    }

    it("barcode", async () => {
      const printer = run("barcode");
      const found = await codesOn(printer.render());
      for (const text of ["0123456789012", "0012345678905", "01234565", "ABC 012", "TEXT", "0123456789", "A012345A"]) {
        assert.ok(found.includes(text), text);
      }
      assert.deepEqual(found.slice(-4), ["012abcd", "012ABCD", "012ABCDabcd", "213243"]);
      assert.match(printer.notes.join(), /barcode-width 1.*barcode-width 7.*barcode-width 8.*check digit/);
    });

    it("qr-code", async () => {
      const paper = run("qr-code").render();
      const squares = blotsOf(paper).filter((blot) => sizeOf(blot)[0] === sizeOf(blot)[1]);
      const found = await codesOn(paper, ["QRCode", "MicroQRCode"]);
      assert.equal(squares.length, 19);
      assert.equal(found.filter((text) => text === "Testing 123").length, 16);
      assert.ok(found.includes("0123456789".repeat(4)));
    });

    it("pdf417-code", async () => {
      const printer = run("pdf417-code");
      // A row has 69 modules and 17 for each column. One symbol asks for modules of 8 dots, and one for 30 columns.
      assert.deepEqual(
        printer.notes,
        [(69 + 17) * 8, (69 + 17 * 30) * 3].map(
          (dots) => `The PDF417 was not printed: it is ${dots} dots wide, and the line 576.`,
        ),
      );
      assert.deepEqual(await codesOn(printer.render(), ["PDF417"]), Array(22).fill("Testing 123"));
    });

    it("character-encodings", () => {
      const text = run("character-encodings").text().replaceAll("\n", "");
      for (const words of [
        "jordbær med fløde",
        "Üben",
        "ψυχοφθόρα",
        "cœur déçu",
        "łódź jeża",
        "фальшивый",
        "yağız şoföre",
        "Tiếng Việt, còn gọi tiếng Việt Nam",
        "นายสังฆภัณฑ์",
      ]) {
        assert.ok(text.includes(words), words);
      }
    });

    it("character-tables", () => {
      const printer = run("character-tables");
      for (const row of ["ÇüéâäàåçêëèïîìÄÅ", "АБВГДЕЖЗИЙКЛМНОП", "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠ"])
        assert.ok(printer.text().includes(row), row);
      assert.ok(printer.notes.includes("Ignored code page 255: this printer lacks it."));
    });

    it("demo", async () => {
      const printer = run("demo");
      assert.equal(printer.text().match(/\f/g).length, 14);
      assert.match(printer.text(), /ABC\n[^]*GHI|ABC\n[^]*DEF/);
      // The logo, which is printed eight times, has a barcode of its own.
      const expected = ["9876", ...Array(8).fill("42"), ...Array(3).fill("Testing 123")];
      assert.deepEqual(await codesOn(printer.render()), expected);
      assert.deepEqual(printer.notes, ["Drawer 1 opened."]);
    });

    it("receiptline-cafe", async () => {
      const printer = run("receiptline-cafe");
      assert.match(printer.text(), /CAFÉ MÜLLER[^]*─{48}\n(.{47}€\n){33}─{48}\nTOTAL +689\.70 €/);
      // The QR code touches the barcode above it, so it is read apart.
      const paper = printer.render();
      const last = crop(paper, { left: 0, top: paper.height - 174, width: 576, height: 174 });
      const found = [...(await scan(paper, { formats: ["EAN13"] })), ...(await scan(last))].map(({ text }) => text);
      assert.deepEqual(found.sort(), ["4006381333931", "https://example.com/r/2026-03-14/000123"]);
      assert.equal(hex(printer.replies), "00");
    });
  });

  it("node-thermal-printer prints on a listening virtual printer", async () => {
    const port = await freePort();
    const flow = await startFlow([link("escpos", { model: "tm-t20", port })]);
    await flow.device().link.opened();
    const peer = new ThermalPrinter({
      type: "epson",
      interface: `tcp://127.0.0.1:${port}`,
      characterSet: "PC858_EURO",
    });
    peer.alignCenter();
    peer.bold(true);
    peer.println("Café Żurek");
    peer.bold(false);
    peer.alignLeft();
    peer.leftRight("Total", "9.50 €");
    peer.printQR("order-7");
    peer.newLine();
    peer.printBarcode("4006381333931", 67);
    peer.cut();
    await peer.execute();
    await until(() => flow.text().includes("\f"));
    assert.match(flow.text(), /^ {19}Café Żurek\nTotal {37}9\.50 €\n/);
    const found = await scan(await flow.device().virtual.simulation.render({ still: true }));
    assert.deepEqual(found.map(({ text }) => text).sort(), ["4006381333931", "order-7"]);
  });
});
