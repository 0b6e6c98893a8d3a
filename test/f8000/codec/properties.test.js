const assert = require("node:assert/strict");
const fc = require("fast-check");
const { f8000 } = require("../../../dist/src");
const { encodeHostRecord } = require("../../../dist/src/f8000/codec/encode");
const { createFrameDecoder, MAX_RECORD } = require("../../../dist/src/f8000/codec/frame");
const { ScreenSource } = require("../../../dist/src/f8000/screen/source");
const { readAbilities } = require("../../../dist/src/f8000/codec/query");
const { ScreenState } = require("../../../dist/src/f8000/screen/screen-state");
const { check, checkChunking, chunksOf, cuts, hostileText, noise } = require("../../support/properties");
const { emulatorFor, hex, modelFor } = require("../support");
const { NATIVE_IN, NATIVE_OUT, NEGOTIATION, QUERY_REPLY, TN3270_IN, TN3270_OUT } = require("./vectors");

const FRAMES = {
  rc811: [...NATIVE_IN, ...NATIVE_OUT].map(([, digits]) => hex(`02${digits}03`)),
  tn3270: [...[...TN3270_IN, ...TN3270_OUT].map(([, digits]) => digits), ...NEGOTIATION.flat(), QUERY_REPLY].map(hex),
};
/** Telnet marks only the ends of records, so noise spoils one. The first byte completes a command that was cut off. */
const RESYNCHRONISE = { rc811: "", tn3270: "40 ffef" };
const KEYS = [
  "tab",
  "back-tab",
  "new-line",
  "up",
  "left",
  "insert",
  "delete",
  "backspace",
  "insert-line",
  "delete-line",
  "erase-line",
  "erase-input",
  "mark",
  "move",
  "reset",
  "enter",
  "print",
];

for (const [model, frames] of Object.entries(FRAMES)) {
  const options = { model };

  describe(`f8000 properties of ${model}`, () => {
    for (const from of ["host", "terminal"]) {
      it(`decodes a ${from} alike in any chunking`, () =>
        checkChunking(() => f8000.createDecoder({ model, from }), frames));
    }

    it("emulates alike in any chunking, takes any keys, and shows the next good screen after noise", () => {
      const good = Buffer.concat([hex(RESYNCHRONISE[model]), f8000.encodeScreen("Good", options)]);
      const keys = fc.array(fc.constantFrom(...KEYS), { maxLength: 12 });
      const property = fc.property(noise(frames), cuts, keys, (bytes, places, pressed) => {
        const [whole, cut] = [emulatorFor(options), emulatorFor(options)];
        assert.deepEqual(Buffer.concat(chunksOf(bytes, places).map((chunk) => cut.write(chunk))), whole.write(bytes));
        assert.deepEqual([cut.buffer.cells, cut.notes], [whole.buffer.cells, whole.notes]);
        for (const key of pressed) {
          cut.type("1");
          cut.press(key);
        }
        cut.write(good);
        assert.equal(cut.text(), "Good");
      });
      check(property);
    });

    it("reads the next good key after noise", () => {
      const good = Buffer.concat([hex(RESYNCHRONISE[model]), emulatorFor(options).press("pa2")]);
      const property = fc.property(noise(frames), (bytes) => {
        const records = f8000.createDecoder({ model, from: "terminal" }).push(Buffer.concat([bytes, good]));
        for (const { replies = [] } of records) readAbilities(replies);
        assert.equal(records.at(-1).key, "pa2");
      });
      check(property);
    });

    it("holds no more than one record's worth of a frame that never ends", () => {
      const decoder = createFrameDecoder(modelFor(options));
      decoder.push(Buffer.concat([hex("02 fffa"), Buffer.alloc(MAX_RECORD * 4, 0x41)]));
      assert.equal(decoder.record.length, MAX_RECORD + 1);
      assert.match(decoder.push(hex("03 ffef"))[0].dropped, /longer than/);
    });

    it("makes no order out of any text", () => {
      const decode = (payload) => f8000.createDecoder(options).push(f8000.encodeScreen(payload, options));
      const property = fc.property(hostileText, (given) => {
        const text = given.replace(/[\n\r\x85\u2028\u2029]/g, "");
        const value = { row: 20, col: 2, name: "value", length: 300, wrap: true, value: given };
        const payloads = [
          { text, fields: [value] },
          { template: "{{text}}", values: { text }, fields: [{ ...value, value: "{{text}}" }] },
          { fields: [{ row: 1, col: 1, text: [{ text }], wrap: true }, value] },
        ];
        for (const payload of payloads) {
          const [{ orders, problem }, ...others] = decode(payload);
          const count = (name) => orders.filter(({ order }) => order === name).length;
          assert.deepEqual(
            [problem, others, ...["start-field", "insert-cursor", "program-tab", "erase-unprotected"].map(count)],
            [undefined, [], 3, 1, 0, 0],
          );
        }
        const [direct, ...others] = decode({ record: { command: "write", orders: [{ text: `a${given}` }] } });
        assert.deepEqual([direct.problem, others, direct.orders.map(({ order }) => order)], [undefined, [], ["text"]]);
      });
      check(property);
    });

    it("ends each update on what a fresh screen would show, with the typing and the cursor as they were", () => {
      const resolved = modelFor(options);
      const span = fc.record({
        text: fc.string({ unit: fc.constantFrom("a", "b", " ", "------"), maxLength: 3 }),
        color: fc.constantFrom(undefined, "red"),
        highlight: fc.constantFrom(undefined, "reverse"),
      });
      const word = fc.tuple(span, span).map(([first, second]) => ({
        text: [
          { ...first, text: first.text.slice(0, 9) },
          { ...second, text: second.text.slice(0, 9) },
        ],
      }));
      const PLACES = [
        [1, 1],
        [2, 20],
        [2, 39],
        [24, 63],
      ];
      const screenOf = (words) => {
        const labels = words.map((label, at) => ({ ...label, title: "label", row: PLACES[at][0], col: PLACES[at][1] }));
        const fields = [...labels, { title: "input", row: 2, col: 10, name: "typed", length: 9 }];
        return new ScreenSource({ body: { parts: [] }, fields }, resolved);
      };
      const newState = () => {
        const state = new ScreenState({ usual: resolved }, {});
        state.restart(state.models, { usesTags: false });
        return state;
      };
      const screens = fc.array(fc.array(word, { maxLength: 4 }).map(screenOf), { minLength: 2, maxLength: 5 });
      const looks = ({ buffer }) =>
        buffer
          .visible()
          .map(({ character, attribute, style }) => `${character}${attribute} ${style}`)
          .join();
      const property = fc.property(screens, fc.boolean(), ([first, ...later], force) => {
        const [updated, fresh, view] = [emulatorFor(options), emulatorFor(options), newState()];
        const show = (terminal, write) => write && terminal.write(encodeHostRecord(write.record, resolved));
        show(updated, view.next(first));
        updated.type("Ada");
        view.request({ force });
        for (const screen of later) show(updated, view.next(screen));
        show(fresh, newState().next(later.at(-1)));
        fresh.type("Ada");
        assert.equal(looks(updated), looks(fresh));
        assert.deepEqual(updated.press("enter"), fresh.press("enter"));
      });
      check(property, 100);
    });
  });
}
