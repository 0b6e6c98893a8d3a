const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { existsSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { open } = require("node:fs/promises");
const { join } = require("node:path");
const sinon = require("sinon");
const { alpha } = require("../../..");
const { testConnection } = require("../../../dist/nodes/runtime/editor/test-connection");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, startFlow } = require("../../support/flow");
const { needs } = require("../../support/needs");
const { freePort, serialDevice, tcpClient, tcpDevice } = require("../../support/peers");
const { sleep, until } = require("../../support/wait");
const { CAFE, CAFE_AGAIN, NODES, signFlow, signLink, status } = require("./support");

describe("transports", () => {
  for (const [name, createDevice] of [
    ["tcp", () => tcpDevice()],
    ["serial", (context) => serialDevice(context)],
  ]) {
    it(`${name}: sends, notices an unplug while idle, and carries on by itself`, async function () {
      const device = await createDevice(this);
      const flow = await signFlow({ ...device.link, mirror: true });
      assert.deepEqual((await flow.deliver("text", "Café 21°")).placard, {
        delivery: "sent",
        warnings: [],
        virtual: false,
      });
      await until(() => device.text === CAFE);
      assert.deepEqual([status(flow), flow.text()], ["sent", "Café 21°"]);
      await device.unplug();
      await until(() => status(flow) === "disconnected");
      await device.plugIn();
      await until(() => device.text === CAFE + CAFE_AGAIN && status(flow) === "connected");
    });

    it(`${name}: frees the port in every deploy that changes the wire`, async function () {
      const device = await createDevice(this);
      const flow = await signFlow(device.link);
      for (let round = 0; round < 5; round++) {
        await flow.deploy([link("alpha", { gap: 0, ...device.link, baudRate: 9601 + round }), ...NODES]);
        await flow.deliver("text", `Round ${round}`);
      }
      assert.deepEqual(flow.log(), []);
    });
  }

  it("tcp: notices a device that vanished while it was being written to, and puts the content back", async function () {
    if (process.platform !== "linux") this.skip();
    this.timeout(90_000);
    const port = await freePort();
    const device = spawn(needs(this, "python3"), [join(__dirname, "vanishing-device.py"), port]);
    afterTest(() => device.kill());
    let heard = "";
    for (const stream of [device.stdout, device.stderr]) stream.on("data", (text) => (heard += text));
    await until(() => heard.includes("listening"));
    const flow = await signFlow({ transport: "tcp", host: "127.0.0.1", port });
    await flow.deliver("text", "Before");
    await until(() => /^1 .*Before/m.test(heard));
    await flow.deliver("text", "After");
    await until(() => /^2 .*After/m.test(heard), 60_000);
    assert.match(flow.log().join(), /No reply from 127.0.0.1/);
    assert.ok(flow.statuses("text").some(({ text }) => text === "disconnected"));
  });

  it("tcp: a read that gets no reply says that the sign may lack the file", async () => {
    const flow = await signFlow({ ...(await tcpDevice()).link, timeout: 50 });
    await flow.refuse("special", "read-picture", "TIMEOUT", /cable and address, and that the sign has a file/);
    await flow.refuse("special", "read-time", "TIMEOUT", /cable and address\.$/);
  });

  it("tcp: closes when idle, and reopening is no outage", async () => {
    const device = await tcpDevice();
    const flow = await signFlow({ ...device.link, idleClose: 30 });
    await flow.deliver("text", "Café 21°");
    await until(() => device.sockets.size === 0 && flow.device().link.state === "idle");
    assert.equal((await flow.deliver("text", "Café 21°")).placard.delivery, "skipped");
    await flow.deliver("special", { command: "set-time", time: "14:30" });
    await until(() => device.text === `${CAFE}\0\0\0\0\0\x01Z00\x02E 1430\x04`);
    assert.equal(device.connections, 2);
  });

  it("tcp: reopens a connection that has gone silent", async () => {
    const device = await tcpDevice();
    const flow = await signFlow({ ...device.link, timeout: 20 });
    for (let round = 0; round < 3; round++) await flow.refuse("special", "read-day", "TIMEOUT", /No reply/);
    await until(() => device.connections === 2);
  });

  it("tcp: logs once that a device keeps hanging up", async () => {
    const device = await tcpDevice((_, socket) => socket.end());
    const flow = await signFlow(device.link);
    await flow.deliver("text", "again");
    await until(() => device.connections >= 3);
    assert.deepEqual(flow.log(), ["The device closed the connection."]);
  });

  it("tcp: a connection test gives the reason why an idle link cannot open again", async () => {
    const device = await tcpDevice();
    const form = link("alpha", { ...device.link, idleClose: 10 });
    const flow = await startFlow([form, ...NODES]);
    await until(() => status(flow) === "idle");
    await device.unplug();
    const registry = { links: new Map([["link", { running: flow.device() }]]) };
    assert.match(
      (await testConnection({ RED: require("node-red"), registry, body: form })).message,
      /refused the connection/,
    );
  });

  it("tcp: never takes a stale or foreign reply for the answer", async () => {
    const reply = (body) => `\x01000\x02${body}\x04`;
    const device = await tcpDevice((bytes, socket) => socket.write(reply("E 0900") + reply("E&6")));
    const flow = await signFlow(device.link);
    await until(() => device.sockets.size === 1);
    for (const socket of device.sockets) socket.write(reply("E&1"));
    await until(() =>
      flow
        .device()
        .link.log.since(0)
        .some(({ kind }) => kind === "in"),
    );
    assert.deepEqual((await flow.deliver("special", "read-day")).payload, { day: "friday" });
  });

  it("tcp: keeps the link for one flow when another's node is removed", async () => {
    const device = await tcpDevice();
    const flow = await signFlow(device.link);
    await flow.deliver("text", "one");
    const { link: running } = flow.device();
    const listeners = running.listenerCount("status");
    await flow.deploy([signLink(device.link), NODES[0]], "nodes");
    await flow.deliver("text", "two");
    assert.deepEqual([device.connections, running.listenerCount("status")], [1, listeners - 1]);
  });

  it("tcp-server: gives each device that dials in its content, in place of the one before", async () => {
    const port = await freePort();
    const flow = await signFlow({ transport: "tcp-server", port });
    await until(() => status(flow) === "listening");
    const sent = flow.deliver("text", "Café 21°");
    const first = await tcpClient(port);
    await sent;
    const second = await tcpClient(port);
    await until(() => first.text === CAFE && second.text === CAFE_AGAIN && first.socket.destroyed);
  });

  it("tcp-server: reports a port that is taken, and gets it when it is free", async () => {
    const squatter = await tcpDevice();
    const flow = await signFlow({ transport: "tcp-server", port: squatter.port });
    await until(() => /in use/.test(flow.log().join()));
    await squatter.unplug();
    await until(() => status(flow) === "listening");
  });

  it("udp: sends each frame as one packet, reads replies, and works after a deploy", async () => {
    const [socket, packets] = [createSocket("udp4"), []];
    socket.on("message", (bytes, { port }) => {
      packets.push(bytes.toString("latin1"));
      if (bytes.includes("F&")) socket.send("\x01000\x02E&6\x0300A6\x04", port, "127.0.0.1");
    });
    await once(socket.bind(0, "127.0.0.1"), "listening");
    afterTest(() => socket.close());
    const settings = { transport: "udp", host: "127.0.0.1", port: socket.address().port, gap: 0 };
    const flow = await signFlow(settings);
    await flow.deliver("text", "Café 21°");
    await flow.deploy([signLink({ ...settings, maxQueue: 9 }), ...NODES]);
    await flow.device().link.opened();
    assert.deepEqual((await flow.deliver("special", "read-day")).payload, { day: "friday" });
    assert.deepEqual([packets[0], packets[2]], [CAFE, CAFE]);
  });

  it("udp: refuses a frame that no packet can hold, and stays up", async () => {
    const socket = createSocket("udp4");
    await once(socket.bind(0, "127.0.0.1"), "listening");
    afterTest(() => socket.close());
    const flow = await signFlow({ transport: "udp", host: "127.0.0.1", port: socket.address().port, maxWait: 1000 });
    const run = (wire) => wire.send(Buffer.alloc(65_508), "A picture");
    await assert.rejects(flow.device().link.submit({ label: "A", size: 1, place: "A", run }), { code: "TOO_LARGE" });
    assert.equal((await flow.deliver("text", "Next")).placard.delivery, "sent");
    assert.deepEqual(flow.log(), []);
  });

  it("file: notices that the file has gone, and writes to the one that replaces it", async () => {
    const path = join(temporaryFolder(), "lp0");
    writeFileSync(path, "");
    const flow = await signFlow({ transport: "file", path });
    await flow.deliver("text", "Café 21°");
    rmSync(path);
    await until(() => status(flow) === "disconnected", 8000);
    writeFileSync(path, "");
    await until(() => readFileSync(path, "latin1") === CAFE_AGAIN);
  });

  it("file: writes to a device that cannot be read, as a one-way USB printer", async function () {
    const device = await serialDevice(this);
    const handle = await open(__filename);
    const read = sinon.stub(Object.getPrototypeOf(handle), "read");
    read.rejects(Object.assign(new Error("invalid argument"), { code: "EINVAL" }));
    afterTest(() => read.restore());
    await handle.close();
    const flow = await signFlow({ transport: "file", path: device.path, maxWait: 2000 });
    await until(() => read.called);
    assert.equal((await flow.deliver("text", "Café 21°")).placard.delivery, "sent");
    await until(() => device.text === CAFE);
    assert.deepEqual(flow.log(), []);
  });

  it("file: waits for the file, and never creates it", async () => {
    const path = join(temporaryFolder(), "lp0");
    const flow = await signFlow({ transport: "file", path });
    const sent = flow.deliver("text", "Café 21°");
    await until(() => /no such port/.test(flow.log().join()));
    assert.equal(existsSync(path), false);
    writeFileSync(path, "");
    await sent;
    assert.equal(readFileSync(path, "latin1"), CAFE);
  });

  it("file: reads the answers of a character device", async function () {
    const sign = alpha.createEmulator();
    const device = await serialDevice(this, (bytes, stream) => stream.write(sign.write(bytes)));
    const flow = await signFlow({ transport: "file", path: device.path });
    assert.equal((await flow.deliver("special", "read-memory-pool")).payload.pool, 5482);
  });

  it("virtual: lets other software drive the emulator on a port", async () => {
    const port = await freePort();
    const flow = await signFlow({ port });
    const client = await tcpClient(port);
    client.socket.write("\x01Z00\x02ACFILE C\x04\x01Z00\x02AAHELLO\x04\x01Z00\x02BA\x04");
    await until(() => flow.text() === "HELLO" && client.text.includes("AAHELLO\x0301FB\x04"));
    assert.ok(
      flow
        .device()
        .link.log.since(0)
        .some(({ meaning }) => meaning.startsWith("Dropped TEXT file C")),
    );
  });

  it("a flood of 2,000 messages builds no backlog, and the last one is the last frame", async () => {
    const device = await tcpDevice();
    const flow = await signFlow({ ...device.link, gap: 50 });
    const ends = [];
    let framesBefore;
    for (let count = 1; count <= 2000; count++) {
      framesBefore = flow.device().link.wire?.sideEffectCount;
      ends.push(flow.send("text", count));
      assert.ok(flow.device().link.queue.length <= 2);
      if (count % 100 === 0 && count < 2000) await sleep(5);
    }
    const deliveries = (await Promise.all(ends)).map(({ placard }) => placard.delivery);
    assert.deepEqual([deliveries.at(-1), [...new Set(deliveries)].sort()], ["sent", ["sent", "superseded"]]);
    assert.ok(flow.device().link.wire.sideEffectCount - framesBefore <= 2);
    await until(() => device.text.endsWith("2000\x04"));
  });
});
