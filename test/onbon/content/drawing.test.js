const assert = require("node:assert/strict");
const sharp = require("sharp");
const { onbon } = require("../../..");
const { hasGlyph, loadFont, measureText } = require("../../../dist/src/graphics/font");
const { turnsDuring } = require("../../support/turns");
const { inksOf, litBox, picture, rowsOf, update } = require("../support");

const page = async (payload, options) => (await update(payload, options)).pages[0].image;
const refused = (payload, code, message, options) =>
  assert.rejects(onbon.encodeDynamicArea(payload, options), { code, message });
const RGB = { model: "bx-5q1", width: 128, height: 64 };

describe("onbon text", () => {
  it("has fonts of the published widths, with Latin, Cyrillic, Greek and, from 12 pixels, Chinese", () => {
    const sample = "Line 3 OK 温度 23°C Привет";
    assert.deepEqual(
      [16, 12].map((size) => measureText(loadFont(`pixel-${size}`), sample)),
      [208, 156],
    );
    for (const size of [7, 8, 12, 16]) {
      const has = (character) => hasGlyph(loadFont(`pixel-${size}`), character);
      assert.ok([..."Aéą€ЖїΩα"].every(has), size);
      assert.equal([..."温度产量"].every(has), size >= 12);
    }
  });

  it("scales by whole multiples", async () => {
    for (const [base, times] of [
      [7, 2],
      [8, 5],
      [12, 2],
      [16, 2],
      [16, 3],
    ]) {
      const draw = async (scale) =>
        rowsOf(
          await page(
            { text: "Ж", fontSize: base * scale, align: "left", verticalAlign: "top" },
            { width: 8 * scale, height: base * scale },
          ),
        );
      const enlarged = (await draw(1)).flatMap((row) =>
        Array(times).fill(row.replace(/./g, (letter) => letter.repeat(times))),
      );
      assert.deepEqual(await draw(times), enlarged);
    }
    await refused({ text: "a", fontSize: 6 }, "INVALID_PAYLOAD", /fontSize is 6, but must be .* from 7/);
    await refused({ text: "a", fontSize: 64 }, "INVALID_PAYLOAD", /64 pixels high, but its area has 32/);
  });

  it("takes the largest size that fits", async () => {
    const cases = [
      ["12345678", 32],
      ["123456789", 24],
      ["Line 3 is running", 16],
      ["a\nb\nc\nd", 8],
      ["温度正常", 32],
    ];
    for (const [text, fontSize] of cases) assert.deepEqual(await page(text), await page({ text, fontSize }), text);
    assert.deepEqual(await page("one\r\n"), await page("one"));
  });

  it("wraps at spaces and between ideographs, but not before their punctuation", async () => {
    const same = async (text, lines) =>
      assert.deepEqual(await page({ text, fontSize: 16 }), await page({ text: lines, fontSize: 16 }));
    await same("Line three has stopped", "Line three has\nstopped");
    await same("一二三四五六七八九", "一二三四五六七八\n九");
    await same("一二三四五六七八，九", "一二三四五六七\n八，九");
  });

  it("aligns both ways", async () => {
    const box = async (align, verticalAlign) => litBox(await page({ text: "█", fontSize: 16, align, verticalAlign }));
    assert.deepEqual(await box("left", "top"), { left: 0, top: 0, right: 7, bottom: 15 });
    assert.deepEqual(await box(), { left: 60, top: 8, right: 67, bottom: 23 });
    assert.deepEqual(await box("right", "bottom"), { left: 120, top: 16, right: 127, bottom: 31 });
  });

  it("scrolls a long line as one strip, whose tail meets its head after a gap", async () => {
    const text = "The quick brown fox jumps over the lazy dog";
    const { pages } = await update(text, { height: 16 });
    // 43 characters of 8 pixels, and a gap of 32.
    assert.deepEqual(
      pages.map(({ effect, stay, scrollWidth }) => [effect, stay, scrollWidth]),
      [128, 128, 120].map((width) => ["scroll-left", 0, width]),
    );
    const joined = rowsOf(pages[0].image).map((_, y) => pages.map(({ image }) => rowsOf(image)[y]).join(""));
    assert.deepEqual(joined, rowsOf(await page({ text, align: "left" }, { width: 384, height: 16 })));
  });

  it("never repeats one piece of a strip", async () => {
    const { pages, warnings } = await update({ text: "word ".repeat(9), repeat: 2 }, { height: 16 });
    assert.deepEqual(
      pages.map(({ repeat }) => repeat),
      [1, 1, 1, 1],
    );
    assert.match(warnings[0], /repeat has no effect/);
  });

  it("turns pages for many lines or under an effect that holds, and makes a tall strip for scroll-up", async () => {
    const { pages } = await update("1\n2\n3\n4\n5\n6");
    assert.deepEqual(
      pages.map(({ effect, stay }) => [effect, stay]),
      Array(3).fill(["instant", 3000]),
    );
    assert.deepEqual(pages[2].image, await page({ text: "5\n6", fontSize: 16 }));
    for (const effect of ["wipe-left", "scroll-up"]) {
      const long = await update({ text: "word ".repeat(18), effect });
      assert.deepEqual(
        long.pages.map((one) => one.effect),
        Array(3).fill(effect),
      );
    }
  });

  it("without wrap, scrolls whole lines, or cuts them with a warning", async () => {
    const text = `${"long ".repeat(9)}\nshort`;
    assert.equal((await update({ text, wrap: false })).pages[0].effect, "scroll-left");
    assert.match((await update({ text, wrap: false, effect: "instant" })).warnings[0], /was cut/);
  });

  it("takes a smaller size where the largest would not fit the update", async () => {
    const { pages } = await update("Too long for one page at any size. ".repeat(5), { ...RGB, maxBytes: 64_000 });
    assert.ok(pages.length > 1);
    assert.ok(pages.length * 128 * pages[0].image.height * 2 <= 64_000);
  });

  it("colours by span and by tag, and says what the panel lacks", async () => {
    const spans = await page({ text: [{ text: "a", color: "green" }, { text: "b" }] });
    assert.equal(inksOf(spans), "GR");
    assert.deepEqual(await page({ template: "[green]a[/green]b" }), spans);
    assert.equal(inksOf(await page({ text: "a", background: "blue" }, RGB)), "BW");
    for (const [color, colors, ink] of [
      ["blue", "dual", "G"],
      ["#400", "dual", "R"],
      ["white", "dual", "Y"],
      ["green", "mono", "R"],
    ]) {
      const { pages, warnings } = await update({ text: "a", color }, { colors });
      assert.deepEqual([inksOf(pages[0].image), warnings.length], [ink, 1], color);
    }
    assert.match((await update({ text: "a", background: "red" })).warnings[0], /cannot be seen/);
  });

  it("reports what it cannot draw, and takes text as people have it", async () => {
    assert.match((await update({ text: "温", height: 8 })).warnings.join(), /Chinese needs.*U\+6E29/);
    assert.match((await update("a\u{10300}")).warnings[0], /U\+10300/);
    assert.deepEqual(await page("e\u0301\u200d"), await page("é"));
    assert.deepEqual(await page(Buffer.from("\ufeff温度", "utf16le")), await page("温度"));
    assert.equal(inksOf(await page("")), "");
  });

  it("puts the fallback on one last page", async () => {
    const area = await update({ text: "1\n2\n3\n4\n5", fontSize: 16, fallback: "无数据", timeout: 1500 });
    assert.deepEqual([area.runMode, area.timeout, area.pages.length], ["loop-then-fallback", 2000, 4]);
    assert.deepEqual(area.pages[3].image, await page("无数据"));
    const long = await update({ text: "1", fallback: "word ".repeat(40) });
    assert.deepEqual([long.pages.length, long.warnings.length], [2, 1]);
    await refused({ text: "1", fallback: "x", runMode: "loop" }, "INVALID_PAYLOAD", /never shows the fallback/);
    await refused({ text: "1", runMode: "loop-then-fallback" }, "INVALID_PAYLOAD", /fallback is missing/);
  });

  it("draws a plain border into pages that stand, and leaves it to the controller if they move", async () => {
    const still = await update({ text: "", border: { color: "green" }, width: 4, height: 3 });
    assert.deepEqual([still.border, rowsOf(still.pages[0].image)], [undefined, ["GGGG", "G..G", "GGGG"]]);
    assert.deepEqual(rowsOf((await update({ text: "", border: false, width: 4, height: 1 })).pages[0].image), ["...."]);
    const moving = await update({ text: "a", border: true, effect: "slide-up" });
    assert.deepEqual([moving.border.style, moving.pages[0].image.width], ["static", 126]);
    const own = await update({ text: "a", border: { style: "flash", image: picture("RG".repeat(16)) } });
    assert.deepEqual(rowsOf(own.border.image), ["RG".repeat(16)]);
  });
});

