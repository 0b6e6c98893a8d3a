const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { cpSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { promisify } = require("node:util");
const { nodes } = require("../../scripts/descriptions");
const { commandExamples } = require("../../scripts/manual/command-examples");
const { isRecipe, readExamples } = require("../../scripts/manual/recipes");
const { temporaryFolder } = require("../support/cleanup");
const { link, node } = require("../support/flow");
const { startNodeRed } = require("../support/node-red");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");
const pack = require("../../package.json");
const { deadLinks } = require("./links");

const run = async (cwd, program, ...given) => (await promisify(execFile)(program, given, { cwd })).stdout;

const root = join(__dirname, "../..");
const SHIPPED = /^(dist\/(src|nodes)\/|examples\/|resources\/|docs\/|package\.json$|\w+\.md$|(.*\/)?LICENSE)/;

const ENCODERS = {
  "alpha-text": "alpha.encodeText",
  "alpha-string": "alpha.encodeString",
  "alpha-picture": "alpha.encodePicture",
  "alpha-special": "alpha.encodeCommand",
  "escpos-print": "escpos.encodeReceipt",
  "escpos-command": "escpos.encodeCommand",
  "guide-command": "guide.encodeCommand",
  "guide-listings": "guide.encodeListings",
  "f8000-screen": "f8000.encodeScreen",
  "onbon-dynamic-area": "onbon.encodeDynamicArea",
  "onbon-command": "onbon.encodeCommand",
};

/** A call for each payload in the manual and the reference: what runs must also compile. `reconnect` is a link's. */
function payloadsAsProgram() {
  const commands = Object.keys(ENCODERS).flatMap((type) =>
    Object.values(commandExamples(type)).map((fields) => ({ type, fields })),
  );
  const calls = [...commands, ...readExamples().filter((example) => !isRecipe(example))]
    .filter(({ type, fields }) => type in ENCODERS && fields.command !== "reconnect")
    .map(({ type, fields }) => `${ENCODERS[type]}(${JSON.stringify(fields)});`);
  return [`import { alpha, escpos, f8000, guide, onbon } from "${pack.name}";`, ...calls].join("\n");
}

describe("the packed tarball", function () {
  this.timeout(240_000);
  const cleanUps = [];
  let userDir;
  let installed;
  let tarball;

  before("installs as the palette does, but with no scripts", async () => {
    userDir = temporaryFolder((task) => cleanUps.push(task));
    installed = join(userDir, "node_modules", pack.name);
    [tarball] = JSON.parse(await run(root, "npm", "pack", "--ignore-scripts", "--json", "--pack-destination", userDir));
    writeFileSync(join(userDir, "package.json"), "{}");
    const flags = ["--omit=dev", "--engine-strict", "--ignore-scripts", "--prefer-offline"];
    await run(userDir, "npm", "install", ...flags, tarball.filename);
  });
  after(() => cleanUps.forEach((task) => task()));

  it("is under 6 MB, and holds what runs and the manual, with each picture once", () => {
    assert.ok(tarball.size < 6_000_000, `${tarball.size} bytes`);
    const paths = tarball.files.map(({ path }) => path);
    assert.deepEqual(
      paths.filter((path) => !SHIPPED.test(path) || /(?<!\.d)\.ts$/.test(path)),
      [],
    );
    for (const path of [pack.types, "dist/src/graphics/fonts/LICENSE.txt"]) assert.ok(paths.includes(path), path);
    const pictures = paths.filter((path) => path.endsWith(".png")).map((path) => basename(path));
    assert.deepEqual(pictures, [...new Set(pictures)]);
  });

  it("has no dead link in its README or its manual", async () => {
    const manual = tarball.files.map(({ path }) => path).filter((path) => /^resources\/manual\/.*\.html$/.test(path));
    assert.ok(manual.includes("resources/manual/index.html"));
    for (const page of ["README.md", ...manual]) assert.deepEqual(await deadLinks(join(installed, page)), []);
  });

  it("sends a message from Node-RED, which serves its forms, icons and manual", async () => {
    const sign = await tcpDevice();
    const flows = [
      { id: "tab", type: "tab" },
      link("alpha", sign.link),
      {
        id: "inject",
        type: "inject",
        z: "tab",
        x: 1,
        y: 1,
        once: true,
        props: [{ p: "payload" }],
        payload: "Hello",
        payloadType: "str",
        wires: [["text"]],
      },
      node("text", "alpha-text", { z: "tab", x: 1, y: 1, wires: [] }),
    ];
    const nodeRed = await startNodeRed({ userDir, flows, linkPack: false });
    await until(() => sign.text.endsWith("Hello\x04"));

    const { nodes: sets } = await nodeRed.get(`nodes/${pack.name}`);
    assert.deepEqual(sets.flatMap(({ types, err }) => err ?? types).sort(), Object.keys(pack["node-red"].nodes).sort());
    for (const { type } of nodes) {
      const html = await (
        await nodeRed.fetch("GET", `nodes/${pack.name}/${type}`, undefined, {
          accept: "text/html",
          "accept-language": "zh-CN",
        })
      ).text();
      assert.match(html, /data-help-name[^]*\p{Script=Han}/u);
      assert.doesNotMatch(html, /USUAL_/);
      assert.ok((await nodeRed.get("icons"))[pack.name].includes(/icon: "(.+?)"/.exec(html)[1]));
    }
    assert.ok((await nodeRed.fetch("GET", `resources/${pack.name}/editor.js`)).ok);
    const manual = await nodeRed.fetch("GET", `resources/${pack.name}/manual/alpha.html`);
    assert.match(manual.headers.get("content-type"), /^text\/html/);
    assert.match(await manual.text(), /<h1 id="alpha/);
  });

  // Each program also holds mistakes, marked `@ts-expect-error`, which fail the build if they compile.
  it("gives TypeScript programs outside the checkout types that they can name and export", async () => {
    cpSync(join(__dirname, "consumer"), userDir, { recursive: true });
    const [, example] = /```ts\n([^]*?)```/.exec(readFileSync(join(root, "docs/library.md"), "utf8"));
    writeFileSync(join(userDir, "example.mts"), example);
    writeFileSync(join(userDir, "payloads.ts"), payloadsAsProgram());
    const programs = readdirSync(join(__dirname, "consumer"));
    const typeRoots = [join(require.resolve("@types/node/package.json"), "../..")];
    const compilerOptions = { strict: true, declaration: true, module: "node20", types: ["node"], typeRoots };
    const files = [...programs, "example.mts", "payloads.ts"];
    writeFileSync(join(userDir, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    await run(userDir, process.execPath, require.resolve("typescript/bin/tsc")).catch(({ stdout }) =>
      assert.fail(stdout),
    );

    assert.equal(await run(userDir, process.execPath, "example.mjs"), "true\n");
    for (const program of programs) await run(userDir, process.execPath, program.replace(/ts$/, "js"));
  });

  it("loads no library and no protocol until it is used", async () => {
    const script = `
      const RED = { nodes: { registerType() {} }, auth: { needsPermission() {} }, settings: {}, httpNode: { all() {} }, httpAdmin: { get() {}, post() {}, delete() {} } };
      for (const path of ${JSON.stringify(Object.values(pack["node-red"].nodes))}) require("./" + path)(RED);
      require(".");
      console.log(Object.keys(require.cache).filter((path) => /node_modules|src.(?!base)\\w+[^\\w.-]/.test(path.replace(process.cwd(), ""))).join());`;
    assert.equal((await run(root, process.execPath, "-e", script)).trim(), "");
  });

  it("has what the flow library's scorecard asks for", () => {
    assert.match(pack.name, /^@[\w-]+\/node-red-/);
    assert.ok(pack.keywords.includes("node-red") && pack["node-red"].version && pack.engines.node);
    assert.match(readFileSync(join(root, "LICENSE"), "utf8"), new RegExp(pack.license));
  });
});
