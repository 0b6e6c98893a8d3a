// The system's print queue, against a real CUPS scheduler.
const assert = require("node:assert/strict");
const { escpos } = require("../../..");
const { listPrintQueues } = require("../../../dist/src/link/transports/system");
const { grey, networkPrinter } = require("../../escpos/support");
const { temporaryFolder } = require("../../support/cleanup");
const { QUEUE, startCups } = require("../../support/cups");
const { link, node, startFlow } = require("../../support/flow");
const { until } = require("../../support/wait");

describe("a print queue of the system", () => {
  it("is listed, gets one raw job for each of ours and none for a status poll, and says when it refuses", async function () {
    const device = await networkPrinter();
    device.mute = true;
    const cups = await startCups(this, device.port);
    assert.deepEqual(await listPrintQueues(), [QUEUE]);
    const flow = await startFlow(
      [
        link("escpos", { transport: "system", printerName: QUEUE }),
        { ...link("escpos", { transport: "system", printerName: "nowhere" }), id: "wrong" },
        node("print", "escpos-print"),
        node("command", "escpos-command"),
        node("status", "escpos-status", { interval: 100 }),
      ],
      { userDir: temporaryFolder() },
    );
    const payloads = ["Café $(id)", [{ image: grey(512, 600, (x, y) => (x * y) % 256) }]];
    for (const payload of payloads) assert.equal((await flow.deliver("print", payload)).placard.delivery, "sent");
    const expected = Buffer.concat(await Promise.all(payloads.map((payload) => escpos.encodeReceipt(payload))));
    await until(() => device.bytes.length >= expected.length);
    assert.deepEqual([device.bytes.equals(expected), device.connections], [true, 2]);
    assert.match(flow.log().join(), /no print queue "nowhere". Choose one of -till/);
    await flow.refuse("command", "read-id", "UNSUPPORTED", /needs a reply/);

    await cups.reject();
    const refused = { text: "x", jobId: "a" };
    for (let tries = 0; tries < 2; tries++) await flow.refuse("print", refused, "REJECTED", /does not exist|No such/);
  });
});
