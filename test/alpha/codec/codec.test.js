const assert = require("node:assert/strict");
const fc = require("fast-check");
const { alpha } = require("../../..");
const { check, checkChunking, hostileText, noise } = require("../../support/properties");
const vectors = require("./vectors");

const bytesOf = ({ nuls, frame }) => Buffer.from("\0".repeat(nuls) + frame, "latin1");
const frames = vectors.map(bytesOf);

/** The data of the one TEXT file that a payload gives, and the warnings. */
function encode(payload, options) {
  const warnings = [];
  const frame = alpha
    .encodeText(payload, { ...options, onWarning: (warning) => warnings.push(warning) })
    .toString("latin1");
  return { data: frame.slice(12, -1), warnings };
}
const data = (payload, options) => encode({ color: "none", ...payload }, options).data;
const body = (payload, options) => alpha.encodeCommand(payload, options).toString("latin1").slice(10, -1);

describe("alpha vectors", () => {
  for (const vector of vectors) {
    it(`decode ${vector.name} (${vector.source})`, () => {
      const [frame, ...others] = alpha
        .createDecoder({ model: vector.model ?? "betabrite-prism" })
        .push(bytesOf(vector));
      assert.deepEqual([frame.commands, frame.fault, others], [vector.meaning, undefined, []]);
      assert.ok(vector.frame.includes(frame.to));
    });
    if (!vector.encode) continue;
    it(`encode ${vector.name}`, async () => {
      const isReply = vector.frame.startsWith("\x01000");
      const sync = "\0".repeat(isReply ? 20 : Math.min(5, vector.nuls));
      // The optional last ETX is left out, and a bare clear goes before every memory configuration.
      const clear = vector.meaning[0].command === "set-memory" ? `${sync}\x01Z00\x02E$\x04` : "";
      assert.equal((await vector.encode()).toString("latin1"), clear + sync + vector.frame.replace("\x03\x04", "\x04"));
    });
  }
});

