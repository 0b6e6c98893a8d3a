// The usb transport against a stand-in for a Prism. This proves pacing and recovery against our own assumptions only.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { join } = require("node:path");
const { openUsb } = require("../../../dist/src/link/transports/usb");
const { startRig } = require("../../alpha/driver/rig");

const BUFFER = 400;
const DRAIN_RATE = 960;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Has 64-byte packets, and a buffer that drains at the sign's own speed and stalls when it overruns. */
class Prism {
  vendorId = 0x8765;
  productId = 0x1234;
  manufacturerName = "ADAPTIVE";
  bus = "001";
  ports = [2];
  configuration = null;
  calls = [];
  packets = [];
  overruns = 0;
  /** How many of the next transfers stall. */
  stalls = 0;
  #isHalted = false;
  #emptyAt = 0;
  #replies = [];

  constructor(properties) {
    for (const name of ["open", "close", "selectConfiguration", "claimInterface", "releaseInterface"]) {
      this[name] = async () => void this.calls.push({ name, at: Date.now() });
    }
    Object.assign(this, properties);
  }

  async detachKernelDriver() {
    throw new Error("no driver is bound");
  }

  async clearHalt() {
    this.#isHalted = false;
  }

  async transferOut(endpoint, bytes) {
    assert.ok(endpoint === 2 && bytes.length <= 64);
    const waiting = (Math.max(0, this.#emptyAt - Date.now()) * DRAIN_RATE) / 1000;
    const isOverrun = waiting + bytes.length > BUFFER;
    this.overruns += Number(isOverrun);
    this.#isHalted ||= isOverrun || this.stalls-- > 0;
    if (this.#isHalted) return { status: "stall", bytesWritten: 0 };
    this.#emptyAt = Math.max(this.#emptyAt, Date.now()) + (bytes.length * 1000) / DRAIN_RATE;
    this.packets.push({ bytes, at: Date.now() });
    this.#replies.push(...this.sign.write(bytes));
    return { status: "ok", bytesWritten: bytes.length };
  }

  async transferIn(_, length, timeout) {
    if (this.#replies.length === 0) await sleep(timeout);
    if (this.#replies.length === 0) throw new Error("timed out");
    return { status: "ok", data: new DataView(Uint8Array.from(this.#replies.splice(0, length)).buffer) };
  }
}

function start(devices, form) {
  const link = { model: "betabrite-prism", transport: "usb", memory: "manual", ...form };
  const rig = startRig(link, {}, (settings) => ({ dial: () => openUsb(settings, "sign", async () => devices) }));
  for (const device of devices) device.sign = rig.cable.sign;
  return rig;
}

describe("the usb transport", () => {
  it("paces a long frame so that the device never overruns, and ends it with an empty transfer", async () => {
    const prism = new Prism();
    const rig = start([prism]);
    await rig.deliver("text", { text: "x".repeat(3000) });
    assert.deepEqual([rig.shown().length, prism.overruns, prism.packets.at(-1).bytes.length], [3000, 0, 0]);
    const [first, second] = prism.packets.filter(({ bytes }) => bytes.length === 64);
    assert.equal(second.at - first.at, 100);
    const seconds = (prism.packets.at(-1).at - first.at) / 1000;
    assert.ok(seconds > 4.5 && seconds < 5, `${seconds} s`);
  });

  it("passes on the replies of a device that answers", async () => {
    const rig = start([new Prism()]);
    await rig.deliver("text", { text: "y".repeat(200) });
    assert.equal((await rig.finish(rig.send("special", { command: "read-text" }))).payload.text, "y".repeat(200));
  });

  for (const [stalls, opened] of [
    [1, 1],
    [2, 2],
  ]) {
    it(stalls === 1 ? "clears a stall and goes on" : "opens the device again if it stalls twice", async () => {
      const prism = new Prism({ stalls });
      const rig = start([prism]);
      await rig.deliver("text", { text: "Hello" });
      assert.deepEqual([rig.shown(), prism.calls.filter(({ name }) => name === "open").length], ["Hello", opened]);
    });
  }

  it("notices an unplug on a quiet link, and puts the content back after it", async () => {
    const devices = [new Prism()];
    const rig = start(devices);
    await rig.deliver("text", { text: "Hello" });
    devices.pop();
    await rig.run(3000);
    assert.match(rig.link.problem, /USB device 8765:1234 is not plugged in/);
    devices.push(new Prism({ sign: rig.cable.losePower() }));
    await rig.run(10_000);
    assert.equal(rig.shown(), "Hello");
  });

  it("waits half a second after the last packet before it closes", async () => {
    const prism = new Prism();
    const rig = start([prism]);
    await rig.deliver("text", { text: "Hello" });
    await rig.close();
    assert.ok(prism.calls.find(({ name }) => name === "releaseInterface").at - prism.packets.at(-1).at >= 500);
  });

  it("selects a configuration only where none is active", async () => {
    const prism = new Prism({ configuration: {} });
    await start([prism]).run(100);
    assert.deepEqual(
      prism.calls.map(({ name }) => name),
      ["open", "claimInterface"],
    );
  });

  const refuse = () => Promise.reject(new Error("Permission denied"));
  for (const [what, devices, problem] of [
    ["another maker's device with the same ids", [{ manufacturerName: "Radio Co" }], /not plugged in/],
    ["two signs", [{}, { ports: [1, 4] }], /at 1-2 and 1-1.4. Give usbPort/],
    ["a refused open", [{ open: refuse }], /Permission denied. Linux needs a udev rule/],
  ]) {
    it(`says what to do about ${what}`, async () => {
      const rig = start(devices.map((properties) => new Prism(properties)));
      await rig.finish(rig.link.opened().catch(() => {}));
      assert.match(rig.link.problem, problem);
    });
  }

  it("tells two signs apart by their socket", async () => {
    const devices = [new Prism(), new Prism({ ports: [1, 4] })];
    await start(devices, { usbPort: "1-1.4" }).deliver("text", { text: "Hello" });
    assert.deepEqual(
      devices.map(({ packets }) => packets.length > 0),
      [false, true],
    );
  });

  it("loads the usb package only when a link opens, and says so if it is missing", () => {
    const program = `
      const Module = require("node:module");
      const load = Module._load;
      Module._load = (name, ...rest) => { if (name === "usb") throw new Error("no binary"); return load(name, ...rest); };
      require("./dist/src/link/transports/usb").openUsb({}, "sign").catch(({ message }) => console.log(message));`;
    const { stdout } = spawnSync(process.execPath, ["-e", program], {
      cwd: join(__dirname, "../../.."),
      encoding: "utf8",
    });
    assert.match(stdout, /needs the usb package.*optional dependencies.*no binary/);
  });
});
