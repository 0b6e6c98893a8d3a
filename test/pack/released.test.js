// The files in released-1/ were written by version 0.1.0: the flows by its editor, and the state by a run of them.
// They are never regenerated, and must open whole for good.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { cpSync, readdirSync } = require("node:fs");
const { createServer } = require("node:net");
const { join } = require("node:path");
const sinon = require("sinon");
const { alpha, escpos } = require("../..");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { startFlow } = require("../support/flow");
const { until } = require("../support/wait");
const FLOWS = require("./released-1/flows.json");

/** A minute after the state was written. */
const NOW = 1_797_751_680_000;

/** The state names the port that it belongs to, so the device must be on that one. */
async function deviceOn(port, answer) {
  const device = { received: "" };
  const server = createServer((socket) => {
    socket.on("error", () => {});
    socket.on("data", (bytes) => {
      device.received += bytes.toString("latin1");
      socket.write(answer(bytes));
    });
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  afterTest(() => server.close());
  return device;
}

async function openReleased() {
  const clock = sinon.useFakeTimers({ now: NOW, toFake: ["Date"] });
  afterTest(() => clock.restore());
  const userDir = temporaryFolder();
  cpSync(join(__dirname, "released-1/placard"), join(userDir, "placard"), { recursive: true });
  const printer = escpos.createEmulator({ model: "tm-t20" });
  await deviceOn(10_942, printer.write);
  // A one-way cable, so that all the link knows of the sign comes from the file.
  const sign = await deviceOn(10_941, () => "");
  const nodes = FLOWS.filter(({ type }) => type !== "tab").map((node) =>
    node.wires ? { ...node, wires: [["output"], ["output2"]] } : node,
  );
  return { flow: await startFlow(nodes, { userDir }), printer, sign, userDir };
}

describe("what version 0.1.0 saved", () => {
  it("flows.json: every node works as its form says", async () => {
    const { flow, printer, sign } = await openReleased();
    const deliveryOf = async (id, payload) => (await flow.deliver(id, payload)).placard.delivery;
    assert.equal(await deliveryOf("text", { count: 43 }), "sent");
    await until(() => sign.received.includes("G!43\x04"));
    await flow.deliver("notice", NOW);
    await flow.deliver("string", "8");
    await flow.deliver("picture", { image: { width: 7, height: 7, data: Buffer.alloc(7 * 7 * 4, 255) } });
    await flow.deliver("special", NOW);
    await until(() => sign.received.includes("G18\x04") && sign.received.includes("E 1430\x04"));
    assert.equal(await deliveryOf("print", "Tea"), "pending");
    await until(() => /Corner Shop\nTea\n/.test(printer.text()));
    assert.equal(await deliveryOf("beep", NOW), "confirmed");
    assert.equal((await flow.deliver("status", NOW)).payload.paper, "ok");
    assert.equal(await deliveryOf("ad", "Bake sale"), "sent");
    const programme = { channel: "One", title: "Local News", start: NOW - 60_000, stop: NOW + 7_200_000 };
    assert.equal(await deliveryOf("listings", [programme]), "sent");
    assert.match(flow.text("box"), /Local News/);
    await flow.deliver("form", { id: 1041 });
    await until(() => /Order 1041/.test(flow.text("terminal")));
    flow.device("terminal").virtual.operate("enter", true);
    await until(() => flow.output.some(({ placard }) => placard?.screen === "pick"));
    assert.equal(await deliveryOf("area", 12), "confirmed");
    assert.equal((await flow.deliver("ping", NOW)).payload.online, true);
    assert.equal((await flow.deliver("preview", NOW)).payload.toString("latin1", 1, 4), "PNG");
  });

  it("signs.json: its content is put back, and its memory is not erased", async () => {
    const { sign } = await openReleased();
    for (const command of ["G!42", "AA\x1b b\x1c2Line 3 \x10!", "AB\x1b b\x1c3Lunch {soon}", "G17", "IA0707"]) {
      await until(() => sign.received.includes(command));
    }
    const frames = alpha.createDecoder().push(Buffer.from(sign.received, "latin1"));
    assert.ok(frames.length >= 5 && !sign.received.includes("\x02E$"));
  });

  it("spool.log and printer.json: waiting jobs print in order, and a printed one is not repeated", async () => {
    const { flow, printer, userDir } = await openReleased();
    await until(() => flow.output2.length === 2);
    assert.deepEqual(
      flow.output2.map(({ payload }) => payload),
      ["b", "c"].map((jobId) => ({ jobId, delivery: "confirmed" })),
    );
    assert.equal((await flow.deliver("print", { text: "Again", jobId: "a" })).placard.delivery, "skipped");
    assert.deepEqual(printer.text().match(/Order \w|Again/g), ["Order b", "Order c"]);
    await flow.stop();
    assert.doesNotMatch(readdirSync(join(userDir, "placard"), { recursive: true }).join(), /unreadable|torn|newer/);
  });

  it("printer.json: a printer that is known to answer is waited for when it is silent", async () => {
    const clock = sinon.useFakeTimers({ now: NOW, toFake: ["Date"] });
    afterTest(() => clock.restore());
    const userDir = temporaryFolder();
    cpSync(join(__dirname, "released-1/placard"), join(userDir, "placard"), { recursive: true });
    const printer = await deviceOn(10_942, () => "");
    await startFlow([{ ...FLOWS.find(({ id }) => id === "printer"), timeout: 30 }], { userDir });
    await until(() => printer.received.split("\x10\x04").length > 4);
    assert.doesNotMatch(printer.received, /Order/);
  });
});
