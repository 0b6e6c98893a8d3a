const assert = require("node:assert/strict");
const { link, node, startFlow } = require("../../support/flow");
const { tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { idle, LOGO, NODES, read, tcpSign } = require("../support");

describe("alpha commands on a link", () => {
  it("never configures manual memory, and with confirm says what the sign refused", async () => {
    const sign = await tcpSign();
    const flow = await startFlow([link("alpha", { ...sign.settings, memory: "manual", confirm: "on" }), ...NODES]);
    assert.equal((await flow.deliver("text", { template: "{{n}}", values: { n: 1 } })).placard.delivery, "confirmed");
    await flow.refuse("text", { label: "B", text: "x" }, "REJECTED", /illegal command or label/);
    assert.deepEqual(sign.take(), ["E4", "AA\x1b b\x1c11", "F*", "AB\x1b b\x1c1x", "F*"]);
  });

  it("reads back what was set", async () => {
    const flow = await startFlow([link("alpha", { model: "generic-rgb", memory: "manual" }), ...NODES]);
    for (const [name, fields, expected = fields] of [
      ["time", { time: "14:30" }],
      ["date", { date: "2027-12-31" }],
      ["day", { day: "friday" }],
      ["time-format", { timeFormat: "24-hour" }],
      ["speaker", { enabled: true }],
      ["temperature-offset", { degrees: -4 }],
      ["run-sequence", { labels: ["A"], order: "always", locked: true }],
      ["run-days", { days: "weekends" }, { files: [{ label: "A", days: ["saturday", "sunday"] }] }],
      ["picture-memory", { pictures: [{ label: "LOGO", width: 4, height: 2, colors: "rgb", locked: false }] }],
    ]) {
      await flow.deliver("special", { command: `set-${name}`, ...fields });
      assert.deepEqual(await read(flow, `read-${name}`), expected);
    }
    await flow.deliver("picture", { label: "LOGO", width: 4, height: 2, image: LOGO });
    assert.equal((await read(flow, "read-picture", { label: "LOGO" })).rows[0], "000000FF000000FF00000000");
    await flow.deliver("text", "Café");
    assert.deepEqual(await read(flow, "read-text"), { label: "A", text: "Café" });
    assert.deepEqual((await read(flow, "read-text", { spans: true })).text, [
      { text: "Café", color: "red", mode: "hold", position: "middle" },
    ]);
    assert.equal((await read(flow, "read-info")).pool, 28_872);
    assert.deepEqual(await read(flow, "read-errors"), { errors: [] });
  });

  it("restores a backup that has been through JSON", async () => {
    const flow = await startFlow([link("alpha"), ...NODES]);
    await Promise.all([
      flow.deliver("text", { label: "B", template: "Größe {{n}}", values: { n: 5 } }),
      flow.deliver("picture", { image: LOGO, show: false, width: 2, height: 2 }),
    ]);
    await idle(flow);
    const saved = JSON.stringify(await read(flow, "backup"));
    await flow.deliver("special", { command: "clear-memory" });
    assert.equal(flow.text(), "");
    await flow.deliver("special", { command: "restore", ...JSON.parse(saved) });
    assert.equal(flow.text(), "Größe 5");
    assert.deepEqual((await read(flow, "read-picture")).rows, ["12", "01"]);
  });

  it("keeps the clock in step when asked to", async () => {
    const sign = await tcpSign();
    await startFlow([link("alpha", { ...sign.settings, syncClock: true })]);
    await until(() => /E \d{4}\x04.*E&\d\x04.*E;\d{6}\x04/s.test(sign.text));
  });

  it("guards what erases, reboots or damages", async () => {
    const flow = await startFlow([
      link("alpha", { model: "betabrite" }),
      node("special", "alpha-special"),
      node("text", "alpha-text"),
    ]);
    for (const command of ["speaker-on", "soft-reset", "clear-memory"])
      await flow.refuse("special", { command }, "NOT_ALLOWED", /allowDangerous/);
    await flow.refuse("text", { text: "x", typeCode: "z" }, "NOT_ALLOWED", /erases/);
    await flow.refuse("special", { command: "bulletin", text: "x" }, "UNSUPPORTED", /BetaBrite Classic/);
  });

  it("pauses inside a picture and after a tone, as the manual requires", async () => {
    const sign = await tcpDevice();
    const flow = await startFlow([link("alpha", { ...sign.link, gap: 0, memory: "manual" }), ...NODES]);
    await flow.deliver("text", "warm");
    let started = performance.now();
    await flow.deliver("picture", { image: LOGO });
    assert.ok(performance.now() - started >= 99);
    assert.deepEqual(
      flow
        .device()
        .link.log.since(0)
        .slice(-2)
        .map(({ hex }) => Buffer.from(hex, "hex").toString().slice(-8)),
      ["IA0202".padStart(8, "0\x02"), "12\r01\r\x04"],
    );
    started = performance.now();
    await flow.deliver("special", { command: "tone", duration: 100, times: 2 });
    await flow.deliver("text", "after");
    assert.ok(performance.now() - started >= 200);
  });

  it("nests raw commands with a pause after each STX, and with a read or a tone only last", async () => {
    const sign = await tcpSign({ checksum: true });
    const flow = await startFlow([link("alpha", sign.settings), ...NODES]);
    const raw = (text) => ({ command: "raw", bytes: Buffer.from(text) });
    await flow.deliver("text", "Usual");
    const started = performance.now();
    await flow.deliver("special", raw("E'S\x02AAHELLO"));
    assert.ok(performance.now() - started >= 199);
    const sent = flow.device().link.log.since(0).slice(-3);
    // Table 38.
    assert.deepEqual(
      sent.map(({ hex }) => Buffer.from(hex, "hex").toString()),
      ["\0\0\0\0\0\x01Z00\x02", "E'S\x0300C4\x02", "AAHELLO\x0301FB\x04"],
    );
    assert.equal((await flow.deliver("text", "Usual")).placard.delivery, "sent");
    for (const first of ["F&", "E(1"]) await flow.refuse("special", raw(`${first}\x02AAx`), "INVALID_PAYLOAD", /last/);
  });

  it("refuses tables and times that a sign would misread", async () => {
    const flow = await startFlow([link("alpha"), ...NODES]);
    for (const [file, field] of [
      [{ label: "0", size: 9 }, /files\[0].label/],
      [{ kind: "string", label: "?", size: 9 }, /files\[0].label/],
      [{ label: "B", size: 0 }, /files\[0].size/],
    ]) {
      const files = [file, { label: "A", size: 0 }];
      await flow.refuse("special", { command: "set-memory", files }, "INVALID_PAYLOAD", field);
    }
    await flow.refuse("text", { text: "x", start: "12:01", stop: "12:09" }, "INVALID_PAYLOAD", /ten-minute/);
  });

  it("says so where nothing can honour a ttl", async () => {
    const alone = { id: "alone", type: "alpha-text", encodeOnly: true };
    const flow = await startFlow([link("alpha", { memory: "manual" }), ...NODES, alone]);
    assert.match((await flow.deliver("alone", { text: "x", priority: true, ttl: 9 })).placard.warnings.join(), /ttl/);
    assert.match((await flow.deliver("picture", { image: LOGO, ttl: 9 })).placard.warnings.join(), /ttl/);
  });

  it("says so where nothing can put content back", async () => {
    const flow = await startFlow([{ id: "alone", type: "alpha-special", encodeOnly: true, allowDangerous: true }]);
    const { placard } = await flow.deliver("alone", { command: "clear-memory", putBack: true });
    assert.match(placard.warnings.join(), /putBack was ignored/);
  });
});
