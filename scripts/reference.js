// Writes docs/reference/ from the schemas. A test fails when those pages are stale.
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { describeSchema } = require("../dist/src/schema/describe");
const { loadProtocol } = require("../dist/src/protocols");
const { LINK_FIELDS } = require("../dist/src/link/settings");
const { nodes, protocols } = require("./descriptions");

const NOTICE = "Made from the schemas by `npm run docs`. Times are in milliseconds unless a row says otherwise.";
const code = (value) => `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;
const tableRow = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
const table = (head, rows) => (rows.length ? [head, head.map(() => "---"), ...rows].map(tableRow).join("\n") : "");

function values(field) {
  if (field.control === "choice") return field.choices.map(code).join(", ");
  if (field.control === "color") return ["#rrggbb", ...field.choices].map(code).join(", ");
  if (field.allowed) return field.allowed;
  if (field.control === "list") return `a list of up to ${field.max}, each: ${values(field.item)}`;
  return field.control === "group" ? "an object" : "JSON";
}

function fieldRows(fields, prefix = "") {
  return fields.flatMap((field) => {
    const marks = [
      field.main && "main",
      field.required && "required",
      field.transports?.join(", "),
      field.models?.join(", "),
    ].filter(Boolean);
    const name = code(prefix + field.name) + (marks.length ? ` (${marks.join("; ")})` : "");
    const own = [name, values(field), field.default === undefined ? "" : code(field.default), field.description ?? ""];
    const members = field.fields ?? field.item?.fields ?? [];
    return [own, ...fieldRows(members, `${prefix}${field.name}${field.item ? "[]" : ""}.`)];
  });
}

const fieldTable = (fields, head = "Field") => table([head, "Values", "Default", "Meaning"], fieldRows(fields));

function schemaSection(title, { fields, commands = {}, options = [] }) {
  const sections = Object.entries(commands).flatMap(([name, command]) => [
    `### ${code(name)}`,
    command.description,
    fieldTable(command.fields),
  ]);
  return [`## ${title}`, fieldTable(fields), fieldTable(options, "On the form only"), ...sections];
}

const isShared = ({ name }) => name in LINK_FIELDS;

function protocolPage(name, { models, fields, transports }) {
  const modelRows = Object.entries(models).map(([model, { title, defaults }]) => [
    code(model),
    title,
    Object.entries(defaults)
      .map(([field, value]) => `${field} ${code(value)}`)
      .join(", "),
  ]);
  return [
    `# Reference: ${name}`,
    NOTICE,
    "## Link",
    `Transports: ${transports.map(code).join(", ")}. These fields join [those of every link](link.md).`,
    fieldTable(fields.filter((field) => !isShared(field))),
    table(["Model", "Device", "Fills in"], modelRows),
    ...nodes.filter(({ protocol }) => protocol === name).flatMap((node) => schemaSection(code(node.type), node)),
    ...Object.entries(loadProtocol(name).reference ?? {}).flatMap(([title, schema]) =>
      schemaSection(title, describeSchema(schema)),
    ),
  ];
}

function referencePages() {
  const pages = {
    link: [
      "# Reference: every link",
      NOTICE,
      "## `placard-link`",
      "`protocol`, `model` and `transport` come first; each protocol's page lists their values. `tls` names a TLS configuration for `tcp-server`.",
      fieldTable(protocols.alpha.fields.filter(isShared)),
      ...nodes.filter(({ protocol }) => protocol === "").flatMap((node) => schemaSection(code(node.type), node)),
    ],
    ...Object.fromEntries(Object.entries(protocols).map(([name, info]) => [name, protocolPage(name, info)])),
  };
  return Object.entries(pages).map(([name, parts]) => ({
    path: join(__dirname, "../docs/reference", `${name}.md`),
    text: `${parts.filter(Boolean).join("\n\n")}\n`,
  }));
}

if (require.main === module) {
  mkdirSync(join(__dirname, "../docs/reference"), { recursive: true });
  for (const { path, text } of referencePages()) writeFileSync(path, text);
}

module.exports = { referencePages };
