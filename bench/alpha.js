// alpha-text with encodeOnly against a function node that builds the same frame, each into a core tcp out node.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { createServer } = require("node:net");
const { setImmediate: turn, setTimeout: sleep } = require("node:timers/promises");
const { figure, race, report, withNodeRed } = require("./measure");

const MESSAGES = 20_000;
const BURST = 200;
const FRAME = 28;
const FUNCTION =
  'msg.payload = Buffer.from("\\0\\0\\0\\0\\0\\x01Z00\\x02AA\\x1b b\\x1c1" + msg.payload + "\\x04", "latin1"); return msg;';

async function createSink() {
  const sink = { bytes: 0, last: "" };
  const server = createServer((socket) =>
    socket.on("data", (bytes) => {
      sink.bytes += bytes.length;
      sink.last = (sink.last + bytes.subarray(-FRAME).toString("latin1")).slice(-FRAME);
      if (sink.bytes >= MESSAGES * FRAME) sink.full();
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(sink, { port: server.address().port, connected: once(server, "connection") });
}

void withNodeRed(async ({ RED, deploy }) => {
  const sinks = [await createSink(), await createSink()];
  await deploy([
    { id: "in0", type: "alpha-text", encodeOnly: true, wires: [["out0"]] },
    { id: "in1", type: "function", func: FUNCTION, outputs: 1, wires: [["out1"]] },
    ...sinks.map(({ port }, at) => ({ id: `out${at}`, type: "tcp out", beserver: "client", host: "127.0.0.1", port })),
  ]);
  await Promise.all(sinks.map(({ connected }) => connected));
  await sleep(100);
  const contender = (sink, at) => async (round) => {
    const full = new Promise((resolve) => Object.assign(sink, { bytes: 0, full: resolve }));
    const node = RED.nodes.getNode(`in${at}`);
    for (let count = 0; count < MESSAGES; count++) {
      node.receive({ payload: `No ${1_000_000 + round * MESSAGES + count}` });
      if (count % BURST === 0) await turn();
    }
    await full;
  };
  const [ours, theirs] = (await race(sinks.map(contender))).map((ms) => (MESSAGES * 1000) / ms);
  assert.equal(sinks[0].last, sinks[1].last);
  report(
    "`alpha-text` into `tcp out`",
    `${figure(ours)} a second; a function node ${figure(theirs)}: ${figure(ours / theirs)} of its rate`,
    ours / theirs >= 1,
  );
});
