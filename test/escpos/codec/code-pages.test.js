const assert = require("node:assert/strict");
const iconv = require("iconv-lite");
const { escpos } = require("../../..");
const { printerWith } = require("../support");

describe("code pages that only some units have", () => {
  for (const [model, number, name, bytes, text] of [
    ["a794", 8, "1252", "\x80\x9c", "€œ"],
    ["tm-t20", 21, "874", "\xa1\xdf", "ก฿"],
    ["tm-t20", 30, "tcvn-3-1", "\xac\xd6", "ơệ"],
    ["tm-t20", 31, "tcvn-3-2", "\xac\xd6", "ƠỆ"],
  ]) {
    it(`the virtual ${model} knows ${name}, and a job selects it only on request`, async () => {
      const selection = Buffer.from([0x1b, 0x74, number]);
      assert.equal(printerWith({ model }, selection, bytes, "\n").text(), `${text}\n`);
      assert.ok(!(await escpos.encodeReceipt(text, { model })).includes(selection));
      const job = await escpos.encodeReceipt(text, { model, codePages: `0=437, ${number}=${name}` });
      assert.ok(job.includes(Buffer.concat([selection, Buffer.from(bytes, "latin1")])));
    });
  }

  it("has the small Vietnamese letters where iconv-lite's TCVN has them", () => {
    const letters = "ăâêôơưđàảãáạằẳẵắặầẩẫấậèẻẽéẹềểễếệìỉĩíịòỏõóọồổỗốộờởỡớợùủũúụừửữứựỳỷỹýỵ";
    const printer = printerWith({ model: "tm-t20" }, "\x1bt\x1e", iconv.encode(letters, "tcvn"), "\n");
    assert.equal(printer.text().replaceAll("\n", ""), letters);
  });
});