describe("onbon pictures", () => {
  const file = ({ data, ...size }, format, raw = {}) =>
    sharp(data, { raw: { ...size, channels: 4, ...raw } })[format]();

  it("go through pixel for pixel at the area's size, however they are shaded", async () => {
    const rows = ["RG.Y.", ".YGRR"];
    const image = await file(picture(...rows), "png").toBuffer();
    for (const dither of ["threshold", "floyd-steinberg", "atkinson", "ordered"]) {
      assert.deepEqual(rowsOf(await page({ image, dither, width: 5, height: 2 })), rows, dither);
    }
  });

  it("are fitted", async () => {
    const fitted = async (fit) => rowsOf(await page({ image: picture("RG"), fit, width: 6, height: 2 }));
    assert.deepEqual(await fitted("contain"), [".RRGG.", ".RRGG."]);
    assert.deepEqual(await fitted("stretch"), ["RRRGGG", "RRRGGG"]);
    assert.deepEqual(litBox(await page({ image: picture(...Array(100).fill("R".repeat(100))) })), {
      left: 48,
      top: 0,
      right: 79,
      bottom: 31,
    });
  });

  it("light a panel of one colour from any channel, and shade in proportion", async () => {
    assert.deepEqual(rowsOf(await page({ image: picture("RGB."), width: 4, height: 1 }, { colors: "mono" })), ["RRR."]);
    const image = await sharp({ create: { width: 128, height: 32, channels: 3, background: "#000040" } })
      .png()
      .toBuffer();
    const lit = rowsOf(await page({ image, dither: "floyd-steinberg" }, { colors: "mono" }))
      .join("")
      .replaceAll(".", "");
    assert.ok(Math.abs(lit.length / 4096 - 0.25) < 0.02, lit.length);
  });

  it("make a page of each frame of a GIF, with its own timing", async () => {
    const frames = await Promise.all(["RR", "GG", "Y.", "RG"].map((row) => file(picture(row), "png").toBuffer()));
    const image = await sharp(frames, { join: { animated: true } })
      .gif({ delay: [100, 250, 500, 50] })
      .toBuffer();
    const { pages } = await update({ image, width: 2, height: 1 });
    assert.deepEqual(
      pages.map((one) => [rowsOf(one.image)[0], one.stay]),
      [
        ["RR", 100],
        ["GG", 250],
        ["Y.", 500],
        ["RG", 50],
      ],
    );
    assert.equal((await update(image, RGB)).pages.length, 4);
    const thinned = await update(image, { ...RGB, maxBytes: 40_000 });
    assert.deepEqual(
      thinned.pages.map(({ stay }) => stay),
      [350, 550],
    );
    assert.match(thinned.warnings[0], /room for 2 of the animation's 4 frames/);
  });
});

describe("onbon updates that are drawn in turns", () => {
  const MONO = { colors: "mono", maxBytes: 307_200 };

  const turnsOf = (payload, options, step) =>
    turnsDuring(() => onbon.encodeDynamicArea(payload, { ...MONO, ...options }), step);

  it("let other work run, unless they are small", async () => {
    const text = "word ".repeat(800);
    assert.ok((await turnsOf({ text, fontSize: 32 }, { width: 256 })) > 20);
    assert.ok((await turnsOf({ text: "a" }, { width: 4096, height: 512 })) > 20);
    assert.equal(await turnsOf("a", RGB, 1), 0);
  });

  it("have no seams in a strip", async () => {
    // A block and two spaces take 48 pixels, so their edges seldom meet those of the pages.
    const sideways = await update({ text: "█  ".repeat(200), fontSize: 32 }, { ...MONO, width: 100 });
    const row = sideways.pages.map(({ image }) => rowsOf(image)[5]).join("");
    assert.equal(row.slice(0, 9600), ("R".repeat(16) + ".".repeat(32)).repeat(200));
    const text = "█\n \n".repeat(100);
    const upright = await update(
      { text, fontSize: 16, effect: "scroll-up", align: "left", verticalAlign: "top" },
      { ...MONO, height: 25 },
    );
    const column = upright.pages.flatMap(({ image }) => rowsOf(image).map((line) => line[0])).join("");
    assert.equal(column.slice(0, 3200), ("R".repeat(16) + ".".repeat(16)).repeat(100));
  });

  it("have no seams in a shaded picture, whose red and green are shaded apart", async () => {
    const size = { width: 1024, height: 160 };
    const image = { ...size, data: Buffer.alloc(1024 * 160 * 4, Buffer.of(16, 192, 255, 255)) };
    const rows = rowsOf(await page({ image, dither: "floyd-steinberg" }, size));
    for (let top = 32; top < 160; top += 4) {
      const strip = rows.slice(top, top + 4).join("");
      const [red, green] = [/[RY]/g, /[GY]/g].map((lit) => (strip.match(lit)?.length ?? 0) / strip.length);
      assert.ok(Math.abs(red - 1 / 16) < 0.02 && Math.abs(green - 3 / 4) < 0.05, `${top}: ${red}, ${green}`);
    }
  });
});

describe("onbon limits", () => {
  it("are exact for the size of an update", async () => {
    // 33 bytes, 2 for a program, 6 and 8 for the border, and two pages of 17 and 30 rows of 32.
    const payload = { pages: ["a", "b"], programs: 1, border: "flash" };
    assert.equal((await update(payload, { maxBytes: 2003 })).pages.length, 2);
    await refused(payload, "TOO_LARGE", /needs 2003 bytes/, { maxBytes: 2002 });
  });

  it("refuse what is too much, off the screen or contradictory", async () => {
    await refused("x".repeat(5001), "TOO_LARGE", /5000 characters/);
    await refused("x ".repeat(2500), "TOO_LARGE", /The limit is 64512/);
    await refused({ pages: Array(257).fill("a") }, "TOO_LARGE", /256 entries/);
    await refused({ text: "a", left: 100, width: 29 }, "INVALID_PAYLOAD", /the screen is 128 by 32/, { width: 128 });
    await refused({ text: "", height: 4, border: { width: 2 } }, "INVALID_PAYLOAD", /border.width is 2/);
    await refused({ text: "a", table: [[1]] }, "INVALID_PAYLOAD", /a table beside other content/);
    await refused({ color: "red" }, "INVALID_PAYLOAD", /nothing to show/);
    await refused({ text: "a", pages: ["b"] }, "INVALID_PAYLOAD", /pages cannot be used beside/);
    await refused({ pages: [] }, "INVALID_PAYLOAD", /pages is empty/);
    await refused({ text: "a", timeout: 60 }, "INVALID_PAYLOAD", /timeout is 60, but must be .* 1000/);
  });
});
