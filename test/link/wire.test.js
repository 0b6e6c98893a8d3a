const assert = require("node:assert/strict");
const { Inbox } = require("../../dist/src/link/inbox");
const { createLink, fakeClock } = require("./support");

describe("a wire", () => {
  let clock;
  beforeEach(() => {
    clock = fakeClock();
  });

  it("is reopened after three timeouts in a row, and a reply starts the count afresh", async () => {
    const { peer, submit } = createLink({ timeout: 100 });
    const inbox = new Inbox();
    const run = (wire) => wire.request(Buffer.from("?"), "ask", { inbox, match: (reply) => reply });
    const ask = async (reply) => {
      const ended = submit("ask", { run });
      await clock.tickAsync(50);
      if (reply) inbox.push(reply);
      await clock.tickAsync(1000);
      return `${await ended} ${peer.dials.length}`;
    };
    assert.deepEqual(
      [await ask(), await ask(), await ask({ delivery: "confirmed" }), await ask(), await ask(), await ask()],
      ["TIMEOUT 1", "TIMEOUT 1", "confirmed 1", "TIMEOUT 1", "TIMEOUT 1", "TIMEOUT 2"],
    );
  });

  for (const [framing, bits] of [
    [{ dataBits: 8, parity: "none", stopBits: 1 }, 10],
    [{ dataBits: 8, parity: "even", stopBits: 1 }, 11],
    [{ dataBits: 7, parity: "odd", stopBits: 2 }, 11],
  ]) {
    it(`counts ${bits} bits a byte for ${Object.values(framing).join(" ")}`, async () => {
      const { submit } = createLink({ transport: "serial", baudRate: 1000, ...framing });
      const ended = submit("x".repeat(10)).then(() => performance.now());
      await clock.tickAsync(1000);
      assert.equal(await ended, 10 * bits);
    });
  }

  it("goes on waiting for as long as the job extends its deadline", async () => {
    const { submit } = createLink({ timeout: 100 });
    const options = { inbox: new Inbox(), match: () => undefined, extendDeadline: () => performance.now() < 450 };
    const run = (wire) => wire.request(Buffer.from("?"), "ask", options);
    const ended = submit("ask", { run }).then((code) => [code, performance.now()]);
    await clock.tickAsync(1000);
    assert.deepEqual(await ended, ["TIMEOUT", 500]);
  });

  it("takes nothing for the reply that came in the pause before the request", async () => {
    const { submit } = createLink({ gap: 100, timeout: 100 });
    const inbox = new Inbox();
    const run = async (wire) => {
      await wire.send(Buffer.from("x"), "x");
      return wire.request(Buffer.from("?"), "ask", { inbox, match: (reply) => reply });
    };
    const ended = submit("ask", { run });
    await clock.tickAsync(50);
    inbox.push({ delivery: "confirmed" });
    await clock.tickAsync(1000);
    assert.equal(await ended, "TIMEOUT");
  });

  it("keeps a reply that the device sent as it hung up", async () => {
    const { peer, submit } = createLink();
    const inbox = new Inbox();
    const run = (wire) => wire.request(Buffer.from("?"), "ask", { inbox, match: (reply) => reply });
    const ended = submit("ask", { run });
    await clock.tickAsync(50);
    inbox.push({ delivery: "confirmed" });
    peer.lost(new Error("Gone."));
    assert.equal(await ended, "confirmed");
  });

  it("breaks the connection to a peer that lets 256 frames pile up", async () => {
    const { link, peer } = createLink();
    await link.opened();
    peer.stalled = true;
    const { wire } = link;
    for (let count = 0; count < 256; count++) wire.send(Buffer.from("x"), "x").catch(() => {});
    assert.equal(link.state, "connected");
    await assert.rejects(wire.send(Buffer.from("x"), "x"));
    assert.match(link.problem, /not reading/);
  });
});
