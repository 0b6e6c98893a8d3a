const assert = require("node:assert/strict");
const { onbon } = require("../../..");
const { EFFECTS } = require("../../../dist/src/onbon/codec/tables/codes");
const { dataOf, frameOf, inksOf, picture, rowsOf } = require("../support");
const { UPDATES } = require("../codec/vectors");

/** An emulated screen with a clock of its own. */
function screen({ address, ...options } = {}) {
  let now = 0;
  const notes = [];
  const emulator = onbon.createEmulator({ ...options, address, now: () => now, onNote: (text) => notes.push(text) });
  const write = (bytes) => onbon.createDecoder().push(emulator.write(bytes))[0];
  return {
    notes,
    write,
    show: async (payload) => write(await onbon.encodeDynamicArea(payload, options)),
    command: (payload) => write(onbon.encodeCommand(payload, options)),
    at: (time) => ((now = time), emulator.render()),
  };
}

const RED_THEN_GREEN = { pages: [picture("R"), picture("G")].map((image) => ({ image })), stay: 1000 };

describe("onbon emulator", () => {
  const good = Buffer.from(UPDATES[0].hex, "hex");
  const changed = (at, value) =>
    frameOf(
      Buffer.from(dataOf(good), "hex")
        .fill(value, at, at + 1)
        .toString("hex"),
      { to: 1 },
    );
  const FAULTS = [
    [changed(1, 0xa3), "unknown-command-group", /0xA300 is no command/],
    [changed(2, 0x02), "unknown-command", /0xA702 is no command/],
    [changed(5, 0x2c), "bad-screen-parameter", /area's length is 44, but must be 45/],
    [changed(9, 4), "bad-screen-parameter", /the area is 4/],
    [changed(10, 5), "bad-screen-parameter", /run mode is 5/],
    [changed(21, 0), "bad-screen-parameter", /area's type is 0/],
    [changed(22, 120), "bad-screen-parameter", /off a screen of 128 by 32/],
    [changed(22, 1), "bad-screen-parameter", /4 bytes of pixels, but in mono it needs 6/],
    [changed(31, 0), "bad-screen-parameter", /count of pages is 0/],
    [changed(38, 41), "bad-screen-parameter", /effect is 41/],
    [frameOf(`01a2073100 00 ${"10".repeat(48)}`, { to: 1 }), "bad-screen-parameter", /level is 16/],
    [frameOf("01a2000000 00", { to: 1 }), "bad-screen-parameter", /bytes after its end/],
    [frameOf(`01a7000000 01b00400 ${"00".repeat(307_201)}`, { to: 1 }), "out-of-memory", /holds 307200/],
    [Buffer.from(good).fill(0, 75, 76), "bad-checksum", /checksum is wrong/],
  ];
  for (const [frame, error, note] of FAULTS) {
    it(`refuses, and says why: ${note.source}`, () => {
      const sign = screen({ colors: "mono" });
      assert.equal(sign.write(frame).error, error);
      assert.match(sign.notes.join(), note);
      assert.equal(inksOf(sign.at(0)), "");
    });
  }

  it("answers its own address and the wildcard, and obeys the broadcast in silence", async () => {
    const sign = screen({ address: 7 });
    assert.equal(sign.command({ command: "ping", address: 7 }).from, 7);
    assert.equal(await sign.show({ text: "a", address: 8 }), undefined);
    assert.match(sign.notes[0], /no controller has the address 8/);
    assert.equal(await sign.show({ text: "a", address: "all" }), undefined);
    assert.equal(inksOf(sign.at(0)), "R");
  });

  it("shows four areas, deletes them, and remarks on a move or an overlap", async () => {
    const sign = screen({ width: 4, height: 1 });
    for (const [area, ink] of [..."RGYR"].entries())
      await sign.show({ area, left: area, width: 1, image: picture(ink) });
    assert.deepEqual([rowsOf(sign.at(0)), sign.notes], [["RGYR"], []]);
    sign.command({ command: "delete", areas: "0, 2" });
    assert.deepEqual(rowsOf(sign.at(0)), [".G.R"]);
    await sign.show({ area: 1, left: 2, text: "" });
    assert.match(sign.notes.join(), /moved without being deleted.*overlaps area 3/);
  });

  it("turns pages in each run mode", async () => {
    const story = async (settings) => {
      const sign = screen();
      await sign.show({ ...RED_THEN_GREEN, ...settings });
      return [500, 1500, 2500, 3500].map((time) => inksOf(sign.at(time)) || ".").join("");
    };
    assert.equal(await story({}), "RGRG");
    assert.equal(await story({ repeat: 2 }), "RRGG");
    assert.equal(await story({ runMode: "hold-last" }), "RGGG");
    assert.equal(await story({ runMode: "once" }), "RG..");
    assert.equal(await story({ timeout: 3000 }), "RGR.");
    assert.equal(await story({ timeout: 3000, fallback: [{ text: "x", color: "yellow" }] }), "RGRY");
  });

  it("scrolls pages as a ring, over their valid columns only", async () => {
    const views = async (effect) => {
      const sign = screen({ width: 4, height: 1 });
      await sign.show({
        pages: [{ image: picture("RRGG") }, { image: picture("Y.RR"), scrollWidth: 2 }],
        effect,
        speed: 0,
      });
      return [0, 1, 2, 3, 4, 5, 6].map((step) => rowsOf(sign.at(step * 10 + 1))[0]).join(" ");
    };
    assert.equal(await views("scroll-left"), "RRGG RGGY GGY. GY.R Y.RR .RRG RRGG");
    assert.equal(await views("scroll-right"), "RRGG .RRG Y.RR GY.R GGY. RGGY RRGG");
  });

  it("moves for every effect that moves, and comes to rest on the page", async () => {
    const plain = screen();
    await plain.show("Hello");
    for (const effect of EFFECTS.filter((name) => !/static|instant/.test(name))) {
      const sign = screen();
      await sign.show({ text: "Hello", effect });
      assert.notDeepEqual(sign.at(420), plain.at(0), effect);
      if (!effect.startsWith("scroll")) assert.deepEqual(sign.at(900), plain.at(0), effect);
    }
  });

  it("turns and flashes borders", async () => {
    const sign = screen({ width: 12, height: 3 });
    await sign.show({ text: "", border: "clockwise" });
    assert.deepEqual(
      [0, 60].map((time) => rowsOf(sign.at(time))[0]),
      ["RRRR....RRRR", ".RRRR....RRR"],
    );
    await sign.show({ text: "", border: "red-green-flash" });
    assert.deepEqual(
      [100, 500].map((time) => inksOf(sign.at(time))),
      ["R", "G"],
    );
  });

  it("dims by the clock, and switches off", async () => {
    const sign = screen();
    await sign.show({ image: picture("R"), fit: "stretch" });
    sign.command({
      command: "set-brightness",
      schedule: [
        { time: "07:00", level: 15 },
        { time: "19:00", level: 0 },
      ],
    });
    assert.equal(sign.at(new Date(2027, 0, 1, 12).getTime()).data[0], 255);
    assert.ok(sign.at(new Date(2027, 0, 1, 3).getTime()).data[0] < 128);
    assert.equal(sign.command({ command: "read-brightness" }).level, 0);
    sign.command({ command: "set-power", on: false });
    assert.equal(inksOf(sign.at(0)), "");
  });

  it("shows by the test pattern that a panel's colours are swapped, and that the settings mend it", () => {
    const bands = (panel, link) => {
      const sign = screen(panel);
      sign.write(onbon.encodeCommand({ command: "test-pattern" }, { colors: panel.colors, ...link }));
      return rowsOf(sign.at(0))[31].replace(/(.)\1+/g, "$1");
    };
    assert.equal(bands({ colors: "dual", swapRedGreen: true }, {}), "GRY");
    assert.equal(bands({ colors: "dual", swapRedGreen: true }, { swapRedGreen: true }), "RGY");
    assert.equal(bands({ colors: "rgb", swapRedBlue: true }, {}), "BGR");
    assert.equal(bands({ colors: "rgb", swapRedBlue: true }, { swapRedBlue: true }), "RGB");
  });
});
