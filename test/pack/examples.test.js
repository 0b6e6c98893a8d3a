const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { nodes } = require("../../scripts/descriptions");
const { afterTest } = require("../support/cleanup");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const folder = join(__dirname, "../../examples");
const examples = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".json"))
  .map((name) => ({ name, flow: JSON.parse(readFileSync(join(folder, name), "utf8")) }));
const everyNode = examples.flatMap(({ flow }) => flow);

/**
 * An example whose inject nodes wait to be pressed, and whose links take no port that this machine may be using. The
 * log tells of each message that reaches a node of ours (`begun`), and of each that ends there (`ended`).
 */
function onTestBench(flow) {
  const ours = flow.filter(({ type, z }) => z && nodes.some((node) => node.type === type)).map(({ id }) => id);
  const tapped = (targets) => [...targets, ...targets.filter((id) => ours.includes(id)).map(() => "begun")];
  const changes = { "placard-link": { transport: "virtual", port: undefined }, inject: { once: false, repeat: "" } };
  const bench = [
    { id: "complete", type: "complete", scope: ours, wires: [["ended"]] },
    { id: "catch", type: "catch", scope: ours, wires: [["caught", "ended"]] },
    ...["begun", "ended"].map((id) => ({ id, name: id, type: "debug", console: true, complete: "_msgid" })),
    { id: "caught", name: "caught", type: "debug", console: true, complete: "error" },
  ];
  const { z } = flow.find(({ id }) => id === ours[0]);
  return [
    ...flow.map((node) => ({ ...node, wires: node.wires?.map(tapped), ...changes[node.type] })),
    ...bench.map((node) => ({ z, x: 1, y: 1, ...node })),
  ];
}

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
      const count = (name) => nodeRed.log.slice(from).split(`[debug:${name}]`).length - 1;
      afterTest(() => nodeRed.deploy([]));
      await nodeRed.deploy(onTestBench(flow));
      for (const { id } of flow.filter(({ type }) => type === "inject"))
        assert.ok((await nodeRed.fetch("POST", `inject/${id}`)).ok);
      for (const { id } of flow.filter(({ type }) => type === "placard-link")) {
        await until(async () => (await nodeRed.get(`placard/links/${id}/log`)).some(({ kind }) => kind === "out"));
        await until(async () => (await nodeRed.text(id))?.trim() !== "");
      }
      await until(() => count("begun") > 0 && count("ended") === count("begun"));
      assert.doesNotMatch(nodeRed.log.slice(from), /\[error\]|\[debug:caught\]/);
    });
  }
});
