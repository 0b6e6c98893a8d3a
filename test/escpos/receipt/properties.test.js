const assert = require("node:assert/strict");
const fc = require("fast-check");
const { escpos } = require("../../..");
const { CODES } = require("../../../dist/src/escpos/codec/tables/commands");
const { check, checkChunking, chunksOf, cuts, hostileText, noise } = require("../../support/properties");
const { bytes, grey, printerWith } = require("../support");

const REPLIES = ["16", "14 00 0C 00", "37 22 30 30 30 31 00", "03", "11", "90"].map(bytes);
/** All that text may bring about. */
const OF_TEXT =
  /^(text|line-feed|initialize|cjk-off|cjk-on|cjk-system|code-page|move-to|motion-units|raster|raster-row|left-margin|print-and-feed|feed-dots|align)$/;

for (const model of ["a794", "tm-t20"]) {
  describe(`escpos properties on ${model}`, () => {
    const frames = Object.values(CODES).map(({ prefix }) => Buffer.concat([prefix, bytes("01 00 01 00 01 00 41 0A")]));
    before(async () => {
      const blocks = ["Café 中", { barcode: "A1" }, { qr: "a", size: 2 }, { image: grey(9, 9, () => 99) }];
      for (const block of [...blocks, { page: [{ content: "A", height: 40 }] }]) {
        frames.push(...Array(8).fill(await escpos.encodeReceipt(block, { model })));
      }
    });

    it("decodes the same in any chunking", () => {
      checkChunking(() => escpos.createDecoder({ model }), frames);
      checkChunking(() => escpos.createDecoder({ model, from: "printer" }), REPLIES);
    });

    it("prints and answers the same in any chunking, and never throws", () => {
      const run = (chunks) => {
        const printer = escpos.createEmulator({ model });
        const replies = Buffer.concat(chunks.map((chunk) => printer.write(chunk)));
        return [replies, printer.text(), printer];
      };
      check(
        fc.property(noise(frames), cuts, (sent, places) => {
          const [whole, cut] = [run([sent]), run(chunksOf(sent, places))];
          assert.deepEqual(cut.slice(0, 2), whole.slice(0, 2));
          assert.equal(whole[2].render().width, 576);
        }),
        100,
      );
    });

    // Commands have no frame, so only enough NULs end one that noise has begun: none is longer than a megabyte.
    it("reads the next command after noise and padding, and the next reply after noise", () => {
      const padding = Buffer.alloc(4096);
      check(
        fc.property(noise(frames), (sent) => {
          const decoder = escpos.createDecoder({ model });
          decoder.push(sent);
          let count = 0;
          while (decoder.push(padding).at(-1)?.data[0] !== 0 || decoder.push(bytes("00 00")).length !== 2) {
            assert.ok(count++ <= 257);
          }
          assert.deepEqual(decoder.push(bytes("1B 40")).at(-1).code, "initialize");
        }),
        40,
      );
      check(
        fc.property(noise(REPLIES), (sent) => {
          const decoder = escpos.createDecoder({ model, from: "printer" });
          decoder.push(sent);
          assert.deepEqual(decoder.push(bytes("14 00 0C 00")).at(-1), { kind: "status-back", bytes: REPLIES[1] });
        }),
      );
    });

    it("keeps a bounded amount of paper that is never cut", () => {
      const printer = printerWith({ model }, "line\n".repeat(60_000), "last\n");
      assert.ok(printer.text().length < 15_000 * 5);
      assert.match(printer.text(), /line\nlast\n$/);
    });

    it("makes no command out of any text", () =>
      check(
        fc.asyncProperty(hostileText, fc.constantFrom("none", "gbk", "shift-jis"), async (text, cjk) => {
          const payloads = [
            { text },
            { text: [{ text }] },
            { table: [[text, text]] },
            { template: "{{text}}", values: { text } },
          ];
          for (const payload of payloads) {
            const job = await escpos.encodeReceipt({ ...payload, cut: false }, { model, cjk });
            for (const { code } of escpos.createDecoder({ model }).push(job)) assert.match(code, OF_TEXT);
            assert.equal(printerWith({ model, cjk }, job).replies.length, 0);
          }
        }),
        100,
      ));

    it("makes no real-time command out of a code's text", () =>
      check(
        fc.asyncProperty(hostileText, fc.constantFrom("qr", "pdf417", "barcode"), async (text, kind) => {
          const job = await escpos.encodeReceipt({ [kind]: `${text}\x10\x04\x01` }, { model }).catch((error) => error);
          if (job instanceof Error) assert.match(job.code, /INVALID_PAYLOAD|UNSUPPORTED/);
          else assert.ok(!job.includes(bytes("10 04")));
        }),
        30,
      ));
  });
}
