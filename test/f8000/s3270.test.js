// s3270 is the judge of our emulator, of our code pages and of what our host sends.
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const { createServer } = require("node:net");
const { join } = require("node:path");
const fc = require("fast-check");
const { f8000 } = require("../../dist/src");
const { EBCDIC_PAGES } = require("../../dist/src/f8000/codec/tables/code-pages");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { link, node } = require("../support/flow");
const { needs } = require("../support/needs");
const { startNodeRed } = require("../support/node-red");
const { freePort, tcpClient } = require("../support/peers");
const { check } = require("../support/properties");
const { until } = require("../support/wait");
const { emulatorFor, hex, modelFor, startS3270, startServer } = require("./support");
const { NEGOTIATION } = require("./codec/vectors");

const TN3270 = { model: "tn3270" };
const END = hex("ffef");

/** Connects s3270 to a bare host. `write` returns when the record has been applied, and `read` gives the next one back. */
async function connectOracle(context, ...options) {
  const client = startS3270(context, "-clear", "aidWait", ...options);
  const server = createServer({ noDelay: true }).listen(0, "127.0.0.1");
  afterTest(() => server.close());
  await once(server, "listening");
  const connected = client.run(`Connect(127.0.0.1:${server.address().port})`);
  const [socket] = await once(server, "connection");
  afterTest(() => socket.destroy());
  let unread = Buffer.alloc(0);
  socket.on("error", () => {}).on("data", (bytes) => (unread = Buffer.concat([unread, bytes])));
  const read = async (ending = END) => {
    while (!unread.includes(ending)) await once(socket, "data");
    const record = unread.subarray(0, unread.indexOf(ending) + ending.length);
    unread = unread.subarray(record.length);
    return record;
  };
  for (const [said, answered] of NEGOTIATION) {
    socket.write(hex(said));
    await read(hex(answered));
  }
  // The answer to a Read Buffer command proves that what came before it has been applied.
  const write = (record) => socket.write(Buffer.concat([record, hex("f2ffef")])) && read();
  await write(hex("f5c3ffef"));
  await connected;
  return { ...client, read, write };
}

/** Each cell as a character's code, or an attribute's six bits with its colour and highlight. */
async function cellsOf(oracle) {
  const { data, status } = await oracle.run("ReadBuffer(Ascii)");
  const cells = data
    .join(" ")
    .trim()
    .split(/ +/)
    .map((token) => {
      if (!token.startsWith("SF")) return hex(token).toString().charCodeAt(0);
      const pair = (type) => parseInt(new RegExp(`${type}=(..)`).exec(token)?.[1] ?? "0", 16);
      return `${pair("c0") & 0x3f} ${pair("42")} ${pair("41")}`;
    });
  return { cells, cursor: status[8] * 80 + Number(status[9]), locked: status[0] !== "U" };
}

const ours = ({ buffer, lock }) => ({
  cells: Array.from(buffer.cells, (cell) =>
    cell >> 24 ? `${cell & 0x3f} ${(cell >> 8) & 0xff} ${(cell >> 16) & 0xff}` : cell,
  ),
  cursor: buffer.cursor,
  locked: lock !== undefined,
});

