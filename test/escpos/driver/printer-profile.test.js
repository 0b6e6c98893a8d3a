const assert = require("node:assert/strict");
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { until } = require("../../support/wait");
const { networkPrinter, skipAhead } = require("../support");

const deliveryOf = async (sent) => (await sent).placard.delivery;

/** A printer, and a way to start Node-RED afresh with nothing but its disk. */
async function setUp() {
  const [device, userDir] = [await networkPrinter({ model: "tm-t20" }), temporaryFolder()];
  let flow;
  const restart = async (settings) => {
    await flow?.stop();
    const nodes = [link("escpos", { ...device.link, timeout: 400, ...settings }), node("print", "escpos-print")];
    return (flow = await startFlow(nodes, { userDir }));
  };
  const writeFile = (text) => {
    mkdirSync(join(userDir, "placard/link"), { recursive: true });
    writeFileSync(join(userDir, "placard/link/printer.json"), text);
  };
  return { device, restart, writeFile };
}

async function assertHolds(flow, device) {
  device.mute = true;
  const sent = flow.deliver("print", "Held");
  await until(() => flow.statuses("print").at(-1).text === "no reply");
  assert.doesNotMatch(device.text, /Held/);
  device.mute = false;
  assert.equal(await deliveryOf(sent), "confirmed");
}

describe("what is known of a printer, after a restart", () => {
  for (const spool of [true, false]) {
    it(`holds a job for one that has answered before, with spool ${spool}`, async () => {
      const { device, restart } = await setUp();
      await (await restart({ spool })).deliver("print", "One");
      await assertHolds(await restart({ spool }), device);
    });
  }

  it("is UNCERTAIN when the end marker of one that has confirmed before is missing", async () => {
    const { device, restart } = await setUp();
    await (await restart()).deliver("print", "One");
    device.intercept = (chunk) => chunk.includes("Two") || chunk.includes("\x1d(H");
    const refused = (await restart()).refuse("print", "Two", "UNCERTAIN");
    await until(() => /Two[^]*\x10\x04\x01/.test(device.text));
    skipAhead(300_000);
    await refused;
  });

  it("is forgotten once the link has been changed", async () => {
    const { device, restart } = await setUp();
    await (await restart()).deliver("print", "One");
    await restart({ confirm: "off" });
    device.mute = true;
    assert.equal(await deliveryOf((await restart()).deliver("print", "Two")), "sent");
  });

  it("opens version 1", async () => {
    const { device, restart, writeFile } = await setUp();
    writeFile(`{"version":1,"printer":"tm-t20 auto 127.0.0.1:${device.link.port}","answers":["offline","end"]}`);
    await assertHolds(await restart(), device);
  });

  it("is learnt afresh, with a warning, if its file is damaged", async () => {
    const { device, restart, writeFile } = await setUp();
    writeFile('{"vers');
    const flow = await restart();
    await flow.deliver("print", "One");
    assert.match(flow.log().join(), /printer\.json cannot be read/);
    await assertHolds(await restart(), device);
  });
});
