// What a flow needs to be an application: answers, refusals, lists, sessions and notices.
const assert = require("node:assert/strict");
const { node } = require("../../support/flow");
const { until } = require("../../support/wait");
const { dialIn, startHost, startServer } = require("../support");

const TO = { terminal: "0/0" };
const clock = (n) => ({ screen: "edit", template: "Clock {{n}}\nName [name______]", values: { n } });
const rows = (count) => Array.from({ length: count }, (_, at) => ({ id: at + 1, name: `Item ${at + 1}` }));

for (const model of ["rc811", "tn3270"]) {
  describe(`f8000 applications on ${model}`, () => {
    const start = (settings, forms) => startHost({ model, unlockAfter: 60_000, ...settings }, forms);
    const enter = (host, text, key = "enter") => {
      host.type(text);
      host.press(key);
    };

    it("keep the typing through an update after a key that got no answer", async () => {
      const host = await start({ unlockAfter: 1 });
      await host.deliver("screen", clock(1));
      for (const key of ["pf9", "pa1"]) {
        enter(host, "Ad", key);
        await host.nextInput();
        await host.unlocked();
        await host.deliver("screen", clock(key));
      }
      assert.equal(host.text(), "Clock pa1\nName  AdAd");
    });

    it("take no tick of the home screen for an answer", async () => {
      const host = await start();
      await host.deliver("screen", clock(1));
      enter(host, "Ada");
      const key = await host.nextInput();
      await host.deliver("screen", clock(2));
      assert.deepEqual([host.text(), host.lamp("inhibited")], ["Clock 2\nName  Ada", true]);
      // A function node that returns a new message gives it the old one's id.
      await host.deliver("screen", clock(3), { _msgid: key._msgid });
      assert.deepEqual([host.text(), host.lamp("inhibited")], ["Clock 3\nName", false]);
    });

    it("draw the answer's values even if a tick overtakes it in the queue", async () => {
      const host = await start();
      const page = (n, value) => ({ ...clock(n), fields: [{ name: "name", value }] });
      await host.deliver("screen", page(1, "Row one"), TO);
      host.press("pf8");
      void host.answer(await host.nextInput(), page(1, "Row two"));
      await host.deliver("screen", page(2, "Row one"), TO);
      assert.equal(host.text(), "Clock 2\nName  Row two");
    });

    it("say at once that a key is not in use", async () => {
      const host = await start({}, { input: { keys: ["enter"] } });
      await host.deliver("screen", clock(1));
      enter(host, "Ada", "pf1");
      await host.shows(/Ada\n+ PF1 is not in use here\.$/);
      enter(host, "m");
      assert.deepEqual([(await host.nextInput()).payload, host.lamp("alarm")], [{ name: "Adam" }, false]);
    });

    it("let the flow refuse an entry, with the cursor in the field and the typing kept", async () => {
      const refuse = { field: "qty", message: "At most {{payload.most}}" };
      const host = await start({}, { others: [node("no", "f8000-screen", { refuse })] });
      await host.deliver("screen", { template: "[item____] [qty###]" });
      enter(host, "A1\t900");
      const { terminal, placard } = await host.nextInput();
      await host.deliver("no", { most: 500 }, { terminal, placard });
      assert.match(host.text(), /^ A1 +900\n+ At most 500$/);
      enter(host, "4");
      assert.deepEqual([(await host.nextInput()).payload, host.lamp("alarm")], [{ item: "A1", qty: "400" }, true]);
      await host.refuse("no", { most: 1 }, "INVALID_PAYLOAD", /refuse needs msg.terminal/);
    });

    it("draw the answer afresh after a notice for the same key", async () => {
      const scan = { screen: "scan", template: "[code____]" };
      const host = await start();
      await host.deliver("screen", scan, TO);
      enter(host, "A1");
      const key = await host.nextInput();
      await host.answer(key, { notice: "Booked" });
      assert.equal(host.lamp("inhibited"), false);
      await host.answer(key, scan);
      assert.match(host.text(), /^\n+ Booked$/);
    });

    it("never name the choices of a hidden field", async () => {
      const host = await start();
      await host.deliver("screen", { template: "[pin***]", fields: [{ name: "pin", choices: "4711" }] });
      enter(host, "1234");
      await host.shows(/^\n+ pin is wrong\.$/);
    });

    it("check range, pattern and choices, and tidy what passes", async () => {
      const host = await start({ locale: "de-DE" });
      const CASES = [
        [{ min: 1, max: 500 }, "501", "n must be from 1 to 500.", "1,5", "1.5"],
        [{ min: 1 }, "x", "n must be a number.", "1", "1"],
        [{ pattern: "[A-Z]\\d+", upperCase: true }, "a1x", "n does not have the right form.", "a12", "A12"],
        [{ pattern: "(a+)+b", message: "No" }, "a".repeat(60), "No", "ab", "ab"],
        [{ choices: "Yes, No" }, "y", "n must be one of Yes, No.", "NO", "No"],
      ];
      for (const [rules, wrong, told, right, value] of CASES) {
        await host.deliver("screen", { fields: [{ row: 1, col: 2, name: "n", length: 70, ...rules }], reset: true });
        enter(host, wrong);
        await until(() => host.text().endsWith(`\n ${told}`));
        host.press("erase-field");
        enter(host, right);
        assert.equal((await host.nextInput()).payload.n, value);
      }
    });

    it("give back whole a value that was cut or replaced, unless it is changed", async () => {
      const host = await start();
      await host.deliver("screen", [{ row: 1, col: 2, name: "n", length: 8, value: "Price 5€" }]);
      host.press("enter");
      assert.equal((await host.nextInput()).payload.n, "Price 5€");
    });

    it("page a table, and keep selections and typing from page to page", async () => {
      const host = await start();
      const table = rows(100);
      await host.deliver("screen", { template: "Note [note____]", table, select: "e, d" });
      assert.match(host.text(), /^Note\n\n {3}1 +Item 1\n.*Item 20\nPage 1 of 5 {2}PF8 More$/s);
      table[1].name = "changed by the flow";
      enter(host, "hi\t\tx", "pf8");
      await host.shows(/Item 1\n.*The selection must be one of e, d\.$/s);
      enter(host, "D", "pf8");
      await host.shows(/^Note {2}hi\n\n {3}21 .*Page 2 of 5 {2}PF7 Back {2}PF8 More$/s);
      enter(host, "\te", "pf7");
      await host.shows(/\n d 2 +Item 2\n/);
      host.press("pf7");
      await host.shows(/This is the first page\.$/);
      host.press("enter");
      const { payload, placard } = await host.nextInput();
      const selected = [
        { action: "d", item: { id: 2, name: "Item 2" } },
        { action: "e", item: { id: 21, name: "Item 21" } },
      ];
      assert.deepEqual([payload, placard.selected, placard.page], [{ note: "hi" }, selected, 1]);
    });

    it("keep page and selection through a refresh, but never beside another item", async () => {
      const host = await start();
      const table = rows(30);
      await host.deliver("screen", { table, select: true });
      host.press("pf8");
      await host.shows(/^ {3}23 /);
      host.type("x");
      await host.deliver("screen", { table: table.with(22, { id: 23, name: "Renamed" }), select: true });
      assert.match(host.text(), /^ x 23 +Renamed/);
      await host.deliver("screen", { table: table.with(22, { id: 99, name: "Other" }), select: true });
      host.press("enter");
      assert.deepEqual([(await host.nextInput()).placard.selected, host.text().slice(0, 5)], [[], "   99"]);
    });

    it("give a marker in a section one field for each item", async () => {
      const host = await start({}, { screen: { template: "{{#payload}}[s_] {{name}}\n{{/payload}}" } });
      await host.deliver("screen", rows(3));
      enter(host, "\tx");
      const { payload, placard } = await host.nextInput();
      assert.deepEqual(placard.selected, [{ action: "x", item: { id: 2, name: "Item 2" } }]);
      assert.deepEqual(payload, { s: "", "s-2": "x", "s-3": "" });
    });

    it("keep the typing through a record that writes beside the form", async () => {
      const host = await start();
      await host.deliver("screen", clock(1));
      host.type("Ada");
      const orders = [{ order: "set-address", row: 5, col: 1 }, { text: "Note" }];
      await host.deliver("screen", { record: { command: "write", orders } }, { terminal: "*" });
      assert.match(host.text(), /Ada\n+Note$/);
      await host.deliver("screen", clock(2));
      assert.equal(host.text(), "Clock 2\nName  Ada");
    });

    it("let fast scans wait while the keyboard is locked", async () => {
      const host = await start();
      const form = { template: "[code__________]" };
      const codes = ["4006381333931", "5012345678900", "8711253001202"];
      await host.deliver("screen", form);
      host.type(`${codes.join("\r\n")}\n`);
      for (const code of codes) {
        const key = await host.nextInput();
        assert.equal(key.payload.code, code);
        await host.answer(key, form);
      }
      host.type("1\n2\n");
      await host.answer(await host.nextInput(), { refuse: { message: "No" } });
      assert.deepEqual(
        [host.lamp("inhibited"), host.wireLog().at(-1).meaning.split(":")[0]],
        [false, "2 waiting keys were dropped"],
      );
    });

    it("start the link's own terminal afresh on hangUp", async () => {
      const host = await start({}, { input: { events: ["connect", "disconnect"] } });
      await host.deliver("screen", "Home");
      await host.deliver("screen", "Mine", { ...TO, session: "Ada" });
      await host.deliver("screen", { hangUp: true }, TO);
      await host.shows(/^Home$/);
      await until(() => host.output2.length === 3);
      const events = host.output2.map(({ placard, session }) => [placard.event, session]);
      assert.deepEqual(events.slice(1), [
        ["disconnect", "Ada"],
        ["connect", undefined],
      ]);
    });
  });
}

