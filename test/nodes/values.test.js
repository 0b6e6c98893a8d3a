// Placeholders, conditions and rules on forms, and how outcomes show.
const assert = require("node:assert/strict");
const fc = require("fast-check");
const iconv = require("iconv-lite");
const helper = require("node-red-node-test-helper");
const sinon = require("sinon");
const { alpha, escpos } = require("../..");
const { Preparer } = require("../../dist/nodes/runtime/form/prepare");
const { nodes } = require("../../scripts/descriptions");
const { scan } = require("../escpos/support");
const { afterTest } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { check, hostileText } = require("../support/properties");
const { until } = require("../support/wait");

const signFlow = (form, settings) => startFlow([link("alpha", settings), node("node", "alpha-text", form)]);
const printFlow = (form, settings) => startFlow([link("escpos", settings), node("node", "escpos-print", form)]);
const status = (flow) => flow.statuses("node").at(-1);
const encoded = async (type, form, payload) => {
  const flow = await startFlow([node("node", type, { link: "", encodeOnly: true, ...form })]);
  const { payload: bytes } = await flow.deliver("node", payload);
  await flow.stop();
  return bytes;
};

describe("placeholders on a form", () => {
  it("print each order once, by the id in its message", async () => {
    const flow = await printFlow({ template: "{{payload.item}}", jobId: "{{payload.id}}" });
    const texts = [];
    for (const id of [1041, 1042, 1042]) {
      await flow.deliver("node", { id, item: `Tea ${id}` });
      texts.push(status(flow).text);
    }
    assert.deepEqual(texts, ["virtual, printed 1041", "virtual, printed 1042", "virtual, skipped: repeat"]);
    assert.deepEqual(flow.text().match(/Tea \d+/g), ["Tea 1041", "Tea 1042"]);
  });

  it("reach any depth", async () => {
    const form = { content: "x", footer: [{ qr: "http://127.0.0.1/o/{{payload.id}}" }] };
    const printer = escpos.createEmulator();
    printer.write(await encoded("escpos-print", form, { id: 1042 }));
    assert.equal((await scan(printer.render()))[0].text, "http://127.0.0.1/o/1042");
  });

  it("take numbers, choices, lists and pictures whole, and look inside JSON text", async () => {
    const image = { width: 8, height: 1, data: Buffer.alloc(32).fill("000000ff", "hex") };
    const rows = [["a", "b"]];
    const content = [
      { table: "{{payload.rows}}" },
      { image: "{{payload.image}}" },
      { text: "x", align: "{{payload.align}}" },
    ];
    assert.deepEqual(
      await encoded("escpos-print", { content, copies: "{{payload.n}}" }, { rows, image, n: "2", align: "RIGHT" }),
      await escpos.encodeReceipt({ content: [{ table: rows }, { image }, { text: "x", align: "right" }], copies: 2 }),
    );
    assert.deepEqual(
      await encoded("escpos-print", { content: "x", header: "{{payload}}" }, Buffer.from('[{"text":"Top"}]')),
      await escpos.encodeReceipt({ content: "x", header: [{ text: "Top" }] }),
    );
  });

  it("see the message, the context and the environment, and leave other braces and all brackets alone", async () => {
    process.env.PLACARD_SHIFT = "late";
    afterTest(() => delete process.env.PLACARD_SHIFT);
    const text =
      "[x] ({{other}}) {{topic}} {{msg.line}} {{flow.n | fixed 1}} {{env.PLACARD_SHIFT}} {{#payload}}{{n}};{{/payload}}";
    const flow = await printFlow({ content: text }, { locale: "de-DE" });
    helper.getNode("node").context().flow.set("n", 2);
    await flow.deliver("node", [{ n: 1 }, { n: 2 }], { topic: "T", line: 3 });
    assert.match(flow.text(), /^\[x\] \(\{\{other\}\}\) T 3 2,0 late 1;2;\n/);
  });

  it("keep a value inside an SVG as text", async () => {
    const svg = (text) =>
      `data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><desc>${text}</desc></svg>`;
    const bytes = await encoded(
      "escpos-print",
      { image: svg("{{payload.t}}") },
      { t: '</desc>%3Crect/><rect width="8" height="8"/><desc>' },
    );
    assert.deepEqual(bytes, await escpos.encodeReceipt(svg("")));
  });

  it("choose a command, and read a time in the link's zone", async () => {
    const form = { command: "{{topic}}", time: "{{payload.at}}" };
    const flow = await startFlow([link("alpha", { timeZone: "Asia/Tokyo" }), node("node", "alpha-special", form)]);
    await flow.deliver("node", { at: Date.UTC(2027, 0, 1, 5, 30) }, { topic: "set-time" });
    assert.deepEqual((await flow.deliver("node", 1, { topic: "read-time" })).payload, { time: "14:30" });
    await flow.refuse("node", 1, "NOT_ALLOWED", /allowDangerous/, { topic: "clear-memory" });
  });

  it("name the placeholder and the field of a missing or unfit value, and send nothing", async () => {
    const flow = await printFlow({
      content: [{ text: "x" }, { barcode: "{{payload.code}}", type: "ean13" }],
      copies: "{{payload.n}}",
    });
    await flow.refuse("node", { n: 1 }, "INVALID_PAYLOAD", /content\[1\]\.barcode needs \{\{payload\.code\}\}/);
    await flow.refuse(
      "node",
      { n: "many", code: "400638133393" },
      "INVALID_PAYLOAD",
      /copies is "many".*\{\{payload\.n\}\}/,
    );
    await flow.refuse("node", { n: 1, code: "abc" }, "INVALID_PAYLOAD", /barcode.*\{\{payload\.code\}\}/);
    assert.equal(flow.text(), "");
  });

  it("work in a payload's own template and in the library", async () => {
    const payload = { template: "{{t | fixed 1}}", values: { t: 26.04 }, rules: [{ when: "t >= 25", color: "red" }] };
    const expected = alpha.encodeText({ text: "26,0", color: "red" });
    assert.deepEqual(alpha.encodeText(payload, { locale: "de-DE" }), expected);
    const flow = await signFlow({}, { locale: "de-DE" });
    await flow.deliver("node", payload);
    assert.equal(flow.text(), "26,0");
  });
});

