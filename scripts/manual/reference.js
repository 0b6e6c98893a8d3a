// Writes docs/reference/ from the schemas. A test fails when those pages are stale.
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { LINK_FIELDS } = require("../../dist/src/link/settings");
const { loadProtocol } = require("../../dist/src/protocols");
const { describeSchema } = require("../../dist/src/schema/describe");
const { nodes, protocols } = require("../descriptions");
const { commandExamples } = require("./command-examples");
const { FieldTables, membersOf } = require("./field-tables");
const { code, codes, compactJson, linkTo, table } = require("./markdown");
const { modelTables } = require("./model-tables");

const FOLDER = join(__dirname, "../../docs/reference");
const NOTICE = "Made from the schemas by `npm run docs`. [The reference's first page](README.md) explains the tables.";
const SHARED_OPTIONS = ["ignorePayload", "waitFor", "allowRedirect", "encodeOnly", "model"];

const isSharedOption = ({ name }) => SHARED_OPTIONS.includes(name);
const isSharedLinkField = ({ name }) => name in LINK_FIELDS;
const nodesOf = (protocol) => nodes.filter((node) => node.protocol === protocol);
const names = (fields) => fields.map(({ name }) => name);

function paletteName({ protocol, type }) {
  return require(`../../locales/en-US/${protocol || "common"}.json`).nodes[type];
}

function commandSections(tables, { protocol, type, commands = {} }) {
  const examples = commandExamples(type);
  return Object.entries(commands).flatMap(([command, { description, fields }]) => [
    `### ${code(command)}`,
    description,
    examples[command] && `\`\`\`json\n${compactJson(examples[command])}\n\`\`\``,
    tables.table(fields, { protocol, type, command, heading: code(command) }),
  ]);
}

function nodeSection(tables, node) {
  const { protocol, type, fields, options, commands } = node;
  const place = { protocol, type, heading: code(type) };
  const shared = names(options.filter(isSharedOption));
  const own = options.filter((option) => !isSharedOption(option));
  return [
    `## ${code(type)}`,
    `In the palette: **${paletteName(node)}**.`,
    tables.table(fields, place),
    tables.table(own, place, { head: "On the form only" }),
    shared.length > 0 && `The form also has the [shared options](link.md#options-that-nodes-share) ${codes(shared)}.`,
    commands && `Commands: ${Object.keys(commands).map(code).map(linkTo).join(", ")}.`,
    ...commandSections(tables, node),
  ];
}

/** The parts of payloads that have a section of their own, such as blocks. Those on a form take its labels. */
function partsOf(protocol) {
  return Object.entries(loadProtocol(protocol).reference ?? {}).map(([heading, schema]) => {
    const { fields } = describeSchema(schema);
    const holdsPart = (field) => String(names(membersOf(field))) === String(names(fields));
    const type = nodesOf(protocol).find((node) => node.fields.some(holdsPart))?.type;
    return { fields, place: { protocol, type, heading } };
  });
}

function protocolPage(protocol, { models, fields, transports }) {
  const tables = new FieldTables();
  const parts = partsOf(protocol);
  for (const part of parts) tables.remember(part.fields, part.place);
  const linkFields = fields.filter((field) => !isSharedLinkField(field));
  return [
    `# Reference: ${protocol}`,
    NOTICE,
    "## Link",
    `Transports: ${codes(transports)}. These fields join [those of every link](link.md).`,
    tables.table(linkFields, { protocol, type: "placard-link", heading: "Link" }),
    ...nodesOf(protocol).flatMap((node) => nodeSection(tables, node)),
    ...parts.flatMap((part) => [`## ${part.place.heading}`, tables.table(part.fields, part.place, { whole: true })]),
    "## Models",
    ...modelTables(protocol, models),
  ];
}

function linkPage() {
  const tables = new FieldTables();
  const [{ type, options }] = nodes;
  const anyModel = (option) =>
    option.name === "model" ? { ...option, control: "line", allowed: "a model of the node's protocol" } : option;
  return [
    "# Reference: every link",
    NOTICE,
    "## `placard-link`",
    "`protocol`, `model` and `transport` come first; each protocol's page lists their values. `tls` names a TLS configuration for `tcp-server`.",
    tables.table(protocols.alpha.fields.filter(isSharedLinkField), { type: "placard-link", heading: "`placard-link`" }),
    "## Options that nodes share",
    "These are set on a node's form only, never by a payload.",
    tables.table(options.filter(isSharedOption).map(anyModel), { type, heading: "Options that nodes share" }),
    ...nodesOf("").flatMap((node) => nodeSection(tables, node)),
  ];
}

function contentsPage() {
  const row = (page, types) => [`[${page}](${page}.md)`, codes(types)];
  const typesOf = (protocol) => nodesOf(protocol).map(({ type }) => type);
  const rows = Object.keys(protocols).map((protocol) => row(protocol, typesOf(protocol)));
  return [
    "# Reference",
    "Every field, command and model. `npm run docs` makes these pages from the schemas.",
    table(["Page", "Node types"], [row("link", ["placard-link", ...typesOf("")]), ...rows]),
    [
      "- **Field** is the name in a payload and in an exported flow. **Form label** is what the editor calls it.",
      "- A field marked _main_ takes a bare payload, such as a string.",
      "- Transports or models in brackets after a link's field are those that it applies to.",
      "- Times are in milliseconds unless a row says otherwise.",
      "- The JSON under a command is a payload for it. [Messages](../messages.md) says which commands need a permission.",
    ].join("\n"),
  ];
}

function referencePages() {
  const pages = [
    ["README", contentsPage()],
    ["link", linkPage()],
    ...Object.entries(protocols).map(([name, info]) => [name, protocolPage(name, info)]),
  ];
  return pages.map(([name, parts]) => ({
    path: join(FOLDER, `${name}.md`),
    text: `${parts.filter(Boolean).join("\n\n")}\n`,
  }));
}

function writeReference() {
  mkdirSync(FOLDER, { recursive: true });
  for (const { path, text } of referencePages()) writeFileSync(path, text);
}

module.exports = { referencePages, writeReference };
