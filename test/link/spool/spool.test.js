const assert = require("node:assert/strict");
const { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } = require("node:fs");
const { open } = require("node:fs/promises");
const { dirname, join } = require("node:path");
const { crc32 } = require("node:zlib");
const sinon = require("sinon");
const { SpoolState } = require("../../../dist/src/link/spool/state");
const { networkPrinter } = require("../../escpos/support");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { startNodeRed } = require("../../support/node-red");
const { until } = require("../../support/wait");

/** A spool as version 1 wrote it, at 1,800,000,000,000. It must open for good. */
const VERSION_1 = `\
a11ee68a {"type":"spool","version":1,"interrupted":false}
4d7e9e7e {"type":"job","key":"1","time":1800000000000,"jobId":"printed","format":"epson","bytes":"UHJpbnRlZAo=","started":false}
b6e544f5 {"type":"start","key":"1","started":true}
9653bbf5 {"type":"fate","time":1800000000000,"jobId":"printed","fate":"printed"}
f8074fc0 {"type":"report","key":"1","time":1800000000000,"report":{"jobId":"printed","delivery":"confirmed"}}
ee884ff4 {"type":"end","key":"1"}
5c1b165e {"type":"told","key":"1"}
5f862ffd {"type":"report","key":"2","time":1800000000000,"report":{"jobId":"untold","delivery":"sent"}}
077d76a6 {"type":"job","key":"3","time":1799996400000,"jobId":"old","format":"epson","bytes":"T2xkCg==","started":false}
56eaf585 {"type":"job","key":"4","time":1800000000000,"jobId":"flying","format":"epson","bytes":"Rmx5aW5nCg==","started":false}
521f2512 {"type":"start","key":"4","started":true}
53acaaad {"type":"job","key":"5","time":1800000000000,"jobId":"waiting","format":"epson","bytes":"V2FpdGluZwo=","started":false}
`;

const PRINT = node("print", "escpos-print");
const EARLY = node("early", "escpos-print", { waitFor: "accepted" });
const STATUS = node("status", "escpos-status");

const job = (jobId, more) => ({ text: jobId, jobId, ...more });
const deliveryOf = async (sent) => (await sent).placard.delivery;
const reports = (flow) =>
  flow.output2.map(({ payload }) => `${payload.jobId} ${payload.delivery ?? payload.error.code}`);
const fileIn = (userDir) => join(userDir, "placard/link/spool.log");

function lineOf(record) {
  const json = JSON.stringify(record);
  return `${crc32(json).toString(16).padStart(8, "0")} ${json}\n`;
}

function userDirWith(contents) {
  const userDir = temporaryFolder();
  mkdirSync(dirname(fileIn(userDir)), { recursive: true });
  writeFileSync(fileIn(userDir), contents);
  return userDir;
}

function setClock(now) {
  const clock = sinon.useFakeTimers({ now, toFake: ["Date"] });
  afterTest(() => clock.restore());
  return clock;
}

/** A printer that is out of paper, and a flow that spools for it. `restart` forgets all but the disk. */
async function stalled(settings = {}, userDir = temporaryFolder()) {
  const device = await networkPrinter({ model: "tm-t20" });
  device.sense({ paperOut: true });
  const nodes = [link("escpos", { ...device.link, ...settings }), PRINT, EARLY, STATUS];
  const flow = await startFlow(nodes, { userDir });
  const restart = async (others = nodes) => {
    await flow.stop();
    return startFlow(others, { userDir });
  };
  return { device, nodes, flow, userDir, restart };
}