describe("conditions on a form", () => {
  it("set the fields of the first rule that holds, and fill in nothing for the others", async () => {
    const rules = [
      { when: "payload.fault", text: "{{payload.fault}}" },
      { when: "payload.t >= 25", color: "red" },
      { color: "green" },
    ];
    const form = { template: "{{payload.t | fixed 1}}", rules };
    for (const [payload, fields] of [
      [{ t: 24.94 }, { text: "24.9", color: "green" }],
      [{ t: "25" }, { text: "25.0", color: "red" }],
      [{ fault: "No sensor" }, { text: "No sensor" }],
    ]) {
      assert.deepEqual(await encoded("alpha-text", form, payload), alpha.encodeText(fields));
    }
  });

  it("leave a block out, whose placeholders are then not needed", async () => {
    const flow = await printFlow({
      content: [{ text: "A" }, { text: "Note: {{payload.note}}", when: "payload.note" }],
    });
    await flow.deliver("node", {});
    await flow.deliver("node", { note: "hot" });
    assert.equal(flow.text(), "A\n\fA\nNote: hot\n\f");
  });
});

describe("a payload beside a form", () => {
  it("is only a trigger for a finished form, but a misspelt field of an open one is still an error", async () => {
    const flow = await startFlow([
      link("alpha"),
      node("fixed", "alpha-text", { text: "Door open" }),
      node("open", "alpha-text", { color: "red" }),
      node("reset", "alpha-special", { command: "sync-clock" }),
      node("read", "alpha-special", { command: "read-text" }),
    ]);
    const reading = { temperature: 21.5, humidity: 40 };
    assert.deepEqual((await flow.deliver("fixed", reading)).placard.warnings, []);
    assert.equal(flow.text(), "Door open");
    await flow.deliver("reset", reading);
    await flow.refuse("open", reading, "INVALID_PAYLOAD", /Unknown field/);
    await flow.refuse("read", { lable: "B" }, "INVALID_PAYLOAD", /Did you mean "label"/);
  });

  it("gets a warning for a jobId that the form does not read, even in JSON text", async () => {
    const flow = await printFlow({ template: "{{payload.item}}" });
    for (const payload of [{ jobId: "77", item: "Tea" }, '{"jobId":"77","item":"Tea"}']) {
      assert.match((await flow.deliver("node", payload)).placard.warnings[0], /payload.jobId was not used/);
    }
  });
});