describe("alpha text", () => {
  it("names a mode and a colour, holding what fits and rotating what does not", () => {
    assert.equal(encode("Café 21°").data, '\x1b b\x1c1Caf\x08" 21\x08I');
    assert.match(encode("This is far wider than eighty columns").data, /^\x1b a/);
    assert.match(encode("Fits on a 4240C, though", { model: "4240c" }).data, /^\x1b b/);
    assert.match(encode("two\nlines", { model: "4120c" }).data, /^\x1b0b\x1c1two\rlines$/);
  });

  it("has every mode of Tables 57 to 59", () => {
    const codes = {
      a: "rotate",
      b: "hold",
      c: "flash",
      e: "roll-up",
      f: "roll-down",
      g: "roll-left",
      h: "roll-right",
      i: "wipe-up",
      j: "wipe-down",
      k: "wipe-left",
      l: "wipe-right",
      m: "scroll",
      o: "auto",
      p: "roll-in",
      q: "roll-out",
      r: "wipe-in",
      s: "wipe-out",
      t: "compressed-rotate",
      n0: "twinkle",
      n1: "sparkle",
      n2: "snow",
      n3: "interlock",
      n4: "switch",
      n5: "slide",
      n6: "spray",
      n7: "starburst",
      n8: "welcome",
      n9: "slot-machine",
      nS: "thank-you",
      nU: "no-smoking",
      nV: "dont-drink-and-drive",
      nW: "running-animal",
      nX: "fireworks",
      nY: "turbo-car",
      nZ: "cherry-bomb",
    };
    for (const [code, mode] of Object.entries(codes)) assert.equal(data({ text: "x", mode }), `\x1b ${code}x`);
    assert.equal(data({ mode: "welcome" }), "\x1b n8");
  });

  // Appendix I.
  const CODES = [
    ...[
      "red",
      "green",
      "amber",
      "dim-red",
      "dim-green",
      "brown",
      "orange",
      "yellow",
      "rainbow-1",
      "rainbow-2",
      "mix",
      "auto",
    ].map((color, at) => ["color", color, `\x1c${"123456789ABC"[at]}x`]),
    ...Object.entries({ five: 1, "seven-fancy": 5, ten: 6, "full-fancy": 8, full: 9 }).map(([font, code]) => [
      "font",
      font,
      `\x1a${code}x`,
    ]),
    ...[1, 2, 3, 4, 5].map((speed) => ["speed", speed, `${String.fromCharCode(0x14 + speed)}x`]),
    ["speed", "no-hold", "\x09x"],
    ...Object.entries({
      doubleHigh: "\x05",
      descenders: "\x06",
      flash: "\x07",
      wide: "\x1d0",
      doubleWide: "\x1d1",
      fixedWidth: "\x1d4",
      fancy: "\x1d5",
      fixedLeft: "\x1e",
    }).map(([name, code]) => [name, true, `${code}1x`]),
    ["time", true, "x\x13"],
    ...[
      "mm/dd/yy",
      "dd/mm/yy",
      "mm-dd-yy",
      "dd-mm-yy",
      "mm.dd.yy",
      "dd.mm.yy",
      "mm dd yy",
      "dd mm yy",
      "long",
      "weekday",
    ].map((date, at) => ["date", date, `x\x0b${at}`]),
    ["temperature", "celsius", "x\x08\x1c"],
    ["temperature", "fahrenheit", "x\x08\x1d"],
    ["counter", 5, "x\x08~"],
    ["picture", "m", "x\x14m"],
    ["page", true, "x\x0c"],
  ];
  it("gives each control code alike from a field, a span and a tag", () => {
    for (const [name, value, expected] of CODES) {
      const template = expected.startsWith("x") ? `x[${name}=${value}]` : `[${name}=${value}]x`;
      for (const payload of [{ text: "x", [name]: value }, { text: [{ text: "x", [name]: value }] }, { template }]) {
        assert.equal(data({ mode: "none", ...payload }), expected, JSON.stringify(payload));
      }
    }
  });

  it("ends a style with its tag, and starts a part where the mode or position changes", () => {
    assert.equal(encode({ template: "a[green][wide]b[/wide][/green]c" }).data, "\x1b b\x1c1a\x1c2\x1d01b\x1c1\x1d00c");
    assert.equal(data({ template: "[top]a[/top]\n[bottom][rotate]b" }), '\x1b"ba\x1b&ab');
    assert.equal(data({ template: "a[page]b" }, { model: "4120c" }), "\x1b ba\x1b bb");
  });

  it("holds or rotates each position by itself", () => {
    const template = "[top]LINE 3[bottom]Waiting for material from the warehouse";
    assert.equal(data({ template }, { model: "4120c" }), '\x1b"bLINE 3\x1b&aWaiting for material from the warehouse');
  });

  it("warns where a sign of two lines will not draw a tall font", () => {
    const warnings = (payload, model) => encode(payload, { model }).warnings.join();
    assert.match(warnings({ text: "GOOD\nSCRAP", font: "full" }, "4120c"), /seven rows high in the position fill/);
    assert.match(warnings({ template: "[top][font=full]STOP" }, "4120c"), /position top/);
    assert.equal(warnings({ text: "STOP", font: "full" }, "4120c"), "");
    assert.equal(warnings({ text: "GOOD\nSCRAP", font: "full" }, "7120c"), "");
  });

  it("gives each model what Revision F allows it", () => {
    for (const [model, payload, expected] of [
      ["320c", { flash: true }, "\x1b b\x071x"],
      ["ppd", { flash: true }, "\x1b b\x071x"],
      ["220c", { mode: "interlock" }, "\x1b n3x"],
      ["solar-96", { mode: "starburst" }, "\x1b n7x"],
      ["alphavision-fm", { mode: "snow" }, "\x1b n2x"],
      ["premiere-9120c", { stay: 5000, shadow: true }, "\x1b b\x0f05\x1d71x"],
      ["premiere-9120c", { mode: "explode", position: "left" }, "\x1b bx"],
      ["eclipse-3500", { temperature: "celsius", color: "green" }, "\x1b bx\x08\x1c"],
      ["eclipse-3600", { mode: "explode", position: "left", color: "#00a0ff" }, "\x1b1u\x1cZ00A0FFx"],
    ]) {
      assert.equal(data({ text: "x", ...payload }, { model }), expected, model);
    }
    for (const [model, payload] of [
      ["betabrite", { counter: 1 }],
      ["ppd", { counter: 1 }],
      ["director", { picture: "A" }],
      ["alphavision-cm", { picture: "A" }],
    ]) {
      assert.throws(() => encode(payload, { model }), { code: "UNSUPPORTED" }, model);
    }
  });

  it("sends code page 437's letters as pairs", () => {
    const letters = require("iconv-lite").decode(
      Buffer.from(Array.from({ length: 41 }, (_, at) => 0x80 + at)),
      "cp437",
    );
    assert.equal(
      data({ mode: "none", text: letters }),
      [...letters].map((_, at) => `\x08${String.fromCharCode(0x20 + at)}`).join(""),
    );
  });

  it("replaces what the sign lacks, and says so", () => {
    const { data: sent, warnings } = encode({ text: "“Łódź” 5€\x04", mode: "none", color: "none" });
    assert.equal(sent, '"L\x08Bdz" 5EUR');
    assert.equal(warnings.length, 6);
    assert.equal(data({ text: "€", mode: "none" }, { pictographs: true }), "\x08b");
    assert.match(encode({ text: "x", color: "#00ff10" }).warnings[0], /became green/);
    assert.match(
      encode({ text: "x", mode: "snow" }, { model: "director" }).warnings[0],
      /snow is not on the Alpha Director/,
    );
    assert.match(encode({ text: "x", color: "green" }, { model: "4120r" }).warnings[0], /only one/);
  });

  it("refuses what cannot be approximated", () => {
    assert.throws(() => encode({ temperature: "celsius" }, { model: "betabrite" }), { code: "UNSUPPORTED" });
    assert.throws(() => encode({ text: "x".repeat(121), priority: true }), { code: "TOO_LARGE", message: /126 bytes/ });
    assert.throws(() => encode("x".repeat(6000)), { code: "TOO_LARGE" });
    assert.throws(() => alpha.encodeString("é".repeat(63)), { code: "TOO_LARGE" });
    assert.throws(() => alpha.encodeString({ template: "[date]" }), { code: "UNSUPPORTED" });
    assert.throws(() => encode({ text: "x", days: ["monday", "wednesday"] }), /follow one another/);
  });
});

