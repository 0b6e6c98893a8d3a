const assert = require("node:assert/strict");
const fc = require("fast-check");
const { f8000 } = require("../../../dist/src");
const { freePort, serialDevice, tcpClient, tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { dialIn, hex, startHost, startServer } = require("../support");
const { NEGOTIATION } = require("../codec/vectors");

const HOME = { screen: "home", template: "Who [who!_____]" };
const EVERY_EVENT = { input: { events: ["input", "connect", "disconnect"] } };
const opening = (type) =>
  Buffer.concat([hex("fffb18 fffa1800"), Buffer.from(type), hex(`fff0 ${NEGOTIATION[2][1]} ${NEGOTIATION[3][1]}`)]);

describe("f8000 connections", () => {
  it("serve 200 terminals at once, each with its own state", async function () {
    this.timeout(120_000);
    const greet = { id: "greet", type: "f8000-screen", link: "link", template: "Hello {{payload.who}}." };
    const host = await startServer({ timeout: 60_000 }, { input: { wires: [["greet"]] }, others: [greet] });
    void host.send("screen", HOME);
    const clients = await Promise.all(Array.from({ length: 200 }, () => dialIn(host.port)));
    for (const [at, client] of clients.entries()) {
      await client.shows(/^Who/);
      client.type(`u${at}`);
      if (at % 2 === 0) client.press("enter");
    }
    await clients[198].shows(/^Hello/);
    await host.deliver("screen", { ...HOME, template: `${HOME.template} now` });
    for (const [at, client] of clients.entries())
      await client.shows(new RegExp(at % 2 ? `^Who  u${at} +now$` : `^Hello u${at}\\.$`));
    assert.equal(host.statuses("screen").at(-1).text, "200 terminals");
  });

  it("tell of connects and disconnects, and fail a screen for a terminal that has left", async () => {
    const host = await startServer({ maxWait: 50 }, EVERY_EVENT);
    assert.equal((await host.deliver("screen", "Kept")).placard.delivery, "pending");
    await host.refuse("screen", { record: { command: "write" } }, "CLOSED", /No terminal/);
    const client = await dialIn(host.port);
    await client.shows(/^Kept$/);
    const { terminal, placard } = await host.nextInput();
    await host.deliver("screen", "Yours", { terminal });
    await client.shows(/^Yours$/);
    client.socket.destroy();
    const left = await host.nextInput();
    assert.deepEqual([placard.event, left.placard.event, left.terminal], ["connect", "disconnect", terminal]);
    await host.refuse("screen", "Late", "CLOSED", /not connected/, { terminal });
    await host.deploy(host.nodes);
    await (await dialIn(host.port)).shows(/^Kept$/);
  });

  it("let no silent, garbled or chattering client harm another, and cap their number", async () => {
    const host = await startServer({ maxClients: 4, timeout: 60_000 });
    const [silent, garbled, chatty] = [await tcpClient(host.port), await dialIn(host.port), await dialIn(host.port)];
    const good = await dialIn(host.port);
    await host.deliver("screen", HOME);
    await Promise.all([garbled, chatty, good].map((client) => client.shows(/^Who/)));
    const extra = await tcpClient(host.port);
    await until(() => extra.socket.closed);
    garbled.socket.write(
      fc.sample(fc.uint8Array({ minLength: 100_000, maxLength: 100_000 }), { seed: 1, numRuns: 1 })[0],
    );
    chatty.socket.write(hex("6cffef".repeat(5000)));
    await until(() => host.output2.length >= 16);
    good.type("Ada");
    good.press("enter");
    await until(() => host.output2.some(({ payload }) => payload.who === "Ada"));
    assert.ok(host.output2.length < 50);
    assert.deepEqual([silent.bytes, extra.bytes.length, host.log()], [hex("fffd18"), 0, []]);
  });

  it("go on serving others while one client reads nothing", async function () {
    this.timeout(120_000);
    const host = await startServer({}, EVERY_EVENT);
    const slow = await dialIn(host.port);
    const { terminal } = await host.nextInput();
    slow.socket.pause();
    // Large records fill the connection's buffers, until one of them no longer leaves.
    const record = { command: "write", orders: Array(9).fill({ text: "ab".repeat(1700) }) };
    const { wire } = host.device().link;
    const isStuck = () => wire.waitingSends > 0;
    for (let sent = true, count = 0; sent; count++) {
      assert.ok(count < 2000);
      const waited = new Promise((resolve) => setTimeout(() => resolve(false), 500).unref());
      sent = (await Promise.race([host.send("screen", { record }, { terminal }), waited])) || !isStuck();
    }
    const good = await dialIn(host.port);
    await until(() => host.output2.length > 1);
    assert.equal((await host.deliver("screen", "Still here")).placard.delivery, "sent");
    await good.shows(/^Still here$/);
    slow.socket.destroy();
  });

  it("tell a client that is no 3270 so, and hang up", async () => {
    const host = await startServer({ timeout: 500 });
    const answers = [
      [hex(""), /No 3270 client answered/],
      [hex("fffc18"), /for 3270 clients/],
      [opening("XTERM"), /for 3270 clients/],
    ];
    for (const [said, told] of answers) {
      const client = await tcpClient(host.port);
      client.socket.write(said);
      await until(() => client.socket.closed);
      assert.match(client.text, told);
    }
  });

  it("take options that come unasked, refuse unknown ones, send a plain client no colour, and unlock after SysReq", async () => {
    const host = await startServer();
    void host.send("screen", { template: "[red]A" });
    const client = await tcpClient(host.port);
    client.socket.write(Buffer.concat([hex("fffb19 fffb19 fffd01 fffb1f"), opening("IBM-3278-2")]));
    await until(() => client.bytes.includes(hex("ffef")));
    const talk = "fffd18 fffd19 fffc01 fffe1f fffa1801fff0 fffb19 fffd00 fffb00";
    // The last three cells hold the screen's tag, in a hidden field that counts as modified.
    assert.match(
      client.bytes.toString("hex"),
      new RegExp(`^${talk} f5c3 c1 115d7d 1d7d .. 1df0 ffef$`.replaceAll(" ", "")),
    );
    client.socket.write(hex("016c6102 ffef"));
    await until(() => client.bytes.includes(hex("f1c2 ffef")));
    assert.deepEqual(host.output2, []);
  });

  it("attach clients beside the virtual terminal, and take no hardcopy from them", async () => {
    const port = await freePort();
    const host = await startHost({ port });
    await host.deliver("screen", HOME);
    const client = await dialIn(port, { model: "rc811" });
    await client.shows(/^Who/);
    client.socket.write(hex("02 4040 50 4040 41 03"));
    client.press("pf1");
    const { terminal, placard } = await host.nextInput();
    assert.match(`${placard.key} ${terminal}`, /^pf1 127\.0\.0\.1:\d+#\d+\/0\/0$/);
    await host.deliver("screen", "Outside", { terminal });
    await client.shows(/^Outside$/);
    assert.equal(host.text(), "Who");
  });

  it("address up to 32 terminals on a line", async () => {
    const units = Array.from({ length: 32 }, (_, at) => `${at}/${(at * 7) % 32}`);
    const terminals = units.map((terminal) => f8000.createEmulator({ terminal }));
    const line = await tcpDevice((bytes) => terminals.forEach((terminal) => terminal.write(bytes)));
    const host = await startHost(line.link);
    await host.deliver("screen", HOME);
    const [socket] = await until(() => line.sockets.size > 0 && line.sockets);
    for (const terminal of terminals) socket.write(terminal.press("clear"));
    await until(() => terminals.every((terminal) => terminal.text() === "Who") && host.output2.length === 32);
    assert.deepEqual(
      host.output2.map(({ terminal }) => terminal),
      units,
    );
    await host.deliver("screen", "Only you", { terminal: "1/7" });
    await until(() => terminals[1].text() === "Only you");
    assert.equal(terminals[2].text(), "Who");
    await host.refuse("screen", "x", "TOO_LARGE", /32 terminals/, { terminal: "0/1" });
  });

  it("give each terminal on a serial line its screen back after an outage and after a deploy", async function () {
    let terminals;
    const powerOn = () => (terminals = ["0/0", "0/5", "0/6"].map((terminal) => f8000.createEmulator({ terminal })));
    const show = (...texts) => until(() => terminals.every((terminal, at) => terminal.text() === texts[at]));
    powerOn();
    const line = await serialDevice(this, (bytes) => terminals.forEach((terminal) => terminal.write(bytes)));
    const host = await startHost(line.link);
    await host.deliver("screen", "Home");
    await host.deliver("screen", "Five", { terminal: "0/5" });
    await host.deliver("screen", "Six", { terminal: "0/6" });
    await show("Home", "Five", "Six");
    await line.unplug();
    await until(() => host.device().link.problem);
    const meanwhile = host.deliver("screen", "Seven", { terminal: "0/6" });
    powerOn();
    await line.plugIn();
    await show("Home", "Five", "Seven");
    assert.equal((await meanwhile).placard.delivery, "sent");
    powerOn();
    const [link, ...others] = host.nodes;
    await host.deploy([{ ...link, codePage: "ascii" }, ...others]);
    await show("Home", "Five", "Seven");
  });
});
