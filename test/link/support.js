// A link over a channel that the test controls, on a clock that the test moves.
const sinon = require("sinon");
const { z } = require("zod");
const { Link } = require("../../dist/src/link/link");
const { LINK_FIELDS } = require("../../dist/src/link/settings");
const { afterTest } = require("../support/cleanup");
const { settle } = require("../support/fake-time");

function fakeClock() {
  const clock = sinon.useFakeTimers({
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"],
  });
  afterTest(() => clock.restore());
  // Sinon's own `tickAsync` gives work that has yielded no sure turn between two timers, so it fails on a busy machine.
  clock.tickAsync = async (ms) => {
    let isOver = false;
    setTimeout(() => (isOver = true), ms);
    for (await settle(); !isOver; await settle()) clock.next();
    clock.tick(0);
    await settle();
  };
  return clock;
}

/** Only the date is faked, so moving it is a step of the clock. */
function wallClock() {
  const clock = sinon.useFakeTimers({ now: Date.now(), toFake: ["Date"] });
  afterTest(() => clock.restore());
  return clock;
}

function createLink(settings = {}, driver = {}, context = {}) {
  const peer = { up: true, stalled: false, dials: [], writes: [], restores: 0, warnings: [] };
  const dial = async () => {
    peer.dials.push(Date.now());
    if (!peer.up) throw new Error("No route.");
    return {
      peer: "peer",
      listen: (data, lost) => Object.assign(peer, { data, lost }),
      write: (bytes) =>
        peer.stalled ? new Promise(() => {}) : Promise.resolve(peer.writes.push([bytes.toString(), performance.now()])),
      close: async () => {},
    };
  };
  const link = new Link(
    { ...z.object(LINK_FIELDS).parse(settings), transport: settings.transport ?? "tcp" },
    { dial },
    undefined,
    { warn: (text) => peer.warnings.push(text), ...context },
  );
  link.start({ attach: () => ({ data: () => {} }), restore: () => peer.restores++, ...driver });
  afterTest(() => void link.close());
  const job = (text, own = {}) => ({
    label: text,
    size: 1,
    run: (wire) => wire.send(Buffer.from(text), text).then(() => ({ delivery: "sent" })),
    ...own,
  });
  const submit = (...given) =>
    link.submit(job(...given)).then(
      ({ delivery }) => delivery,
      ({ code }) => code,
    );
  return { link, peer, submit, sent: () => peer.writes.map(([text]) => text) };
}

module.exports = { createLink, fakeClock, wallClock };
