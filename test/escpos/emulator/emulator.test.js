// Positions and replies are worked out from the A794 Owner's Guide.
const assert = require("node:assert/strict");
const { hex, inkOf, printerWith } = require("../support");

const a794 = (...parts) => printerWith({ model: "a794" }, ...parts);
const epson = (...parts) => printerWith({ model: "tm-t20" }, ...parts);

/** A full block, which fills its cell of 13 by 24 dots. */
const B = "\xdb";
const LOGO = `\x1d*\x01\x01${"\xff".repeat(8)}`;
const CHARACTER = "\x1b&\x03AA\x02\xff\x00\x00\xff\x00\x00";
const AREA = "\x1bL\x1bW\x0a\x00\x14\x00\x64\x00\x32\x00";
/** Two by one pixels, the left one black. */
const BMP = Buffer.from(
  "424d42000000000000003e000000280000000200000001000000010001000000000004000000" + "00".repeat(20) + "ffffff0040000000",
  "hex",
).toString("latin1");

/** What is sent, and the box around the ink. */
// prettier-ignore
const INK = {
  "a character": [`${B}\n`, [0, 0, 13, 24]],
  "the usual line pitch": [`\n${B}\x17`, [0, 27, 13, 51]],
  "a carriage return": [`\r${B}\n`, [0, 27, 13, 51]],
  "the 45th column": [`${" ".repeat(44)}${B}\n`, [0, 27, 13, 51]],
  "the 57th small column": [`\x1b\x16\x01${" ".repeat(56)}${B}\n`, [0, 27, 10, 51]],
  "a tab": [`\t${B}\n`, [104, 0, 117, 24]],
  "tab positions": [`\x1bD\x02\x05\x00\t\t${B}\n`, [65, 0, 78, 24]],
  "double width, for one line": [`\x12${B}\x13${B}\n`, [0, 0, 39, 24]],
  "clear": [`\x12${B}${B}\x10${B}\n`, [0, 0, 13, 24]],
  "feeds of lines and dots": [`\x14\x02\x15\x0a${B}\n`, [0, 64, 13, 88]],
  "extra rows": [`\x16\x10\n${B}\n`, [0, 40, 13, 64]],
  "a sixth of an inch": [`\x1b2\n${B}\n`, [0, 34, 13, 58]],
  "line spacing in 406ths": [`\x1b3\x64\n${B}\n`, [0, 50, 13, 74]],
  "line spacing that is too small": [`\x1b3\x02\n${B}\n`, [0, 24, 13, 48]],
  "line spacing after GS P": [`\x1dP\xcb\xcb\x1b3\x64\n${B}\n`, [0, 100, 13, 124]],
  "print and feed": [`\x1bJ\x32\x1bd\x00${B}\n`, [0, 77, 13, 101]],
  "a column": [`\x1b\x14\x03${B}\n`, [26, 0, 39, 24]],
  "letter spacing": [`\x1b \x05${B}${B}\n`, [0, 0, 31, 24]],
  "the print mode": [`\x1b!\x31${B}\n`, [0, 0, 20, 48]],
  "a size": [`\x1d!\x21${B}\n`, [0, 0, 39, 48]],
  "moves": [`\x1b$\x18\x01\x1b\\\xec\xff${B}\n`, [260, 0, 273, 24]],
  "alignment": [`\x1ba\x02${B}\n`, [563, 0, 576, 24]],
  "alignment in mid-line": [`${B}\x1ba\x02\n`, [0, 0, 13, 24]],
  "margin and width": [`\x1dL\xcb\x00\x1dW\xcb\x00\x1ba2${B}\n`, [393, 0, 406, 24]],
  "upside down": [`\x1b{\x01${B}\n`, [563, 0, 576, 24]],
  "a turn to the right": ["\x1bV\x01\xdf\n", [12, 0, 24, 13]],
  "a turn to the left": ["\x1b\x12\xdf\n", [0, 0, 12, 13]],
  "underline": ["\x1b-\x02 \n", [0, 22, 13, 24]],
  "white on black": ["\x1dB\x01 \n", [0, 0, 13, 24]],
  "subscript": [`\x1f\x05\x01${B}\n`, [0, 12, 13, 24]],
  "a reset": [`\x1d!\x11\x1ba\x01${B}\x1b@\x1db\x01${B}\n`, [0, 0, 13, 24]],
  "a raster row": [`\x11\x00\x01${"\0".repeat(70)}`, [15, 0, 16, 1]],
  "a repeated row": ["\x1b.\x02\x01\x05\x00\x80", [16, 0, 17, 5]],
  "a 24-dot bit image": ["\x1b*\x21\x01\x00\x00\x00\x01\n", [0, 23, 1, 24]],
  "single density": ["\x1bK\x01\x00\x80\n", [0, 0, 2, 3]],
  "double density": ["\x1bY\x01\x00\x80\n", [0, 0, 1, 3]],
  "a logo, quadrupled": [`${LOGO}\x1d/\x03`, [0, 0, 16, 16]],
  "a logo in flash, after a reset": [`\x1d#\x07${LOGO}\x1b@\x1d/\x00`, [0, 0, 8, 8]],
  "a logo in RAM, after a reset": [`\x1d"0${LOGO}\x1b@\x1d/\x00`, undefined],
  "another logo's number": [`${LOGO}\x1d#\x07\x1d/\x00`, undefined],
  "erased flash": [`${LOGO}\x1d@1\x1d/\x00`, undefined],
  "a logo for 6 dots a millimetre": [`${LOGO}\x1f\x04\x01\x1d/\x00`, [0, 0, 11, 11]],
  "a BMP logo": [`\x1b${BMP}\x1d/\x00`, [0, 0, 1, 1]],
  "a user-defined character": [`${CHARACTER}\x1b%\x01A\n`, [0, 0, 2, 8]],
  "a character in flash, after a reset": [`\x1d"3${CHARACTER}\x1b@\x1b%\x01A\n`, [0, 0, 2, 8]],
  "a barcode's height and module": ["\x1dh\x0a\x1dw\x01\x1dk\x031234567\x00", [0, 0, 134, 10]],
  "a barcode that is too wide": ["\x1dw\x05\x1dk\x04ABCDEFGHIJ\x00", undefined],
  "a page": [`${AREA}${B}\x0c`, [10, 20, 23, 44]],
  "a page from the lower left": [`${AREA}\x1bT\x01${B}\x0c`, [10, 57, 34, 70]],
  "a page from the lower right": [`${AREA}\x1bT\x02${B}\x0c`, [97, 46, 110, 70]],
  "a page from the upper right": [`${AREA}\x1bT\x03${B}\x0c`, [86, 20, 110, 33]],
  "moves on a page": [`${AREA}\x1d$\x28\x00\x1d\\\xf6\xff${B}\x0c`, [10, 26, 23, 50]],
  "a page printed twice": [`${AREA}${B}\x1b\x0c\x0c`, [10, 20, 23, 114]],
  "a cancelled page": [`${AREA}${B}\x18\x0c`, undefined],
  "a page that is left": [`${AREA}${B}\x1bS\x0c`, undefined],
};

