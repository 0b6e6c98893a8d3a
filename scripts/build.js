// Compiles the pack into dist/, and the editor's bundle and the manual into resources/. Node-RED looks for a node's form,
// icons and texts beside its .js file and nowhere else, so they are put there.
const { execFileSync } = require("node:child_process");
const { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { basename, dirname, join } = require("node:path");
const esbuild = require("esbuild");
const iconv = require("iconv-lite");
const { buildManual } = require("./manual/html");

const root = join(__dirname, "..");
const read = (path) => readFileSync(join(root, path), "utf8");
const copy = (from, to) => cpSync(join(root, from), join(root, to), { recursive: true });

function write(path, text) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

function buildForm(type, description) {
  const data = JSON.stringify(description, (key, value) =>
    ["description", "allowed"].includes(key) && typeof value === "string" ? undefined : value,
  );
  const form = read(`nodes/${type}.html`)
    .replace("NAME_AND_LINK_ROWS", () => read("nodes/editor/name-and-link.html"))
    .replace("SCHEMA_DESCRIPTION", () => data.replaceAll("<", "\\u003c"));
  write(`dist/nodes/${type}.html`, `<script src="resources/@placard/node-red-placard/editor.js"></script>\n${form}`);
}

/** What several help pages say alike is in a file of its own: `USUAL_OUTPUTS` stands for `usual-outputs.html`. */
function buildHelp(language, type) {
  const help = read(`locales/${language}/${type}.html`).replace(/USUAL_([A-Z]+)/g, (_, part) =>
    read(`locales/${language}/usual-${part.toLowerCase()}.html`),
  );
  write(`dist/nodes/locales/${language}/${type}.html`, help);
}

/**
 * The forms read one catalogue, the link's, which has a section for each file. The editor looks a node's status up in
 * that node's own catalogue, by its English text.
 */
function buildTexts(language, nodes) {
  const files = readdirSync(join(root, "locales", language)).filter((name) => name.endsWith(".json"));
  const catalogue = Object.fromEntries(
    files.map((name) => [basename(name, ".json"), JSON.parse(read(`locales/${language}/${name}`))]),
  );
  write(`dist/nodes/locales/${language}/placard-link.json`, JSON.stringify(catalogue));
  for (const { type, protocol } of nodes) {
    const status = { ...catalogue.common.status, ...catalogue[protocol]?.status };
    const virtual = Object.entries(status).map(([key, text]) => [`virtual, ${key}`, `${status.virtual}, ${text}`]);
    write(`dist/nodes/locales/${language}/${type}.json`, JSON.stringify({ ...status, ...Object.fromEntries(virtual) }));
  }
}

/** Node.js 22 cannot `require` an ES module before 22.12. `bundled` names the packages that this one brings along. */
function copyAsCommonJs(name, folder, bundled = []) {
  const licences = [name, ...bundled].map((each) => `/* ${each}\n\n${read(`node_modules/${each}/LICENSE`)}*/`);
  esbuild.buildSync({
    entryPoints: [require.resolve(name)],
    outfile: join(root, `dist/src/${folder}/${name}.js`),
    banner: { js: licences.join("\n") },
    bundle: true,
    minify: true,
    platform: "node",
    format: "cjs",
  });
}

/** The characters of the bytes from 0x80, for each of the printers' code pages that iconv-lite has. */
function copyCodePages() {
  const { PAGE_NAMES } = require("../dist/src/escpos/codec/tables/code-pages");
  const upperHalf = Buffer.from(Array.from({ length: 128 }, (_, at) => 0x80 + at));
  const pages = {};
  for (const name of PAGE_NAMES) {
    const encoding = [`cp${name}`, `iso-${name}`, name].find(iconv.encodingExists);
    if (encoding) pages[name] = iconv.decode(upperHalf, encoding);
  }
  write("dist/src/escpos/codec/tables/upper-halves.json", JSON.stringify(pages));
}

try {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc")], { cwd: root, stdio: "inherit" });
} catch {
  process.exit(1);
}
copy("src/graphics/fonts", "dist/src/graphics/fonts");
copy("icons", "dist/nodes/icons");
copyCodePages();
copyAsCommonJs("any-ascii", "base");
copyAsCommonJs("linebreak", "text", ["unicode-trie"]);
esbuild.buildSync({
  entryPoints: [join(root, "nodes/editor/index.ts")],
  outfile: join(root, "resources/editor.js"),
  bundle: true,
  minify: true,
  target: "es2022",
});
esbuild.buildSync({
  entryPoints: [join(root, "nodes/editor/forms.ts")],
  outfile: join(root, "resources/forms.js"),
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
});

esbuild.buildSync({
  entryPoints: ["terminal.ts", "picture.ts", "style.css"].map((name) => join(root, "nodes/web", name)),
  outdir: join(root, "dist/nodes/web"),
  bundle: true,
  minify: true,
  target: "es2020",
});

const { protocols, nodes } = require("./descriptions");
buildForm("placard-link", protocols);
for (const node of nodes) buildForm(node.type, node);
for (const language of readdirSync(join(root, "locales"))) {
  buildTexts(language, nodes);
  for (const type of ["placard-link", ...nodes.map((node) => node.type)]) buildHelp(language, type);
}
buildManual();
