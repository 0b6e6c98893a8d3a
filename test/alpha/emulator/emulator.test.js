const assert = require("node:assert/strict");
const { alpha } = require("../../..");

/** A sign whose clock the test moves, starting on Friday 1 January 2027 at noon. */
function createSign(options) {
  const sign = { notes: [], time: new Date(2027, 0, 1, 12).getTime() };
  const emulator = alpha.createEmulator({ ...options, onNote: (note) => sign.notes.push(note), now: () => sign.time });
  const send = (body, to = "Z00") =>
    emulator.write(Buffer.from(`\x01${to}\x02${body}\x04`, "latin1")).toString("latin1");
  /** The matrix as rows of text, with # for a lit LED. */
  const rows = () => {
    const { width, height, data } = emulator.render();
    return Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) =>
        data[(y * width + x) * 4] | data[(y * width + x) * 4 + 1] ? "#" : ".",
      ).join(""),
    );
  };
  return Object.assign(sign, emulator, { send, rows, errors: () => send("F*").match(/E\*(.)/)[1] });
}

const firstLit = (rows) => Math.min(...rows.map((row) => (row.includes("#") ? row.indexOf("#") : Infinity)));

describe("alpha emulator", () => {
  it("drops what a sign drops, says why, and sets the error register", () => {
    for (const [body, note, register] of [
      ["ABhello", /not in the memory configuration/, "`"],
      ["G1hello", /not in the memory configuration/, "`"],
      ["AAhello\x030000", /checksum is wrong/, "P"],
      ["E 2500", /malformed/, "`"],
      ["E$AAUFFFFFF00", /the sign has 5482/, "`"],
      [`A0${"x".repeat(126)}`, /Cut TEXT file 0 short/, "H"],
      ["E(1\x03\x02AAhello", /must come last/, "`"],
    ]) {
      const sign = createSign();
      sign.send(body);
      assert.match(sign.notes.at(-1), note);
      assert.deepEqual([sign.errors(), sign.errors()], [register, "@"], body);
      assert.doesNotMatch(sign.text(), /hello/);
    }
  });

  it("drops a frame that pauses for over a second", () => {
    const sign = createSign();
    sign.write(Buffer.from("\x01Z00\x02AAhel"));
    sign.time += 1100;
    sign.write(Buffer.from("lo\x04"));
    assert.deepEqual([sign.text(), sign.errors()], ["", "D"]);
  });

  it("empties a STRING file on an oversized write", () => {
    const sign = createSign();
    for (const body of ["E$AAU0100FF001BL00040000", "AA<\x101>", "G1four"]) sign.send(body);
    assert.equal(sign.text(), "<four>");
    sign.send("G1five!");
    assert.equal(sign.text(), "<>");
  });

  it("as a BetaBrite, stays dark after a configuration without a bare clear", () => {
    const sign = createSign({ model: "betabrite" });
    for (const body of ["E$AAU0100FF00", "AAhello"]) sign.send(body);
    assert.equal(sign.text(), "");
    for (const body of ["E$", "E$AAU0100FF00", "AAhello"]) sign.send(body);
    assert.equal(sign.text(), "hello");
  });

  it("as a BetaBrite, takes no picture under an alert, and prints the label of one that it lacks", () => {
    const sign = createSign({ model: "betabrite" });
    for (const body of ["E$", "E$AAU0100FF00LDU01024000", "AA\x14LHi", "A0FIRE", "IL010211\r", "A0"]) sign.send(body);
    assert.match(sign.notes.at(-1), /none while the priority message shows/);
    assert.equal(sign.text(), "LHi");
    sign.send("IL010211\r");
    assert.equal(sign.text(), "Hi");
  });

  it("takes a picture smaller than its file only as a 4120C", () => {
    const taken = ["4120c", "215c"].map((model) => {
      const sign = createSign({ model });
      for (const body of ["E$AAU0100FF00LDU07094000", "IL010211\r"]) sign.send(body);
      return sign.send("JL").includes("IL010211");
    });
    assert.deepEqual(taken, [true, false]);
  });

  it("on two lines, draws tall fonts and pictures at full height only in the middle", () => {
    const litRows = (data) => {
      const sign = createSign({ model: "4120c" });
      for (const body of ["E$AAU0100FF00LDU10012000", `IL1001${"1\r".repeat(16)}`, `AA${data}`]) sign.send(body);
      return sign.rows().filter((row) => row.includes("#")).length;
    };
    assert.deepEqual(["\x1b b\x1a9H", '\x1b"b\x1a9H', "\x1b0b\x1a9H", "\x1b0b\x1a9H\rH"].map(litRows), [15, 7, 7, 14]);
    assert.deepEqual(["\x1b b\x14L", "\x1b0b\x14L", "\x1b0b\x14LH\rH"].map(litRows), [16, 8, 15]);
  });

  it("as a Classic, draws most fonts alike", () => {
    const drawn = (font) => {
      const sign = createSign({ model: "betabrite" });
      sign.send(`AA\x1b b\x1a${font}Hi`);
      return sign.rows().join();
    };
    assert.equal(new Set([..."3249;<"].map(drawn)).size, 1);
    assert.equal(new Set([..."135"].map(drawn)).size, 3);
  });

  it("gives spare memory to the first TEXT file, and freezes on an empty run sequence", () => {
    const sign = createSign();
    for (const body of ["E$AAU0004FF00BAU0004FF00", "ABsecond", "AAfirst file"]) sign.send(body);
    assert.equal(sign.text(), "first file\nseco");
    sign.send("E.TU");
    assert.equal(sign.text(), "first file");
  });

  it("obeys type codes, addresses and wildcards", () => {
    const sign = createSign({ model: "4120c", address: "1A" });
    const heard = ["Z00", "Z1A", "a1?", "21A", "e01,a1A", "Z1B", "11A", "b00", "Z0?"].filter((to) => {
      sign.send(`AA${to}`, to);
      return sign.text() === to;
    });
    assert.deepEqual(heard, ["Z00", "Z1A", "a1?", "21A", "e01,a1A"]);
  });

  it("ends an alert on a write to the run time table, but not on a run sequence", () => {
    const sign = createSign();
    for (const body of ["AAusual", "A0alert", "E.TUA"]) sign.send(body);
    assert.equal(sign.text(), "alert");
    sign.send("E)AFF00");
    assert.equal(sign.text(), "usual");
  });

  it("runs its clock, its schedule and its counters", () => {
    const sign = createSign();
    for (const body of [
      "E$AAU0100FF00BAU0100306C1AU0064FE00",
      "AA\x13 \x0b1 \x0b9 \x08z",
      "ABopen",
      "A1done",
      "E'M",
      "E 1755",
      "E;123127",
    ])
      sign.send(body);
    sign.write(
      alpha.encodeCommand({
        command: "set-counters",
        counters: [{ counter: 1, value: 10, direction: "down", targetFiles: 1 }],
      }),
    );
    assert.equal(sign.text(), "17:55 31/12/27 FRIDAY 10\nopen");
    sign.time += 10 * 60_000;
    assert.equal(sign.text(), "18:05 31/12/27 FRIDAY 0\ndone");
  });

  it("deletes a file at its off time if the run sequence says so", () => {
    for (const [order, nextDay] of [
      ["T", "lunch"],
      ["D", ""],
    ]) {
      const sign = createSign();
      for (const body of ["AAlunch", "E)A484E", `E.${order}UA`]) sign.send(body);
      const shown = [0, 2, 22].map((hours) => ((sign.time += hours * 3_600_000), sign.text()));
      assert.deepEqual(shown, ["lunch", "", nextDay]);
    }
  });

  it("holds in the middle, flashes, and rotates to the left", () => {
    const sign = createSign();
    sign.send("AA\x1b bHH");
    const held = sign.rows();
    assert.deepEqual([held.length, held[0].length, held[3].replace(/^\.+|\.+$/g, "")], [7, 80, "#####.#####"]);
    assert.equal(firstLit(held), 34);
    sign.send("AA\x1b cHH");
    const blinks = [0, 500].map((step) => ((sign.time += step), firstLit(sign.rows())));
    assert.deepEqual(blinks.sort(), [34, Infinity]);
    sign.send("AA\x1b aHH");
    const [early, late] = [500, 500].map((step) => ((sign.time += step), firstLit(sign.rows())));
    assert.ok(late < early && early < 80);
  });

  it("rolls by moving the picture, and wipes by uncovering it in place", () => {
    const halfway = (mode) => {
      const sign = createSign();
      sign.send(`AA\x1b ${mode}${"L".repeat(13)}`);
      sign.time += 300;
      const rows = sign.rows();
      sign.time += 1000;
      return [rows, sign.rows()];
    };
    const [rolling, done] = halfway("e");
    assert.deepEqual(rolling.slice(4), done.slice(0, 3));
    assert.equal(firstLit(rolling.slice(0, 4)), Infinity);
    assert.deepEqual(halfway("i")[0].slice(4), done.slice(4));
    const [wiping] = halfway("l");
    assert.equal(wiping[6], done[6].slice(0, 34).padEnd(80, "."));
  });

  it("draws each pictograph, narrow letters in compressed rotate, and true descenders", () => {
    const drawn = (model, data, wait = 0) => {
      const sign = createSign({ model });
      sign.send(`AA${data}`);
      sign.time += wait;
      return sign.rows();
    };
    const codes = Array.from("defghijklmnopqrstuvwxy", (code) => `\x08${code}`);
    assert.equal(new Set([...codes, "?"].map((code) => drawn("betabrite-prism", `\x1b b${code}`).join())).size, 23);
    const widthIn = (mode) => drawn("betabrite", `\x1b ${mode}HHHH`, 1500)[3].replace(/^\.+|\.+$/g, "").length;
    assert.ok(widthIn("t") < widthIn("a") * 0.7);
    const edges = (data) => {
      const lit = drawn("7120c", `\x1b b${data}`).map((row) => row.includes("#"));
      return [lit.indexOf(true), lit.lastIndexOf(true)];
    };
    const [top, line] = edges("x");
    assert.deepEqual(edges("p"), [top, line]);
    assert.deepEqual(edges("\x061p"), [top, line + 2]);
  });

  it("judges visual verification by the frame, not by earlier errors", () => {
    const [clean, failed, recovered] = [["AAx"], ["ABx"], ["ABx", "AAx"]].map((bodies) => {
      const sign = createSign();
      for (const body of bodies) sign.send(body, "!00");
      sign.time += 3500;
      return sign.rows().join();
    });
    assert.equal(recovered, clean);
    assert.notEqual(failed, clean);
  });

  it("shows a top and a bottom line together, and RGB as it is", () => {
    const sign = createSign({ model: "4120c" });
    sign.send('AA\x1b"bI\x1b&bIII');
    sign.time += 100;
    assert.ok(
      firstLit(sign.rows().slice(8)) < firstLit(sign.rows().slice(0, 8)) && firstLit(sign.rows().slice(0, 8)) < 120,
    );
    const prism = createSign({ model: "betabrite-prism" });
    prism.send("AA\x1b b\x1cZ00A0FFH");
    assert.ok(Buffer.from(prism.render().data).includes(Buffer.from("00a0ffff", "hex")));
  });
});