describe("f8000 against s3270", () => {
  const ACTIONS = {
    ...{ left: "Left()", right: "Right()", up: "Up()", down: "Down()", home: "Home()", "new-line": "Newline()" },
    ...{ tab: "Tab()", "back-tab": "BackTab()", delete: "Delete()", insert: "ToggleInsert()", reset: "Reset()" },
    ...{ "erase-field": "EraseEOF()", "erase-input": "EraseInput()" },
  };
  const SENDING = { enter: "Enter()", pf1: "PF(1)", pf13: "PF(13)", pf24: "PF(24)", pa2: "PA(2)", clear: "Clear()" };
  const character = fc.constantFrom(..."Ab7 .ÆøÑ[");
  // Most places are crowded round the screen's seam, where fields meet and wrap.
  const place = fc
    .oneof(fc.nat(100), fc.integer({ min: 1890, max: 1919 }), fc.nat(1919))
    .map((address) => ({ row: Math.floor(address / 80) + 1, col: (address % 80) + 1 }));
  const flags = (...names) => Object.fromEntries(names.map((name) => [name, fc.boolean()]));
  const style = { color: fc.constantFrom(undefined, "red", "white"), highlight: fc.constantFrom(undefined, "reverse") };
  const go = place.map((to) => ({ order: "set-address", ...to }));
  const start = fc
    .record({ ...flags("protected", "numeric", "hidden", "bright", "modified"), ...style })
    .map((attribute) => ({ order: "start-field", ...attribute }));
  const text = fc
    .string({ unit: character, minLength: 1, maxLength: 9 })
    .map((typed) => ({ order: "text", text: typed }));
  const orders = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(go, start) },
    { weight: 2, arbitrary: fc.tuple(start, text) },
    fc.tuple(text),
    fc.tuple(fc.constant({ order: "insert-cursor" })),
    fc.tuple(fc.constant({ order: "program-tab" })),
    fc.tuple(fc.tuple(place, character).map(([to, repeated]) => ({ order: "repeat", ...to, text: repeated }))),
    fc.tuple(
      go,
      place.map((to) => ({ order: "erase-unprotected", ...to })),
    ),
  );
  const record = (command) =>
    fc.record({
      command: fc.constant(command),
      ...flags("resetModified"),
      orders: fc.array(orders, { maxLength: 14, size: "max" }).map((groups) => groups.flat()),
    });
  const step = fc.oneof(
    { weight: 10, arbitrary: fc.record({ typed: character }) },
    { weight: 10, arbitrary: fc.record({ key: fc.constantFrom("tab", "tab", ...Object.keys(ACTIONS)) }) },
    { weight: 2, arbitrary: fc.record({ key: fc.constantFrom(...Object.keys(SENDING)) }) },
    fc.record({ written: fc.oneof(record("write"), fc.constant({ command: "erase-all-unprotected" })) }),
  );

  it("gives the same buffer and the same records for random screens and keystrokes", async function () {
    this.timeout(300_000);
    const oracle = await connectOracle(this);
    const RECOVERIES = ["reset", "left", "right", "up", "down", "tab", "back-tab", "home", "new-line"];
    let refusals = 0;
    const play = async (emulator, { typed, key, written }) => {
      if (written) {
        const bytes = f8000.encodeCommand(written, TN3270);
        emulator.write(bytes);
        await oracle.write(bytes);
        return;
      }
      // s3270 loses a character when an insertion pushes text from the last cell round to the first. We do not.
      if (typed && emulator.inserting && !emulator.buffer.cells.includes(0, emulator.buffer.cursor)) return;
      const record = typed ? emulator.type(typed) : emulator.press(key);
      const action = typed ? `Key(U+00${typed.charCodeAt(0).toString(16)})` : (ACTIONS[key] ?? SENDING[key]);
      const { status } = await oracle.tell(action);
      if (key in SENDING) assert.deepEqual(record, await oracle.read());
      assert.deepEqual(
        [emulator.lock !== undefined, emulator.buffer.cursor],
        [status[0] !== "U", status[8] * 80 + Number(status[9])],
      );
      if (key in SENDING) await play(emulator, { written: { command: "write" } });
      // A refused key locks the keyboard, until Reset or most keys that move the cursor.
      else if (emulator.lock) await play(emulator, { key: RECOVERIES[refusals++ % RECOVERIES.length] });
    };
    const sessions = fc.asyncProperty(
      record("erase-write"),
      fc.array(step, { maxLength: 60, size: "max" }),
      async (written, steps) => {
        const emulator = emulatorFor(TN3270);
        await play(emulator, { written });
        await play(emulator, { key: "reset" });
        assert.deepEqual(ours(emulator), await cellsOf(oracle));
        for (const each of [...steps, { key: "enter" }]) await play(emulator, each);
        assert.deepEqual(ours(emulator), await cellsOf(oracle));
      },
    );
    await check(sessions, 60);
  });

  for (const codePage of Object.keys(EBCDIC_PAGES)) {
    it(`has every character of code page ${codePage}`, async function () {
      const oracle = await connectOracle(this, "-codepage", codePage === "bracket" ? codePage : `cp${codePage}`);
      const printable = Array.from({ length: 191 }, (_, at) => 0x40 + at);
      await oracle.write(Buffer.of(0xf5, 0xc3, ...printable, ...END));
      const { characters } = modelFor({ ...TN3270, codePage }).codePage;
      const expected = (await cellsOf(oracle)).cells.slice(0, 191).map((code) => String.fromCharCode(code));
      // For a byte that the page does not use, s3270 repeats the character before.
      const ourOwn = printable.map((byte, at) => characters.get(byte) ?? expected[at - 1]);
      assert.equal(ourOwn.join(""), expected.join(""));
    });
  }

  const FORM = { screen: "order", template: "[red]Order[/] {{n}}\nName [name!______] PIN [pin#**]", values: { n: 1 } };

  it("fills in a form, in colour, while updates arrive", async function () {
    const host = await startServer();
    const client = startS3270(this, "-clear", "aidWait");
    const waiting = host.deliver("screen", FORM);
    await client.run(`Connect(127.0.0.1:${host.port})`, "Wait(10,InputField)", "Enter()");
    assert.equal((await waiting).placard.delivery, "sent");
    await client.shows(/\n name is required\.$/);
    await client.run('String("Åse")');
    await host.deliver("screen", { ...FORM, values: { n: 22 } });
    await client.shows(/^Order 22\nName {2}Åse/);
    assert.match((await client.run("ReadBuffer(Ascii)")).data.at(-1), /SF\(c0=f0,42=f2\)\s*$/);
    await client.run('String("n")', "Tab()", 'String("4711")', "Enter()");
    const { payload, placard } = await host.nextInput();
    assert.deepEqual([payload, placard.screen, placard.key], [{ name: "Åsen", pin: "4711" }, "order", "enter"]);
    assert.equal(
      (await host.device().driver.probe()).message,
      "A 3270 client answered: IBM-3279-2-E, 24 by 80, code page 37.",
    );
  });

  it("connects when there is no screen yet, and to a larger screen only if it is large enough", async function () {
    const host = await startServer({ rows: 27, columns: 132 });
    const [wide, narrow] = [startS3270(this, "-model", "3279-5"), startS3270(this)];
    await wide.run(`Connect(127.0.0.1:${host.port})`, "Wait(10,Unlock)");
    await host.deliver("screen", [{ row: 27, col: 130, text: "end" }]);
    await wide.shows(/^\n{26} {129}end$/);
    await narrow.tell(`Connect(127.0.0.1:${host.port})`);
    await until(() => host.wireLog().some(({ meaning }) => /left: .*27 by 132.*24 by 80/.test(meaning)));
  });

  it("connects over TLS, and a client without it gets nothing", async function () {
    const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(temporaryFolder(), name));
    const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
    const request = [
      "req",
      "-x509",
      "-newkey",
      "ec",
      "-pkeyopt",
      "ec_paramgen_curve:prime256v1",
      "-nodes",
      "-days",
      "1",
    ];
    execFileSync(needs(this, "openssl"), [...request, ...subject, "-keyout", key, "-out", cert], { stdio: "ignore" });
    const port = await freePort();
    const onTab = { z: "tab", x: 1, y: 1 };
    await startNodeRed({
      flows: [
        { id: "tab", type: "tab" },
        { id: "tls", type: "tls-config", cert, key, ca: "" },
        link("f8000", { ...TN3270, transport: "tcp-server", port, tls: "tls" }),
        node("joined", "f8000-input", { ...onTab, events: ["connect"], wires: [["form"]] }),
        node("form", "f8000-screen", { ...onTab, template: "Name [name____]" }),
        node("entered", "f8000-input", { ...onTab, wires: [["hello"]] }),
        node("hello", "f8000-screen", { ...onTab, template: "Hello {{payload.name}}" }),
      ],
    });
    const plain = await tcpClient(port);
    plain.socket.write(hex(NEGOTIATION.map(([, answered]) => answered).join("")));
    const client = startS3270(this, "-cafile", cert, "-accepthostname", "localhost");
    await client.run(`Connect(L:127.0.0.1:${port})`, "Wait(10,InputField)", 'String("Ada")', "Enter()");
    await client.shows(/^Hello Ada$/);
    assert.match((await client.run("Query(Tls)")).data[0], /^secure host-verified/);
    await until(() => plain.socket.closed);
    assert.equal(plain.bytes.includes(END), false);
  });
});
