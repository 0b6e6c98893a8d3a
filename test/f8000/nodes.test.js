const assert = require("node:assert/strict");
const { isSecret } = require("../../dist/src/base/secrets");
const { node, startFlow } = require("../support/flow");
const { until } = require("../support/wait");
const { hex, startHost } = require("./support");

const TEMPLATE = "Count {{payload}}\nItem [item!___] Qty [qty##] PIN [pin***]";
const FORM = { screen: { screen: "pick", template: TEMPLATE } };
const deliveryOf = async (...given) => (await given[0].deliver(...given.slice(1))).placard.delivery;

for (const model of ["rc811", "tn3270"]) {
  describe(`f8000 nodes on ${model}`, () => {
    async function startForm(settings, forms) {
      const host = await startHost({ model, ...settings }, { ...FORM, ...forms });
      await host.deliver("screen", 100);
      return host;
    }

    it("show a string, skip it the second time, and blank the screen", async () => {
      const host = await startHost({ model });
      assert.deepEqual((await host.deliver("screen", "Blåbær")).placard, {
        delivery: "sent",
        warnings: [],
        virtual: true,
      });
      assert.equal(host.text(), "Blåbær");
      assert.equal(await deliveryOf(host, "screen", "Blåbær"), "skipped");
      assert.equal(await deliveryOf(host, "screen", { text: "Blåbær", force: true }), "sent");
      assert.equal(await deliveryOf(host, "screen", { text: "Blåbær", alarm: true }), "sent");
      assert.ok(host.lamp("alarm"));
      await host.deliver("screen", { clear: true });
      assert.equal(host.text(), "");
    });

    it("emit what was typed over what was sent, with the terminal, screen, key and cursor", async () => {
      const fields = [
        { row: 1, col: 1, text: "For" },
        { row: 1, col: 5, name: "who", text: "{{payload.who}}" },
        { row: 2, col: 2, name: "__proto__", length: 5 },
        { row: 3, col: 2, name: "bin", length: 5, value: "{{payload.bin}}" },
      ];
      const host = await startHost({ model }, { screen: { screen: "pick", fields } });
      await host.deliver("screen", { who: "Ada", bin: "12-C" });
      assert.equal(host.text(), "For Ada\n\n 12-C");
      host.type("ab ");
      host.press("enter");
      const { payload, terminal, placard } = await host.nextInput();
      assert.deepEqual(
        [Object.entries(payload), terminal],
        [
          [
            ["who", "Ada"],
            ["__proto__", "ab"],
            ["bin", "12-C"],
          ],
          "0/0",
        ],
      );
      assert.deepEqual(placard, {
        event: "input",
        screen: "pick",
        key: "enter",
        turn: placard.turn,
        cursor: { row: 2, col: 5 },
        virtual: true,
      });
    });

    it("update one changed field in the fewest bytes, and leave the typing alone", async () => {
      const host = await startForm();
      host.type("A1");
      await host.deliver("screen", 123);
      // Write, no control bits, Set Buffer Address 7, "23".
      const least = { rc811: "02 4040 1b 31 40 1140c7 3233 03", tn3270: "f1 40 1140c7 f2f3 ffef" };
      assert.deepEqual(hex(host.wireLog().at(-1).hex), hex(least[model]));
      host.type("00");
      host.press("enter");
      assert.deepEqual((await host.nextInput()).payload, { item: "A100", qty: "", pin: "" });
    });

    it("draw afresh on reset, to answer a key, and when the name or the input fields differ", async () => {
      const host = await startHost({ model });
      const form = (more) => ({ screen: "a", fields: [{ row: 1, col: 2, name: "n", length: 5, ...more }] });
      const showsAfter = async (payload) => {
        await host.deliver("screen", form());
        host.type("x");
        const { placard } = await host.deliver("screen", payload);
        return [host.text(), ...placard.warnings].join();
      };
      assert.match(await showsAfter(form({ value: "new" })), /^ x,.*"n" was left as it is.*reset/);
      assert.equal(await showsAfter({ ...form({ value: "new" }), reset: true }), " new");
      assert.equal(await showsAfter({ ...form(), screen: "b" }), "");
      assert.equal(await showsAfter(form({ length: 6 })), "");
      host.type("x");
      host.press("pa1");
      const { placard, terminal } = await host.nextInput();
      await host.deliver("screen", form({ length: 6 }), { placard, terminal });
      assert.deepEqual([host.text(), host.lamp("inhibited")], ["", false]);
    });

    it("refuse Enter with a message and the cursor on the field, and let other keys pass", async () => {
      const host = await startForm({ unlockAfter: 1 });
      host.press("tab");
      host.type("1.-");
      host.press("enter");
      await host.shows(/1\.-\s+PIN\n{22} item is required\.$/);
      await host.deliver("screen", 101);
      assert.match(host.text(), /^Count 101.*required/s);
      host.type("A1");
      host.press("enter");
      await host.shows(/A1 .*\n qty must be a number\.$/s);
      host.press("pf3");
      assert.deepEqual((await host.nextInput()).placard.key, "pf3");
      await until(() => !host.lamp("inhibited"));
      host.press("erase-field");
      host.type("-1.5");
      host.press("enter");
      assert.deepEqual((await host.nextInput()).payload, { item: "A1", qty: "-1.5", pin: "" });
    });

    it("take the complaint away when Enter passes and the flow does not answer", async () => {
      const host = await startForm({ unlockAfter: 1 });
      host.press("enter");
      await host.shows(/required/);
      host.type("A1");
      host.press("enter");
      await until(() => !host.lamp("inhibited"));
      assert.match(host.text(), /^Count 100\nItem +A1 +Qty +PIN$/);
    });

    it("forget what was typed before Erase Input, but not what a record marked as unchanged", async () => {
      const host = await startForm({ unlockAfter: 1 });
      const enter = async () => {
        host.press("enter");
        const { payload } = await host.nextInput();
        await until(() => !host.lamp("inhibited"));
        return payload;
      };
      host.type("A1");
      host.press("tab");
      host.type("5");
      assert.deepEqual(await enter(), { item: "A1", qty: "5", pin: "" });
      host.press("erase-input");
      host.type("B2");
      assert.deepEqual(await enter(), { item: "B2", qty: "", pin: "" });
      const direct = { record: { command: "write", resetModified: true } };
      await host.deploy([...host.nodes, node("direct", "f8000-screen")], "nodes");
      await host.deliver("direct", direct);
      assert.deepEqual(await enter(), { item: "B2", qty: "", pin: "" });
    });

    it("say that a new value is pending until the screen is drawn afresh", async () => {
      const host = await startHost({ model });
      const form = (value) => [{ row: 1, col: 2, name: "n", length: 5, value }];
      await host.deliver("screen", form("old"));
      assert.equal(await deliveryOf(host, "screen", form("new")), "pending");
      host.press("clear");
      await host.shows(/^ new$/);
      assert.equal(await deliveryOf(host, "screen", form("new")), "skipped");
    });

    it("redraw after Clear, and unlock after a key that gets no answer", async () => {
      const host = await startForm({ unlockAfter: 30 });
      host.type("A1");
      host.press("clear");
      await host.shows(/^Count 100\nItem +Qty/);
      assert.equal((await host.nextInput()).placard.key, "clear");
      host.type("B2");
      host.press("pf1");
      assert.deepEqual([host.lamp("inhibited"), host.lamp("sending")], [true, true]);
      await until(() => !host.lamp("inhibited"));
      assert.match(host.text(), /B2/);
    });

    it("filter by screen and key, so that an application needs no function node", async () => {
      const others = [
        node("wrong", "f8000-input", { screen: "other", wires: [["output2"]] }),
        node("go", "f8000-input", { screen: "pick", keys: "PF1, pf2", wires: [["next"]] }),
        node("next", "f8000-screen", { screen: "done", template: "Got {{payload.item}}" }),
        node("back", "f8000-input", { screen: "done", wires: [["home"]] }),
        node("home", "f8000-screen", { clear: true, ignorePayload: true }),
      ];
      const host = await startForm({}, { others, input: { keys: ["pf9"] } });
      host.type("A1");
      host.press("pf2");
      await host.shows(/^Got A1$/);
      assert.equal(await deliveryOf(host, "screen", 7), "pending");
      host.press("enter");
      await host.shows(/^Count 7/);
      assert.deepEqual(host.output2, []);
    });

    it("keep hidden values out of the wire log, the text, warnings and hardcopies", async () => {
      const host = await startHost({ model });
      const pin = { row: 1, col: 2, name: "pin", length: 9, hidden: true, numeric: true };
      const cut = await host.deliver("screen", [{ ...pin, value: "4711471147114711" }]);
      const { placard } = await host.deliver("screen", { fields: [{ ...pin, value: "4711ő" }], reset: true });
      host.press("print", "enter");
      const hardcopy = await host.nextInput();
      await host.shows(/must be a number/);
      host.press("erase-field");
      host.type("4711ő");
      host.press("reset", "enter");
      assert.deepEqual((await host.nextInput()).payload, { pin: "4711" });
      const log = host.wireLog().map(({ meaning, hex: digits }) => [meaning, digits]);
      const seen = JSON.stringify([
        log,
        host.text(),
        placard.warnings,
        cut.placard.warnings,
        hardcopy.payload,
        host.log(),
      ]);
      assert.doesNotMatch(seen, /4711|34373131|f4f7f1f1|ő|0151/);
      assert.deepEqual(["4711", "4711471147114711", "Count"].map(isSecret), [true, true, false]);
    });

    it("send records in order with screens, and name their input by place", async () => {
      const host = await startHost({ model });
      const to = { terminal: "0/0" };
      const orders = [
        { order: "start-field", protected: true },
        { text: "Hi" },
        { order: "start-field" },
        { order: "insert-cursor" },
      ];
      void host.send("screen", "first", to);
      await host.deliver("screen", { screen: "raw", record: { command: "erase-write", orders } }, to);
      assert.equal(await deliveryOf(host, "screen", "home"), "pending");
      host.type("x");
      host.press("enter");
      const { payload, placard } = await host.nextInput();
      assert.deepEqual([payload, placard.screen, host.text()], [{ "1,5": "x" }, "raw", " Hi x"]);
      await host.deliver("screen", { record: { command: "erase-all-unprotected" } }, to);
      assert.deepEqual([host.text(), host.lamp("inhibited")], [" Hi", false]);
      void host.send("screen", "second", to);
      void host.send("screen", { record: { command: "erase-write" } }, to);
      await host.deliver("screen", "third", to);
      assert.equal(host.text(), "third");
    });

    it("print the screen as text, also once an outage is over, and light the lamps", async () => {
      const host = await startForm({}, { input: { events: ["input", "disconnect", "connect"] } });
      assert.equal((await host.nextInput()).placard.event, "connect");
      host.press("shiftLock");
      host.type("aB");
      host.device().virtual.operate("unplugged", true);
      assert.equal((await host.nextInput()).placard.event, "disconnect");
      host.press("print");
      assert.deepEqual(["systemError", "printing", "inhibited"].map(host.lamp), [true, true, false]);
      host.press("print");
      await until(() => host.lamp("inhibited"));
      host.device().virtual.operate("unplugged", false);
      assert.equal((await host.nextInput()).placard.event, "connect");
      const { payload, placard } = await host.nextInput();
      assert.deepEqual([payload, placard.key], ["Count 100\nItem  Ab        Qty         PIN", "print"]);
      assert.deepEqual(["systemError", "inhibited"].map(host.lamp), [false, false]);
    });

    it("keep only the newest of many screens waiting", async () => {
      const host = await startForm();
      const deliveries = await Promise.all(
        Array.from({ length: 300 }, (_, count) => deliveryOf(host, "screen", count)),
      );
      assert.ok(deliveries.filter((delivery) => delivery === "superseded").length > 250);
      assert.match(host.text(), /^Count 299/);
    });

    it("keep the home screen over a deploy, even to another model, until its node is removed", async () => {
      const host = await startForm();
      const [link, , ...others] = host.nodes;
      await host.deploy([{ ...link, model: model === "rc811" ? "tn3270" : "rc811" }, ...host.nodes.slice(1)]);
      await host.shows(/^Count 100/);
      await host.deploy([link, ...others]);
      await until(() => host.device().driver.home === undefined);
    });

    it("refuse a terminal that is misnamed or gone", async () => {
      const host = await startHost({ model });
      for (const terminal of [5, "0/32", "nobody", {}])
        await host.refuse("screen", "x", "INVALID_PAYLOAD", /msg.terminal/, { terminal });
      await host.refuse("screen", "x", "CLOSED", /not connected/, { terminal: "127.0.0.1:1#99999" });
    });
  });
}

