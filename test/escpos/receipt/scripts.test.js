// Text in scripts that a printer has no letters for, and in those that read from the right.
const assert = require("node:assert/strict");
const { writeFileSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { brotliDecompressSync } = require("node:zlib");
const { escpos } = require("../../..");
const { temporaryFolder } = require("../../support/cleanup");
const { inkOf, isDark, print } = require("../support");

const ITEMS = ["Grilled chicken", "شاورما دجاج (كبيرة)", "पनीर टिक्का", "ข้าวผัดใส่ไข่", "宫保鸡丁", "Milk 🥕 👍🏽"];
const reversed = (word) => [...word].reverse().join("");

async function warningsOf(payload, options) {
  const warnings = [];
  await escpos.encodeReceipt(payload, { ...options, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

describe("scripts", () => {
  for (const [model, width] of [
    ["generic-58", 384],
    ["generic-80", 576],
  ]) {
    it(`prints an order in five languages with straight columns on ${model}`, async () => {
      const columns = [{ key: "item" }, { key: "price", format: "fixed 2" }];
      const priceColumn = (paper) =>
        Array.from(
          { length: 60 },
          (_, x) =>
            Array.from({ length: paper.height }, (__, y) => isDark(paper, width - 60 + x, y)).filter(Boolean).length,
        );
      const payload = (items) => ({ table: items.map((item) => ({ item, price: 19.5 })), columns });
      const paper = (await print(payload(ITEMS), { model })).render();
      // The prices take the same dots across as when the printer sets every line itself.
      assert.deepEqual(
        priceColumn(paper),
        priceColumn((await print(payload(ITEMS.map(() => "x")), { model })).render()),
      );
      assert.deepEqual(await warningsOf(payload(ITEMS), { model }), []);
      for (const item of ITEMS) assert.ok(inkOf((await print(item, { model })).render())[2] > 60, item);
    });
  }

  // The order is FriBidi's, as in test/graphics/typesetter.test.js.
  for (const [text, expected] of [
    ["קפה (גדול)", `(${reversed("גדול")}) ${reversed("קפה")}`],
    ["שולחן 12", `12 ${reversed("שולחן")}`],
    ["טלפון 03-1234567 בלבד", `${reversed("בלבד")} 03-1234567 ${reversed("טלפון")}`],
    [[{ text: "תודה ", bold: true }, { text: "רבה!" }], `!${reversed("תודה רבה")}`],
  ]) {
    it(`leaves ${JSON.stringify(text)} to a printer that has Hebrew, in the order of reading`, async () => {
      for (const payload of [{ text }, { table: [[text]] }]) {
        assert.equal((await print(payload, { model: "tm-t20" })).text(), `${expected}\n\f`);
      }
    });
  }

  it("draws Arabic even where a code page has its letters, with the amount on the left", async () => {
    const printer = await print("المجموع: 125.50", { model: "tm-t20" });
    const amount = (await print("125.50", { model: "tm-t20" })).render();
    const profile = (paper) =>
      Array.from(
        { length: 72 },
        (_, x) => Array.from({ length: 40 }, (__, y) => isDark(paper, x, y)).filter(Boolean).length,
      );
    assert.equal(printer.text(), "\f");
    assert.deepEqual(profile(printer.render()), profile(amount));
  });

  it("breaks lines by Unicode's rules", async () => {
    const lines = async (text, options) =>
      (await print(text, { model: "generic-58", ...options })).text().trimEnd().split("\n");
    assert.deepEqual(await lines("Please pay this bill by 2027-12-31"), ["Please pay this bill by", "2027-12-31"]);
    assert.equal((await lines("请保留好您的购物小票以便日后退换。", { cjk: "gbk" }))[1], "换。");
  });

  it("warns of a script that it cannot shape, and of styles that shaped text lacks", async () => {
    assert.match((await warningsOf("ଓଡ଼ିଆ"))[0], /letter by letter.*fontFile/);
    assert.match((await warningsOf({ text: "ไทย", rotate: "right" }))[0], /without rotate/);
  });

  it("refuses a shaped text or a cell that is too long to measure at once", async () => {
    for (const payload of ["س ".repeat(25_001), { table: [["x ".repeat(25_001)]] }]) {
      await assert.rejects(escpos.encodeReceipt(payload), { code: "TOO_LARGE", message: /50000 characters/ });
    }
  });

  it("draws with the link's font, and keeps what the printer has native", async () => {
    const fontFile = join(temporaryFolder(), "own.ttf");
    writeFileSync(
      fontFile,
      brotliDecompressSync(readFileSync(join(__dirname, "../../../src/graphics/fonts/emoji.ttf.br"))),
    );
    assert.notDeepEqual(await escpos.encodeReceipt("☎", { fontFile }), await escpos.encodeReceipt("☎"));
    assert.equal((await print("Привет €", { fontFile })).text(), "Привет €\n\f");
    await assert.rejects(escpos.encodeReceipt("☎", { fontFile: `${fontFile}.no` }), /fontFile is/);
  });
});