describe("a form that can never work", () => {
  for (const [protocol, type, form, reason] of [
    ["alpha", "alpha-text", { template: "[gren]Hi" }, /Did you mean \[green\]/],
    ["alpha", "alpha-text", { template: "{{#payload}}{{payload | fixd 1}}{{/payload}}" }, /unknown format/],
    ["alpha", "alpha-text", { text: "{{payload.toFixed(1)}}" }, /code and not a name/],
    ["alpha", "alpha-text", { rules: [{ when: "payload = 1", color: "red" }] }, /rules\[0\]\.when/],
    ["alpha", "alpha-text", { rules: [{ when: "payload > 1", color: "plaid" }] }, /"plaid"/],
    ["alpha", "alpha-text", { rules: [{ allowRedirect: true }] }, /Unknown field/],
    ["alpha", "alpha-special", { allowDangerous: "{{payload.ok}}" }, /takes no placeholder/],
    ["onbon", "onbon-command", { command: "discover", discoverHost: "{{payload.host}}" }, /takes no placeholder/],
    ["guide", "guide-listings", { timeZone: "London" }, /timeZone is "London"/],
    ["guide", "guide-command", { timeZone: "London" }, /timeZone is "London"/],
    ["escpos", "escpos-print", { content: [{ qr: "{{payload}}", correction: "x" }] }, /correction/],
    ["f8000", "f8000-screen", { template: "[qty__] {{payload}} [qty__]{{#payload}}!{{/payload}}" }, /name of another/],
    ["f8000", "f8000-screen", { template: "{{payload}} Remark: [remark:75]" }, /"remark" runs off the screen/],
    ["f8000", "f8000-screen", { fields: [{ row: 25, col: 1, text: "{{payload}}" }] }, /fields\[0\] is off the screen/],
    ["f8000", "f8000-screen", { fields: [{ row: 2, col: "75", name: "a", length: 9 }] }, /"a"\) runs off the screen/],
    [
      "onbon",
      "onbon-dynamic-area",
      { width: 64, widgets: [{ left: 60, width: 8, bar: "{{payload}}" }] },
      /widgets\[0\] needs 68 columns, but the area has 64/,
    ],
  ]) {
    it(`says so at deploy: ${JSON.stringify(form)}`, async () => {
      const flow = await startFlow([link(protocol), node("node", type, form)]);
      assert.equal(status(flow).text, "invalid form");
      assert.match(flow.log().join(), reason);
      await flow.refuse("node", 1, "INVALID_PAYLOAD", reason);
      assert.equal(status(flow).text, "invalid form");
    });
  }

  for (const [protocol, type, form, small, large] of [
    ["f8000", "f8000-screen", { template: "[row=30]{{payload}}." }, { rows: 24 }, { rows: 32 }],
    ["onbon", "onbon-dynamic-area", { widgets: [{ top: 40, bar: "{{payload}}" }] }, { height: 32 }, { height: 64 }],
  ]) {
    it(`is judged by its link's size, unless a message may choose another link: ${type}`, async () => {
      const model = protocol === "f8000" ? "tn3270" : "bx-5e1";
      const flow = await startFlow([link(protocol, { model, ...small }), node("node", type, form)]);
      assert.equal(status(flow).text, "invalid form");
      await flow.deploy([link(protocol, { model, ...large }), node("node", type, form)], "nodes");
      await flow.deliver("node", 1);
      await flow.deploy([link(protocol, { model, ...small }), node("node", type, { ...form, allowRedirect: true })]);
      assert.notEqual(status(flow).text, "invalid form");
    });
  }

  for (const form of [
    { template: "{{#payload}}[qty__]{{/payload}}{{^payload}}[qty__]{{/payload}}" },
    { template: "[red]Qty{{#payload}}![/red]{{/payload}}{{^payload}}[/red]{{/payload}}" },
    { template: "Remark: [remark:75]", fields: [{ name: "remark", length: "{{payload}}" }] },
    { template: "Remark: [remark:75]", fields: [{ name: "remark", wrap: true }] },
    { fields: [{ row: "{{payload}}", col: 1, name: "a", length: 80 }] },
    { fields: ["payload", "payload > 1"].map((when) => ({ row: 1, col: 2, name: "a", length: 5, when })) },
  ]) {
    it(`is not a screen that some message makes work: ${JSON.stringify(form)}`, async () => {
      const flow = await startFlow([link("f8000", { model: "tn3270" }), node("node", "f8000-screen", form)]);
      await flow.deliver("node", 1);
    });
  }

  it("is not one that only has a constant Job ID, which gets a warning", async () => {
    const flow = await printFlow({ jobId: "order" });
    assert.match(flow.log().join(), /same for every message/);
    await flow.deliver("node", "x");
    assert.deepEqual([status(flow).fill, flow.log().length], ["yellow", 1]);
  });
});

