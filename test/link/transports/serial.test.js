const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { chmodSync, symlinkSync } = require("node:fs");
const { join } = require("node:path");
const { SerialPort, SerialPortMock } = require("serialport");
const { alpha } = require("../../..");
const { openSerial } = require("../../../dist/src/link/transports/serial");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, startFlow } = require("../../support/flow");
const { serialDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { CAFE, signFlow } = require("./support");

const LINE = { baudRate: 9600, dataBits: 8, parity: "none", stopBits: 1 };

describe("a serial port", () => {
  it("reads replies, and counts a frame's time on the line from the baud rate", async function () {
    const sign = alpha.createEmulator();
    const device = await serialDevice(this, (bytes, stream) => stream.write(sign.write(bytes)));
    const flow = await signFlow({ ...device.link, baudRate: "1200" });
    await flow.device().link.opened();
    const started = performance.now();
    await flow.deliver("text", "Café 21°");
    assert.ok(performance.now() - started >= (CAFE.length * 10 * 1000) / 1200 - 1);
    assert.deepEqual((await flow.deliver("special", "read-text")).payload, { label: "A", text: "Café 21°" });
  });

  it("hands the line settings to the binding, at any rate", async () => {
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

  it("notices an unplug that falls between two reads", async function () {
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

  it("discards what flow control holds back, even in a graceful close", async () => {
    SerialPortMock.binding.createPort("/dev/held");
    let flushes = 0;
    let drained;
    class Port extends SerialPortMock {
      drain(done) {
        drained = done;
      }
      flush(done) {
        drained();
        flushes++;
        super.flush(done);
      }
    }
    const channel = await openSerial("/dev/held", { ...LINE, flowControl: "rts-cts" }, Port);
    channel.write(Buffer.from("x")).catch(() => {});
    await until(() => drained);
    await channel.close("graceful");
    assert.equal(flushes, 1);
  });

  it("says that mark and space parity need Windows", async function () {
    const flow = await signFlow({ ...(await serialDevice(this)).link, parity: "mark" });
    assert.match(await until(() => flow.device().link.problem), /only on Windows/);
  });

  it("names both links that ask for one port, through a symbolic link too", async function () {
    const device = await serialDevice(this);
    const alias = join(temporaryFolder(), "by-id");
    symlinkSync(device.path, alias);
    const flow = await startFlow([
      link("alpha", { ...device.link, name: "Hall" }),
      link("alpha", { ...device.link, id: "second", name: "Yard", path: alias }),
    ]);
    await until(() => /"(Hall|Yard)" and "(Hall|Yard)" both use/.test(flow.log().join()));
  });

  it("names the group to join when it may not open the port", async function () {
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
});