describe("alpha commands", () => {
  it("have the layouts of Tables 13, 14, 20, 23, 25 and 26", () => {
    const big = { model: "7120c" };
    for (const [payload, expected, options] of [
      [{ command: "set-speaker", enabled: false }, "E!FF"],
      [{ command: "set-day", day: "Sunday" }, "E&1"],
      [{ command: "set-time-format", timeFormat: "24-hour" }, "E'M"],
      [{ command: "speaker-on" }, "E(A"],
      [{ command: "speaker-off" }, "E(B"],
      [{ command: "set-run-time", label: "B", start: "08:50", stop: "23:50" }, "E)B358F"],
      [{ command: "set-run-days", days: ["saturday", "sunday"] }, "E2A71"],
      [{ command: "set-run-sequence", labels: "B,A", order: "timed-then-delete", locked: true }, "E.DLBA"],
      [{ command: "set-dimming", start: "20:00", stop: "06:00" }, "E/7824"],
      [{ command: "set-dimming" }, "E/0000"],
      [{ command: "set-address", newAddress: "f" }, "E70F"],
      [{ command: "set-temperature-offset", degrees: -3 }, "ET-3"],
      [{ command: "set-temperature-offset", degrees: 72 }, "ET+048", { model: "solar-96" }],
      [
        { command: "set-picture-memory", append: true, pictures: [{ label: "LOGO", height: 64, width: 96 }] },
        "E9     LOGOU00400060020000",
        big,
      ],
      [
        { command: "bulletin", text: "NEWS", position: "top", align: "left", times: 3, color: "green" },
        "OTL0403\x1c2NEWS",
      ],
      [{ command: "stop-bulletin" }, "OT"],
      [{ command: "read-picture", label: "A" }, "JA"],
      [{ command: "read-picture", label: "LOGO" }, "N     LOGO", big],
      ...Object.entries({
        time: " ",
        speaker: "!",
        "memory-pool": "#",
        memory: "$",
        "time-format": "'",
        "run-times": ")",
        "run-sequence": ".",
        "run-days": "2",
        date: ";",
        counters: "5",
        "temperature-offset": "T",
      }).map(([name, label]) => [{ command: `read-${name}` }, `F${label}`]),
      [{ command: "read-picture-memory" }, "F8", big],
      [{ command: "backup" }, "F%"],
    ]) {
      assert.equal(body(payload, options), expected);
    }
  });

  it("compress a large picture's runs as 11H, the count less one, and the colour", async () => {
    const image = { width: 11, height: 1, data: Buffer.from("ff0000ff".repeat(11), "hex") };
    assert.match(
      (await alpha.encodePicture({ image, label: "BAR" }, { model: "7120c" })).toString("latin1"),
      /M {6}BAR0001000B\x110A1\r\x04$/,
    );
  });

  it("escape both escape characters in a printable frame", () => {
    assert.equal(
      alpha.encodeText({ text: "]_", mode: "none", color: "none" }, { format: "printable-2" }).toString(),
      ']!Z00]"AA]}_5F]$',
    );
  });

  it("read the replies of other firmware", () => {
    const read = (command) => alpha.createDecoder().push(Buffer.from(`\x01000\x02${command}\x04`))[0].commands[0];
    assert.equal(read('E"\u00001018440312060058MFF156A,0100').revision, "");
    assert.deepEqual(read("E)0FF00AFF001"), { command: "set-run-time", files: [{ label: "A" }], priority: true });
    assert.deepEqual(read("E*p").errors, ["checksum error", "illegal command or label"]);
  });
});

