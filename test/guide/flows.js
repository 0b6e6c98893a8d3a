// Flows with both guide nodes, for the tests of the nodes and of the driver.
const sinon = require("sinon");
const { Cable } = require("../reliability/model/cable");
const { startTime } = require("../support/fake-time");
const { afterTest, temporaryFolder } = require("../support/cleanup");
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
  const flow = await startFlow(nodes({ ...device.link, pace: 0, refresh: 0, ...settings }, ...forms));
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

/**
 * A flow on a serial line at 2400 baud and a fake clock, which starts at the time of `EVENING`. The box on its cable
 * outlasts the flow.
 */
async function onCable(settings = {}, makeNodes = (own) => nodes(own, {})) {
  const own = { protocol: "guide", transport: "serial", path: "cable", timeZone: "UTC", ...settings };
  const time = startTime();
  setTimeout.clock.setSystemTime(Date.UTC(2027, 4, 18, 20, 5));
  const userDir = temporaryFolder();
  const box = { ...time, own, userDir, cable: new Cable(own), text: () => box.cable.simulation.text() };
  box.start = async (given = makeNodes(own)) => (box.flow = await time.finish(startFlow(given, { userDir })));
  box.stop = () => time.finish(box.flow.stop());
  box.deploy = (given, type) => time.finish(box.flow.deploy(given, type));
  box.deliver = (id, payload) => time.finish(box.flow.deliver(id, payload));
  /** Collects each write from now on, and tells `onWrite` before the box gets it. */
  box.record = (onWrite = () => {}) => {
    const writes = [];
    box.cable.mustLose = (bytes) => void (writes.push(bytes), onWrite());
    return writes;
  };
  await box.start();
  afterTest(async () => {
    await box.stop();
    box.cable.remove();
    time.restore();
  });
  return box;
}

module.exports = { changesIn, fakeClock, nodes, onCable, overTcp };
