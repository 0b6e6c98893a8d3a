const assert = require("node:assert/strict");
const { gzipSync } = require("node:zlib");
const fc = require("fast-check");
const { check } = require("../../support/properties");
const { feedOf, programme, refusal, row } = require("../support");
const { channel, grid, lineup, news, source, SOURCE_TIME, tv } = require("./support");

const named = (...names) => names.map((name) => row(name, "News", "20:00"));

describe("a guide's lineup", () => {
  for (const [names, shown, model] of [
    [["Sky Sports Main Event", "Sky Sports Football", "Sky Sports Golf"], "MainEv Footba Golf"],
    [["Vantage Music", "Vantage Dance", "Vantage Rock"], "VMusic VDance VRock"],
    [["Vantage Music", "Vantage Dance"], "Music Dance", "epg-jr"],
    [["BBC One", "BBC One HD"], "BBCOne BBCOHD"],
    [["Golf", "Sky Sports Golf", "Sky Sports Football"], "Golf SkySpo Footba"],
    [["Sky Sports Football Extra", "Sky Sports Football Plus", "Sky Sports Golf"], "Extra Plus Golf"],
    [["Eurosport", "Eurosports News"], "Eurosp EurosN"],
    [["Discovery", "Discovered"], "Discoy Disced"],
  ]) {
    it(`keeps names distinct: ${shown}`, async () => {
      const { channels, warnings } = await feedOf(named(...names), { model });
      assert.deepEqual([channels.map(({ callLetters }) => callLetters).join(" "), warnings], [shown, []]);
    });
  }

  it("warns of each pair of names that it could not keep apart, and names them the same in any order", async () => {
    const word = fc.constantFrom("Sky", "Sports", "Sport", "Football", "HD", "+1", "2", "News", "Newsline", "Plus");
    const name = fc.array(word, { minLength: 1, maxLength: 4 }).map((words) => `X${words.join(" ")}`);
    await check(
      fc.asyncProperty(fc.uniqueArray(name, { minLength: 2, maxLength: 8 }), async (names) => {
        const { channels, warnings } = await feedOf(named(...names));
        const shown = channels.map(({ callLetters }) => callLetters);
        const clashes = new Set(shown.filter((short, at) => shown.indexOf(short) !== at));
        assert.equal(warnings.filter((warning) => warning.includes("share the name")).length, clashes.size);
        assert.deepEqual((await lineup(named(...names.toReversed()))).reverse(), shown);
      }),
      60,
    );
  });

  describe("keeps the lowest numbers, whatever the order of the file", () => {
    const falling = Array.from({ length: 260 }, (_, at) => 261 - at);
    const stations = falling.map((number) => channel(`s${number}`, `N${number}`, number)).join("");
    const programs = falling.map((number) => programme(`<title>T${number}</title>`, `s${number}`)).join("");
    for (const [what, listings, count, model] of [
      ["in XMLTV", tv(stations + programs), 200],
      ["in XMLTV that describes its channels last", tv(programs + stations), 200],
      ["in rows", falling.map((number) => ({ ...row(`N${number}`, `T${number}`, "20:00", "22:00"), number })), 200],
      ["on epg-jr", tv(stations + programs), 36, "epg-jr"],
    ]) {
      it(what, async () => {
        const { channels, programs: sent, warnings } = await feedOf(listings, { model });
        const lowest = falling.toReversed().slice(0, count);
        assert.deepEqual(
          channels.map(({ number }) => Number(number)),
          lowest,
        );
        assert.deepEqual(
          sent.map(({ text }) => text),
          lowest.map((number) => `T${number}`),
        );
        assert.match(warnings[0], new RegExp(`so ${260 - count} were left out`));
      });
    }
  });

  it("takes an id for a number only from a program that writes it there", async () => {
    const inner = channel("12", "Toons") + channel("3", "Movies") + news("12") + news("3");
    assert.deepEqual(await lineup(`<tv generator-info-name="xTeVe">${inner}</tv>`), ["3 Movies", "12 Toons"]);
    assert.deepEqual(await lineup(tv(inner)), ["Toons", "Movies"]);
  });

  it("takes the first word of rows' channels for a number if all of them have one", async () => {
    assert.deepEqual(await lineup(named("12 Cartoons", "8 TOWN", "9 KIDS")), ["8 TOWN", "9 KIDS", "12 Cartoo"]);
    assert.deepEqual(await lineup(named("5 USA", "9 KIDS", "Dave")), ["9 KIDS", "5 USA", "Dave"]);
    assert.deepEqual(await lineup("channel;name;start;title\n4,1;WAAA;20:00;News"), ["4.1 WAAA"]);
  });

  it("keeps the numbers of rows that have a footnote, or a blank number in their first row", async () => {
    const footnote = "channel,start,title\n9 KIDS,20:00,A\n8 TOWN,20:00,B\nTimes may change";
    assert.deepEqual(await lineup(footnote), ["8 TOWN", "9 KIDS"]);
    assert.deepEqual(await lineup("number,name,start,title\n,WAAA,20:00,A\n4,WAAA,21:00,B"), ["4 WAAA"]);
  });

  it("gives a row to each of a station's numbers, or to those that are chosen", async () => {
    const listings = tv(
      '<channel id="a"><display-name>WAAA</display-name><lcn>32</lcn><lcn>302</lcn></channel>' + news("a"),
    );
    assert.deepEqual(await grid(listings), ["32 WAAA | News", "302 WAAA | News"]);
    assert.deepEqual(await grid(listings, { channels: [302, 32] }), ["302 WAAA | News", "32 WAAA | News"]);
    assert.deepEqual(await grid(listings, { channels: [302] }), ["302 WAAA | News"]);
    assert.deepEqual(await grid(listings, { channels: [32, "waaa"] }), ["32 WAAA | News"]);
  });

  it("takes a source from the user, and renames without filtering", async () => {
    const channels = [{ channel: "Home Box", source: "wabc", name: "HBO" }];
    const feed = await feedOf(named("WABC", "Home Box"), { channels, otherChannels: true });
    assert.deepEqual(
      feed.channels.map(({ callLetters }) => callLetters),
      ["HBO", "WABC"],
    );
    assert.equal(feed.channels[0].source, "WABC");
    assert.notEqual(feed.channels[1].source, "WABC");
    await assert.rejects(
      feedOf(named("A", "B"), { channels: ["A", "B"].map((name) => ({ channel: name, source: "X" })) }),
      refusal("INVALID_PAYLOAD", /source "X" to two channels/),
    );
  });

  describe("from a playlist", () => {
    const SECRET = "http://127.0.0.1/live/joe/hunter2/1.ts";
    const m3u = (...entries) =>
      `#EXTM3U url-tvg="${SECRET}"\n${entries.map((entry) => `#EXTINF:-1 ${entry}\n${SECRET}\n`).join("")}`;

    it("dizquetv, with and without it", async function () {
      const expected = ["3 RetroM | A Summer of Bees", "12 RetroC | Robot Pals | No listings"];
      const listings = source(this, "dizquetv.xml");
      assert.deepEqual(await grid(listings, SOURCE_TIME), expected);
      assert.deepEqual(await grid(listings, { ...SOURCE_TIME, playlist: source(this, "dizquetv.m3u") }), expected);
    });

    it("iptv", async function () {
      assert.deepEqual(await grid(source(this, "iptv.xml"), { ...SOURCE_TIME, playlist: source(this, "iptv.m3u") }), [
        "4.1 NorthN | Show 1",
        "7 Nort+1 | No listings | Show 2",
        "20 Kidsal | Show 3",
        "30 NoGuid | No listings",
      ]);
    });

    it("shifts all or one, shares an id, drops a second stream, and lets channels choose", async () => {
      const playlist = m3u(
        'tvg-id="a" tvg-chno=1,One',
        'tvg-id="a" tvg-chno=1,One',
        'tvg-id="A" tvg-chno="2" tvg-shift="0.5",Late',
      ).replace("#EXTM3U", "#EXTM3U tvg-shift=-1");
      assert.deepEqual(await grid(tv(news("a")), { playlist }), [
        "1 One | News | No listings",
        "2 Late | No listings | News",
      ]);
      assert.deepEqual(await grid(tv(news("a")), { playlist: gzipSync(playlist), channels: "late" }), [
        "2 Late | No listings | News",
      ]);
    });

    it("of 100,000 entries, and no more", async () => {
      const entries = Array.from(
        { length: 100_000 },
        (_, at) => `#EXTINF:-1 tvg-id="c${100_000 - at}" tvg-chno="${100_000 - at}",C\n`,
      ).join("");
      const rows = await grid(tv(news("c2") + news("c90000")), { playlist: entries });
      assert.deepEqual([rows.length, rows[0], rows[1]], [200, "1 C | No listings", "2 C | News"]);
      await assert.rejects(
        feedOf(tv(news("c2")), { playlist: `${entries}#EXTINF:-1,One more` }),
        refusal("TOO_LARGE", /100000 entries/),
      );
    });

    it("never gives away an address", async () => {
      const playlist = m3u(
        `tvg-id="a" tvg-logo="${SECRET}",One ${SECRET}`,
        `tvg-id="${SECRET}" tvg-name="${SECRET}",Two`,
      );
      const { bytes, warnings } = await feedOf(tv(news("a")), { playlist, channels: "one,two,three" });
      assert.doesNotMatch(bytes.toString("latin1") + warnings.join(), /http|hunter2/);
      for (const [listings, fields, message] of [
        [playlist, {}, /is an M3U playlist/],
        [playlist.split("\n").map((line) => [line]), {}, /is an M3U playlist/],
        [SECRET, {}, /must be XMLTV/],
        [tv(news("a")), { playlist: SECRET }, /not its address/],
        [tv(news("b")), { playlist }, /none of the playlist's channels/],
        [tv(news("a")), { playlist, channels: "x" }, /the playlist has "One", "Two"/],
      ]) {
        await assert.rejects(feedOf(listings, fields), (error) => {
          assert.match(error.message, message);
          assert.doesNotMatch(error.message, /hunter2|joe/);
          return true;
        });
      }
    });
  });
});