describe("f8000 home screen", () => {
  it("reaches more terminals than the queue has room for", async () => {
    const host = await startHost({ maxQueue: 2 });
    for (const terminal of ["0/1", "0/2", "0/3"]) await host.deliver("screen", { clear: true }, { terminal });
    await host.deliver("screen", "Home");
    await until(() => host.device().link.queue.length === 0);
    assert.equal(host.wireLog().filter(({ meaning }) => meaning.startsWith("Draw")).length, 4);
  });
});

describe("f8000 Print", () => {
  it("makes a hardcopy on a receipt printer, without hidden values", async () => {
    const others = [
      { id: "printer", type: "placard-link", protocol: "escpos" },
      { id: "copy", type: "escpos-print", link: "printer", wires: [["output2"]] },
    ];
    const host = await startHost({}, { ...FORM, input: { keys: ["print"], wires: [["copy"]] }, others });
    await host.deliver("screen", 100);
    host.type("A1");
    host.press("tab", "tab");
    host.type("4711");
    host.press("print");
    assert.equal((await host.nextInput()).placard.delivery, "confirmed");
    assert.match(host.text("printer"), /^Count 100\nItem {2}A1 {8}Qty {9}PIN$/m);
    assert.doesNotMatch(host.text("printer"), /4711/);
  });
});

describe("f8000-screen without a link", () => {
  it("gives the bytes for the terminal that the message names", async () => {
    const flow = await startFlow([{ id: "screen", type: "f8000-screen", encodeOnly: true }]);
    const { payload } = await flow.deliver("screen", "Hi", { terminal: "1/10" });
    assert.deepEqual(payload, hex("02 c14a 1b35c3 4869 115d22 1df0 03"));
  });
});
