const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { nodes, protocols } = require("../../scripts/descriptions");

const folder = (language) => join(__dirname, "../../locales", language);
const read = (language, file) => readFileSync(join(folder(language), file), "utf8");
const catalogue = (language, name) => JSON.parse(read(language, `${name}.json`));
const keysOf = (sections) =>
  Object.entries(sections).flatMap(([section, texts]) => Object.keys(texts).map((key) => `${section}.${key}`));

/** Codes such as `037` and `mm/dd/yy` stand for themselves. */
const isCode = (value) => /\d|^(mm|dd)\W/.test(value);

describe("locales", () => {
  it("have the same files and keys in both languages", () => {
    assert.deepEqual(readdirSync(folder("zh-CN")), readdirSync(folder("en-US")));
    for (const name of ["common", "editor", ...Object.keys(protocols)]) {
      assert.deepEqual(keysOf(catalogue("zh-CN", name)).sort(), keysOf(catalogue("en-US", name)).sort(), name);
    }
  });

  it("name every node, field, command and choice", () => {
    const missing = new Set();
    const checker = (protocol, type) => {
      const known = new Set(["common", protocol].filter(Boolean).flatMap((name) => keysOf(catalogue("en-US", name))));
      const need = (section, name, ...owners) => {
        const keys = [name, ...[type, ...owners].map((owner) => `${owner}/${name}`)];
        if (!keys.some((key) => known.has(`${section}.${key}`))) missing.add(`${protocol}: ${section}.${name}`);
      };
      const checkField = (field, command) => {
        if (field.payloadOnly) return;
        need("fields", field.name, command);
        if (field.topic) need("topics", field.topic);
        for (const value of field.name === "model" ? [] : (field.choices ?? []))
          if (!isCode(value)) need("choices", value, field.name);
        for (const member of [...(field.fields ?? []), ...(field.item ? [field.item] : [])])
          checkField(member, command);
      };
      return { need, checkField };
    };
    for (const { protocol, type, fields, options, commands = {} } of nodes) {
      const { need, checkField } = checker(protocol, type);
      need("nodes", type);
      for (const field of [...fields, ...options]) checkField(field);
      for (const [name, command] of Object.entries(commands)) {
        need("choices", name, "command");
        for (const field of command.fields) checkField(field, name);
      }
    }
    for (const [protocol, { fields }] of Object.entries(protocols))
      for (const field of fields) checker(protocol, "placard-link").checkField(field);
    assert.deepEqual([...missing], []);
  });

  it("have every text that the editor's code names", () => {
    const editor = join(__dirname, "../../nodes/editor");
    const sources = readdirSync(editor, { recursive: true }).filter((name) => name.endsWith(".ts"));
    const named = sources.flatMap(
      (name) => readFileSync(join(editor, name), "utf8").match(/(?<=\bsay\(")[^"]+/g) ?? [],
    );
    const known = keysOf(catalogue("en-US", "editor"));
    assert.ok(named.length > 100);
    assert.deepEqual(
      named.filter((key) => !known.includes(key)),
      [],
    );
  });

  for (const language of ["en-US", "zh-CN"]) {
    it(`have help for every node in ${language}, opening with a paragraph`, () => {
      for (const type of ["placard-link", ...nodes.map((node) => node.type)]) {
        assert.match(
          read(language, `${type}.html`),
          new RegExp(`^<script type="text/html" data-help-name="${type}">\\s*<p>[^]*<h3>`),
        );
      }
    });
  }
});
