// A fake clock for a whole flow. It stands still while the disk or the event loop has work, so a seed always replays.
const { setImmediate: turn } = require("node:timers/promises");
const sinon = require("sinon");

const START = new Date(2027, 0, 4, 9, 17);
const HOUR = 3_600_000;
const FAKED = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"];

async function settle() {
  do await turn();
  while (process.getActiveResourcesInfo().some((resource) => /^(Immediate|FSReq|CloseReq)/.test(resource)));
}

function startTime(now = START) {
  const clock = sinon.useFakeTimers({ now, toFake: FAKED, shouldClearNativeTimers: true });

  async function runUntil(isDone, limit) {
    let isLate = false;
    const timer = setTimeout(() => (isLate = true), limit);
    for (await settle(); !isLate && !isDone(); await settle()) clock.next();
    clearTimeout(timer);
  }

  return {
    pass: (ms) => runUntil(() => false, ms),
    /** Lets time pass until `work` is done, and gives its result. */
    async finish(work) {
      let isDone = false;
      work.finally(() => (isDone = true)).catch(() => {});
      await runUntil(() => isDone, HOUR);
      if (!isDone) throw new Error("It did not finish within an hour.");
      return work;
    },
    /** Moves the wall clock alone. */
    step: (ms) => clock.setSystemTime(Date.now() + ms),
    restore: () => clock.restore(),
  };
}

module.exports = { settle, startTime };