// prettier-ignore
const REPLIES = [
  ["\x10\x04\x01\x1d\x04\x02\x10\x04\x03\x10\x04\x04\x1d\x05\x10\x04\x05", {}, "16 12 12 12 90"],
  ["\x10\x04\x01\x1bu\x00\x1dr\x02", { drawerOpen: true }, "12 00 00"],
  ["\x1bu\x00\x1dr2\x1bp\x00\x01\x01\x1bu\x00", {}, "03 03 00"],
  ["\x10\x04\x02\x10\x04\x04\x1bv\x1dr\x01", { paperOut: true }, "72 72 04 05"],
  ["\x10\x04\x02\x1bv\x1dr\x01\x1d\x05", { coverOpen: true }, "56 02 02 D4"],
  ["\x10\x04\x04\x1bv\x1bc4\x01\x10\x04\x02", { paperLow: true }, "1E 01 72"],
  ["\x10\x04\x03\x1d\x03\x01\x10\x04\x03", { cutterJam: true }, "1A 12"],
  ["\x1dI\x01\x1dI2\x1dI\x03\x1dr\x04\x1dr\x03", {}, "24 02 00 00"],
  ["\x1da\x0f", {}, "14 00 00 00"],
  ["\x1bs\x01\x02\x3f\x1bj\x3f", {}, "01 02"],
  ["\x1dI@ 1234567890\x1dI@#", {}, "23 31 32 33 34 35 36 37 38 39 30 0D"],
  ["\x1dI@\x8000010000\x1dI@\x83", {}, "83 30 30 30 31 30 30 30 30 0D"],
  ["\x1b=\x00\x1bv\x1b=\x01\x1dI\x01", {}, "24"],
  ["\x1d@1", {}, "0D"],
  ["\x1d\x01\x1b[}\x1d\x10\x00\x1d\x02\x08\x1d\x02\x07\x1d\x06\x1bv\x1d\xff\x1bv", {}, "06 15 15 06 15 00"],
  // A request inside a picture is answered, and is still part of the picture.
  [`\x11\x10\x04\x01${"\0".repeat(69)}`, {}, "16"],
];

