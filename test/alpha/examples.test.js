const assert = require("node:assert/strict");
const TEMPERATURE = require("../../examples/sign messages/temperature.json");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

describe("the temperature example, in a real Node-RED", () => {
  it("shows one decimal, green below 25 and red above, and changes both in one STRING frame", async function () {
    this.timeout(90_000);
    assert.deepEqual(
      [...new Set(TEMPERATURE.map(({ type }) => type))],
      ["tab", "placard-link", "inject", "alpha-text"],
    );
    const nodeRed = await startNodeRed();
    await nodeRed.deploy(TEMPERATURE);
    const link = "alpha-temperature-link";
    const sent = async () => {
      const log = await nodeRed.get(`placard/links/${link}/log`);
      return log.flatMap(({ kind, hex }) =>
        kind === "out" ? Buffer.from(hex, "hex").toString("latin1").slice(10, -1) : [],
      );
    };
    await until(async () => (await nodeRed.text(link)) === "Temp 21.5°C");
    const before = await sent();
    // Appendix I: 1C 32 is green, 1C 31 red, and 08 49 the degree sign.
    assert.ok(before.includes("G!\x1c2Temp 21.5\x08IC"));
    await nodeRed.fetch("POST", "inject/alpha-temperature-warm");
    await until(async () => (await nodeRed.text(link)) === "Temp 27.0°C");
    assert.deepEqual(
      (await sent()).slice(before.length).filter((command) => !command.startsWith("E.")),
      ["G!\x1c1Temp 27.0\x08IC"],
    );
  });
});
