const assert = require("node:assert/strict");
const { startFlow } = require("../../support/flow");
const { until } = require("../../support/wait");
const { inks, nodes, onTcp } = require("../flows");
const { ack, dataOf, frameOf, nack, pingReply } = require("../support");

const SIXTH = { type: 0x0274, width: 128, height: 32 };
const under07 = (frame, sequence) => frameOf(dataOf(frame), { sequence });

describe("onbon links to the sixth generation", () => {
  for (const link of [
    { model: "bx-6e2" },
    { model: "bx-6q1" },
    { model: "bx-6q1", pixelFormat: "rgb565" },
    { model: "bx-6q1", pixelFormat: "three-color" },
  ]) {
    it(`show text on a virtual ${Object.values(link).join(" in ")}, and set its clock`, async () => {
      const flow = await startFlow(nodes(link));
      assert.deepEqual((await flow.deliver("area", { text: "a", color: "green" })).placard.warnings, []);
      assert.equal(inks(flow), "G");
      await flow.deliver("command", "set-clock");
      assert.match(JSON.stringify(flow.device().link.log.since(0)), /The clock was set/);
    });
  }

  it("find the generation and the pixel format by Ping", async () => {
    // 44 bytes, 30 for the page, and then 16 by 8 pixels: two planes of a word a row, three bytes each, or two.
    for (const [identity, pixels] of [
      [{ type: 0x0274, color: 3 }, 64],
      [{ type: 0x0166, color: 255 }, 384],
      [{ type: 0x0166, color: 255, codec: 1 }, 256],
      [{ type: 0x0166, color: 7 }, 96],
    ]) {
      const { flow, device } = await onTcp({}, undefined, { ...identity, width: 16, height: 8 });
      await flow.deliver("area", "a");
      const data = dataOf(device.bytes.subarray(device.bytes.indexOf(0x5a) + 1));
      assert.deepEqual([data.slice(0, 14), data.length / 2], ["01a70000000100", 74 + pixels]);
      await flow.stop();
    }
  });

  it("try a BX-6M or 6X with the sixth generation's update, and a warning", async () => {
    for (const type of [0x0262, 0x2162]) {
      const { flow, device } = await onTcp({}, undefined, { type });
      assert.match((await flow.deliver("area", "Hi")).placard.warnings[0], /BX-6M or 6X .* not known/);
      assert.match(device.bytes.toString("hex"), /01a700000001003f000000/);
      await flow.stop();
    }
  });

  for (const [manner, answerF0] of [
    ["nothing", () => true],
    ["a bare ACK", (send) => send(ack())],
  ]) {
    it(`ask again under the header 07 if a Ping gets ${manner}, and keep to it for settings`, async () => {
      const { flow, controller } = await onTcp({ timeout: 1000 }, ({ command, sequence }, send) => {
        if (sequence === undefined) return command === "ping" && answerF0(send);
        return send(under07(command === "ping" ? pingReply(SIXTH) : ack(), sequence));
      });
      await flow.deliver("area", "a");
      await flow.deliver("command", { command: "set-brightness", level: 3 });
      assert.deepEqual(
        controller.requests.map(({ command, sequence }) => `${command} ${sequence === undefined ? "F0" : "07"}`),
        ["ping F0", "ping 07", "update F0", "set-brightness 07"],
      );
    });
  }

  it("take no reply that has another request's sequence", async () => {
    const answer = ({ sequence }, send) =>
      sequence !== undefined && send(Buffer.concat([under07(ack(), sequence + 1), under07(nack(24), sequence)]));
    const { flow } = await onTcp({}, answer, SIXTH);
    await flow.refuse("command", "set-clock", "REJECTED", /clock has failed/);
  });

  it("do not credit the answer to a frame for all to the next request", async () => {
    let isOwed = false;
    const answer = ({ command }, send) => {
      if (isOwed) send(ack());
      isOwed = false;
      return command === "set-brightness" && send(nack(7));
    };
    const { flow, controller } = await onTcp({}, answer, SIXTH);
    await flow.deliver("command", "ping");
    await flow.deliver("command", { command: "delete", address: "all" });
    await until(() => controller.requests.length === 2);
    isOwed = true;
    await flow.refuse("command", { command: "set-brightness", level: 1 }, "REJECTED");
  });

  it("delete the tile that an area no longer needs when it shrinks", async () => {
    const { flow, controller } = await onTcp({}, undefined, { type: 0x0366, color: 255, width: 512, height: 256 });
    await flow.deliver("area", "a");
    await flow.deliver("area", { text: "b", height: 128 });
    assert.deepEqual(
      controller.requests.slice(1).map(({ area, areas }) => area ?? areas),
      [0, 31, [31], 0],
    );
  });

  it("delete every tile of an area that had to be cut up, and leave other areas alone", async () => {
    const { flow, controller } = await onTcp({}, undefined, { type: 0x0366, color: 255, width: 512, height: 272 });
    await flow.deliver("area", { text: "a", area: 31, top: 256 });
    await flow.deliver("area", { text: "b", height: 256 });
    await flow.deliver("area", { clear: true });
    assert.deepEqual(
      controller.requests.slice(1).map(({ area, areas }) => area ?? areas),
      [31, 0, 30, [0, 30]],
    );
  });
});
