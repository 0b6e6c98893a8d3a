const assert = require("node:assert/strict");
const { existsSync, readFileSync } = require("node:fs");
const { open } = require("node:fs/promises");
const { join } = require("node:path");
const sinon = require("sinon");
const { Journal } = require("../../../dist/src/link/spool/journal");
const { afterTest, temporaryFolder } = require("../../support/cleanup");

/** Calls `onSync` each time that a file has been synced by this method. */
async function watchSyncs(method, onSync) {
  const handle = await open(__filename);
  await handle.close();
  const stub = sinon.stub(Object.getPrototypeOf(handle), method).callsFake(async function () {
    await stub.wrappedMethod.call(this);
    onSync();
  });
  afterTest(() => stub.restore());
}

describe("a journal", () => {
  it("has synced a record before its append resolves", async () => {
    const path = join(temporaryFolder(), "log");
    const journal = new Journal(path, () => []);
    afterTest(() => journal.close());
    await journal.append();
    let synced = "";
    await watchSyncs("datasync", () => (synced = readFileSync(path, "utf8")));
    await journal.append({ job: "one" });
    assert.match(synced, /"job":"one"/);
  });

  it("syncs a new file before it takes the old one's name, and its folder after", async () => {
    const path = join(temporaryFolder(), "log");
    const journal = new Journal(path, () => [{ job: "one" }]);
    afterTest(() => journal.close());
    const wasInPlace = [];
    await watchSyncs("sync", () => wasInPlace.push(existsSync(path)));
    await journal.append();
    assert.deepEqual(wasInPlace, [false, true]);
  });
});