describe("f8000 applications with several operators", () => {
  async function startTwo() {
    const host = await startServer({ unlockAfter: 60_000 }, { input: { events: ["connect", "input", "disconnect"] } });
    const operators = [];
    for (const user of ["Ada", "Bob"]) {
      const client = await dialIn(host.port);
      const { terminal } = await host.nextInput();
      await host.deliver("screen", { screen: user, template: `${user} [text____]` }, { terminal, session: { user } });
      await client.shows(new RegExp(user));
      operators.push(Object.assign(client, { terminal }));
    }
    return [host, ...operators];
  }

  it("keep a session for each, until null or their leaving ends it", async () => {
    const [host, ada, bob] = await startTwo();
    const press = async (client) => {
      client.press("enter");
      return host.nextInput();
    };
    const first = await press(ada);
    assert.deepEqual(first.session, { user: "Ada" });
    first.session.user = "changed by the flow";
    await host.answer(first, "Kept");
    await ada.shows(/^Kept$/);
    const second = await press(ada);
    assert.deepEqual(second.session, { user: "Ada" });
    await host.answer(second, "Out", { session: null });
    await ada.shows(/^Out$/);
    assert.equal("session" in (await press(ada)), false);
    bob.socket.destroy();
    const { placard, session } = await host.nextInput();
    assert.deepEqual([placard.event, session], ["disconnect", { user: "Bob" }]);
  });

  it("show a notice to one, some or all, and leave forms and sessions alone", async () => {
    const [host, ada, bob] = await startTwo();
    ada.type("typed");
    const session = { user: "The sender" };
    await host.deliver("screen", { notice: "All" }, { session });
    await Promise.all([ada.shows(/^Ada {2}typed\n+ All$/), bob.shows(/ All$/)]);
    const { placard } = await host.deliver("screen", { notice: "Some" }, { terminal: [bob.terminal, "gone#0"] });
    assert.deepEqual(placard.warnings, ['The terminal "gone#0" is not connected.']);
    await host.deliver("screen", { notice: "One" }, { terminal: ada.terminal, session });
    await Promise.all([ada.shows(/ One$/), bob.shows(/ Some$/)]);
    await host.deliver("screen", { notice: "Only Bob", ifScreen: "Bob" }, { terminal: "*" });
    await bob.shows(/ Only Bob$/);
    await ada.shows(/ One$/);
    ada.press("enter");
    const key = await host.nextInput();
    assert.deepEqual([key.payload, key.session], [{ text: "typed" }, { user: "Ada" }]);
    await host.answer(key, "Next");
    await ada.shows(/^Next$/);
  });

  it("list the terminals, and hang up on one after its last screen", async () => {
    const [host, ada, bob] = await startTwo();
    await host.deliver("screen", { text: "Bye", hangUp: true }, { terminal: ada.terminal });
    await until(() => ada.socket.closed);
    await ada.shows(/^Bye$/);
    assert.equal((await host.nextInput()).placard.event, "disconnect");
    assert.deepEqual((await host.deliver("screen", { listTerminals: true })).payload, [
      { terminal: bob.terminal, screen: "Bob", type: "IBM-3279-2-E", rows: 24, columns: 80 },
    ]);
  });
});
