// Runs a real Node-RED with the tour. Your edits are kept in .demo/; delete that folder to start afresh.
const { spawn } = require("node:child_process");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { PROTOCOLS } = require("../dist/src/protocols");
const { prepareUserDir } = require("./user-dir");

const directory = join(__dirname, "../.demo");
const tour = join(__dirname, "../examples/tour");
const files = readdirSync(tour);
const flows = PROTOCOLS.flatMap((name) => files.filter((file) => file.startsWith(name))).flatMap((file) =>
  require(join(tour, file)),
);
const port = process.env.PORT || "1880";

prepareUserDir(directory, { flows });
console.log(`\nOpen http://127.0.0.1:${port}/ and choose "Placard" in the sidebar.\n`);
const nodeRed = spawn(
  process.execPath,
  [require.resolve("node-red/red.js"), "-u", directory, "-p", port, "--no-telemetry"],
  { stdio: "inherit" },
);
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => nodeRed.kill(signal));
nodeRed.on("exit", (code) => process.exit(code ?? 0));
