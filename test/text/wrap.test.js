const assert = require("node:assert/strict");
const fc = require("fast-check");
const { LineBreaker } = require("linebreak");
const { breakPoints, longestWord, wrapLines, wrapText } = require("../../dist/src/text/wrap");
const { check } = require("../support/properties");

const textOf = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 40 }).map((list) => list.join(""));

describe("line breaking", () => {
  for (const [rule, text, columns, lines] of [
    ["keeps a date whole", "Please pay this bill by 2027-12-31", 32, ["Please pay this bill by", "2027-12-31"]],
    ["keeps a full stop with its sentence", "请保留好小票。", 6, ["请保留好小", "票。"]],
    ["never breaks at a no-break space", "bags of 20\u00a0kg", 11, ["bags of", "20\u00a0kg"]],
    ["keeps a minus with its number", "low of -12", 8, ["low of", "-12"]],
    ["breaks after a hyphen in a word", "well-known", 7, ["well-", "known"]],
    ["breaks Thai between words", "ฉันชอบกินข้าวผัดใส่ไข่", 11, ["ฉันชอบกิน", "ข้าวผัดใส่", "ไข่"]],
    ["splits a word that fills no line alone", "a 1234567 b", 5, ["a", "12345", "67 b"]],
    ["never parts a letter from its marks", "किताब", 3, ["कि", "ताब"]],
    ["never splits an emoji", "👍🏽👍🏽", 3, ["👍🏽", "👍🏽"]],
    ["keeps indents and empty lines, but no line after the last break", "  a b\n\nc\n", 3, ["  a", "b", "", "c"]],
    ["drops spaces that hang over the edge", "abc     \nd", 4, ["abc", "d"]],
    ["gives one line for no text", "", 4, [""]],
  ]) {
    it(rule, () => assert.deepEqual(wrapText(text, columns), lines));
  }

  it("says which lines split a word, and how wide the longest word is", () => {
    assert.deepEqual(
      Array.from(wrapLines("ab cdefg", 3), ({ splitsWord }) => splitsWord),
      [false, true, false],
    );
    assert.equal(longestWord("Ayam goreng\nRp1.250.000 x"), 11);
  });

  const NEARLY_PLAIN = textOf(..."aZ09_éЖω ,.:;!?%'\"()-", "ab ", "cd", " (a", "b) ", "a-b", "1-2", "! ", "  ");

  it("finds the same breaks in plain text as Unicode's rules do", () => {
    const assertSame = (text) => {
      const breaker = new LineBreaker(text);
      const expected = [];
      for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) expected.push(found.position);
      assert.deepEqual([...breakPoints(text)], expected, text);
    };
    // Few long texts are plain, so every short stretch is tried too.
    const assertStretches = (text) => [...text].forEach((_, at) => assertSame(text.slice(at, at + 5)));
    check(fc.property(NEARLY_PLAIN, (text) => void [assertSame(text), assertStretches(text)]));
  });

  it("gives the same lines by counting as by measuring", () => {
    const plain = textOf("a", "word", "12", " ", " ", "   ", "b-c", "1-2", "x, ");
    check(
      fc.property(plain, fc.integer({ min: 1, max: 20 }), (text, columns) => {
        const measured = Array.from(wrapLines(text, columns), ({ start, end }) => text.slice(start, end));
        assert.deepEqual(wrapText(text, columns), measured);
      }),
    );
  });

  it("loses nothing but spaces, and overfills no line", () => {
    const text = textOf("a", "word", " ", "   ", "\n", "-", "12", "(", ")", "票", "。", "x".repeat(1500));
    check(
      fc.property(text, fc.integer({ min: 1, max: 40 }), (given, columns) => {
        const lines = wrapText(given, columns);
        assert.ok(lines.join("").replaceAll(" ", "") === given.replace(/[ \n]/g, ""));
        assert.ok(lines.every((line) => line.length <= columns));
      }),
    );
  });
});
