// A flow with both nodes on one link, and what its screen shows.
const sinon = require("sinon");
const { afterTest } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { tcpDevice } = require("../support/peers");
const { inksOf, matrixOf, scripted } = require("./support");

const nodes = (settings, form) => [
  link("onbon", settings),
  node("area", "onbon-dynamic-area", form),
  node("command", "onbon-command"),
];
const shown = (flow, width = 128) => matrixOf(flow.device().virtual.simulation.render({ still: true }), width);
const inks = (flow) => inksOf(shown(flow));
const delivery = async (flow, id, payload) => (await flow.deliver(id, payload)).placard.delivery;
const operate = (flow, name, value) => flow.device().virtual.operate(name, value);

async function onTcp(settings, answer, identity) {
  const controller = scripted(answer, identity);
  const device = await tcpDevice(controller);
  return { controller, device, flow: await startFlow(nodes({ ...device.link, ...settings })) };
}

/** A clock that runs by itself, and that a test can move on while no reply is awaited. Start it before the flow. */
function startClock(now = Date.now()) {
  const toFake = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"];
  const clock = sinon.useFakeTimers({ now, toFake, shouldAdvanceTime: true, shouldClearNativeTimers: true });
  afterTest(() => clock.restore());
  return clock;
}

module.exports = { delivery, inks, nodes, onTcp, operate, shown, startClock };
