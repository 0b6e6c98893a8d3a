// What each family of printers is sent.
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { escpos } = require("../../..");
const { MODELS } = require("../../../dist/src/escpos/models");
const { samples } = require("../../support/needs");
const { bytes, grey, hex, inkOf, isDark, print, printerWith, scan } = require("../support");

const encode = async (payload, options) => hex(await escpos.encodeReceipt(payload, options));
const EVERYTHING = [
  { text: "Tea", size: 3, invert: true, marginLeft: 10, letterSpacing: 1 },
  { table: [["a", { text: "b", underline: true }]], font: "small", lineSpacing: 40 },
  { feed: 1 },
  { qr: "a", size: 3 },
  { barcode: "1234" },
  { image: grey(20, 30, () => 0) },
  "ไทย",
];

describe("models", () => {
  it("each print every kind of block without a command that they lack", async () => {
    for (const model of Object.keys(MODELS)) assert.deepEqual((await print(EVERYTHING, { model })).notes, [], model);
  });

  it("include each receipt printer of escpos-printer-db, with its width and its code pages", function () {
    const { profiles } = JSON.parse(readFileSync(`${samples(this, "printer-db")}/capabilities.json`, "utf8"));
    const renamed = { default: "generic-epson", safe: "generic-safe", simple: "generic-simple", "T-1": "metapace-t-1" };
    // docs/escpos-in-depth.md lists these corrections.
    const widths = { "CT-S651": 576, "SRP-S300": 576, "YHD-8390": 576, "TM-U220": 200, "TM-U220B": 200 };
    for (const [name, { features, media, codePages }] of Object.entries(profiles)) {
      if (features.starCommands || /^(AF|OCD)-/.test(name)) continue;
      const model = MODELS[renamed[name] ?? name.toLowerCase()];
      assert.equal(model?.width, widths[name] ?? (Number(media.width.pixels) || 512), name);
      for (const [number, page] of name.startsWith("TM-U") ? [] : model.pages) {
        const listed = codePages[number]
          ?.toLowerCase()
          .replace(/^cp932$/, "katakana")
          .replace(/^(cp|iso_)/, "");
        assert.equal(page, name === "TM-T88III" && number === 18 ? "852" : listed, `${name}, page ${number}`);
      }
    }
  });

  it("send GS P to an Epson, and feed a clone in dots without it", async () => {
    assert.match(await encode(["a", { feed: 1 }], { model: "tm-t20" }), /61 0A 1D 50 CB CB 1B 4A 1E/);
    for (const model of ["generic-58", "generic-80"])
      assert.match(await encode(["a", { feed: 1 }], { model }), /61 0A 1B 4A 1E/);
    assert.equal(printerWith({}, bytes("1D 50 CB CB 0A")).text(), "╦╦\n");
  });

  it("take the link's columns and its cut", async () => {
    assert.equal((await print({ rule: "dashed" }, { columns: 42 })).text(), `${"-".repeat(42)}\n\f`);
    const narrow = { model: "tm-t20", width: 546, columns: 42, smallColumns: 60 };
    assert.deepEqual(await encode(EVERYTHING, narrow), await encode(EVERYTHING, { model: "tm-t20ii-42col" }));
    assert.match(await encode("a", { cutMethod: "separate" }), /0A 1B 64 04 1D 56 01$/);
    assert.match(await encode("a", { model: "zj-8229" }), /0A 1B 64 04 1B 69$/);
    assert.equal((await print("a", { cutMethod: "legacy" })).text(), "a\n\f");
  });

  it("follow options that are changed in place between calls", async () => {
    const options = { model: "tm-t20" };
    assert.match(await encode("a", options), /1D 56 42 00$/);
    options.cutter = false;
    assert.match(await encode("a", options), /1B 64 04$/);
  });

  it("beep in a block or at the end, and warn if they cannot", async () => {
    assert.match(await encode([{ beep: 3 }, "a"]), /1B 42 03 02 61/);
    assert.match(await encode({ text: "a", beep: true }, { model: "tm-t20" }), /1D 56 42 00 1B 28 41 03 00 61 01 01$/);
    assert.equal(await encode({ beep: true }, { model: "a794" }), "1B 40 1B 07");
    const warnings = [];
    await encode({ text: "a", beep: 1, color: "red" }, { model: "tm-t88iv", onWarning: (text) => warnings.push(text) });
    assert.match(warnings.join(), /no red.*no buzzer/);
  });

  it("lighten greys by a gamma, and leave black", async () => {
    const darkShare = async (level, lighten) => {
      const paper = (await print({ image: grey(100, 100, () => level), lighten, align: "left" })).render();
      return (
        Array.from({ length: 10_000 }, (_, at) => isDark(paper, at % 100, Math.floor(at / 100))).filter(Boolean)
          .length / 10_000
      );
    };
    assert.ok(Math.abs((await darkShare(128, 40)) - (1 - 0.5 ** (1 / 1.8))) < 0.02);
    assert.equal(await darkShare(0, 40), 1);
  });
});

describe("an impact printer", () => {
  const IMPACT = { model: "tm-u220b" };
  const isRed = ({ width, data }, x, y) => data[(y * width + x) * 4] > 150 && data[(y * width + x) * 4 + 1] < 50;

  it("has 33 or 40 columns, and sizes by ESC ! alone", async () => {
    assert.equal(
      (await print([{ rule: "dashed" }, { rule: "dashed", font: "small" }], IMPACT)).text(),
      `${"-".repeat(33)}\n${"-".repeat(40)}\n\f`,
    );
    assert.match(await encode({ text: "a", size: 2 }, IMPACT), /^1B 40 1C 2E 1B 21 00 1B 21 30 61 0A/);
  });

  // As receiptline's driver for these printers sends them.
  it("prints pictures with ESC * 0, in strips of eight rows and sixteen half dots", async () => {
    const payload = { image: grey(2, 9, () => 0), align: "left", marginLeft: 1 };
    assert.match(await encode(payload, IMPACT), /1B 2A 00 03 00 00 FF FF 1B 4A 10 1B 2A 00 03 00 00 80 80 1B 4A 10/);
    assert.deepEqual(inkOf((await print(payload, IMPACT)).render()), [1, 0, 3, 9]);
    assert.equal((await scan((await print({ qr: "V-1" }, IMPACT)).render()))[0].text, "V-1");
  });

  it("prints red by ESC r, and a line of two colours in two passes", async () => {
    assert.match(await encode({ text: "a", color: "red" }, IMPACT), /1B 72 01 61 0A 1B 72 00/);
    const mixed = (word) => ({ text: [{ text: "a " }, { text: "b", color: "red" }, { text: ` ${word}` }] });
    assert.match(await encode(mixed("c"), IMPACT), /1B 72 01 20 20 62 0D 1B 72 00 61 20 20 20 63 0A/);
    assert.equal((await print(mixed("c"), IMPACT)).text(), "a b c\n\f");
    for (const word of ["c", "ไทย"]) {
      const paper = (await print(mixed(word), IMPACT)).render();
      const redCells = new Set();
      for (let at = 0; at < 200 * 24; at++)
        if (isRed(paper, at % 200, Math.floor(at / 200))) redCells.add(Math.floor((at % 200) / 6));
      assert.deepEqual([...redCells], [2], word);
    }
  });
});
