// Node-RED's start with the pack installed and unused, against its start without it. It needs Linux.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdtempSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { prepareUserDir } = require("../scripts/user-dir");
const { figure, median, report } = require("./measure");

const ROUNDS = 61;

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
  const [packed, bare] = starts;
  // The machine's speed drifts by more than the pack costs, so each start is compared with its neighbour.
  const extra = (name) => median(packed.map((run, round) => run[name] - bare[round][name]));
  const usual = (name) => median(bare.map((run) => run[name]));
  report(
    "Node-RED's start with the pack unused",
    `${figure(extra("ms"))} ms and ${figure(extra("megabytes"))} MB more than the ${figure(usual("ms"))} ms and ${figure(usual("megabytes"))} MB without it`,
    extra("ms") <= 30 && extra("megabytes") <= 3,
  );
}

void main();
