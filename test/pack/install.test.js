const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");
const { nodes } = require("../../scripts/descriptions");
const { temporaryFolder } = require("../support/cleanup");
const { link, node } = require("../support/flow");
const { startNodeRed } = require("../support/node-red");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");
const pack = require("../../package.json");

const run = async (cwd, program, ...given) => (await promisify(execFile)(program, given, { cwd })).stdout;

describe("the packed tarball", () => {
  it("holds only what runs, installs as the palette does but with no scripts, and sends a message", async function () {
    this.timeout(240_000);
    const userDir = temporaryFolder();
    const [{ filename, size, files }] = JSON.parse(
      await run(join(__dirname, "../.."), "npm", "pack", "--ignore-scripts", "--json", "--pack-destination", userDir),
    );
    assert.ok(size < 5_000_000);
    const paths = files.map(({ path }) => path);
    assert.deepEqual(
      paths.filter(
        (path) =>
          !/^(dist\/(src|nodes)\/|examples\/|resources\/|package.json|README.md|LICENSE)/.test(path) ||
          /(?<!\.d)\.ts$/.test(path),
      ),
      [],
    );
    for (const path of [pack.types, "dist/src/graphics/fonts/LICENSE.txt"]) assert.ok(paths.includes(path), path);

    writeFileSync(join(userDir, "package.json"), "{}");
    await run(
      userDir,
      "npm",
      "install",
      "--omit=dev",
      "--engine-strict",
      "--ignore-scripts",
      "--prefer-offline",
      filename,
    );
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
      assert.ok((await nodeRed.get("icons"))[pack.name].includes(/icon: "(.+?)"/.exec(html)[1]));
    }
    assert.ok((await nodeRed.fetch("GET", `resources/${pack.name}/editor.js`)).ok);

    writeFileSync(
      join(userDir, "use.mts"),
      `import { alpha } from "${pack.name}";\nconsole.log(alpha.encodeText({ text: "Hi", mode: "hold" }).length);\n// @ts-expect-error\n() => alpha.encodeText({ mode: "spin" });\n`,
    );
    const typeRoots = join(require.resolve("@types/node/package.json"), "../..");
    await run(
      userDir,
      process.execPath,
      require.resolve("typescript/bin/tsc"),
      "--strict",
      "--module",
      "node20",
      "--types",
      "node",
      "--typeRoots",
      typeRoots,
      "use.mts",
    );
    assert.ok(existsSync(join(userDir, "use.mjs")));
    assert.equal(await run(userDir, process.execPath, "use.mjs"), "20\n");
  });

  it("loads no library and no protocol until it is used", async () => {
    const script = `
      const RED = { nodes: { registerType() {} }, auth: { needsPermission() {} }, httpAdmin: { get() {}, post() {}, delete() {} } };
      for (const path of ${JSON.stringify(Object.values(pack["node-red"].nodes))}) require("./" + path)(RED);
      require(".");
      console.log(Object.keys(require.cache).filter((path) => /node_modules|src.\\w+[^\\w.]/.test(path.replace(process.cwd(), ""))).join());`;
    assert.equal((await run(join(__dirname, "../.."), process.execPath, "-e", script)).trim(), "");
  });

  it("has what the flow library's scorecard asks for", () => {
    assert.match(pack.name, /^@[\w-]+\/node-red-/);
    assert.ok(pack.keywords.includes("node-red") && pack["node-red"].version && pack.engines.node);
    assert.match(readFileSync(join(__dirname, "../../LICENSE"), "utf8"), new RegExp(pack.license));
  });
});
