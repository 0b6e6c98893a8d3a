const assert = require("node:assert/strict");
const { f8000 } = require("../../../dist/src");
const { encodeHostRecord, encodeTerminalRecord } = require("../../../dist/src/f8000/codec/encode");
const { createFrameDecoder, encodeSignal } = require("../../../dist/src/f8000/codec/frame");
const { readAbilities } = require("../../../dist/src/f8000/codec/query");
const { HostNegotiation } = require("../../../dist/src/f8000/codec/telnet");
const { emulatorFor, hex, modelFor } = require("../support");
const { ATTN, NATIVE_IN, NATIVE_OUT, NEGOTIATION, QUERY_REPLY, TN3270_IN, TN3270_OUT } = require("./vectors");

const TN3270 = { model: "tn3270" };
const framed = (name, digits) => hex(name.startsWith("framed") ? digits : `02${digits}03`);
const native = ([name, digits, meaning, options]) => [
  name,
  framed(name, digits),
  { unit: "0/0", ...meaning },
  { model: "rc811", ...options },
];
const tn3270 = ([name, digits, meaning, options]) => [name, hex(digits), meaning, { ...TN3270, ...options }];
const OUT = [...NATIVE_OUT.map(native), ...TN3270_OUT.map(tn3270)];
const IN = [...NATIVE_IN.map(native), ...TN3270_IN.map(tn3270)];
const find = (table, model, name) => table.find((vector) => vector[0] === name && vector[3].model === model);

