// What the benchmarks share: interleaved timing, medians, and an embedded Node-RED.
const { mkdtempSync, rmSync } = require("node:fs");
const { createServer } = require("node:http");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { prepareUserDir } = require("../scripts/user-dir");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 4 });

/**
 * The median milliseconds of one call of each contender. They take turns, in alternating order, and each call gets a
 * number of its own from which to vary its input. The first `warmUp` rounds are not counted.
 */
async function race(contenders, { rounds = 15, calls = 1, warmUp = 3 } = {}) {
  const times = contenders.map(() => []);
  for (let round = -warmUp; round < rounds; round++) {
    const order = round % 2 ? [...contenders.keys()].reverse() : contenders.keys();
    for (const at of order) {
      const started = performance.now();
      for (let call = 0; call < calls; call++) await contenders[at]((round + warmUp) * calls + call);
      if (round >= 0) times[at].push((performance.now() - started) / calls);
    }
  }
  return times.map(median);
}

/** The longest time, in milliseconds, for which `work` kept a 1 ms timer from running. */
async function longestPause(work) {
  let [last, longest] = [performance.now(), 0];
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work();
  tick();
  clearInterval(timer);
  return longest;
}

/** Prints one row. `met` is left out where there is no target. */
function report(work, result, met) {
  console.log(`| ${work} | ${result} | ${met === undefined ? "" : met ? "met" : "MISSED"} |`);
}

/** Runs `work` with a real Node-RED in this process, then ends the process. */
async function withNodeRed(work) {
  const RED = require("node-red");
  const userDir = mkdtempSync(join(tmpdir(), "placard-bench-"));
  prepareUserDir(userDir, { flows: [] });
  const server = createServer((request, response) => RED.httpAdmin(request, response));
  RED.init(server, {
    ...require(join(userDir, "settings.js")),
    userDir,
    httpAdminRoot: "/",
    logging: { console: { level: "fatal" } },
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const started = () => new Promise((resolve) => RED.events.once("flows:started", resolve));
  await Promise.all([started(), RED.start()]);
  const place = (node) => (node.type === "placard-link" ? node : { z: "tab", x: 1, y: 1, wires: [], ...node });
  const deploy = (nodes) =>
    Promise.all([
      started(),
      RED.runtime.flows.setFlows({
        flows: { flows: [{ id: "tab", type: "tab" }, ...nodes.map(place)] },
        deploymentType: "full",
      }),
    ]);

  const waiting = new Map();
  let count = 0;
  /** Resolves with the message once its node is done with it. The hook is there only while something waits. */
  const send = (id, payload, properties) =>
    new Promise((resolve, reject) => {
      if (waiting.size === 0) RED.hooks.add("onComplete.bench", completed);
      waiting.set(`bench${++count}`, (message, error) => (error ? reject(error) : resolve(message)));
      RED.nodes.getNode(id).receive({ _msgid: `bench${count}`, payload, ...properties });
    });
  const completed = ({ msg, error }) => {
    const end = waiting.get(msg._msgid);
    if (waiting.delete(msg._msgid) && waiting.size === 0) RED.hooks.remove("onComplete.bench");
    end?.(msg, error);
  };

  try {
    await work({
      RED,
      deploy,
      send,
      url: `http://127.0.0.1:${server.address().port}/`,
      device: (id) => RED.nodes.getNode(id).placard.running,
    });
  } finally {
    await RED.stop();
    rmSync(userDir, { recursive: true, force: true });
  }
  process.exit();
}

module.exports = { figure, longestPause, median, race, report, withNodeRed };
