// A real Mosquitto on loopback.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { userInfo } = require("node:os");
const { join } = require("node:path");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { needs } = require("../support/needs");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");

async function startBroker(context) {
  const [program, folder, port] = [needs(context, "mosquitto"), temporaryFolder(), await freePort()];
  const lines = [
    `listener ${port} 127.0.0.1`,
    "allow_anonymous true",
    "persistence true",
    `persistence_location ${folder}/`,
    `user ${userInfo().username}`,
    "log_type all",
  ];
  writeFileSync(join(folder, "broker.conf"), `${lines.join("\n")}\n`);
  let child;
  const broker = {
    port,
    async start() {
      broker.log = "";
      child = spawn(program, ["-c", join(folder, "broker.conf")]);
      child.stderr.on("data", (text) => (broker.log = (broker.log + text).slice(-100_000)));
      await until(() => broker.log.includes("running"));
    },
    stop: () => child.exitCode === null && child.kill() && once(child, "exit"),
    /** An example, pointed at this broker and with some nodes changed. */
    example: (name, changes = {}) =>
      require(`../../examples/many sites over MQTT/${name}.json`).map((node) => ({
        ...node,
        ...(node.type === "mqtt-broker" && { port }),
        ...changes[node.id],
      })),
  };
  await broker.start();
  afterTest(broker.stop);
  return broker;
}

module.exports = { startBroker };
