// The guide's side of the model test: three local ads, and listings that a node may merge with the others'.
const assert = require("node:assert/strict");

const HOUR = 3_600_000;

module.exports = {
  link: () => ({ protocol: "guide", refresh: 120_000 }),
  form(random) {
    if (random.oneIn(3)) return { type: "guide-listings", merge: true };
    return { type: "guide-command", command: "local-ad", number: 1 + random.below(3) };
  },
  place: ({ number }, id) => number ?? id,
  message(random, { number }, word) {
    if (random.oneIn(5)) return { payload: { clear: true } };
    if (number) return { payload: word, value: word };
    const row = {
      channel: `Channel ${word.slice(1, -1)}`,
      title: word,
      start: Date.now() - HOUR,
      stop: Date.now() + 4 * HOUR,
    };
    return { payload: [row], value: word };
  },
  compare(simulation, words) {
    assert.deepEqual([...new Set(simulation.text().match(/W\d+X/g))].sort(), words.sort());
  },
};
