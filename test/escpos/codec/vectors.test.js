// The bytes are those printed in the A794 Owner's Guide (March 1999), chapter 6, and in Epson's TM-T20 quick reference.
const assert = require("node:assert/strict");
const { escpos } = require("../../..");
const { bytes, grey, hex } = require("../support");

const ROW = "AA ".repeat(72).trim();

/** The guide's List of Commands, in its order: the bytes before the data, our name, the operands, and the data. */
// prettier-ignore
const LIST = [
  ["09", "tab"], ["0A", "line-feed"], ["0C", "end-page"], ["0D", "carriage-return"], ["10", "clear"],
  ["10 04 02", "real-time-status", [2]], ["10 05 01", "real-time-request", [1]], ["11", "raster-row", [], ROW],
  ["12", "double-wide"], ["13", "single-wide"], ["14 03", "feed-lines", [3]], ["15 CB", "feed-dots", [203]],
  ["16 10", "extra-rows", [16]], ["17", "print"], ["18", "cancel-page"], ["19", "full-cut"], ["1A", "partial-cut"],
  ["1B 42 4D 08 00 00 00", "bmp-logo", [8], "00 00"], ["1B 07", "tone"], ["1B 0C", "print-page"],
  ["1B 12", "rotate-left"], ["1B 14 2C", "column", [44]], ["1B 16 01", "pitch", [1]],
  ["1B 20 20", "letter-spacing", [32]], ["1B 21 B9", "print-mode", [0xb9]], ["1B 24 18 01", "move-to", [280]],
  ["1B 25 02", "character-set", [2]], ["1B 26 03 41 42", "define-characters", [3, 65, 66], "01 FF 00 FF 01 01 02 03"],
  ["1B 2A 21 01 00", "bit-image", [33, 1], "FF 00 FF"], ["1B 2D 02", "underline", [2]], ["1B 32", "sixth-inch-spacing"],
  ["1B 33 36", "line-spacing", [54]], ["1B 3A 30 30 30", "copy-characters", [48, 48, 48]],
  ["1B 3D 01", "select-device", [1]], ["1B 3F 41", "cancel-character", [65]], ["1B 40", "initialize"],
  ["1B 44", "tabs", [], "08 10 00"], ["1B 45 01", "bold", [1]], ["1B 47 01", "double-strike", [1]],
  ["1B 49 01", "italic", [1]], ["1B 4A CB", "print-and-feed", [203]], ["1B 4B 02 00", "single-density", [2], "FF 81"],
  ["1B 4C", "page-mode"], ["1B 52 06", "international-set", [6]], ["1B 53", "standard-mode"],
  ["1B 54 03", "page-direction", [3]], ["1B 56 01", "rotate-right", [1]],
  ["1B 57 00 00 00 00 40 02 40 02", "page-area", [0, 0, 576, 576]], ["1B 59 01 00", "double-density", [1], "FF"],
  ["1B 5B 7D", "download-mode"], ["1B 5C EC FF", "move-by", [65516]], ["1B 61 01", "align", [1]],
  ["1B 63 33 0C", "paper-signals", [12]], ["1B 63 34 01", "paper-stop", [1]], ["1B 63 35 01", "panel-button", [1]],
  ["1B 64 05", "print-and-feed-lines", [5]], ["1B 69", "esc-full-cut"], ["1B 6A 3F", "read-nvram", [63]],
  ["1B 6D", "esc-partial-cut"], ["1B 70 00 32 FA", "pulse", [0, 50, 250]], ["1B 73 01 02 3F", "write-nvram", [1, 2, 63]],
  ["1B 74 07", "code-page", [7]], ["1B 75 03", "drawer-status", [3]], ["1B 75 00", "drawer-status", [0]],
  ["1B 76", "paper-status"], ["1B 7B 01", "upside-down", [1]], ["1D 00", "boot-part-number"], ["1D 01", "last-sector"],
  ["1D 02 03", "select-sector", [3]], ["1D 03 02", "gs-real-time-request", [2]], ["1D 04 04", "gs-real-time-status", [4]],
  ["1D 05", "enquiry"], ["1D 06", "check-sector"], ["1D 07", "boot-crc"], ["1D 0E", "erase-firmware"],
  ["1D 0F", "firmware-crc"], ["1D 10 02", "erase-sector", [2]], ["1D 11 00 01 02 00", "write-sector", [256, 2], "DE AD"],
  ["1D 21 11", "size", [0x11]], ["1D 22 30", "memory-type", [48]], ["1D 23 05", "select-logo", [5]],
  ["1D 24 2C 01", "page-move-to", [300]], ["1D 2A 01 01", "define-logo", [1, 1], "01 02 03 04 05 06 07 08"],
  ["1D 2F 03", "print-logo", [3]], ["1D 3A", "macro"], ["1D 40 31", "erase-user-flash", [49]], ["1D 42 01", "invert", [1]],
  ["1D 48 02", "caption-position", [2]], ["1D 49 01", "printer-id", [1]],
  ["1D 49 40 20", "diagnostic", [0x20], "31 32 33 34 35 36 37 38 39 30"], ["1D 4C 96 01", "left-margin", [406]],
  ["1D 50 CB CB", "motion-units", [203, 203]], ["1D 56 01", "cut", [1]], ["1D 56 42", "cut", [66], "00"],
  ["1D 57 CB 00", "print-width", [203]], ["1D 5C F6 FF", "page-move-by", [65526]], ["1D 5E 02 0A 00", "run-macro", [2, 10, 0]],
  ["1D 61 0F", "status-back", [15]], ["1D 62 01", "smoothing", [1]], ["1D 66 01", "caption-font", [1]],
  ["1D 68 D8", "barcode-height", [216]], ["1D 6B 04", "barcode", [4], "41 42 00"], ["1D 6B 45", "barcode", [69], "02 41 42"],
  ["1D 72 01", "status", [1]], ["1D 77 02", "barcode-width", [2]], ["1D FF", "reboot"], ["1F 04 01", "coarse-dots", [1]],
  ["1F 05 02", "script", [2]], ["1F 56", "version"], ["1F 74", "test-form"],
];

