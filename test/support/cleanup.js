const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const tasks = [];

/** Runs `task` after the current test, last in first out. */
const afterTest = (task) => tasks.push(task);

function temporaryFolder(keep = afterTest) {
  const folder = mkdtempSync(join(tmpdir(), "placard-"));
  keep(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

async function cleanUp() {
  while (tasks.length > 0) await tasks.pop()();
}

module.exports = { afterTest, cleanUp, temporaryFolder, mochaHooks: { afterEach: cleanUp } };
