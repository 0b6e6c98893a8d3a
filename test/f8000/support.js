// Terminals for the tests: s3270, our emulator on a socket, and the virtual one.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { connect, createServer } = require("node:net");
const { createInterface } = require("node:readline");
const { f8000 } = require("../../dist/src");
const { readSettings } = require("../../dist/src/protocol/settings");
const { Emulator } = require("../../dist/src/f8000/emulator/emulator");
const { LINK, resolveModel } = require("../../dist/src/f8000/settings");
const { afterTest } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { needs } = require("../support/needs");
const { freePort, tcpClient } = require("../support/peers");
const { sleep, until } = require("../support/wait");

const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const modelFor = (options = {}) => resolveModel(readSettings(LINK, options));

/** The emulator with its insides open, `write` for the host's bytes, and the `notes` that it has made. */
function emulatorFor(options, unit = "0/0") {
  const notes = [];
  const emulator = new Emulator(modelFor(options), unit, (note) => notes.push(note));
  return Object.assign(emulator, { notes, write: emulator.connect() });
}

/** Starts s3270. `tell(action)` gives `{ ok, data, status }`, and `run(...actions)` insists that they work. */
function startS3270(context, ...options) {
  const usual = ["-utf8", "-model", "3279-2", "-codepage", "cp037", "-clear", "blankFill"];
  const child = spawn(needs(context, "s3270"), [...usual, ...options]);
  afterTest(() => child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const tell = async (action) => {
    child.stdin.write(`${action}\n`);
    const answer = [];
    while (!/^(ok|error)$/.test(answer.at(-1))) {
      const { value, done } = await lines.next();
      assert.ok(!done, "s3270 has ended");
      answer.push(value);
    }
    const [status, verdict] = answer.splice(-2);
    return { ok: verdict === "ok", status: status.split(" "), data: answer.map((line) => line.slice("data: ".length)) };
  };
  const run = async (...actions) => {
    let answer;
    for (const action of actions) {
      answer = await tell(action);
      assert.ok(answer.ok, `${action}: ${answer.data}`);
    }
    return answer;
  };
  const text = async () =>
    (await run("Ascii()")).data
      .map((line) => line.trimEnd())
      .join("\n")
      .trimEnd();
  return { tell, run, text, shows: (pattern) => until(async () => pattern.test(await text())) };
}

/** A flow with the nodes "screen" and "input". What the latter emits is in `flow.output2`. */
async function startHost(settings = {}, { screen, input, others = [], userDir } = {}) {
  const nodes = [
    link("f8000", settings),
    node("screen", "f8000-screen", screen),
    node("input", "f8000-input", { wires: [["output2"]], ...input }),
    ...others,
  ];
  const flow = Object.assign(await startFlow(nodes, { userDir }), { nodes });
  await flow.device().link.opened();
  let taken = 0;
  return Object.assign(flow, {
    type: (text) => flow.device().virtual.operate("keyboard", text),
    press: (...keys) => keys.forEach((key) => flow.device().virtual.operate(key, true)),
    lamp: (name) =>
      flow
        .device()
        .virtual.simulation.controls()
        .find((control) => control.name === name).on,
    shows: (pattern) => until(() => pattern.test(flow.text())),
    unlocked: () => until(() => !flow.lamp("inhibited")),
    /** Sends a screen node the message of a key, with another payload. */
    answer: (input, payload, more) =>
      flow.deliver("screen", payload, { terminal: input.terminal, placard: input.placard, ...more }),
    wireLog: () => flow.device().link.log.since(0),
    nextInput: async () => (await until(() => flow.output2.length > taken)) && flow.output2[taken++],
  });
}

async function startServer(settings, forms) {
  const port = await freePort();
  return Object.assign(await startHost({ model: "tn3270", transport: "tcp-server", port, ...settings }, forms), {
    port,
  });
}

/** Our emulator as a client of a listening link. */
async function dialIn(port, options = { model: "tn3270" }) {
  const client = await tcpClient(port);
  const emulator = f8000.createEmulator(options);
  const take = (bytes) => client.socket.write(emulator.write(bytes));
  client.chunks.forEach(take);
  client.socket.on("data", take);
  return Object.assign(client, {
    type: emulator.type,
    press: (key) => client.socket.write(emulator.press(key)),
    shows: (pattern) => until(() => pattern.test(emulator.text())),
  });
}

/** Passes bytes on after `delay` in each direction. Between `hold` and `release`, they stay under way. */
async function delayingRelay(port, delay = 30) {
  let held;
  let resume;
  const server = createServer({ noDelay: true }, (client) => {
    const host = connect({ host: "127.0.0.1", port, noDelay: true });
    for (const [from, to] of [
      [client, host],
      [host, client],
    ]) {
      let last = Promise.resolve();
      afterTest(() => from.destroy());
      from.on("error", () => {}).on("close", () => to.destroy());
      from.on("data", (bytes) => {
        last = Promise.all([last, held, sleep(delay)]).then(() => to.write(bytes));
      });
    }
  }).listen(0, "127.0.0.1");
  afterTest(() => server.close());
  await once(server, "listening");
  return {
    port: server.address().port,
    hold: () => void (held = new Promise((resolve) => (resume = resolve))),
    release: () => resume(),
  };
}

module.exports = { delayingRelay, dialIn, emulatorFor, hex, modelFor, startHost, startS3270, startServer };
