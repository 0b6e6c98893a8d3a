const assert = require("node:assert/strict");
const fc = require("fast-check");
const { onbon } = require("../../..");
const { check, checkChunking } = require("../../support/properties");
const { dataOf, frameOf, inksOf, picture, rowsOf, update } = require("../support");
const { C_SDK, JAVA_SDK, OTHERS, UPDATES } = require("./vectors-6");

const bytesOf = ({ hex }) => Buffer.from(hex, "hex");
const decode = (vector, options) => onbon.createDecoder(options).push(vector.hex ? bytesOf(vector) : vector);
const assertHas = (actual, expected) =>
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);
const FRAMES = [...UPDATES, ...Object.values(OTHERS)].map(bytesOf);

/** The Java SDK has a length after the command, and a transparency of 101, where the vendor's others have zeros. */
function plainData(vector) {
  const data = Buffer.from(dataOf(bytesOf(vector)), "hex");
  const transparency = 34 + 2 * (vector.areas[0].programs?.length ?? 0);
  if (vector.source === JAVA_SDK) data.fill(0, 3, 5).fill(0, transparency, transparency + 1);
  return data.toString("hex");
}

describe("onbon vectors of the sixth generation", () => {
  for (const vector of UPDATES) {
    it(`decodes ${vector.name}, and shows it`, () => {
      const { swapRedGreen } = vector.options;
      for (const messages of [decode(vector, vector.options), decode(vector, { swapRedGreen })]) {
        assert.equal(messages.length, vector.areas.length);
        vector.areas.forEach(({ pages, ...area }, at) => {
          assertHas(messages[at], { command: "update", deviceType: vector.deviceType, ...area });
          assert.deepEqual(
            messages[at].pages.map(({ image }) => rowsOf(image)),
            pages,
          );
          assertHas(messages[at].pages[0], { effect: "instant", clearMode: 1, speed: 10, stay: 1000, repeat: 1 });
        });
      }
      const emulator = onbon.createEmulator({ ...vector.options, now: () => 0 });
      const [reply] = decode(emulator.write(frameOf(dataOf(bytesOf(vector)), { to: 1, deviceType: 0xfffe })));
      assert.equal(reply.reply, "ack");
      for (const {
        left,
        top,
        pages: [rows],
      } of vector.areas) {
        const shown = rowsOf(emulator.render()).slice(top, top + rows.length);
        assert.deepEqual(
          shown.map((row) => row.slice(left, left + rows[0].length)),
          rows,
        );
      }
    });

    if (vector.areas.length > 1) continue;
    it(`encodes ${vector.name}`, async () => {
      const [{ pages, ...area }] = vector.areas;
      const size = { width: pages[0][0].length, height: pages[0].length };
      const style = { clearMode: 1, stay: 1000, scrollWidth: vector.source === C_SDK ? 0 : undefined };
      const payload = { ...area, ...size, ...style, pages: pages.map((rows) => ({ image: picture(...rows) })) };
      const address = vector.name.startsWith("open") ? "all" : "any";
      const frame = await onbon.encodeDynamicArea({ ...payload, address }, vector.options);
      assert.equal(dataOf(frame), plainData(vector));
      if (vector.source !== JAVA_SDK && vector.deviceType !== 0x0262) assert.equal(frame.toString("hex"), vector.hex);
    });
  }

  it("decodes both SDKs' borders, speech and a strip", () => {
    for (const name of ["java-6e-border", "c-6e-border"]) {
      const [{ border, pages }] = decode(OTHERS[name]);
      assertHas(border, { style: "clockwise", speed: 5, step: 2 });
      assert.deepEqual(
        [rowsOf(border.image), rowsOf(pages[0].image)],
        [["RRRR....RRRR....RRRR....RR......"], ["RRRRRR", "R....R"]],
      );
    }
    assert.deepEqual(decode(OTHERS["java-6e-voice"])[0].speech, {
      voice: 1,
      volume: 5,
      speed: 5,
      repeats: Infinity,
      pause: 1000,
      text: "欢迎A1",
    });
    assert.deepEqual(
      decode(OTHERS["java-6e-scroll"])[0].pages.map(({ effect, stay, scrollWidth }) => [effect, stay, scrollWidth]),
      [32, 32, 32, 22].map((width) => ["scroll-left", 0, width]),
    );
  });

  const time = Date.UTC(2026, 11, 20, 5, 26, 18);
  for (const [name, payload, decoded] of [
    ["c-delete", { command: "delete", areas: [1, 3] }],
    ["java-delete", { command: "delete", areas: [1, 3] }],
    ["c-delete-all", { command: "delete", areas: "all" }],
    ["java-ping-07", { command: "ping" }],
    ["java-brightness-07", { command: "set-brightness", level: 7 }],
    ["c-brightness-07", { command: "set-brightness", level: 7 }],
    ["java-power-off-07", { command: "set-power", on: false }],
    ["java-set-time-07", { command: "set-clock", time }, { time: "2026-12-20 06:26:18", day: "sunday" }],
  ]) {
    it(`decodes ${name}, and encodes its data`, () => {
      assertHas(decode(OTHERS[name])[0], { kind: "request", ...payload, ...decoded });
      const frame = onbon.encodeCommand(payload, { model: "bx-6e2", timeZone: "Europe/Berlin" });
      assert.equal(dataOf(frame), dataOf(bytesOf(OTHERS[name])).replace(/^01a701..../, "01a7010000"));
    });
  }

  it("writes the header 07 as the C SDK does, and uses it for the clock and the power", () => {
    const vector = OTHERS["c-brightness-07"];
    assert.equal(
      frameOf(dataOf(bytesOf(vector)), { to: 0xfffe, from: 0x8000, deviceType: 0x0274, sequence: 4 }).toString("hex"),
      vector.hex,
    );
    const version = (payload, model) => onbon.encodeCommand(payload, { model })[12];
    assert.deepEqual(
      [
        version("set-clock", "bx-6q1"),
        version({ command: "set-power", on: true }, "bx-6e1"),
        version("set-clock", "bx-5e1"),
      ],
      [0x07, 0x07, 0xf0],
    );
  });

  it("reads a header 07 that holds a barcode", () => {
    const plain = bytesOf(OTHERS["java-ping-07"]);
    // Sixteen equal bytes leave the check byte alone, and the flag changes it by 2.
    const frame = Buffer.concat([plain.subarray(0, 17), Buffer.of(2), Buffer.alloc(16, "C"), plain.subarray(18)]);
    frame[8 + 43] ^= 2;
    assertHas(decode(frame)[0], { command: "ping", sequence: 0x1c24 });
  });

  it("decodes a Ping reply, which is what the emulator answers", () => {
    const reply = OTHERS["ping-reply-07"];
    assertHas(decode(reply)[0].identity, {
      deviceType: 0x0274,
      firmware: "V2001010",
      width: 128,
      height: 32,
      colors: "mono",
    });
    const answer = onbon.createEmulator({ model: "bx-6e2", colors: "mono" }).write(bytesOf(OTHERS["java-ping-07"]));
    const hex = (text) => Buffer.from(text).toString("hex");
    assert.equal(dataOf(answer).replace(hex("VIRTUAL "), hex("V2001010")), dataOf(bytesOf(reply)));
    assert.equal(decode(answer)[0].sequence, decode(reply)[0].sequence);
    assert.equal(onbon.createEmulator({ model: "bx-5e2" }).write(bytesOf(OTHERS["java-ping-07"])).length, 0);
  });

  it("decode the same in any chunking", () => checkChunking(onbon.createDecoder, FRAMES));

  it("survive any change to a data field under a good checksum", () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(fc.constantFrom(...FRAMES), changes, (frame, edits) => {
      const data = Buffer.from(dataOf(frame), "hex");
      for (const [at, value] of edits) data[at % data.length] = value;
      const changed = frameOf(data.toString("hex"), { to: 1, deviceType: 0x0274 });
      assert.ok(decode(changed).length >= 1);
      const emulator = onbon.createEmulator({ model: "bx-6e2", colors: "mono" });
      emulator.write(changed);
      assert.equal(emulator.render().height, 32);
    });
    check(property, 500);
  });
});

