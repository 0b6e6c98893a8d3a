const assert = require("node:assert/strict");
const fc = require("fast-check");
const { onbon } = require("../../..");
const { check, checkChunking, hostileText, noise } = require("../../support/properties");
const { dataOf, frameOf, picture, rowsOf, update } = require("../support");
const { COMMANDS, JAVA_SDK, REPLIES, UPDATES } = require("./vectors");

const bytesOf = ({ hex }) => Buffer.from(hex, "hex");
const FRAMES = [...UPDATES, ...COMMANDS, ...REPLIES].map(bytesOf);
const decode = (bytes, options) => onbon.createDecoder(options).push(bytes);
const assertHas = (actual, expected) =>
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);

/** The Java SDK has its own address and closing byte, and a length where the manual reserves two bytes. */
function assertSameFrame(actual, vector) {
  if (vector.source !== JAVA_SDK) assert.equal(actual.toString("hex"), vector.hex);
  else assert.equal(dataOf(actual), dataOf(bytesOf(vector)).replace(/^(.{6}).{4}/, "$10000"));
}

describe("onbon vectors", () => {
  for (const vector of UPDATES) {
    const { pages, border, ...area } = vector.area;
    it(`decodes ${vector.name}, and shows it`, () => {
      const [decoded, ...others] = decode(bytesOf(vector), vector.options);
      assert.deepEqual(others, []);
      assertHas(decoded, {
        command: "update",
        area: 0,
        runMode: "loop",
        timeout: 60_000,
        playMode: "exclusive",
        ...area,
      });
      assert.equal(decoded.border?.style, border);
      assert.equal(decoded.pages.length, pages.length);
      pages.forEach(({ rows, ...page }, at) => {
        const usual = { effect: "instant", clearMode: 0, speed: 10, stay: 1000, repeat: 1, scrollWidth: area.width };
        assertHas(decoded.pages[at], { ...usual, ...page });
        assert.deepEqual(rowsOf(decoded.pages[at].image), rows);
      });
      assert.equal(decode(bytesOf(vector))[0].colors, vector.options.colors);

      const emulator = onbon.createEmulator({ ...vector.options, now: () => 0 });
      assert.equal(decode(emulator.write(bytesOf(vector)))[0].reply, "ack");
      const [left, top] = [area.left ?? 0, area.top ?? 0].map((edge) => edge + (border ? 1 : 0));
      const { rows } = pages[0];
      const shown = rowsOf(emulator.render()).slice(top, top + rows.length);
      assert.deepEqual(
        shown.map((row) => row.slice(left, left + rows[0].length)),
        rows,
      );
    });

    it(`encodes ${vector.name}`, async () => {
      const given = pages.map(({ rows, ...page }) => ({ image: picture(...rows), stay: 1000, ...page }));
      assertSameFrame(await onbon.encodeDynamicArea({ ...area, border, pages: given }, vector.options), vector);
    });
  }

  for (const vector of COMMANDS) {
    it(`encodes and decodes ${vector.name}`, () => {
      assertSameFrame(onbon.encodeCommand(vector.payload, { model: "bx-5e2" }), vector);
      assertHas(decode(bytesOf(vector))[0], { kind: "request", ...vector.payload, ...vector.decoded });
    });
  }

  for (const vector of REPLIES) {
    it(`decodes ${vector.name}`, () => assertHas(decode(bytesOf(vector))[0], { kind: "reply", ...vector.decoded }));
  }

  it("are what the emulator answers", () => {
    const reply = (name) => REPLIES.find((vector) => vector.name === name).hex;
    const emulator = onbon.createEmulator({ colors: "mono" });
    const ask = (payload, options) => emulator.write(onbon.encodeCommand(payload, options));
    const firmware = (text) => Buffer.from(text).toString("hex");
    assert.equal(
      dataOf(ask({ command: "ping" })).replace(firmware("VIRTUAL "), firmware("V1803120")),
      dataOf(Buffer.from(reply("ping-reply"), "hex")),
    );
    assert.equal(ask({ command: "set-brightness", mode: "sensor-table" }).toString("hex"), reply("ack"));
    assert.equal(ask({ command: "delete" }, { model: "bx-5e1" }).toString("hex"), reply("nack-wrong-controller-type"));
    // A reply's first byte is reserved, and the manual gives it as both 0 and 1.
    assert.equal(
      dataOf(ask({ command: "read-brightness" })).slice(2),
      dataOf(Buffer.from(reply("brightness-reply-6-bytes"), "hex")).slice(2),
    );
  });
});

