const assert = require("node:assert/strict");
const fc = require("fast-check");
const { guide } = require("../..");
const { FrameDecoder } = require("../../dist/src/guide/codec/decode-frames");
const { planFeed } = require("../../dist/src/guide/listings/feed/plan");
const { buildSchedule } = require("../../dist/src/guide/listings/build-schedule");
const { LISTINGS } = require("../../dist/src/guide/schema/listings");
const { readListings } = require("../../dist/src/guide/listings/read");
const { MODELS } = require("../../dist/src/guide/models");
const { createRecord, invalidate } = require("../../dist/src/guide/listings/feed/box-record");
const { check, checkChunking, chunksOf, cuts, hostileText, noise } = require("../support/properties");
const { boxOf, decode, EVENING, feedOf, framed, namesOf, row, screenOf } = require("./support");
const { bytesOf, VECTORS } = require("./vectors");

const FRAMES = VECTORS.map(({ name }) => bytesOf(name));
const models = fc.constantFrom(...Object.keys(MODELS));
/** Frames whose checksum is right and whose body is anything. */
const wellFramed = fc
  .tuple(fc.constantFrom(..."ALtTBKgCP!OFfjJIWGQ%RDVxHE"), fc.uint8Array({ maxLength: 24 }))
  .map(([code, body]) => framed(code, Buffer.from(body).toString("latin1")));

describe("guide properties", () => {
  it("the decoder gives the same for any chunking", () => checkChunking(() => guide.createDecoder(), FRAMES));

  it("the emulator ends the same for any chunking, and never throws", () => {
    const ready = ["address-all", "config-zone-7", "newlook-clock-on"].map(bytesOf);
    const input = fc
      .array(fc.oneof(noise(FRAMES), wellFramed), { maxLength: 8 })
      .map((parts) => Buffer.concat([...ready, ...parts]));
    check(
      fc.property(input, cuts, models, (bytes, places, model) => {
        const [whole, pieces] = [boxOf({ model }), boxOf({ model })];
        whole.write(bytes);
        for (const chunk of chunksOf(bytes, places)) pieces.write(chunk);
        assert.deepEqual([pieces.text(), pieces.notes], [whole.text(), whole.notes]);
        assert.equal(whole.render().width, 716);
      }),
    );
  });

  it("after noise and zeros, the next good frame is read", () => {
    check(
      fc.property(noise(FRAMES), (bytes) => {
        const commands = decode(Buffer.concat([bytes, Buffer.alloc(260), bytesOf("extension")]));
        assert.deepEqual(commands.at(-1), { command: "extension", extension: "GRT" });
      }),
    );
  });

  it("the decoder finds the frame that a cut one swallows", () => {
    assert.deepEqual(namesOf(decode(Buffer.concat([bytesOf("programme").subarray(0, 15), bytesOf("save")]))), ["save"]);
  });

  it("a frame without an end is not held for ever", () => {
    const decoder = new FrameDecoder(MODELS["esquire-9"], { forgiving: true });
    for (let round = 0; round < 100; round++) {
      decoder.push(Buffer.from("\x55\xaaC".repeat(1000), "latin1"));
      assert.ok(decoder.pending.length < 10_000);
    }
  });

  it("no text yields a command", () => {
    const payloads = (text) => [
      { command: "topline", text },
      { command: "local-ad", lines: [{ text }, { text: [{ text }] }] },
      { command: "local-ad", template: "{{text}}", values: { text } },
      { command: "program", source: "A", text },
      { command: "lineup", channels: [{ source: "A", number: text, callLetters: text }] },
      { command: "order-info", text, secondText: text },
      { command: "old-order-info", text },
      { command: "weather-id", weatherId: "A", city: text },
      { command: "weather", weatherId: "A", lines: text },
      { command: "q-table", entries: [{ source: "A", text }] },
    ];
    /** The control bytes, symbols and high bytes of a frame's body, without those that start a line. */
    const codesIn = (payload) =>
      guide
        .encodeCommand(payload)
        .toString("latin1", 9, guide.encodeCommand(payload).length - 7)
        .replace(/[ -{}~\x19]/g, "");
    const plain = payloads("a").map(codesIn);
    check(
      fc.property(hostileText, (text) => {
        for (const [at, payload] of payloads(`a${text.slice(0, 6)}`).entries()) {
          try {
            assert.equal(codesIn(payload), plain[at]);
          } catch (error) {
            if (error.code !== "TOO_LARGE") throw error;
          }
        }
      }),
    );
  });

  it("no text in listings yields a command", async () => {
    const feed = (text) =>
      feedOf([{ ...row(`a${text}`, `a${text}`, "20:00"), category: "movie", summary: text, number: `1${text}` }], {
        filler: `a${text}`,
      });
    const plain = namesOf((await feed("")).commands);
    await check(
      fc.asyncProperty(hostileText, async (text) => {
        const { bytes, commands, channels } = await feed(text);
        assert.deepEqual([namesOf(commands), channels.length], [plain, 1]);
        assert.equal(screenOf(bytes).length, 2);
      }),
      100,
    );
  });

  it("whatever came before, and wherever it was cut off, a box ends up as a new one would", async () => {
    const rows = fc
      .array(
        fc.tuple(
          fc.constantFrom("A", "B", "C"),
          fc.constantFrom("X", "Y"),
          fc.nat(90),
          fc.integer({ min: 1, max: 40 }),
        ),
        { maxLength: 12 },
      )
      .map((entries) =>
        [["A", "Z", 12, 1], ...entries].map(([channel, title, at, length]) => {
          const start = Date.UTC(2027, 4, 18, 18) + at * 900_000;
          return { channel, title, start, stop: start + length * 900_000 };
        }),
      );
    const earlier = fc.array(fc.record({ listings: rows, steps: fc.nat(40), isRestarted: fc.boolean() }), {
      maxLength: 3,
    });
    const send = async (box, record, model, listings, count) => {
      const context = { model: MODELS[model], warn: () => {}, arrival: 0 };
      const read = await readListings(LISTINGS.parse({ listings, ...EVENING }), context);
      const schedule = buildSchedule([read], context.model, context.warn);
      const steps = await planFeed({ ...context, schedule, record, now: () => schedule.clockShift });
      const frames = steps.slice(0, count).flatMap((step) => [...step.frames()].map(({ bytes }) => bytes));
      box.write(Buffer.concat([bytesOf("address-all"), ...frames, bytesOf("box-off")]));
    };
    /** The rows at each hour until the listings end, without the cell borders that a repeated entry adds. */
    const screens = (box) =>
      Array.from({ length: 8 }, () => {
        const lines = box.text().split("\n");
        box.time += 3_600_000;
        return lines.map((line) =>
          line.split(" | ").filter((cell, at, cells) => cell !== cells[at - 1] && !/^No |ER007/.test(cell)),
        );
      });
    await check(
      fc.asyncProperty(earlier, rows, models, async (feeds, last, model) => {
        const [used, fresh, record] = [boxOf({ model }), boxOf({ model }), createRecord()];
        for (const { listings, steps, isRestarted } of feeds) {
          await send(used, record, model, listings, steps);
          if (isRestarted) invalidate(record);
        }
        await send(used, record, model, last);
        await send(fresh, createRecord(), model, last);
        assert.deepEqual(screens(used), screens(fresh));
      }),
      150,
    );
  });
});
