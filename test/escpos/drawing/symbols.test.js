// The tables of symbols, against libraries that make them.
const assert = require("node:assert/strict");
const bwip = require("bwip-js");
const { qrcode } = require("receiptline");
const { code128Widths } = require("../../../dist/src/escpos/drawing/barcode-rules");
const { qrSide } = require("../../../dist/src/escpos/drawing/draw-codes");

describe("symbols", () => {
  it("have the bars of Code 128 that bwip-js draws", () => {
    for (const start of [103, 104, 105]) {
      const values = [start, ...Array(103).keys()];
      const text = values.map((value) => `^${String(value).padStart(3, "0")}`).join("");
      assert.deepEqual(code128Widths(values, 1), [...bwip.raw({ bcid: "code128", text, raw: true })[0].sbs]);
    }
  });

  for (const [level, most] of Object.entries({ l: 2953, m: 2331, q: 1663, h: 1273 })) {
    it(`are as wide as the QR codes that receiptline draws with correction ${level}`, () => {
      const drawnSide = (length) => qrcode.generate({ data: "x".repeat(length), level }).length;
      for (let length = 1; length < 300; length++) {
        if (qrSide(length, level) === qrSide(length + 1, level)) continue;
        assert.deepEqual([qrSide(length, level), qrSide(length + 1, level)], [length, length + 1].map(drawnSide));
      }
      assert.deepEqual([qrSide(most, level), qrSide(most + 1, level)], [177, undefined]);
    });
  }
});
