// The RC 811 and RC 812 as sections 2.2 and 3.2 of the manual describe them.
const assert = require("node:assert/strict");
const { f8000 } = require("../../../dist/src");
const { getPixel } = require("../../../dist/src/graphics/bitmap");
const { emulatorFor, hex } = require("../support");

const SMALL = { rows: 6, columns: 8 };
/** A short field in row 1, and a long one from the start of row 3 to the middle of row 6. */
const FIELDS = [
  { row: 1, col: 1, text: "A" },
  { row: 1, col: 3, name: "short", length: 4, value: "abcd" },
  { row: 3, col: 1, name: "long", length: 27, wrap: true, value: "111111112222222233333333444" },
];

function after(...keys) {
  const terminal = emulatorFor(SMALL);
  terminal.write(f8000.encodeScreen(FIELDS, SMALL));
  for (const key of keys) {
    if (key.startsWith("'")) terminal.type(key.slice(1));
    else terminal.press(key);
  }
  return terminal;
}

describe("f8000 emulator", () => {
  const MOVES = [
    [["left", "left", "left"], 47],
    [["up"], 42],
    [["up", "down", "right"], 3],
    [["new-line"], 8],
    [["up", "new-line"], 0],
    [["down", "carriage-return"], 8],
    [["down", "home"], 0],
    [["tab"], 16],
    [["tab", "tab"], 2],
    [["back-tab"], 16],
    [["tab", "down", "back-tab"], 16],
    [["'wxyz"], 16],
  ];
  for (const [keys, address] of MOVES)
    it(`moves the cursor: ${keys}`, () => assert.equal(after(...keys).buffer.cursor, address));

  const LONG = "11111111|22222222|33333333|444";
  const EDITS = [
    [["right", "insert"], `A a bc||${LONG}`],
    [["right", "delete"], `A acd||${LONG}`],
    [["right", "right", "backspace", "backspace", "backspace"], `A cd||${LONG}`],
    [["' "], `A  bcd||${LONG}`],
    [["right", "erase-line"], `A a||${LONG}`],
    [["tab", "right", "erase-line"], "A abcd||1|22222222|33333333|444"],
    [["tab", "down", "right", "erase-field"], "A abcd||11111111|2"],
    [["erase-input"], "A"],
    [["tab", "down", "right", "insert-line"], "A abcd||11111111||22222222|444"],
    [["tab", "delete-line"], "A abcd||22222222|33333333||444"],
    [["mark", "right", "mark", "tab", "move"], "A   cd||ab111111|22222222|33333333|444"],
    [["home", "mark", "mark", "tab", "move"], `A Abcd||${LONG}`],
    [["clear"], ""],
  ];
  for (const [keys, lines] of EDITS)
    it(`edits: ${keys}`, () =>
      assert.equal(
        after(...keys)
          .text()
          .replaceAll("\n", "|"),
        lines,
      ));

  const REFUSALS = [
    [["home", "'x"], /not in an input field/],
    [["home", "delete"], /not in an input field/],
    [["insert-line"], /not wholly in one input field/],
    [["mark", "move"], /not been marked/],
    [["mark", "tab", "mark", "move"], /not in one field/],
    [["tab", "mark", "down", "mark", "tab", "move"], /does not fit/],
    [["'é"], /does not have it/],
    [["enter", "'x"], /locked/],
    [["pf13"], /no such key/],
  ];
  for (const [keys, why] of REFUSALS) {
    it(`refuses, and says why: ${keys}`, () => {
      const terminal = after(...keys);
      assert.equal(terminal.text(), after().text());
      assert.match(terminal.notes.join(), why);
    });
  }

  it("sends both fields of a move, and no hidden text can be moved into sight", () => {
    const record = after("mark", "mark", "tab", "move").press("enter");
    const [{ fields }] = f8000.createDecoder({ ...SMALL, from: "terminal" }).push(record);
    assert.deepEqual(
      fields.map(({ text }) => text.slice(0, 3)),
      ["bcd", "a11"],
    );
    const terminal = emulatorFor();
    terminal.write(f8000.encodeScreen({ template: "[pin*] [open_]" }));
    terminal.type("7");
    for (const key of ["left", "mark", "mark", "tab", "move"]) terminal.press(key);
    assert.deepEqual([terminal.text(), terminal.notes], ["", ["move was refused: the marked text is hidden."]]);
  });

  it("stays locked after a key until Reset, or a write that unlocks", () => {
    const terminal = after("pa1");
    terminal.write(f8000.encodeCommand({ command: "write", unlock: false }, SMALL));
    assert.deepEqual([terminal.lock, terminal.sending], ["host", false]);
    terminal.write(f8000.encodeCommand({ command: "write" }, SMALL));
    assert.deepEqual([terminal.lock, after("pa1", "reset").lock], [undefined, undefined]);
  });

  it("wraps a program tab round the screen, and erases nothing with it", () => {
    const terminal = after("tab");
    terminal.write(
      f8000.encodeCommand(
        { command: "write", orders: [{ text: "x" }, { order: "program-tab" }, { text: "y" }] },
        SMALL,
      ),
    );
    assert.match(terminal.text(), /^A ybcd\n\nx1111111\n2/);
  });

  it("says why it drops a record, and keeps what came before a bad address", () => {
    const terminal = emulatorFor();
    const records = [
      "c1c1 1b31c2 41",
      "4040 31",
      "4040 1b99",
      "4040 1b31c2 41 11 5e40 42",
      "4040 1b31c2 07",
      "4040 1b35",
    ];
    terminal.write(hex(`02 4040 ${records.map((record) => `02${record}03`).join("")}`));
    const reasons = [
      /before its end/,
      /for terminal 1\/1/,
      /ESC/,
      /99 is no command/,
      /address 1920/,
      /07 is neither/,
      /no control/,
    ];
    assert.equal(terminal.notes.length, reasons.length);
    reasons.forEach((reason, at) => assert.match(terminal.notes[at], reason));
    assert.equal(terminal.text(), "A");
  });

  it("draws colours, and nothing of a hidden value", () => {
    const picture = (value) => {
      const terminal = f8000.createEmulator({ model: "tn3270" });
      const fields = [
        { row: 1, col: 1, text: " ", color: "red", highlight: "reverse" },
        { row: 2, col: 2, name: "pin", length: 4, hidden: true, value },
      ];
      terminal.write(f8000.encodeScreen(fields, { model: "tn3270" }));
      return terminal.render();
    };
    const pixel = getPixel(picture(""), 9, 12);
    assert.ok(pixel >> 16 > 200 && (pixel & 0xff) < 120);
    assert.ok(Buffer.from(picture("4711").data).equals(picture("").data));
  });
});
