// Random messages, outages and redeploys, after which the signs must show what a plain model says.
const assert = require("node:assert/strict");
const fc = require("fast-check");
const { link, startFlow } = require("../../support/flow");
const { check } = require("../../support/properties");
const { sleep, until } = require("../../support/wait");
const { idle, NODES } = require("../support");

const LABELS = ["A", "B", "C"];
const EVERYBODY = "00";
const redBar = (width) => ({ width, height: 1, data: Buffer.alloc(width * 4, "ff0000ff", "hex") });

/** What was last asked of each place. A sign shows its own content for a place, or else that of everybody. */
class Wishes {
  #places = new Map();

  set(address, place, wish) {
    if (address === EVERYBODY || !this.#places.has(place)) this.#places.set(place, {});
    this.#places.get(place)[address] = wish;
  }

  get(address, place) {
    const wishes = this.#places.get(place);
    return wishes?.[address] ?? wishes?.[EVERYBODY];
  }

  linesOn(address) {
    const alert = this.get(address, "alert");
    if (alert) return [alert];
    const texts = LABELS.flatMap((label) => this.get(address, label) ?? []).filter(({ hidden }) => !hidden);
    return texts.map(({ text }) => text.replace("$", this.get(address, "string") ?? ""));
  }
}

/** Each takes its random choices and a word that no other action has. */
const ACTIONS = {
  text({ send, wishes }, { address, label, size, flag }, word) {
    const text = word + "x".repeat(size === 3 ? 300 : size);
    send("text", { address, label, text, ...(flag && { days: "never" }) });
    wishes.set(address, label, { text, hidden: flag });
  },
  template({ send, wishes }, { address, label, size }, word) {
    const values = { a: word, b: "y".repeat(size * 15) };
    send("text", { address, label, template: "{{a}}/{{b}}/[string=1]", values });
    wishes.set(address, label, { text: `${values.a}/${values.b}/$` });
  },
  clear({ send, wishes }, { address, label }) {
    send("text", { address, label, clear: true });
    wishes.set(address, label, undefined);
  },
  string({ send, wishes }, { address, flag }, word) {
    send("string", { address, ...(flag ? { clear: true } : { text: word }) });
    wishes.set(address, "string", flag ? undefined : word);
  },
  alert({ send, wishes }, { address, size }, word) {
    send("text", { address, priority: true, text: size === 0 ? word : "" });
    wishes.set(address, "alert", size === 0 ? word : undefined);
  },
  async picture({ flow, send, wishes }, { address, size }) {
    send("picture", { address, label: "P", ...(size ? { image: redBar(size) } : { clear: true }) });
    wishes.set(address, "picture", size || undefined);
    // Its message may wait for the cable, so this waits only until the picture has been decoded.
    await sleep(1);
    await until(() => flow.device().driver.reconciler.memory.preparing === 0);
  },
  wait: (_, { size }) => sleep(size),
  rest: ({ rest }) => rest(),
  unplug: ({ flow }, { flag }) => flow.device().virtual.operate("unplugged", flag),
  deploy: ({ flow, nodes }) => flow.deploy(nodes),
  powerCut({ flow }) {
    for (const on of [true, false]) flow.device().virtual.operate("powerCut", on);
  },
};

async function play(signs, actions) {
  const nodes = [link("alpha", { model: "betabrite", signs: signs.join(), timeout: 20 }), ...NODES];
  const flow = await startFlow(nodes);
  const wishes = new Wishes();
  const send = (id, payload) => void flow.send(id, payload);
  const read = async (address, command, fields) =>
    (await flow.send("special", { address, command, ...fields })).payload;
  const rest = async () => {
    flow.device().virtual.operate("unplugged", false);
    await sleep(1);
    await idle(flow);
    assert.equal(flow.text().split("\n").filter(Boolean).join(), signs.flatMap((sign) => wishes.linesOn(sign)).join());
    for (const sign of signs) {
      const width = wishes.get(sign, "picture");
      if (!width || wishes.get(sign, "alert")) continue;
      assert.deepEqual((await read(sign, "read-picture", { label: "P" })).rows, ["1".repeat(width)]);
      const turns = LABELS.filter((label) => wishes.get(sign, label)).length + 1;
      assert.equal((await read(sign, "read-run-sequence")).labels.length, turns);
    }
  };
  try {
    for (const [at, { action, ...choices }] of actions.entries()) {
      await ACTIONS[action]({ flow, nodes, wishes, send, rest }, choices, `w${at}`);
      await new Promise(setImmediate);
    }
    await rest();
    assert.deepEqual(flow.caught, []);
  } finally {
    await flow.stop();
  }
}

function converges(signs, addresses, names) {
  const action = fc.record({
    action: fc.constantFrom("text", "template", "rest", ...names),
    address: fc.constantFrom(...addresses),
    label: fc.constantFrom(...LABELS),
    size: fc.nat(3),
    flag: fc.boolean(),
  });
  const actions = fc.noShrink(fc.array(action, { minLength: 20, maxLength: 30 }));
  return check(
    fc.asyncProperty(actions, (chosen) => play(signs, chosen)),
    3,
  );
}

describe("alpha managed memory under random use", () => {
  const names = Object.keys(ACTIONS);

  it("converges on one sign", () => converges(["01"], [EVERYBODY], names));

  // Two signs answer a question to everybody at once, so the link cannot learn that they have lost their memory.
  it("converges on two signs, addressed apart and together", () =>
    converges(
      ["01", "02"],
      [EVERYBODY, "01", "02"],
      names.filter((name) => name !== "powerCut"),
    ));
});
