// Reads the examples of the manual. CONTRIBUTING.md says how one is written.
const { readdirSync, readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { nodes } = require("../descriptions");

const ROOT = join(__dirname, "../..");

/** A `json` block with its labels, and the text between it and the next block. */
const BLOCK = /```json (\S+)(?: (\S+))?\n([^]*?)```([^]*?)(?=```|$)/g;
const LEADING_IMAGE = /^\s*!\[[^\]]*\]\((\S+\.png)\)/;

function examplesIn(file) {
  const examples = [];
  for (const [, label, model, json, after] of readFileSync(join(ROOT, file), "utf8").matchAll(BLOCK)) {
    let value;
    try {
      value = JSON.parse(json);
    } catch (error) {
      throw new Error(`${file} has a ${label} block that is not JSON: ${json}`, { cause: error });
    }
    if (label === "payload" || label === "link") examples.at(-1)[label] = value;
    else examples.push({ file, type: label, model, fields: value });
    const image = LEADING_IMAGE.exec(after)?.[1];
    if (image) examples.at(-1).image = join(ROOT, dirname(file), image);
  }
  return examples;
}

/** Each is `{ file, type, model, fields }`, and perhaps a `payload`, more `link` fields and the path of an `image`. */
function readExamples() {
  const pages = readdirSync(join(ROOT, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
  return ["README.md", ...pages.sort().map((name) => join("docs", name))].flatMap(examplesIn);
}

/** A recipe's `fields` are a form's. Those of any other example are a payload for an empty form. */
const isRecipe = (example) => "image" in example || "payload" in example;

/** A virtual link with the id "link", and on it the recipe's node with the id "node". */
function recipeFlow({ type, model, fields, link }) {
  const { protocol } = nodes.find((node) => node.type === type);
  return [
    { id: "link", type: "placard-link", protocol, model, ...link, transport: "virtual", port: undefined },
    { ...fields, id: "node", type, link: "link" },
  ];
}

module.exports = { isRecipe, readExamples, recipeFlow };
