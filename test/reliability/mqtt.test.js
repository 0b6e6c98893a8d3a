// The MQTT examples, as they are, between real Node-REDs and a real Mosquitto.
const assert = require("node:assert/strict");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { startNodeRed } = require("../support/node-red");
const { delayingRelay } = require("../support/peers");
const { until } = require("../support/wait");
const { startBroker } = require("./broker");
const { faultyDevice } = require("./faulty-device");

const settings = { mqttReconnectTime: 200 };

describe("MQTT examples", function () {
  this.timeout(120_000);

  it("a centre feeds an edge through a broker restart and an edge restart, and each job prints once", async function () {
    const broker = await startBroker(this);
    let printed = "";
    const printer = await faultyDevice(
      { protocol: "escpos", model: "tm-t20" },
      (bytes) => (printed += bytes.toString("latin1")),
    );
    afterTest(printer.close);
    // The edge is far from the broker, so after a restart it has its results before it has a connection.
    const { port } = await delayingRelay(broker.port, 150);
    const flows = broker.example("edge", { "edge-printer-link": printer.link, "edge-broker": { port } });
    const userDir = temporaryFolder();
    let edge = await startNodeRed({ flows, settings, userDir });
    const central = await startNodeRed({
      flows: broker.example("central", { "central-repeat": { duration: "-1" }, "central-debug": { console: true } }),
      settings,
    });
    await until(() => broker.log.match(/Sending SUBACK/g).length === 3);
    const inject = (id, v, vt) =>
      central.fetch("POST", `inject/${id}`, { __user_inject_props__: [{ p: "payload", v, vt }] });
    const order = (jobId) => inject("central-order", JSON.stringify({ jobId, content: `<${jobId}>` }), "json");
    const answered = (jobId, deliveries) =>
      until(() => new RegExp(`jobId: '${jobId}',\\s+delivery: '(${deliveries})'`).test(central.log));

    await inject("central-offer", "Soup", "str");
    await order("plain");
    await answered("plain", "confirmed");
    await until(async () => (await edge.text("edge-sign-link")) === "Soup");

    await broker.stop();
    await order("no-broker");
    await broker.start();
    await answered("no-broker", "confirmed|skipped");

    printer.simulation.operate("paperOut", true);
    await order("spooled");
    await answered("spooled", "pending");
    await edge.stop("SIGKILL");
    await order("no-edge");
    await inject("central-offer", "Stew", "str");
    printer.simulation.operate("paperOut", false);
    edge = await startNodeRed({ settings, userDir });
    await answered("spooled", "confirmed|skipped");
    await answered("no-edge", "confirmed|skipped");
    await order("plain");
    await answered("plain", "skipped");
    await until(async () => (await edge.text("edge-sign-link")) === "Stew");
    assert.deepEqual(printed.match(/<[\w-]+>/g), ["<plain>", "<no-broker>", "<spooled>", "<no-edge>"]);
  });

  it("a factory board shows what is published", async function () {
    const broker = await startBroker(this);
    const nodeRed = await startNodeRed({ flows: broker.example("factory board"), settings });
    await until(() => broker.log.includes("Sending SUBACK"));
    await nodeRed.fetch("POST", "inject/mqtt-board-try");
    await until(async () => (await nodeRed.text("mqtt-board-link")) === "Good 1204\nScrap 7");
  });
});
