const { setImmediate: turn } = require("node:timers/promises");
const sinon = require("sinon");

/** How often other work got a turn during `work`, on a host so slow that `step` ms pass between looks at the clock. */
async function turnsDuring(work, step = 20) {
  let [turns, time] = [0, performance.now()];
  const clock = sinon.stub(performance, "now").value(() => (time += step));
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  try {
    await work();
    return turns;
  } finally {
    clearImmediate(next);
    clock.restore();
    // The turn that is under way began by the other clock.
    await turn();
  }
}

module.exports = { turnsDuring };
