// The state machine and the queue, over a channel that the test controls.
const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { z } = require("zod");
const { Inbox } = require("../../dist/src/link/inbox");
const { Link } = require("../../dist/src/link/link");
const { LINK_FIELDS } = require("../../dist/src/link/settings");
const { afterTest } = require("../support/cleanup");
const { createLink, fakeClock } = require("./support");

describe("link and queue", () => {
  let clock;
  beforeEach(() => {
    clock = fakeClock();
  });

  it("backs off up to five seconds, and restores once the link is back", async () => {
    const { peer } = createLink();
    await turn();
    peer.up = false;
    peer.lost(new Error("Gone."));
    await clock.tickAsync(18_000);
    assert.deepEqual(
      peer.dials.slice(1).map((time, at) => time - peer.dials[at]),
      [250, 500, 1000, 2000, 4000, 5000, 5000],
    );
    peer.up = true;
    await clock.tickAsync(5000);
    assert.equal(peer.restores, 2);
  });

  it("starts the delays afresh after a connection that has lasted", async () => {
    const { peer } = createLink();
    peer.up = false;
    await clock.tickAsync(10_000);
    peer.up = true;
    await clock.tickAsync(20_000);
    peer.lost(new Error("Gone."));
    await clock.tickAsync(1000);
    assert.equal(peer.dials.at(-1), 30_250);
  });

  it("does not close as idle under a job that came just in time", async () => {
    const { submit } = createLink({ idleClose: 100, gap: 200 });
    await submit("first", { run: async () => ({ delivery: "sent" }) });
    await clock.tickAsync(90);
    const run = async (wire) => {
      await wire.send(Buffer.from("a"), "a");
      await wire.send(Buffer.from("b"), "b");
      return { delivery: "sent" };
    };
    const ended = submit("second", { run });
    await clock.tickAsync(1000);
    assert.equal(await ended, "sent");
  });

  it("restores after a reconnect that was asked for", async () => {
    const { link, peer } = createLink();
    await link.opened();
    await link.reconnect();
    assert.equal(peer.restores, 2);
  });

  it("does not cancel a job that has begun", async () => {
    const { link, submit } = createLink();
    void submit("long", { run: (wire) => wire.send(Buffer.from("x"), "x").then(() => ({ rescheduleIn: 1000 })) });
    await clock.tickAsync(10);
    assert.equal(link.queue.cancel(link.queue.list(1)[0].id), false);
  });

  it("has room again for the bytes of jobs that have ended", async () => {
    const { submit } = createLink();
    const size = 30 * 1024 * 1024;
    assert.deepEqual([await submit("one", { size }), await submit("two", { size })], ["sent", "sent"]);
  });

  it("takes a driver's own job into a full queue", async () => {
    const { submit } = createLink({ maxQueue: 1 });
    void submit("first");
    assert.throws(() => submit("second"), { code: "QUEUE_FULL" });
    assert.equal(await submit("own", { internal: true }), "sent");
  });

  it("queues one run of a background job however long the outage, and stops it on closing", async () => {
    const { link, peer } = createLink();
    peer.up = false;
    let runs = 0;
    link.background("poll", async () => runs++, { interval: 100_000 });
    await clock.tickAsync(950_000);
    peer.up = true;
    await clock.tickAsync(10_000);
    assert.equal(runs, 1);
    await link.close();
    assert.equal(clock.countTimers(), 0);
  });

  it("gives up on a connect and on a write that never finish", async () => {
    const hung = new Link(
      { ...z.object(LINK_FIELDS).parse({}), transport: "tcp" },
      { dial: (signal) => new Promise((_, reject) => signal.addEventListener("abort", reject)) },
    );
    hung.start({});
    afterTest(() => void hung.close());
    const { peer, submit } = createLink();
    peer.stalled = true;
    const end = submit("job");
    await clock.tickAsync(10_100);
    assert.match(hung.problem, /No reply/);
    assert.equal(await end, "UNCERTAIN");
  });

  it("keeps jobs in order, lets an alert go ahead, and counts the gap from the end of the line time", async () => {
    const { peer, submit } = createLink({ transport: "serial", baudRate: 1000, gap: 100 });
    void Promise.all([submit("a".repeat(10)), submit("b"), submit("old", { place: "A" }), submit("c")]);
    await clock.tickAsync(150);
    void Promise.all([submit("!", { priority: "urgent" }), submit("new", { place: "A" })]);
    await clock.tickAsync(1000);
    assert.deepEqual(peer.writes, [
      ["a".repeat(10), 0],
      ["!", 200],
      ["b", 310],
      ["new", 420],
      ["c", 550],
    ]);
  });

  it("holds a paced line to its rate", async () => {
    const { peer, submit } = createLink({}, { pace: 240 });
    const ends = Array.from({ length: 100 }, () => submit("x".repeat(7)).then(() => performance.now()));
    for (let ms = 0; ms < 4000; ms++) await clock.tickAsync(1);
    assert.ok(Math.abs((await ends[99]) - (700 * 1000) / 240) < 2);
    assert.equal(peer.writes.length, 100);
  });

  it("after a break, repeats content, reads and jobs that had only asked, but no job that had begun", async () => {
    for (const [own, options, end, sends] of [
      [{ place: "A" }, {}, "sent", 2],
      [{ repeatable: true }, {}, "sent", 2],
      [{}, { noSideEffects: true }, "sent", 2],
      [{}, {}, "UNCERTAIN", 1],
    ]) {
      const { peer, submit, sent } = createLink();
      const run = async (wire) => {
        await wire.send(Buffer.from("x"), "x", options);
        await wire.pause(100);
        return { delivery: "sent" };
      };
      const ended = submit("x", { ...own, run });
      await clock.tickAsync(50);
      peer.lost(new Error("Gone."));
      await clock.tickAsync(1000);
      assert.deepEqual([await ended, sent().length], [end, sends]);
    }
  });

  it("does not repeat a job that had begun in an earlier run, though its last run only asked", async () => {
    const { peer, submit, sent } = createLink();
    const run = async (wire) => {
      if (sent().length === 0) return wire.send(Buffer.from("half"), "half").then(() => ({ rescheduleIn: 10 }));
      await wire.pause(1000);
      return { delivery: "sent" };
    };
    const ended = submit("job", { run });
    await clock.tickAsync(100);
    peer.lost(new Error("Gone."));
    await clock.tickAsync(5000);
    assert.equal(await ended, "UNCERTAIN");
  });

  it("tries a silent address at once after an outage of the whole line", async () => {
    const { link, peer, submit, sent } = createLink();
    await turn();
    for (let timeouts = 0; timeouts < 6; timeouts++) link.silent.timedOut("2");
    void submit("content", { place: "A", address: "2" });
    await clock.tickAsync(1000);
    assert.deepEqual(sent(), []);
    peer.lost(new Error("Gone."));
    await clock.tickAsync(1000);
    assert.deepEqual(sent(), ["content"]);
  });

  it("starts the wait for a reply when the request has left the wire", async () => {
    const { submit } = createLink({ transport: "serial", baudRate: 100, timeout: 500 });
    const inbox = new Inbox();
    const ended = submit("ask", {
      run: (wire) => wire.request(Buffer.alloc(10), "ask", { inbox, match: (reply) => reply }),
    });
    await clock.tickAsync(1400);
    inbox.push({ delivery: "confirmed" });
    assert.equal(await ended, "confirmed");
  });

  it("keeps a held job's turn, and expires or cancels it", async () => {
    const { link, submit, sent } = createLink({ maxWait: 1000 });
    const held = { run: async () => ({ rescheduleIn: 100 }) };
    const ends = [
      submit("held", held),
      submit("held too", { ...held, maxWait: 9000 }),
      submit("behind", { maxWait: 9000 }),
      submit("status", { priority: "urgent" }),
    ];
    await clock.tickAsync(1050);
    assert.deepEqual(sent(), ["status"]);
    assert.equal(link.queue.cancel(link.queue.list(9)[0].id), true);
    assert.deepEqual(await Promise.all(ends), ["EXPIRED", "CLOSED", "sent", "sent"]);
  });

  it("logs the failure of content whose message had gone on as pending", async () => {
    const { link, peer, submit } = createLink({ maxWait: 100 });
    peer.up = false;
    const ended = submit("Area", { place: "A", run: () => Promise.reject(new Error("Refused.")) });
    await clock.tickAsync(150);
    peer.up = true;
    await clock.tickAsync(1000);
    assert.deepEqual(
      [await ended, peer.warnings, link.queue.length],
      ["pending", ["Area had been pending, and failed: Refused."], 0],
    );
  });

  it("ends a job after maxWait if the link broke between its frames and stays down", async () => {
    for (const [own, breakAt, end] of [
      [{ place: "A" }, 50, "pending"],
      [{ place: "A" }, 1050, "pending"],
      [{}, 50, "UNCERTAIN"],
      [{}, 1050, "UNCERTAIN"],
    ]) {
      const { peer, submit } = createLink({ gap: 100, maxWait: 500 });
      const ends = [];
      const run = (wire) => wire.send(Buffer.from("x"), "x").then(() => ({ rescheduleIn: 0 }));
      void submit("many frames", { ...own, run }).then((result) => ends.push(result));
      await clock.tickAsync(breakAt);
      assert.deepEqual(ends, []);
      peer.up = false;
      peer.lost(new Error("Gone."));
      await clock.tickAsync(500);
      assert.deepEqual(ends, [end]);
    }
  });

  it("does not repeat content that was withdrawn while the connection broke under it", async () => {
    const { link, peer, submit, sent } = createLink({ transport: "serial", baudRate: 100 });
    const ended = submit("old", { place: "A" });
    await clock.tickAsync(50);
    link.queue.withdraw("A");
    peer.lost(new Error("Gone."));
    await clock.tickAsync(2000);
    assert.deepEqual([await ended, sent().length], ["superseded", 1]);
  });

  it("keeps the pause after a frame through a new connection", async () => {
    const { link, peer, submit } = createLink({ gap: 1000 });
    await submit("a");
    await link.reconnect();
    void submit("b");
    await clock.tickAsync(2000);
    assert.deepEqual(peer.writes, [
      ["a", 0],
      ["b", 1000],
    ]);
  });

  it("lets other work run while a backlog drains", async () => {
    const { submit, sent } = createLink();
    const run = (wire) => {
      clock.tick(1);
      return wire.send(Buffer.from("x"), "x").then(() => ({ delivery: "sent" }));
    };
    const ends = Array.from({ length: 200 }, () => submit("x", { run }));
    await turn();
    assert.ok(sent().length < 50, `${sent().length} jobs ran in one turn`);
    await Promise.all(ends);
  });

  it("does not claim to have reconnected while it closes", async () => {
    const { link } = createLink();
    await link.opened();
    void link.close();
    await assert.rejects(link.reconnect(), { code: "CLOSED" });
  });

  it("bounds the bytes that wait", () => {
    const { submit } = createLink();
    void submit("big", { size: 30 * 1024 * 1024 });
    assert.throws(() => submit("more", { size: 3 * 1024 * 1024 }), { code: "QUEUE_FULL" });
    void submit("small", { place: "A", size: 1024 * 1024 });
    void submit("larger", { place: "A", size: 2 * 1024 * 1024 });
    assert.throws(() => submit("too large", { place: "A", size: 3 * 1024 * 1024 }), { code: "QUEUE_FULL" });
  });

  it("ends every job when it closes, and leaves no timer", async () => {
    const { link, submit } = createLink();
    const endless = async (wire) => {
      await wire.send(Buffer.from("x"), "x");
      await wire.pause(60_000);
    };
    const ends = [
      submit("running", { run: endless }),
      submit("command"),
      submit("spooled", { durable: true }),
      submit("content", { place: "A" }),
    ];
    await turn();
    const closed = link.close();
    await clock.tickAsync(5000);
    await closed;
    assert.deepEqual(await Promise.all(ends), ["UNCERTAIN", "CLOSED", "pending", "pending"]);
    assert.equal(clock.countTimers(), 0);
    assert.throws(() => submit("late"), { code: "CLOSED" });
  });

  it("survives a driver that throws on what a device sends", async () => {
    const { link, peer } = createLink({}, { attach: () => ({ data: () => assert.fail("bad byte") }) });
    await turn();
    peer.data(Buffer.from("x"));
    assert.equal(link.state, "disconnected");
    await clock.tickAsync(300);
    assert.equal(link.state, "connected");
  });
});
