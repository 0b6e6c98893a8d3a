const assert = require("node:assert/strict");
const { startCoreNode } = require("../../support/flow");
const { feedOf, programme, refusal, row } = require("../support");
const { grid, source, texts, tv } = require("./support");

describe("untidy times in listings", () => {
  it("let a programme resume after another has interrupted it", async () => {
    const rows = [row("X", "A", "18:00", "23:00"), row("X", "B", "19:00", "19:05")];
    const now = "2027-05-18 18:35";
    assert.deepEqual([await grid(rows, { now }), (await feedOf(rows, { now })).warnings], [["X | A | B | A"], []]);
  });

  const at = (title, start, stop) =>
    programme(`<title>${title}</title>`, "X", `start="20270518${start}" stop="${stop}"`);
  for (const stop of ["202705182000", "202705180030", "soon"]) {
    it(`take the stop ${stop} for a missing one`, async () => {
      assert.deepEqual(await grid(tv(at("A", "2000", stop) + at("B", "2100", "202705182200"))), ["X | A | B"]);
      const rows = [row("X", "A", "20:00", stop), row("X", "B", "21:00", "22:00")];
      assert.deepEqual(await grid(rows), ["X | A | B"]);
    });
  }

  it("drop an entry of no length that shares its start", async () => {
    assert.deepEqual(await texts(tv(at("Ident", "2000", "202705182000") + at("A", "2000", ""))), ["20:00 A"]);
  });

  it("are blank where a csv node has made 0 of a space", async () => {
    const text =
      "channel, day, start, stop, title\nX, , 20:00, , A\nX, Tuesday, 18:00, 18:30, B\nX, , 21:00, , C\nX, , 06:00, , D";
    const parse = await startCoreNode("parsers/70-CSV", {
      type: "csv",
      spec: "rfc",
      hdrin: true,
      multi: "mult",
      strings: true,
    });
    const rows = await parse(text);
    assert.ok(Object.values(rows[0]).includes(0));
    assert.deepEqual(await grid(rows), ["X | A | C"]);
    assert.deepEqual(await texts(rows), await texts(text));
    assert.deepEqual(await grid([{ channel: "X", title: "A", start: 18, stop: 0 }]), ["X | A"]);
  });

  it("are the same with a dot, as text and as a csv node's numbers", async () => {
    const starts = ["19.00", "19.30", "0.30", "0.50", "1.05", "6.10"];
    const shown = ["19:00 T0", "19:30 T1", "00:30 T2", "01:00 ( 1:05) T4", "06:00 ( 6:10) T5"].sort();
    for (const convert of [String, Number]) {
      const rows = starts.map((start, index) => ({
        channel: "X",
        title: `T${index}`,
        start: convert(start),
        duration: 30,
      }));
      assert.deepEqual((await texts(rows)).sort(), shown);
    }
  });

  it("name the csv node's setting where its numbers may have lost a zero", async () => {
    const warningsFor = async (rows) => (await feedOf(rows)).warnings.join();
    assert.match(
      await warningsFor([{ channel: "X", title: "A", start: 0.5 }]),
      /may have been 0\.50.*parse numerical values/,
    );
    assert.equal(await warningsFor([0.5, 0.875].map((start) => ({ channel: "X", title: "A", start }))), "");
    const rows = ["WAAA", "WBBB"].map((name) => ({ ...row(4.1, name, "20:00", "22:00"), name }));
    assert.deepEqual(await grid(rows), ["4.1 WAAA | WAAA", "4.1 WBBB | WBBB"]);
    assert.match(await warningsFor(rows), /may have been 4\.10.*parse numerical values/);
    assert.match(await warningsFor([row(4.1, "A", "20:00"), row(4.1, "B", "20:00")]), /may have been 4\.10/);
  });
});

describe("a timetable", () => {
  // 18 May 2027 is a Tuesday.
  it("weekly.csv", async function () {
    for (const [now, shown] of [
      ["2027-05-18 19:35", "Quiz Hour | Wild Rivers"],
      ["2027-05-22 06:05", "Good Morning | Cartoons"],
      ["2027-05-22 19:35", "Quiz Hour"],
      ["2027-05-23 06:05", "Good Morning"],
    ]) {
      assert.deepEqual(await grid(source(this, "weekly.csv"), { now }), [`4 WXYZ | ${shown}`]);
    }
  });

  it("without dates runs on into the next day", async () => {
    const rows = "channel,title,start,stop\nX,Morning,05:00,18:00\nX,Night,18:00,05:00";
    assert.deepEqual(await grid(rows, { now: "2027-05-19 03:55" }), ["X | Night | Morning"]);
  });

  /** The first letter of each day from Sunday on which the programme is listed, and a dot for the others. */
  async function week(cells) {
    const days = [];
    for (let day = 0; day < 7; day++) {
      const [line] = await grid([{ channel: "X", title: "On", start: "19:00", ...cells }], {
        now: `2027-05-${16 + day} 19:00`,
      });
      days.push(line.startsWith("X | On") ? "SMTWTFS"[day] : ".");
    }
    return days.join("");
  }
  for (const [cells, days] of [
    [{ day: "Tuesday" }, "..T...."],
    [{ day: "Mon – Fri" }, ".MTWTF."],
    [{ days: "Fri. to Mon." }, "SM...FS"],
    [{ weekday: "Tues, Thurs & Saturdays" }, "..T.T.S"],
    [{ day: "weekends" }, "S.....S"],
    [{ day: "Every day" }, "SMTWTFS"],
    [{ start: "Wed 7 pm" }, "...W..."],
  ]) {
    it(`repeats on ${JSON.stringify(cells)}`, async () => assert.equal(await week(cells), days));
  }

  it("lets the rarer entry win, and the daily one resume", async () => {
    const rows =
      "channel,day,start,stop,title\nX,,19:00,,Board\nX,,20:30,,News\nX,Tue,20:00,21:00,Film\nX,2027-05-25,20:00,20:30,Vote";
    assert.deepEqual(await grid(rows), ["X | Film | News"]);
    assert.deepEqual(await grid(rows, { now: "2027-05-19 20:05" }), ["X | Board | News"]);
    assert.deepEqual(await grid(rows, { now: "2027-05-25 20:05" }), ["X | Vote | News"]);
  });

  it("keeps its hours when the clocks change", async () => {
    const rows = [{ channel: "X", title: "News", start: "19:00" }];
    const { programs } = await feedOf(rows, { now: "2027-03-13 12:00", timeZone: "America/Chicago" });
    assert.deepEqual(
      programs.map(({ day, start }) => `${day} ${start}`),
      ["72 19:00", "73 19:00"],
    );
  });

  it("is refused with the cell that is at fault", () =>
    assert.rejects(
      feedOf("channel,day,start,title\nX,Someday,19:00,A"),
      refusal("INVALID_PAYLOAD", /a day that cannot be read: "Someday" in row 2/),
    ));
});
