const { alpha } = require("../..");
const { node } = require("../support/flow");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");

const NODES = [
  node("text", "alpha-text"),
  node("string", "alpha-string"),
  node("picture", "alpha-picture"),
  node("special", "alpha-special", { allowDangerous: true }),
];
const LOGO = { width: 2, height: 2, data: Buffer.from("ff0000ff00ff00ff000000ffff0000ff", "hex") };

/** An emulated sign behind a real socket. `take()` gives the commands that it has been sent since the last call. */
async function tcpSign(options) {
  let emulator = alpha.createEmulator(options);
  const sign = await tcpDevice((bytes, socket) => socket.write(emulator.write(bytes)));
  let taken = 0;
  return Object.assign(sign, {
    settings: { ...sign.link, ...options, gap: 0, settle: 0, serialServer: false },
    shown: () => emulator.text(),
    /** Sends it a command behind the link's back. */
    tell: (command) => emulator.write(Buffer.from(`\x01Z00\x02${command}\x04`, "latin1")),
    losePower: () => (emulator = alpha.createEmulator(options)),
    take() {
      const commands = [...sign.text.matchAll(/\x02([^\x04]*)\x04/g)].map(([, command]) => command);
      return commands.slice(taken, (taken = commands.length));
    },
  });
}

const idle = (flow) => until(() => flow.device().link.state === "connected" && flow.device().link.queue.length === 0);
const read = async (flow, command, fields) => (await flow.deliver("special", { command, ...fields })).payload;

module.exports = { idle, LOGO, NODES, read, tcpSign };
