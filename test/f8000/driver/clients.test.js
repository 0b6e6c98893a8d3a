// What the host learns from each 3270 client, with s3270 as the client.
const assert = require("node:assert/strict");
const { f8000 } = require("../../../dist/src");
const { tcpClient } = require("../../support/peers");
const { until } = require("../../support/wait");
const { hex, startS3270, startServer } = require("../support");

const EVENTS = { input: { events: ["connect", "input"] } };

async function join(context, host, ...options) {
  const client = startS3270(context, "-clear", "aidWait", ...options);
  await client.run(`Connect(127.0.0.1:${host.port})`);
  return { ...client, connect: await host.nextInput() };
}

describe("f8000 clients", () => {
  it("each get the home screen, and are read, in their own code page", async function () {
    const host = await startServer({}, EVENTS);
    void host.send("screen", { template: "Müller Łódź Жук [[1] 5€\n[text___________]" });
    const CASES = [
      ["bracket", "Müller Lódz Zhuk [1] 5EUR", "[1]"],
      ["cp1141", "Müller Lódz Zhuk [1] 5€", "jö@x.de pw!"],
      ["cp870", "Müller Łódź Zhuk [1] 5EUR", "żółć"],
      ["cp880", "Muller Lodz Жук [1] 5EUR", "Жук"],
    ];
    for (const [codePage, shown, typed] of CASES) {
      const client = await join(this, host, "-codepage", codePage);
      await client.shows(/^M/);
      assert.equal(await client.text(), shown);
      await client.run(`String("${typed}")`, "Enter()");
      assert.deepEqual((await host.nextInput()).payload, { text: typed });
    }
  });

  it("are read in the link's code page if it has one", async function () {
    const host = await startServer({ codePage: "037" }, EVENTS);
    void host.send("screen", "Müller");
    await (await join(this, host, "-codepage", "cp273")).shows(/^M}ller$/);
  });

  it("show boxes and a colour inside a word, and send a box character back", async function () {
    const host = await startServer({}, EVENTS);
    const client = await join(this, host);
    await host.deliver("screen", { template: "┌──────┐\n│A[red]B[/]C→ │\n[line___]" });
    await client.shows(/^┌──────┐\n│ABC→ │$/);
    assert.match((await client.run("ReadBuffer(Ascii)")).data[1], / 41 SA\(42=f2\) 42 SA\(42=00\) 43 /);
    await client.run("Key(a)", "Key(apl_rightarrow)", "Enter()");
    assert.deepEqual((await host.nextInput()).payload, { line: "a→" });
  });

  it("are served if the screen fits, whatever their own size", async function () {
    const host = await startServer({ rows: 32 }, EVENTS);
    void host.send("screen", { template: "Top[row=32]End [qty___]" });
    const SIZES = [
      [["-model", "3279-4"], { type: "IBM-3279-4-E", rows: 43, columns: 80 }],
      [["-model", "3279-4", "-oversize", "160x62"], { type: "IBM-DYNAMIC", rows: 62, columns: 160 }],
    ];
    for (const [options, info] of SIZES) {
      const client = await join(this, host, ...options);
      assert.deepEqual(client.connect.payload, info);
      await client.shows(/^Top\n{31}End$/);
      await client.run('String("12")', "Enter()");
      const { payload, placard } = await host.nextInput();
      assert.deepEqual([payload, placard.cursor], [{ qty: "12" }, { row: 32, col: 8 }]);
    }
  });

  it("show a small screen at 24 by 80, and a full one at their own size", async function () {
    const host = await startServer({ rows: 16, columns: 30 }, EVENTS);
    const client = await join(this, host, "-model", "3279-4", "-oversize", "160x62");
    const { terminal } = client.connect;
    const table = Array.from({ length: 100 }, (_, at) => [at + 1]);
    const size = async () => (await client.run("Query(Cursor)")).status.slice(6, 8).join();
    await host.deliver("screen", { table }, { terminal });
    await client.shows(/\n14\nPage 1 of 8/);
    assert.equal(await size(), "24,80");
    await host.deliver("screen", { table, fullScreen: true }, { terminal });
    await client.shows(/\n60\nPage 1 of 2/);
    assert.equal(await size(), "62,160");
  });

  it("give their station's name", async function () {
    const host = await startServer({}, EVENTS);
    const client = startS3270(this);
    await client.run(`Connect(DOCK7@127.0.0.1:${host.port})`);
    const { payload, placard } = await host.nextInput();
    assert.deepEqual(
      [payload, placard.station],
      [{ type: "IBM-3279-2-E", rows: 24, columns: 80, station: "DOCK7" }, "DOCK7"],
    );
  });

  it("may answer only one telnet step for each read, and no query", async () => {
    const host = await startServer();
    void host.send("screen", "Hi");
    const client = await tcpClient(host.port);
    const type = Buffer.from("IBM-3278-4-E").toString("hex");
    const ANSWERS = {
      fffd18: "fffb18",
      fffa18: `fffa1800 ${type} fff0`,
      fffd19: "fffb19 fffd19",
      fffd00: "fffb00 fffd00",
    };
    const answer = (bytes) => client.socket.write(hex(ANSWERS[bytes.toString("hex", 0, 3)] ?? ""));
    client.chunks.forEach(answer);
    client.socket.on("data", answer);
    await until(() => client.bytes.includes(hex("f5c3 c889")));
  });

  it("may answer the query, and no timing mark", async () => {
    const host = await startServer();
    void host.send("screen", "Hi");
    const client = await tcpClient(host.port);
    const terminal = f8000.createEmulator({ model: "tn3270" });
    const answer = (bytes) => bytes.equals(hex("fffd06")) || client.socket.write(terminal.write(bytes));
    client.chunks.forEach(answer);
    client.socket.on("data", answer);
    await until(() => terminal.text() === "Hi");
    assert.ok(client.bytes.includes(hex("fffd06")));
  });
});
