const assert = require("node:assert/strict");
const { boxOf, decode, feedOf, framed, halfHours, namesOf, only, row, screenOf } = require("../support");
const { bytesOf } = require("../vectors");

const placed = ({ programs }) => programs.map(({ day, start, text }) => `${day} ${start} ${text}`).sort();

describe("a guide feed", () => {
  it("goes in the order that works, with the configurations that are known to", async () => {
    const { bytes, commands } = await feedOf([row("WABC", "News", "20:00", "05:00")], { save: true });
    const head = [
      bytesOf("address-all"),
      framed("F", "BE3366N\x01\x016YYNNNYANN\0"),
      bytesOf("newlook-clock-on"),
      framed("K", "\x02\x04\x11\x7f\x14\x05\0\0"),
    ];
    assert.deepEqual(bytes.subarray(0, Buffer.concat(head).length), Buffer.concat(head));
    assert.equal(
      namesOf(commands).slice(4).join(" "),
      "daylight-saving daylight-saving lineup erase program save box-off",
    );
    assert.ok(bytes.includes(framed("P", "\x1f\x8aWABC\x12\x01News")));
  });

  it("sends older boxes only what they know, and repeats a long programme for them", async () => {
    const rows = [row("WABC", "Telethon", "19:00", "05:00")];
    const junior = await feedOf(rows, { model: "epg-jr" });
    assert.deepEqual(
      [...new Set(namesOf(junior.commands))],
      ["address", "configuration", "clock", "lineup", "program", "box-off"],
    );
    assert.deepEqual(placed(junior), ["138 03:00 Telethon", "138 19:00 Telethon", "138 23:00 Telethon"]);
    const amiga = await feedOf(rows, { model: "amiga-1994" });
    assert.ok(amiga.bytes.includes(bytesOf("newlook-1994")));
    assert.equal(screenOf(amiga.bytes, "amiga-1994")[1], "WABC | Telethon");
  });

  it("keeps to each box's number of channels", async () => {
    for (const [model, count] of [
      ["epg-jr", 36],
      ["esquire-9", 200],
    ]) {
      const { channels, warnings } = await feedOf(halfHours(210, 32), { model });
      assert.equal(channels.length, count);
      assert.match(warnings[0], new RegExp(`so ${210 - count} were left out`));
    }
    const { bytes, warnings } = await feedOf(halfHours(150, 32), { model: "amiga-1994" });
    assert.match(warnings[0], /lineup has room for \d+ channels/);
    assert.ok(screenOf(bytes, "amiga-1994").length > 80);
  });

  it("marks odd starts, settles crowded half hours, fills gaps and carries a programme over 05:00", async () => {
    const feed = await feedOf(
      [
        row("A", "Weather", "20:00", "20:05"),
        row("A", "Drama", "20:05", "20:35"),
        row("A", "Quiz", "20:35", "21:00"),
        row("A", "Short", "22:00", "22:20"),
        row("A", "Long", "22:20", "23:30"),
        { channel: "A", title: "Night", start: "2027-05-19 04:00", stop: "06:00" },
        { channel: "B", title: "Dawn", start: "2027-05-19 05:00", stop: "06:00" },
      ],
      { now: "2027-05-18 20:00" },
    );
    assert.deepEqual(placed(feed), [
      "138 04:00 Night",
      "138 20:00 ( 8:05) Drama",
      "138 20:30 ( 8:35) Quiz",
      "138 22:00 Short",
      "138 22:30 (10:20) Long",
      "139 05:00 Dawn",
      "139 05:00 Night",
    ]);
    assert.equal(screenOf(feed.bytes)[1], "A | ( 8:05) Drama | ( 8:35) Quiz | No listings");
    assert.deepEqual(feed.warnings, ["A half hour holds one programme, so 1 of the shortest cannot be shown."]);
  });

  for (const [name, titleOf, now] of [
    ["usual titles", (channel, slot) => `Programme ${channel}, part ${slot}`, "2027-05-18 20:25"],
    ["long titles", (channel, slot) => `Programme ${channel}, part ${slot} `.padEnd(180, "x"), "2027-05-18 20:05"],
    [
      "a screen that spans two days",
      (channel, slot) => `Programme ${channel}, part ${slot} `.padEnd(60, "x"),
      "2027-05-19 04:25",
    ],
  ]) {
    it(`fills the first screen of 67 channels within 45 s of line time: ${name}`, async () => {
      const { bytes } = await feedOf(halfHours(67, 52, titleOf), { now });
      // 30 bytes go before it on a new connection.
      const early = screenOf(bytes.subarray(0, 45 * 240 - 30)).slice(1);
      const complete = screenOf(bytes).slice(1);
      assert.equal(early.length, 67);
      for (const [at, line] of early.entries()) {
        const [cells, wanted] = [line, complete[at]].map((text) => text.split(" | ").slice(1));
        assert.deepEqual(
          cells.map((cell, column) => cell.length > 18 && wanted[column].startsWith(cell)),
          [true, true, true],
        );
      }
      assert.ok(complete[0].includes(titleOf(1, now.includes("04:25") ? 49 : 33)));
    });
  }

  describe("follows the zone", () => {
    // The instants and the wall times were worked out by hand from each zone's rules.
    for (const [what, timeZone, instant, clock, day, start, summer] of [
      ["in winter", "America/Chicago", "2027-01-16T02:00Z", "2027-01-15 20:00:00", 15, "20:00", false],
      ["in summer", "Europe/London", "2027-07-01T19:00Z", "2027-07-01 20:00:00", 182, "20:00", true],
      ["in a southern summer", "Australia/Sydney", "2027-01-10T09:00Z", "2027-01-10 20:00:00", 10, "20:00", true],
      [
        "with a half-hour change",
        "Australia/Lord_Howe",
        "2027-01-10T09:00Z",
        "2027-01-10 20:00:00",
        10,
        "20:00",
        false,
      ],
      ["at 45 minutes from UTC", "Asia/Kathmandu", "2027-03-01T14:15Z", "2027-03-01 20:00:00", 60, "20:00", false],
      ["after the spring change", "America/New_York", "2027-03-14T07:00Z", "2027-03-14 03:00:00", 72, "03:00", true],
      ["before the autumn change", "America/New_York", "2027-11-07T05:00Z", "2027-11-07 01:00:00", 54, "01:00", true],
      ["after the autumn change", "America/New_York", "2027-11-07T06:00Z", "2027-11-07 01:00:00", 54, "01:00", false],
      ["on day 256", "UTC", "2027-09-13T20:00Z", "2027-09-13 20:00:00", 0, "20:00", false],
      ["on day 366", "UTC", "2024-12-31T20:00Z", "2024-12-31 20:00:00", 0x6e, "20:00", false],
      ["in the first night of 2028", "Europe/Berlin", "2028-01-01T01:00Z", "2000-01-01 02:00:00", 0x6d, "02:00", false],
      ["in the summer of 2028", "Europe/Berlin", "2028-07-01T18:00Z", "2000-07-01 20:00:00", 183, "20:00", true],
      ["before the box rolls over", "UTC", "2027-01-01T05:00Z", "2027-01-01 05:00:00", 1, "05:00", false],
    ]) {
      it(what, async () => {
        const now = Date.parse(instant);
        const rows = [-1, 0, 1].map((hours) => ({
          channel: "A",
          title: hours ? "Other" : "This",
          start: now + hours * 3_600_000,
        }));
        const { bytes, commands, programs } = await feedOf(rows, { now, timeZone });
        const [{ time, daylightSaving }] = only("clock", commands);
        assert.deepEqual([time, daylightSaving], [clock, summer]);
        assert.deepEqual(
          programs.filter(({ text }) => text === "This").map((entry) => [entry.day, entry.start]),
          [[day, start]],
        );
        const [bar, line] = screenOf(bytes);
        assert.ok(bar.startsWith(`${Number(clock.slice(11, 13)) % 12}:00:00 |`), bar);
        assert.match(line, /^A \| This/);
      });
    }

    it("so that the box changes its own clock", async () => {
      const rows = [
        { channel: "A", title: "Early", start: "2027-03-14 01:30" },
        { channel: "A", title: "Later", start: "2027-03-14 03:00" },
      ];
      const { bytes } = await feedOf(rows, { now: "2027-03-14 01:45", timeZone: "America/Chicago" });
      assert.ok(bytes.includes(bytesOf("dst-us-2027")));
      assert.equal(only("daylight-saving", decode(bytes)).length, 2);
      const box = boxOf();
      box.write(bytes);
      box.time += 20 * 60_000;
      assert.match(box.text(), /^3:05:00 .*\nA \| Later/);
    });
  });
});
