// The spool on real sites: wrong clocks, deleted links, shared and read-only folders, and large messages.
const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const fs = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");
const sinon = require("sinon");
const { networkPrinter } = require("../../escpos/support");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { startNodeRed } = require("../../support/node-red");
const { freePort } = require("../../support/peers");
const { until } = require("../../support/wait");
const { wallClock } = require("../support");

const HOUR = 3_600_000;
const PRINT = node("print", "escpos-print");
const EARLY = node("early", "escpos-print", { waitFor: "accepted" });
const job = (jobId) => ({ text: `<${jobId}>`, jobId });
const deliveryOf = async (sent) => (await sent).placard.delivery;
const absentPrinter = async (settings) =>
  link("escpos", { transport: "tcp", host: "127.0.0.1", port: await freePort(), ...settings });

describe("a step of the wall clock", () => {
  for (const step of [72 * HOUR, -72 * HOUR]) {
    it(`by ${step / HOUR} hours reprints nothing and expires nothing, even after a restart`, async () => {
      const clock = wallClock();
      const device = await networkPrinter({ model: "tm-t20" });
      const nodes = [link("escpos", device.link), PRINT, EARLY];
      const userDir = temporaryFolder();
      const flow = await startFlow(nodes, { userDir });
      await flow.deliver("print", job("a"));
      device.sense({ paperOut: true });
      await flow.deliver("early", job("b"));
      clock.setSystemTime(clock.now + step);
      assert.equal(await deliveryOf(flow.deliver("print", job("a"))), "skipped");
      await flow.stop();
      device.sense({ paperOut: false });
      const next = await startFlow(nodes, { userDir });
      assert.equal(await deliveryOf(next.deliver("print", job("a"))), "skipped");
      await next.deliver("print", job("c"));
      assert.deepEqual(device.printer.text().match(/<\w>/g), ["<a>", "<b>", "<c>"]);
    });
  }

  it("after a start in the past keeps a jobId that was stored by the right time", async () => {
    const clock = wallClock();
    const nodes = [link("escpos", { spool: true }), PRINT];
    const userDir = temporaryFolder();
    const flow = await startFlow(nodes, { userDir });
    await flow.deliver("print", job("a"));
    await flow.stop();
    const rightTime = clock.now;
    clock.setSystemTime(200_000_000_000);
    const next = await startFlow(nodes, { userDir });
    await next.deliver("print", job("b"));
    clock.setSystemTime(rightTime + 48 * HOUR);
    for (const jobId of ["a", "b"]) assert.equal(await deliveryOf(next.deliver("print", job(jobId))), "skipped");
  });
});

describe("a job whose message has gone on", () => {
  it("is named in the log when it fails, though no status node is there", async () => {
    const nodes = [await absentPrinter({ maxWait: 400 }), PRINT];
    const flow = await startFlow(nodes, { userDir: temporaryFolder() });
    void flow.send("print", job("order-7"));
    await until(() => flow.device().link.queue.length > 0);
    await flow.deploy(nodes);
    await until(() => /order-7.*failed with EXPIRED/.test(flow.log().join()));
  });
});

describe("a job printed on the virtual printer", () => {
  for (const spool of [undefined, true]) {
    it(`prints again on the real one, with spool ${spool}`, async () => {
      const device = await networkPrinter({ model: "tm-t20" });
      const flow = await startFlow([link("escpos", { spool }), PRINT], { userDir: temporaryFolder() });
      await flow.deliver("print", job("a"));
      await flow.deploy([link("escpos", { ...device.link, spool }), PRINT]);
      assert.deepEqual(
        [await deliveryOf(flow.deliver("print", job("a"))), await deliveryOf(flow.deliver("print", job("a")))],
        ["confirmed", "skipped"],
      );
    });
  }
});

describe("the state folder", () => {
  it("is placardStateDir if that is set, and none under readOnly, with a warning", async () => {
    const [userDir, placardStateDir] = [temporaryFolder(), temporaryFolder()];
    const nodes = [await absentPrinter(), EARLY];
    const moved = await startFlow(nodes, { userDir, placardStateDir, readOnly: true });
    await moved.deliver("early", job("a"));
    await moved.stop();
    for (const settings of [{ userDir, readOnly: true }, {}]) {
      const flow = await startFlow(nodes, settings);
      assert.match(flow.log().join(), /spool has no folder.*placardStateDir/);
      assert.equal(await deliveryOf(flow.deliver("early", job("a"))), "pending");
      await flow.stop();
    }
    assert.deepEqual([fs.readdirSync(userDir), fs.readdirSync(join(placardStateDir, "link"))], [[], ["spool.log"]]);
  });

  it("that cannot be written is named at the start, and jobs still print", async () => {
    const userDir = temporaryFolder();
    const access = sinon.stub(fs, "accessSync").callThrough();
    access.withArgs(userDir).throws(Object.assign(new Error("read-only file system"), { code: "EROFS" }));
    afterTest(() => access.restore());
    const flow = await startFlow([link("escpos", { spool: true }), PRINT], { userDir });
    assert.match(flow.log().join(), /cannot be written/);
    assert.equal(await deliveryOf(flow.deliver("print", job("a"))), "confirmed");
  });
});

