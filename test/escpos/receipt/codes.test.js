// ZXing, an independent reader, scans what the virtual printer prints.
const assert = require("node:assert/strict");
const { escpos } = require("../../..");
const { hex, inkOf, print, scan } = require("../support");

/** A block, and the format and text that a reader finds. It gives UPC codes as their 13-digit numbers. */
const CODES = [
  [{ barcode: "400638133393", type: "ean13" }, /EAN-?13/, "4006381333931"],
  [{ barcode: "9638507", type: "ean8" }, /EAN-?8/, "96385074"],
  [{ barcode: "03600029145", type: "upca" }, /UPC-?A|EAN-?13/, "0036000291452"],
  [{ barcode: "425261", type: "upce" }, /UPC-?E/, "0042100005264"],
  [{ barcode: "AB-12", type: "code39" }, /Code39/, "AB-12"],
  [{ barcode: "Ab 12", type: "code93" }, /Code93/, "Ab 12"],
  [{ barcode: "12345678", type: "itf" }, /ITF/, "12345678"],
  [{ barcode: "A12345B", type: "codabar" }, /Codabar/, "A12345B"],
  [{ barcode: "a{123456z" }, /Code128/, "a{123456z"],
  // In set C these digits are the bytes of a real-time request.
  [{ barcode: "160401" }, /Code128/, "160401"],
  [{ qr: "https://example.com/é?中" }, /QRCode/, "https://example.com/é?中"],
  [{ pdf417: "Testing 123" }, /PDF417/, "Testing 123"],
];

describe("barcodes", () => {
  for (const [block, format, text] of CODES) {
    it(`${JSON.stringify(block)} scans, native and drawn, in both dialects`, async () => {
      for (const [model, draw] of [["a794"], ["tm-t20"], ["generic-58"], ["a794", true], ["tm-t88v", true]]) {
        const printer = await print({ ...block, draw }, { model });
        const [found] = await scan(printer.render());
        assert.deepEqual([found?.text, hex(printer.replies), printer.notes], [text, "", []], `${model} ${draw}`);
        assert.match(found.format, format);
      }
    });
  }

  it("are the printer's own only where it has them", async () => {
    const isNative = async (block, options) =>
      escpos
        .createDecoder(options)
        .push(await escpos.encodeReceipt(block, options))
        .some(({ code }) => code === "symbol" || code === "barcode");
    for (const [block, options, expected] of [
      [{ qr: "a" }, { model: "tm-t20" }, true],
      [{ qr: "a", draw: true }, { model: "tm-t20" }, false],
      [{ qr: "a" }, { model: "tm-t88iii" }, false],
      [{ qr: "a" }, { model: "generic-58" }, false],
      [{ qr: "a" }, { model: "generic-58", nativeQr: true }, true],
      [{ barcode: "A", type: "code93" }, { model: "a794" }, false],
      [{ barcode: "A" }, { nativeBarcodes: false }, false],
    ]) {
      assert.equal(await isNative(block, options), expected, JSON.stringify([block, options]));
    }
  });

  it("come from templates too", async () => {
    const template = "{code:{{id}};option:qrcode,5}\n{code:4006381333931;option:ean,hri}";
    const found = await scan((await print({ template, values: { id: "a;b}|c" } })).render());
    assert.deepEqual(found.map(({ text }) => text).sort(), ["4006381333931", "a;b}|c"]);
  });

  it("are narrowed to fit, and refused if they cannot", async () => {
    const warnings = [];
    const options = { model: "generic-58", onWarning: (warning) => warnings.push(warning) };
    const paper = (await print({ barcode: "400638133393", type: "ean13", size: 6 }, options)).render();
    assert.deepEqual([inkOf(paper)[0], inkOf(paper)[2]], [2, 2 + 95 * 4]);
    assert.match(warnings[0], /too wide at size 6, and has size 4/);
    await assert.rejects(print({ barcode: "A".repeat(30) }, options), { code: "UNSUPPORTED", message: /too wide/ });
    await assert.rejects(print({ qr: "a".repeat(2500) }), { code: "TOO_LARGE" });
  });

  it("are checked for content", async () => {
    for (const [block, message] of [
      [{ barcode: "4006381333930", type: "ean13" }, /check digit must be 1/],
      [{ barcode: "123", type: "itf" }, /even number/],
      [{ barcode: "abc", type: "code39" }, /capital letters/],
      [{ barcode: "01234567890", type: "upce" }, /too few zeros/],
      [{ barcode: "é" }, /ASCII/],
      [{ qr: "" }, /empty/],
    ]) {
      await assert.rejects(print(block), { code: "INVALID_PAYLOAD", message });
    }
  });
});
