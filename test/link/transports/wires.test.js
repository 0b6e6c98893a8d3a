// Serial servers, modem lines, terminal devices, USB printers and shared ports.
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { setImmediate: turn } = require("node:timers/promises");
const { SerialPortMock } = require("serialport");
const sinon = require("sinon");
const { escpos } = require("../../..");
const { openFile } = require("../../../dist/src/link/transports/file");
const { openSerial } = require("../../../dist/src/link/transports/serial");
const { listenShared } = require("../../../dist/src/link/transports/shared-port");
const { grey, networkPrinter } = require("../../escpos/support");
const { afterTest } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { freePort, serialDevice, serialServer, tcpClient } = require("../../support/peers");
const { sleep, until } = require("../../support/wait");

const LINE = { transport: "serial", baudRate: 115_200, dataBits: 8, parity: "none", stopBits: 1, flowControl: "none" };
const PRINT = node("print", "escpos-print");
/** About 12 KB, which takes a second at 115,200 baud. */
const PICTURE = [{ image: grey(512, 190, (x, y) => ((x + y) % 3) * 127) }, { text: "The end" }];

describe("behind a serial server", () => {
  async function printThrough(settings) {
    const device = await networkPrinter({ model: "tm-t20" });
    const adapter = await serialServer(device.port, 11_520);
    const flow = await startFlow([
      link("escpos", { ...device.link, port: adapter.port, baudRate: 115_200, ...settings }),
      PRINT,
    ]);
    return { device, adapter, flow, message: await flow.send("print", PICTURE) };
  }

  for (const serverSetting of [true, false]) {
    it(`an idle close ${serverSetting ? "waits for the line" : "loses the end of a job without the setting"}`, async () => {
      const { device, flow, message } = await printThrough({
        serialServer: serverSetting,
        confirm: "off",
        idleClose: 300,
      });
      await until(() => flow.device().link.state === "idle" && device.sockets.size === 0);
      assert.deepEqual([message.placard.delivery, device.printer.text().includes("The end")], ["sent", serverSetting]);
    });
  }

  it("a reply is waited for from when the line is done, and the adapter builds no backlog", async () => {
    const { adapter, message } = await printThrough({ serialServer: true });
    assert.equal(message.placard.delivery, "confirmed");
    assert.ok(adapter.mostHeld < 9000, `${adapter.mostHeld} bytes`);
  });
});

describe("serial lines", () => {
  async function openMock(settings, prepare = () => {}) {
    const path = `/dev/mock${Math.random()}`;
    SerialPortMock.binding.createPort(path, { record: true });
    const opened = {};
    class Port extends SerialPortMock {
      open(done) {
        super.open((error) => {
          opened.port = this;
          prepare(this);
          done(error);
        });
      }
    }
    opened.channel = await openSerial(path, { ...LINE, ...settings }, Port);
    afterTest(() => opened.channel.close("abrupt"));
    return opened;
  }

  it("set DTR and RTS if either is asked for, and otherwise leave them", async () => {
    for (const [settings, calls] of [
      [{}, []],
      [{ rts: true }, [[{ dtr: true, rts: true }]]],
      [{ dtr: false }, [[{ dtr: false, rts: true }]]],
    ]) {
      const { port } = await openMock(settings, ({ port: binding }) => sinon.spy(binding, "set"));
      assert.deepEqual(port.port.set.args, calls);
    }
  });

  it("under DTR/DSR send only while DSR is up, and little after it drops", async () => {
    let limit = 0;
    const { channel, port } = await openMock({ flowControl: "dtr-dsr" }, ({ port: binding }) => {
      binding.get = async () => ({ dsr: binding.recording.length < limit });
    });
    const written = channel.write(Buffer.alloc(1000));
    await sleep(60);
    assert.equal(port.port.recording.length, 0);
    limit = 100;
    await until(() => port.port.recording.length >= 100);
    await sleep(60);
    assert.ok(port.port.recording.length <= 100 + 64);
    limit = Infinity;
    await written;
    assert.equal(port.port.recording.length, 1000);
  });

  it("let only one stalled port hold a thread", async () => {
    const stalled = [];
    for (let count = 0; count < 4; count++) {
      const { channel } = await openMock(
        { flowControl: "rts-cts" },
        (port) => (port.drain = (done) => stalled.push(done)),
      );
      await Promise.race([
        channel.write(Buffer.from("x")),
        until(() => count === 0 && stalled.length > 0, 500).catch(() => {}),
      ]);
    }
    assert.equal(stalled.length, 1);
    stalled[0]();
    await turn();
  });

  it("still wait for a port to drain after another has closed in the middle of a write", async () => {
    const closing = await openMock({ flowControl: "rts-cts" }, (port) => {
      port.write = (_, done) => port.close(() => done());
    });
    await Promise.race([closing.channel.write(Buffer.from("x")), sleep(200)]);
    const drain = sinon.stub().yields();
    const other = await openMock({ flowControl: "rts-cts" }, (port) => (port.drain = drain));
    await other.channel.write(Buffer.from("x"));
    assert.equal(drain.callCount, 1);
  });

  it("send a user who names a USB printer to the device file", async () => {
    const flow = await startFlow([link("escpos", { transport: "serial", path: "/dev/null" })]);
    await until(() => /choose the connection "Device file"/.test(flow.log().join()));
  });
});

