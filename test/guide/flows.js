// Flows with both guide nodes, for the tests of the nodes and of the driver.
const sinon = require("sinon");
const { afterTest } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");
const { boxOf, decode, EVENING } = require("./support");
const { bytesOf } = require("./vectors");

const nodes = (settings, listings = EVENING, command = {}) => [
  link("guide", settings),
  node("listings", "guide-listings", listings),
  node("command", "guide-command", command),
];

/** A flow on a real socket. `since()` gives the commands that have arrived since it was last called. */
async function overTcp(settings, ...forms) {
  const device = await tcpDevice();
  const flow = await startFlow(nodes({ ...device.link, pace: 0, ...settings }, ...forms));
  let seen = 0;
  const since = async () => {
    await until(
      () =>
        flow.device().link.queue.length === 0 &&
        device.bytes.length > seen &&
        device.bytes.subarray(-6).equals(bytesOf("box-off")),
    );
    const commands = decode(device.bytes.subarray(seen), settings?.model);
    seen = device.bytes.length;
    return commands;
  };
  const screen = () => {
    const box = boxOf({ model: settings?.model });
    box.write(device.bytes);
    return box.text().split("\n").slice(1);
  };
  return { device, flow, since, screen };
}

const changesIn = (commands) =>
  commands.flatMap(
    ({ command, start, stop, text }) =>
      ({ program: `${start} ${text}`, erase: `erase ${start}-${stop}`, lineup: "lineup" })[command] ?? [],
  );

/** Fakes the date and the driver's upkeep timer. The link's own waits stay real unless `alsoFake` names their timers. */
function fakeClock(now, alsoFake = []) {
  const clock = sinon.useFakeTimers({
    now,
    toFake: ["Date", "setInterval", "clearInterval", ...alsoFake],
    shouldClearNativeTimers: true,
  });
  afterTest(() => clock.restore());
  return clock;
}

module.exports = { changesIn, fakeClock, nodes, overTcp };
