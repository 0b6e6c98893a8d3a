const assert = require("node:assert/strict");
const sharp = require("sharp");
const { onbon } = require("../../..");
const { inksOf, litBox, picture, rowsOf, update } = require("../support");

const SIZE = { width: 8, height: 8 };
const PANELS = [{ colors: "mono" }, { colors: "dual" }, { model: "bx-6q1" }].map((panel) => ({ ...panel, ...SIZE }));
const RING = ["........", ".######.", ".######.", ".##..##.", ".##..##.", ".######.", ".######.", "........"];

/** A square ring as an SVG. */
const logo = (ink, { ground = "none", hole = "none" } = {}) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><rect width="8" height="8" fill="${ground}"/>` +
      `<path fill="${ink}" fill-rule="evenodd" d="M1 1h6v6h-6zM3 3h2v2h-2z"/>` +
      `<rect x="3" y="3" width="2" height="2" fill="${hole}"/></svg>`,
  );

/** `#` where a pixel has another colour than the corner. */
function shapeOf({ data }) {
  const color = (at) => data.subarray(at * 4, at * 4 + 3).join();
  return RING.map((row, y) => [...row].map((_, x) => (color(y * 8 + x) === color(0) ? "." : "#")).join(""));
}

describe("onbon logos", () => {
  it("keep their shape on every panel, as SVG and as PNG", async () => {
    for (const svg of [
      logo("#000"),
      logo("#003399", { ground: "#fff" }),
      logo("#0078d7"),
      logo("#fff"),
      logo("#111", { ground: "#666" }),
    ]) {
      for (const image of [svg, await sharp(svg).png().toBuffer()]) {
        for (const panel of PANELS)
          assert.deepEqual(shapeOf((await update(image, panel)).pages[0].image), RING, `${svg}`);
      }
    }
  });

  it("keep white lettering as a hole on one colour, and say that they were recoloured", async () => {
    const { pages, warnings } = await update(logo("#d00", { hole: "#fff" }), PANELS[0]);
    assert.deepEqual(shapeOf(pages[0].image), RING);
    assert.match(warnings[0], /shape was drawn/);
    assert.deepEqual((await update(logo("#f00"), PANELS[1])).warnings, []);
  });

  it("are tinted by their own colour, but not by one that is meant for text", async () => {
    const tinted = await update({ image: logo("#003399", { ground: "#fff" }), color: "green" }, PANELS[1]);
    assert.deepEqual(
      [rowsOf(tinted.pages[0].image), tinted.warnings],
      [RING.map((row) => row.replaceAll("#", "G")), []],
    );
    assert.equal(inksOf((await update({ pages: [logo("#f00")], color: "green" }, PANELS[1])).pages[0].image), "R");
  });

  it("are inverted", async () => {
    const inverse = RING.map((row) => row.replaceAll(".", "R").replaceAll("#", "."));
    for (const image of [logo("#000"), logo("#f00", { ground: "#000" })]) {
      assert.deepEqual(rowsOf((await update({ image, invert: true }, PANELS[0])).pages[0].image), inverse);
    }
    const paper = await update({ image: logo("#000", { ground: "#fff" }), invert: true }, PANELS[0]);
    assert.deepEqual(
      rowsOf(paper.pages[0].image),
      RING.map((row) => row.replaceAll("#", "R")),
    );
  });

  it("bring a warning if nothing is left of them", async () => {
    assert.match(
      (await update({ image: picture("RGB", "GBR", "BRG") }, { ...PANELS[0], width: 3, height: 3 })).warnings[0],
      /comes out solid/,
    );
    assert.match((await update({ image: picture("B") }, PANELS[1])).warnings[0], /comes out blank/);
    assert.deepEqual((await update({ image: picture("R") }, PANELS[1])).warnings, []);
  });
});

describe("onbon pictures that are wide", () => {
  const row = "RRG.".repeat(128);
  const image = picture(...Array(32).fill(row));

  it("scroll at the area's height, when asked or when they would be illegible", async () => {
    for (const effect of ["scroll-left", undefined]) {
      const { pages } = await update({ image, effect });
      assert.deepEqual(
        pages.map((page) => [page.effect, page.stay, page.scrollWidth]),
        [128, 128, 128, 128, 32].map((width) => ["scroll-left", 0, width]),
      );
      assert.equal(pages.map((page) => rowsOf(page.image)[31]).join(""), row.padEnd(640, "."));
    }
    assert.equal((await update({ image, effect: "instant" })).pages.length, 1);
  });
});

describe("onbon content on a large full-colour screen", () => {
  const SENTENCE = "The quick brown fox jumps over the lazy dog and keeps running on and on.";

  for (const model of ["bx-5q2", "bx-6q2"]) {
    it(`fits a ${model} with no setting`, async () => {
      for (const [width, height] of [
        [128, 64],
        [192, 96],
        [256, 128],
      ]) {
        for (const payload of [
          "Hi",
          { text: 5, fallback: "--" },
          { pages: ["a", "b"] },
          { text: SENTENCE, effect: "scroll-left" },
        ]) {
          const { pages, warnings } = await update(payload, { model, width, height });
          const { top, bottom } = litBox(pages[0].image);
          assert.ok(bottom - top >= 20 && warnings.length === 0, `${JSON.stringify(payload)} on ${width}`);
        }
      }
    });
  }

  it("is cut into several areas where one page is more than an area holds", async () => {
    const options = { model: "bx-6q3", width: 512, height: 256 };
    const frames = await onbon.encodeDynamicArea({ image: picture("RG", "BW"), fit: "stretch" }, options);
    assert.deepEqual(
      onbon
        .createDecoder()
        .push(frames)
        .map(({ area, top, height }) => [area, top, height]),
      [
        [0, 0, 128],
        [31, 128, 128],
      ],
    );
    const emulator = onbon.createEmulator(options);
    emulator.write(frames);
    const rows = rowsOf(emulator.render());
    assert.deepEqual([rows[127], rows[128]], ["R".repeat(256) + "G".repeat(256), "B".repeat(256) + "W".repeat(256)]);
  });
});
