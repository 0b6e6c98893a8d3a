// Edits, restarts, dead screens and several signs on one port.
const assert = require("node:assert/strict");
const { cpSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { temporaryFolder } = require("../../support/cleanup");
const { link, node, startFlow } = require("../../support/flow");
const { freePort, tcpClient, tcpDevice } = require("../../support/peers");
const { until } = require("../../support/wait");
const { inks, nodes, onTcp, shown, startClock } = require("../flows");
const { frameOf, picture, pingReply, rowsOf, scripted, update } = require("../support");

const area = (id, form) => node(id, "onbon-dynamic-area", form);

describe("onbon areas whose node has changed", () => {
  for (const type of ["full", "nodes"]) {
    it(`leave the screen when it is deleted or writes elsewhere, in a ${type} deploy`, async () => {
      const left = { width: 64, color: "green" };
      const flow = await startFlow([link("onbon"), area("a", left), area("b", { area: 1, left: 64 })]);
      for (const id of ["a", "b"]) await flow.deliver(id, 87);
      await flow.deploy([link("onbon"), area("a", { ...left, bold: false })], type);
      await until(() => inks(flow) === "G");
      for (const moved of [{ area: 2 }, { area: 2, address: 1 }]) {
        await flow.deploy([link("onbon"), area("a", { ...left, ...moved })], type);
        await until(() => inks(flow) === "");
        await flow.deliver("a", 87);
      }
    });
  }

  it("bring a warning when two nodes claim one area in different places", async () => {
    const flow = await startFlow([
      link("onbon"),
      area("a", { width: 64 }),
      area("b", { left: 64 }),
      area("c", { left: 64 }),
    ]);
    const warnings = async (id) => (await flow.deliver(id, id)).placard.warnings.join();
    assert.equal(await warnings("a"), "");
    assert.match(await warnings("b"), /Another node had area 0 .* an area of its own/);
    assert.equal(await warnings("c"), "");
  });
});

describe("onbon content after a restart of Node-RED", () => {
  const NO_DATA = [{ text: "--", color: "green" }];
  const BOARD = {
    border: true,
    widgets: [
      { image: picture("RG"), width: 16, height: 8 },
      { text: "Hi", left: 16, width: 30, height: 8, color: "yellow" },
      { table: [{ a: 1 }], columns: [{ key: "a", heading: "A" }], top: 8, width: 46 },
      { bar: 40, left: 50, height: 8 },
      { chart: [1, 3, 2], left: 50, top: 10 },
    ],
  };
  const expected = async (payload) => rowsOf((await update(payload)).pages[0].image).join();

  async function restart(payload, between = () => {}) {
    const userDir = temporaryFolder();
    const first = await startFlow(nodes(), { userDir });
    await first.deliver("area", payload);
    await first.stop();
    between();
    const flow = await startFlow(nodes(), { userDir });
    await until(() => inks(flow) !== "");
    return flow;
  }

  it("comes back with no message, whatever it is", async () => {
    const flow = await restart(BOARD);
    assert.equal(rowsOf(shown(flow)).join(), await expected(BOARD));
  });

  for (const [when, shift, ink] of [
    ["soon after", 0, "R"],
    ["after its timeout", 3_600_000, "G"],
    ["with a date in the past", -3_600_000, "G"],
  ]) {
    it(`is ${ink === "R" ? "still true" : "replaced by its fallback"} ${when}`, async () => {
      const clock = startClock();
      const flow = await restart({ text: 5, fallback: NO_DATA, timeout: 600_000 }, () =>
        clock.setSystemTime(Date.now() + shift),
      );
      assert.equal(inks(flow), ink);
    });
  }

  it("gives way to its fallback when the date turns out to have been behind", async () => {
    const clock = startClock();
    const flow = await restart({ text: 5, fallback: NO_DATA, timeout: 600_000 });
    clock.setSystemTime(Date.now() + 3_600_000);
    await until(() => inks(flow) === "G");
  });

  it("is deleted before an area is put where it was, although the layout changed meanwhile", async () => {
    const userDir = temporaryFolder();
    const controller = scripted();
    const device = await tcpDevice(controller);
    const first = await startFlow([link("onbon", device.link), area("a", { width: 32, runMode: "once" })], { userDir });
    await first.deliver("a", "old");
    await first.stop();
    const flow = await startFlow([link("onbon", device.link), area("b", { area: 1 })], { userDir });
    await flow.deliver("b", "new");
    assert.deepEqual(
      controller.requests.slice(-2).map(({ area, areas }) => area ?? areas),
      [[0], 1],
    );
  });

  it("takes older content off the screen if it never arrived, and has run out since", async () => {
    const clock = startClock();
    const userDir = temporaryFolder();
    let isDeaf = false;
    const controller = scripted(() => isDeaf);
    const settings = { ...(await tcpDevice(controller)).link, timeout: 60_000 };
    const first = await startFlow(nodes(settings), { userDir });
    await first.deliver("area", "old");
    isDeaf = true;
    void first.send("area", { text: "new", timeout: 30_000 });
    await until(() => controller.updates().length === 2);
    const stopped = first.stop();
    await clock.tickAsync(10_000);
    await stopped;
    clock.setSystemTime(Date.now() + 60_000);
    isDeaf = false;
    await startFlow(nodes(settings), { userDir });
    await until(() => controller.commands().includes("delete"));
    assert.deepEqual(controller.requests.at(-1).areas, [0]);
  });

  it("opens whole from the files of format 1", async () => {
    const userDir = temporaryFolder();
    const folder = join(userDir, "placard/link");
    cpSync(join(__dirname, "saved-1"), folder, { recursive: true });
    const flow = await startFlow(nodes(), { userDir });
    const board = await expected(BOARD);
    await until(() => rowsOf(shown(flow)).join() === board);
    await flow.stop();
    for (const name of ["areas.json", "placements.json"]) {
      const read = (path) => JSON.parse(readFileSync(join(path, name), "utf8"));
      assert.deepEqual(read(folder), read(join(__dirname, "saved-1")));
    }
  });
});

describe("onbon screens that share a line", () => {
  it("are not held up by those that are switched off, which catch up when they return", async () => {
    const clock = startClock();
    const dead = new Set([3]);
    const { flow, controller } = await onTcp({ idleClose: 0, timeout: 60_000 }, ({ to }) => dead.has(to));
    const sentTo = (address) => controller.requests.filter(({ to }) => to === address).length;
    await flow.deliver("area", { text: 0, address: 1 });
    const first = flow.refuse("area", { text: "a", address: 3 }, "TIMEOUT");
    await until(() => sentTo(3) === 1);
    clock.tick(60_000);
    await first;
    // From here on the clock runs by itself, so a wait for the whole timeout would fail the test.
    await until(() => sentTo(3) >= 3);
    for (let value = 1; value <= 3; value++) {
      void flow.send("area", { text: value, address: 3, color: "red" });
      await flow.deliver("area", { text: value, address: 1 });
    }
    assert.ok(controller.requests.every(({ to, command }) => to === 1 || command === "ping"));
    dead.clear();
    await until(() => controller.updates().some(({ to }) => to === 3));
    const [{ pages }] = controller.updates().filter(({ to }) => to === 3);
    assert.deepEqual(pages, (await update(3, { width: 64, height: 16, colors: "mono" })).pages);
  });

  it("are given the whole timeout again once one has answered a brief Ping too late", async () => {
    let isOn = false;
    const answer = ({ to, command }, send) => {
      if (to !== 3 || command !== "ping") return false;
      return !isOn || setTimeout(() => send(pingReply({ from: 3 })), 700);
    };
    const { flow, controller } = await onTcp({ model: "bx-5e2", timeout: 1500 }, answer);
    await flow.deliver("area", { text: "a", address: 1 });
    await flow.refuse("area", { text: "a", address: 3 }, "TIMEOUT");
    isOn = true;
    await until(() => controller.updates().some(({ to }) => to === 3));
  });
});

describe("onbon controllers that dial one port", () => {
  const field = (text, length) => Buffer.from(text.padEnd(length, "\0")).toString("hex");
  const heartbeat = (id, barcode = "") =>
    frameOf(`00 a482 0000 0000 3800 ${"00".repeat(28)} ${field(id, 12)} ${field(barcode, 16)}`);
  const CALLERS = {
    GATE1: heartbeat("GATE1"),
    C06E22010150001A: heartbeat("BX-NET000001", "C06E22010150001A"),
    GATE3: frameOf(`00 a483 0000 0000 4000 ${"00".repeat(31)} ${field("GATE3", 12)} ${"00".repeat(21)}`),
    13800138000: Buffer.from("tel13800138000"),
  };

  it("each get their own link's content, by network id, barcode or modem id", async () => {
    const port = await freePort();
    const names = Object.keys(CALLERS);
    const flow = await startFlow(
      names.flatMap((networkId, at) => [
        link("onbon", { id: `link${at}`, transport: "tcp-server", port, networkId }),
        area(`area${at}`, { link: `link${at}`, area: at }),
      ]),
    );
    const sent = names.map((_, at) => flow.deliver(`area${at}`, "a"));
    await until(() => names.every((_, at) => flow.device(`link${at}`).link.state === "listening"));
    const controllers = [];
    for (const greeting of [...Object.values(CALLERS), heartbeat("STRANGER")]) {
      const { socket } = await tcpClient(port);
      const controller = scripted();
      socket.on("data", (bytes) => controller(bytes, socket)).write(greeting);
      controllers.push(controller);
    }
    await Promise.all(sent);
    assert.deepEqual(
      controllers.map((controller) => controller.updates().map((each) => each.area)),
      [[0], [1], [2], [3], []],
    );
  });
});

describe("onbon clocks after a step of the host's", () => {
  it("are set again if they had been set to it", async () => {
    const clock = startClock(Date.UTC(2027, 0, 1));
    const { flow, controller } = await onTcp({ timeZone: "UTC" });
    await flow.deliver("command", "set-clock");
    clock.setSystemTime(Date.UTC(2027, 5, 1));
    await until(() => controller.requests.at(-1).time?.startsWith("2027-06-01 00:00"));
  });
});
