const assert = require("node:assert/strict");
const { onbon } = require("../..");
const { link, node, startFlow } = require("../support/flow");
const { until } = require("../support/wait");
const { delivery, inks, nodes, onTcp, operate, shown } = require("./flows");
const { ack, inksOf, nack, picture, rowsOf, update } = require("./support");

describe("onbon-dynamic-area", () => {
  it("fills the screen with a bare string, and skips a repeat unless forced", async () => {
    const flow = await startFlow(nodes());
    const { payload, placard } = await flow.deliver("area", "你好");
    assert.deepEqual([payload, placard], ["你好", { delivery: "confirmed", warnings: [], virtual: true }]);
    assert.deepEqual(rowsOf(shown(flow)), rowsOf((await update({ text: "你好", fontSize: 32 })).pages[0].image));
    assert.equal(await delivery(flow, "area", "你好"), "skipped");
    assert.equal(await delivery(flow, "area", { text: "你好", force: true }), "confirmed");
    await flow.deliver("area", { clear: true });
    assert.equal(inks(flow), "");
  });

  it("takes the size, colours and type from one Ping", async () => {
    const { flow, controller } = await onTcp({}, undefined, { type: 0x1256, width: 48, height: 24, color: 254 });
    await flow.deliver("area", "first");
    await flow.deliver("area", { image: picture("R"), fit: "stretch" });
    assert.deepEqual(controller.commands(), ["ping", "update", "update"]);
    assert.deepEqual(flow.device().driver.inspect(), { width: 48, height: 24, colors: "rgb" });
    const { deviceType, colors, width, height, pages } = controller.requests[2];
    assert.deepEqual([deviceType, colors, width, height, inksOf(pages[0].image)], [0x1256, "rgb", 48, 24, "B"]);
  });

  it("checks areas against the screen and each other, and keeps the good content", async () => {
    const flow = await startFlow(nodes());
    await flow.refuse("area", { text: "a", top: 32 }, "INVALID_PAYLOAD", /the screen is 128 by 32/);
    await flow.deliver("area", { text: "a", width: 64 });
    await flow.refuse("area", { text: "b", area: 1, left: 63 }, "INVALID_PAYLOAD", /Area 1 .* overlaps area 0/);
    await flow.refuse("area", { text: "x ".repeat(2500), width: 64, runMode: "once" }, "TOO_LARGE");
    await flow.deliver("area", { text: "b", area: 1, left: 64, color: "green" });
    operate(flow, "restart", true);
    await flow.deliver("command", "reconnect");
    await until(() => inks(flow) === "GR");
  });

  it("finds an overlap between areas that were sent before the screen was known", async () => {
    const flow = await startFlow(nodes());
    const [first, second] = await Promise.all([flow.send("area", "a"), flow.send("area", { text: "b", area: 1 })]);
    assert.deepEqual([first.placard.delivery, second.error.code], ["confirmed", "INVALID_PAYLOAD"]);
  });

  it("deletes an area before moving it, and only then", async () => {
    const { flow, controller } = await onTcp();
    for (const [text, left] of [
      ["a", 0],
      ["b", 0],
      ["b", 8],
    ])
      await flow.deliver("area", { text, left, area: 2 });
    assert.deepEqual(controller.commands(), ["ping", "update", "update", "delete", "update"]);
    assert.deepEqual(controller.requests[3].areas, [2]);
  });

  it("lets two areas change places in a deploy, and forgets that of a removed node", async () => {
    const layout = (first, second) => [
      link("onbon"),
      node("a", "onbon-dynamic-area", { area: 0, left: first, width: 64 }),
      node("b", "onbon-dynamic-area", { area: 1, left: second, width: 64, color: "green" }),
    ];
    const flow = await startFlow(layout(0, 64));
    for (const id of ["a", "b"]) await flow.deliver(id, "█");
    await flow.deploy(layout(64, 0));
    for (const id of ["a", "b"]) await flow.deliver(id, "█");
    assert.match(rowsOf(shown(flow))[16], /^\.+G+\.+R+\.+$/);
    assert.doesNotMatch(JSON.stringify(flow.device().link.log.since(0)), /garbage/);
    await flow.deploy(layout(64, 0).slice(0, 2));
    operate(flow, "powerCut", true);
    operate(flow, "powerCut", false);
    await until(() => inks(flow) === "R");
  });

  it("comes back after a power cut with the newest content, but not with what played once or was deleted", async () => {
    const flow = await startFlow(nodes({ maxWait: 50 }));
    await flow.deliver("area", { text: "a", width: 32 });
    await flow.deliver("area", { text: "b", area: 1, left: 32, width: 32, runMode: "once" });
    await flow.deliver("area", { text: "c", area: 2, left: 64 });
    await until(async () => !(await flow.send("command", { command: "delete", areas: 2 })).error);
    operate(flow, "powerCut", true);
    assert.equal(await delivery(flow, "area", { text: "d", width: 32, color: "green" }), "pending");
    assert.equal(inks(flow), "");
    operate(flow, "powerCut", false);
    await until(() => flow.device().link.queue.length === 0);
    assert.equal(inks(flow), "G");
  });

  it("comes back by the refresh after a restart that nobody saw", async () => {
    const flow = await startFlow(nodes({ refresh: 100 }));
    await flow.deliver("area", "a");
    operate(flow, "restart", true);
    assert.equal(inks(flow), "");
    await until(() => inks(flow) === "R");
  });

  it("renews a timeout with identical content", async () => {
    const { flow, controller } = await onTcp();
    for (let times = 0; times < 2; times++) {
      assert.equal(await delivery(flow, "area", { text: 5, fallback: "--" }), "confirmed");
    }
    assert.deepEqual(
      controller.updates().map(({ runMode }) => runMode),
      Array(2).fill("loop-then-fallback"),
    );
  });

  it("does not keep content that the controller refuses", async () => {
    const refuses = ({ runMode }, send) => runMode === "hold-last" && send(nack(4));
    const { flow, controller } = await onTcp({}, refuses);
    await flow.deliver("area", "good");
    await flow.refuse("area", { text: "bad", runMode: "hold-last" }, "REJECTED", /memory is too small/);
    await flow.deliver("command", "reconnect");
    await until(() => controller.updates().length >= 3);
    assert.deepEqual(controller.updates()[2], controller.updates()[0]);
  });

  it("builds no backlog behind a controller that is slow to answer", async () => {
    let release;
    const holdsFirst = ({ command }, send) => command === "update" && !release && (release = send);
    const { flow, controller } = await onTcp({ timeout: 600_000 }, holdsFirst);
    const results = [flow.send("area", "start")];
    await until(() => release);
    for (let value = 1; value <= 1000; value++) results.push(flow.send("area", value));
    await until(() => flow.output.length === 999);
    assert.equal(flow.device().link.queue.length, 2);
    release(ack());
    const deliveries = (await Promise.all(results)).map(({ placard }) => placard.delivery);
    assert.deepEqual(deliveries, ["confirmed", ...Array(999).fill("superseded"), "confirmed"]);
    assert.deepEqual(
      controller.updates()[1].pages,
      (await update("1000", { width: 64, height: 16, colors: "mono" })).pages,
    );
  });

  it("keeps a bounded number of areas", async () => {
    const flow = await startFlow(nodes({ maxQueue: 2000 }, { waitFor: "accepted" }));
    flow.device().virtual.operate("unplugged", true);
    await Promise.all(Array.from({ length: 1024 }, (_, address) => flow.deliver("area", { text: "a", address })));
    await flow.refuse("area", { text: "a", address: 1024 }, "TOO_LARGE", /1024 areas/);
    await flow.deliver("area", { text: "b", address: 0 });
  });

  it("gives the message to the templates of the form's pages", async () => {
    const flow = await startFlow(nodes({}, { pages: [{ template: "[green]{{payload.count}}" }, "b"], stay: 600_000 }));
    await flow.deliver("area", '{"count": 7}');
    assert.deepEqual(rowsOf(shown(flow)), rowsOf((await update({ text: "7", color: "green" })).pages[0].image));
  });

  it("follows when and rules on the form's pages, and is blank when no page is left", async () => {
    const rules = [{ when: "payload.t >= 90", color: "red" }, { color: "yellow" }];
    const flow = await startFlow(nodes({}, { pages: [{ when: "payload.t >= 80", text: "{{payload.t}} C", rules }] }));
    const inksAt = (t) => flow.deliver("area", { t }).then(() => inks(flow));
    assert.deepEqual([await inksAt(85), await inksAt(95), await inksAt(20)], ["Y", "R", ""]);
  });

  it("encodes without a link, for the panel that the form names", async () => {
    const form = { encodeOnly: true, model: "bx-5e3", colors: "mono", width: 256, height: 64 };
    const flow = await startFlow([{ id: "area", type: "onbon-dynamic-area", ...form }]);
    const [{ deviceType, colors, width }] = onbon.createDecoder().push((await flow.deliver("area", "a")).payload);
    assert.deepEqual([deviceType, colors, width], [0x0354, "mono", 256]);
  });

  it("is mirrored at the size and colours of the real screen", async () => {
    const { flow } = await onTcp({ mirror: true }, undefined, { type: 0x1056, width: 160, height: 40, color: 255 });
    await flow.deliver("area", { text: "a", color: "blue" });
    assert.equal(inksOf(shown(flow, 160)), "B");
  });
});

