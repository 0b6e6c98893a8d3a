// The watch for vanished peers, against a table of connections in the format of Linux's proc_net_tcp document.
const assert = require("node:assert/strict");
const fs = require("node:fs/promises");
const sinon = require("sinon");
const { expectAcknowledgement, stopExpecting } = require("../../../dist/src/link/transports/vanished");
const { afterTest } = require("../../support/cleanup");

const SOCKET = { localPort: 0x9c40, remotePort: 0x238c };
/** Established, with 16 bytes unacknowledged after 6 resends. */
const UNANSWERED = "0: 0100007F:9C40 0100007F:238C 01 00000010:00000000 01:00000019 00000006 1000 0 54165785 4";

describe("the watch for vanished peers", () => {
  let clock;
  beforeEach(function () {
    if (process.platform !== "linux") this.skip();
    clock = sinon.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    afterTest(() => {
      stopExpecting(SOCKET);
      sinon.restore();
    });
  });

  it("looks again for a connection that the table has skipped", async () => {
    const readFile = sinon.stub(fs, "readFile").resolves("");
    const vanished = sinon.spy();
    expectAcknowledgement(SOCKET, vanished);
    await clock.tickAsync(5000);
    assert.equal(vanished.callCount, 0);
    readFile.resolves(UNANSWERED);
    await clock.tickAsync(5000);
    assert.equal(vanished.callCount, 1);
  });

  it("leaves no timer behind its last connection", () => {
    expectAcknowledgement(SOCKET, assert.fail);
    assert.equal(clock.countTimers(), 1);
    stopExpecting(SOCKET);
    assert.equal(clock.countTimers(), 0);
  });
});
