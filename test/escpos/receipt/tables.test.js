// Tables and templates, with rows as flows have them.
const assert = require("node:assert/strict");
const { escpos } = require("../../..");
const { hex, print } = require("../support");

async function linesOf(payload, options) {
  const warnings = [];
  const printer = await print(payload, { model: "generic-58", onWarning: (text) => warnings.push(text), ...options });
  return Object.assign(
    printer
      .text()
      .replace(/\n\f?$/, "")
      .split("\n"),
    warnings.length > 0 && { warnings },
  );
}

describe("tables", () => {
  it("match cells by key, and print dates and blanks", async () => {
    const table = [
      { qty: 2, item: "Pizza", note: "no basil", price: 9.5 },
      { price: 0.1 * 3, qty: 1, item: "Cola" },
      { qty: null, item: "Day", note: new Date("2027-12-31T00:00Z") },
    ];
    assert.deepEqual(await linesOf({ table }, { locale: "de-DE", timeZone: "UTC" }), [
      "2           Pizza no basil   9.5",
      "1           Cola             0.3",
      "            Day   31.12.2027",
    ]);
  });

  it("show the columns that have keys, under their headings, with numbers on the right", async () => {
    const columns = [
      { key: "item", heading: "Item" },
      { key: "price", heading: "EUR", format: "fixed 2" },
    ];
    assert.deepEqual(await linesOf({ content: [{ id: 7, item: "Tea", price: "2" }], columns }), [
      "Item                         EUR",
      "─".repeat(32),
      "Tea                         2.00",
    ]);
  });

  it("wrap a name before they split an amount, and warn if they must", async () => {
    assert.deepEqual(await linesOf({ table: [["Ayam goreng kremes", "10", "Rp125.000", "Rp1.250.000"]] }), [
      "Ayam    10 Rp125.000 Rp1.250.000",
      "goreng",
      "kremes",
    ]);
    assert.match((await linesOf({ table: [Array(3).fill("Rp1.250.000")] })).warnings[0], /number .* was split/);
  });

  it("are what a bare list of rows is, while a misspelt block is still an error", async () => {
    for (const rows of [[{ qty: 2, item: "Pizza" }], [["2", "Pizza"]]])
      assert.match((await linesOf(rows))[0], /^2 +Pizza$/);
    await assert.rejects(escpos.encodeReceipt([{ txet: "a", bold: true }]), /Did you mean "text"/);
  });

  it("are named in the error for data that was taken for a block", async () => {
    for (const payload of [{ qty: 2, item: "Pizza" }, [{ qty: 2, text: "Pizza" }], [{ name: "Shirt", size: 3 }]]) {
      await assert.rejects(escpos.encodeReceipt(payload), /put it under "table"/);
    }
  });
});

describe("templates", () => {
  const name = "Grilled chicken sandwich with extra cheese";

  it("wrap between words, beside the other columns", async () => {
    assert.deepEqual(await linesOf({ template: "{width:*,8}\n|{{name}} | 9.50|", values: { name } }), [
      "Grilled chicken             9.50",
      "sandwich with extra",
      "cheese",
    ]);
  });

  it("keep their gaps, borders, line breaks and nowrap", async () => {
    assert.deepEqual(
      await linesOf({ template: "{w:4,4;b:2;a:left}\n|ab cd\\ne | f\\ng|\n{b:line;t:nowrap}\n|a bcd |x|" }),
      ["ab       f", "cd       g", "e", "┌────┬────┐", "│a bc│ x  │", "└────┴────┘"],
    );
  });

  it("give each row of a loop its own values, and the widths in force", async () => {
    const loop = "{{#rows}}\n|{{a}} |{{b}}|\n{{/rows}}\n";
    const rows = [
      { a: "x|", b: "^y" },
      { a: "", b: "{z}" },
      { a: "1\n2", b: "3" },
      { a: "4", b: "5" },
    ];
    assert.deepEqual(await linesOf({ template: `{w:3,3;a:left}\n${loop}{w:5,3}\n${loop}`, values: { rows } }), [
      ...["x|  ^y", "    {z}", "1    3", "2", "4    5"],
      ...["x|    ^y", "      {z}", "1      3", "2", "4      5"],
    ]);
  });

  it("take the lettering and the alignment of the form, where the markup sets none", async () => {
    const payload = { template: "Table 7\nx|", size: 2, bold: true, font: "small", align: "left", cut: false };
    assert.match(
      hex(await escpos.encodeReceipt(payload)),
      /^1B 40 1C 2E 1B 4D 01 1D 21 11 1B 45 01 54 61 62 6C 65 20 37 0A( 20){31} 78 0A/,
    );
  });
});

describe("blocks", () => {
  it("are left out unless their condition holds", async () => {
    const content = [
      { text: "Paid", when: "paid" },
      { text: "Due", when: "total > 5" },
    ];
    assert.deepEqual(await linesOf({ content, values: { paid: false, total: 6 } }), ["Due"]);
  });

  for (const [what, payload] of [
    ["PDF", Buffer.from("%PDF-1.4\n1 0 obj\n<< >>\nendobj\n")],
    ["PDF", "data:application/pdf;base64,JVBERi0xLjQK"],
    ["TIFF", Buffer.from("49492a0008000000000100000001", "hex")],
    ["AVIF", Buffer.from("\0\0\0\x1cftypavif\0\0\0\0avifmif1", "latin1")],
    ["binary", Buffer.from("\x1ba\x01Hi\x1bE\x01\x1dV\0", "latin1")],
    ["print job", "\x1b@Hello\n"],
    ["print job", Buffer.from("\x1b@Hello\n\x1dVB\0", "latin1")],
  ]) {
    it(`refuse ${what} data by name`, async () => {
      await assert.rejects(escpos.encodeReceipt(payload), {
        code: "INVALID_PAYLOAD",
        message: new RegExp(`${what}.* must be text, .*PNG.* raw command`, "i"),
      });
    });
  }
});
