// Runs a real Node-RED with the tour. Your edits are kept in .demo/; delete that folder to start afresh.
const { spawn } = require("node:child_process");
const { join } = require("node:path");
const { tour } = require("./tour");
const { prepareUserDir } = require("./user-dir");

const directory = join(__dirname, "../.demo");
const port = process.env.PORT || "1880";

prepareUserDir(directory, { flows: tour() });
console.log(`\nOpen http://127.0.0.1:${port}/ in a browser. The devices are in the Placard sidebar.\n`);
const nodeRed = spawn(
  process.execPath,
  [require.resolve("node-red/red.js"), "-u", directory, "-p", port, "--no-telemetry"],
  { stdio: "inherit" },
);
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => nodeRed.kill(signal));
nodeRed.on("exit", (code) => process.exit(code ?? 0));
