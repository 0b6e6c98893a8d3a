const assert = require("node:assert/strict");
const { execFileSync, spawn } = require("node:child_process");
const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { chmodSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } = require("node:fs");
const { open } = require("node:fs/promises");
const { join } = require("node:path");
const { SerialPort, SerialPortMock } = require("serialport");
const sinon = require("sinon");
const { alpha } = require("../../..");
const { testConnection } = require("../../../dist/nodes/runtime/editor/test-connection");
const { openSerial } = require("../../../dist/src/link/transports/serial");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { needs } = require("../../support/needs");
const { freePort, serialDevice, tcpClient, tcpDevice } = require("../../support/peers");
const { sleep, until } = require("../../support/wait");

/** Table 4's frame, with Appendix I's codes for é and °. */
const CAFE = '\0\0\0\0\0\x01Z00\x02AA\x1b b\x1c1Caf\x08" 21\x08I\x04';
/** What puts it back starts by ending any alert. */
const CAFE_AGAIN = `\0\0\0\0\0\x01Z00\x02A0\x04${CAFE}`;
const LINE = { baudRate: 9600, dataBits: 8, parity: "none", stopBits: 1 };
const NODES = [node("text", "alpha-text"), node("special", "alpha-special")];
/** A link that sends nothing but what it is given, and that again after an outage. */
const signLink = (settings) => link("alpha", { gap: 0, memory: "manual", serialServer: false, ...settings });
const signFlow = (settings) => startFlow([signLink(settings), ...NODES]);
const status = (flow) => flow.statuses("text").at(-1).text;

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

  it("serial: reads replies, and counts a frame's time on the line from the baud rate", async function () {
    const sign = alpha.createEmulator();
    const device = await serialDevice(this, (bytes, stream) => stream.write(sign.write(bytes)));
    const flow = await signFlow({ ...device.link, baudRate: "1200" });
    await flow.device().link.opened();
    const started = performance.now();
    await flow.deliver("text", "Café 21°");
    assert.ok(performance.now() - started >= (CAFE.length * 10 * 1000) / 1200 - 1);
    assert.deepEqual((await flow.deliver("special", "read-text")).payload, { label: "A", text: "Café 21°" });
  });

  it("tcp: a read that gets no reply says that the sign may lack the file", async () => {
    const flow = await signFlow({ ...(await tcpDevice()).link, timeout: 50 });
    await flow.refuse("special", "read-picture", "TIMEOUT", /cable and address, and that the sign has a file/);
    await flow.refuse("special", "read-time", "TIMEOUT", /cable and address\.$/);
  });

  it("serial: hands the line settings to the binding, at any rate", async () => {
    SerialPortMock.binding.createPort("/dev/mock");
    let given;
    class Port extends SerialPortMock {
      constructor(options) {
        super((given = options));
      }
    }
    const channel = await openSerial(
      "/dev/mock",
      { baudRate: 31_250, dataBits: 7, parity: "even", stopBits: 2, flowControl: "rts-cts" },
      Port,
    );
    await channel.close("graceful");
    await channel.close("abrupt");
    assert.deepEqual(given, {
      path: "/dev/mock",
      baudRate: 31_250,
      dataBits: 7,
      parity: "even",
      stopBits: 2,
      rtscts: true,
      xon: false,
      autoOpen: false,
    });
    await assert.rejects(channel.write(Buffer.from("x")), /closed/);
  });

  it("serial: notices an unplug that falls between two reads", async function () {
    const device = await serialDevice(this);
    let port;
    class Port extends SerialPort {
      constructor(options) {
        port = super(options);
      }
    }
    const channel = await openSerial(device.path, { ...LINE, flowControl: "none" }, Port);
    afterTest(() => channel.close("abrupt"));
    await device.unplug();
    let problem;
    channel.listen(assert.fail, (error) => (problem = error.message));
    assert.match(await until(() => problem, 8000), /unplugged/);
    await channel.close("abrupt");
    assert.equal(port.isOpen, false);
  });

  it("serial: discards what flow control holds back, even in a graceful close", async () => {
    SerialPortMock.binding.createPort("/dev/held");
    let flushes = 0;
    class Port extends SerialPortMock {
      drain(done) {
        this.drained = done;
      }
      flush(done) {
        this.drained?.();
        flushes++;
        super.flush(done);
      }
    }
    const channel = await openSerial("/dev/held", { ...LINE, flowControl: "rts-cts" }, Port);
    channel.write(Buffer.from("x")).catch(() => {});
    await channel.close("graceful");
    assert.equal(flushes, 1);
  });

  it("serial: says that mark and space parity need Windows", async function () {
    const flow = await signFlow({ ...(await serialDevice(this)).link, parity: "mark" });
    assert.match(await until(() => flow.device().link.problem), /only on Windows/);
  });

  it("serial: names both links that ask for one port, through a symbolic link too", async function () {
    const device = await serialDevice(this);
    const alias = join(temporaryFolder(), "by-id");
    symlinkSync(device.path, alias);
    const flow = await startFlow([
      link("alpha", { ...device.link, name: "Hall" }),
      link("alpha", { ...device.link, id: "second", name: "Yard", path: alias }),
    ]);
    await until(() => /"(Hall|Yard)" and "(Hall|Yard)" both use/.test(flow.log().join()));
  });

  it("serial: names the group to join when it may not open the port", async function () {
    const device = await serialDevice(this);
    chmodSync(device.path, 0);
    // Root may open anything, so the link runs in a process that has given that up.
    const script = `
      const { Device } = require("./protocol/device"), { readSettings } = require("./protocol/settings");
      const { protocol } = require("./alpha/protocol");
      require("serialport");
      if (process.getuid() === 0) process.setuid(65534);
      const { link } = new Device(protocol, readSettings(protocol, ${JSON.stringify(device.link)}));
      link.opened().catch((error) => console.log(error.message)).then(() => link.close());`;
    const said = execFileSync(process.execPath, ["-e", script], { cwd: join(__dirname, "../../../dist/src") });
    assert.match(String(said), /No permission.*dialout group/);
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

  it("a flood of 10,000 messages builds no backlog, and the last one is the last frame", async () => {
    const device = await tcpDevice();
    const flow = await signFlow({ ...device.link, gap: 50 });
    const ends = [];
    let framesBefore;
    for (let count = 1; count <= 10_000; count++) {
      framesBefore = flow.device().link.wire?.commitments;
      ends.push(flow.send("text", count));
      assert.ok(flow.device().link.queue.length <= 2);
      if (count % 100 === 0 && count < 10_000) await sleep(5);
    }
    const deliveries = (await Promise.all(ends)).map(({ placard }) => placard.delivery);
    assert.deepEqual([deliveries.at(-1), [...new Set(deliveries)].sort()], ["sent", ["sent", "superseded"]]);
    assert.ok(flow.device().link.wire.sideEffectCount - framesBefore <= 2);
    await until(() => device.text.endsWith("10000\x04"));
  });
});
