const { once } = require("node:events");
const { createServer } = require("node:net");
const { readSettings } = require("../../dist/src/protocol/settings");
const { loadProtocol } = require("../../dist/src/protocols");

const nothing = () => {};

function createSimulation(link) {
  const protocol = loadProtocol(link.protocol);
  return protocol.createSimulation(readSettings(protocol, { ...link, transport: "virtual" }), {
    changed: nothing,
    note: nothing,
    hangUp: nothing,
  });
}

/** An emulated device behind a real TCP port, with the ways in which a network and a device go wrong. */
async function faultyDevice(link, onReceive = nothing) {
  const simulation = createSimulation(link);
  const connections = new Set();
  let lateUntil = 0;
  const server = createServer((socket) => {
    const connection = { socket, dead: false };
    let replies = Promise.resolve();
    const port = simulation.connect((bytes) => {
      const delay = lateUntil - Date.now();
      replies = replies
        .then(() => delay > 0 && new Promise((resolve) => setTimeout(resolve, delay)))
        .then(() => connection.dead || socket.write(bytes));
    });
    connections.add(connection);
    socket.setNoDelay(true).on("error", nothing);
    socket.on("close", () => connections.delete(connection) && port.close?.());
    socket.on("data", (bytes) => {
      if (connection.dead) return;
      onReceive(bytes);
      port.receive(bytes);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const drop = () => connections.forEach(({ socket }) => socket.resetAndDestroy());
  return {
    simulation,
    link: { type: "placard-link", transport: "tcp", host: "127.0.0.1", port: server.address().port, ...link },
    faults: {
      dropped: drop,
      /** Nothing gets through either way, until a reset ends it as a restarted device's would. */
      "half-open": (ms) =>
        connections.forEach((connection) => {
          connection.dead = true;
          setTimeout(() => connection.socket.destroy(), ms);
        }),
      noise: (_, bytes) => connections.forEach(({ socket }) => socket.write(bytes)),
      "late replies": (ms) => (lateUntil = Date.now() + ms),
    },
    close() {
      drop();
      server.close();
      simulation.close?.();
    },
  };
}

module.exports = { createSimulation, faultyDevice };
