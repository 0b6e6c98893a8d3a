const { existsSync } = require("node:fs");
const { delimiter, join } = require("node:path");

/** Skips a test for want of something, or fails it when `CI` is set. */
function missing(context, hint) {
  if (process.env.CI || !context) throw new Error(hint);
  console.log(`\n  Skipped: ${hint}`);
  context.skip();
}

/** The path of a system program, given its name and that of its Debian package, if that has another name. */
function needs(context, program, debianPackage = program) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, program)).find((candidate) => existsSync(candidate));
  return path ?? missing(context, `${program} is missing: apt-get install ${debianPackage}`);
}

/** The folder of one protocol's sample files, which other software made and which are not in this repository. */
function samples(context, protocol) {
  const folder = process.env.PLACARD_SAMPLES && join(process.env.PLACARD_SAMPLES, protocol);
  if (folder && existsSync(folder)) return folder;
  return missing(context, `set PLACARD_SAMPLES to the folder that holds the ${protocol} samples`);
}

module.exports = { missing, needs, samples };
