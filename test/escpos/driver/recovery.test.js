// The rules of timing and recovery. Each test fails if the line that keeps its rule is taken out.
const assert = require("node:assert/strict");
const { cpSync } = require("node:fs");
const { temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { sleep, until } = require("../../support/wait");
const { bytes, hex, networkPrinter } = require("../support");

const NODES = [node("print", "escpos-print"), node("command", "escpos-command")];
const PROCESS_ID = bytes("1D 28 48");

const start = (settings, options) => startFlow([link("escpos", { timeout: 400, ...settings }), ...NODES], options);
const deliveryOf = async (sent) => (await sent).placard.delivery;

/** Keeps back the printer's answer to the next end marker. Resolves with that answer and its socket. */
function withholdEnd(device) {
  return new Promise((resolve) => {
    device.intercept = (chunk, socket) => {
      if (!chunk.includes(PROCESS_ID)) return false;
      device.intercept = undefined;
      resolve({ answer: device.printer.write(chunk).subarray(-7), socket });
      return true;
    };
  });
}

describe("the end of a print job", () => {
  it("is not taken from the process id of another job", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start({ ...device.link, timeout: 20_000 });
    const withheld = withholdEnd(device);
    const sent = flow.deliver("print", "One");
    const { answer, socket } = await withheld;
    socket.write(Buffer.from("\x37\x22ZZZZ\0", "latin1"));
    // The answer to this comes behind the wrong id, so that has been read by now.
    await flow.deliver("command", "read-status");
    assert.deepEqual(
      flow.output.map(({ payload }) => payload === "One"),
      [false],
    );
    socket.write(answer);
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  it("is waited for as long as its lines take to print, though the printer is too busy to answer", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start(device.link);
    await flow.deliver("print", "First");
    const withheld = withholdEnd(device);
    const sent = flow.deliver("print", "Line\n".repeat(100));
    const { answer, socket } = await withheld;
    device.mute = true;
    await sleep(1000);
    socket.write(answer);
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  it("is waited for no longer than maxWait while the paper is out", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start({ ...device.link, maxWait: 1000 });
    await flow.deliver("print", "First");
    device.intercept = (chunk) => void (chunk.includes("Stuck") && device.sense({ paperOut: true }));
    await flow.refuse("print", "Stuck", "UNCERTAIN");
  });
});

describe("recovery", () => {
  it("clears up after a job that a restart cut off", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const userDir = temporaryFolder();
    const crashed = temporaryFolder();
    const flow = await start({ ...device.link, timeout: 20_000 }, { userDir });
    const withheld = withholdEnd(device);
    const sent = flow.deliver("print", "One");
    const { answer, socket } = await withheld;
    // The disk as a power cut would leave it now.
    cpSync(userDir, crashed, { recursive: true, filter: (path) => !/lock/.test(path) });
    socket.write(answer);
    await sent;
    await flow.stop();
    device.chunks.length = 0;
    await (await start(device.link, { userDir: crashed })).deliver("print", "Two");
    assert.match(hex(device.bytes), /( 00){4096} 1B 40 1D 56 42 00 .*54 77 6F/);
  });

  it("forgets a reply that never ended, so that it cannot swallow the next", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start(device.link);
    device.intercept = (chunk, socket) => {
      // The last question is answered with noise behind it: the start of a status block.
      if (hex(chunk) === "10 04 01") return socket.write(bytes("16 10"));
      return chunk[0] === 0x1d && chunk[1] === 0x72 ? socket.write(bytes("03")) : false;
    };
    assert.deepEqual((await flow.deliver("command", "read-paper")).payload, { paper: "low" });
  });

  it("turns automatic status back off before a reply that could be taken for it", async () => {
    const device = await networkPrinter({ model: "a794" });
    const flow = await start(device.link);
    await flow.deliver("print", "One");
    device.intercept = (chunk) => void (hex(chunk) === "1F 56" && device.sense({ paperLow: true }));
    assert.deepEqual((await flow.deliver("command", "read-version")).payload, { boot: "1.00", flash: "1.00" });
  });

  it("fails a read at once, and does not hold it, when a printer that used to answer is silent", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start(device.link);
    await flow.deliver("print", "One");
    device.mute = true;
    await flow.refuse("command", "read-paper", "TIMEOUT", /does not answer/);
    await until(() => flow.statuses("print").at(-1).text === "no reply");
  });
});
