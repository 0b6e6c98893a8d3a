const assert = require("node:assert/strict");
const { gzipSync } = require("node:zlib");
const { link, node, startFlow } = require("../support/flow");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");
const { changesIn, fakeClock, nodes, overTcp } = require("./flows");
const { boxOf, decode, EVENING, halfHours, namesOf, only, programme, row } = require("./support");
const { bytesOf } = require("./vectors");

describe("guide-listings", () => {
  const BEFORE = [row("A", "News", "20:00"), row("A", "Quiz", "20:30"), row("A", "Film", "21:00", "05:00")];
  const AFTER = [row("A", "News", "20:00"), row("A", "Film", "21:00", "05:00")];

  it("shows gzipped XMLTV on the virtual box, and keeps the message", async () => {
    const flow = await startFlow(nodes());
    const payload = gzipSync(`<tv>${programme("<title>Café</title>", "WABC")}</tv>`);
    const message = await flow.deliver("listings", payload, { topic: "tv" });
    assert.deepEqual([message.payload, message.topic, message.placard.delivery], [payload, "tv", "sent"]);
    assert.match(message.placard.warnings[0], /"é"/);
    assert.match(flow.text(), /WABC \| Cafe$/);
    assert.match(flow.statuses("listings").at(-1).text, /^virtual, sent/);
  });

  it("opens a connection with zeros and a box off, then sends only changes", async () => {
    const { device, flow, since, screen } = await overTcp();
    await flow.deliver("listings", BEFORE);
    await since();
    assert.deepEqual(
      device.bytes.subarray(0, 36),
      Buffer.concat([Buffer.alloc(24), bytesOf("box-off"), bytesOf("address-all")]),
    );
    assert.equal((await flow.deliver("listings", BEFORE)).placard.delivery, "skipped");
    await flow.deliver("listings", AFTER);
    assert.equal(
      namesOf(await since()).join(" "),
      "address configuration clock daylight-saving daylight-saving erase box-off",
    );
    assert.deepEqual(screen(), ["A | News | Film"]);
    await flow.deliver("listings", { listings: AFTER, force: true });
    assert.deepEqual(changesIn(await since()), ["lineup", "lineup", "20:00 News", "21:00 Film"]);
  });

  it("overwrites what moved on a box that cannot erase", async () => {
    const { flow, since } = await overTcp({ model: "epg-jr" });
    await flow.deliver("listings", BEFORE);
    await since();
    await flow.deliver("listings", AFTER);
    assert.deepEqual(changesIn(await since()), ["20:30 News"]);
  });

  it("sends nothing for listings that have only dropped the past", async () => {
    const flow = await startFlow(nodes());
    await flow.deliver("listings", halfHours(2, 48));
    const future = halfHours(2, 48).filter(({ stop }) => stop > Date.UTC(2027, 4, 18, 20));
    assert.equal((await flow.deliver("listings", future)).placard.delivery, "skipped");
  });

  it("gets a new order of channels past the box's checksum", async () => {
    const flow = await startFlow(nodes());
    for (const channels of ["1,2", "2,1"]) await flow.deliver("listings", { listings: halfHours(2, 48), channels });
    assert.match(flow.text(), /2 WAB2 \| Show 2-31.*\n1 WAB1 \| Show 1-31/);
  });

  it("leaves the box alone after a failed download, and empties it only when told to", async () => {
    const flow = await startFlow(nodes());
    const cut = `<tv>${programme("<title>Half</title>", "B")}<progr`;
    assert.match((await flow.deliver("listings", cut)).placard.warnings[0], /break off/);
    await flow.deliver("listings", BEFORE);
    for (const payload of [
      "",
      Buffer.alloc(0),
      [],
      "<tv></tv>",
      "<h1>404</h1>",
      cut,
      gzipSync(`${cut}/></tv>`).subarray(0, -9),
    ]) {
      await flow.refuse("listings", payload, "INVALID_PAYLOAD", /The box keeps what it has/);
    }
    assert.match(flow.text(), /A \| News \| Quiz \| Film/);
    await flow.deliver("listings", { clear: true });
    assert.match(flow.text(), /ER007/);
  });

  it("sends everything again after a reconnect, a deploy and a power cut", async () => {
    const { device, flow, since } = await overTcp();
    await flow.deliver("listings", BEFORE);
    const whole = namesOf(await since());
    for (const socket of device.sockets) socket.destroy();
    assert.deepEqual(namesOf(await since()), whole);

    await flow.deploy(nodes());
    await until(() => flow.text().includes("A | News | Quiz | Film"));
    flow.device().virtual.operate("powerCut", true);
    assert.match(flow.text(), /ER007/);
    flow.device().virtual.operate("powerCut", false);
    await until(() => flow.text().includes("A | News | Quiz | Film"));
  });

  it("sends the next day after the box rolls over, and a new clock for 2028", async () => {
    const clock = fakeClock(Date.UTC(2027, 11, 31, 5, 10));
    const { flow, since } = await overTcp({}, { timeZone: "UTC" });
    await flow.deliver(
      "listings",
      ["2027-12-31", "2028-01-01"].map((date) => ({ channel: "A", title: date, start: `${date} 12:00` })),
    );
    assert.deepEqual(
      only("lineup", await since()).map(({ day }) => day),
      [0x6c, 0x6d],
    );
    clock.tick(22 * 60_000);
    const next = await since();
    assert.deepEqual(
      only("lineup", next).map(({ day }) => day),
      [1],
    );
    assert.ok(only("program", next).every(({ day }) => day === 1) && changesIn(next).includes("12:00 2028-01-01"));
    clock.setSystemTime(Date.UTC(2028, 0, 1));
    clock.tick(10_000);
    assert.equal(only("clock", await since())[0].time, "2000-01-01 00:00:10");
  });

  it("reads the clock when it is written, not when the message came", async () => {
    const clock = fakeClock(Date.UTC(2027, 4, 18, 20, 5));
    const { device, flow, since } = await overTcp(
      {},
      { timeZone: "UTC", waitFor: "accepted" },
      { timeZone: "UTC", waitFor: "accepted" },
    );
    await device.unplug();
    await until(() => flow.device().link.problem);
    await flow.deliver("listings", BEFORE);
    await flow.deliver("command", { command: "clock" });
    clock.tick(42_000);
    await device.plugIn();
    await until(() => only("clock", decode(device.bytes)).length === 2);
    assert.deepEqual(
      only("clock", await since()).map(({ time }) => time),
      Array(2).fill("2027-05-18 20:05:42"),
    );
  });

  it("paces a long feed, shows its progress, lets a command through and gives way to newer listings", async () => {
    const { device, flow, screen } = await overTcp({ pace: 2000, maxWait: 2000 });
    const started = performance.now();
    const long = flow.deliver(
      "listings",
      halfHours(3, 96, (channel, slot) => `Old ${channel}-${slot}`.padEnd(400, ".")),
    );
    await until(() => device.bytes.length > 4000);
    assert.ok(device.bytes.length < ((performance.now() - started) / 1000) * 2000 + 600);
    assert.match(flow.statuses("listings").at(-1).text, /^\d+%, \d:\d\d left$/);

    await flow.deliver("command", { command: "extension", extension: "GRT", select: "OTHER" });
    await until(() =>
      /box-off address extension box-off address program/.test(namesOf(decode(device.bytes)).join(" ")),
    );
    const newer = await flow.deliver(
      "listings",
      halfHours(3, 33).filter(({ start }) => start >= Date.UTC(2027, 4, 18, 20)),
    );
    assert.deepEqual([(await long).placard.delivery, newer.placard.delivery], ["superseded", "sent"]);
    await until(() => screen()[2] === "3 WAB3 | Show 3-31 | Show 3-32 | Show 3-33");
    assert.equal(flow.statuses("listings").at(-1).text, "sent");
  });

  it("keeps the configuration that a command gave, and lets such a box correct odd starts", async () => {
    const flow = await startFlow(nodes({}, { ...EVENING, timeZone: "America/Chicago" }));
    await flow.deliver("command", [
      { command: "configuration", hoursAhead: 1 },
      { command: "new-look", use24Hours: true },
    ]);
    await flow.deliver("listings", [row("A", "News", "20:05", "22:00")]);
    assert.match(flow.text(), /^21:05:\d\d \| 21:00 .*\nA \| \(21:05\) News$/);
  });

  it("marks a start only in a slot of its own hour, once the 24-hour clock is on", async () => {
    const clock = fakeClock(Date.UTC(2027, 4, 18, 19, 35));
    const flow = await startFlow(nodes({ refresh: 0 }, { timeZone: "UTC" }));
    await flow.deliver("listings", [
      row("A", "News (10:00)", "19:30", "19:50"),
      row("A", "Film", "19:50", "20:35"),
      row("A", "Quiz", "20:35"),
    ]);
    assert.match(flow.text(), /\| \( 7:50\) Film \| \( 8:35\) Quiz$/);
    await flow.deliver("command", { command: "new-look", use24Hours: true });
    clock.tick(10_000);
    await until(() => flow.text().endsWith("A | News (10.00) | Film | (20:35) Quiz"));
  });

  it("clears today and tomorrow", async () => {
    const { device, flow, since } = await overTcp();
    await flow.deliver("listings", halfHours(2, 96));
    await since();
    await flow.deliver("listings", { clear: true });
    await since();
    const box = boxOf();
    box.write(device.bytes);
    assert.match(box.text(), /ER007/);
    box.time += 12 * 3_600_000;
    assert.match(box.text(), /ER007/);
  });

  it("merges the listings of nodes that ask for it", async () => {
    const merging = (id) => node(id, "guide-listings", { ...EVENING, merge: true });
    const flow = await startFlow([...nodes(), merging("cable"), merging("local")]);
    const rows = () => flow.text().split("\n").slice(1);
    const listed = (name, title, start = "20:00", stop = "22:00") => row(name, title, start, stop);
    await flow.deliver("listings", [listed("WOLD", "Old")]);
    await flow.deliver("cable", [listed("12 CITY HALL EAST", "East"), listed("2 WAAA", "Film")]);
    const local = [listed("10 CITY HALL WEST", "West"), listed("2 WAAA", "Vote", "20:30", "21:00")];
    assert.equal((await flow.deliver("local", local)).placard.delivery, "sent");
    assert.deepEqual(rows(), ["2 WAAA | Film | Vote | Film", "10 CHWEST | West", "12 CHEAST | East"]);
    assert.equal((await flow.deliver("local", local)).placard.delivery, "skipped");
    await flow.deliver("cable", { clear: true });
    assert.deepEqual(rows(), ["2 WAAA | No listings | Vote | No listings", "10 CITYHA | West"]);
    await flow.deliver("listings", [listed("WNEW", "New")]);
    assert.deepEqual(rows(), ["WNEW | New"]);
  });

  it("takes the link's time zone where the form has none", async () => {
    const flow = await startFlow(nodes({ timeZone: "Asia/Tokyo" }, { now: "2027-05-18T11:05Z" }));
    await flow.deliver("listings", BEFORE);
    assert.match(flow.text(), /^8:05:\d\d \| 8:00 PM.*\nA \| News/);
    await flow.deliver("command", { command: "clock", time: "2027-05-18T12:00Z" });
    assert.match(flow.text(), /^9:00:\d\d \| 9:00 PM/);
  });

  it("takes rows from Node-RED's csv node", async () => {
    const csv = "Channel,TITLE,Start,Stop\n4.1,1984,20270518200000,20270518210000\n4.1,Late Show,5/18/2027 9:00 PM,\n";
    const flows = [
      { id: "tab", type: "tab" },
      link("guide"),
      ...[
        { id: "inject", type: "inject", once: true, payload: csv, payloadType: "str", wires: [["csv"]] },
        { id: "csv", type: "csv", spec: "rfc", hdrin: true, multi: "mult", strings: true, wires: [["listings"]] },
        node("listings", "guide-listings", EVENING),
      ].map((given) => ({ z: "tab", x: 1, y: 1, wires: [], ...given })),
    ];
    const nodeRed = await startNodeRed({ flows });
    await until(async () => (await nodeRed.text("link")).endsWith("4.1 CH4.1 | 1984 | Late Show"));
  });

  it("tells what to do about one row at a time", async () => {
    const flow = await startFlow(nodes());
    await flow.refuse("listings", BEFORE[0], "INVALID_PAYLOAD", /csv node to "a single message"/);
  });

  it("gives a whole feed as bytes without a link", async () => {
    const flow = await startFlow([
      { id: "listings", type: "guide-listings", encodeOnly: true, model: "epg-jr", ...EVENING },
    ]);
    const { payload, placard } = await flow.deliver("listings", BEFORE);
    assert.equal(placard.delivery, "encoded");
    assert.ok(changesIn(decode(payload)).includes("20:30 Quiz"));
  });
});
