// The rules that every node follows, shown on the Alpha nodes.
const assert = require("node:assert/strict");
const iconv = require("iconv-lite");
const helper = require("node-red-node-test-helper");
const sharp = require("sharp");
const sinon = require("sinon");
const { protocol } = require("../../dist/src/alpha/protocol");
const { afterTest } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");

const MANUAL = link("alpha", { memory: "manual" });
const textFlow = (form) => startFlow([MANUAL, node("text", "alpha-text", form)]);
const deadLink = async (settings) =>
  link("alpha", { transport: "tcp", host: "127.0.0.1", port: await freePort(), ...settings });

describe("a message going in", () => {
  it("keeps its properties, and ends once on the output and once at Complete", async () => {
    const flow = await textFlow();
    const { payload, topic, placard } = await flow.deliver("text", "Hello", { topic: "news" });
    assert.deepEqual([payload, topic, placard], ["Hello", "news", { delivery: "sent", warnings: [], virtual: true }]);
    await flow.refuse("text", null, "INVALID_PAYLOAD", /null/);
    assert.deepEqual([flow.output.length, flow.completed.length, flow.caught.length], [1, 1, 1]);
    assert.deepEqual(
      flow
        .statuses("text")
        .map(({ text }) => text)
        .slice(-2),
      ["virtual, sent", "virtual, invalid payload"],
    );
  });

  it("takes a bare payload as literal text", async () => {
    const flow = await textFlow();
    for (const [payload, shown] of [
      [21.5, "21.5"],
      [0, "0"],
      [false, "false"],
      ["[red]{{x}}", "[red]{{x}}"],
      [[{ text: "a" }, { text: "b", color: "green" }], "ab"],
      ["", ""],
      [Buffer.from("BMW 320i for sale today"), "BMW 320i for sale today"],
    ]) {
      await flow.deliver("text", payload);
      assert.equal(flow.text(), shown);
    }
    await flow.refuse(
      "text",
      await sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } })
        .png()
        .toBuffer(),
      "INVALID_PAYLOAD",
      /is a picture/,
    );
  });

  it("reads text as people save it", async () => {
    const flow = await textFlow();
    const text = "Café\r\n21°";
    const saved = [
      iconv.encode(text, "utf8"),
      iconv.encode(text, "utf8", { addBOM: true }),
      text.normalize("NFD"),
      `${text}\r\n`,
    ];
    for (const encoding of ["utf-16le", "utf-16be"])
      saved.push(iconv.encode(text, encoding), iconv.encode(text, encoding, { addBOM: true }));
    for (const payload of saved) {
      assert.deepEqual((await flow.deliver("text", payload)).placard.warnings, []);
      assert.equal(flow.text(), "Café\n21°");
    }
    assert.match((await flow.deliver("text", '{"text":"x"}')).placard.warnings[0], /json node/);
  });

  it("lets the form win, with a warning, and lets the payload fill the rest", async () => {
    const flow = await textFlow({ text: "Form", color: "green", font: "" });
    assert.deepEqual((await flow.deliver("text", Date.now())).placard.warnings, []);
    const { placard } = await flow.deliver("text", {
      text: "Payload",
      template: "x",
      color: "red",
      mode: "FLASH",
      speed: "2",
    });
    assert.deepEqual(
      placard.warnings.map((warning) => warning.split(" ")[0]),
      ["payload.text", "payload.template", "payload.color"],
    );
    assert.match(Buffer.from(flow.device().link.log.since(0).at(-1).hex, "hex").toString(), /\x1b c\x1c2\x16Form/);
  });

  it("names the field, the value and the remedy", async () => {
    const flow = await textFlow();
    await flow.refuse("text", { text: "x", colour: "red" }, "INVALID_PAYLOAD", /"colour".*Did you mean "color"/);
    await flow.refuse(
      "text",
      { text: "x", mode: "spin" },
      "INVALID_PAYLOAD",
      /mode is "spin", but must be one of hold, rotate/,
    );
    await flow.refuse("text", [{ text: "a" }, { text: "b", speed: 9 }], "INVALID_PAYLOAD", /text\[1\]\.speed is 9/);
    await flow.refuse("text", { text: null }, "INVALID_PAYLOAD", /text is null/);
    await flow.refuse("text", { text: "x", allowDangerous: true }, "INVALID_PAYLOAD", /Unknown field/);
    await flow.refuse("text", JSON.parse('{"__proto__": {"text": "x"}}'), "INVALID_PAYLOAD");
    await flow.refuse("text", "x".repeat(1_000_001), "TOO_LARGE", /1000000/);
    await flow.refuse("text", Array(20_001).fill({ text: "x" }), "TOO_LARGE", /20000/);
  });

  it("is only data for a form's template, and only a trigger with ignorePayload", async () => {
    const flow = await startFlow([
      MANUAL,
      node("text", "alpha-text", { template: "{{topic}} {{payload.count}}" }),
      node("quiet", "alpha-text", { text: "Fixed", ignorePayload: true }),
    ]);
    for (const [payload, shown] of [
      [{ count: "[red]", other: 1 }, "Line [red]"],
      ['{"count": 5}', "Line 5"],
      [Buffer.from('{"count": 6}'), "Line 6"],
    ]) {
      await flow.deliver("text", payload, { topic: "Line" });
      assert.equal(flow.text(), shown);
    }
    await flow.refuse("text", {}, "INVALID_PAYLOAD", /payload.count/, { topic: "Line" });
    assert.equal(flow.text(), "Line 6");
    await flow.deliver("quiet", { nonsense: null });
    assert.equal(flow.text(), "Fixed");
  });

  it("gives a form's template the context and the environment", async () => {
    const flow = await startFlow([
      MANUAL,
      node("text", "alpha-text", { template: "{{flow.line}} {{global[memory].shift}}" }),
      node("wrong", "alpha-text", { template: "{{flow.a b}}" }),
    ]);
    const context = helper.getNode("text").context();
    context.flow.set("line", 0);
    context.global.set("shift", "late", "memory");
    await flow.deliver("text", 1);
    assert.equal(flow.text(), "0 late");
    await flow.refuse("wrong", 1, "INVALID_PAYLOAD", /flow\.a b/);
  });

  it("ends at Catch if it is frozen, and so cannot take its outcome", async () => {
    const flow = await startFlow([MANUAL, node("text", "alpha-text"), node("preview", "placard-preview")]);
    for (const id of ["text", "preview"]) helper.getNode(id).receive(Object.freeze({ _msgid: id, payload: "x" }));
    await until(() => flow.caught.length === 2, 5000);
  });

  it("shows a payload's template its own values and nothing else", async () => {
    const flow = await textFlow();
    await flow.deliver("text", { template: "{{n}}", values: { n: 3 } });
    assert.equal(flow.text(), "3");
    for (const name of ["topic", "env.PATH", "payload.template"])
      await flow.refuse("text", { template: `{{${name}}}` }, "INVALID_PAYLOAD", /missing/, { topic: "secret" });
  });

  it("takes a command's main value, or the command, bare", async () => {
    const flow = await startFlow([
      MANUAL,
      node("set", "alpha-special", { command: "set-time", label: "stale" }),
      node("any", "alpha-special"),
    ]);
    await flow.deliver("set", new Date(2027, 0, 1, 14, 30).getTime());
    assert.deepEqual((await flow.deliver("any", "Read-Time")).payload, { time: "14:30" });
    await flow.refuse("any", {}, "INVALID_PAYLOAD", /command is missing: it must be one of/);
    assert.equal((await flow.deliver("any", { command: "reconnect" })).placard.delivery, "sent");
  });

  it("reconnects on any command node, and still refuses an unknown field", async () => {
    const flow = await startFlow([MANUAL, node("special", "alpha-special", { address: "01" })]);
    const before = await until(() => flow.device().link.wire);
    assert.equal((await flow.deliver("special", "Reconnect")).placard.delivery, "sent");
    assert.deepEqual([before.open, flow.device().link.wire.open], [false, true]);
    await flow.refuse("special", { command: "reconnect", host: "x" }, "INVALID_PAYLOAD", /"host"/);
  });

  it("takes a timestamp as a trigger where the main field has a default", async () => {
    const flow = await startFlow([MANUAL, node("read", "alpha-special", { command: "read-text" })]);
    assert.equal((await flow.deliver("read", Date.now())).payload.label, "A");
    assert.equal((await flow.deliver("read", 0)).payload.label, "0");
  });

  it("goes to another link only where the form allows it", async () => {
    const links = ["hall", "twin", "twin", "7"].map((name, at) => ({ ...MANUAL, id: `link${at}`, name }));
    const flow = await startFlow([
      MANUAL,
      ...links,
      node("free", "alpha-text", { allowRedirect: true }),
      node("text", "alpha-text"),
    ]);
    await flow.deliver("text", "own", { placardLink: "hall" });
    await flow.deliver("free", "other", { placardLink: "hall" });
    assert.deepEqual([flow.text(), flow.text("link0")], ["own", "other"]);
    await flow.deliver("free", "seventh", { placardLink: 7 });
    assert.equal(flow.text("link3"), "seventh");
    await flow.refuse("free", "x", "NO_LINK", /2 links have that name/, { placardLink: "twin" });
    await flow.refuse("free", "x", "NO_LINK", /must name a link/, { placardLink: "attic" });
  });

  it("gives the bytes with encodeOnly, in order", async () => {
    const form = { link: "", encodeOnly: true, model: "4120r" };
    const flow = await startFlow([node("text", "alpha-text", form), node("picture", "alpha-picture", form)]);
    const { payload, placard } = await flow.deliver("text", "HELLO");
    assert.deepEqual([payload.toString(), placard.delivery], ["\0\0\0\0\0\x01Z00\x02AA\x1b bHELLO\x04", "encoded"]);
    const create = (width) =>
      sharp({ create: { width, height: width, channels: 3, background: "red" } })
        .png()
        .toBuffer();
    const pictures = [await create(2000), await create(1)];
    await Promise.all(pictures.map((picture, topic) => flow.deliver("picture", picture, { topic })));
    assert.deepEqual(
      flow.output.slice(1).map(({ topic }) => topic),
      [0, 1],
    );
  });

  it("fails with NO_LINK if the link is missing, disabled or wrongly set up", async () => {
    const flow = await startFlow([
      { ...MANUAL, id: "off", d: true },
      link("alpha", { transport: "tcp" }),
      ...["gone", "off", "link"].map((id) => node(`to-${id}`, "alpha-text", { link: id })),
    ]);
    await flow.refuse("to-gone", "x", "NO_LINK");
    await flow.refuse("to-off", "x", "NO_LINK");
    await flow.refuse("to-link", "x", "NO_LINK", /host is missing/);
  });
});

