const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { temporaryFolder } = require("../../support/cleanup");
const { blinks, redBar, startRig } = require("./rig");

const MINUTE = 60_000;
const value = (label, n) => ({ label, template: "Now: {{n}}", values: { n } });

describe("alpha memory, over a day of ordinary use", () => {
  for (const [what, form, isOneWay] of [
    ["a BetaBrite", { model: "betabrite" }],
    ["a 4120C", { model: "4120c" }],
    ["a sign on a one-way cable", {}, true],
  ]) {
    it(`erases ${what} once`, async () => {
      const rig = startRig(form);
      rig.cable.oneWay = isOneWay;
      for (const label of "ABCDEF") await rig.deliver("text", value(label, label));
      for (const label of "AD") {
        for (const length of [10, 35, 75, 280, 600]) await rig.deliver("text", value(label, "x".repeat(length)));
      }
      const items = [];
      while (items.push(`item${items.length}`) <= 8) {
        await rig.deliver("text", { label: "G", template: "{{#items}}{{.}} {{/items}}", values: { items } });
      }
      for (const width of [7, 9, 7, 40, 80, 3]) await rig.deliver("picture", { image: redBar(width, 7) });
      await rig.deliver("string", { text: "21" });
      const long = `Now: ${"x".repeat(600)}`;
      const list = "item0 item1 item2 item3 item4 item5 item6 item7 ";
      assert.equal(rig.shown(), [long, "Now: B", "Now: C", long, "Now: E", "Now: F", list].join("\n"));
      assert.equal(rig.cable.tell("JA").slice(6).replace(/[0\r]/g, ""), "1".repeat(21));
      assert.equal(rig.erases, 1);
    });
  }

  it("lets a list grow in one STRING frame each time", async () => {
    const rig = startRig();
    const send = (items) => rig.deliver("text", { template: "{{#items}}{{.}} {{/items}}", values: { items } });
    await send(["a"]);
    rig.take();
    await send(["a", "b", "c"]);
    assert.deepEqual(rig.take(), ["G!a b c"]);
  });

  it("leaves a picture beside text a little room to grow, and no more", async () => {
    const rig = startRig({ model: "betabrite" });
    void rig.send("text", { template: "[picture=L] Hi" });
    for (const width of [7, 9, 7]) await rig.deliver("picture", { label: "L", image: redBar(width, 7) });
    assert.deepEqual([rig.cable.tell("JL").slice(2, 17), rig.erases], ["070B00111111100", 1]);
  });

  it("narrows the file of a picture that showed by itself, once a text calls it", async () => {
    const rig = startRig({ model: "betabrite" });
    await rig.deliver("picture", { label: "L", image: redBar(7, 7) });
    await rig.deliver("text", { template: "[picture=L] Hi" });
    await rig.run(MINUTE);
    assert.deepEqual([rig.cable.tell("JL").slice(2, 6), rig.shown()], ["070B", " Hi"]);
  });

  it("makes room at once for what the flow's forms name", async () => {
    const rig = startRig({ model: "betabrite" });
    rig.declare([
      ["text", { label: "x", template: "[picture=L] [string=t]" }],
      ["picture", { label: "L" }],
      ["picture", { label: "M", width: "30" }],
      ["string", { label: "{{payload.label}}" }],
    ]);
    await rig.deliver("text", value("A", 1));
    await rig.deliver("picture", { label: "L", image: redBar(7, 7) });
    await rig.deliver("picture", { label: "M", image: redBar(30, 7), width: 30 });
    await rig.deliver("string", { label: "t", text: "21" });
    await rig.deliver("text", { label: "x", template: "[picture=L] [string=t]" });
    assert.deepEqual([rig.shown(), rig.erases], ["Now: 1\n 21", 1]);
  });
});

