// A real CUPS scheduler on a private socket, with one queue that prints to a port on loopback.
const assert = require("node:assert/strict");
const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const { chmodSync, existsSync, mkdirSync, symlinkSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");
const { listPrintQueues } = require("../../dist/src/link/transports/system");
const { afterTest, temporaryFolder } = require("./cleanup");
const { needs } = require("./needs");
const { until } = require("./wait");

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

module.exports = { QUEUE, startCups };
