const assert = require("node:assert/strict");
const { f8000 } = require("../../../dist/src");
const { emulatorFor, hex } = require("../support");

const TN3270 = { model: "tn3270" };

function drawn(payload, options = {}) {
  const emulator = Object.assign(emulatorFor(options), { warnings: [] });
  emulator.write(f8000.encodeScreen(payload, { ...options, onWarning: (warning) => emulator.warnings.push(warning) }));
  return emulator;
}
const ordersOf = (payload, options) =>
  f8000.createDecoder(options).push(f8000.encodeScreen(payload, options))[0].orders;
const input = (row, col, name, length, more) => ({ row, col, name, length, ...more });

describe("f8000 screens", () => {
  it("show a string literally, wrapped at words, and protected", () => {
    const terminal = drawn("[red]{{x}} one two three\r\n\n  abcdefghijklmnopq", { rows: 6, columns: 14 });
    assert.equal(terminal.text(), "(red)((x)) one\ntwo three\n\n  abcdefghijkl\nmnopq");
    terminal.type("x");
    assert.match(terminal.notes[0], /not in an input field/);
    assert.equal(drawn("[a] {b}", { codePage: "ascii" }).text(), "[a] {b}");
    assert.equal(drawn("").text(), "");
  });

  it("work out attributes, addresses and skip fields", () => {
    // Text from cell 0; input at 5 (40) with "7"; skip at 8 (F0); the last cell rules the top left; cursor at 6.
    const bytes = f8000.encodeScreen([{ row: 1, col: 1, text: "Name" }, input(1, 7, "n", 2, { value: "7" })]);
    assert.deepEqual(bytes, hex("02 4040 1b35c3 4e616d65 20 1d40 37 1140c8 1df0 115d22 1df0 1140c6 13 03"));
  });

  it("compact a run into a repeat order once that is shorter", () => {
    assert.deepEqual(ordersOf(`====${"-".repeat(76)}`).slice(0, 2), [
      { order: "text", text: "====" },
      { order: "repeat", row: 2, col: 1, text: "-" },
    ]);
  });

  it("look as the template is drawn, and the cursor skips from field to field", () => {
    const template = "A [item_no__] B [qty#][pin**] [[x__] {{v}}[col=60]end[row=3]{{w}}";
    const terminal = drawn({ template, values: { v: "[evil___]", w: "[red]" } }, { codePage: "ascii" });
    terminal.type("ABCDEFGHI12x34sec");
    assert.equal(terminal.text(), `${"A  ABCDEFGHI  B  1234         [x__] [evil___]".padEnd(59)}end\n\n[red]`);
    const [{ fields }] = f8000.createDecoder({ from: "terminal" }).push(terminal.press("enter"));
    assert.deepEqual(
      fields.map(({ col, text }) => [col, text]),
      [
        [4, "ABCDEFGHI"],
        [18, "1234"],
        [24, "sec"],
      ],
    );
  });

  it("give a marker the length that it states, whatever its name", () => {
    const terminal = drawn({ template: "[confirmation:1]|[item_no!:3#]|[pin:4#*]|[to:8____]|" }, { codePage: "ascii" });
    terminal.type("Y1x234711ABCDEFGH");
    assert.equal(terminal.text(), " Y | 123 |      | ABCDEFGH |");
  });

  it("take a value and a length for a marked field from fields", () => {
    const payload = {
      template: "[confirm_] ok",
      fields: [{ name: "confirm", length: 1, value: "{{v}}" }],
      values: { v: "Y" },
    };
    assert.equal(drawn(payload).text(), " Y  ok");
  });

  it("drop what fields add to a marker whose section is left out", () => {
    const payload = { template: "List{{#rows}} [s_]{{/rows}}", fields: [{ name: "s", choices: "e, d" }] };
    assert.equal(drawn({ ...payload, values: { rows: [] } }).text(), "List");
  });

  it("fill in the spans of a field as they do its text", () => {
    const text = [{ text: "{{a}} " }, { text: "{{b}}", color: "red" }];
    assert.equal(drawn({ fields: [{ row: 1, col: 1, text }], values: { a: 1, b: "{{a}}" } }, TN3270).text(), "1 {{a}}");
  });

  it("take clear: false beside a record", () => {
    assert.deepEqual(f8000.encodeScreen({ clear: false, record: { command: "write" } }), hex("02 4040 1b31c2 03"));
  });

  it("show the template when there is a text too, and say so", () => {
    const terminal = drawn({ text: "a", template: "b" });
    assert.deepEqual([terminal.text(), terminal.warnings], ["b", ["text was ignored, because there is a template."]]);
  });

  it("keep a payload's fields literal", () => {
    assert.equal(drawn([{ row: 1, col: 1, text: "{{a}}\n[b]" }], TN3270).text(), "{{a}}\n[b]");
  });

  it("put the cursor where asked, and sound the alarm", () => {
    const fields = [input(3, 2, "b", 3), input(1, 1, "a", 3)];
    assert.equal(drawn({ fields }).buffer.cursor, 0);
    assert.equal(drawn({ fields, cursor: "b" }).buffer.cursor, 161);
    const terminal = drawn({ fields, cursor: { row: 2, col: 5 }, alarm: true });
    assert.deepEqual([terminal.buffer.cursor, terminal.alarms], [84, 1]);
  });

  it("have colours on a 3270, and say what they approximate", () => {
    const spans = [{ text: "a " }, { text: "b", color: "red", highlight: "reverse" }, { text: "  c" }];
    const plain = { order: "start-field", protected: true, numeric: true };
    assert.deepEqual(ordersOf(spans, TN3270).slice(1, 4), [
      { ...plain, color: "red", highlight: "reverse" },
      { order: "text", text: "b" },
      plain,
    ]);
    assert.match(drawn(spans).warnings[0], /RC 811 has no colours/);
    assert.match(drawn("Café").warnings[0], /"é".*"e"/);
    assert.match(drawn("x".repeat(1920)).warnings[0], /could not be protected/);
  });

  it("change colour inside a word by Set Attribute", () => {
    const bytes = f8000.encodeScreen({ template: "A[red]B[/]C" }, TN3270);
    assert.deepEqual(bytes.subarray(0, 14), hex("f5c3 c1 280000 2842f2 c2 280000 c3"));
    assert.deepEqual(drawn({ template: "A[red]B[/]C" }, TN3270).warnings, []);
  });

  it("draw boxes by graphic escape, and with stand-ins on an RC 811", () => {
    assert.deepEqual(f8000.encodeScreen("┌─────┐", TN3270).subarray(2, 11), hex("08c5 3c40c6 08a2 08d5"));
    assert.equal(drawn("┌─┐").text(), "+-+");
  });

  it("break lines by Unicode's rules, across spans", () => {
    const small = { rows: 4, columns: 14, codePage: "ascii" };
    assert.equal(drawn("Pay by 2027-12-31", small).text(), "Pay by\n2027-12-31");
    assert.equal(drawn("Big bags: 20\u00a0kg", small).text(), "Big bags:\n20 kg");
    assert.equal(drawn([{ text: "One two thr" }, { text: "eeee" }], small).text(), "One two\nthreeee");
    assert.equal(drawn({ template: "[a_] one two three" }, small).text(), "     one two\nthree");
  });

  const CUTS = [
    [{ template: "{{a}}[col=20]{{b}}", values: { a: "Hexagon socket head screw", b: 1 } }, "Hexagon socket hea 1"],
    [{ template: "{{a}}[col=12]{{b}}", values: { a: "Washer zinc 8", b: 4 } }, "Washer zin 4"],
    [{ template: "{{a}}[col=6]b\nc", values: { a: "long ".repeat(40) } }, "long b\nc"],
    [
      [
        { row: 1, col: 1, text: "Hexagon socket head screw" },
        { row: 1, col: 20, text: 1 },
      ],
      "Hexagon socket hea 1",
    ],
    [[{ row: 1, col: 1, text: "Quantity" }, input(1, 5, "qty", 2, { value: 12 })], "Qua 12"],
    [[{ row: 1, col: 78, text: "Total" }], "Tot".padStart(80)],
    [[{ row: 1, col: 1, text: "Total", width: 3 }], "Tot"],
    [[input(1, 2, "price", 8, { value: "Price 5€" })], " Price 5E"],
  ];
  for (const [payload, shown] of CUTS) {
    it(`cut what does not fit, and say so: ${shown.trim()}`, () => {
      const terminal = drawn(payload);
      assert.equal(terminal.text(), shown);
      assert.match(terminal.warnings.join(), /was cut to/);
    });
  }

  it("align a text in its width, take null for a blank, and let a field stand in a gap", () => {
    const terminal = drawn([
      { row: 1, col: 1, text: 7, width: 4, align: "right" },
      { row: 1, col: 6, text: null },
      { row: 2, col: 1, text: "Weight       kg" },
      input(2, 9, "weight", 3, { value: 12 }),
      input(3, 2, "note", 3, { value: null }),
    ]);
    assert.deepEqual([terminal.text(), terminal.warnings], ["   7\nWeight  12   kg", []]);
  });

  it("leave out a field whose condition does not hold", () => {
    const fields = [
      { row: 1, col: 1, text: "Low", when: "left < 5" },
      { row: 2, col: 1, text: "{{left}} left" },
    ];
    assert.equal(drawn({ fields, values: { left: 3 } }).text(), "Low\n3 left");
    assert.equal(drawn({ fields, values: { left: 9 } }).text(), "\n9 left");
  });

  it("show a table in the free rows, with headings, formats and blanks", () => {
    const table = [
      { name: "Hexagon socket head screw", price: 0.1 * 3, qty: 0 },
      { name: "Washer", price: 12, qty: null },
    ];
    const columns = [
      { key: "name", heading: "Item", width: 10 },
      { key: "qty", heading: "Qty" },
      { key: "price", heading: "Price", format: "fixed 2" },
    ];
    const terminal = drawn({ text: "STOCK", table, columns });
    assert.equal(terminal.text(), "STOCK\n\nItem        Qty  Price\nHexagon so    0   0.30\nWasher           12.00");
    assert.deepEqual(terminal.warnings, ["Column 1 of table has texts that were cut to its width of 10."]);
    assert.equal(
      drawn([
        ["a", 1],
        ["bb", 2],
      ]).text(),
      "a   1\nbb  2",
    );
    assert.equal(drawn({ table: [[123456]], columns: [{ width: 3 }] }).text(), "###");
  });

  const REFUSALS = [
    [[input(1, 2, "a", 5), input(1, 6, "b", 2)], /fields\[1\] \("b"\) overlaps fields\[0\] \("a"\) at row 1, col 6/],
    [[input(2, 2, "qty", 2), { row: 2, col: 4, text: "kg" }], /"qty"\) needs a blank cell after it, but .*"kg"/],
    [[input(1, 1, "a", 2), { row: 24, col: 80, text: "z" }], /before it, but .*row 24, col 80/],
    [[input(0, 1, "a", 2)], /fields\[0\]\.row is 0, but must be a whole number/],
    [[input(25, 1, "low", 2)], /"low"\) is off the screen at row 25/],
    [[input(1, 79, "wide", 3)], /"wide"\) runs off the screen.*wrap/],
    [[input(24, 79, "last", 3, { wrap: true })], /"last"\) runs off the screen/],
    [[{ row: 24, col: 1, text: "Total\nSum" }], /runs off the screen/],
    [[input(1, 2, "a", 1), input(2, 2, "a", 1)], /name of another field/],
    [[input(1, 2, "a")], /"a"\) has no length/],
    [[input(1, 2, "a", 1, { min: 5, max: 2 })], /min of 5, which is above its max of 2/],
    [[input(1, 2, "a", 1, { pattern: "(?=a)" })], /has the pattern .*no look-around/],
    [[input(1, 2, "a", 1, { text: "x" })], /has a length and a text/],
    [[{ row: 1, col: 1, text: "a", hidden: true }], /has hidden, which is for input fields/],
    [[{ name: "lost", length: 1 }], /"lost"\) has no place/],
    [{ template: "[col=78][qty###]" }, /input field "qty" runs off the screen/],
    [{ template: "[Customer name____]" }, /not quite an input field.*\[customer_name____\] or \[customer_name:20\]/],
    [{ template: "[______]" }, /"\[______\]", which is not quite an input field.*\[name____\]/],
    [{ template: "[      ]" }, /"\[ +\]", which is not quite an input field/],
    [{ template: "[qty:0]" }, /"\[qty:0\]", which is not quite an input field/],
    [{ template: "[qty___:4]" }, /not quite an input field.*\[qty:20\]/],
    [{ template: "[gren]" }, /unknown tag "\[gren\]". Did you mean \[green\]/],
    [{ text: "a", cursor: "b" }, /cursor is "b", but must name an input field/],
    [{ screen: "a" }, /text is missing/],
    [{ text: "a", record: { command: "write" } }, /record and text are both set/],
    [{ record: { command: "write", orders: [{ order: "repeat", row: 1, col: 1, text: "ab" }] } }, /repeat takes one/],
    [
      { record: { command: "write", orders: [{ row: 1, col: 1, text: "a" }] } },
      /orders\[0\] has row, but text takes text/,
    ],
    [{ record: { command: "erase-all-unprotected", orders: [{ text: "a" }] } }, /takes no orders/],
  ];
  for (const [payload, message] of REFUSALS) {
    it(`are refused: ${message.source}`, () =>
      assert.throws(() => f8000.encodeScreen(payload), { code: "INVALID_PAYLOAD", message }));
  }

  it("are refused past a limit", () => {
    const orders = (count, order) => ({ record: { command: "write", orders: Array(count).fill(order) } });
    const payloads = [
      "x\n".repeat(25),
      " ".repeat(70_000),
      Array(1001).fill(input(1, 2, "a", 1)),
      [{ row: 1, col: 1, text: Array(33).fill({ text: "" }) }],
      [{ text: " ".repeat(3565) }],
      Array(4001).fill({ text: "" }),
      Array(200).fill({ row: 1, col: 1, text: Array(32).fill({ text: "" }) }),
      { template: "[red] [/]".repeat(4001) },
      { values: {}, fields: Array(30).fill({ row: 1, col: 1, text: `{{!${" ".repeat(3000)}}}` }) },
      { template: "[a_]".repeat(1001) },
      [input(1, 2, "a", 70, { pattern: ".{1000}".repeat(20) })],
      { table: Array(20_001).fill([1]) },
      { text: "x\n".repeat(22), table: [[1], [2]] },
      orders(4001, {}),
      orders(40, { text: "x".repeat(1000) }),
    ];
    for (const payload of payloads) assert.throws(() => f8000.encodeScreen(payload), { code: "TOO_LARGE" });
  });

  it("need link fields that go together", () => {
    for (const [options, message] of [
      [{ codePage: "037" }, /rc811 has danish, ascii/],
      [{ rows: 25 }, /at most 1920 cells/],
      [{ ...TN3270, rows: 200, columns: 200 }, /at most 16383 cells/],
      [{ transport: "serial", path: "none", flowControl: "xon-xoff" }, /XON and XOFF are orders/],
      [{ terminal: "32/0" }, /each from 0 to 31/],
    ]) {
      assert.throws(() => f8000.encodeScreen("", options), { code: "INVALID_PAYLOAD", message });
    }
  });
});