describe("a value from a message", () => {
  const SECRET = "s3cr3t";
  const prepare = (info, form, message) => {
    try {
      const preparer = new Preparer(info.protocol, { id: "node", type: info.type, ...form }, { outer: () => SECRET });
      return preparer.prepare({ ...message, secret: SECRET }, {}, () => {});
    } catch (error) {
      return { code: error.code };
    }
  };
  const expansions = fc.constantFrom("{{env.X}}", "{{msg.secret}}", "{{#msg.secret}}{{.}}{{/msg.secret}}");
  const text = fc.oneof(hostileText, expansions);
  const value = fc.oneof(
    text,
    fc.integer({ min: 0, max: 300 }),
    fc.boolean(),
    fc.array(fc.oneof(text, fc.record({ text })), { maxLength: 2 }),
    fc.record({ text, when: fc.constant("msg.secret") }),
  );

  for (const info of nodes.filter(({ protocol, inputs }) => protocol && inputs)) {
    it(`is read by every field of ${info.type} just as it would be in a payload`, () => {
      const sets = Object.entries(info.commands ?? { "": { fields: [] } });
      for (const [command, { fields }] of sets) {
        const base = command ? { command } : {};
        for (const { name, payloadOnly, choices = [] } of [...fields, ...(command === sets[0][0] ? info.fields : [])]) {
          if (payloadOnly || ["template", "rules"].includes(name) || info.type === "escpos-status") continue;
          const property = fc.property(
            choices.length ? fc.oneof(value, fc.constantFrom(...choices)) : value,
            (given) => {
              const direct = prepare(info, base, { payload: { [name]: given } });
              const through = prepare(info, { ...base, [name]: "{{msg.given}}" }, { given, payload: {} });
              assert.deepEqual([through.code, through.payload], [direct.code, direct.payload], `${command} ${name}`);
              assert.equal(through.request?.isAuthored(name, name) ?? false, false);
            },
          );
          check(property, 12);
        }
      }
    });
  }

  it("stays text between the form's own words", async () => {
    const flow = await printFlow({ content: "<{{payload.t}}>" });
    await flow.deliver("node", { t: "{{topic}} \x1b@[red]" }, { topic: SECRET });
    assert.equal(flow.text(), "<{{topic}} @[red]>\n\f");
  });

  it("brings no template that sees the message", async () => {
    const flow = await startFlow([link("onbon"), node("node", "onbon-dynamic-area", { pages: "{{payload}}" })]);
    await flow.refuse("node", [{ template: "{{topic}}" }], "INVALID_PAYLOAD", /missing/, { topic: SECRET });
  });

  it("opens no drawer without the permission, while the form's own does", async () => {
    const attempts = [
      [{ content: "x", drawer: "{{payload}}" }, true],
      [{ content: "{{payload}}" }, [{ drawer: true }]],
      [{ content: [{ text: "x" }, "{{payload}}"] }, { drawer: true }],
      [{ content: [{ drawer: "{{payload.a}}{{payload.b}}" }] }, { a: "tr", b: "ue" }],
      [{ content: "x", rules: [{ footer: "{{payload}}" }] }, { drawer: true }],
      [{ type: "escpos-command", command: "{{payload}}" }, "open-drawer"],
    ];
    const own = node("own", "escpos-print", {
      content: [{ text: "{{payload.t}}" }, { drawer: true, when: "payload.cash" }],
    });
    const flow = await startFlow([
      link("escpos"),
      own,
      ...attempts.map(([form], at) => node(`n${at}`, "escpos-print", form)),
    ]);
    for (const [at, [, payload]] of attempts.entries())
      await flow.refuse(`n${at}`, payload, "NOT_ALLOWED", /allowDrawer/);
    await flow.deliver("own", { t: "Paid", cash: true });
  });
});