describe("onbon codes", () => {
  it("number the 41 effects as the manual does", async () => {
    const names = `random static instant slide-left scroll-left slide-up scroll-up flash snow bubble slide-from-center
      slide-from-sides cross-slide-horizontal cross-slide-vertical roll-close roll-open stretch-left stretch-right
      stretch-up stretch-down laser-left laser-right laser-up laser-down cross-wipe-horizontal cross-wipe-vertical
      scatter-left blinds-horizontal blinds-vertical wipe-left wipe-right wipe-up wipe-down close-horizontal
      open-horizontal close-vertical open-vertical slide-right scroll-right slide-down scroll-down`.split(/\s+/);
    assert.equal(names.length, 41);
    for (const [code, effect] of names.entries()) {
      const settings = { effect, clearMode: 1, speed: 63, stay: 2580, repeat: 7, scrollWidth: 3 };
      const data = dataOf(await onbon.encodeDynamicArea({ image: picture("R"), ...settings }));
      assert.equal(data.slice(76, 92), `${code.toString(16).padStart(2, "0")}013f0201070300`, effect);
    }
  });

  it("number run modes, play modes and borders as the manual does", async () => {
    const byteOf = async (at, payload) => Buffer.from(dataOf(await onbon.encodeDynamicArea(payload)), "hex")[at];
    const lists = [
      ["runMode", 10, "loop hold-last loop-until-timeout loop-then-fallback once"],
      ["playMode", 16, "with-programs exclusive after-programs"],
      [
        "border",
        31,
        "flash clockwise counterclockwise flash-clockwise flash-counterclockwise red-green-flash red-green-rotate static",
      ],
    ];
    for (const [name, at, values] of lists) {
      for (const [code, value] of values.split(" ").entries()) {
        assert.equal(await byteOf(at, { pages: ["a", "b"], [name]: value }), code, value);
      }
    }
  });

  it("make the remaining commands", () => {
    const data = (payload) => dataOf(onbon.encodeCommand(payload));
    assert.equal(data({ command: "set-brightness", mode: "sensor" }), `01a207310002${"0f".repeat(48)}`);
    assert.equal(
      data({
        command: "set-brightness",
        table: [
          { reading: 300, level: 9 },
          { reading: 1, level: 2 },
        ],
      }),
      `01a2073100030100${"2c01".repeat(15)}02${"09".repeat(15)}`,
    );
    assert.equal(data({ command: "set-power", on: false }), "01a205010000");
    assert.equal(data({ command: "raw", bytes: "01 A2 00 00 00" }), "01a2000000");
    assert.equal(decode(onbon.encodeCommand({ command: "delete", address: "0x10" }))[0].to, 16);
  });

  it("refuse a brightness that is incomplete or says two things, and round a time with a warning", () => {
    const encode = (payload, options) => onbon.encodeCommand({ command: "set-brightness", ...payload }, options);
    assert.throws(() => encode({}), /level is missing/);
    assert.throws(() => encode({ mode: "schedule" }), /schedule is missing/);
    assert.throws(() => encode({ mode: "sensor", level: 3 }), /level does not go with/);
    assert.throws(
      () =>
        encode({
          schedule: [
            { time: "7:00", level: 1 },
            { time: "7:10", level: 2 },
          ],
        }),
      /two entries/,
    );
    const warnings = [];
    const schedule = [
      { time: "6:20 pm", level: 1 },
      { time: "23:50", level: 2 },
    ];
    assert.deepEqual(decode(encode({ schedule }, { onWarning: (text) => warnings.push(text) }))[0].schedule, [
      { time: "00:00", level: 2 },
      { time: "18:30", level: 1 },
    ]);
    assert.equal(warnings.length, 2);
  });
});

