const assert = require("node:assert/strict");
const fc = require("fast-check");
const { shareWidths } = require("../../dist/src/text/column-widths");
const { readTable } = require("../../dist/src/text/table");
const { expand } = require("../../dist/src/text/template");
const { startCoreNode } = require("../support/flow");
const { check } = require("../support/properties");

function read(rows, columns = []) {
  const warnings = [];
  const context = { locale: "en-GB", timeZone: "UTC", warn: (text) => warnings.push(text) };
  const table = readTable(rows, columns, context, { name: "table", maxColumns: 8 });
  return { ...table, warnings, rows: rows.map((_, at) => table.cells(at)) };
}

const CSV = "qty,item,note,price\r\n1,Cola,,2\r\n2,Pizza,no basil,9.5\r\n";
const CELLS = [
  ["1", "Cola", "", "2"],
  ["2", "Pizza", "no basil", "9.5"],
];

describe("a table", () => {
  for (const [name, form, text] of [
    ["that leaves empty cells out", { hdrin: true }, CSV],
    ["that gives strings and nulls", { hdrin: true, strings: false, include_null_values: true }, CSV],
    ["in its RFC mode, from a file with a byte-order mark", { hdrin: true, spec: "rfc" }, `\ufeff${CSV}`],
  ]) {
    it(`reads the rows of a csv node ${name}`, async () => {
      const csv = await startCoreNode("parsers/70-CSV", {
        type: "csv",
        sep: ",",
        multi: "mult",
        strings: true,
        ...form,
      });
      const rows = await csv(text);
      assert.deepEqual(read(rows).rows, CELLS);
      assert.deepEqual(read(rows, [{ key: "price", format: "fixed 2" }, { key: "qty" }]).rows, [
        ["2.00", "1"],
        ["9.50", "2"],
      ]);
    });
  }

  it("reads the rows of a json node, whatever the order of their keys and whatever else they hold", async () => {
    const json = await startCoreNode("parsers/70-JSON", { type: "json" });
    const rows = await json(
      '[{"p":{"name":"Tea"},"n":1,"at":"2027-03-04T05:06:00Z","x":[{}]},{"n":null,"p":{"name":"Bun"}}]',
    );
    const table = read(rows, [{ key: "p.name", heading: "Item" }, { key: "n" }, { key: "at", format: "time" }]);
    assert.deepEqual(table.rows, [
      ["Tea", "1", "05:06"],
      ["Bun", "", ""],
    ]);
    assert.deepEqual(
      [table.headings, table.columns.map(({ align }) => align)],
      [
        ["Item", "", ""],
        ["left", "right", "left"],
      ],
    );
  });

  it("writes a Date, and aligns numbers right only under a key", () => {
    const table = read([[new Date(Date.UTC(2027, 2, 4)), new Date(Date.UTC(2027, 2, 4, 5, 6)), 0.1 * 3]]);
    assert.deepEqual([table.rows, table.columns[2].align], [[["04/03/2027", "04/03/2027, 05:06", "0.3"]], "left"]);
  });

  it("names a misspelt key, and a cell that does not suit its format", () => {
    assert.match(read([{ price: 1 }], [{ key: "Price" }]).warnings[0], /Did you mean "price"/);
    assert.throws(() => read([{ a: 1 }, { a: "free" }], [{ key: "a", format: "fixed 2" }]), /table\[1\]\.a is "free"/);
    assert.throws(() => read([Array(9).fill(1)]), { code: "TOO_LARGE" });
  });
});

describe("column widths", () => {
  it("wrap a name before they split an amount", () => {
    const amount = (length) => ({ natural: length, word: length, amount: length });
    assert.deepEqual(
      shareWidths(29, [{ natural: 18, word: 6, amount: 0 }, amount(2), amount(9), amount(11)]),
      [7, 2, 9, 11],
    );
  });

  it("fill the room, and keep every amount and word whole where that can be done", () => {
    const column = fc
      .tuple(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 2, max: 12 }), fc.boolean())
      .map(([extra, word, isAmount]) => ({
        natural: isAmount ? word : word + extra,
        word,
        amount: isAmount ? word : 0,
      }));
    check(
      fc.property(fc.array(column, { minLength: 1, maxLength: 6 }), fc.integer({ min: 12, max: 80 }), (needs, room) => {
        const widths = shareWidths(room, needs);
        const total = (pick) => needs.reduce((sum, need, at) => sum + pick(need, at), 0);
        assert.equal(
          total((_, at) => widths[at]),
          room,
        );
        if (total(({ word }) => word) <= room) assert.ok(needs.every(({ word }, at) => widths[at] >= word));
        if (total(({ amount }) => amount || 2) <= room)
          assert.ok(needs.every(({ amount }, at) => widths[at] >= amount));
      }),
    );
  });
});

describe("a template's section", () => {
  it("reads the rows of a csv node whose headings have a byte-order mark and spaces", async () => {
    const csv = await startCoreNode("parsers/70-CSV", { type: "csv", spec: "rfc", hdrin: true, multi: "mult" });
    const rows = await csv("\ufeffline, count\r\nCafé,12\r\nBar,7\r\n");
    const parts = expand("{{#rows}}{{line}}:{{count}} {{/rows}}", { data: { rows } });
    assert.equal(parts.map(({ text }) => text).join(""), "Café:12 Bar:7 ");
  });
});