describe("the print spool", () => {
  it("says that jobs are waiting in it when it has been turned off, and leaves them there", async () => {
    const userDir = userDirWith(VERSION_1);
    const flow = await startFlow([link("escpos", { spool: false }), PRINT], { userDir });
    await until(() => /3 print jobs wait in the spool, which is off/.test(flow.log().join()));
    await flow.stop();
    assert.equal(readFileSync(fileIn(userDir), "utf8"), VERSION_1);
  });

  it("has a job on disk before it is accepted, and prints waiting jobs in order after a deploy", async () => {
    const { device, nodes, flow, userDir } = await stalled();
    assert.equal(await deliveryOf(flow.deliver("early", job("a"))), "pending");
    assert.match(readFileSync(fileIn(userDir), "utf8"), /"jobId":"a"/);
    void flow.send("print", "no id");
    await until(
      () =>
        flow
          .device()
          .link.queue.list(9)
          .filter(({ label }) => /print/.test(label)).length === 2,
    );
    await flow.deploy(nodes);
    const last = flow.deliver("print", job("c"));
    device.sense({ paperOut: false });
    await last;
    assert.equal(device.printer.text(), "a\n\fno id\n\fc\n\f");
    assert.deepEqual(reports(flow), ["a confirmed", "m2 confirmed"]);
  });

  for (const spool of [true, false]) {
    it(`gives a repeated jobId the first one's fate, across a deploy, with spool ${spool}`, async () => {
      const { device, nodes, flow } = await stalled({ spool });
      const first = flow.deliver("print", job("a"));
      assert.equal(await deliveryOf(flow.deliver("print", job("a"))), "pending");
      device.sense({ paperOut: false });
      assert.equal(await deliveryOf(first), "confirmed");
      await until(() => reports(flow).join() === "a confirmed");
      await flow.deploy(nodes);
      assert.equal(await deliveryOf(flow.deliver("early", job("a"))), "skipped");
      assert.equal(await deliveryOf(flow.deliver("print", job("a", { force: true }))), "confirmed");
      assert.equal(device.printer.text(), "a\n\fa\n\f");
    });
  }

  it("without a disk, tells the next status node of a pending job that a change of the link closed", async () => {
    const { device, nodes, flow } = await stalled({ spool: false });
    await flow.deliver("early", job("a"));
    await flow.deploy([{ ...nodes[0], gap: 1 }, ...nodes.slice(1)]);
    await until(() => reports(flow).join() === "a CLOSED");
    device.sense({ paperOut: false });
    assert.equal(await deliveryOf(flow.deliver("print", job("a"))), "confirmed");
  });

  it("keeps an outcome, across a restart, until a status node is there", async () => {
    const { device, nodes, flow, restart } = await stalled();
    await flow.deploy(nodes.slice(0, -1));
    await flow.deliver("early", job("a"));
    device.sense({ paperOut: false });
    await flow.deliver("print", "after");
    const next = await restart();
    await until(() => reports(next).join() === "a confirmed");
    await next.deploy(nodes);
    await next.deliver("print", "later");
    assert.deepEqual(reports(next), ["a confirmed"]);
  });

  it("never brings back a job that was cancelled or has expired", async () => {
    const { device, nodes, flow, restart } = await stalled();
    const { queue } = flow.device().link;
    const cancelled = flow.refuse("print", job("cancelled"), "CLOSED", /cancelled/);
    await until(() => queue.list(9).some(({ id, label }) => label.endsWith("cancelled") && queue.cancel(id)));
    await cancelled;
    await flow.deploy([{ ...nodes[0], maxWait: 100 }, ...nodes.slice(1)]);
    await flow.refuse("print", job("expired"), "EXPIRED");
    device.sense({ paperOut: false });
    const next = await restart();
    await next.deliver("print", job("cancelled"));
    assert.deepEqual([device.printer.text(), reports(next)], ["cancelled\n\f", []]);
  });

  it("does not send one dialect's bytes to the other", async () => {
    const { flow, restart } = await stalled();
    await flow.deliver("early", job("a"));
    const next = await restart([link("escpos", { model: "a794", spool: true }), STATUS]);
    await until(() => reports(next).join() === "a UNSUPPORTED");
  });

  it("opens version 1, and remembers a jobId for 24 hours", async () => {
    const clock = setClock(1_800_000_060_000);
    const flow = await startFlow([link("escpos", { spool: true }), PRINT, STATUS], { userDir: userDirWith(VERSION_1) });
    assert.equal(await deliveryOf(flow.deliver("print", job("printed"))), "skipped");
    await flow.refuse("print", job("flying"), "UNCERTAIN");
    await until(() => flow.output2.length === 4);
    assert.deepEqual(reports(flow).sort(), ["flying UNCERTAIN", "old EXPIRED", "untold sent", "waiting confirmed"]);
    assert.equal(flow.text(), "Waiting\n");
    // The day must really pass. A step of the wall clock alone leaves ages as they are.
    const { now } = performance;
    const elapsed = sinon.stub(performance, "now").callsFake(() => now.call(performance) + 24 * 3_600_000);
    afterTest(() => elapsed.restore());
    clock.tick(24 * 3_600_000);
    assert.equal(await deliveryOf(flow.deliver("print", job("printed"))), "confirmed");
  });

  it("sets a torn file aside with a warning, and uses its whole records", async () => {
    const { device, flow, userDir } = await stalled();
    for (const id of ["a", "b"]) await flow.deliver("early", job(id));
    await flow.stop();
    const torn = readFileSync(fileIn(userDir)).subarray(0, -20);
    writeFileSync(fileIn(userDir), torn);
    device.sense({ paperOut: false });
    const next = await startFlow([link("escpos", device.link), PRINT], { userDir });
    await next.deliver("print", "c");
    assert.equal(device.printer.text(), "a\n\fc\n\f");
    const aside = /set aside as (.*)\.$/.exec(next.log().find((line) => /torn/.test(line)))[1];
    assert.ok(readFileSync(aside).equals(torn));
  });

  describe("with a damaged record", () => {
    const NOW = 1_800_000_000_000;
    const waits = (id) => ({ type: "job", key: id, time: NOW, jobId: id, format: "epson", bytes: btoa(`${id}\n`) });
    const [START, FATE, END] = [
      { type: "start", key: "a", started: true },
      { type: "fate", time: NOW, jobId: "a", fate: "printed" },
      { type: "end", key: "a" },
    ];
    const flipped = (record) => lineOf(record).replace("type", "typo");
    const zeroed = (...records) => "\0".repeat(records.map(lineOf).join("").length);

    // Each case: what follows the record of job a, the reports, and what prints.
    for (const [name, rest, expected, paper] of [
      ["the end of a cancelled job", [flipped(END), waits("b")], ["a UNCERTAIN", "b confirmed"], "b\n"],
      ["all of a finished job", [`${zeroed(START, FATE, END)}\n`, waits("b")], ["a UNCERTAIN", "b confirmed"], "b\n"],
      ["the fate of a finished job", [START, flipped(FATE), END, waits("b")], ["b confirmed"], "b\n"],
      ["a whole last line", [flipped(START)], ["a UNCERTAIN"], ""],
      ["the last block", [zeroed(START, FATE, END)], ["a UNCERTAIN"], ""],
      [
        "a line before a job was put back",
        [waits("b"), flipped(END), { type: "start", key: "b", started: false }],
        ["a UNCERTAIN", "b confirmed"],
        "b\n",
      ],
    ]) {
      it(`does not print again after losing ${name}`, async () => {
        setClock(NOW);
        const lines = [{ type: "spool", version: 1, interrupted: false }, waits("a"), ...rest];
        const userDir = userDirWith(lines.map((line) => (typeof line === "string" ? line : lineOf(line))).join(""));
        const flow = await startFlow([link("escpos", { spool: true }), PRINT, STATUS], { userDir });
        await flow.refuse("print", job("a"), "UNCERTAIN");
        await until(() => flow.output2.length === expected.length);
        assert.deepEqual([reports(flow), flow.text()], [expected, paper]);
      });
    }

    it("keeps the doubt in the file that replaces the damaged one", () => {
      const state = new SpoolState({ results: new Map(), reports: new Map() });
      state.replay([waits("a"), undefined]);
      assert.equal([...state.snapshot()].at(-1).started, true);
    });
  });

  it("prints once when two nodes are given one jobId at the same moment", async () => {
    const flow = await startFlow([link("escpos", { spool: true }), PRINT, node("other", "escpos-print")], {
      userDir: temporaryFolder(),
    });
    const deliveries = await Promise.all(["print", "other"].map((id) => deliveryOf(flow.deliver(id, job("a")))));
    assert.deepEqual([deliveries, flow.text()], [["confirmed", "pending"], "a\n\f"]);
  });

  it("leaves a newer version's file whole", async () => {
    const userDir = userDirWith(lineOf({ type: "spool", version: 2 }));
    const flow = await startFlow([link("escpos", { spool: true }), PRINT], { userDir });
    await flow.deliver("print", "a");
    assert.match(readdirSync(dirname(fileIn(userDir))).join(), /spool\.log\.newer-/);
  });

  it("refuses a job on a full disk, holds the waiting one, and goes on when there is room", async () => {
    const { device, flow, userDir } = await stalled();
    await flow.deliver("early", job("a"));
    const handle = await open(fileIn(userDir));
    const full = Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    const stubs = ["appendFile", "writeFile"].map((name) =>
      sinon.stub(Object.getPrototypeOf(handle), name).rejects(full),
    );
    const freeUp = () => stubs.forEach((stub) => stub.restore());
    afterTest(freeUp);
    await handle.close();
    await flow.refuse("print", job("b"), "QUEUE_FULL", /no space left/);
    device.sense({ paperOut: false });
    await until(() => flow.log().some((line) => /jobs wait/.test(line)));
    assert.deepEqual([device.printer.text(), flow.statuses("early").at(-1).text], ["", "spool disk failed"]);
    freeUp();
    await flow.deliver("print", job("b"));
    assert.equal(flow.statuses("early").at(-1).fill, "green");
    assert.equal(device.printer.text(), "a\n\fb\n\f");
  });

  it("keeps its file and its memory bounded", async () => {
    const userDir = temporaryFolder();
    const flow = await startFlow([link("escpos", { spool: true }), PRINT], { userDir });
    for (let count = 0; count < 40; count++) await flow.deliver("print", { text: "x".repeat(1000), copies: 100 });
    assert.ok(statSync(fileIn(userDir)).size < 1_600_000);

    const state = new SpoolState({ results: new Map(), reports: new Map() });
    for (let id = 0; id < 150_000; id++)
      state.apply({ type: "fate", time: Date.now(), jobId: `${id}`, fate: "printed" });
    assert.deepEqual(
      [state.history.results.size, state.findResult("0"), state.findResult("149999")],
      [100_000, undefined, "printed"],
    );
  });

  it("outlasts kill -9: the job in flight is reported and not reprinted, and the waiting ones print in order", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const userDir = temporaryFolder();
    const onTab = (one) => ({ z: "tab", x: 1, y: 1, ...one });
    const flows = [
      { id: "tab", type: "tab" },
      link("escpos", { ...device.link, timeout: 600_000 }),
      ...[
        { id: "in", type: "http in", url: "/print", method: "post", wires: [["early"]] },
        { ...EARLY, wires: [["answer"]] },
        {
          id: "answer",
          type: "change",
          rules: [{ t: "set", p: "payload", to: "placard", tot: "msg" }],
          wires: [["out"]],
        },
        { id: "out", type: "http response" },
        { ...STATUS, wires: [[], ["log"]] },
        { id: "log", type: "function", func: "node.warn(JSON.stringify(msg.payload))" },
      ].map(onTab),
    ];
    const post = async (to, id) => (await (await to.fetch("POST", "print", job(id))).json()).delivery;
    device.intercept = (chunk) => void (device.mute ||= chunk.includes("flying"));
    const first = await startNodeRed({ flows, userDir });
    for (const id of ["printed", "flying", "third", "fourth"]) assert.equal(await post(first, id), "pending");
    await until(() => device.mute);
    await first.stop("SIGKILL");

    device.mute = false;
    const second = await startNodeRed({ flows, userDir });
    await until(() => /"fourth","delivery":"confirmed"/.test(second.log));
    assert.match(second.log, /"flying","error":\{"code":"UNCERTAIN"[^]*"third","delivery":"confirmed"/);
    assert.equal(await post(second, "printed"), "skipped");
    assert.deepEqual(device.printer.text().match(/\w+/g), ["printed", "flying", "third", "fourth"]);
  });
});
