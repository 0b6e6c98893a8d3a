// The spool's rules for what it finds and leaves on disk, with a job that the test scripts.
const assert = require("node:assert/strict");
const { open } = require("node:fs/promises");
const { setImmediate: turn } = require("node:timers/promises");
const sinon = require("sinon");
const { ConnectionLost } = require("../../../dist/src/link/connection-lost");
const { IdleSpool } = require("../../../dist/src/link/spool/idle-spool");
const { Spool } = require("../../../dist/src/link/spool/spool");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { sleep, until } = require("../../support/wait");
const { createLink, wallClock } = require("../support");

const DAY = 86_400_000;
const HOLD = { rescheduleIn: 20 };

function openSpool(directory, run, { settings, maxWait = 3_600_000 } = {}) {
  const { link } = createLink(settings, {}, { directory });
  const opened = { reports: [], interruptions: 0 };
  const interrupted = () => opened.interruptions++;
  opened.spool = new Spool(link, { onDisk: true, format: "test", maxWait, run, interrupted, blocked: () => {} });
  opened.submit = (jobId) => opened.spool.submit({ bytes: Buffer.from(jobId), jobId });
  opened.watch = () => opened.spool.watch(({ delivery, error }) => opened.reports.push(delivery ?? error.code));
  opened.close = () => link.close().then(() => opened.spool.close());
  afterTest(opened.close);
  return opened;
}

const print = async (job) => ((await job.begin()) ? { delivery: "sent" } : HOLD);

describe("a spool that is opened again", () => {
  it("gives a job only what is left of its wait", async () => {
    const directory = temporaryFolder();
    const clock = wallClock();
    const first = openSpool(directory, async () => HOLD);
    await first.submit("a");
    await first.close();
    clock.tick(3_600_000 - 50);
    const second = openSpool(directory, async () => HOLD);
    second.watch();
    await until(() => second.reports.join() === "EXPIRED", 4000);
  });

  it("prints a job that had been marked as started, but of which nothing left", async () => {
    const directory = temporaryFolder();
    let hasBegun = false;
    const first = openSpool(directory, async (job) => {
      hasBegun = await job.begin();
      return HOLD;
    });
    await first.submit("a");
    await until(() => hasBegun);
    await first.close();
    const second = openSpool(directory, print);
    second.watch();
    await until(() => second.reports.length > 0);
    assert.deepEqual(second.reports, ["sent"]);
  });

  it("forgets a jobId a day later, though the file is from a clock that was ahead", async () => {
    const directory = temporaryFolder();
    const clock = wallClock();
    const first = openSpool(directory, print);
    await (
      await first.submit("a")
    ).outcome;
    await first.close();
    clock.setSystemTime(clock.now - 365 * DAY);
    const second = openSpool(directory, print);
    await second.spool.ready;
    // Time that really passes moves both clocks.
    const now = performance.now.bind(performance);
    const steady = sinon.stub(performance, "now").callsFake(() => now() + DAY + 1000);
    afterTest(() => steady.restore());
    clock.tick(DAY + 1000);
    assert.deepEqual(await (await second.submit("a")).outcome, { delivery: "sent" });
  });

  it("expires no job that was being synced when the clock stepped", async () => {
    const clock = wallClock();
    let hasPaper = false;
    const opened = openSpool(temporaryFolder(), async (job) => (hasPaper ? print(job) : HOLD));
    await opened.spool.ready;
    const accepted = opened.submit("a");
    await turn();
    clock.setSystemTime(clock.now + 3 * DAY);
    const { outcome } = await accepted;
    await sleep(5);
    hasPaper = true;
    assert.deepEqual(await outcome, { delivery: "sent" });
  });

  it("remembers a jobId, though the clock stepped just before the link closed", async () => {
    const directory = temporaryFolder();
    const clock = wallClock();
    const first = openSpool(directory, print);
    await (
      await first.submit("a")
    ).outcome;
    clock.setSystemTime(clock.now + 3 * DAY);
    await first.close();
    assert.deepEqual(await (await openSpool(directory, print).submit("a")).outcome, { delivery: "skipped" });
  });

  it("does not take what a virtual printer printed for printed, even from a file that was rewritten", async () => {
    const directory = temporaryFolder();
    for (const jobId of ["a", "b"]) {
      const virtual = openSpool(directory, print, { settings: { transport: "virtual" } });
      await (
        await virtual.submit(jobId)
      ).outcome;
      await virtual.close();
    }
    assert.deepEqual(await (await openSpool(directory, print).submit("a")).outcome, { delivery: "sent" });
  });

  it("has a stranded job as started while it is being moved, so that a crash cannot print it from both spools", async () => {
    const directory = temporaryFolder();
    const first = openSpool(directory, async () => HOLD);
    await first.submit("a");
    await first.close();
    const onDisk = async () => (await IdleSpool.open(directory)).jobs.map(({ started }) => started);
    const stranded = await IdleSpool.open(directory);
    afterTest(() => stranded.close());
    const refused = stranded.move(stranded.jobs[0], async () => {
      assert.deepEqual(await onDisk(), [true]);
      throw new Error("The other queue is full.");
    });
    await assert.rejects(refused, /other queue/);
    assert.deepEqual(await onDisk(), [false]);
    await stranded.move(stranded.jobs[0], async () => {});
    assert.deepEqual(await onDisk(), []);
  });

  it("tells the driver that the last job was cut off", async () => {
    const directory = temporaryFolder();
    const first = openSpool(directory, async (job, wire) => {
      await job.begin();
      await wire.send(job.bytes, job.label);
      throw new ConnectionLost("Gone.");
    });
    await assert.rejects((await first.submit("a")).outcome, { code: "UNCERTAIN" });
    await first.close();
    const second = openSpool(directory, print);
    await second.spool.ready;
    assert.equal(second.interruptions, 1);
  });

  it("does not find a job that was refused because its sync failed", async () => {
    const directory = temporaryFolder();
    const first = openSpool(directory, async () => HOLD);
    await first.submit("a");
    const handle = await open(__filename);
    await handle.close();
    const sync = sinon.stub(Object.getPrototypeOf(handle), "datasync").rejects(new Error("EIO"));
    await assert.rejects(first.submit("refused"), { code: "QUEUE_FULL" }).finally(() => sync.restore());
    const printed = [];
    const second = openSpool(directory, (job) => printed.push(String(job.bytes)) && print(job));
    const { outcome } = await second.submit("last");
    await outcome;
    assert.deepEqual(printed, ["a", "last"]);
  });

  it("keeps a report that a closing node could not pass on", async () => {
    const opened = openSpool(temporaryFolder(), print);
    const stop = opened.spool.watch(() => false);
    const { outcome, onPending } = await opened.submit("a");
    onPending();
    await outcome;
    stop();
    opened.watch();
    await until(() => opened.reports.join() === "sent", 4000);
  });

  it("refuses a job for which the queue has no room", async () => {
    const opened = openSpool(temporaryFolder(), async () => ({ rescheduleIn: 60_000 }), { settings: { maxQueue: 1 } });
    await opened.submit("a");
    await until(
      () =>
        opened.submit("b").then(
          () => false,
          ({ code }) => code === "QUEUE_FULL",
        ),
      2000,
    );
  });
});