describe("a device file", () => {
  it("that is a terminal passes every byte unchanged, and echoes nothing", async function () {
    const device = await serialDevice(this, (_, stream) => stream.write("\x12"));
    execFileSync("stty", ["-F", device.path, "sane"]);
    const channel = await openFile(device.path);
    afterTest(() => channel.close("abrupt"));
    let heard = "";
    channel.listen((bytes) => (heard += bytes), assert.fail);
    const job = await escpos.encodeReceipt(["One\nTwo", { image: grey(8, 2, (x) => (x === 4 || x === 6 ? 0 : 255)) }]);
    await channel.write(job);
    await until(() => heard.includes("\x12"));
    await channel.write(Buffer.from("!"));
    await until(() => device.text.endsWith("!"));
    assert.deepEqual(device.bytes, Buffer.concat([job, Buffer.from("!")]));
  });

  it("is not closed while a USB printer is still taking the last write", async () => {
    // As Linux's usblp does: it refuses any write while a transfer is under way.
    let refusals = 3;
    const write = sinon.stub(fs, "write").callsFake((descriptor, ...rest) => {
      fs.fstatSync(descriptor);
      rest.at(-1)(refusals-- > 0 ? Object.assign(new Error("busy"), { code: "EAGAIN" }) : null);
    });
    afterTest(() => write.restore());
    await (await openFile("/dev/null")).close("graceful");
    assert.equal(write.callCount, 4);
  });
});

describe("a shared port", () => {
  it("gives each caller, with all that it has sent, to the link of its name, and closes with the last link", async () => {
    const address = { host: "127.0.0.1", port: await freePort() };
    const heard = {};
    const createReader = () => {
      let text = "";
      return (bytes) => /^(\w+);/.exec((text += bytes))?.[1];
    };
    const join = (name) => {
      const accept = (channel) =>
        channel.listen(
          (bytes) => (heard[name] = (heard[name] ?? "") + bytes),
          () => void channel.close("abrupt"),
        );
      return listenShared(address, { name, createReader }, { accept, failed: assert.fail });
    };
    const listeners = await Promise.all([join("one"), join("two")]);
    await assert.rejects(join("two"), /Another link on port \d+ serves "two"/);
    const [first, second, chatter] = [
      await tcpClient(address.port),
      await tcpClient(address.port),
      await tcpClient(address.port),
    ];
    first.socket.write("tw");
    second.socket.write("one;1");
    chatter.socket.write(" ".repeat(20_000));
    await until(() => heard.one && chatter.socket.destroyed);
    first.socket.write("o;2");
    await until(() => heard.two);
    assert.deepEqual(heard, { one: "one;1", two: "two;2" });
    for (const { socket } of [first, second]) socket.destroy();
    for (const listener of listeners) await listener.close();
    await (await join("one")).close();
  });
});
