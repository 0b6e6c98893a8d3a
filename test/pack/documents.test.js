const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { nodes, protocols } = require("../../scripts/descriptions");
const { commandExamples } = require("../../scripts/manual/command-examples");
const { isRecipe, readExamples, recipeFlow } = require("../../scripts/manual/recipes");
const { referencePages } = require("../../scripts/manual/reference");
const { link, node, startFlow } = require("../support/flow");

const locales = join(__dirname, "../../locales");
const PERMISSIONS = { allowDangerous: true, allowDrawer: true };
/** What must have been sent before an example can work. */
const PREPARATIONS = {
  "alpha-special read-picture": { command: "set-memory", files: [{ kind: "dots", label: "A", width: 8, height: 7 }] },
};
const unescape = (html) => html.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/** A payload in a help page is a `pre` that names its node type and perhaps a model. */
const helpPayloads = readdirSync(locales, { recursive: true })
  .filter((file) => file.endsWith(".html"))
  .flatMap((file) => {
    const html = readFileSync(join(locales, file), "utf8");
    const found = html.matchAll(/<pre data-payload="(\S+?)"(?: data-model="(\S+?)")?>([^]*?)<\/pre\s*>/g);
    return [...found].map(([, type, model, json]) => ({ file, type, model, fields: JSON.parse(unescape(json)) }));
  });
const examples = readExamples();

describe("the reference", () => {
  it("matches the schemas (npm run docs -- reference)", () => {
    for (const { path, text } of referencePages()) assert.equal(readFileSync(path, "utf8"), text, path);
  });

  it("names fields as the forms do, and links to blocks in place of repeating them", () => {
    const pages = Object.fromEntries(referencePages().map(({ path, text }) => [basename(path, ".md"), text]));
    assert.match(pages.escpos, /^\| `nativeQr` \| Makes QR codes \|/m);
    assert.match(pages.escpos, /^\| `footer` .*\[Blocks\]\(#blocks\)/m);
    assert.doesNotMatch(pages.escpos, /(header|footer)\[\]/);
    // The A794's manual numbers its code pages so.
    const [, set] = /^\| `a794` .* set (\d+) \|$/m.exec(pages.escpos);
    assert.match(pages.escpos, new RegExp(`^\\| ${set} \\| 0=437, 1=850, 2=852,`, "m"));
  });

  for (const { type, protocol, commands } of nodes.filter((each) => each.commands)) {
    const payloads = commandExamples(type);

    it(`has an example of each command of ${type}`, () => {
      assert.deepEqual(Object.keys(payloads).sort(), Object.keys(commands).sort());
    });

    for (const [command, payload] of Object.entries(payloads)) {
      it(`has an example that runs on some model: ${type} ${command}`, async () => {
        let message;
        for (const model of Object.keys(protocols[protocol].models)) {
          const flow = await startFlow([link(protocol, { model }), node("node", type, PERMISSIONS)]);
          const preparation = PREPARATIONS[`${type} ${command}`];
          if (preparation) await flow.deliver("node", preparation);
          message = await flow.send("node", structuredClone(payload));
          await flow.stop();
          if (message.error?.code !== "UNSUPPORTED") break;
        }
        assert.equal(message.error?.message, undefined);
        assert.match(message.placard.delivery, /sent|confirmed/);
      });
    }
  }
});

describe("the manual and the help", () => {
  it("give a payload to copy in the help of every node that sends one, in both languages", () => {
    for (const { type, protocol, inputs, fields, commands } of nodes) {
      if (!protocol || !inputs || !(commands || fields.some(({ main }) => main))) continue;
      const own = helpPayloads.filter((payload) => payload.type === type && payload.file.endsWith(`${type}.html`));
      assert.ok(own.length >= 2, type);
    }
  });

  for (const [at, example] of [...examples.filter((each) => !isRecipe(each)), ...helpPayloads].entries()) {
    it(`show a payload that runs: ${example.type} in ${example.file} (${at})`, async () => {
      const flow = await startFlow(recipeFlow({ ...example, fields: PERMISSIONS }));
      const { placard } = await flow.deliver("node", example.fields);
      assert.match(placard.delivery, /sent|confirmed/);
    });
  }

  for (const [at, recipe] of examples.filter(isRecipe).entries()) {
    it(`show a recipe that runs: ${basename(recipe.image ?? String(at))} in ${recipe.file}`, async () => {
      const { inputs, fields, options, commands = {} } = nodes.find(({ type }) => type === recipe.type);
      const known = [...fields, ...options, ...Object.values(commands).flatMap((command) => command.fields)];
      const names = ["name", "command", ...known.map(({ name }) => name)];
      for (const name of Object.keys(recipe.fields)) assert.ok(names.includes(name), `The form has no ${name}.`);

      const flow = await startFlow(recipeFlow(recipe));
      if (inputs > 0) {
        // An inject node sends the time unless it is told otherwise.
        const { placard } = await flow.deliver("node", recipe.payload ?? Date.now());
        assert.match(placard.delivery, /sent|confirmed|encoded/);
      }
      assert.deepEqual(flow.log(), []);
    });
  }
});
