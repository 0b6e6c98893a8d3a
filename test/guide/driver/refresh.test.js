// A serial line at 2400 baud, on a fake clock, to a box that restarts or turns deaf without the link's knowing.
const assert = require("node:assert/strict");
const { onCable } = require("../flows");
const { decode, halfHours, namesOf, only, row } = require("../support");

const SECOND = 1000;
const MINUTE = 60_000;
const NEWS = [row("A", "News", "20:00", "23:00")];
const AD = { command: "local-ad", lines: "Bingo" };

describe("a guide's refresh", () => {
  it("reaches a box that was still starting, soon after connecting", async () => {
    const box = await onCable();
    box.cable.isDeaf = true;
    await box.deliver("listings", NEWS);
    await box.deliver("command", AD);
    await box.pass(20 * SECOND);
    box.cable.isDeaf = false;
    assert.match(box.text(), /ER007/);
    await box.pass(15 * SECOND);
    assert.match(box.text(), /^Bingo\n8:05:3.*\nA \| News$/);
  });

  it("goes ahead of a long feed whose start the box missed", async () => {
    const box = await onCable();
    box.cable.isDeaf = true;
    const sent = box.flow.deliver("listings", halfHours(30, 96));
    await box.pass(8 * SECOND);
    box.cable.isDeaf = false;
    await box.pass(42 * SECOND);
    assert.match(box.text(), /\n30 WAB30 \| Show 30-31 \| Show 30-32 \| Show 30-33$/);
    assert.equal(box.flow.output.length, 0);
    assert.equal((await box.finish(sent)).placard.delivery, "sent");
  });

  it("sends what is on screen, the ads and then the future, and changes nothing that shows", async () => {
    const box = await onCable();
    await box.deliver("listings", halfHours(2, 35));
    await box.deliver("command", [AD, { command: "program", source: "WAB2", text: "Extra", start: "20:30" }]);
    const screens = new Set();
    const writes = box.record(() => screens.add(box.text().replace(/^8:0.*$/m, "")));
    await box.pass(MINUTE);
    const commands = decode(Buffer.concat(writes));
    assert.equal(
      namesOf(commands)
        .join(" ")
        .replace(/( program)+/g, " programs"),
      "box-off address configuration new-look clock daylight-saving daylight-saving lineup programs local-ad programs box-off",
    );
    assert.deepEqual(
      [...screens],
      ["Bingo\n\n1 WAB1 | Show 1-31 | Show 1-32 | Show 1-33\n2 WAB2 | Show 2-31 | Extra | Show 2-33"],
    );
  });

  it("brings back tomorrow's lineup with the first screen, once that reaches past 05:00", async () => {
    const box = await onCable();
    const listings = [
      { channel: "A", title: "Night", start: "20:00" },
      { channel: "A", title: "Dawn", start: "05:00" },
    ];
    await box.deliver("listings", { listings, now: "2027-05-19 04:05" });
    await box.deliver("command", AD);
    box.cable.simulation.losePower();
    const writes = box.record();
    await box.pass(MINUTE);
    assert.match(namesOf(decode(Buffer.concat(writes))).join(" "), /lineup program lineup program .*local-ad program/);
    assert.match(box.text(), /A \| Night \| Dawn$/);
  });

  for (const [refresh, repeats] of [
    [undefined, 3 + 2],
    [20 * MINUTE, 3 + 7],
    [0, 0],
  ]) {
    it(`of ${refresh ?? "an hour by default"} comes ${repeats} times in two and a half hours`, async () => {
      const box = await onCable({ refresh });
      await box.deliver("listings", NEWS);
      const writes = box.record();
      await box.pass(150 * MINUTE);
      assert.equal(only("lineup", decode(Buffer.concat(writes))).length, repeats);
    });
  }

  for (const [channels, length] of [
    [67, 20],
    [67, 120],
  ]) {
    it(`brings back the first screen within one period and 45 s: ${channels} channels, texts of ${length}`, async () => {
      const box = await onCable({ refresh: 4 * MINUTE });
      const titles = (channel, slot) => `Show ${channel}-${slot}`.padEnd(length, ".");
      const listings = halfHours(channels, 35, titles).filter(({ start }) => start >= Date.UTC(2027, 4, 18, 20));
      await box.deliver(
        "listings",
        listings.map((entry) => ({ ...entry, stop: undefined })),
      );
      await box.pass(Date.UTC(2027, 4, 18, 20, 21) - Date.now());
      const whole = box.text().split("\n").slice(1);
      // The worst moment for a restart is just after a repeat has begun.
      const writes = box.record();
      while (only("lineup", decode(Buffer.concat(writes))).length === 0) await box.pass(5 * SECOND);
      box.cable.simulation.losePower();
      await box.pass(4 * MINUTE + 40 * SECOND);
      assert.deepEqual(box.text().split("\n").slice(1), whole);
    });
  }

  it("leaves a feed time to finish, however short it is", async () => {
    const box = await onCable({ refresh: SECOND });
    assert.equal((await box.deliver("listings", halfHours(6, 36))).placard.delivery, "sent");
  });

  it("repeats an erasure, a removed ad and a clear that the box missed", async () => {
    const box = await onCable({ refresh: 10 * MINUTE });
    const missed = async (id, payload) => {
      box.cable.isDeaf = true;
      await box.deliver(id, payload);
      box.cable.isDeaf = false;
    };
    await box.deliver("listings", [...NEWS, row("A", "Quiz", "21:00", "23:00")]);
    await box.deliver("command", AD);
    await missed("listings", NEWS);
    await missed("command", "ad-reset");
    await box.pass(MINUTE);
    assert.match(box.text(), /^8:06.*\nA \| News$/);
    await missed("listings", { clear: true });
    await box.pass(2 * MINUTE);
    assert.match(box.text(), /ER007/);
  });

  it("does not repeat a clear over a lineup that a command has sent since", async () => {
    const box = await onCable();
    await box.deliver("listings", { clear: true });
    await box.deliver("command", [
      { command: "lineup", channels: [{ source: "A" }] },
      { command: "program", source: "A", text: "Mine", start: "20:00" },
    ]);
    await box.pass(70 * MINUTE);
    assert.match(box.text(), /A \| Mine/);
  });

  it("keeps ads coming past the box's count", async () => {
    const box = await onCable({ refresh: MINUTE });
    await box.deliver(
      "command",
      [1, 2, 3, 4].map((number) => ({ ...AD, number, lines: `Ad ${number}` })),
    );
    await box.pass(15 * MINUTE);
    await box.deliver("command", AD);
    assert.match(box.text(), /^Bingo\nAd 2\nAd 3\nAd 4\n/);
  });
});

