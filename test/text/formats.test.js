// Expected texts are those of Unicode's locale data (CLDR), and of arithmetic.
const assert = require("node:assert/strict");
const { expandPlain } = require("../../dist/src/text/template");

const BERLIN = { locale: "de-DE", timeZone: "Europe/Berlin" };
const ITEMS = [{ qty: 2, price: 3.5 }, { qty: "3", price: "2.10" }, { qty: 1 }];
const fill = (template, v, locale = { locale: "en-US", timeZone: "UTC" }) =>
  expandPlain(template, { data: { v }, ...locale });

describe("formats", () => {
  for (const [format, value, text, locale] of [
    ["fixed 1", 23.456789, "23.5"],
    ["fixed 1", Buffer.from("23.45"), "23,5", BERLIN],
    ["fixed 2", 1.005, "1.01"],
    ["fixed 1", -0.04, "0.0"],
    ["fixed 0", 12_345, "12345"],
    ["fixed 1", -2, "-2,0", { locale: "sv-SE" }],
    ["number", "1234567.5", "1,234,567.5"],
    ["number 2", 1234.5, "1.234,50", BERLIN],
    ["currency EUR", 13.3, "13,30\xa0€", BERLIN],
    ["currency jpy", 1200, "¥1,200"],
    ["percent", 0.873, "87%"],
    ["date", Date.UTC(2027, 11, 31, 23, 30), "01.01.2028", BERLIN],
    ["date", "2027-12-31", "12/31/2027", { locale: "en-US", timeZone: "America/Los_Angeles" }],
    ["time", "2027-07-01T12:30:00Z", "14:30", BERLIN],
    ["time", "2027-07-01 12:30", "12:30", BERLIN],
    ["datetime", new Date(Date.UTC(2027, 0, 2, 8, 5)), "02.01.2027, 09:05", BERLIN],
    ["times 1000 | time", 1_800_000_000, "09:00", BERLIN],
    ["times 3", 0.1, "0.3"],
    ["fixed 1 | pad 5", 7, "  7.0"],
    ["pad 2", "long", "long"],
    ["truncate 3", "😀e\u0301xy", "😀éx"],
    ["upper", "straße", "STRASSE"],
    ["lower", "ON", "on"],
    ["count", ITEMS, "3"],
    ["count", "[1,2]", "2"],
    ["sum price", ITEMS, "5.6"],
    ["sum qty price", ITEMS, "13.3"],
    ["sum qty price", [], "0"],
    ['default "a | b"', null, "a | b"],
    ['fixed 1 | default "--" | pad 4', undefined, "  --"],
    ['default "--" | fixed 1', undefined, "--"],
    ['default "--"', 0, "0"],
  ]) {
    it(`${format} gives ${text}`, () => assert.equal(fill(`{{v | ${format}}}`, value, locale), text));
  }

  it("drop a fraction's noise, and no digit that means something", () => {
    const values = [0.1 * 3, 13.299999999999999, 100.1 - 100, 1_234_567_890.123, 2 ** 53 - 1, 1e-7];
    assert.equal(fill("{{v}}", values), "0.3,13.3,0.1,1234567890.123,9007199254740991,1e-7");
  });

  it("name the placeholder, the value and what is wanted", () => {
    for (const [template, value, message] of [
      ["{{v | fixed 1}}", "n/a", /\{\{v \| fixed 1\}\}, which is "n\/a", but fixed 1 needs a number/],
      ["{{v | fixed 1}}", "1,5", /needs a number/],
      ["{{v | fixed 1}}", "", /needs a number/],
      ["{{v | fixed 1}}", undefined, /missing.*default/],
      ["{{v | date}}", 1_800_000_000, /times 1000/],
      ["{{v | sum prize}}", ITEMS, /sum prize needs/],
      ["{{v | fixd 1}}", 1, /Did you mean "fixed"/],
      ["{{v | fixed}}", 1, /Write it as: fixed 2/],
      ["{{v | pad 99999}}", 1, /pad 5/],
      ["{{v.toFixed(1)}}", 1, /code and not a name/],
      ["{{v * 2}}", 1, /code and not a name/],
      ["{{v > 2}}", 1, /Name a section/],
    ]) {
      assert.throws(() => fill(template, value), { code: "INVALID_PAYLOAD", message });
    }
  });

  it("leave the headings of a spreadsheet as names", () => {
    assert.equal(
      fill("{{v.Temp(C)}} {{v.Price / kg}} {{v.l[1]}}", { "Temp(C)": 1, "Price / kg": 2, l: [0, 3] }),
      "1 2 3",
    );
  });
});

describe("conditions", () => {
  const holds = (condition, value) =>
    fill(`{{#${condition}}}yes{{/${condition}}}{{^${condition}}}no{{/${condition}}}`, value);

  for (const [condition, yes, no] of [
    ["v >= 25", [25, "100", Buffer.from("26")], [24.9, "9", undefined, null]],
    ["v<25", [-1], [25, undefined]],
    ["v == 0.3", [0.1 * 3, "0.30"], ["x"]],
    ['v == "a < b"', ["a < b"], ["A < B", 1]],
    ['v != "stop"', ["go", undefined], ["stop"]],
    ["v == true", [true, "true"], [false]],
    ["v == null", [null, undefined], [0]],
    ['v > "12:00"', ["13:30"], ["09:00"]],
    ["v | count > 1", [[1, 2]], [[1]]],
    ["v.a <= v.b", [{ a: 1, b: 1 }], [{ a: 2, b: 1 }]],
  ]) {
    it(condition, () => {
      for (const value of yes) assert.equal(holds(condition, value), "yes", String(value));
      for (const value of no) assert.equal(holds(condition, value), "no", String(value));
    });
  }

  it("refuse what they cannot mean", () => {
    assert.throws(() => holds("v >= 25", "n/a"), /"n\/a" cannot be compared with 25/);
    for (const condition of ["v = 1", "v === 1", "v > 1 && v < 5", "v >"])
      assert.throws(() => holds(condition, 1), /must be a value, or two/);
  });
});