describe("the virtual printer", () => {
  for (const [name, [sent, box]] of Object.entries(INK)) {
    it(`draws ${name}`, () => assert.deepEqual(inkOf(a794(sent).render()), box));
  }

  for (const [sent, sensors, expected] of REPLIES) {
    it(`answers ${hex(Buffer.from(sent, "latin1")).slice(0, 40)} with ${expected}`, () => {
      const printer = a794();
      printer.sense(sensors);
      assert.equal(hex(printer.write(Buffer.from(sent, "latin1"))), expected);
    });
  }

  it("changes the look of a character for bold, double strike and italic, and gives back a cancelled one", () => {
    const look = (sent) => Buffer.from(a794(`${sent}A\n`).render().data).toString("base64");
    assert.equal(new Set(["", "\x1bE\x01", "\x1bI\x01"].map(look)).size, 3);
    assert.equal(look("\x1bG\x01"), look("\x1bE\x01"));
    for (const undo of ["\x1b?A", "\x1b:000", "\x1b%\x00"])
      assert.equal(look(`${CHARACTER}\x1b%\x01${undo}`), look(""));
  });

  it("reads each dialect's own way", () => {
    assert.deepEqual([a794("\x1bt\x02\x88\n").text(), epson("\x1bt\x02\x88\n").text()], ["ł\n", "ê\n"]);
    assert.equal(a794("\x1bR\x07\x86\x1b%\x02\xd1\n").text(), "ЖÐ\n");
    assert.deepEqual([a794("\x1bzA\n").text(), epson("\x1bzA\n").text()], ["zA\n", "A\n"]);
    assert.deepEqual([a794("\x15AB\n").text(), epson("\x15AB\n").text()], ["B\n", "AB\n"]);
    assert.equal(printerWith({ model: "a794-tm-t88" }, "A\x10\x1bIB\x1bR\x07\x86\n").text(), "ABå\n");
    assert.deepEqual(inkOf(printerWith({ model: "a794-a793" }, `\x1d!\x11${B}\n`).render()), [0, 0, 13, 24]);
    assert.match(printerWith({ model: "tm-t88iii" }, "\x1d(k\x04\x001A2\x00\n").text(), /k1A2/);
  });

  it("cuts 144 dots above the head, unless it feeds first", () => {
    const lines = "1\n2\n3\n4\n5\n6\n7\n";
    for (const cut of ["\x19", "\x1a", "\x1bi", "\x1bm", "\x1dV\x00"]) {
      assert.equal(a794(lines, cut).text(), "1\n2\n\f3\n4\n5\n6\n7\n");
    }
    assert.equal(a794(lines, "\x1dVB\x00").text(), `${lines}\f`);
  });

  it("holds what it cannot print, reports by itself, and goes on after a reload", () => {
    const printer = a794("\x1da\x0c");
    assert.equal(hex(printer.sense({ paperOut: true })), "14 40 0C 00");
    assert.equal(hex(printer.write(Buffer.from("A\n\x1dr\x01\x10\x04\x01"))), "1E");
    assert.equal(printer.text(), "");
    assert.equal(hex(printer.sense({ paperOut: false })), "14 00 00 00 00");
    assert.equal(printer.text(), "A\n");
  });

  it("prints a macro as it is defined and each time it is run", () => {
    assert.equal(a794("\x1d:A\n\x1d:\x1b@\x1d^\x02\x00\x00").text(), "A\nA\nA\n");
    assert.equal(a794("\x1d:A\n\x1d^\x01\x00\x00\x1d^\x02\x00\x00").text(), "A\n");
  });

  it("prints captions, its test form and what is written to its tallies", () => {
    assert.match(a794("\x1dH\x03\x1df\x01\x1dk\x031234567\x00").text(), /^ *12345670\n *12345670\n$/);
    assert.match(a794("\x1ft").text(), /A794[^]*Columns: 44/);
    assert.equal(a794("\x1dI@\x8100010000").text(), "Receipt tally written: 10,000\n");
  });

  it("says why it dropped something, and what else it did silently", () => {
    assert.deepEqual(a794("\x1d\x00\x0c\x1bt\x63\x1dw\x09\x1dkI\x03\x68\x21\x00\x1b\x07\x1bc3\x01").notes, [
      "Ignored boot-part-number: it is valid only in download mode.",
      "Ignored end-page: it is valid only in page mode.",
      "Ignored code page 99: this printer lacks it.",
      "Ignored barcode-width 9: an operand is out of range.",
      "The barcode was not printed: it lacks its check symbol, so no scanner would read it.",
      "The buzzer sounded.",
      "Ignored paper-signals: it is for the parallel interface.",
    ]);
  });

  it("keeps the last 20 receipts", () => {
    const printer = epson(...Array.from({ length: 50 }, (_, at) => `${at}\n\x1dVB\x00`));
    assert.equal(printer.text(), Array.from({ length: 20 }, (_, at) => `${30 + at}\n\f`).join(""));
  });
});