describe("alpha properties", () => {
  it("decodes alike in any chunking", () => checkChunking(() => alpha.createDecoder(), frames));

  it("reads the next good frame after noise, and the emulator survives it", () => {
    const hello = bytesOf(vectors.find(({ name }) => name === "priority-write"));
    check(
      fc.property(noise(frames), fc.constantFrom("generic", "7120c", "betabrite-prism"), (bytes, model) => {
        assert.equal(
          alpha
            .createDecoder()
            .push(Buffer.concat([bytes, hello]))
            .at(-1).commands[0].text,
          "EMERGENCY",
        );
        const sign = alpha.createEmulator({ model });
        sign.write(bytes);
        sign.render();
        sign.write(hello);
        assert.equal(sign.text(), "EMERGENCY");
      }),
    );
  });

  it("drops a frame that never ends", () => {
    const [frame] = alpha
      .createDecoder()
      .push(Buffer.concat([Buffer.from("\x01Z00\x02AA"), Buffer.alloc(1100_000, "x")]));
    assert.equal(frame.fault, "overflow");
  });

  it("never turns a string into a code, in any text field or format", () => {
    check(
      fc.property(hostileText, fc.constantFrom("raw", "printable-2", "printable-3"), (value, format) => {
        const short = [...value].slice(0, 3).join("");
        for (const bytes of [
          alpha.encodeText({ text: `<${value}>`, mode: "none", color: "none" }, { format }),
          alpha.encodeText({ template: "<{{value}}>", values: { value }, mode: "none", color: "none" }, { format }),
          alpha.encodeString(`<${short}>`, { format }),
        ]) {
          const [{ commands }, ...others] = alpha.createDecoder().push(bytes);
          assert.deepEqual([others, commands.length, commands[0].spans.map(Object.keys)], [[], 1, [["text"]]]);
        }
        assert.match(body({ command: "bulletin", text: short }), /^OBC[ -\xff]*$/);
      }),
    );
  });
});
