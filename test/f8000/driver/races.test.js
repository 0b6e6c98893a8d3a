// Keys and screens that cross on a slow connection.
const assert = require("node:assert/strict");
const { until } = require("../../support/wait");
const { delayingRelay, dialIn, startS3270, startServer } = require("../support");

const order = (name, more) => ({
  screen: "order",
  fields: [
    { row: 1, col: 2, name: "order", text: name },
    { row: 2, col: 2, name: "qty", length: 5 },
  ],
  ...more,
});

const CLIENTS = {
  "s3270, which answers timing marks": ["tn3270", ["-model", "3279-2"]],
  "s3270 as a plain 3278, by tags": ["tn3270", ["-tn", "IBM-3278-2"]],
  "an RC 811, by tags": ["rc811"],
};

async function connectClient(context, port, options) {
  if (!options) return dialIn(port, { model: "rc811" });
  const client = startS3270(context, "-clear", "aidWait", ...options);
  await client.run(`Connect(127.0.0.1:${port})`);
  const actions = { enter: "Enter()", pa1: "PA(1)", pf8: "PF(8)", "erase-input": "EraseInput()" };
  return { ...client, type: (text) => client.run(`String("${text}")`), press: (key) => client.run(actions[key]) };
}

for (const [name, [model, options]] of Object.entries(CLIENTS)) {
  describe(`f8000 races with ${name}`, () => {
    async function start(context, first, properties) {
      const host = await startServer({ model, unlockAfter: 60_000 }, { input: { events: ["connect", "input"] } });
      const relay = await delayingRelay(host.port, 10);
      const client = await connectClient(context, relay.port, options);
      const { terminal } = await host.nextInput();
      const show = (payload, more) => host.deliver("screen", payload, { terminal, ...more });
      await show(first, properties);
      await client.shows(/\S/);
      /** The key and the screen are both under way before either arrives. */
      const cross = async (key, payload, more) => {
        relay.hold();
        await client.press(key);
        await show(payload, more);
        relay.release();
        return host.nextInput();
      };
      return { host, relay, client, show, cross };
    }

    it("give a quantity to the order that it was typed for", async function () {
      const { host, client, cross } = await start(this, order("ORDER-1"), { session: { id: 1 } });
      await client.type("5");
      const crossed = await cross("enter", order("ORDER-2", { reset: true }), { session: { id: 2 } });
      assert.deepEqual([crossed.payload, crossed.session], [{ order: "ORDER-1", qty: "5" }, { id: 1 }]);
      await client.shows(/^ ORDER-2$/);
      await client.type("6");
      const updated = await cross("enter", order("ORDER-3"));
      assert.deepEqual([updated.payload, updated.session], [{ order: "ORDER-2", qty: "6" }, { id: 2 }]);
      await host.answer(updated, order("ORDER-4"));
      await client.shows(/^ ORDER-4$/);
      await client.press("enter");
      assert.deepEqual((await host.nextInput()).payload, { order: "ORDER-4", qty: "" });
    });

    it("never take a PIN for the plain field of the next screen", async function () {
      const { client, cross } = await start(this, { screen: "login", template: "PIN [pin****]" });
      await client.type("4711");
      const { payload, placard } = await cross("enter", { screen: "chat", template: "Say [msg____]" });
      assert.deepEqual([placard.screen, payload], ["login", { pin: "4711" }]);
    });

    it("refuse no entry on a screen that has replaced the one it was typed on", async function () {
      const { host, relay, client, show } = await start(this, { screen: "login", template: "PIN [pin!***]" });
      relay.hold();
      await client.press("enter");
      await show({ screen: "chat", template: "Say [msg____]" });
      relay.release();
      await until(() => host.wireLog().some(({ meaning }) => /Dropped enter .* has been replaced/.test(meaning)));
      await show({ notice: "Next" });
      await client.shows(/^Say\n+ Next$/);
      assert.ok(!host.wireLog().some(({ meaning }) => meaning.startsWith("Refuse")));
    });

    it("ask for a key again if its screen is too old to be known", async function () {
      const { host, relay, client, show } = await start(this, order("ORDER-0"));
      await client.type("5");
      relay.hold();
      await client.press("enter");
      for (let number = 1; number <= 33; number++) await show(order(`ORDER-${number}`));
      relay.release();
      await client.shows(/^ ORDER-33\n.*The screen had changed/s);
      assert.equal(host.output2.length, 1);
    });

    it("notice Erase Input on a field that has a value", async function () {
      const fields = [
        { row: 1, col: 2, name: "to", length: 8, value: "ACME" },
        { row: 2, col: 2, name: "amount", length: 8, value: "900" },
      ];
      const { host, client } = await start(this, { fields });
      await client.press("erase-input");
      await client.type("BOB");
      await client.press("enter");
      assert.deepEqual((await host.nextInput()).payload, { to: "BOB", amount: "" });
    });

    if (!options?.includes("-model")) return;

    it("know the screen of a PA key, which has no fields", async function () {
      const { cross } = await start(this, order("ORDER-1"));
      assert.equal((await cross("pa1", order("ORDER-2", { reset: true }))).payload.order, "ORDER-1");
    });

    it("keep the keyboard locked through a tick, and draw the answer afresh", async function () {
      const page = (clock, value) => ({ template: `${clock} [row______]`, fields: [{ name: "row", value }] });
      const { host, client, show, cross } = await start(this, page("09:00", "Row one"));
      await show(page("09:01", "Row one"));
      const key = await cross("pf8", page("09:02", "Row one"));
      await client.shows(/^09:02 {2}Row one$/);
      assert.equal((await client.run("Query(Cursor)")).status[0], "L");
      assert.deepEqual((await host.answer(key, page("09:02", "Row two"))).placard.warnings, []);
      await until(async () => (await client.run("Query(Cursor)")).status[0] === "U");
      await client.press("enter");
      assert.deepEqual((await host.nextInput()).payload, { row: "Row two" });
    });
  });
}