describe("alpha memory, on a sign that is not as expected", () => {
  const USED = ["E$", "E$AAU0010FF00BAU1500FF00", "ABOld", "E.TUB", "E2AB2", "A0Old alert"];

  it("shows the first message on a sign that other software has used", async () => {
    const rig = startRig();
    rig.cable.tell(...USED);
    await rig.deliver("text", { text: "Hello from the new flow, which has a lot to say".repeat(3) });
    assert.match(rig.shown(), /^(Hello.*say){3}$/);
  });

  it("does not erase a used sign whose table will do", async () => {
    const rig = startRig();
    rig.cable.tell(...USED);
    await rig.deliver("text", { text: "Hi" });
    assert.deepEqual([rig.shown(), rig.erases], ["Hi", 0]);
  });

  it("sends a sign that cannot be asked at least the release and the run sequence", async () => {
    const rig = startRig();
    rig.cable.tell(...USED.filter((command) => !command.startsWith("E2")));
    rig.cable.oneWay = true;
    await rig.deliver("text", { text: "Hi" });
    assert.deepEqual([rig.shown(), rig.erases], ["Hi", 0]);
  });

  it("leaves the stored messages of a sign to which the flow sends only alerts", async () => {
    const rig = startRig({ refresh: 1000 });
    rig.cable.tell(...USED);
    await rig.deliver("text", { text: "Ring", priority: true, ttl: 500 });
    await rig.deploy();
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "Old");
  });

  it("plans for the pool that the sign reports", async () => {
    const rig = startRig({ model: "215c", refresh: 200 }, { pool: 2000 });
    await rig.finish(Promise.all([..."ABC"].map((label) => rig.send("text", { label, text: label.repeat(400) }))));
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown().length, rig.erases], [1202, 1]);
  });

  it("refuses what the reported pool cannot hold, and shows the rest", async () => {
    const rig = startRig({}, { pool: 1000 });
    const sent = [300, 900].map((length, at) => rig.send("text", { label: "BC"[at], text: "x".repeat(length) }));
    const [fits, tooLong] = await rig.finish(Promise.allSettled(sent));
    await rig.run(MINUTE);
    assert.deepEqual([fits.status, tooLong.reason.code, rig.shown().length], ["fulfilled", "TOO_LARGE", 300]);
  });

  it("sends a smaller table to a sign that cannot be asked than its model would allow", async () => {
    const rig = startRig({ model: "4120c" }, { pool: 6000 });
    rig.cable.oneWay = true;
    await rig.deliver("text", value("B", 1));
    assert.equal(rig.shown(), "Now: 1");
  });

  it("sends a smaller table after one that did not take, which may have been too large", async () => {
    const rig = startRig();
    let tables = 0;
    rig.cable.loses = (frame) => frame.includes("E$A") && tables++ === 0;
    await rig.deliver("text", value("B", 1));
    assert.deepEqual([rig.shown(), rig.erases], ["Now: 1", 2]);
    const allocated = (table) =>
      [...table.matchAll(/[AB][UL](....)/g)].reduce((sum, [, size]) => sum + parseInt(size, 16), 0);
    const [first, second] = rig
      .take()
      .filter((command) => command.startsWith("E$A"))
      .map(allocated);
    assert.ok(second < 0.8 * first, `${first}, then ${second}`);
  });

  it("holds no lost table against a sign once another has taken", async () => {
    const rig = startRig();
    let tables = 0;
    rig.cable.loses = (frame) => frame.includes("E$A") && tables++ % 2 === 0;
    for (const label of "wxyz") await rig.deliver("text", { label, text: label });
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown(), rig.erases], ["w\nx\ny\nz", 8]);
  });

  it("sends its table to the sign on another port, which cannot say that it has none", async () => {
    const rig = startRig();
    rig.cable.oneWay = true;
    await rig.deliver("text", value("B", 1));
    await rig.close();
    rig.cable.losePower();
    await rig.deploy({ path: "another sign" });
    await rig.run(MINUTE);
    assert.equal(rig.shown(), "Now: 1");
  });

  it("has it on disk that the sign is empty before it erases it, in case the host loses power then", async () => {
    const directory = temporaryFolder();
    const rig = startRig({ directory });
    await rig.deliver("text", { label: "x", text: "One" });
    let saved;
    rig.cable.onWrite = (bytes) => {
      if (bytes.includes("E$\x04")) saved = JSON.parse(readFileSync(join(directory, "tables.json")));
    };
    await rig.deliver("text", { label: "y", text: "Two" });
    assert.deepEqual(saved.signs[0].layout, []);
  });

  it("stops with a status when the table does not take, and still shows an alert", async () => {
    const rig = startRig({ refresh: 200 });
    rig.cable.loses = (frame) => frame.includes("E$A");
    await assert.rejects(rig.deliver("text", value("B", 1)), { code: "REJECTED", message: /will not be erased again/ });
    await rig.run(5 * MINUTE);
    await rig.deliver("text", { text: "FIRE", priority: true });
    assert.deepEqual([rig.erases, rig.link.notice.text, rig.shown()], [3, "memory refused", "FIRE"]);
    assert.equal(rig.warnings.filter((warning) => /does not take/.test(warning)).length, 1);
  });

  it("stops too where each table silences the sign for a while, and is then gone", async () => {
    const rig = startRig();
    let silentUntil = 0;
    rig.cable.loses = (frame) => {
      if (frame.includes("E$A")) silentUntil = Date.now() + 20_000;
      return Date.now() < silentUntil;
    };
    await rig.deliver("text", value("B", 1));
    await rig.run(30 * MINUTE);
    assert.deepEqual([rig.erases, rig.link.notice.text], [9, "memory refused"]);
  });

  it("allocates afresh where a file keeps being cut shorter than the table says", async () => {
    const rig = startRig({ refresh: 1000 });
    const { sign } = rig.cable;
    const write = sign.write;
    const cut = (bytes) => Buffer.from(bytes.toString("latin1").replace(/(\x02AA.{16})[^\x04]+/s, "$1"), "latin1");
    sign.write = (bytes) => write(rig.erases === 0 ? cut(bytes) : bytes);
    await rig.deliver("text", { text: "Hello from the new flow" });
    await rig.run(MINUTE);
    rig.take();
    await rig.run(MINUTE);
    assert.deepEqual([rig.shown(), blinks(rig.take())], ["Hello from the new flow", []]);
  });
});
