const { setTimeout: sleep } = require("node:timers/promises");

/** Polls until `check` gives something true, or stops throwing. The deadline is a bound on a hang, not a measure. */
async function until(check, deadline = 20_000) {
  const end = performance.now() + deadline;
  for (;;) {
    try {
      const result = await check();
      if (result) return result;
      if (performance.now() > end) throw new Error(`Never came true: ${check}`);
    } catch (error) {
      if (performance.now() > end) throw error;
    }
    await sleep(10);
  }
}

module.exports = { sleep, until };
