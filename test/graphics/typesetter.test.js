const assert = require("node:assert/strict");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { brotliDecompressSync } = require("node:zlib");
const { fillOutline, flattenPath } = require("../../dist/src/graphics/fill-outline");
const { loadOutlineFonts, needsOutlines } = require("../../dist/src/graphics/outline-fonts");
const { drawableText, Typesetter } = require("../../dist/src/graphics/typesetter");
const { temporaryFolder } = require("../support/cleanup");

const LETTERING = { measure: (text) => text.length * 12, outlineStyle: () => ({ size: 24 }) };

function typeset(texts, fonts, room = Infinity) {
  const spans = [texts].flat().map((text) => ({ text }));
  return [...new Typesetter(spans, LETTERING, fonts).lines(room)];
}

const shown = ({ pieces }) => pieces.map(({ text }) => text).join("");

describe("the order of a line", () => {
  // From left to right, as GNU FriBidi 1.0 gives it.
  for (const [text, expected] of [
    ["קפה (גדול)", "(\u05dc\u05d5\u05d3\u05d2) \u05d4\u05e4\u05e7"],
    ["שולחן 12", "12 \u05df\u05d7\u05dc\u05d5\u05e9"],
    ["טלפון 03-1234567 בלבד", "\u05d3\u05d1\u05dc\u05d1 03-1234567 \u05df\u05d5\u05e4\u05dc\u05d8"],
    [
      "אני אוהב Pizza עם גבינה",
      "\u05d4\u05e0\u05d9\u05d1\u05d2 \u05dd\u05e2 Pizza \u05d1\u05d4\u05d5\u05d0 \u05d9\u05e0\u05d0",
    ],
    ["תודה רבה!", "!\u05d4\u05d1\u05e8 \u05d4\u05d3\u05d5\u05ea"],
    ["סכום: 125.50", "125.50 :\u05dd\u05d5\u05db\u05e1"],
    ["Table 4: פיצה [2] x", "Table 4: [2] \u05d4\u05e6\u05d9\u05e4 x"],
    ["🍕 פיצה 2", "2 \u05d4\u05e6\u05d9\u05e4 \ud83c\udf55"],
  ]) {
    it(text, () => {
      assert.equal(shown(typeset(text)[0]), expected);
      assert.equal(shown(typeset(text.split(/(?= )/))[0]), expected, "in spans");
    });
  }

  it("takes its direction from the paragraph, and breaks in reading order", () => {
    const lines = typeset("אב Pizza ג!\nPizza ג!", undefined, 8 * 12 - 1);
    assert.deepEqual(
      lines.map(({ rightToLeft }) => rightToLeft),
      [true, true, true, false, false],
    );
    assert.deepEqual(lines.map(shown), ["בא", "Pizza", "!ג", "Pizza", "ג!"]);
  });
});

describe("shaped text", () => {
  let fonts;
  before(async () => {
    fonts = await loadOutlineFonts();
  });
  const inkOf = (texts, at = 0) => typeset(texts, fonts)[0].pieces[at].shaped.draw();

  // Unicode has a presentation form for each joined shape, which needs no shaping.
  it("joins Arabic letters, with the ligature of lam and alef", () => {
    assert.deepEqual(inkOf("\u0644\u0627"), inkOf("\ufefb"));
    assert.deepEqual(inkOf("\u0639\u0645"), inkOf("\ufecb\ufee2"));
  });

  it("joins them across spans", () => {
    assert.deepEqual(inkOf(["\u0639", "\u0645"], 1), inkOf("\ufecb"));
  });

  it("gives marks no width, and makes one picture of an emoji sequence", () => {
    const width = (text) => typeset(text, fonts)[0].width;
    assert.equal(width("ที่"), width("ท"));
    assert.ok(inkOf("ที่").ascent > inkOf("ที").ascent);
    for (const emoji of ["👍🏽", "👨‍👩‍👧", "1️⃣", "❤️"]) assert.equal(width(emoji), width("🥕"), emoji);
  });

  it("leaves other text to the device, without its invisible characters", () => {
    const [{ pieces }] = typeset("2\u200bx किताब घर ♥", fonts);
    assert.deepEqual(
      pieces.map(({ text, shaped }) => [text, shaped !== undefined]),
      [
        ["2x ", false],
        ["किताब घर", true],
        [" ♥", false],
      ],
    );
    assert.deepEqual(
      ["Żurek 面 ♥ €", "घर", "🥕"].map((text) => needsOutlines(text)),
      [false, true, true],
    );
  });

  it("replaces what no font has, with a warning", () => {
    const warnings = [];
    const text = drawableText(
      "घर 👍🏽 \u{13000}",
      (character) => character < "~",
      fonts,
      (warning) => warnings.push(warning),
    );
    assert.match(text, /^घर 👍🏽 [ -~]+$/);
    assert.match(warnings.join(), /^[^,]*U\+13000[^,]*$/);
  });

  it("prefers the user's font, and names a file that is none", async () => {
    const path = join(temporaryFolder(), "own.ttf");
    writeFileSync(path, brotliDecompressSync(readFileSync(join(__dirname, "../../src/graphics/fonts/emoji.ttf.br"))));
    assert.deepEqual([fonts.has("♥"), (await loadOutlineFonts(path)).has("♥")], [false, true]);
    for (const bad of [__filename, __dirname, `${path}.missing`]) {
      await assert.rejects(loadOutlineFonts(bad), { code: "INVALID_PAYLOAD", message: /^fontFile is .*\.ttf, \.otf/ });
    }
  });

  it("fills what an outline winds around, and leaves its hole", () => {
    const contour = (...points) => [...points, points[0]].map((values, at) => ({ type: at ? "L" : "M", values }));
    const ring = [...contour([1, 0], [5, 0], [5, 3], [1, 3]), ...contour([2, 1], [2, 2], [4, 2], [4, 1])];
    assert.deepEqual([...fillOutline(flattenPath(ring), 8, 4, 0).data], [0b01111000, 0b01001000, 0b01111000, 0]);
  });
});
