const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { gzipSync } = require("node:zlib");
const iconv = require("iconv-lite");
const { samples } = require("../../support/needs");
const { channel, declared, lineup, news, texts, tv } = require("./support");
const { boxOf, feedOf, halfHours, programme, refusal, row, screenOf } = require("../support");

describe("guide listings", () => {
  for (const [start, shown] of [
    ["00.30", "00:30 Late"],
    ["0.30", "00:30 Late"],
    ["0.45", "00:30 (12:45) Late"],
    ["00.25", "00:00 (12:25) Late"],
    ["0.25", "06:00 Late"],
    ["0.875", "21:00 Late"],
  ]) {
    it(`tell a dotted time from a spreadsheet's fraction of a day: ${start}`, async () =>
      assert.deepEqual(await texts([{ channel: "A", title: "Late", start }], { now: "2027-05-18 06:05" }), [shown]));
  }

  it("take full-width letters and digits as plain ones", async () => {
    const rows = [
      { ...row("KABC", "A", "20:00"), number: "7" },
      { ...row("ＷＸＹＺ", "B", "20:00"), number: "４" },
      row("WXYZ", "C", "21:00"),
    ];
    assert.deepEqual(await lineup(rows), ["4 WXYZ", "7 KABC"]);
    assert.deepEqual(await lineup(tv(channel("a", "NHK", "１") + news("a"))), ["1 NHK"]);
  });

  it("keep a channel in one row, whatever its letter case", async () =>
    assert.deepEqual(await lineup([row("WXYZ", "A", "20:00"), row("wxyz", "B", "21:00")]), ["WXYZ"]));

  it("are over an hour after their last start, if they have no stops", async () => {
    await assert.rejects(feedOf([row("A", "Old", "19:00")]), refusal("INVALID_PAYLOAD", /keeps what it has/));
    assert.deepEqual(await texts([row("A", "On", "19:30")]), ["19:30 On"]);
  });

  describe("in XMLTV", () => {
    const CAFE = programme("<title>Café – Noël</title>");
    for (const [what, source, text = "Cafe - Noel"] of [
      ["a string with a mark", `\ufeff${tv(CAFE)}`],
      ["gzip", gzipSync(tv(CAFE))],
      ["UTF-8 with a mark", Buffer.from(`\ufeff${tv(CAFE, declared("UTF-8"))}`)],
      ["UTF-16 with a mark", iconv.encode(tv(CAFE, declared("UTF-16")), "utf-16")],
      ["big-endian UTF-16 without one, gzipped", gzipSync(iconv.encode(tv(CAFE), "utf-16be"))],
      ["Windows-1252 that claims to be UTF-8", iconv.encode(tv(CAFE, declared("UTF-8")), "windows-1252")],
      ["UTF-8 that claims to be Latin-1", Buffer.from(tv(CAFE, declared("ISO-8859-1")))],
      [
        "Windows-1251",
        iconv.encode(tv(programme("<title>Новости</title>"), declared("windows-1251")), "windows-1251"),
        "Novosti",
      ],
      ["decomposed accents", tv(CAFE).normalize("NFD")],
      [
        "entities, CDATA and a bare ampersand",
        tv(programme("<title>A &amp; B & <![CDATA[<C>]]>\n &#68;</title>")),
        "A & B & <C> D",
      ],
      [
        "capitals and a missing space",
        '<TV><PROGRAMME START="202705182000"CHANNEL="a"><TITLE>A</TITLE></PROGRAMME></TV>',
        "A",
      ],
      ["two files joined", tv("") + tv(CAFE, declared("UTF-8"))],
      ["a long comment", tv(`<!--${"x".repeat(200_000)}-->${CAFE}`)],
    ]) {
      it(`reads ${what}`, async () => assert.deepEqual(await texts(source), [`20:00 ${text}`]));
    }

    it("decodes a character that two pieces share", async () => {
      const before = tv(CAFE).indexOf("–");
      for (const split of [1, 2]) {
        const source = Buffer.from(tv(" ".repeat(65_536 - before - 1 - split) + CAFE));
        assert.deepEqual(await texts(source), ["20:00 Cafe - Noel"]);
      }
    });

    for (const [start, fields] of [
      ["20270519013000 +0530"],
      ["20270518150000-0500"],
      ["202705182100 BST"],
      ["2027051820"],
      ["2027-05-18T22:00:00+02:00"],
      ["20270518160000", { listingsZone: "America/New_York" }],
      ["20270518190000 +0000", { shift: 3_600_000 }],
    ]) {
      it(`reads the time ${start}`, async () => {
        assert.deepEqual(await texts(tv(programme("<title>A</title>", "a", `start="${start}"`)), fields), ["20:00 A"]);
      });
    }

    it("skips and counts bad entries, and copes with disorder", async () => {
      const at = (title, start, stop) =>
        programme(`<title>${title}</title>`, "a", `start="20270518${start}"${stop ? ` stop="20270518${stop}"` : ""}`);
      const bad = [
        programme("<title>X</title>", "a", 'start="soon"'),
        at("X", "2500"),
        at("X", "2000", "1900"),
        at("", "2300"),
        '<programme start="2027"/>',
      ];
      const { bytes, warnings } = await feedOf(
        tv([at("C", "2100"), at("A", "2000", "2300"), at("B", "2030"), at("B", "2030"), ...bad].join("")),
      );
      assert.equal(screenOf(bytes)[1], "a | A | B | C");
      assert.deepEqual(
        warnings.map((warning) => warning.split(/[,:]/)[0]),
        [
          "2 entries were skipped for a time that cannot be read",
          "1 entry was taken to run until the next",
          "1 entry was skipped for having no title",
          "1 entry was skipped for having no channel",
        ],
      );
    });

    it("words movies, ratings and languages as the box expects", async () => {
      const film = tv(
        programme(`<title lang="de">Der Hai</title><title lang="en-US">The "Big" [Fish]</title><desc>A|B.</desc><date>19750620</date>
        <category>MOVIE</category><star-rating><value>G</value></star-rating><rating><value>TV14</value></rating><subtitles/><audio><stereo>stereo</stereo></audio>`),
      );
      const [entry] = (await feedOf(film, { language: "EN" })).programs;
      assert.deepEqual([entry.text, entry.movie], [`"The 'Big' (Fish)" (1975) A/B. (TV-14) In Stereo (CC)`, true]);
      assert.deepEqual(await texts(film, { details: false }), ['20:00 "Der Hai" (1975)']);
    });

    it("finds numbers and names, and sorts numbers by their parts", async () => {
      const stations = [
        channel("a", "5 USA"),
        channel("b", "4.10", "The Weather Channel"),
        channel("c", "201 CFTO"),
        channel("d", "4.2 WNBC-DT2"),
        '<channel id="e"><display-name>Channel 4 HD</display-name><lcn>3</lcn></channel>',
      ];
      const source = tv(stations.join("") + ["a", "b", "c", "d", "e", "bbc2.bbc.co.uk"].map(news).join(""));
      assert.deepEqual(await lineup(source), ["3 CH4", "4.2 WNBCD2", "4.10 Weathe", "201 CFTO", "5 USA", "bbc2"]);
    });

    it("gives channels sources that are unique and do not depend on their neighbours", async () => {
      const many = (await feedOf(halfHours(200, 32))).channels.map(({ source }) => source);
      assert.equal(new Set(many).size, 200);
      assert.equal((await feedOf(halfHours(9, 32), { channels: "9" })).channels[0].source, many[8]);
    });

    it("chooses, orders, renames, renumbers and colours channels, even ones described last", async () => {
      const source = tv(
        ["a", "b", "c"].map(news).join("") + channel("a", "Alpha") + channel("b", "Beta", "2") + channel("c", "Gamma"),
      );
      const channels = [{ channel: "gamma", name: "HOME", number: 9, color: "red" }, 2, "nowhere"];
      const feed = await feedOf(source, { channels });
      assert.deepEqual(screenOf(feed.bytes).slice(1), ["9 HOME | News", "2 Beta | News"]);
      assert.equal(feed.channels[0].color, "red");
      assert.deepEqual(feed.warnings, ['The listings have no channel "nowhere".']);
      assert.deepEqual(await lineup(source, { channels, otherChannels: true }), ["2 Beta", "9 HOME", "Alpha"]);
    });
  });

  describe("in rows", () => {
    // prettier-ignore
    for (const start of [
      "2027-05-18T20:00:00.000Z", "2027-05-18 15:00 -05:00", "2027/5/18 8:00 PM", "18/05/2027 20:00", "5/18/27 8pm",
      "18.05.2027 20.00", "18-May-27 20:00:00", "May 18th, 2027 at 8:00\u202fp.m.", "Tue, 18 May 2027 20:00:00 GMT",
      "Tue May 18 2027 22:00:00 GMT+0200 (Central European Summer Time)", "2027年5月18日 20:00", "20:00", "20270518 20:00",
      20270518200000, 202705182000, 1810670400, 1810670400000, "1810670400000", 46525.8333333, new Date(1810670400000),
    ]) {
      it(`reads the time ${JSON.stringify(start)}`, async () => {
        assert.deepEqual(await texts([{ channel: "A", title: "News", start }]), ["20:00 News"]);
      });
    }

    const CSV = 'Channel;Title;Start Time;END\r\n4;"Café; ""live""";2027-05-18 20:00;21:00\r\n\r\n';
    for (const [what, source] of [
      [
        "keys in any case",
        [{ "\ufeffCHANNEL": 4, " Title ": 'Café; "live"', start_time: "2027-05-18 20:00", Stop: "21:00", extra: 1 }],
      ],
      [
        "a date and a duration",
        [{ channel: 4, title: 'Café; "live"', date: "18 May 2027", time: "20:00", duration: 60 }],
      ],
      [
        "lists under a header",
        [
          ["channel", "title", "start", "stop"],
          [4, 'Café; "live"', "20:00", "21:00"],
        ],
      ],
      ["JSON text", JSON.stringify([row(4, 'Café; "live"', "20:00", "21:00")])],
      ["CSV under a title", `Our listings\nsep=;\n${CSV}`],
      ["CSV in Windows-1252", iconv.encode(CSV, "windows-1252")],
      ["CSV in UTF-16", iconv.encode(CSV, "utf-16")],
    ]) {
      it(`reads ${what}`, async () =>
        assert.equal(screenOf((await feedOf(source)).bytes)[1], '4 CH4 | Cafe; "live" | No listings'));
    }

    it("reads a Channels DVR guide", async () => {
      const Airings = [
        {
          Time: 1810670400,
          Duration: 5400,
          Title: "Jaws",
          Categories: ["Movie"],
          ReleaseYear: 1975,
          ContentRating: "PG",
          Tags: ["CC"],
        },
      ];
      const { bytes } = await feedOf([{ Channel: { Number: "7.1", CallSign: "WABC" }, Airings }]);
      assert.equal(screenOf(bytes)[1], '7.1 WABC | "Jaws" (1975) (PG) (CC)');
    });

    it("says when it guesses an encoding, and takes the user's", async () => {
      const source = iconv.encode("channel,title,start\nA,Новости,20:00", "windows-1251");
      assert.match((await feedOf(source)).warnings[0], /read as Windows-1252.*set encoding/);
      assert.deepEqual(await texts(source, { encoding: "windows-1251" }), ["20:00 Novosti"]);
    });

    it("does not guess at a duration that could mean two things", async () => {
      const { warnings } = await feedOf("channel;title;start;minutes\nA;B;20:00;30,5\nA;C;21:00;1.200");
      assert.deepEqual(warnings, [
        '1 entry was taken to run until the next, for want of a stop after the start: "1.200" in row 3.',
      ]);
    });

    it("takes times as the user's own", async () => {
      assert.deepEqual(await texts([row("A", "News", "20:00")], { timeZone: "Asia/Tokyo" }), ["20:00 News"]);
    });

    it("refuses an ambiguous date, unless another date or dateOrder settles it", async () => {
      const dated = (...dates) => dates.map((date) => ({ channel: "A", title: date, start: `${date} 20:00` }));
      const now = "2027-05-06 20:00";
      await assert.rejects(
        feedOf(dated("06/05/2027"), { now }),
        refusal("INVALID_PAYLOAD", /"06\/05\/2027 20:00" in row 1, which is ambiguous.*dateOrder/),
      );
      await assert.rejects(
        feedOf(dated("13/05/2027", "05/13/2027"), { now }),
        refusal("INVALID_PAYLOAD", /day first in .* month first in/),
      );
      assert.equal((await texts(dated("06/05/2027", "13/05/2027"), { now }))[0], "20:00 06/05/2027");
      assert.deepEqual(await texts(dated("05/06/2027"), { now, dateOrder: "month-first" }), ["20:00 05/06/2027"]);
    });

    it("skips and counts bad rows", async () => {
      const { warnings } = await feedOf([
        row("A", "News", "20:00"),
        row("A", "", "21:00"),
        null,
        { channel: "A", title: "B", start: "31/02/2027 10:00" },
      ]);
      assert.deepEqual(warnings, [
        "1 entry was skipped for having no title: row 2.",
        '1 entry was skipped for a time that cannot be read: "31/02/2027 10:00" in row 4.',
      ]);
    });
  });

  const crowded = Array.from({ length: 10_001 }, (_, at) => ({ channel: "A", title: "B", start: 1810670400 + at }));
  for (const [source, code, message, fields] of [
    ["", "INVALID_PAYLOAD", /holds no programmes/],
    [[], "INVALID_PAYLOAD", /holds no programmes/],
    [gzipSync(""), "INVALID_PAYLOAD", /holds no programmes/],
    [tv(channel("a", "A")), "INVALID_PAYLOAD", /holds no programmes/],
    ["<html><body>502</body></html>", "INVALID_PAYLOAD", /not XMLTV/],
    ["Error: connect ECONNREFUSED", "INVALID_PAYLOAD", /must be XMLTV, or rows/],
    [[{ "channel;title;start": "A;B;20:00" }], "INVALID_PAYLOAD", /separator/],
    [gzipSync(tv(news("a"))).toString(), "INVALID_PAYLOAD", /output a Buffer/],
    [Buffer.from("1f8b0800ffffffffffffffffff", "hex"), "INVALID_PAYLOAD", /cannot be unzipped/],
    [Buffer.from("PK\x03\x04abc"), "INVALID_PAYLOAD", /zip archive/],
    [Buffer.from(tv(news("a"), declared("klingon"))), "INVALID_PAYLOAD", /encoding "klingon"/],
    [
      tv(news("a")),
      "INVALID_PAYLOAD",
      /start from 2027-05-18 20:00 .* it is 2027-06-01 00:00.*set now/,
      { now: "2027-06-01" },
    ],
    [tv(news("a")), "INVALID_PAYLOAD", /channels names "b", but the listings have "a"/, { channels: "b" }],
    [tv(news("a").repeat(20)), "TOO_LARGE", /1000 bytes after unzipping/, { maxBytes: 1000 }],
    [tv("<a>".repeat(1001)), "TOO_LARGE", /inside one another/],
    [gzipSync(tv(" ".repeat(5_000_000))), "TOO_LARGE", /without a tag/],
    [gzipSync("x".repeat(17_000_000)), "TOO_LARGE", /not XMLTV, and over/],
    [Array(500_001).fill({}), "TOO_LARGE", /500000 rows/],
    [",".repeat(2000), "TOO_LARGE", /1000 columns/],
    [crowded, "TOO_LARGE", /10000 on one channel/],
  ]) {
    it(`are refused with ${code}: ${message.source}`, () =>
      assert.rejects(feedOf(source, fields), refusal(code, message)));
  }

  it("stop being unzipped at the limit", async () => {
    // Whoever read on to the end would meet the damage there.
    const damaged = Buffer.concat([
      gzipSync(`<tv>${news("a").repeat(20_000)}`),
      Buffer.from("1f8b0800ffffffffffffffffff", "hex"),
    ]);
    await assert.rejects(
      feedOf(damaged, { maxBytes: 200_000, now: "2030-01-01" }),
      refusal("TOO_LARGE", /200000 bytes/),
    );
    await assert.rejects(feedOf(damaged, { now: "2030-01-01" }), refusal("INVALID_PAYLOAD", /cannot be unzipped/));
  });

  describe("from other software", () => {
    for (const [file, now, timeZone, shown] of [
      [
        "uk-5-channels.xml.gz",
        "2015-11-26 09:00",
        "Europe/London",
        /\n7-1 BBC1 \| \( 9:15\) Fake Britain .*\| Homes Under the Hammer[^]*\nCH5 \|/,
      ],
      [
        "schedulesdirect.xml",
        "2020-07-28 20:00",
        "America/Toronto",
        /201 CFTO \| Match Game \(TV-14\) In Stereo \(CC\) \| Unforgettable.*\n205 CBLT \| No listings/,
      ],
      [
        "multilanguage.xml",
        "2015-11-26 10:00",
        "UTC",
        /BBC1 \| Homes Under the Hammer - Spanish \(CC\) \| Homes Under the Hammer - English/,
      ],
      ["dups.xml", "2001-12-28 11:30", "UTC", /1 CH1 \| \(11:31\) D$/],
      ["amp.xml", "2001-08-29 00:00", "Europe/London", /bbc2 \| \(12:05\) Ampersand Land$/],
    ]) {
      it(file, async function () {
        const { bytes } = await feedOf(readFileSync(join(samples(this, "guide"), file)), { now, timeZone });
        assert.match(screenOf(bytes).join("\n"), shown);
      });
    }

    it("forum-feed.bin", function () {
      const box = boxOf({ model: "epg-jr", now: () => new Date(2020, 0, 15, 13, 30).getTime() });
      box.write(readFileSync(join(samples(this, "guide"), "forum-feed.bin")));
      assert.match(box.text(), /THIS IS A TEST FROM UNITED VIDEO[^]*2 XYZ1 \| PROGRAM 1 TS 18 JDATE 15/);
    });
  });
});
