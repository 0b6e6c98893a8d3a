// The four kinds of display in the fault run: each one's link and node, and how to tell what its device shows.
const { isDeepStrictEqual } = require("node:util");
const { onbon } = require("../..");
const { createSimulation } = require("./faulty-device");

const showsText = (simulation, text) => simulation.text().includes(text);

/** An Onbon screen has no characters, so it is compared with one that was sent the text and nothing else. */
async function showsPicture(simulation, text) {
  const fresh = createSimulation({ protocol: "onbon" });
  fresh.connect(() => {}).receive(await onbon.encodeDynamicArea(text));
  return isDeepStrictEqual(simulation.render({ still: true }), fresh.render({ still: true }));
}

const DISPLAYS = [
  {
    link: { id: "sign", protocol: "alpha", gap: 5, settle: 20, timeout: 200 },
    node: { type: "alpha-text", template: "Now {{payload}}" },
    payload: (text) => text,
    shows: showsText,
  },
  {
    link: { id: "screen", protocol: "onbon", timeout: 200 },
    node: { type: "onbon-dynamic-area" },
    payload: (text) => text,
    shows: showsPicture,
  },
  {
    link: { id: "box", protocol: "guide", pace: 20_000 },
    node: { type: "guide-listings" },
    payload: (title, now) => [{ channel: "One", title, start: now - 3_600_000, stop: now + 3 * 3_600_000 }],
    shows: showsText,
  },
  {
    link: { id: "terminal", protocol: "f8000", timeout: 200 },
    node: { type: "f8000-screen" },
    payload: (text) => text,
    shows: showsText,
  },
];

module.exports = { DISPLAYS };
