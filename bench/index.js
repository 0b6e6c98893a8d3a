// Runs every benchmark, or those named on the command line, each in a process of its own.
const { execFileSync } = require("node:child_process");
const { cpus } = require("node:os");
const { join } = require("node:path");

const ALL = [
  "receipt",
  "form",
  "template",
  "raster",
  "alpha",
  "onbon",
  "listings",
  "terminal",
  "pauses",
  "start",
  "links",
  "lines",
  "bytes",
  "limits",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;

console.log(
  `${cpus().length} x ${cpus()[0].model}, Node.js ${process.version}\n\n| Work | Result | Target |\n| --- | --- | --- |`,
);
for (const name of chosen)
  execFileSync(process.execPath, ["--expose-gc", join(__dirname, `${name}.js`)], { stdio: "inherit" });
