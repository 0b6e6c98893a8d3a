const assert = require("node:assert/strict");
const { escpos } = require("../..");
const { bytes, duration } = require("../../dist/src/schema/fields");
const { parse } = require("../../dist/src/schema/parse");
const { calendarDate, timeOfDay, weekday } = require("../../dist/src/schema/time-fields");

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
    for (const text of ["27 112 0 250", "1B4 00A", "1B4", "ESC @", "1B-40", "1B 4ı"])
      assert.throws(
        () => parse(bytes(), text, "bytes"),
        { code: "INVALID_PAYLOAD", message: /^bytes is .* hex/ },
        text,
      );
  });
});

describe("times", () => {
  it("are taken from an inject node's timestamp in each of its forms", () => {
    const moment = new Date(2027, 11, 31, 14, 30);
    for (const given of [moment, moment.getTime(), moment.toISOString()]) {
      const read = [timeOfDay(), calendarDate(), weekday()].map((field) => parse(field, given));
      assert.deepEqual(read, ["14:30", "2027-12-31", "friday"]);
    }
    assert.throws(() => parse(calendarDate(), "2027-02-30T10:00:00Z"), { code: "INVALID_PAYLOAD" });
  });
});

describe("a number out of range", () => {
  it("is told its unit and its true bounds", async () => {
    assert.throws(() => parse(duration(1000, 5000), 30, "timeout"), /milliseconds from 1000 to 5000/);
    await assert.rejects(escpos.encodeReceipt({ text: "a", copies: 0 }), /copies is 0, .* from 1 to 100\./);
  });
});
