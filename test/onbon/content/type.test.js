const assert = require("node:assert/strict");
const { litBox, rowsOf, update } = require("../support");

const page = async (payload, options) => (await update(payload, options)).pages[0].image;
const inkHeight = async (payload, options) => {
  const { top, bottom } = litBox(await page(payload, options));
  return bottom + 1 - top;
};
const countLit = (image) => rowsOf(image).join("").replaceAll(".", "").length;
const SCREENS = [
  [64, 16],
  [128, 32],
  [192, 96],
  [256, 128],
].map(([width, height]) => ({ width, height }));

describe("onbon type", () => {
  it("fills the height with a number, and centres its ink", async () => {
    for (const size of SCREENS) {
      const { top, bottom } = litBox(await page("87", size));
      assert.ok(Math.abs(top - (size.height - 1 - bottom)) <= 1, `${top} to ${bottom}`);
      assert.ok(bottom + 1 - top >= size.height * (size.height <= 32 ? 0.9 : 0.6), `${top} to ${bottom}`);
    }
  });

  it("holds its size as a count grows, alone or after a label", async () => {
    for (const size of SCREENS) {
      for (const label of ["", "No. "]) {
        const heights = await Promise.all([8, 88, 888, 8888].map((count) => inkHeight(label + count, size)));
        assert.equal(new Set(heights).size, 1, `${label}: ${heights}`);
      }
    }
    assert.equal(await inkHeight({ text: 8, digits: 7 }), await inkHeight({ text: 8888888, digits: 7 }));
    assert.ok((await inkHeight({ text: 8, digits: 1 }, SCREENS[2])) > (await inkHeight(8, SCREENS[2])));
    assert.equal(await inkHeight("888"), await inkHeight("8,888"));
  });

  it("holds its size wherever the count stands in its text", async () => {
    for (const [before, after, fields] of [
      ["8 of 8888", "8888 of 8888"],
      ["88 / 8888", "8888 / 8888"],
      ["8 pallets", "888 pallets"],
      ["Free: 8 spaces", "Free: 888 spaces"],
      ["8,888", "8.888"],
      ["Actual 8\nPlan 8", "Actual 888\nPlan 8"],
      ["Made 8 so far", "Made 88888 so far", { digits: 5, wrap: false }],
    ]) {
      for (const size of SCREENS.slice(1)) {
        const [small, large] = await Promise.all([before, after].map((text) => inkHeight({ text, ...fields }, size)));
        assert.equal(small, large, `${after} on ${size.width}`);
      }
    }
    const name = "Line 3 running";
    assert.equal(await inkHeight(name, SCREENS[2]), await inkHeight({ text: name, digits: 1 }, SCREENS[2]));
  });

  it("has digits of equal width in both weights", async () => {
    for (const bold of [true, false]) {
      for (const fontSize of [8, 12, 16, 24, 32]) {
        const ends = await Promise.all(
          [..."0123456789"].map(
            async (digit) => litBox(await page({ text: `${digit}${digit}8`, bold, fontSize, align: "left" })).right,
          ),
        );
        assert.equal(new Set(ends).size, 1, `${fontSize}: ${ends}`);
      }
    }
  });

  it("is bold when asked, by field, span or tag, and for a number unless told not to be", async () => {
    for (const [text, fontSize] of [
      ["Stop", 12],
      ["Stop", 16],
      ["Stop", 24],
      ["Stop", 32],
      ["停机", 32],
    ]) {
      const bold = await page({ text, fontSize, bold: true });
      assert.ok(countLit(bold) > 1.15 * countLit(await page({ text, fontSize })), `${text} ${fontSize}`);
      assert.deepEqual(await page({ template: `[bold]${text}`, fontSize }), bold);
    }
    assert.deepEqual(await page("21.5°C"), await page({ text: "21.5°C", bold: true }));
    assert.notDeepEqual(await page("21.5°C"), await page({ text: "21.5°C", bold: false }));
  });

  it("draws a decimal point of 8 pixels as a square", async () => {
    const rows = rowsOf(await page({ text: ".", fontSize: 8 })).map((row) => row.replaceAll(".", ""));
    assert.deepEqual(rows.filter(Boolean), ["RR", "RR"]);
  });

  it("takes the next size that has the characters, and says so", async () => {
    for (const [fontSize, taken] of [
      [8, 12],
      [14, 12],
      [20, 16],
      [28, 24],
      [40, 36],
    ]) {
      const { pages, warnings } = await update({ text: "产量", fontSize }, { height: 48 });
      assert.deepEqual(pages[0].image, await page({ text: "产量", fontSize: taken }, { height: 48 }));
      assert.deepEqual(warnings, [`No font of ${fontSize} pixels has this text, so it is ${taken} pixels high.`]);
    }
  });

  it("draws marks over their letters, which stay as wide", async () => {
    for (const [bare, marked] of [
      ["ยนด", "ยินดี"],
      ["q", "q\u0302"],
    ]) {
      const draw = (text) => update({ text, fontSize: 16, align: "left" });
      const [plain, { pages, warnings }] = [(await draw(bare)).pages[0].image, await draw(marked)];
      assert.deepEqual(warnings, []);
      assert.ok(Math.abs(litBox(pages[0].image).right - litBox(plain).right) <= 1);
      assert.ok(countLit(pages[0].image) > countLit(plain));
    }
  });

  it("puts the number of a Hebrew text on its left, and joins Arabic", async () => {
    const row = rowsOf(await page({ text: [{ text: "שולחן " }, { text: "12", color: "green" }] }));
    const first = (letter) => Math.min(...row.map((line) => line.indexOf(letter)).filter((at) => at >= 0));
    assert.ok(first("G") < first("R"));
    // The letters of this word all join, so no column within it is dark.
    const word = await page("محمد");
    const { left, right } = litBox(word);
    for (let x = left; x <= right; x++)
      assert.ok(
        rowsOf(word).some((line) => line[x] !== "."),
        `column ${x}`,
      );
  });

  it("breaks no line inside a date or at a no-break space", async () => {
    const same = async (text, lines) =>
      assert.deepEqual(await page({ text, fontSize: 16 }), await page({ text: lines, fontSize: 16 }));
    await same("Pay by 2027-12-31", "Pay by\n2027-12-31");
    await same("Big bags of 20\u00a0kg", "Big bags of\n20\u00a0kg");
  });
});
