// Terminals through deploys and restarts.
const assert = require("node:assert/strict");
const { cpSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const helper = require("node-red-node-test-helper");
const { temporaryFolder } = require("../../support/cleanup");
const { node } = require("../../support/flow");
const { turnsDuring } = require("../../support/turns");
const { until } = require("../../support/wait");
const { dialIn, startHost, startServer } = require("../support");

const FORM = { screen: "home", template: "Who [who______]" };
const EVERY_EVENT = { input: { events: ["input", "connect", "disconnect"] } };
const events = (host) => host.output2.map(({ placard, terminal }) => `${placard.event} ${terminal}`);

describe("f8000 through a deploy", () => {
  async function startWithClient() {
    const host = await startServer({}, EVERY_EVENT);
    const client = await dialIn(host.port);
    const { terminal } = await host.nextInput();
    await host.deliver("screen", FORM, { terminal, session: { user: "Ada" } });
    await client.shows(/^Who/);
    return { host, client, terminal };
  }

  it("keep clients, typing and sessions, also when the link's waits and limits change", async () => {
    const { host, client, terminal } = await startWithClient();
    const [link, ...others] = host.nodes;
    client.type("Ad");
    await host.deploy(host.nodes);
    await host.deploy([{ ...link, unlockAfter: 9000, maxClients: 5, webName: "desk", locale: "de-DE" }, ...others]);
    client.type("a");
    client.press("enter");
    const input = await host.nextInput();
    assert.deepEqual([input.terminal, input.payload, input.session], [terminal, { who: "Ada" }, { user: "Ada" }]);
  });

  it("hold a key and a disconnect that come while no node listens", async () => {
    const { host, client, terminal } = await startWithClient();
    const { driver } = host.device();
    // A node that takes its time to close keeps the deploy open.
    helper.getNode("output").on("close", async (done) => {
      client.press("enter");
      await until(() => driver.link.log.since(0).some(({ meaning }) => meaning.startsWith("Key enter")));
      client.socket.destroy();
      await until(() => driver.terminals.all.length === 0);
      done();
    });
    await host.deploy(host.nodes);
    await until(() => host.output2.length === 3);
    assert.deepEqual(events(host).slice(1), [`input ${terminal}`, `disconnect ${terminal}`]);
  });

  it("give each connect its disconnect when the link has to drop its clients", async () => {
    const { host, client, terminal } = await startWithClient();
    const [link, ...others] = host.nodes;
    await host.deploy([{ ...link, rows: 20 }, ...others]);
    await until(() => client.socket.closed);
    const { placard, session } = await host.nextInput();
    assert.deepEqual([events(host)[1], placard.screen, session], [`disconnect ${terminal}`, "home", { user: "Ada" }]);
  });

  it("show at once a mistake in a form's fields that no message could mend", async () => {
    const template = "[qty###] {{#payload.more}}[note____]{{/payload.more}}";
    const FORMS = {
      misspelt: [{ name: "qyt", max: 5 }, /"qyt"\) names no input field of the template. Did you mean "qty"/],
      pattern: [{ name: "qty", pattern: "(\\d" }, /"qty"\) has the pattern/],
      range: [{ name: "qty", min: "9", max: "5" }, /min of 9, which is above its max of 5/],
    };
    const others = Object.entries(FORMS).map(([id, [field]]) =>
      node(id, "f8000-screen", { template, fields: [field] }),
    );
    const fields = [
      { name: "qty", min: 9, max: "{{payload.most}}", pattern: "{{payload.form}}" },
      { name: "note", upperCase: true },
    ];
    const host = await startHost({}, { screen: { template, fields }, others });
    assert.equal(host.log().length, others.length);
    for (const [, message] of Object.values(FORMS)) assert.match(host.log().join("\n"), message);
    await host.deliver("screen", { most: 20, form: "\\d+" });
  });

  it("take a screen off the terminal when its node is deleted or given another job", async () => {
    const host = await startHost({}, { others: [node("own", "f8000-screen")] });
    await host.deliver("screen", "Home");
    await host.deliver("own", "Own", { terminal: "0/0" });
    const [link, screen, input] = host.nodes;
    await host.deploy([link, screen, input], "nodes");
    await host.shows(/^Home$/);
    await host.deploy([link, { ...screen, notice: "Hello" }, input], "nodes");
    await host.shows(/^$/);
  });
});

