const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { nodes } = require("../../scripts/descriptions");
const { referencePages } = require("../../scripts/reference");
const { link, node, startFlow } = require("../support/flow");

const root = join(__dirname, "../..");
const read = (path) => readFileSync(join(root, path), "utf8");
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const unescape = (html) => html.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/** A payload is a `json` block that names its node type and perhaps a model, or a `pre` in a help page that does. */
const payloads = [
  ...["README.md", ...filesIn("docs", ".md")].flatMap((file) =>
    [...read(file).matchAll(/```json (\S+)(?: (\S+))?\n([^]*?)```/g)].map(([, type, model, json]) => ({
      file,
      type,
      model,
      json,
    })),
  ),
  ...filesIn("locales", ".html").flatMap((file) =>
    [...read(file).matchAll(/<pre data-payload="(\S+?)"(?: data-model="(\S+?)")?>([^]*?)<\/pre\s*>/g)].map(
      ([, type, model, json]) => ({ file, type, model, json: unescape(json) }),
    ),
  ),
];

describe("documents", () => {
  it("have reference pages that match the schemas (npm run docs)", () => {
    for (const { path, text } of referencePages()) assert.equal(readFileSync(path, "utf8"), text, path);
  });

  it("give a payload to copy in the help of every node that sends one", () => {
    for (const { type, protocol, inputs, fields, commands } of nodes) {
      if (!protocol || !inputs || !(commands || fields.some(({ main }) => main))) continue;
      assert.equal(
        payloads.filter((payload) => payload.type === type && payload.file.endsWith(`${type}.html`)).length >= 2,
        true,
        type,
      );
    }
  });

  for (const [at, { file, type, model, json }] of payloads.entries()) {
    it(`show a payload that runs: ${type} in ${file} (${at})`, async () => {
      const { protocol } = nodes.find((candidate) => candidate.type === type);
      const flow = await startFlow([
        link(protocol, { model }),
        node("node", type, { allowDangerous: true, allowDrawer: true }),
      ]);
      const { placard } = await flow.deliver("node", JSON.parse(json));
      assert.match(placard.delivery, /sent|confirmed/);
    });
  }
});
