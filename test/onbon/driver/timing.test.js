const assert = require("node:assert/strict");
const { startFlow } = require("../../support/flow");
const { freePort, tcpClient } = require("../../support/peers");
const { until } = require("../../support/wait");
const { delivery, nodes, onTcp, startClock } = require("../flows");
const { frameOf, nack } = require("../support");

const idle = (flow) => until(() => flow.device().link.queue.length === 0);

describe("onbon timing", () => {
  it("resends only what is left of a timeout", async () => {
    const clock = startClock();
    const { flow, controller } = await onTcp({ refresh: 600_000, idleClose: 0 });
    await flow.deliver("area", { text: 5, timeout: 1_000_000 });
    clock.tick(600_000);
    await until(() => controller.updates().length === 2);
    const { timeout } = controller.updates()[1];
    assert.ok(timeout > 380_000 && timeout <= 400_000, `${timeout} ms`);
  });

  it("sends a brightness again after an outage", async () => {
    const { flow } = await onTcp();
    const dim = () => delivery(flow, "command", { command: "set-brightness", level: 3 });
    assert.deepEqual([await dim(), await dim()], ["confirmed", "skipped"]);
    await flow.deliver("command", "reconnect");
    assert.equal(await dim(), "confirmed");
  });

  it("gives a caller another 240 s at each heartbeat", async () => {
    const clock = startClock();
    const port = await freePort();
    const flow = await startFlow(nodes({ transport: "tcp-server", port }));
    const { link } = flow.device();
    const client = await tcpClient(port);
    await until(() => link.state === "connected");
    clock.tick(200_000);
    client.socket.write(frameOf(`00 a482 0000 0000 2800 ${"00".repeat(40)}`));
    await until(() => JSON.stringify(link.log.since(0)).includes("Heartbeat"));
    clock.tick(200_000);
    assert.equal(link.state, "connected");
    clock.tick(40_000);
    assert.equal(link.state, "listening");
  });

  it("asks again what the controller is after an outage", async () => {
    const identity = { width: 64 };
    const { flow, controller } = await onTcp({}, undefined, identity);
    await flow.deliver("area", "a");
    identity.width = 96;
    await flow.deliver("command", "reconnect");
    await until(() => controller.updates().length === 2);
    assert.equal(controller.updates()[1].width, 96);
  });

  it("waits longer before each new try at a busy controller", async () => {
    const times = [];
    const { flow } = await onTcp({}, ({ command }, send) => {
      if (command !== "update") return false;
      times.push(performance.now());
      return times.length < 3 && send(nack(3));
    });
    await flow.deliver("area", "a");
    assert.ok(times[1] - times[0] > 190 && times[2] - times[1] > 390, times.join());
  });

  it("asks again what a controller is after it has refused something", async () => {
    const { flow, controller } = await onTcp({}, ({ on }, send) => on === false && send(nack(17)));
    await flow.refuse("command", { command: "set-power", on: false }, "REJECTED");
    await flow.deliver("command", { command: "set-power", on: true });
    assert.deepEqual(controller.commands(), ["ping", "set-power", "ping", "set-power"]);
  });

  it("sends a brightness again to a screen that fell silent while others answered", async () => {
    const clock = startClock();
    let isOff = false;
    const { flow, controller } = await onTcp({ idleClose: 0, timeout: 60_000 }, ({ to }) => isOff && to === 3);
    const dim = () => delivery(flow, "command", { command: "set-brightness", level: 3, address: 3 });
    await flow.deliver("command", { command: "ping", address: 1 });
    await dim();
    isOff = true;
    const unanswered = flow.refuse("command", { command: "ping", address: 3 }, "TIMEOUT");
    await until(() => controller.requests.length === 4);
    clock.tick(60_000);
    await unanswered;
    isOff = false;
    await flow.deliver("command", { command: "ping", address: 3 });
    assert.equal(await dim(), "confirmed");
  });

  // One page of this takes more than two minutes to pass, so a wait for it would fail the test.
  const SLOW_SCROLL = { text: "Made 10 parts", effect: "scroll-left", speed: 63 };
  const WIDE = { width: 1024 };

  it("waits for no scroll after an outage", async () => {
    const { flow, controller } = await onTcp({}, undefined, WIDE);
    await flow.deliver("area", SLOW_SCROLL);
    await flow.deliver("command", "reconnect");
    await until(() => controller.updates().length === 2);
    assert.deepEqual(controller.updates()[1], controller.updates()[0]);
  });

  it("waits for no scroll if the content would time out meanwhile", async () => {
    const { flow, controller } = await onTcp({}, undefined, WIDE);
    await flow.deliver("area", { ...SLOW_SCROLL, fallback: "--", timeout: 100_000 });
    await flow.deliver("area", { ...SLOW_SCROLL, fallback: "--", timeout: 100_000 });
    assert.equal(controller.updates().length, 2);
  });

  it("lets no refresh cover the test pattern", async () => {
    const clock = startClock();
    const { flow, controller } = await onTcp({ idleClose: 0 });
    await flow.deliver("area", "a");
    await flow.deliver("command", { command: "test-pattern", ttl: 600_000 });
    clock.tick(120_000);
    await idle(flow);
    assert.equal(controller.updates().length, 2);
    clock.tick(480_000);
    await until(() => controller.updates().length === 3);
  });
});