describe("f8000 through a restart", () => {
  const LIST = { screen: "list", template: "PIN [pin******]", table: [{ id: 7, name: "Bolt" }], select: "e" };
  const stateFile = (userDir) => join(userDir, "placard/link/terminals.json");

  async function checkRestored(userDir) {
    const host = await startHost({}, { ...EVERY_EVENT, userDir });
    await host.shows(/^PIN\n\n {3}7 {2}Bolt$/);
    host.type("\te\n");
    await until(() => host.output2.some(({ placard }) => placard.event === "input"));
    const { payload, placard } = host.output2.at(-1);
    assert.deepEqual([payload, placard.selected], [{ pin: "" }, [{ action: "e", item: { id: 7, name: "Bolt" } }]]);
    assert.deepEqual(events(host).slice(0, 3), ["disconnect 0/0", "disconnect 0/5", "connect 0/0"]);
    await host.deliver("screen", { clear: true }, { terminal: "0/0" });
    assert.equal(host.text(), "Home");
    const terminals = (await host.deliver("screen", { listTerminals: true })).payload;
    assert.equal(terminals.find(({ terminal }) => terminal === "0/5").screen, "home");
  }

  it("bring screens back, without hidden values or anything that had a session", async () => {
    const userDir = temporaryFolder();
    const host = await startHost({}, { ...EVERY_EVENT, userDir });
    const hidden = { row: 2, col: 2, name: "key", length: 9, hidden: true, value: "SECRET-1" };
    await host.deliver("screen", { screen: "home", text: "Home", fields: [hidden] });
    await host.deliver("screen", { ...LIST, fields: [{ name: "pin", value: "SECRET-2" }] }, { terminal: "0/0" });
    await host.deliver("screen", "SECRET-3", { terminal: "0/5", session: { pin: "SECRET-4" } });
    await until(() => host.output2.length === 2);
    await host.stop();
    assert.doesNotMatch(readFileSync(stateFile(userDir), "utf8"), /SECRET/);
    await checkRestored(userDir);
  });

  it("save no screen that lists what a hidden field may hold", async () => {
    const userDir = temporaryFolder();
    const host = await startHost({}, { userDir });
    await host.deliver("screen", "Home");
    await host.deliver("screen", { ...LIST, fields: [{ name: "pin", choices: "SECRET" }] }, { terminal: "0/0" });
    await host.stop();
    assert.doesNotMatch(readFileSync(stateFile(userDir), "utf8"), /SECRET|PIN/);
  });

  it("bring back a long table, which was read in turns and kept its place among the messages", async () => {
    const userDir = temporaryFolder();
    const host = await startHost({}, { userDir });
    const table = Array.from({ length: 2000 }, (_, at) => ({ id: BigInt(at), price: at === 1999 ? "€" : "-" }));
    const payload = { table, select: true, page: 2 };
    const warnings = [];
    const turns = await turnsDuring(async () => {
      const sent = [host.deliver("screen", payload), host.deliver("screen", { notice: "After" })];
      warnings.push(...(await Promise.all(sent))[0].placard.warnings);
    });
    assert.ok(turns >= 60, `${turns} turns`);
    assert.match(warnings.join(), /"€" .* became "EUR"/);
    assert.match(host.text(), /^ {3}22 +-\n.*Page 2 of 91.*After$/s);
    await host.stop();
    const restarted = await startHost({}, { userDir });
    await restarted.shows(/Page 2 of 91/);
    restarted.type("x\n");
    assert.deepEqual((await restarted.nextInput()).placard.selected, [{ action: "x", item: { id: "22", price: "-" } }]);
  });

  it("open a file of format 1", async () => {
    const userDir = temporaryFolder();
    cpSync(join(__dirname, "terminals-1.json"), stateFile(userDir));
    await checkRestored(userDir);
  });
});
