const assert = require("node:assert/strict");
const { bytes } = require("../../dist/src/core/fields");
const { parse } = require("../../dist/src/core/parse");

describe("bytes in hex", () => {
  it("are read as manuals and programs write them", () => {
    for (const text of [
      "1B400A00",
      "1b 40 0a 00",
      "1B40 0A00\n",
      "0x1B, 0x40, 0xA, 0x0",
      "0x1b0x400x0a0x00",
      "1B 40 A 0",
    ])
      assert.deepEqual([...parse(bytes(), text)], [0x1b, 0x40, 0x0a, 0x00], text);
  });

  it("are refused where digits would pair up across a gap", () => {
    for (const text of ["27 112 0 250", "1B4 00A", "1B4", "ESC @", "1B-40"])
      assert.throws(
        () => parse(bytes(), text, "bytes"),
        { code: "INVALID_PAYLOAD", message: /^bytes is .* hex/ },
        text,
      );
  });
});
