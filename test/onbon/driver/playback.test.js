// What a virtual screen shows over time, on a clock that only the test moves.
const assert = require("node:assert/strict");
const sinon = require("sinon");
const { nextTurn } = require("../../../dist/src/base/util");
const { afterTest, cleanUp } = require("../../support/cleanup");
const { startFlow } = require("../../support/flow");
const { nodes } = require("../flows");
const { inksOf, matrixOf, rowsOf, update } = require("../support");

const SMALL = { width: 32, height: 8 };

async function startScreen(link, form, now = Date.now()) {
  const flow = await startFlow(nodes({ ...SMALL, ...link }, form));
  await flow.deliver("command", "ping");
  const toFake = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"];
  const clock = sinon.useFakeTimers({ now, toFake, shouldClearNativeTimers: true });
  afterTest(async () => {
    await flow.stop();
    clock.restore();
  });
  // The link starts again, so that its timers are on that clock.
  await flow.deploy(nodes({ ...SMALL, ...link }, form));
  const settle = async () => {
    for (let turns = 0; turns < 8; turns++) await nextTurn();
  };
  const look = () => matrixOf(flow.device().virtual.simulation.render({ still: false }), link.width ?? SMALL.width);
  /** Gives what shows in the middle of each step. `send(step)` may give a payload for its start. */
  async function watch(steps, interval, send = () => undefined) {
    const seen = [];
    for (let step = 0; step < steps; step++) {
      const payload = send(step);
      if (payload !== undefined) void flow.send("area", payload);
      await settle();
      await clock.tickAsync(interval / 2);
      await settle();
      seen.push(look());
      await clock.tickAsync(interval / 2);
    }
    return seen;
  }
  return { flow, watch };
}

const story = (seen) => seen.map((image) => inksOf(image) || ".").join("");

describe("onbon pages", () => {
  const pages = ["red", "green", "yellow"].map((color) => ({ template: `[${color}]{{payload}}` }));

  it("each get their time although a new value comes every second, and go on when the values stop", async () => {
    const { watch } = await startScreen({}, { pages });
    assert.equal(story(await watch(21, 1000, (step) => (step < 11 ? step : undefined))), "RRRGGGYYYRRRGGGYYYRRR");
  });

  it("show each new value at once", async () => {
    const { watch } = await startScreen({}, { pages });
    const seen = await watch(5, 1000, (step) => step);
    assert.deepEqual(rowsOf(seen[4]), rowsOf((await update({ text: 4, color: "green" }, SMALL)).pages[0].image));
  });

  it("are not restarted by messages that only renew a timeout, or by a refresh", async () => {
    const { watch } = await startScreen({ refresh: 2000 }, { pages, fallback: "--" });
    assert.equal(story(await watch(18, 1000, (step) => (step < 9 ? 5 : undefined))), "RRRGGGYYYRRRGGGYYY");
  });

  it("stay on the last one under hold-last, through every refresh", async () => {
    const { watch } = await startScreen({ refresh: 2000 }, { pages, runMode: "hold-last" });
    assert.equal(story(await watch(14, 1000, (step) => (step === 0 ? 5 : undefined))), "RRRGGGYYYYYYYY");
  });

  it("are sent in parts as they fall due, if one update cannot hold them all", async () => {
    // An update of 256 bytes holds two pages.
    const { watch } = await startScreen({ maxBytes: 256, refresh: 0 }, { pages });
    assert.equal(story(await watch(18, 1000, (step) => (step === 0 ? 5 : undefined))), "RRRGGGYYYRRRGGGYYY");
  });

  it("of another message start from the first, with a warning if some had not been shown", async () => {
    const { flow, watch } = await startScreen({});
    const lines = (...words) => words.map((text, at) => ({ text: `${text}\n`, color: at === 0 ? "red" : "green" }));
    const messages = { 0: lines("one", "two"), 4: lines("six", "ten") };
    assert.equal(story(await watch(8, 1000, (step) => messages[step])), "RRRGRRRG");
    assert.match(flow.output.at(-1).placard.warnings[0], /had not all been shown/);
  });
});

describe("onbon scrolls", () => {
  // A strip of 22 letters of 5 pixels and a gap of 16, at 30 ms a pixel: 3,780 ms. Only its last letter is green.
  const template = "Made {{payload}} parts today [green]#";
  const plain = (step) => (step === 0 ? 10 : undefined);
  const greenSteps = (seen) => seen.flatMap((image, step) => (inksOf(image).includes("G") ? step : []));

  for (const [name, link, form, send] of [
    ["a stream of values", {}, {}, (step) => 10 + step],
    ["messages that only renew a timeout", {}, { fallback: "--" }, () => 10],
    ["a refresh", { refresh: 700 }, {}, plain],
    ["being sent in parts", { maxBytes: 256 }, {}, plain],
  ]) {
    it(`run on unbroken through ${name}`, async () => {
      const alone = await startScreen({ refresh: 0 }, { template });
      const expected = greenSteps(await alone.watch(40, 200, plain));
      await cleanUp();
      const { watch } = await startScreen(link, { template, ...form });
      const seen = greenSteps(await watch(40, 200, send));
      assert.ok(expected.length >= 8 && Math.abs(seen.length - expected.length) <= 1, `${seen} against ${expected}`);
      assert.ok(Math.abs(seen.at(-1) - expected.at(-1)) <= 1, `${seen} against ${expected}`);
    });
  }

  it("give way at once to another message", async () => {
    const { watch } = await startScreen({});
    const messages = { 0: "Made 10 parts today", 1: [{ text: "Leave the hall at once", color: "green" }] };
    assert.equal(story(await watch(2, 200, (step) => messages[step])), "RG");
  });
});

describe("onbon clocks", () => {
  it("are kept current in the link's time zone, without keeping a dead flow's numbers alive", async () => {
    const link = { timeZone: "Asia/Tokyo", locale: "de-DE", refresh: 0, width: 64, height: 16 };
    const form = { widgets: [{ clock: true }], fallback: [{ text: "--", color: "green" }], timeout: 130_000 };
    const { watch } = await startScreen(link, form, Date.UTC(2027, 0, 1, 5, 58, 40));
    const seen = await watch(5, 30_000, (step) => (step === 0 ? {} : undefined));
    for (const [step, text] of ["14:58", "14:59", "14:59", "15:00"].entries()) {
      assert.deepEqual(rowsOf(seen[step]), rowsOf((await update(text, link)).pages[0].image), text);
    }
    assert.equal(inksOf(seen[4]), "G");
  });
});
