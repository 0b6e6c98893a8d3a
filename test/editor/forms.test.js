const assert = require("node:assert/strict");
const { nodes, protocols } = require("../../scripts/descriptions");
const { tour } = require("../../scripts/tour");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { freePort, tcpDevice } = require("../support/peers");
const { until } = require("../support/wait");

const inject = (target, payload) => ({
  id: `to-${target}`,
  type: "inject",
  repeat: "",
  props: [{ p: "payload" }],
  payload,
  payloadType: "str",
  wires: [[target]],
});
const shownFields = (editor) =>
  editor.tray.locator("[data-field]").evaluateAll((rows) => rows.map((row) => row.dataset.field));

describe("the editor", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("opens and saves every form without changing the flow, and shows no raw key", async () => {
    const { editor } = suite;
    const links = Object.keys(protocols).map((protocol) =>
      link(protocol, { id: `${protocol}-link`, timeout: "${WAIT}", maxQueue: "50" }),
    );
    const forms = nodes.map(({ type, protocol }) => node(type, type, { link: `${protocol || "alpha"}-link` }));
    forms.push(
      node("filled", "alpha-text", {
        link: "alpha-link",
        name: "",
        text: [{ text: "a" }],
        color: "#00a0ff",
        speed: 2,
        days: "weekdays",
        priority: false,
        ttl: "5000",
      }),
    );
    await editor.load([...links, ...forms]);
    for (const { id } of [...links, ...forms]) {
      const before = await editor.exported(id);
      await editor.open(id);
      assert.doesNotMatch(await editor.tray.textContent(), /common\.|\.fields\.|__\w+__/);
      await editor.save();
      assert.deepEqual(await editor.exported(id), before);
      assert.deepEqual(
        await editor.page.evaluate((own) => [RED.nodes.node(own).valid, !!RED.nodes.node(own).changed], id),
        [true, false],
        id,
      );
    }
  });

  it("lays out the form of every command and transport within the tray", async () => {
    const { editor } = suite;
    const commandNodes = nodes.filter(({ commands }) => commands);
    await editor.load([link("alpha"), ...commandNodes.map(({ type }) => node(type, type, { link: "" }))]);
    /** Goes through a list's choices, and gives those for which the form is empty or sticks out. */
    const faultyChoices = (name, choices) =>
      editor.tray.evaluate(
        (tray, [field, values]) =>
          values.filter((value) => {
            window.$(`[data-field="${field}"] select`, tray).first().val(value).trigger("change");
            for (const fold of tray.querySelectorAll("details")) fold.open = true;
            const form = tray.querySelector(".placard-form, .placard-link-form");
            return (
              form.scrollWidth > form.clientWidth + 1 ||
              form.querySelector(`[data-field="${field}"] select`).value !== value
            );
          }),
        [name, choices],
      );
    for (const { type, commands } of commandNodes) {
      await editor.open(type);
      assert.deepEqual(await faultyChoices("command", Object.keys(commands)), [], type);
      await editor.save();
    }
    await editor.open("link");
    for (const [protocol, { transports }] of Object.entries(protocols)) {
      await editor.fill({ protocol });
      assert.deepEqual(await faultyChoices("transport", transports), [], protocol);
    }
  });

  it("fills in each Alpha form, previews it, deploys, and shows it in the sidebar", async () => {
    const { editor } = suite;
    const types = ["alpha-text", "alpha-string", "alpha-picture", "alpha-special"];
    await editor.load([link("alpha"), ...types.flatMap((type) => [node(type, type), inject(type, "21")])]);
    await editor.open("alpha-text");
    await editor.fill({ template: "[gren]x", ttl: "soon" });
    await editor.row("ttl").locator(".input-error").waitFor();
    assert.equal(await editor.tray.locator("details[open] > summary").textContent(), "When it shows");
    assert.equal(await editor.row("counter").locator("input").getAttribute("placeholder"), "1 to 5");
    await editor.fill({ ttl: "" });
    await editor.tray.getByText("Did you mean [green]").waitFor();
    await editor.fill({ template: "[picture=L]Café [string=7]° [time]", color: "amber", mode: "hold" });
    await until(async () => /^Café °/.test(await editor.previewText()));
    await editor.save();
    await editor.open("alpha-string");
    await editor.fill({ label: "7" });
    await until(async () => (await editor.previewText()) === "123");
    await editor.save();
    await editor.open("alpha-picture");
    await editor.fill({ label: "L", image: require.resolve("../../icons/placard-alpha.svg") });
    await editor.row("image").locator("img").waitFor();
    await editor.save();
    await editor.open("alpha-special");
    await editor.fill({ command: "read-picture" });
    await editor.tray.getByText('answers: {"label":"A","width":7').waitFor();
    await editor.fill({ command: "set-date" });
    await editor.tray.getByText("Each message must supply: date").waitFor();
    assert.equal(await editor.tray.locator(".placard-screen").isVisible(), false);
    await editor.fill({ command: "set-date", date: "2027-12-31" });
    await editor.fill({ command: "set-time", time: "09:41" });
    await until(async () => (await editor.previewText()) === "9:41 AM");
    await editor.save();
    assert.equal("date" in (await editor.exported("alpha-special")), false);
    await editor.deploy();
    for (const type of types) await editor.inject(`to-${type}`);
    await (await editor.card("link")).locator('img[alt="Café 21° 9:41 AM"]').waitFor();
    assert.ok(
      (await editor.nodeRed.get("placard/links/link/log")).some(({ meaning }) => meaning.startsWith("write-picture")),
    );
  });

  it("gives a first result on each device by the README's steps, offering only links of its protocol", async () => {
    const { editor } = suite;
    const types = ["alpha-text", "escpos-print", "guide-command", "f8000-screen", "onbon-dynamic-area"];
    await editor.load(
      types.flatMap((type) => [node(`first-${type}`, type, { link: "" }), inject(`first-${type}`, "Hello")]),
    );
    for (const type of types) {
      await editor.open(`first-${type}`);
      if (type === "guide-command") await editor.fill({ command: "local-ad" });
      assert.deepEqual(
        await editor.tray
          .locator("#node-input-link option")
          .evaluateAll((options) => options.map(({ value }) => value)),
        ["_ADD_"],
      );
      await editor.tray.locator("#node-input-btn-link-add").click();
      await editor.tray.locator('[data-field="protocol"]').waitFor();
      await editor.save();
      await editor.save();
    }
    await editor.deploy();
    const links = await editor.nodeRed.get("placard/links");
    assert.deepEqual(
      links.map(({ protocol }) => protocol),
      Object.keys(protocols),
    );
    for (const [at, { id, protocol }] of links.entries()) {
      const look = () => editor.nodeRed.get(`placard/links/${id}/picture?still=true`);
      const before = await look();
      await editor.inject(`to-first-${types[at]}`);
      await until(async () =>
        protocol === "onbon" ? (await look()).picture !== before.picture : (await look()).text.includes("Hello"),
      );
    }
  });

  it("shows only what a transport needs, and explains a failed test", async () => {
    const { editor } = suite;
    const silent = await tcpDevice();
    await editor.load([link("alpha"), node("text", "alpha-text")]);
    await editor.open("link");
    assert.deepEqual(
      (await shownFields(editor)).filter((name) => ["path", "baudRate", "gap"].includes(name)),
      [],
    );
    const test = async (values, answer) => {
      await editor.fill(values);
      await editor.tray.locator(".placard-test button").click();
      await editor.tray.locator(".placard-test").getByText(answer).waitFor();
    };
    await test({ transport: "serial", path: "/dev/no-such-port", baudRate: 31_250 }, "no such port");
    assert.equal((await shownFields(editor)).includes("host"), false);
    await test({ transport: "tcp", host: "127.0.0.1", port: await freePort() }, "refused");
    await test({ port: silent.port, timeout: 50 }, "no reply");
    assert.equal(await editor.row("gap").locator("input").getAttribute("placeholder"), "250");
  });

  it("drops a real device's address when the link turns virtual, and keeps the focus on the list", async () => {
    const { editor } = suite;
    for (const change of [{ protocol: "escpos" }, { transport: "virtual" }]) {
      await editor.load([link("alpha", { transport: "tcp", host: "127.0.0.1", port: await freePort() })]);
      await editor.open("link");
      await editor.fill(change);
      await editor.row(Object.keys(change)[0]).locator("select:focus").waitFor();
      await editor.save();
      const { host, port } = await editor.exported("link");
      assert.deepEqual([host, port], [undefined, undefined]);
    }
  });

  it("shows a list of ticks in whichever spelling the flow has it", async () => {
    const { editor } = suite;
    await editor.load([
      link("alpha"),
      node("numbers", "onbon-command", { link: "", command: "delete", areas: [1, 2] }),
      node("capitals", "alpha-text", { days: "Monday, Friday" }),
      node("word", "alpha-text", { days: "weekdays" }),
      node("variable", "alpha-text", { days: "${DAYS}" }),
    ]);
    for (const [id, name, shown] of [
      ["numbers", "areas", ["1", "2"]],
      ["capitals", "days", ["monday", "friday"]],
      ["word", "days", ["weekdays"]],
      ["variable", "days", ["${DAYS}"]],
    ]) {
      await editor.open(id);
      const inputs = editor.row(name).locator("input:checked, input[type=text]");
      assert.deepEqual(await inputs.evaluateAll((all) => all.map(({ value }) => value)), shown);
      await editor.save();
    }
  });

  it("unplugs a virtual device, cancels a waiting job, and keeps payloads as text", async () => {
    const { editor } = suite;
    const markup = '<img src=x onerror="window.broken=1">';
    await editor.load([
      link("alpha", { name: markup }),
      node("text", "alpha-text"),
      inject("text", markup),
      node("beep", "alpha-special", { command: "beep" }),
      inject("beep", ""),
    ]);
    const card = await editor.card("link");
    await card.getByLabel("Unplugged").check();
    await card.getByText("is unplugged").waitFor();
    await editor.inject("to-beep");
    await editor.inject("to-text");
    await card.getByText("In the queue: 2").waitFor();
    await card.getByRole("button", { name: "Cancel" }).click();
    await until(() => editor.nodeRed.log.includes("cancelled in the sidebar"));
    await card.getByLabel("Unplugged").uncheck();
    await card.getByText("Wire log").click();
    await card.locator(".placard-log-out", { hasText: "onerror" }).getByText("01 5A 30 30 02 41 41").waitFor();
    assert.deepEqual(
      [await card.locator("img").count(), await editor.page.evaluate(() => window.broken)],
      [1, undefined],
    );
  });

  it("opens the tour with every device live, and the sidebar showing", async () => {
    const { editor } = suite;
    await editor.load(tour(), { firstVisit: true });
    await editor.page.locator('.placard-card img[alt="Café 21°"]').waitFor();
    const links = await editor.nodeRed.get("placard/links");
    assert.deepEqual(
      links.map(({ protocol }) => protocol),
      Object.keys(protocols),
    );
    for (const { id } of links)
      await until(async () => (await editor.nodeRed.get(`placard/links/${id}/log`)).some(({ kind }) => kind === "out"));
  });

  it("asks for no picture of a folded device, and for nothing while the sidebar is hidden", async () => {
    const { editor } = suite;
    await editor.load([link("alpha"), node("text", "alpha-text", { mode: "rotate" }), inject("text", "Moving")]);
    await editor.inject("to-text");
    const card = await editor.card("link");
    await card.locator('img[alt="Moving"]').waitFor();
    // The page itself counts, so that a request made just before cannot be reported just after.
    const requestsAfter = async (action) => {
      await editor.page.evaluate(action);
      return editor.page.evaluate(async () => {
        const paths = new Set();
        window.$(document).on("ajaxSend.count", (_event, _request, { url }) => paths.add(url));
        await new Promise((resolve) => setTimeout(resolve, 1000));
        window.$(document).off("ajaxSend.count");
        return [...paths].filter((path) => path.startsWith("placard/"));
      });
    };
    const whileFolded = await requestsAfter(() => (document.querySelector(".placard-card").open = false));
    assert.doesNotMatch(whileFolded.join(), /picture/);
    await card.locator("summary").first().click();
    assert.deepEqual(await requestsAfter(() => RED.sidebar.show("info")), []);
  });
});
