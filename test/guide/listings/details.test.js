const assert = require("node:assert/strict");
const { feedOf, programme, refusal } = require("../support");
const { grid, source, SOURCE_TIME, tv } = require("./support");

const listed = async (inner) => (await feedOf(tv(programme(inner)))).programs[0].text;
const rating = (value, system) => `<rating${system ? ` system="${system}"` : ""}><value>${value}</value></rating>`;

describe("the details of a guide's programmes", () => {
  for (const [inner, text] of [
    [rating("G", "Régie du cinéma") + rating("R", "Motion Picture Association of America"), "A (R)"],
    [rating("PG", "Canadian Parental Rating") + rating("TV14", "USA Parental Rating"), "A (TV-14)"],
    [rating("PG") + rating("R", "MPAA") + rating("G"), "A (R)"],
    [rating("PG", "BBFC"), "A"],
    [rating("PG", "BBFC") + rating("G"), "A (G)"],
    ["<category>Movie / Drama</category>", "A"],
    ["<category>Arts / Culture : Film / Cinema</category>", "A"],
    ["<category>Movie / Drama</category><category>Movie</category>", '"A"'],
    ['<episode-num system="dd_progid">MV0001.0000</episode-num><date>1994</date>', '"A" (1994)'],
    ['<audio type="stereo"/>', "A In Stereo"],
  ]) {
    it(`${inner} gives ${text}`, async () => assert.equal(await listed(`<title>A</title>${inner}`), text));
  }

  it("give a movie's year once", async () => {
    const title = "<title>Night Train (1994)</title>";
    assert.equal(await listed(`${title}<category>Movie</category><date>1994</date>`), '"Night Train" (1994)');
    assert.equal(await listed(`${title}<category>Movie</category>`), '"Night Train" (1994)');
    assert.equal(await listed(title), "Night Train (1994)");
  });

  it("tvheadend.xml has no movie", async function () {
    const { programs } = await feedOf(source(this, "tvheadend.xml"), SOURCE_TIME);
    assert.deepEqual(
      programs.map(({ text, movie }) => [text, movie]),
      [
        ["Harbour Street", undefined],
        ["Night Ward", undefined],
      ],
    );
  });

  it("say that letters were lost before they came", async () => {
    const { warnings } = await feedOf("channel,start,title\nA,20:00,Caf\ufffd");
    assert.match(warnings[0], /U\+FFFD.*output a Buffer/);
  });
});

describe("a Channels DVR guide", () => {
  it("is read as text and as objects", async function () {
    const file = source(this, "channels-dvr-guide.json");
    for (const listings of [file, JSON.parse(file)]) {
      assert.deepEqual(await grid(listings, SOURCE_TIME), [
        '2.1 WAAADT | Evening News (TV-G) In Stereo (CC) | "Night Train North"',
        "2.10 Radar | Local Radar",
        "9.1 WBBB | No listings",
      ]);
      assert.equal(
        (await feedOf(listings, SOURCE_TIME)).programs.find(({ movie }) => movie).text,
        '"Night Train North" (1994) Two strangers share a journey. (PG-13) (CC)',
      );
    }
  });

  it("is read for two days of 200 channels", async () => {
    const Raw = { text: 'Brackets ]} and "quotes", and a backslash \\'.repeat(8) };
    const guide = Array.from({ length: 200 }, (_, at) => ({
      Channel: { Number: String(at + 1), CallSign: `W${at}` },
      Airings: Array.from({ length: 96 }, (_, slot) => ({
        Time: Date.UTC(2027, 4, 18, 5) / 1000 + slot * 1800,
        Duration: 1800,
        Title: `Show ${slot}`,
        Raw,
      })),
    }));
    const text = JSON.stringify(guide);
    assert.ok(text.length > 8_000_000);
    const { programs, warnings } = await feedOf(Buffer.from(text));
    assert.deepEqual([programs.length, warnings], [200 * 96, []]);
  });

  for (const text of ['[{"Channel":{}}', '{"entries":[]}', "[1] x", "[{]}]"]) {
    it(`is refused if it is no whole list: ${text}`, () =>
      assert.rejects(feedOf(text), refusal("INVALID_PAYLOAD", /not a whole list/)));
  }
});
