// Real other ends for a link: sockets on loopback, and pseudo-terminals.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { existsSync } = require("node:fs");
const { connect, createServer } = require("node:net");
const { join } = require("node:path");
const { afterTest, temporaryFolder } = require("./cleanup");
const { needs } = require("./needs");
const { until } = require("./wait");

const PORTS_PER_PROCESS = 200;
let portsTaken = 0;

/**
 * A port that stays free until it is used, and while its device is unplugged. Each test process has a block of its
 * own, below the range from which the system gives ports to anyone who asks.
 */
async function freePort() {
  for (let tries = 0; tries < PORTS_PER_PROCESS; tries++) {
    const port = 11_000 + (process.pid % 100) * PORTS_PER_PROCESS + (portsTaken++ % PORTS_PER_PROCESS);
    const server = createServer().listen(port, "127.0.0.1");
    try {
      await once(server, "listening");
    } catch {
      continue;
    }
    await once(server.close(), "close");
    return port;
  }
  throw new Error("Every port of this process's block is in use.");
}

/** Keeps what a peer has received. `text` has one character for each byte. */
class Recording {
  chunks = [];

  get bytes() {
    return Buffer.concat(this.chunks);
  }

  get text() {
    return this.bytes.toString("latin1");
  }
}

/** A device on a TCP port. `onData(bytes, socket)` may answer. */
async function tcpDevice(onData = () => {}) {
  const device = Object.assign(new Recording(), { port: await freePort(), connections: 0, sockets: new Set() });
  let server;
  device.plugIn = async () => {
    server = createServer((socket) => {
      device.connections++;
      device.sockets.add(socket);
      socket.on("error", () => {}).on("close", () => device.sockets.delete(socket));
      socket.on("data", (bytes) => {
        device.chunks.push(bytes);
        onData(bytes, socket);
      });
    });
    await once(server.listen(device.port, "127.0.0.1"), "listening");
  };
  device.unplug = async () => {
    for (const socket of device.sockets) socket.destroy();
    if (server.listening) await once(server.close(), "close");
  };
  await device.plugIn();
  device.link = { transport: "tcp", host: "127.0.0.1", port: device.port };
  afterTest(device.unplug);
  return device;
}

/** A device that dials in to a listening link. */
async function tcpClient(port) {
  const client = new Recording();
  await until(async () => {
    client.socket = connect(port, "127.0.0.1");
    return once(client.socket, "connect");
  });
  client.socket.on("error", () => {}).on("data", (bytes) => client.chunks.push(bytes));
  afterTest(() => client.socket.destroy());
  return client;
}

/** A device on a pseudo-terminal at `path`. `onData(bytes, stream)` may answer. Ending socat unplugs it. */
async function serialDevice(context, onData = () => {}) {
  const program = needs(context, "socat");
  const device = Object.assign(new Recording(), { path: join(temporaryFolder(), "tty") });
  let socat;
  device.plugIn = async () => {
    socat = spawn(program, [`pty,raw,echo=0,link=${device.path}`, "stdio"]);
    socat.stdin.on("error", () => {});
    socat.stdout.on("data", (bytes) => {
      device.chunks.push(bytes);
      onData(bytes, socat.stdin);
    });
    await until(() => existsSync(device.path));
  };
  device.unplug = async () => {
    if (socat.exitCode === null && socat.kill()) await once(socat, "exit");
  };
  await device.plugIn();
  device.link = { transport: "serial", path: device.path };
  afterTest(device.unplug);
  return device;
}

/** Puts `delay` milliseconds between a client and a port, in each direction. */
async function delayingRelay(target, delay) {
  const pass = (from, to) => {
    from.on("error", () => {}).on("data", (bytes) => setTimeout(() => to.write(bytes), delay));
    from.on("close", () => setTimeout(() => to.destroy(), delay));
  };
  return relay((client) => {
    const server = connect(target, "127.0.0.1");
    pass(client, server);
    pass(server, client);
  });
}

/**
 * A network adapter with a serial line of `rate` bytes a second behind it. Like a real one it takes bytes as fast as they
 * come, and drops those that it still has when its client hangs up. `mostHeld` is the longest that its backlog has been.
 */
async function serialServer(target, rate) {
  const adapter = await relay((client) => {
    const line = connect(target, "127.0.0.1").setNoDelay(true);
    let held = Buffer.alloc(0);
    let drainedTo = performance.now();
    const drain = () => {
      const count = Math.min(held.length, Math.floor(((performance.now() - drainedTo) * rate) / 1000));
      if (count > 0) line.write(held.subarray(0, count));
      held = held.subarray(count);
      drainedTo = held.length > 0 ? drainedTo + (count * 1000) / rate : performance.now();
    };
    const timer = setInterval(drain, 5);
    client.setNoDelay(true).on("error", () => {});
    client.on("data", (bytes) => {
      drain();
      held = Buffer.concat([held, bytes]);
      adapter.mostHeld = Math.max(adapter.mostHeld, held.length);
    });
    client.on("close", () => {
      drain();
      clearInterval(timer);
      line.end();
    });
    line.on("error", () => {}).on("data", (bytes) => client.write(bytes));
    line.on("close", () => client.destroy());
  });
  return Object.assign(adapter, { mostHeld: 0 });
}

async function relay(onClient) {
  const clients = new Set();
  const server = createServer((client) => {
    clients.add(client.on("close", () => clients.delete(client)));
    onClient(client);
  });
  const port = await freePort();
  await once(server.listen(port, "127.0.0.1"), "listening");
  afterTest(() => {
    for (const client of clients) client.destroy();
    server.close();
  });
  return { port };
}

module.exports = { delayingRelay, serialServer, freePort, serialDevice, tcpClient, tcpDevice };
