// Node-RED's start with the pack installed and unused, against its start without it. It needs Linux.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdtempSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { prepareUserDir } = require("../scripts/user-dir");
const { figure, median, report } = require("./measure");

const ROUNDS = 15;

async function start(userDir) {
  const started = performance.now();
  const child = spawn(process.execPath, [
    require.resolve("node-red/red.js"),
    "-u",
    userDir,
    "-p",
    "0",
    "--no-telemetry",
  ]);
  await new Promise((resolve) => child.stdout.on("data", (text) => text.includes("Started flows") && resolve()));
  const ms = performance.now() - started;
  const megabytes = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
  child.kill();
  await once(child, "exit");
  return { ms, megabytes };
}

async function main() {
  const folders = [true, false].map((linkPack) => {
    const folder = mkdtempSync(join(tmpdir(), "placard-bench-"));
    prepareUserDir(folder, { flows: [], linkPack });
    return folder;
  });
  const starts = [[], []];
  for (let round = 0; round < ROUNDS; round++)
    for (const at of round % 2 ? [1, 0] : [0, 1]) starts[at].push(await start(folders[at]));
  for (const folder of folders) rmSync(folder, { recursive: true });
  const [[ms, bareMs], [megabytes, bareMegabytes]] = ["ms", "megabytes"].map((name) =>
    starts.map((runs) => median(runs.map((run) => run[name]))),
  );
  report(
    "Node-RED's start with the pack unused",
    `${figure(ms)} ms and ${figure(megabytes)} MB; without it ${figure(bareMs)} ms and ${figure(bareMegabytes)} MB`,
    ms - bareMs <= 30 && megabytes - bareMegabytes <= 3,
  );
}

void main();