describe("onbon-command", () => {
  it("decodes a ping, and lists the virtual controller", async () => {
    const flow = await startFlow(nodes({ model: "bx-5q0", width: 96 }));
    const { model, width, height, colors, online } = (await flow.deliver("command", "ping")).payload;
    assert.deepEqual([model, width, height, colors, online], ["BX-5Q0+", 96, 32, "rgb", true]);
    assert.deepEqual(
      (await flow.deliver("command", "discover")).payload.map(({ host }) => host),
      ["virtual"],
    );
    await flow.refuse("command", { command: "ping", address: "all" }, "INVALID_PAYLOAD", /no controller answers/);
    assert.equal((await flow.device().driver.probe()).message, "Answered: BX-5Q0+, 96 by 32, rgb.");
  });

  it("sets and reads brightness, and skips a repeat", async () => {
    const flow = await startFlow([...nodes(), node("level", "onbon-command", { command: "set-brightness" })]);
    assert.deepEqual([await delivery(flow, "level", "7"), await delivery(flow, "level", 7)], ["confirmed", "skipped"]);
    assert.equal(await delivery(flow, "level", { level: 7, force: true }), "confirmed");
    assert.deepEqual((await flow.deliver("command", "read-brightness")).payload, {
      mode: "fixed",
      level: 7,
      sensor: 1100,
    });
    await flow.refuse("level", 16, "INVALID_PAYLOAD", /level is 16/);
  });

  it("is triggered by a default inject node where the main field is optional", async () => {
    const forms = [
      node("sensor", "onbon-command", { command: "set-brightness", mode: "sensor" }),
      node("delete", "onbon-command", { command: "delete" }),
    ];
    const flow = await startFlow([...nodes(), ...forms]);
    await flow.deliver("area", "a");
    await flow.deliver("delete", 1);
    assert.equal(inks(flow), "R");
    for (const id of ["sensor", "delete"]) assert.equal(await delivery(flow, id, Date.now()), "confirmed");
    assert.equal(inks(flow), "");
  });

  it("shows the test pattern until its time is up or content comes, and then the areas again", async () => {
    const flow = await startFlow(nodes());
    const content = { text: "a", area: 1, color: "green" };
    await flow.deliver("area", content);
    await flow.deliver("command", "test-pattern");
    assert.equal(inks(flow), "GRY");
    assert.equal(await delivery(flow, "area", content), "confirmed");
    assert.equal(inks(flow), "G");
    await flow.deliver("command", { command: "test-pattern", ttl: 1000 });
    await until(() => inks(flow) === "G");
    await flow.deliver("area", { ...content, width: 64 });
    await Promise.all([
      flow.deliver("command", { command: "test-pattern", ttl: 3_600_000 }),
      flow.deliver("area", { text: "b", area: 2, left: 64 }),
    ]);
    await until(() => inks(flow) === "GR");
  });

  it("sends raw bytes only with permission", async () => {
    const flow = await startFlow([...nodes(), node("raw", "onbon-command", { command: "raw", allowDangerous: true })]);
    await flow.refuse("command", { command: "raw", bytes: "01a2190000" }, "NOT_ALLOWED");
    assert.equal((await flow.deliver("raw", "01a2190000")).payload.toString("hex", 1, 3), "a299");
    await flow.refuse("raw", "01a2420000", "REJECTED", /does not know this command/);
  });
});
