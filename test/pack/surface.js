// Lists what flows and programs may rely on, a line each. Run directly, it adds the new lines to surface.txt.
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const library = require("../..");
const { ROUTES } = require("../../dist/nodes/runtime/routes");
const { describeSchema } = require("../../dist/src/schema/describe");
const { ERROR_CODES } = require("../../dist/src/base/errors");
const { loadProtocol } = require("../../dist/src/protocols");
const { nodes, protocols } = require("../../scripts/descriptions");

const FILE = join(__dirname, "surface.txt");

/** A field's line holds its default; its choices follow a colon, and each counts on its own. */
function fieldLines(owner, fields) {
  return fields.flatMap((field) => {
    const path = `${owner} ${field.name}`;
    const { choices = field.item?.choices ?? [], main } = field;
    const line = `${path}${main ? " (main)" : ""}${field.default === undefined ? "" : ` = ${JSON.stringify(field.default)}`}`;
    return [
      choices.length ? `${line} :: ${choices.join(",")}` : line,
      ...fieldLines(path, field.fields ?? field.item?.fields ?? []),
    ];
  });
}

function schemaLines(owner, { fields, options = [], commands = {} }) {
  return [
    owner,
    ...fieldLines(owner, [...fields, ...options]),
    ...Object.entries(commands).flatMap(([name, command]) => schemaLines(`${owner} ${name}`, command)),
  ];
}

function currentLines() {
  return [
    `error :: ${ERROR_CODES.join(",")}`,
    ...ROUTES.map(([method, path, permission]) => `route ${method} ${path} ${permission}`),
    ...Object.keys(library).map((name) => `export ${name} :: ${Object.keys(library[name]).join(",")}`),
    ...Object.entries(protocols).flatMap(([name, { models, transports, fields }]) => [
      `link ${name} model = "${Object.keys(models)[0]}" :: ${Object.keys(models).join(",")}`,
      `link ${name} transport :: ${transports.join(",")}`,
      ...fieldLines(`link ${name}`, fields),
      ...Object.entries(loadProtocol(name).reference ?? {}).flatMap(([title, schema]) =>
        schemaLines(`${name} [${title}]`, describeSchema(schema)),
      ),
    ]),
    ...nodes.flatMap((node) => schemaLines(node.type, node)),
  ];
}

const recordedLines = () => (existsSync(FILE) ? readFileSync(FILE, "utf8").trim().split("\n") : []);

function itemsOf(lines) {
  return lines.flatMap((line) => {
    const [head, choices] = line.split(" :: ");
    return [head, ...(choices?.split(",").map((choice) => `${head} :: ${choice}`) ?? [])];
  });
}

/** The items of `lines` that `others` lack. */
function lacking(lines, others) {
  const present = new Set(itemsOf(others));
  return itemsOf(lines).filter((item) => !present.has(item));
}

if (require.main === module) {
  const gone = lacking(recordedLines(), currentLines());
  if (gone.length > 0) throw new Error(`These were public, and must keep working:\n${gone.join("\n")}`);
  writeFileSync(FILE, `${currentLines().join("\n")}\n`);
}

module.exports = { currentLines, lacking, recordedLines };