describe("onbon properties", () => {
  for (const [colors, letters] of Object.entries({ mono: ".R", dual: ".RGY", rgb: ".RGYBWo" })) {
    it(`round-trip ${colors} pixels at every x offset`, async () => {
      const pictures = fc.integer({ min: 1, max: 20 }).chain((width) =>
        fc.array(fc.string({ unit: fc.constantFrom(...letters), minLength: width, maxLength: width }), {
          minLength: 1,
          maxLength: 3,
        }),
      );
      const property = fc.asyncProperty(
        pictures,
        fc.boolean(),
        fc.boolean(),
        async (rows, swapRedGreen, swapRedBlue) => {
          const options = { colors, width: 40, height: rows.length, swapRedGreen, swapRedBlue };
          for (let left = 0; left <= 40 - rows[0].length; left++) {
            const emulator = onbon.createEmulator(options);
            emulator.write(
              await onbon.encodeDynamicArea({ image: picture(...rows), left, width: rows[0].length }, options),
            );
            assert.deepEqual(
              rowsOf(emulator.render()),
              rows.map((row) => (".".repeat(left) + row).padEnd(40, ".")),
            );
          }
        },
      );
      await check(property, 15);
    });
  }

  it("decode the same in any chunking", () =>
    checkChunking(onbon.createDecoder, [...FRAMES, Buffer.from("tel13800138000"), Buffer.from("ack")]));

  it("read and answer the next good frame after noise", () => {
    const ping = onbon.encodeCommand({ command: "ping" });
    check(
      fc.property(noise(FRAMES), (bytes) => {
        assert.equal(decode(Buffer.concat([bytes, ping])).at(-1).command, "ping");
        const emulator = onbon.createEmulator({ colors: "mono" });
        emulator.write(bytes);
        assert.equal(decode(emulator.write(ping)).at(-1).reply, "ping");
        assert.equal(emulator.render().width, 128);
      }),
    );
  });

  it("survive any change to a data field under a good checksum", () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(
      fc.constantFrom(...FRAMES),
      changes,
      fc.nat(90),
      fc.nat(1e6),
      (frame, edits, cut, age) => {
        const data = Buffer.from(dataOf(frame), "hex");
        for (const [at, value] of edits) data[at % data.length] = value;
        const changed = frameOf(data.subarray(0, cut < 45 ? cut : undefined).toString("hex"), { to: 1 });
        assert.equal(decode(changed).length, 1);
        let now = 0;
        const emulator = onbon.createEmulator({ colors: "mono", now: () => now });
        emulator.write(changed);
        now = age;
        assert.equal(emulator.render().height, 32);
      },
    );
    check(property, 1000);
  });

  it("give up a frame that never ends", () => {
    const [{ reason }, ...others] = decode(Buffer.alloc(500_000, 1).fill(0xa5, 0, 1));
    assert.match(reason, /longer than any controller takes/);
    assert.deepEqual(others, []);
  });

  it("make one update, and nothing else, of any text in any field", async () => {
    const property = fc.asyncProperty(hostileText, hostileText, async (text, other) => {
      const pages = [text, { text: [{ text: other, color: "green" }] }, { template: "{{text}}" }];
      const frame = await onbon.encodeDynamicArea({ pages, values: { text }, fallback: other });
      assert.deepEqual(
        decode(frame).map(({ command }) => command),
        ["update"],
      );
      assert.equal(frame.indexOf(0x5a), frame.length - 1);
    });
    await check(property, 60);
    const markup = await update({ template: "{{text}}", values: { text: "[green]x" } });
    assert.deepEqual(markup.pages, (await update("[green]x")).pages);
  });
});