describe("a guide's ads", () => {
  it("wait out an outage, the newest replacing the others, and come back after a power cut", async () => {
    const box = await onCable({ refresh: 0 });
    box.cable.setUnplugged(true);
    const messages = [{ ...AD, lines: "Old" }, [{ command: "ad-reset" }, AD]].map((payload) =>
      box.flow.deliver("command", payload),
    );
    const ended = await box.finish(Promise.all(messages));
    assert.deepEqual(
      ended.map(({ placard }) => placard.delivery),
      ["superseded", "pending"],
    );
    for (let round = 0; round < 2; round++) {
      box.cable.mend();
      await box.pass(10 * SECOND);
      assert.match(box.text(), /^Bingo\n\d/);
      assert.equal((await box.deliver("command", AD)).placard.delivery, "skipped");
      assert.equal((await box.deliver("command", { ...AD, force: true })).placard.delivery, "sent");
      box.cable.simulation.losePower();
      box.cable.setUnplugged(true);
    }
  });

  it("go out under one address when they come as a list", async () => {
    const box = await onCable();
    const writes = box.record();
    await box.deliver("command", [{ command: "ad-reset" }, AD, { ...AD, number: 2 }]);
    assert.equal(
      namesOf(decode(Buffer.concat(writes))).join(" "),
      "box-off address configuration ad-reset new-look local-ad local-ad box-off",
    );
  });

  it("that change faster than the line build no backlog, and let the listings through", async () => {
    const box = await onCable({ refresh: 0 });
    let count = 0;
    const sensor = setInterval(() => void box.flow.send("command", { ...AD, lines: `Reading ${++count}` }), 20);
    void box.flow.send("listings", NEWS);
    await box.pass(5 * SECOND);
    clearInterval(sensor);
    assert.match(box.text(), /A \| News$/);
    await box.pass(SECOND);
    assert.match(box.text(), new RegExp(`^Reading ${count}\n`));
  });
});
