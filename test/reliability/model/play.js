// One seed of the model test. A real flow gets random messages, edits, deploys and restarts, while its cable loses
// frames and its device loses power. Two refreshes after the last fault, the device must show exactly what a plain
// map of the wanted content says.
//
// An adapter gives a protocol's side of that:
//   link(random)                the link's settings, with a `refresh`
//   form(random, link)          a node's type and form
//   place(form, id)             the place that such a node writes
//   message(random, form, word) { payload, value, ttl }: `value` goes into the map, and without one the place is cleared
//   cleared?(wanted, place)     further effects of a clear on the map, before it is applied
//   mustLose?(link)             see Cable
//   compare(simulation, values, link) asserts that the device shows these values, oldest first
const assert = require("node:assert/strict");
const fc = require("fast-check");
const { temporaryFolder } = require("../../support/cleanup");
const { startFlow } = require("../../support/flow");
const { Cable } = require("./cable");
const { startTime } = require("../../support/fake-time");

const NODE_IDS = ["n1", "n2", "n3", "n4"];
const ROUNDS = 2;
const ACTIONS_PER_ROUND = 20;

/** A message may meet a device that does not answer, or outlive its own `ttl`, but is never at fault itself. */
const isExcusable = ({ error: { code }, hasTtl }) =>
  ["TIMEOUT", "REJECTED", "CLOSED"].includes(code) || (code === "EXPIRED" && hasTtl);

function createRandom(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 2000 });
  const below = (limit) => numbers.pop() % limit;
  return { below, pick: (choices) => choices[below(choices.length)], oneIn: (odds) => below(odds) === 0 };
}

class Run {
  /** By place: `{ owner, value, until }`, oldest first. */
  wanted = new Map();
  forms = new Map();
  steps = [];
  /** The messages that earlier starts of the flow have caught. */
  caught = [];
  #words = 0;

  constructor(adapter, seed) {
    this.adapter = adapter;
    this.random = createRandom(seed);
    this.link = { id: "link", type: "placard-link", transport: "serial", path: "cable", ...adapter.link(this.random) };
    this.userDir = temporaryFolder();
    this.time = startTime();
    this.cable = new Cable(this.link, adapter.mustLose?.(this.link));
    for (const id of NODE_IDS) this.forms.set(id, adapter.form(this.random, this.link));
  }

  get nodes() {
    return [this.link, ...Array.from(this.forms, ([id, form]) => ({ id, link: "link", ...form }))];
  }

  note(text) {
    this.steps.push([Date.now(), text]);
  }

  async start() {
    this.flow = await this.time.finish(startFlow(this.nodes, { userDir: this.userDir }));
  }

  stop() {
    this.caught.push(...this.flow.caught);
    return this.time.finish(this.flow.stop());
  }

  forget(isOver) {
    for (const [place, entry] of this.wanted) if (isOver(entry, place)) this.wanted.delete(place);
  }

  /** Content leaves with its node, or when the node can no longer write its place. */
  setForm(id, form) {
    this.note(`${id} becomes ${JSON.stringify(form)}`);
    if (form) this.forms.set(id, form);
    else this.forms.delete(id);
    this.forget(({ owner }, place) => owner === id && (!form || place !== this.adapter.place(form, id)));
  }

  send(id) {
    const form = this.forms.get(id);
    const place = this.adapter.place(form, id);
    const { payload, value, ttl = Infinity } = this.adapter.message(this.random, form, `W${++this.#words}X`);
    this.note(`${id} gets ${JSON.stringify(payload).slice(0, 150)}`);
    this.forget(({ until }) => until <= Date.now());
    if (value === undefined) this.adapter.cleared?.(this.wanted, place);
    this.wanted.delete(place);
    if (value !== undefined) this.wanted.set(place, { owner: id, value, until: Date.now() + ttl });
    void this.flow.send(id, payload, { hasTtl: ttl !== Infinity });
  }

  async check() {
    this.note("the faults end");
    this.cable.mend();
    await this.time.pass(2 * this.link.refresh);
    this.forget(({ until }) => until !== Infinity);
    const values = Array.from(this.wanted.values(), ({ value }) => value);
    await this.time.finish((async () => this.adapter.compare(this.cable.simulation, values, this.link))());
  }

  story({ withTraffic }) {
    const lines = [...this.steps, ...(withTraffic ? this.cable.traffic : [])].sort(([a], [b]) => a - b);
    return lines.map(([time, text]) => `${new Date(time).toTimeString().slice(0, 8)} ${text}`).join("\n");
  }
}

const ACTIONS = {
  message(run) {
    run.send(run.random.pick([...run.forms.keys()]));
  },
  wait: (run) => run.time.pass(run.random.pick([50, 300, 1000, 5000, 15_000, 40_000])),
  deploy(run) {
    const type = run.random.pick(["full", "nodes"]);
    run.note(`(${type})`);
    return run.time.finish(run.flow.deploy(run.nodes, type));
  },
  edit(run) {
    const isDeletion = run.forms.size > 2 && run.random.oneIn(3);
    run.setForm(run.random.pick(NODE_IDS), isDeletion ? undefined : run.adapter.form(run.random, run.link));
    return ACTIONS.deploy(run);
  },
  async restart(run) {
    await run.stop();
    await run.start();
  },
  "lose frames"(run) {
    run.cable.losses = 1 + run.random.below(3);
  },
  "turn deaf"(run) {
    run.cable.isDeaf = true;
  },
  unplug: (run) => run.cable.setUnplugged(true),
  mend: (run) => run.cable.mend(),
  "power cut, unnoticed": (run) => run.cable.simulation.losePower(),
  "power cut"(run) {
    run.cable.simulation.losePower();
    run.cable.setUnplugged(true);
  },
};
const WEIGHTS = { message: 12, wait: 7, edit: 2, mend: 4, "lose frames": 2 };
const DECK = Object.keys(ACTIONS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));

async function play(adapter, seed) {
  const run = new Run(adapter, seed);
  run.note(`seed ${seed}: ${JSON.stringify(run.nodes)}`);
  try {
    await run.start();
    for (let round = 0; round < ROUNDS; round++) {
      for (let count = 0; count < ACTIONS_PER_ROUND; count++) {
        const name = run.random.pick(DECK);
        if (name !== "message") run.note(name);
        await ACTIONS[name](run);
        await run.time.pass(1);
      }
      await run.check();
    }
    const failures = [...run.caught, ...run.flow.caught].filter((message) => !isExcusable(message));
    assert.deepEqual(failures, []);
  } catch (error) {
    const story = run.story({ withTraffic: Boolean(process.env.PLACARD_TRAFFIC) });
    throw new Error(`${story}\n${error.message}`, { cause: error });
  } finally {
    if (run.flow) await run.stop();
    run.cable.remove();
    run.time.restore();
  }
}

module.exports = { play };