describe("a message that has to wait", () => {
  it("ends pending or expired after maxWait, superseded by newer content, or refused by a full queue", async () => {
    const flow = await startFlow([
      await deadLink({ maxWait: "150", maxQueue: 2 }),
      node("text", "alpha-text"),
      node("special", "alpha-special"),
    ]);
    const ends = await Promise.all([
      flow.send("text", "old"),
      flow.send("text", "new"),
      flow.send("special", "beep"),
      flow.send("special", "beep"),
    ]);
    assert.deepEqual(
      ends.map(({ placard, error }) => error?.code ?? placard.delivery),
      ["superseded", "pending", "EXPIRED", "QUEUE_FULL"],
    );
    assert.match(ends[2].error.message, /refused the connection/);
    assert.equal(flow.statuses("text").at(-1).text, "disconnected");
  });

  it("goes on at once with waitFor accepted, and its failure is logged", async () => {
    const flow = await startFlow([await deadLink({ maxWait: 50 }), node("special", "alpha-special")]);
    assert.equal((await flow.deliver("special", { command: "beep", waitFor: "accepted" })).placard.delivery, "pending");
    await until(() => /accepted failed with EXPIRED/.test(flow.log().join()));
    assert.deepEqual([flow.output.length, flow.caught.length], [1, 0]);
  });

  it("stays with the link when only its node is redeployed", async () => {
    const flow = await startFlow([MANUAL, node("special", "alpha-special")]);
    flow.device().virtual.operate("unplugged", true);
    const waiting = flow.send("special", { command: "set-time", time: "09:15" });
    await until(() => flow.device().link.queue.length === 1);
    await flow.deploy([MANUAL, node("special", "alpha-special", { name: "renamed" })], "nodes");
    assert.equal((await waiting).placard.delivery, "pending");
    flow.device().virtual.operate("unplugged", false);
    assert.deepEqual((await flow.deliver("special", "read-time")).payload, { time: "09:15" });
  });

  it("is pending if a deploy comes while it is being prepared, but only if a link will keep it", async () => {
    const never = () => new Promise(() => {});
    const stubs = ["send", "encode"].map((name) => sinon.stub(protocol.nodes["alpha-text"], name).callsFake(never));
    afterTest(() => stubs.forEach((stub) => stub.restore()));
    const nodes = [MANUAL, node("text", "alpha-text"), node("bytes", "alpha-text", { link: "", encodeOnly: true })];
    const flow = await startFlow(nodes);
    void Promise.all([flow.send("text", "x"), flow.send("bytes", "x")]);
    await until(() => stubs.every(({ called }) => called));
    await flow.deploy(nodes);
    assert.deepEqual(
      flow
        .log()
        .join()
        .match(/stopped: [^.]*/g),
      ["stopped: 1 pending", "stopped: 1 CLOSED"],
    );
  });

  it("is accounted for in the log when a deploy stops the link, and display content comes back", async () => {
    const nodes = [node("special", "alpha-special"), node("text", "alpha-text")];
    const flow = await startFlow([await deadLink(), ...nodes]);
    void Promise.all([flow.send("special", "beep"), flow.send("text", "Kept")]);
    await until(() => flow.device().link.queue.length === 2);
    await flow.deploy([MANUAL, ...nodes]);
    assert.match(flow.log().join(), /had been accepted failed with CLOSED/);
    assert.match(flow.log().join(), /stopped: 1 pending/);
    await until(() => flow.text() === "Kept");
  });
});

describe("placard-preview", () => {
  it("emits a PNG and the characters, on change and on input", async () => {
    const flow = await startFlow([
      MANUAL,
      node("text", "alpha-text", { wires: [] }),
      node("preview", "placard-preview"),
    ]);
    void flow.send("text", "Hello");
    const { payload, placard } = await until(() => flow.output[0]);
    assert.deepEqual([(await sharp(payload).metadata()).format, placard], ["png", { text: "Hello", virtual: true }]);
    assert.deepEqual((await flow.deliver("preview", 1, { topic: "kept" })).payload, payload);
  });

  it("ends each message at Catch if its form is wrong", async () => {
    const flow = await startFlow([MANUAL, node("preview", "placard-preview", { interval: "soon" })]);
    await flow.refuse("preview", 1, "INVALID_PAYLOAD", /interval is "soon"/);
  });

  it("says that a real link needs its mirror", async () => {
    const flow = await startFlow([await deadLink(), node("preview", "placard-preview")]);
    await flow.refuse("preview", 1, "UNSUPPORTED", /mirror/);
  });
});