describe("f8000 vectors", () => {
  for (const [name, bytes, meaning, options] of OUT) {
    it(`${options.model} from the host: ${name}`, () => {
      assert.deepEqual(f8000.createDecoder(options).push(bytes), [meaning]);
      // We read 14-bit addresses but have no screen large enough to need them.
      if (name === "address-14-bit") return;
      assert.deepEqual(encodeHostRecord(meaning, modelFor(options)), bytes);
      const { unit: terminal, command, control, orders } = meaning;
      if (!control && command !== "erase-all-unprotected") return;
      assert.deepEqual(
        f8000.encodeCommand({ command, unlock: false, ...control, orders }, { ...options, terminal }),
        bytes,
      );
    });
  }

  for (const [name, bytes, meaning, options] of IN) {
    it(`${options.model} from the terminal: ${name}`, () => {
      assert.deepEqual(f8000.createDecoder({ ...options, from: "terminal" }).push(bytes), [meaning]);
      assert.deepEqual(encodeTerminalRecord(meaning, modelFor(options)), bytes);
    });
  }

  const FILL = ["'Ada", "tab", "'12", "tab", "'4711"];
  const SESSIONS = [
    ["rc811", "send-filled-manual", "form-manual", [...FILL, "enter"]],
    ["rc811", "send-filled-ebcdic", "form-ebcdic", [...FILL, "enter"]],
    ["rc811", "pf3-filled", "form-manual", [...FILL, "pf3"]],
    ["rc811", "send-unformatted", "form-manual", ["clear", "reset", "'hi", "enter"]],
    ...["enter", "pf3", "pf12", "pf24", "pa1", "pa2", "pa3", "clear"].map((key) => [
      "tn3270",
      `${key}-filled`,
      "form",
      [...FILL, key],
    ]),
    ["tn3270", "enter-unformatted", "form", ["clear", "reset", "'hi", "enter"]],
    ["tn3270", "enter-untouched", "form", ["enter"]],
    ["tn3270", "enter-emptied", "form", ["'x", "home", "erase-field", "enter"]],
    ["tn3270", "enter-null-gap", "form", ["'a", "right", "right", "'b", "enter"]],
    ["tn3270", "enter-letter-in-numeric", "form", ["tab", "'x", "enter"]],
    ["tn3270", "enter-preset-mdt", "preset-mdt", ["enter"]],
    ["tn3270", "enter-wrapped-field", "wrapped-field", ["'WXYZ", "enter"]],
  ];
  for (const [model, name, screen, keys] of SESSIONS) {
    it(`${model} emulator sends: ${name}`, () => {
      const [, bytes, , options] = find(IN, model, name);
      const terminal = f8000.createEmulator(options);
      terminal.write(find(OUT, model, screen)[1]);
      const records = keys.map((key) => (key.startsWith("'") ? terminal.type(key.slice(1)) : terminal.press(key)));
      assert.deepEqual(records.at(-1), bytes);
    });
  }

  it("have their effect in the emulator", () => {
    const after = (model, ...names) => {
      const emulator = emulatorFor({ model });
      for (const name of names) emulator.write(find(OUT, model, name)[1]);
      return emulator;
    };
    assert.equal(after("rc811", "erase-write-hello", "erase-write-no-wcc").text(), "HELLO");
    assert.equal(after("rc811", "danish", "repeat").text(), `ÆØÅæøå\n${"-".repeat(80)}`);
    assert.match(after("rc811", "form-manual", "program-tab").text(), /Name {5}A\n Qty {6}1\n/);
    for (const erase of ["erase-unprotected-to", "framed-eau"]) {
      assert.equal(after("rc811", "form-manual", "program-tab", erase).text(), " ORDER\n\n Name\n Qty\n PIN");
    }
    const far = after("tn3270", "address-14-bit");
    assert.deepEqual([far.text(), far.buffer.cursor], [`\n\n\n${" ".repeat(15)}X`, 1919]);
    assert.equal(after("tn3270", "form", "repeat-whole-buffer").text().replaceAll("\n", ""), "*".repeat(1920));
    assert.equal(after("tn3270", "alarm").alarms, 1);
  });

  it("negotiate, as the host and as the terminal", () => {
    const model = modelFor(TN3270);
    const [host, frames, terminal] = [new HostNegotiation(), createFrameDecoder(model), emulatorFor(TN3270)];
    let signals = host.start();
    for (const [said, answered] of NEGOTIATION) {
      assert.equal(host.done, false);
      assert.deepEqual(Buffer.concat(signals.map(encodeSignal)), hex(said));
      assert.deepEqual(terminal.write(hex(said)), hex(answered));
      signals = frames.push(hex(answered)).flatMap((signal) => host.answer(signal));
    }
    assert.deepEqual([signals, host.done, host.extended], [[], true, true]);
  });

  it("take Attn for no record, even inside one", () => {
    const decoder = f8000.createDecoder({ ...TN3270, from: "terminal" });
    assert.deepEqual(decoder.push(hex(`${ATTN} 6c ${ATTN} ffef`)), [{ key: "pa1" }]);
    assert.deepEqual(encodeSignal(createFrameDecoder(modelFor(TN3270)).push(hex(ATTN))[0]), hex(ATTN));
  });

  it("read and write a query reply", () => {
    const [record] = f8000.createDecoder({ ...TN3270, from: "terminal" }).push(hex(QUERY_REPLY));
    assert.deepEqual(readAbilities(record.replies), {
      rows: 24,
      columns: 80,
      codePage: 277,
      hasGraphicEscape: true,
      isX3270: true,
    });
    assert.deepEqual(encodeTerminalRecord(record, modelFor(TN3270)), hex(QUERY_REPLY));
  });

  describe("all 1,920 addresses", () => {
    // Appendix E, in its own decimal numbers.
    const PRINTED = [
      ...[64, 193, 194, 195, 196, 197, 198, 199, 200, 201, 74, 75, 76, 77, 78, 79],
      ...[80, 209, 210, 211, 212, 213, 214, 215, 216, 217, 90, 91, 92, 93, 94, 95],
      ...[45, 47, 83, 84, 85, 86, 87, 88, 89, 90, 137, 44, 37, 216, 184, 63],
      ...[48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 126, 159, 176, 61, 34],
    ];
    const AGREES = {
      manual: (address, high, low) =>
        high === PRINTED[address >> 6] && low === ({ 41: 0xe9, 45: 0x6d }[address & 63] ?? PRINTED[address & 63]),
      ebcdic: (address, high, low) => ((high & 63) << 6) + (low & 63) === address,
    };
    for (const [addressTable, agrees] of Object.entries(AGREES)) {
      it(`round-trip in the table ${addressTable}`, () => {
        const [model, decoder] = [modelFor({ addressTable }), f8000.createDecoder({ addressTable })];
        for (let address = 0; address < 1920; address++) {
          const orders = [{ order: "set-address", row: Math.floor(address / 80) + 1, col: (address % 80) + 1 }];
          const bytes = encodeHostRecord({ command: "write", control: {}, orders }, model);
          assert.ok(agrees(address, bytes[7], bytes[8]), `${address}`);
          assert.deepEqual(decoder.push(bytes)[0].orders, orders);
        }
      });
    }
  });
});
