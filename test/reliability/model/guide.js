// The guide's side of the model test: three local ads, and the listings of one channel.
const assert = require("node:assert/strict");

const HOUR = 3_600_000;

module.exports = {
  link: () => ({ protocol: "guide", refresh: 120_000 }),
  form(random) {
    if (random.oneIn(4)) return { type: "guide-listings" };
    return { type: "guide-command", command: "local-ad", number: 1 + random.below(3) };
  },
  place: ({ number = "listings" }) => number,
  message(random, { number }, word) {
    if (number) return random.oneIn(5) ? { payload: { clear: true } } : { payload: word, value: word };
    const row = { channel: "One", title: word, start: Date.now() - HOUR, stop: Date.now() + 4 * HOUR };
    return { payload: [row], value: word };
  },
  compare(simulation, words) {
    assert.deepEqual([...new Set(simulation.text().match(/W\d+X/g))].sort(), words.sort());
  },
};
