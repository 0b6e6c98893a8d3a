// What outlives a deploy, and what leaves with it.
const assert = require("node:assert/strict");
const { networkPrinter } = require("../escpos/support");
const { temporaryFolder } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { freePort, tcpClient, tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");

const PRINT = node("print", "escpos-print");
const STATUS = node("status", "escpos-status");
const TEXT = node("text", "alpha-text");
const sign = (settings) => link("alpha", { gap: 0, settle: 0, serialServer: false, timeout: 50, ...settings });
const reports = (flow) =>
  flow.output2.map(({ payload }) => `${payload.jobId} ${payload.delivery ?? payload.error.code}`);

/** A printer whose paper runs out as the job "long" arrives, and a flow that has sent it. */
async function stalledInJob() {
  const device = await networkPrinter({ model: "tm-t20" });
  const printer = link("escpos", device.link);
  const flow = await startFlow([printer, PRINT, STATUS], { userDir: temporaryFolder() });
  await flow.deliver("print", "first");
  let hasStalled = false;
  device.intercept = (chunk) => {
    if (hasStalled || !chunk.includes("long")) return;
    hasStalled = true;
    device.sense({ paperOut: true });
  };
  void flow.send("print", { text: "long", jobId: "long" });
  await until(() => hasStalled && flow.device().link.notice);
  return { device, printer, flow };
}

describe("a deploy", () => {
  for (const [name, type, change] of [
    ["of everything", "full", {}],
    ["that renames the link", "nodes", { name: "Kitchen" }],
    ["that changes a setting but not the wire", "nodes", { maxQueue: 50 }],
    ["of the link's flows", "flows", { model: "tm-t88v" }],
  ]) {
    it(`${name} keeps the connection and the running job, and waits for neither`, async () => {
      const { device, printer, flow } = await stalledInJob();
      // The job cannot end until there is paper, so a deploy that waited for it would have given it up.
      await flow.deploy([{ ...printer, ...change }, PRINT, STATUS], type, { wait: false });
      const next = flow.deliver("print", "next");
      device.sense({ paperOut: false });
      assert.equal((await next).placard.delivery, "confirmed");
      await until(() => reports(flow).join() === "long confirmed");
      assert.deepEqual([device.printer.text(), device.connections], ["first\n\flong\n\fnext\n\f", 1]);
    });
  }

  it("that changes the wire lets the old job end in the background, before the new link opens", async () => {
    const { device, flow } = await stalledInJob();
    const other = await networkPrinter({ model: "tm-t20" });
    await flow.deploy([link("escpos", other.link), PRINT, STATUS], "nodes", { wait: false });
    const next = flow.deliver("print", "next");
    assert.equal(other.connections, 0);
    device.sense({ paperOut: false });
    await next;
    assert.deepEqual([other.printer.text(), device.printer.text()], ["next\n\f", "first\n\flong\n\f"]);
    await until(() => device.sockets.size === 0 && reports(flow).join() === "long confirmed");
  });

  for (const change of [{}, { maxQueue: 50 }]) {
    it(`keeps a device that has dialled in, with ${JSON.stringify(change)} changed`, async () => {
      const server = sign({ transport: "tcp-server", port: await freePort() });
      const flow = await startFlow([server, TEXT]);
      const client = await tcpClient(server.port);
      await flow.deliver("text", "Before");
      await flow.deploy([{ ...server, ...change }, TEXT]);
      await flow.deliver("text", "After");
      await until(() => client.text.includes("After"));
    });
  }

  for (const [name, others] of [
    ["disabled", (server) => [{ ...server, d: true }]],
    ["deleted", () => []],
    ["wrongly set up", (server) => [{ ...server, timeout: "soon" }]],
  ]) {
    it(`frees the port of a link that is ${name}`, async () => {
      const device = await tcpDevice();
      const flow = await startFlow([sign(device.link), TEXT]);
      await flow.deliver("text", "x");
      await flow.deploy([...others(sign(device.link)), TEXT]);
      await until(() => device.sockets.size === 0, 5000);
    });
  }

  it("gives the port of a deleted link to the copy that replaces it, without a complaint", async () => {
    const server = sign({ transport: "tcp-server", port: await freePort() });
    const flow = await startFlow([server, TEXT]);
    await tcpClient(server.port);
    await flow.deploy([
      { ...server, id: "copy" },
      { ...TEXT, link: "copy" },
    ]);
    await flow.device("copy").link.opened();
    assert.deepEqual(flow.log(), []);
  });

  it("tells the driver whose content may stay", async () => {
    const nodes = [link("alpha"), { ...link("alpha"), id: "other" }];
    const forms = {
      same: { label: "B" },
      spelt: {},
      edited: { label: "C" },
      moved: { label: "D" },
      broken: { label: "E" },
      gone: { label: "F" },
    };
    const texts = (changes = {}) =>
      Object.entries(forms)
        .filter(([id]) => changes[id] !== null)
        .map(([id, form]) => node(id, "alpha-text", { text: id, ...form, ...changes[id] }));
    const flow = await startFlow([...nodes, ...texts()]);
    for (const id of Object.keys(forms)) await flow.deliver(id, 1);
    const changes = {
      same: { color: "red" },
      spelt: { label: "A" },
      edited: { label: "G" },
      moved: { link: "other" },
      broken: { color: "plaid" },
      gone: null,
    };
    await flow.deploy([...nodes, ...texts(changes)], "nodes");
    await until(() => flow.text().split("\n").sort().join() === "broken,same,spelt");
  });
});
