const assert = require("node:assert/strict");
const { link, node } = require("../support/flow");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const placed = (z, own) => ({ z, x: 1, y: 1, wires: [], ...own });

/** A subflow that writes to the sign that each instance names, and prints on a link of its own. */
const SUBFLOW = [
  { id: "tab", type: "tab" },
  link("alpha", { id: "sign" }),
  { id: "sub", type: "subflow", in: [{ wires: [{ id: "text" }, { id: "print" }] }], out: [] },
  link("escpos", { id: "printer", z: "sub" }),
  placed(
    "sub",
    node("text", "alpha-text", { link: "${SIGN}", label: "${LABEL}", template: "{{env.LABEL}} {{payload}}" }),
  ),
  placed("sub", node("print", "escpos-print", { link: "printer" })),
];

const instance = (id, label) => [
  placed("tab", {
    id,
    type: "subflow:sub",
    env: [
      { name: "SIGN", type: "conf-type", value: "sign" },
      { name: "LABEL", type: "str", value: label },
    ],
  }),
  placed("tab", { id: `to-${id}`, type: "inject", props: [{ p: "payload" }], payload: id, wires: [[id]] }),
];

describe("in subflows", function () {
  this.timeout(120_000);

  it("each instance has its own link and content, which outlasts a deploy and leaves with the instance", async () => {
    const flows = [...SUBFLOW, ...instance("one", "A"), ...instance("two", "B")];
    const nodeRed = await startNodeRed({ flows });
    const shows = (id, text) => until(async () => (assert.equal(await nodeRed.text(id), text), true));
    for (const id of ["one", "two"]) {
      assert.ok((await nodeRed.fetch("POST", `inject/to-${id}`)).ok);
      await shows(`${id}-printer`, `${id}\n\f`);
    }
    await shows("sign", "A one\nB two");
    await nodeRed.deploy(flows);
    await nodeRed.deploy([...SUBFLOW, ...instance("two", "B")], "nodes");
    await shows("sign", "B two");
  });
});
