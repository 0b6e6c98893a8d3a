// Runs a flow in Node-RED's runtime, in this process.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { dirname, join } = require("node:path");
const helper = require("node-red-node-test-helper");
const { afterTest } = require("./cleanup");
const { nodeRedFolder } = require("./node-red");
const pack = require("../../package.json");

helper.init(join(nodeRedFolder, "lib/red.js"));
const core = dirname(require.resolve("@node-red/nodes/package.json", { paths: [nodeRedFolder] }));
const MODULES = [
  ...Object.values(pack["node-red"].nodes).map((path) => require(join("../..", path))),
  ...["common/24-complete", "common/25-catch"].map((name) => require(join(core, "core", name))),
];

/** Puts the nodes on a tab, with every output, Catch and Complete wired to a recorder. */
function wire(nodes) {
  const wired = nodes.map((node) =>
    node.type === "placard-link" ? node : { z: "tab", x: 1, y: 1, wires: [["output"], ["output2"]], ...node },
  );
  const own = [
    { id: "catch", type: "catch", scope: null, wires: [["caught"]] },
    { id: "complete", type: "complete", scope: wired.filter(({ z }) => z).map(({ id }) => id), wires: [["completed"]] },
    ...["output", "output2", "caught", "completed"].map((id) => ({ id, type: "helper", wires: [] })),
  ];
  return [{ id: "tab", type: "tab" }, ...wired, ...own.map((node) => ({ z: "tab", x: 1, y: 1, ...node }))];
}

class Flow {
  /** Every message that has reached the first or second output, a Catch node and a Complete node. */
  output = [];
  output2 = [];
  caught = [];
  completed = [];
  #waiting = new Map();
  #listening = new WeakSet();
  #lastId = 0;

  listen() {
    for (const id of ["output", "output2", "caught", "completed"]) {
      const recorder = helper.getNode(id);
      if (this.#listening.has(recorder)) continue;
      this.#listening.add(recorder);
      recorder.on("input", (message) => {
        this[id].push(message);
        if (id !== "completed") this.#waiting.get(message._msgid)?.(message);
      });
    }
  }

  /** Resolves with the message as it leaves the node, or as it reaches Catch with its `error`. */
  send(id, payload, properties = {}) {
    const { _msgid = `m${++this.#lastId}` } = properties;
    return new Promise((resolve) => {
      this.#waiting.set(_msgid, resolve);
      helper.getNode(id).receive({ _msgid, payload, ...properties });
    });
  }

  /** As `send`, for a message that must not fail. */
  async deliver(...given) {
    const message = await this.send(...given);
    assert.equal(message.error?.message, undefined);
    return message;
  }

  /** As `send`, for a message that must fail with this code and a text that matches. */
  async refuse(id, payload, code, text = /./, properties = {}) {
    const { error } = await this.send(id, payload, properties);
    assert.equal(error?.code, code, error?.message);
    assert.match(error.message, text);
  }

  /** Deploys again: `full`, or `nodes` for the changed ones alone. It waits for links that replace others. */
  async deploy(nodes, type = "full", { wait = true } = {}) {
    // The helper's own `setFlows` gives up after 300 ms, which a busy machine or a closing port can take.
    await Promise.all([once(helper._events, "flows:started"), helper._redNodes.setFlows(wire(nodes), {}, type)]);
    this.listen();
    if (wait) await Promise.all(nodes.map(({ id }) => helper.getNode(id)?.placard?.running?.starting));
  }

  /** The running link: `{ link, driver, virtual }`, with the simulation at `virtual.simulation`. */
  device(id = "link") {
    return helper.getNode(id).placard.running;
  }

  /** The characters on a virtual or mirrored device. */
  text(id = "link") {
    return this.device(id).virtual.simulation.text();
  }

  /** Each status that a node has shown. */
  statuses(id) {
    const node = helper.getNode(id);
    return node.status
      .getCalls()
      .filter(({ thisValue }) => thisValue === node)
      .map(({ args }) => args[0]);
  }

  /** The warnings and errors in Node-RED's log. */
  log() {
    return helper
      .log()
      .args.flatMap(([{ level, msg }]) =>
        level <= 30 && msg && !String(msg).includes("Deprecated call") ? [String(msg)] : [],
      );
  }

  async stop() {
    if (this.stopped) return;
    this.stopped = true;
    await helper.unload();
  }
}

/** Starts a flow, which stops by itself after the test. With a `userDir`, links save their state there. */
async function startFlow(nodes, settings = {}) {
  const flow = new Flow();
  helper.settings(settings.userDir ? settings : { ...settings, userDir: undefined });
  afterTest(() => flow.stop());
  await helper.load(MODULES, wire(nodes));
  flow.listen();
  return flow;
}

/** Runs one of Node-RED's own nodes, from a file such as `parsers/70-CSV`. Gives the way to pass a payload through it. */
async function startCoreNode(file, form) {
  const flow = new Flow();
  afterTest(() => flow.stop());
  await helper.load([...MODULES, require(join(core, "core", file))], wire([{ id: "core", ...form }]));
  flow.listen();
  return async (payload) => (await flow.deliver("core", payload)).payload;
}

/** A link node with the id "link". */
const link = (protocol, settings = {}) => ({ id: "link", type: "placard-link", protocol, ...settings });

/** A node on that link. */
const node = (id, type, form = {}) => ({ id, type, link: "link", ...form });

module.exports = { link, node, startCoreNode, startFlow };