const DOT = grey(8, 8, (x, y) => (x === 0 && y === 0 ? 0 : 255));
const DOT_COLUMNS = "80 00 00 00 00 00 00 00";

// prettier-ignore
const COMMANDS = [
  ["a794", { command: "open-drawer", drawer: 2, onTime: 50, offTime: 100 }, "1B 70 01 19 32"],
  ["tm-t20", { command: "open-drawer", immediate: true, onTime: 200 }, "10 14 01 00 02"],
  ["a794", { command: "cut", cut: "full" }, "1D 56 41 00"],
  ["generic-58", "cut", "1B 64 04"],
  ["a794", { command: "feed", lines: 3 }, "1B 64 03"],
  ["a794", { command: "beep", times: 2 }, "1B 07 1B 07"],
  ["tm-t20", { command: "beep", times: 2 }, "1B 28 41 03 00 61 01 02"],
  ["generic-80", { command: "beep", times: 2 }, "1B 42 02 02"],
  ["a794", "test-form", "1F 74"],
  ["a794", "read-status", "10 04 01 10 04 02 10 04 03 10 04 04"],
  ["a794", "recover", "10 05 01"],
  ["a794", { command: "recover", discard: true }, "10 05 02"],
  ["a794", { command: "store-logo", image: DOT, logo: 5, memory: "ram" }, `1D 22 30 1D 23 05 1D 2A 01 01 ${DOT_COLUMNS}`],
  ["a794", { command: "store-logo", image: DOT }, `1D 22 31 1D 23 01 1D 2A 01 01 ${DOT_COLUMNS} 1D 72 04`],
  ["a794", { command: "print-logo", logo: 5, size: 2, align: "left" }, "1D 23 05 1D 2F 03"],
  ["tm-t20", { command: "print-logo", align: "left" }, "1D 28 4C 06 00 30 45 20 20 01 01"],
  ["tm-t88iii", { command: "print-logo", align: "left" }, "1C 70 01 00"],
  ["a794", { command: "define-character", character: "A", image: grey(1, 24, () => 0), memory: "flash" },
    "1D 22 33 1B 26 03 41 41 01 FF FF FF 1B 25 01"],
  ["a794", { command: "cancel-character", character: "A" }, "1B 3F 41"],
  ["a794", { command: "select-characters", enabled: false }, "1B 25 00"],
  ["a794", "copy-characters", "1B 3A 30 30 30"],
  ["a794", { command: "define-macro", content: "A" }, "1D 3A 41 0A 1D 3A"],
  ["a794", { command: "run-macro", times: 3, pause: 1000, button: true }, "1D 5E 03 0A 01"],
  ["a794", "initialize", "1B 40"],
  ["a794", "clear", "10"],
  ["a794", { command: "select-printer", enabled: false }, "1B 3D 00"],
  ["a794", { command: "set-panel-button", enabled: false }, "1B 63 35 01"],
  ["a794", { command: "set-paper-stop", nearEnd: true }, "1B 63 34 03"],
  ["a794", "set-paper-signals", "1B 63 33 0C"],
  ["a794", { command: "set-status-back", enabled: true }, "1D 61 0F"],
  ["a794", "read-id", "1D 49 01 1D 49 02 1D 49 03"],
  ["a794", "read-paper", "1D 72 01"],
  ["a794", "read-drawer", "1D 72 02"],
  ["a794", "read-sensors", "1B 76"],
  ["a794", "read-summary", "1D 05"],
  ["a794", "read-version", "1F 56"],
  ["a794", "read-user-flash", "1D 72 04"],
  ["a794", { command: "read-nvram", location: 63 }, "1B 6A 3F"],
  ["a794", { command: "write-nvram", location: 63, value: 0x0201 }, "1B 73 01 02 3F"],
  ["a794", { command: "write-diagnostic", item: "serial-number", value: "1234567890", print: true },
    "1D 49 40 21 31 32 33 34 35 36 37 38 39 30"],
  ["a794", { command: "write-diagnostic", item: "receipt-lines", value: 10000 }, "1D 49 40 80 30 30 30 31 30 30 30 30"],
  ["a794", { command: "clear-diagnostic", item: "max-temperature" }, "1D 49 40 B2"],
  ...Object.entries({
    "serial-number": "23", "model-number": "27", "boot-part-number": "2B", "boot-crc": "2F", "flash-part-number": "33",
    "flash-crc": "37", "receipt-lines": "83", "knife-cuts": "87", "hours-on": "93", "boot-version": "97",
    "flash-version": "A3", "flash-cycles": "A7", "knife-jams": "AB", "cover-openings": "AF", "max-temperature": "B3",
  }).map(([item, n]) => ["a794", { command: "read-diagnostic", item }, `1D 49 40 ${n}`]),
  ["a794", "erase-user-flash", "1D 40 31"],
  ["a794", "read-firmware", "1B 5B 7D 1D 00 1D 01 1D 07 1D 0F 1D FF"],
  ["a794", { command: "download-firmware", firmware: "DE AD", sector: 2 },
    "1B 5B 7D 1D 01 1D 02 02 1D 10 02 1D 11 00 00 02 00 DE AD 1D 06 1D FF"],
  ["a794", { command: "download-firmware", firmware: "DE", eraseAll: true },
    "1B 5B 7D 1D 01 1D 0E 1D 02 00 1D 11 00 00 01 00 DE 1D 06 1D FF"],
  ["a794", "reboot", "1D FF"],
  ["a794", { command: "raw", bytes: "1b40" }, "1B 40"],
];

