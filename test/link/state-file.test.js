const assert = require("node:assert/strict");
const { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { z } = require("zod");
const { SaveSchedule } = require("../../dist/src/link/save-schedule");
const { SAVED_BYTES, StateFile } = require("../../dist/src/link/state-file");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { startTime } = require("../support/fake-time");
const { fakeClock } = require("./support");

describe("a state file", () => {
  const schema = z.object({ version: z.literal(1), bytes: SAVED_BYTES });

  it("keeps what its schema names and nothing else", async () => {
    const host = { directory: temporaryFolder(), warn: assert.fail };
    const state = { version: 1, bytes: Buffer.from("hi") };
    await new StateFile(host, { name: "a.json", schema, snapshot: () => ({ ...state, secret: "x" }) }).close();
    assert.equal(readFileSync(join(host.directory, "a.json"), "utf8"), '{"version":1,"bytes":"aGk="}');
    assert.deepEqual(new StateFile(host, { name: "a.json", schema }).load(), state);
  });

  it("is saved once the disk takes it again, with no further change and one warning", async () => {
    const time = startTime();
    afterTest(time.restore);
    const warnings = [];
    const host = { directory: join(temporaryFolder(), "link"), warn: (text) => warnings.push(text) };
    writeFileSync(host.directory, "in the way of the folder");
    new StateFile(host, { name: "a.json", schema, snapshot: () => ({ version: 1, bytes: Buffer.alloc(1) }) }).changed(
      "a",
    );
    await time.pass(10_000);
    rmSync(host.directory);
    await time.pass(60_000);
    assert.deepEqual([existsSync(join(host.directory, "a.json")), warnings.length], [true, 1]);
  });

  it("sets a newer version's file aside", () => {
    const warnings = [];
    const host = { directory: temporaryFolder(), warn: (text) => warnings.push(text) };
    writeFileSync(join(host.directory, "a.json"), '{"version":2}');
    assert.equal(new StateFile(host, { name: "a.json", schema }).load(), undefined);
    assert.deepEqual([readdirSync(host.directory), warnings.length], [["a.json.unreadable"], 1]);
  });
});

describe("the schedule of saves", () => {
  function start() {
    const clock = fakeClock();
    const saves = [];
    const schedule = new SaveSchedule(() => {
      saves.push(clock.now / 1000);
      schedule.clear();
    });
    const changeEvery = (ms, count, part = "sensor") => {
      for (let done = 0; done < count; done++) {
        schedule.changed(part);
        clock.tick(ms);
      }
    };
    return { clock, saves, schedule, changeEvery };
  }

  for (const interval of [100, 10_000, 60_000]) {
    it(`saves a value that changes every ${interval} ms about every five minutes`, () => {
      const { saves, changeEvery } = start();
      changeEvery(interval, 3_600_000 / interval);
      assert.ok(saves.length >= 10 && saves.length <= 15, saves.join());
    });
  }

  it("saves a rare change within a second, beside a busy value", () => {
    const { saves, schedule, changeEvery } = start();
    changeEvery(100, 300);
    schedule.changed("gate");
    changeEvery(100, 100);
    assert.deepEqual(saves, [31]);
  });

  it("saves a busy value once it has stood for five seconds", () => {
    const { clock, saves, changeEvery } = start();
    changeEvery(100, 101);
    clock.tick(60_000);
    assert.deepEqual(saves, [15]);
  });
});
