// Sends text and a picture through Node-RED to each virtual device, touching every library that loads on first use.
// .ci/run runs it on arm64 and on the oldest Node.js releases that `engines` admits, so it needs no test runner.
// Its argument is a folder in which the tarball and Node-RED are installed; without one it uses this checkout.
const assert = require("node:assert/strict");
const { mkdtempSync, rmSync } = require("node:fs");
const { createServer } = require("node:http");
const { createRequire } = require("node:module");
const { tmpdir } = require("node:os");
const { join, resolve } = require("node:path");
const { prepareUserDir } = require("../../scripts/user-dir");

const DEADLINE = 600_000;
const installation = process.argv[2] && resolve(process.argv[2]);
const load = installation ? createRequire(join(installation, "package.json")) : require;
const RED = load("node-red");

const PICTURE = Buffer.from(
  '<svg xmlns="http://www.w3.org/2000/svg" width="32" height="7"><circle cx="16" cy="3" r="3" fill="red"/></svg>',
);
const xmltvTime = (fromNow) => `${new Date(Date.now() + fromNow).toISOString().replace(/\D/g, "").slice(0, 14)} +0000`;
const XMLTV = `<tv><channel id="4"><display-name>WXYZ</display-name></channel>
<programme channel="4" start="${xmltvTime(-3_600_000)}" stop="${xmltvTime(7_200_000)}"><title>News</title></programme></tv>`;

/** A node type, a payload, and perhaps what the device must then read. A guide and a terminal take no pictures. */
const JOBS = {
  alpha: [
    ["alpha-text", "It’s open", /It's open/],
    ["alpha-text", { clear: true }],
    ["alpha-picture", PICTURE],
  ],
  escpos: [
    ["escpos-print", "Café crème", /Café crème/],
    ["escpos-print", PICTURE],
    ["escpos-print", [{ text: "مرحبا 你好" }, { qr: "1042", draw: true }]],
    ["escpos-print", { template: "Tea | {{price}}", values: { price: 2.5 } }, /Tea +2\.5/],
  ],
  guide: [
    ["guide-command", { command: "local-ad", lines: "Bake sale – today" }, /Bake sale - today/],
    ["guide-listings", XMLTV, /News/],
  ],
  f8000: [
    ["f8000-screen", "Stock – count", /Stock - count/],
    ["f8000-screen", { fields: [{ row: 2, col: 2, name: "bin", length: 4, value: "A12", pattern: "A\\d+" }] }, /A12/],
  ],
  onbon: [
    ["onbon-dynamic-area", "你好 21°"],
    ["onbon-dynamic-area", PICTURE],
  ],
};

const FLOWS = Object.entries(JOBS).flatMap(([protocol, jobs]) => {
  const link = `${protocol}-link`;
  const node = (id, type) => ({ id, type, z: "tab", x: 1, y: 1, link, onChange: false, wires: [] });
  return [
    { id: link, type: "placard-link", protocol, spool: true },
    node(`${protocol}-preview`, "placard-preview"),
    ...[...new Set(jobs.map(([type]) => type))].map((type) => node(type, type)),
  ];
});

/** Resolves with the message once the node has finished with it. */
function send(id, payload) {
  return new Promise((done, fail) => {
    RED.hooks.add("onComplete.smoke", ({ msg, node, error }) => {
      if (node.id !== id) return;
      setImmediate(() => {
        RED.hooks.remove("onComplete.smoke");
        if (error) fail(error);
        else done(msg);
      });
    });
    RED.nodes.getNode(id).receive({ payload });
  });
}

async function checkDevice(protocol) {
  const look = () => send(`${protocol}-preview`, "");
  let before = await look();
  for (const [type, payload, reads] of JOBS[protocol]) {
    assert.match((await send(type, payload)).placard.delivery, /sent|confirmed/, type);
    const after = await look();
    assert.equal(after.payload.toString("latin1", 1, 4), "PNG");
    assert.ok(!after.payload.equals(before.payload), `${type} changed nothing on the device.`);
    if (reads) assert.match(after.placard.text, reads);
    before = after;
  }
}

async function main() {
  setTimeout(() => assert.fail("The devices did not finish in time."), DEADLINE);
  const userDir = installation ?? mkdtempSync(join(tmpdir(), "placard-"));
  if (!installation) process.on("exit", () => rmSync(userDir, { recursive: true }));
  prepareUserDir(userDir, {
    flows: [{ id: "tab", type: "tab" }, ...FLOWS],
    linkPack: !installation,
    settings: { logging: { console: { level: "error" } } },
  });
  // The server never listens.
  RED.init(createServer(), { ...require(join(userDir, "settings.js")), userDir });
  const started = new Promise((done) => RED.events.once("flows:started", done));
  await RED.start();
  await started;

  assert.equal(typeof load("serialport").SerialPort, "function");
  for (const protocol of Object.keys(JOBS)) await checkDevice(protocol);
  await RED.stop();
  console.log(`Text and pictures reached all five devices on ${process.arch}, Node.js ${process.version}.`);
  process.exit();
}

main();