/** A payload, and bytes that its job must hold. */
// prettier-ignore
const RECEIPTS = [
  ["a794", "Hi", "1B 40 48 69 0A 1D 56 42 00"],
  ["tm-t20", "Hi", "1B 40 1C 2E 48 69 0A 1D 56 42 00"],
  ["generic-58", "Hi", "48 69 0A 1B 64 04"],
  ["a794", "€", "1B 74 06 D5"],
  ["a794-tm-t88", "Ж", "1B 74 07 86"],
  ["tm-t88iii", "€Ж", "1B 74 10 80 1B 74 11 86"],
  ["tm-t20", "ãÐ", "1B 74 02 C6 D1"],
  ["a794", "ãÐ", "1B 74 01 C6 D1"],
  ["a794", { text: "a", font: "small" }, "1B 16 01 61"],
  ["tm-t20", { text: "a", font: "small" }, "1B 4D 01 61"],
  ["a794-tm-t88", { text: "a", font: "small" }, "1B 21 01 61"],
  ["a794", { text: "a", width: 3, height: 2 }, "1D 21 21 61"],
  ["a794-a793", { text: "a", size: 2, bold: true }, "1B 21 30 1B 45 01 61"],
  ["a794", { text: "a", doubleStrike: true, underline: "double", italic: true, invert: true, script: "sub" },
    "1B 47 01 1B 2D 02 1B 49 01 1D 42 01 1F 05 01 61"],
  ["a794", { text: "a", rotate: "left", upsideDown: true, align: "right" }, "1B 61 02 1B 7B 01 1B 12 61"],
  ["tm-t88v", { text: "a", rotate: "right", letterSpacing: 4, lineSpacing: 40 }, "1D 50 B4 B4 1B 20 04 1B 56 01 61 1B 4A 28"],
  ["a794", { text: "a", marginLeft: 280 }, "1B 24 18 01 61"],
  ["a794", { space: 203 }, "15 CB"],
  ["a794", { barcode: "AB12" }, "1D 68 50 1D 77 02 1D 48 02 1D 66 00 1D 6B 49 06 68 21 22 11 12 13"],
  ["tm-t20", { barcode: "AB12" }, "1D 77 03 1D 48 02 1D 66 00 1D 6B 49 06 7B 42 41 42 31 32"],
  ["tm-t20", { barcode: "{1234" }, "1D 6B 49 08 7B 42 7B 7B 7B 43 0C 22"],
  ["a794", { pdf417: "AB" }, "1D 6B 4B 02 41 42"],
  ["tm-t20", { pdf417: "AB" }, "1D 28 6B 05 00 30 50 30 41 42 1D 28 6B 03 00 30 51 30"],
  ["tm-t20", { qr: "AB", size: 4, correction: "h" },
    "1D 28 6B 04 00 31 41 32 00 1D 28 6B 03 00 31 43 04 1D 28 6B 03 00 31 45 33 1D 28 6B 05 00 31 50 30 41 42 1D 28 6B 03 00 31 51 30"],
  ["a794", { image: DOT, align: "left" }, `11 80 ${"00 ".repeat(71)}15 07`],
  ["tm-t20", { image: DOT, align: "left" }, "1D 76 30 00 01 00 01 00 80"],
  ["a794", { page: [{ content: "A", left: 1, top: 2, width: 300, height: 40, rotate: 180 }] },
    "1B 4C 1B 57 01 00 02 00 2C 01 28 00 1B 54 02 41 0A"],
  ["a794", [{ text: "a" }, { cut: "full" }, { drawer: 2 }], "0A 1D 56 41 00 1B 70 01 32 FA"],
];