describe("waiting messages", () => {
  it("count towards the queue's bound with all that they hold, until they end", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    device.sense({ paperOut: true });
    const flow = await startFlow([link("escpos", device.link), PRINT]);
    const send = () => flow.send("print", "x", { photo: { of: [Buffer.alloc(2_000_000)] } });
    const ends = Array.from({ length: 20 }, send);
    assert.equal((await ends[19]).error.code, "QUEUE_FULL");
    device.sense({ paperOut: false });
    assert.equal((await Promise.all(ends)).filter(({ error }) => !error).length, 17);
    assert.equal((await send()).placard.delivery, "confirmed");
  });

  it("leave no decoder of a large picture in sharp's cache, whose limits stay as they were", async () => {
    const script = `
      const sharp = require("sharp"), { escpos } = require(".");
      (async () => {
        const photo = await sharp({ create: { width: 900, height: 600, channels: 3, background: "grey" } }).jpeg({ progressive: true }).toBuffer();
        sharp.cache({ items: 77 });
        await escpos.encodeReceipt(photo);
        console.log(JSON.stringify(sharp.cache().items));
      })();`;
    const { stdout } = await promisify(execFile)(process.execPath, ["-e", script], {
      cwd: join(__dirname, "../../.."),
    });
    assert.deepEqual(JSON.parse(stdout), { current: 0, max: 77 });
  });
});

describe("in a whole Node-RED", function () {
  this.timeout(90_000);
  const flowsWith = (printer, ...jobIds) => [
    { id: "tab", type: "tab" },
    printer,
    { ...EARLY, link: printer.id, z: "tab", x: 1, y: 1, wires: [] },
    ...jobIds.map((id) => ({
      id,
      type: "inject",
      z: "tab",
      x: 1,
      y: 1,
      props: [{ p: "payload" }],
      payload: JSON.stringify(job(id)),
      payloadType: "json",
      wires: [["early"]],
    })),
  ];
  async function spool(nodeRed, linkId, ...jobIds) {
    for (const id of jobIds) await nodeRed.fetch("POST", `inject/${id}`);
    await until(
      async () =>
        (await nodeRed.get("placard/links"))
          .find(({ id }) => id === linkId)
          .jobs.filter(({ label }) => /^print/.test(label)).length === jobIds.length,
    );
  }

  it("a second one on the same folder leaves its jobs alone, and a killed one leaves no lock", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    device.sense({ paperOut: true });
    const flows = flowsWith(link("escpos", device.link), "a");
    const first = await startNodeRed({ flows });
    await spool(first, "link", "a");
    const second = await startNodeRed({ userDir: first.userDir });
    assert.match(second.log, /in use by another Node-RED/);
    await first.stop("SIGKILL");
    assert.deepEqual(
      (await second.get("placard/links"))[0].jobs.filter(({ label }) => /^print/.test(label)),
      [],
    );
    device.sense({ paperOut: false });
    const third = await startNodeRed({ userDir: first.userDir });
    await until(() => /print job a, which had been accepted, is confirmed/.test(third.log));
    assert.equal(device.printer.text(), "<a>\n\f");
  });

  it("the jobs of a link that is deleted or made a sign's are logged and listed, and can be moved or discarded; a disabled link keeps its own", async () => {
    const printer = await absentPrinter();
    const nodeRed = await startNodeRed({ flows: flowsWith(printer, "a", "b") });
    const stranded = async () =>
      (await nodeRed.get("placard/stranded")).map(({ id, jobs }) => `${id}: ${jobs.map(({ jobId }) => jobId)}`);
    await spool(nodeRed, "link", "a", "b");
    await nodeRed.deploy(flowsWith({ ...printer, d: true }));
    assert.deepEqual(await stranded(), []);
    await nodeRed.deploy(flowsWith(printer));
    await nodeRed.deploy(flowsWith({ ...printer, id: "copy" }, "c"));
    await until(() => /link link has left 2 print jobs: a, b\./.test(nodeRed.log));
    await spool(nodeRed, "copy", "c");
    await nodeRed.deploy([
      { ...link("alpha"), id: "copy" },
      ...flowsWith({ ...link("escpos"), id: "virtual" }),
      { ...link("escpos", { model: "a794" }), id: "axiohm" },
    ]);
    await until(async () => (await stranded()).sort().join(" ") === "copy: c link: a,b");
    await until(() => /link copy has left 1 print jobs: c\./.test(nodeRed.log));

    const move = (target) => nodeRed.fetch("POST", "placard/stranded/link/move", { link: target });
    assert.match((await (await move("axiohm")).json()).message, /another kind of printer/);
    assert.deepEqual(
      (await Promise.all([move("virtual"), move("virtual")])).map(({ status }) => status),
      [200, 200],
    );
    await until(async () => (await nodeRed.text("virtual")) === "<a>\n\f<b>\n\f");
    assert.equal((await nodeRed.fetch("DELETE", "placard/stranded/..%2F..")).status, 400);
    assert.ok((await nodeRed.fetch("DELETE", "placard/stranded/copy")).ok);
    assert.deepEqual(await stranded(), []);
    assert.match(nodeRed.log, /discarded in the sidebar: c\./);
  });
});
