const assert = require("node:assert/strict");
const dgram = require("node:dgram");
const { once } = require("node:events");
const { mock } = require("node:test");
const { preview } = require("../../../dist/nodes/runtime/editor/form-preview");
const { readSettings } = require("../../../dist/src/protocol/settings");
const { InboundPeers } = require("../../../dist/src/onbon/driver/inbound-peers");
const { LINK } = require("../../../dist/src/onbon/settings");
const { afterTest } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { freePort, serialDevice, tcpClient, tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { ack, frameOf, inksOf, nack, pingReply, scripted } = require("../support");
const { REPLIES } = require("../codec/vectors");

/** Long enough for a loaded machine to answer in, where a test also waits for it to pass. */
const timeout = 1000;

const start = (settings, form) =>
  startFlow([link("onbon", settings), node("area", "onbon-dynamic-area"), node("command", "onbon-command", form)]);

async function onTcp(answer, identity, settings) {
  const controller = scripted(answer, identity);
  const device = await tcpDevice(controller);
  return { controller, device, flow: await start({ ...device.link, ...settings }) };
}

async function udpDevice(controller) {
  const socket = dgram.createSocket("udp4");
  socket.on("message", (bytes, { port }) =>
    controller(bytes, { write: (reply) => socket.send(reply, port, "127.0.0.1") }),
  );
  await once(socket.bind(0, "127.0.0.1"), "listening");
  afterTest(() => socket.close());
  return socket.address().port;
}

function watchBroadcastOption() {
  const spy = mock.method(dgram.Socket.prototype, "setBroadcast");
  afterTest(() => spy.mock.restore());
  return () => spy.mock.calls.map((call) => call.arguments[0]);
}

describe("onbon replies", () => {
  it("are retried when busy or garbled, a few times", async () => {
    const errors = [3, 3, 3, 3, 18, 99, 3, 5];
    const { flow, controller } = await onTcp(
      ({ command }, send) => command === "update" && errors.length > 0 && send(nack(errors.shift())),
    );
    await flow.refuse("area", "b", "REJECTED", /it is busy \(busy\)/);
    await flow.refuse("area", "c", "REJECTED", /out of range/);
    await flow.refuse("area", "d", "REJECTED", /error 99/);
    assert.equal(controller.updates().length, 6);
    await flow.deliver("area", "a");
    assert.equal(controller.updates().length, 9);
  });

  it("are read under the general header, in pieces, and behind an echo of the request", async () => {
    const reply = Buffer.from(REPLIES.find(({ name }) => name.includes("version-5")).hex, "hex");
    const { flow, controller } = await onTcp(({ command }, send) => {
      if (command !== "ping") return false;
      send(frameOf("01a2000000", { to: 0xfffe, from: 0x8000 }));
      for (const byte of reply) send(Buffer.of(byte));
    });
    await flow.deliver("area", "a");
    const [{ width, height, colors }] = controller.updates();
    assert.deepEqual([width, height, colors], [512, 256, "dual"]);
  });

  it("that say nothing of the screen leave it to the link's settings", async () => {
    const bare = (_, send) => send(ack());
    const unset = await onTcp(bare);
    assert.deepEqual((await unset.flow.deliver("command", "ping")).payload, { online: true });
    await unset.flow.refuse("area", "a", "UNSUPPORTED", /Set width, height and colors on the link/);
    await unset.flow.stop();
    const { flow, controller } = await onTcp(bare, {}, { model: "bx-5e1", width: 32, height: 16 });
    await flow.deliver("area", "a");
    assert.deepEqual([controller.updates()[0].deviceType, controller.updates()[0].width], [0x0154, 32]);
  });

  for (const [identity, text] of [
    [{ type: 0x0252 }, /BX-5M .* no dynamic areas/],
    [{ configured: 0 }, /LedshowTW/],
  ]) {
    it(`stop an update, but no other command: ${text.source}`, async () => {
      const { flow, controller } = await onTcp(undefined, identity);
      await flow.refuse("area", "a", "UNSUPPORTED", text);
      await flow.deliver("command", { command: "set-brightness", level: 3 });
      assert.deepEqual(controller.commands(), ["ping", "set-brightness"]);
    });
  }

  it("are asked for again once a screen that was not set up may have been", async () => {
    const identity = { configured: 0 };
    const { flow } = await onTcp(undefined, identity);
    await flow.refuse("area", "a", "UNSUPPORTED", /LedshowTW/);
    identity.configured = 1;
    assert.equal((await flow.deliver("area", "a")).placard.delivery, "confirmed");
  });

  it("that say busy to every Ping are not taken for a screen of unknown size", async () => {
    let busy = true;
    const { flow } = await onTcp((_, send) => busy && send(nack(3)));
    await flow.refuse("area", "a", "REJECTED", /refused "Ping": it is busy/);
    assert.deepEqual((await flow.deliver("command", "ping")).payload, { online: true });
    busy = false;
    await flow.deliver("area", "a");
  });

  it("from a card of unknown support bring a warning", async () => {
    const { flow } = await onTcp(undefined, { type: 0x0156, color: 255 });
    assert.match((await flow.deliver("area", "a")).placard.warnings[0], /BX-5Q .* not known/);
  });
});

describe("onbon over TCP", () => {
  it("uses the manual's ports", () => {
    const portOf = (transport) => readSettings(LINK, { transport, host: "127.0.0.1" }).port;
    assert.deepEqual([portOf("tcp"), portOf("udp")], [5005, 5007]);
  });

  it("times out without an ACK, and tries again on a new connection", async () => {
    let silent = true;
    const { flow, controller, device } = await onTcp(
      ({ command }) => command === "update" && silent && !(silent = false),
      {},
      { timeout },
    );
    await flow.refuse("area", "a", "TIMEOUT", /Update area 0/);
    await until(() => controller.updates().length === 2 && flow.device().link.notice === undefined);
    assert.equal(device.connections, 2);
  });

  it("lets go of an idle controller, and puts the areas back only after an outage", async () => {
    const { flow, controller, device } = await onTcp(undefined, {}, { idleClose: 300 });
    await flow.deliver("area", { text: "a", width: 32 });
    await until(() => device.sockets.size === 0);
    await flow.deliver("area", { text: "b", area: 1, left: 32 });
    assert.deepEqual(controller.commands(), ["ping", "update", "update"]);
    await device.unplug();
    const ping = flow.send("command", "ping");
    await until(() => flow.device().link.problem);
    await device.plugIn();
    await ping;
    await until(() => controller.updates().length === 4);
  });
});

describe("onbon over UDP", () => {
  it("sets the broadcast option, and refuses what does not fit a packet", async () => {
    const options = watchBroadcastOption();
    const controller = scripted();
    const flow = await start({
      transport: "udp",
      host: "127.0.0.1",
      port: await udpDevice(controller),
      broadcast: true,
    });
    assert.equal((await flow.deliver("area", "a")).placard.delivery, "confirmed");
    assert.deepEqual(options(), [true]);
    await flow.refuse("area", { pages: Array(10).fill("a"), runMode: "once" }, "TOO_LARGE", /use TCP/);
    assert.equal(controller.updates().length, 1);
  });

  it("makes the test pattern small enough for a packet", async () => {
    const controller = scripted(undefined, { type: 0x1156, color: 255, width: 256, height: 128 });
    const flow = await start({ transport: "udp", host: "127.0.0.1", port: await udpDevice(controller) });
    await flow.deliver("command", "test-pattern");
    assert.equal(inksOf(controller.updates()[0].pages[0].image), "BGR");
  });

  it("discovers at the form's address, never at a message's", async () => {
    const options = watchBroadcastOption();
    let answers = true;
    const discoverPort = await udpDevice(scripted(() => !answers));
    const flow = await start({}, { discoverHost: "127.0.0.1", discoverPort });
    const [found, ...others] = (await flow.deliver("command", { command: "discover", wait: timeout })).payload;
    assert.deepEqual(
      [found.host, found.model, found.width, others, options()],
      ["127.0.0.1", "BX-5E2", 64, [], [true]],
    );
    await flow.refuse(
      "command",
      { command: "discover", discoverHost: "127.0.0.1" },
      "INVALID_PAYLOAD",
      /Unknown field/,
    );
    answers = false;
    await flow.refuse("command", { command: "discover", wait: 50 }, "TIMEOUT", /No controller answered/);
  });

  it("searches no network for a form's preview", async () => {
    const options = watchBroadcastOption();
    const form = { command: "discover", discoverHost: "127.0.0.1", discoverPort: await udpDevice(scripted()) };
    const registry = { links: new Map(), previews: new Map() };
    const { reply } = await preview({ registry, body: { protocol: "onbon", type: "onbon-command", form } });
    for (const { device } of registry.previews.values()) await device.link.close();
    assert.match(reply, /"host":"virtual"/);
    assert.deepEqual(options(), []);
  });

  it("has no address to discover at by default", async () => {
    const { flow } = await onTcp();
    await flow.refuse("command", "discover", "INVALID_PAYLOAD", /discoverHost is missing/);
  });
});

describe("onbon over a serial line", () => {
  const onSerial = async (context, controller, settings) =>
    start({ ...(await serialDevice(context, controller)).link, baudRate: 57_600, ...settings });

  it("keeps each address's screen and areas apart, and waits for no reply from all", async function () {
    const controller = scripted(
      ({ command, to }, send) => command === "ping" && send(pingReply({ from: to, width: to * 32 })),
    );
    const flow = await onSerial(this, controller);
    await Promise.all([1, 2].map((address) => flow.deliver("area", { text: "a", address, area: address })));
    assert.deepEqual(
      controller.updates().map(({ to, width }) => [to, width]),
      [
        [1, 32],
        [2, 64],
      ],
    );
    assert.equal((await flow.deliver("command", { command: "delete", address: "all" })).placard.delivery, "sent");
    await until(() => controller.requests.at(-1).to === 0xffff);
  });

  it("opens the port again after three timeouts in a row", async function () {
    const silent = scripted(() => true);
    const flow = await onSerial(this, silent, { model: "bx-5e2", timeout: 50 });
    const hasGivenUp = () => flow.log().some((line) => /stopped answering/.test(line));
    for (let tries = 0; tries < 3; tries++) {
      assert.equal(hasGivenUp(), false);
      await flow.refuse("command", "ping", "TIMEOUT");
    }
    await until(hasGivenUp);
  });

  it("never credits a late ACK to the next request", async function () {
    let owed = false;
    const controller = scripted(({ command, level }, send) => {
      if (owed) send(ack());
      owed = level === 1;
      return command !== "ping" && (owed || send(nack(7)));
    });
    const flow = await onSerial(this, controller, { timeout });
    await flow.refuse("command", { command: "set-brightness", level: 1 }, "TIMEOUT");
    assert.equal(flow.statuses("area").at(-1).text, "no reply");
    await flow.refuse("command", { command: "set-brightness", level: 2 }, "REJECTED", /flash/);
    assert.equal(flow.device().link.notice, undefined);
  });

  it("never credits one controller's late ACK to another, and restores one that was silent", async function () {
    let silent = false;
    const controller = scripted(({ command, to }, send) => {
      if (command !== "set-power") return false;
      if (to === 2) send(Buffer.concat([ack(1), frameOf("00 a001 0100 0700 0000", { from: 2 })]));
      return to === 2 || silent;
    });
    const flow = await onSerial(this, controller, { timeout });
    await flow.deliver("area", { text: "a", address: 1 });
    silent = true;
    await flow.refuse("command", { command: "set-power", on: true, address: 1 }, "TIMEOUT");
    await flow.refuse("command", { command: "set-power", on: true, address: 2 }, "REJECTED");
    await flow.deliver("command", { command: "ping", address: 1 });
    await until(() => controller.updates().length === 2);
  });
});

describe("onbon controllers that dial in", () => {
  const hexOf = (text) => Buffer.from(text).toString("hex");
  const heartbeat = (id) =>
    frameOf(`00 a482 0000 0000 2800 ${hexOf("secret12")} ${"00".repeat(20)} ${hexOf(id.padEnd(12, "\0"))}`);

  async function dial(port, greeting, answer) {
    const client = await tcpClient(port);
    const controller = scripted(answer);
    client.socket.on("data", (bytes) => controller(bytes, client.socket)).write(greeting);
    return { client, controller };
  }

  it("get the content that waited; a heartbeat is no reply, and its password is not logged", async () => {
    const port = await freePort();
    const flow = await start({ transport: "tcp-server", port });
    const waiting = flow.send("area", "a");
    const beatsThenRefuses = ({ command }, send) =>
      command === "update" && send(Buffer.concat([heartbeat("HALL"), nack(7)]));
    await dial(port, heartbeat("HALL"), beatsThenRefuses);
    assert.equal((await waiting).error.code, "REJECTED");
    const log = JSON.stringify(flow.device().link.log.since(0));
    assert.match(log, /Heartbeat from .*HALL/);
    assert.doesNotMatch(log, new RegExp(`secret|${hexOf("secret")}`));
  });

  it("are restored when they call again, and a modem's keep-alive is returned", async () => {
    const port = await freePort();
    const flow = await start({ transport: "tcp-server", port });
    const first = await dial(port, "tel13800138000ack");
    await until(() => first.client.text === "ack");
    await flow.deliver("area", "a");
    const second = await dial(port, "tel13800138000");
    await until(() => second.controller.updates().length === 1 && first.client.socket.destroyed);
  });

  it("are given up after four minutes of silence", () => {
    const wire = { drop: mock.fn() };
    mock.timers.enable({ apis: ["setTimeout"] });
    try {
      new InboundPeers({ transport: "tcp-server" }, () => {}).arrived(wire);
      mock.timers.tick(239_999);
      assert.equal(wire.drop.mock.callCount(), 0);
      mock.timers.tick(1);
      assert.equal(wire.drop.mock.callCount(), 1);
    } finally {
      mock.timers.reset();
    }
  });

  it("are served only under the link's network id, if it has one", async () => {
    const port = await freePort();
    const flow = await start({ transport: "tcp-server", port, networkId: "HALL" });
    const waiting = flow.deliver("area", "a");
    const nameless = await dial(port, "");
    const own = await dial(port, heartbeat("HALL"));
    await waiting;
    const stranger = await dial(port, heartbeat("YARD"));
    await until(() => stranger.client.socket.destroyed && nameless.client.socket.destroyed);
    await flow.deliver("area", "b");
    assert.deepEqual([own.controller.updates().length, nameless.client.text, stranger.client.text], [2, "", ""]);
    const again = await dial(port, heartbeat("HALL"));
    await until(() => again.controller.updates().length === 1);
  });
});