describe("text in a Buffer", () => {
  const BORSCHT = iconv.encode("Борщ", "windows-1251");

  for (const form of [{}, { template: "{{payload}}" }, { content: [{ table: [["{{payload}}"]] }] }]) {
    it(`is read in its encoding, or guessed with a warning: ${JSON.stringify(form)}`, async () => {
      const flow = await startFlow([
        link("escpos", { model: "tm-t20" }),
        node("guess", "escpos-print", form),
        node("told", "escpos-print", { ...form, encoding: "windows-1251" }),
      ]);
      assert.match((await flow.deliver("guess", BORSCHT)).placard.warnings[0], /Windows-1252. Set encoding/);
      assert.deepEqual((await flow.deliver("told", BORSCHT)).placard.warnings, []);
      assert.match(flow.text(), /Борщ/);
    });
  }

  it("gets a warning if it was damaged before it came, and loses terminal colours without one", async () => {
    const flow = await signFlow();
    assert.match((await flow.deliver("node", "Caf\ufffd")).placard.warnings[0], /give a Buffer, and set encoding/);
    assert.deepEqual(
      [(await flow.deliver("node", Buffer.from("\x1b[1;32mOK\x1b[0m"))).placard.warnings, flow.text()],
      [[], "OK"],
    );
    await flow.refuse("node", Buffer.from("%PDF-1.7 ..."), "INVALID_PAYLOAD", /a PDF/);
    await flow.refuse(
      "node",
      Buffer.from(Array.from({ length: 999 }, (_, at) => at * 7)),
      "INVALID_PAYLOAD",
      /binary data/,
    );
  });
});

describe("outcomes", () => {
  it("show warnings in yellow, and log each distinct one once", async () => {
    const flow = await signFlow();
    for (const text of ["Жа", "аЖ", "Жаа"]) await flow.deliver("node", text);
    assert.deepEqual(
      [status(flow).fill, status(flow).text, flow.log().length],
      ["yellow", "virtual, sent, 2 warnings", 2],
    );
  });

  it("change the status at a bounded rate, and end on the last", async () => {
    const flow = await printFlow({ content: "x", jobId: "{{payload.id}}" });
    const clock = sinon.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldClearNativeTimers: true });
    afterTest(() => clock.restore());
    const before = flow.statuses("node").length;
    for (let id = 1; id <= 40; id++) await flow.deliver("node", { id });
    assert.ok(flow.statuses("node").length - before <= 6);
    clock.tick(1000);
    await until(() => status(flow).text === "virtual, printed 40", 2000);
  });

  it("give the debug sidebar an error's whole sentence, and Catch its code", async () => {
    const flow = await signFlow();
    const { error } = await flow.send("node", { text: "x", colour: "red" });
    assert.deepEqual(
      [error.code, error.message],
      ["INVALID_PAYLOAD", 'Error: Unknown field "colour". Did you mean "color"?'],
    );
    const [failure] = helper.getNode("node").error.lastCall.args;
    assert.equal(helper._RED.util.encodeObject({ msg: failure }).msg, error.message);
  });
});
