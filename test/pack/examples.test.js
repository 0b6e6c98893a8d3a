const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { nodes } = require("../../scripts/descriptions");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const folder = join(__dirname, "../../examples");
const examples = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".json"))
  .map((name) => ({ name, flow: JSON.parse(readFileSync(join(folder, name), "utf8")) }));
const everyNode = examples.flatMap(({ flow }) => flow);

describe("examples", () => {
  const tasks = [];
  let nodeRed;
  before(async () => (nodeRed = await startNodeRed({ keep: (task) => tasks.unshift(task) })));
  after(async () => {
    for (const task of tasks) await task();
  });

  it("cover every node, can be imported together, and name no other host", () => {
    for (const { type } of nodes)
      assert.ok(
        everyNode.some((node) => node.type === type),
        type,
      );
    assert.equal(new Set(everyNode.map(({ id }) => id)).size, everyNode.length);
    for (const { host, broker, url, type } of everyNode) {
      const target = type === "mqtt-broker" ? broker : type === "http request" ? new URL(url).hostname : host;
      assert.ok([undefined, "127.0.0.1"].includes(target), target);
    }
  });

  it("are in the import menu", async () => {
    const menu = await nodeRed.get("library/examples/flows/@placard/node-red-placard/");
    assert.deepEqual(menu.sort(), readdirSync(folder).sort());
  });

  // Those that need a broker are run against one in test/reliability.
  for (const { name, flow } of examples.filter((example) => !example.flow.some(({ type }) => type === "mqtt-broker"))) {
    it(`run: ${name}`, async () => {
      const from = nodeRed.log.length;
      // Listening examples name a fixed port, which this machine may be using.
      await nodeRed.deploy(
        flow.map((node) => (node.type === "placard-link" ? { ...node, transport: "virtual", port: undefined } : node)),
      );
      for (const { id } of flow.filter(({ type }) => type === "inject"))
        assert.ok((await nodeRed.fetch("POST", `inject/${id}`)).ok);
      for (const { id } of flow.filter(({ type }) => type === "placard-link")) {
        await until(async () => (await nodeRed.get(`placard/links/${id}/log`)).some(({ kind }) => kind === "out"));
        await until(async () => (await nodeRed.get("placard/links")).every(({ queued }) => queued === 0));
        await until(async () => (await nodeRed.text(id))?.trim() !== "");
      }
      assert.doesNotMatch(nodeRed.log.slice(from), /\[error\]/);
    });
  }
});
