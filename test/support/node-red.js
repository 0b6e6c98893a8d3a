// Runs a whole Node-RED, with its loader and its editor, in a process of its own.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { appendFileSync } = require("node:fs");
const { dirname, join, resolve } = require("node:path");
const { prepareUserDir } = require("../../scripts/user-dir");
const { afterTest, temporaryFolder } = require("./cleanup");
const { freePort } = require("./peers");
const { until } = require("./wait");

/** `PLACARD_NODE_RED` names another installation to test against. */
const nodeRedFolder = resolve(process.env.PLACARD_NODE_RED ?? dirname(require.resolve("node-red/package.json")));

/** `keep` is given the way to clean up: by default after the test, or a suite's own `after`. */
async function startNodeRed({
  flows = [],
  settings,
  settingsCode = "",
  linkPack,
  env,
  keep = afterTest,
  userDir = temporaryFolder(keep),
} = {}) {
  prepareUserDir(userDir, { flows, settings, linkPack });
  appendFileSync(join(userDir, "settings.js"), settingsCode);
  const port = await freePort();
  const child = spawn(process.execPath, [join(nodeRedFolder, "red.js"), "-u", userDir, "-p", port, "--no-telemetry"], {
    env: { ...process.env, ...env },
  });
  const nodeRed = { userDir, url: `http://127.0.0.1:${port}/`, pid: child.pid, log: "" };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (nodeRed.log += text));

  nodeRed.stop = async (signal = "SIGTERM") => {
    if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, "exit");
  };
  nodeRed.fetch = (method, path, body, headers) =>
    fetch(nodeRed.url + path, {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: body && JSON.stringify(body),
    });
  nodeRed.get = async (path) => (await nodeRed.fetch("GET", path, undefined, { accept: "application/json" })).json();
  const starts = () => nodeRed.log.match(/Started (flows|modified)/g)?.length ?? 0;
  nodeRed.deploy = async (deployed, type = "full") => {
    const before = starts();
    const response = await nodeRed.fetch("POST", "flows", deployed, { "node-red-deployment-type": type });
    assert.ok(response.ok, await response.text());
    await until(() => starts() > before);
  };
  /** The characters on a virtual or mirrored device. */
  nodeRed.text = async (id) => (await nodeRed.get(`placard/links/${id}/picture?still=true`)).text;

  keep(() => nodeRed.stop("SIGKILL"));
  await until(() => starts() > 0 || child.exitCode !== null, 60_000);
  assert.equal(child.exitCode, null, nodeRed.log);
  return nodeRed;
}

module.exports = { nodeRedFolder, startNodeRed };
