const assert = require("node:assert/strict");
const { HandoverTransport } = require("../../../dist/src/link/transports/handover");
const { dialTcp } = require("../../../dist/src/link/transports/tcp");
const { afterTest } = require("../../support/cleanup");
const { tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");

describe("a connection that is handed over", () => {
  it("gives the next link what the device sent in between", async () => {
    const device = await tcpDevice();
    let hasArrived = false;
    const dial = async (signal) => {
      const channel = await dialTcp("127.0.0.1", device.link.port, signal);
      const listen = (data, lost) => channel.listen((bytes) => (data(bytes), (hasArrived = true)), lost);
      return { ...channel, listen };
    };
    const transport = new HandoverTransport({ dial });
    const first = await transport.dial();
    first.listen(assert.fail, assert.fail);
    transport.keepOpen();
    await first.close("graceful");
    const [socket] = await until(() => device.sockets.size === 1 && device.sockets);
    socket.write("paper out");
    await until(() => hasArrived);

    const second = await transport.dial();
    afterTest(() => second.close("abrupt"));
    let heard = "";
    second.listen(
      (bytes) => (heard += bytes),
      () => {},
    );
    await Promise.resolve();
    assert.deepEqual([heard, device.connections], ["paper out", 1]);
  });
});
