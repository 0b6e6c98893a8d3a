const assert = require("node:assert/strict");
const iconv = require("iconv-lite");
const sharp = require("sharp");
const { escpos } = require("../../..");
const { MODELS } = require("../../../dist/src/escpos/models");
const { toRaster } = require("../../../dist/src/graphics/dither");
const { turnsDuring } = require("../../support/turns");
const { grey, hex, inkOf, isDark, print, printerWith } = require("../support");

const NARROW = { model: "generic-58", cutter: true };
const lines = async (payload, options = NARROW) => (await print(payload, options)).text().split("\n").slice(0, -1);
const refused = (payload, code, message, options) =>
  assert.rejects(escpos.encodeReceipt(payload, options), { code, message });
const commandsOf = async (payload, options) =>
  escpos.createDecoder(options).push(await escpos.encodeReceipt(payload, options));

describe("receipts", () => {
  describe("text", () => {
    it("wraps at spaces and hyphens, splits long words, and keeps blank lines and indents", async () => {
      const text = `The quick brown fox jumps over a well-known\r\n\r\n  ${"x".repeat(35)}\na\tb\n`;
      assert.deepEqual(await lines(text), [
        "The quick brown fox jumps over a",
        "well-known",
        "",
        `  ${"x".repeat(30)}`,
        "xxxxx",
        "a       b",
      ]);
    });

    it("measures double width, the small font and spans in their own cells", async () => {
      assert.deepEqual(await lines({ text: "one two three four", size: 2 }), ["one two three", "four"]);
      assert.equal((await lines({ text: "x".repeat(50), font: "small" }))[0].length, 42);
      const text = [{ text: "0123456789", width: 3 }, { text: " abc" }];
      assert.deepEqual(await lines({ text }), ["0123456789", "abc"]);
    });

    it("counts CJK as two cells, and uses the printer's own font if it has one", async () => {
      const options = { ...NARROW, cjk: "gbk" };
      assert.deepEqual(await lines(`${"中".repeat(17)}é`, options), ["中".repeat(16), "中é"]);
      assert.match(
        hex(await escpos.encodeReceipt("中", options)),
        new RegExp(`1C 26 ${hex(iconv.encode("中", "gbk"))} 1C 2E`),
      );
      assert.equal(inkOf((await print("中".repeat(17), NARROW)).render())[3] > 30, true);
    });

    it("keeps margins and spacing", async () => {
      const block = { text: "█\n█", marginRight: 100, align: "right", lineSpacing: 50 };
      assert.deepEqual(inkOf((await print(block, NARROW)).render()), [272, 0, 284, 74]);
    });

    it("puts Hebrew in the order of the paper", async () => {
      assert.deepEqual(await lines("No 12: אבג 34 דה", { model: "tm-t20" }), ["No 12: הד 34 גבא"]);
    });

    it("takes the link's own width and code pages", async () => {
      assert.equal((await lines("x".repeat(40), { model: "tm-t20", width: 420 }))[0].length, 35);
      assert.match(hex(await escpos.encodeReceipt("€", { codePages: "0=437, 6=cp1252" })), /1B 74 06 80/);
      await refused("€", "INVALID_PAYLOAD", /codePages/, { codePages: "6=klingon" });
    });

    it("draws a style that the model lacks just as a model with it prints it", async () => {
      const block = { text: "Hg", size: 3, underline: true, cut: false };
      const [own, drawn] = await Promise.all(["a794", "a794-a793"].map((model) => print(block, { model })));
      assert.deepEqual([own.text(), drawn.text()], ["Hg\n", ""]);
      assert.ok(Buffer.from(own.render().data).equals(drawn.render().data));
    });

    it("warns of what it replaces, and takes text in any usual encoding", async () => {
      const warnings = [];
      await escpos.encodeReceipt("a\x1b@\u{13000}", { onWarning: (warning) => warnings.push(warning) });
      assert.deepEqual(
        warnings.map((warning) => /U\+\w+/.exec(warning)[0]),
        ["U+001B", "U+13000"],
      );
      for (const encoding of ["utf-16le", "utf8", "windows-1252"]) {
        assert.deepEqual(await lines(iconv.encode("“Café”", encoding, { addBOM: true })), ["“Café”"]);
      }
      assert.deepEqual(await lines("Cafe\u0301"), ["Café"]);
    });
  });

  describe("tables", () => {
    it("share out the width, and wrap the widest column", async () => {
      const table = [
        [2, "Very large pizza with everything on it", "19.00"],
        { count: 10, name: null, price: { text: "0.50", bold: true } },
      ];
      assert.deepEqual(await lines({ table, columns: [{ align: "right" }, {}, { align: "right" }] }), [
        " 2 Very large pizza with   19.00",
        "   everything on it",
        "10                          0.50",
      ]);
    });

    it("take widths that add up to the paper's", async () => {
      const columns = [{ width: 22 }, { width: 10, align: "right" }];
      assert.deepEqual(await lines({ table: [["Tea", "1.00"]], columns }), [`Tea${" ".repeat(25)}1.00`]);
    });

    for (const [model, cell, columns, pitch] of [
      ["a794", 13, 44, 27],
      ["tm-t20", 12, 48, 30],
      ["generic-58", 12, 32, 30],
    ]) {
      it(`have straight columns in four scripts on ${model}`, async () => {
        const table = ["Tea €", "Żółć gęślą", "Борщ", "小笼包"].map((name) => [name, "█", "9.50 █"]);
        const printer = await print({ table, columns: [{ width: 14 }, {}, { align: "right" }] }, { model });
        const paper = printer.render();
        for (const row of table.keys()) {
          const solid = Array.from({ length: paper.width }, (_, x) => x).filter(
            (x) => isDark(paper, x, row * pitch) && isDark(paper, x, row * pitch + 23) && x >= 14 * cell,
          );
          assert.deepEqual([solid[0], solid.at(-1) + 1, solid.length], [15 * cell, columns * cell, 2 * cell]);
        }
        assert.match(printer.text(), /^Tea € .*\nŻółć gęślą .*\nБорщ .*\n\f?$/);
        assert.deepEqual(printer.notes, []);
      });
    }
  });

  describe("templates", () => {
    it("loop over items, and draw borders", async () => {
      const template = "{border:line;width:*,5}\n{{#items}}\n{{name}} | {{price}}\n-\n{{/items}}";
      const items = [
        { name: "Tea", price: 1 },
        { name: "Żur", price: 2.5 },
      ];
      assert.deepEqual(await lines({ template, values: { items } }), [
        `┌${"─".repeat(24)}┬─────┐`,
        `│Tea${" ".repeat(21)}│    1│`,
        `├${"─".repeat(24)}┼─────┤`,
        `│Żur${" ".repeat(21)}│  2.5│`,
        `└${"─".repeat(24)}┴─────┘`,
      ]);
    });

    it("keep inserted values as text", async () => {
      for (const value of ["{x:\\x1bp0}", 'a|b ^_"`~ \\n', "---", "="]) {
        assert.deepEqual(await lines({ template: "|{{value}}", values: { value } }), [value]);
      }
    });

    it("refuse raw bytes, and what ReceiptLine would drop or stall on", async () => {
      await refused({ template: "{x:\\x1b@}" }, "INVALID_PAYLOAD", /raw bytes/);
      await refused({ template: "ok\nsum {a}" }, "INVALID_PAYLOAD", /Line 2/);
      await refused({ template: "{w:{{n}}}\na", values: { n: 999999999 } }, "INVALID_PAYLOAD", /below 1000/);
    });
  });

  describe("pictures", () => {
    const pattern = grey(101, 300, (x, y) => ((x * 7 + y * 3) % 11 < 5 && y % 100 < 60 && x > 20 ? 0 : 255));
    for (const options of [
      { model: "a794" },
      { model: "a794-a793", pictures: "strips" },
      { model: "tm-t88v" },
      { model: "tm-t20", pictures: "graphics" },
      { model: "generic-80", pictures: "strips" },
    ]) {
      it(`come out dot for dot with ${JSON.stringify(options)}`, async () => {
        const paper = (await print({ image: pattern, align: "left", marginLeft: 3 }, options)).render();
        assert.deepEqual(inkOf(paper), [24, 0, 104, 260]);
        for (let at = 0; at < 101 * 260; at++) {
          assert.equal(isDark(paper, 3 + (at % 101), Math.floor(at / 101)), pattern.data[at * 4] === 0);
        }
      });
    }

    it("are turned upright, flattened on white and scaled", async () => {
      const half = grey(1200, 100, (x) => (x < 600 ? 0 : 255));
      const raw = { raw: { ...half, channels: 4 } };
      const sideways = await sharp(half.data, raw).withMetadata({ orientation: 6 }).jpeg().toBuffer();
      assert.deepEqual(inkOf((await print({ image: sideways, dither: "threshold" })).render()), [238, 0, 338, 600]);
      assert.deepEqual(inkOf((await print({ image: half, dither: "threshold" })).render()), [0, 0, 288, 48]);
      const clear = await sharp(Buffer.alloc(400), { raw: { width: 10, height: 10, channels: 4 } })
        .png()
        .toBuffer();
      assert.equal(inkOf((await print(clear)).render()), undefined);
    });

    it("are dithered to their grey, in bands, with no real-time command inside", async () => {
      for (const [dither, least, most] of [
        ["floyd-steinberg", 0.2, 0.23],
        ["atkinson", 0.05, 0.23],
        ["ordered", 0.2, 0.23],
        ["threshold", 0, 0],
      ]) {
        const bands = (await commandsOf({ image: grey(576, 300, () => 200), dither })).filter(
          ({ code }) => code === "raster",
        );
        const ones = bands
          .flatMap(({ data }) => [...data])
          .join()
          .replace(/\d+,?/g, (byte) => parseInt(byte).toString(2));
        const share = ones.replaceAll("0", "").length / (576 * 300);
        assert.ok(share >= least && share <= most, `${dither} ${share}`);
        assert.ok(bands.every(({ values }) => values[2] <= 128));
      }
      const spelt = Buffer.from("100401101401000110051d051d0401", "hex");
      const image = grey(spelt.length * 8, 1, (x) => (spelt[x >> 3] & (0x80 >> (x & 7)) ? 0 : 255));
      for (const model of ["a794", "tm-t20"]) {
        const printer = await print({ image, align: "left" }, { model });
        assert.deepEqual([hex(printer.replies), printer.notes], ["", []]);
      }
    });

    it("show no seam where a long one is dithered in slices", async () => {
      const image = grey(8, 1100, (x, y) => 60 + ((x + y) % 90));
      const paper = (await print({ image, align: "left", dither: "atkinson" })).render();
      const { data } = toRaster(image, "atkinson");
      for (let y = 1020; y < 1030; y++) {
        for (let x = 0; x < 8; x++) assert.equal(isDark(paper, x, y), (data[y] & (0x80 >> x)) !== 0);
      }
    });

    it("cost next to nothing where they are blank", async () => {
      const image = grey(576, 1000, (x, y) => (x >= 200 && x < 280 && y >= 500 && y < 600 ? 0 : 255));
      assert.ok((await escpos.encodeReceipt({ image }, { model: "tm-t20" })).length < 10 * 100 + 60);
      assert.ok((await escpos.encodeReceipt({ image }, { model: "a794" })).length < 73 * 100 + 30);
    });

    for (const model of ["a794", "tm-t20", "tm-t88iii"]) {
      it(`can be stored and printed as a logo on ${model}`, async () => {
        const store = await escpos.encodeCommand({ command: "store-logo", image: grey(16, 9, () => 0) }, { model });
        const job = await escpos.encodeReceipt({ logo: 1, align: "left", size: 2 }, { model });
        assert.deepEqual(inkOf(printerWith({ model }, store, job).render()), [0, 0, 32, 18]);
      });
    }
  });

  describe("pages", () => {
    const page = [0, 90, 180, 270].map((rotate, at) => ({
      content: [{ text: "A█", width: 2, align: "right" }, { qr: "x", size: 2 }, "é中"],
      left: at * 140,
      top: at * 10,
      width: 130,
      height: 150,
      rotate,
    }));
    for (const model of ["a794", "tm-t20"]) {
      it(`are the same in page mode as drawn, on ${model}`, async () => {
        const [own, drawn] = await Promise.all([false, true].map((draw) => print({ page, draw }, { model })));
        assert.match(own.text(), /A█/);
        const [one, other] = [own.render(), drawn.render()];
        assert.deepEqual([one.height, inkOf(one)], [other.height, inkOf(other)]);
        // Each way moves a few dots of its own, to break up real-time commands.
        assert.ok(one.data.filter((level, at) => level !== other.data[at]).length < 3 * 40);
      });
    }

    it("refuse content that does not fit", () =>
      refused({ page: [{ content: "a\nb\nc", height: 40 }] }, "INVALID_PAYLOAD", /page\[0\] has more content/));
  });

  it("print cleanly on every model, with copies, a header and a footer, and lose no line to the cut", async () => {
    for (const [model, { cutter }] of Object.entries(MODELS)) {
      const printer = await print(
        { header: "é", content: ["b"], footer: { text: "c", size: 2 }, copies: 2 },
        { model },
      );
      assert.deepEqual([printer.text(), printer.notes], [`é\nb\nc\n${cutter ? "\f" : ""}`.repeat(2), []], model);
      assert.deepEqual(printerWith({ model }, await escpos.encodeCommand("test-page", { model })).notes, [], model);
    }
  });

  it("name the field that is wrong", async () => {
    await refused([{ text: "a" }, { txet: "b" }], "INVALID_PAYLOAD", /content\[1\].txet.*"text"/);
    await refused([{ text: "a", qr: "b" }], "INVALID_PAYLOAD", /qr does not belong in a text block/);
    await refused([{ bold: true }], "INVALID_PAYLOAD", /nothing to print/);
    await refused({ text: "a", size: 9 }, "INVALID_PAYLOAD", /size is 9.*1 to 8/);
    await refused({}, "INVALID_PAYLOAD", /content is missing/);
  });

  it("stop at each limit", async () => {
    const row = Array(16).fill("a");
    const ring = [];
    ring.push(ring);
    for (const [payload, message] of [
      [Array(10_001).fill("a"), /10000 entries/],
      [Array(5000).fill({ table: Array(5000).fill(row) }), /100000 entries/],
      [ring, /100000 entries/],
      [Array(3).fill("a".repeat(400_000)), /1000000 characters/],
      ["\n".repeat(20_002), /20000 lines/],
      [Array(501).fill({ qr: "a" }), /limit is 500/],
      [{ image: grey(1, 16_001, () => 0) }, /limit is 16000/],
      [{ text: "a", copies: 101 }, /limit is 100/],
      [{ text: "a".repeat(100_000), copies: 100 }, /8388608 bytes/],
      [{ template: "{{a}}", values: { a: "a".repeat(9000) } }, /8192/],
    ]) {
      await refused(payload, "TOO_LARGE", message);
    }
  });

  it("let other work run while 5,000 lines are encoded", async () => {
    const table = Array.from({ length: 5000 }, (_, at) => [`Item ${at}`, "1.00"]);
    for (const payload of [{ table }, { template: "{{#table}}\n{{0}} | {{1}}\n{{/table}}", values: { table } }]) {
      assert.ok((await turnsDuring(async () => assert.equal((await lines(payload)).length, 5000))) > 10);
    }
  });
});
