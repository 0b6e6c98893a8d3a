const assert = require("node:assert/strict");
const fc = require("fast-check");
const Mustache = require("mustache");
const { choice, color, flag, object, text } = require("../../dist/src/schema/fields");
const { decodeText } = require("../../dist/src/text/decode");
const { createSpanReader } = require("../../dist/src/schema/spans");
const { expand, expandPlain } = require("../../dist/src/text/template");
const { transliterate } = require("../../dist/src/text/transliterate");
const { check, hostileText } = require("../support/properties");

describe("decoding", () => {
  it("loses only the stray byte of a UTF-8 text, and still reads Windows-1252", () => {
    assert.equal(decodeText(Buffer.concat([Buffer.from("Café Müller "), Buffer.from([0xe9])])), "Café Müller \ufffd");
    assert.equal(decodeText(Buffer.from("CAF\xc9\x94 M\xfcller \x80", "latin1")), "CAFÉ” Müller €");
  });
});

describe("templates", () => {
  it("give what Mustache gives, without its HTML escapes", () => {
    const data = {
      name: "A & B",
      zero: 0,
      items: [{ n: 1 }, { n: 2, note: "x" }],
      none: [],
      deep: { er: true },
      tags: ["a", "b"],
    };
    for (const template of [
      "{{name}} {{{name}}} {{zero}} {{deep.er}} {{tags}} {{items.length}} {{items.1.n}}{{! remark }}",
      "{{#items}}\n{{n}} of {{name}}{{#note}} ({{.}}){{/note}}\n{{/items}}\n",
      "{{^none}}empty{{/none}}{{#missing}}{{missing}}{{/missing}}{{^zero}}no{{/zero}}{{=< >=}}<name>",
    ]) {
      assert.equal(expandPlain(template, { data }), Mustache.render(template, data, {}, { escape: String }));
    }
  });

  it("look inside JSON in a section, and still insert it as the text that it is", () => {
    const data = { note: '{"a":1}', list: "[1,2]" };
    assert.equal(expandPlain("{{#note}}{{a}} {{.}}{{/note}} {{#list}}<{{.}}>{{/list}}", { data }), '1 {"a":1} <1><2>');
  });

  it("see only data", () => {
    for (const name of ["constructor", "toString", "a.constructor.name", "__proto__"])
      assert.throws(() => expand(`{{${name}}}`, { data: { a: {} } }), /missing/);
    assert.throws(() => expand("{{run}}", { data: { run: assert.fail } }), /a function/);
    assert.throws(() => expand("{{#open}}", { data: {} }), { code: "INVALID_PAYLOAD" });
  });

  it("stop at their limits", () => {
    const data = { many: Array(1000).fill(1), long: "x".repeat(2000), huge: Array(1000).fill("x".repeat(900_000)) };
    for (const template of [
      "{{#many}}{{#many}}{{#many}}{{/many}}{{/many}}{{/many}}",
      "{{#many}}{{long}}{{/many}}",
      "{{huge}}",
      `{{a${" ".repeat(60_000)}b}}`,
      `{{#many}}{{#${"a.".repeat(1000)}a}}{{/${"a.".repeat(1000)}a}}{{/many}}`,
      "x".repeat(70_000),
      `${"{{#long}}".repeat(40)}${"{{/long}}".repeat(40)}`,
    ]) {
      assert.throws(() => expand(template, { data }), { code: "TOO_LARGE" });
    }
  });
});

describe("text in a Buffer", () => {
  it("is read as UTF-16 without a mark, even where a character's other byte is zero", () => {
    const bytes = Buffer.from("Line 3 😀 一", "utf16le");
    assert.equal(decodeText(bytes), "Line 3 😀 一");
    assert.equal(decodeText(bytes.swap16()), "Line 3 😀 一");
  });

  it("stays UTF-8 after its mark, even if it was cut within a character", () => {
    assert.equal(decodeText(Buffer.from("\ufeffCafé é").subarray(0, -1)), "Café \ufffd");
  });
});

describe("markup", () => {
  const span = object({
    text: text().optional(),
    color: color(["red", "green"]).optional(),
    bold: flag().optional(),
    clock: choice(["short", "long"]).optional(),
  });
  const read = (template, data = {}) =>
    createSpanReader(span, { standalone: ["clock"] }).read({ template }, { scope: { data } });

  it("nests tags and ends them by word, by field or with a slash", () => {
    assert.deepEqual(read("[red]a[BOLD]b[#0F0]c[/color]d[/][/red][[e] [clock][long]"), [
      { color: "red", text: "a" },
      { color: "red", bold: true, text: "b" },
      { color: "#00ff00", bold: true, text: "c" },
      { color: "red", bold: true, text: "d" },
      { text: "[e] " },
      { clock: "short" },
      { clock: "long" },
    ]);
  });

  it("explains a wrong tag", () => {
    assert.throws(() => read("[gren]"), /Did you mean \[green\]/);
    assert.throws(() => read("[color=plaid]"), /"plaid"/);
    assert.throws(() => read("a[/red]"), /no tag before it/);
    assert.throws(() => read("[{{name}}]", { name: "red" }), /Write \[\[/);
  });

  it("never reads a tag in an inserted value", () => {
    check(
      fc.property(hostileText, (value) =>
        assert.deepEqual(read("{{value}}", { value }).map(Object.keys), [["text", "inserted"]]),
      ),
    );
  });
});

describe("transliteration", () => {
  it("lets no control character through, whatever the device claims to have", () => {
    check(
      fc.property(hostileText, (value) =>
        assert.doesNotMatch(
          transliterate(
            value,
            () => true,
            () => {},
          ),
          /[^\P{Cc}\n]/u,
        ),
      ),
    );
  });

  it("shows an emoji as a question mark, and not by its name", () => {
    assert.equal(
      transliterate(
        "Hot 🥵",
        (character) => character < "\x80",
        () => {},
      ),
      "Hot ?",
    );
  });

  it("replaces only what is lacking, and reports each once", () => {
    const warnings = [];
    assert.equal(
      transliterate(
        "Télé – “x” Łódź–",
        (character) => character < "\x80" || character === "é",
        (warning) => warnings.push(warning),
      ),
      'Télé - "x" Lodz-',
    );
    assert.equal(warnings.length, 6);
  });
});