describe("onbon cards of the sixth generation", () => {
  it("have 32 areas as a BX-6Q, and as a BX-6E if the link says so", async () => {
    assert.equal((await update({ text: "a", area: 31 }, { model: "bx-6q1" })).area, 31);
    assert.equal((await update({ text: "a", area: 31 }, { model: "bx-6e1", maxAreas: 32 })).area, 31);
    for (const model of ["bx-5q1", "bx-6e1"]) {
      await assert.rejects(update({ text: "a", area: 4 }, { model }), {
        code: "INVALID_PAYLOAD",
        message: /from 0 to 3.*maxAreas/,
      });
    }
    assert.deepEqual(
      decode(onbon.encodeCommand({ command: "delete", areas: [31] }, { model: "bx-6q1" }))[0].areas,
      [31],
    );
  });

  it("get borders as pixels, and none around a scroll", async () => {
    const still = await update({ text: "", border: "flash", width: 4, height: 3 }, { model: "bx-6e1" });
    assert.deepEqual([still.border, rowsOf(still.pages[0].image)], [undefined, ["RRRR", "R..R", "RRRR"]]);
    assert.match(still.warnings[0], /does not flash/);
    const moving = await update({ text: "a", border: true, effect: "scroll-left" }, { model: "bx-6e1" });
    assert.deepEqual([rowsOf(moving.pages[0].image)[0], moving.warnings.length], [".".repeat(128), 1]);
  });

  it("move everything past the columns that cannot be seen", async () => {
    const options = { model: "bx-6e2x", width: 64, hiddenColumns: 16 };
    assertHas(await update("a", options), { left: 16, width: 64 });
    const emulator = onbon.createEmulator(options);
    emulator.write(await onbon.encodeDynamicArea({ image: picture("RG"), width: 2, height: 1 }, options));
    assert.equal(rowsOf(emulator.render())[0], "RG".padEnd(64, "."));
  });

  it("light a dark colour on a panel of three", async () => {
    const { pages, warnings } = await update(
      { text: "a", color: "#000060" },
      { model: "bx-6q1", pixelFormat: "three-color" },
    );
    assert.deepEqual([inksOf(pages[0].image), warnings.length], ["B", 1]);
  });

  it("run a brightness schedule by the clock that they were given", () => {
    const emulator = onbon.createEmulator({ model: "bx-6e1" });
    const ask = (payload) => decode(emulator.write(onbon.encodeCommand(payload, { model: "bx-6e1" })))[0];
    ask({
      command: "set-brightness",
      schedule: [
        { time: "07:00", level: 15 },
        { time: "19:00", level: 2 },
      ],
    });
    const levelAt = (hour) => {
      ask({ command: "set-clock", time: new Date(2027, 0, 1, hour) });
      return ask("read-brightness").level;
    };
    assert.deepEqual([levelAt(12), levelAt(22)], [15, 2]);
  });
});
