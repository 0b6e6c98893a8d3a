// The rules of timing and recovery. Each test fails if the line that keeps its rule is taken out.
const assert = require("node:assert/strict");
const { cpSync } = require("node:fs");
const sinon = require("sinon");
const { Wire } = require("../../../dist/src/link/wire");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { tcpDevice } = require("../../support/peers");
const { sleep, until } = require("../../support/wait");
const { bytes, grey, hex, networkPrinter, skipAhead } = require("../support");

const NODES = [node("print", "escpos-print"), node("command", "escpos-command", { allowDangerous: true })];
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
    await flow.deliver("print", "First");
    const withheld = withholdEnd(device);
    const sent = flow.deliver("print", "One");
    const { answer, socket } = await withheld;
    socket.write(Buffer.from("\x37\x22ZZZZ\0", "latin1"));
    // The answer to this comes behind the wrong id, so that has been read by now.
    await flow.deliver("command", "read-status");
    assert.ok(!flow.output.some(({ payload }) => payload === "One"));
    socket.write(answer);
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  for (const [what, payload] of [
    ["its lines take to print", "\n".repeat(50)],
    ["its codes and cuts take", { qr: "V-1", copies: 3 }],
    ["its bytes take on a slow line", { image: grey(576, 50, () => 0), cut: false }],
  ]) {
    it(`is waited for as long as ${what}, though the printer is too busy to answer`, async () => {
      const device = await networkPrinter({ model: "tm-t20" });
      const flow = await start(device.link);
      await flow.deliver("print", "First");
      const withheld = withholdEnd(device);
      const sent = flow.deliver("print", payload);
      const { answer, socket } = await withheld;
      device.mute = true;
      await sleep(1500);
      socket.write(answer);
      assert.equal(await deliveryOf(sent), "confirmed");
    });
  }

  it("lets a full printer take no data for as long as the job should take, and no longer", async () => {
    const send = sinon.spy(Wire.prototype, "send");
    afterTest(() => send.restore());
    await (await start({})).deliver("print", "Line\n".repeat(600));
    const [, , { extendDeadline }] = send.args.find(([sent]) => sent.includes("Line"));
    assert.equal(extendDeadline(), true);
    skipAhead(120_000);
    assert.equal(extendDeadline(), false);
  });

  it("is waited for afresh after a new roll", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start(device.link);
    await flow.deliver("print", "First");
    const withheld = withholdEnd(device);
    const sent = flow.deliver("print", { text: "One", cut: false });
    const { answer, socket } = await withheld;
    const nextPoll = async () => {
      device.chunks.length = 0;
      await until(() => device.text.includes("\x10\x04\x01"));
      await flow.deliver("command", "read-status");
    };
    await nextPoll();
    const skipFurther = skipAhead(200_000);
    device.sense({ paperOut: true });
    device.sense({ paperOut: false });
    await flow.deliver("command", "read-status");
    skipFurther(200_000);
    await nextPoll();
    socket.write(answer);
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  it("settles the ids before it too, since a printer may report only the newest", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start(device.link);
    // The first job has an id in front of it as well, and the answer to that is left out.
    device.intercept = (chunk, socket) => {
      if (!chunk.includes(PROCESS_ID)) return false;
      device.intercept = undefined;
      const replies = device.printer.write(chunk).toString("latin1");
      socket.write(replies.replace(/\x37\x22....\0/, ""), "latin1");
      return true;
    };
    assert.equal(await deliveryOf(flow.deliver("print", "One")), "confirmed");
    device.chunks.length = 0;
    await flow.deliver("print", "Two");
    assert.ok(device.bytes.indexOf(PROCESS_ID) > device.bytes.indexOf("Two"));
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
    await flow.deliver("print", "First");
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

  it("waits for paper before it clears up, even for a command that needs none", async () => {
    const device = await networkPrinter({ model: "a794" });
    const flow = await start(device.link);
    device.intercept = (chunk, socket) => chunk.includes("Cut off") && socket.destroy();
    await flow.refuse("print", "Cut off", "UNCERTAIN");
    device.printer.sense({ paperOut: true });
    device.chunks.length = 0;
    const sent = flow.deliver("command", "beep");
    await until(() => device.text.split("\x10\x04\x01").length > 3);
    assert.ok(!device.bytes.includes(0));
    device.sense({ paperOut: false });
    assert.equal(await deliveryOf(sent), "confirmed");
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

describe("a slow printer", () => {
  const VOUCHER = [{ text: "Drink voucher" }, { qr: "V-1" }];
  const MARKER = bytes("1D 72 01");

  /** A clone that answers for its status at once, and for its end markers only when it is told to. */
  async function startClone({ isPrinting = false } = {}) {
    const device = await tcpDevice((chunk, socket) => {
      for (const [question] of chunk.toString("latin1").matchAll(/\x10\x04|\x1dr/g)) {
        if (question === "\x10\x04" && !device.mute) socket.write(bytes("12"));
        if (question === "\x1dr" && !device.isPrinting) device.answerMarker();
      }
    });
    device.answerMarker = () => [...device.sockets].at(-1).write(bytes("00"));
    device.isPrinting = isPrinting;
    const flow = await start(device.link);
    await flow.deliver("print", { text: "First", cut: false });
    return { device, flow };
  }

  for (const model of ["tm-t20", "generic-80"]) {
    it(`confirms 20 vouchers on ${model}, each once it has printed, with no blank slip`, async () => {
      const flow = await start({ model, printSpeed: 1000, timeout: 200 });
      // A cut takes long, so most of them stay on one strip.
      const sent = Array.from({ length: 20 }, async (_, at) => {
        const { placard } = await flow.deliver("print", { content: VOUCHER, cut: at < 2 });
        return [placard.delivery, flow.text().split("Drink voucher").length - 1 > at];
      });
      assert.deepEqual(await Promise.all(sent), Array(20).fill(["confirmed", true]));
      assert.equal(flow.text(), "Drink voucher\n\f".repeat(2) + "Drink voucher\n".repeat(18));
    });

    it(`is waited for on ${model} while it answers, far longer than its first job should take`, async () => {
      const device = await networkPrinter({ model, printSpeed: 3 });
      const flow = await start(device.link);
      assert.equal(await deliveryOf(flow.deliver("print", { text: "One", cut: false })), "confirmed");
      assert.match(device.text, /One[^]*\x10\x04/);
    });
  }

  it("never has a late marker credited to a later job, and cuts no blank slip after it", async () => {
    const { device, flow } = await startClone();
    device.isPrinting = true;
    const refused = flow.refuse("print", { text: "Late", cut: false }, "UNCERTAIN");
    await until(() => device.text.includes("Late"));
    device.mute = true;
    await refused;
    device.mute = false;
    device.chunks.length = 0;
    const sent = flow.deliver("print", { text: "Next", cut: false });
    await until(() => device.bytes.includes(MARKER));
    device.answerMarker();
    device.answerMarker();
    await until(() => /Next[^]*\x1dr/.test(device.text));
    await flow.deliver("command", "read-status");
    assert.ok(!flow.output.some(({ payload }) => payload.text === "Next"));
    device.answerMarker();
    assert.equal(await deliveryOf(sent), "confirmed");
    assert.doesNotMatch(device.text, /\x1dV/);
  });

  it("confirms the next job, though a marker was lost for good", async () => {
    const { device, flow } = await startClone();
    device.isPrinting = true;
    const refused = flow.refuse("print", { text: "Lost", cut: false }, "UNCERTAIN");
    await until(() => device.text.includes("Lost"));
    device.mute = true;
    await refused;
    Object.assign(device, { mute: false, isPrinting: false });
    assert.equal(await deliveryOf(flow.deliver("print", "Next")), "confirmed");
  });

  it("is waited for again once it has answered a marker after all", async () => {
    const { device, flow } = await startClone({ isPrinting: true });
    assert.equal(flow.output[0].placard.delivery, "sent");
    device.answerMarker();
    device.answerMarker();
    device.isPrinting = false;
    assert.equal(await deliveryOf(flow.deliver("print", "Next")), "confirmed");
  });

  it("counts the marker in a raw job from other software", async () => {
    const { device, flow } = await startClone();
    device.isPrinting = true;
    const sent = flow.deliver("command", { command: "raw", bytes: "41 0A 1D 72 31" });
    await until(() => /A\n[^]*\x1dr\x01/.test(device.text));
    device.answerMarker();
    await flow.deliver("command", "read-status");
    assert.ok(!flow.output.some(({ payload }) => payload.command === "raw"));
    device.answerMarker();
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  it("gets its job if it answers nothing and hangs up on an idle connection", async () => {
    const device = await tcpDevice((_, socket) => socket.setTimeout(400, () => socket.destroy()));
    const flow = await start({ ...device.link, timeout: 20_000 });
    assert.equal(await deliveryOf(flow.deliver("print", "HELLO")), "sent");
    await until(() => device.text.includes("HELLO"));
  });
});
