// The system's print queue, against a real CUPS scheduler on a private socket.
const assert = require("node:assert/strict");
const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const { chmodSync, existsSync, mkdirSync, symlinkSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");
const { escpos } = require("../../..");
const { listPrintQueues } = require("../../../dist/src/link/transports/system");
const { grey, networkPrinter } = require("../../escpos/support");
const { afterTest, temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { needs } = require("../../support/needs");
const { until } = require("../../support/wait");

/** A shell would make something else of this name. */
const QUEUE = "-till;$(id)&";
const run = promisify(execFile);

/** Debian keeps the `socket` backend in a package with much else, so this one hands the job's file to socat. */
const backend = (socat) => `#!/bin/sh\nexec ${socat} -u "OPEN:\${6:-/dev/stdin}" "TCP:\${DEVICE_URI#socket://}"\n`;

async function startCups(context, port) {
  const [cupsd, lpadmin, socat] = [
    needs(context, "cupsd", "cups-daemon"),
    needs(context, "lpadmin", "cups-client"),
    needs(context, "socat"),
  ];
  const folder = temporaryFolder();
  const at = (name) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ["bin/backend", "spool", "cache", "state", "temp"]) mkdirSync(at(name), { recursive: true });
  symlinkSync("/usr/lib/cups/daemon", at("bin/daemon"));
  writeFileSync(at("bin/backend/socket"), backend(socat), { mode: 0o755 });
  const folders = {
    ServerRoot: ".",
    ServerBin: "bin",
    RequestRoot: "spool",
    CacheDir: "cache",
    StateDir: "state",
    TempDir: "temp",
    ErrorLog: "log",
    AccessLog: "log",
    PageLog: "log",
    Printcap: "printcap",
  };
  writeFileSync(
    at("cups-files.conf"),
    Object.entries(folders)
      .map(([name, path]) => `${name} ${at(path)}\n`)
      .join(""),
  );
  writeFileSync(
    at("cupsd.conf"),
    `Listen ${at("cups.sock")}\nBrowsing No\nWebInterface No\n<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n`,
  );
  const scheduler = spawn(cupsd, ["-f", "-c", at("cupsd.conf"), "-s", at("cups-files.conf")], { stdio: "ignore" });
  process.env.CUPS_SERVER = at("cups.sock");
  afterTest(async () => {
    delete process.env.CUPS_SERVER;
    if (scheduler.exitCode === null && scheduler.kill()) await once(scheduler, "exit");
  });
  await until(() => existsSync(at("cups.sock")));
  assert.deepEqual(await listPrintQueues(), []);
  await run(lpadmin, ["-p", QUEUE, "-v", `socket://127.0.0.1:${port}`, "-E"]);
  return { reject: () => run(lpadmin, ["-x", QUEUE]) };
}

describe("a print queue of the system", () => {
  it("is listed, gets one raw job for each of ours and none for a status poll, and says when it refuses", async function () {
    const device = await networkPrinter();
    device.mute = true;
    const cups = await startCups(this, device.port);
    assert.deepEqual(await listPrintQueues(), [QUEUE]);
    const flow = await startFlow(
      [
        link("escpos", { transport: "system", printerName: QUEUE }),
        { ...link("escpos", { transport: "system", printerName: "nowhere" }), id: "wrong" },
        node("print", "escpos-print"),
        node("command", "escpos-command"),
        node("status", "escpos-status", { interval: 100 }),
      ],
      { userDir: temporaryFolder() },
    );
    const payloads = ["Café $(id)", [{ image: grey(512, 600, (x, y) => (x * y) % 256) }]];
    for (const payload of payloads) assert.equal((await flow.deliver("print", payload)).placard.delivery, "sent");
    const expected = Buffer.concat(await Promise.all(payloads.map((payload) => escpos.encodeReceipt(payload))));
    await until(() => device.bytes.length >= expected.length);
    assert.deepEqual([device.bytes.equals(expected), device.connections], [true, 2]);
    assert.match(flow.log().join(), /no print queue "nowhere". Choose one of -till/);
    await flow.refuse("command", "read-id", "UNSUPPORTED", /needs a reply/);

    await cups.reject();
    const refused = { text: "x", jobId: "a" };
    for (let tries = 0; tries < 2; tries++) await flow.refuse("print", refused, "REJECTED", /does not exist|No such/);
  });
});