describe("escpos vectors", () => {
  for (const [head, code, values = [], data = ""] of LIST) {
    it(`${head} is ${code}`, async () => {
      const whole = bytes(head + data);
      const steps = [{ code, values, data }];
      assert.equal(hex(await escpos.encodeCommand({ command: "sequence", steps }, { model: "a794" })), hex(whole));
      // Some commands are the start of a longer one, so only the next byte ends them.
      const [read, next] = escpos.createDecoder({ model: "a794" }).push(Buffer.concat([whole, bytes("0A")]));
      assert.deepEqual([read, next.code], [{ code, values, data: bytes(data), length: whole.length }, "line-feed"]);
    });
  }

  for (const [model, payload, expected] of COMMANDS) {
    it(`${payload.command ?? payload} on ${model} is ${expected.slice(0, 30)}`, async () => {
      assert.equal(hex(await escpos.encodeCommand(payload, { model })), expected);
    });
  }

  for (const [model, payload, expected] of RECEIPTS) {
    it(`a job on ${model} holds ${expected.slice(0, 40)}`, async () => {
      assert.match(hex(await escpos.encodeReceipt(payload, { model })), new RegExp(expected));
    });
  }

  it("sorts replies, however they interleave", () => {
    const kinds = (model, digits) =>
      [...bytes(digits)]
        .flatMap(
          (
            (decoder) => (byte) =>
              decoder.push([byte])
          )(escpos.createDecoder({ model, from: "printer" })),
        )
        .map((reply) => `${reply.kind} ${hex(reply.bytes)}`);
    assert.deepEqual(kinds("tm-t20", "16 14 13 00 11 0C 00 37 22 30 30 30 31 00 03"), [
      "real-time 16",
      "status-back 14 00 0C 00",
      "block 37 22 30 30 30 31 00",
      "byte 03",
    ]);
    assert.deepEqual(kinds("a794", "90 3C 12 40 00 00 24 15"), [
      "enquiry 90",
      "real-time 12",
      "status-back 3C 40 00 00",
      "byte 24",
      "nak 15",
    ]);
  });

  it("refuses what the model lacks, and a step that is not whole", async () => {
    const refused = (payload, model, code, message) =>
      assert.rejects(escpos.encodeCommand(payload, { model }), { code, message });
    await refused("read-version", "tm-t20", "UNSUPPORTED", /A794/);
    await refused("beep", "tm-t88iii", "UNSUPPORTED", /no buzzer/);
    const step = (one) => ({ command: "sequence", steps: [one] });
    await refused(step({ code: "italic", values: [1] }), "tm-t20", "UNSUPPORTED", /steps\[0\]/);
    await refused(step({ code: "bold", values: [256] }), "a794", "INVALID_PAYLOAD", /up to 255/);
    await refused(step({ code: "raster-row", data: "00" }), "a794", "INVALID_PAYLOAD", /takes 72/);
  });
});
