const assert = require("node:assert/strict");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { nodes, protocols } = require("../../scripts/descriptions");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");
const { inject } = require("./support");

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
      assert.doesNotMatch(await editor.tray.textContent(), /common\.|editor\.|\.fields\.|__[a-z]+__/);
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
    await editor.row("ttl").getByText("Give a time from").waitFor();
    assert.equal(await editor.tray.locator(".placard-fold[open] > summary").textContent(), "Schedule");
    assert.equal(await editor.row("counter").locator("input").first().getAttribute("placeholder"), "1 to 5");
    await editor.fill({ ttl: "" });
    await editor.row("template").getByText("Did you mean [green]").waitFor();
    await editor.fill({ template: "[picture=L]Café [string=7]° [time]", color: "amber", mode: "hold" });
    await until(async () => /^Café °/.test(await editor.previewText()));
    await editor.save();
    await editor.open("alpha-string");
    await editor.fill({ label: "7" });
    await until(async () => (await editor.previewText()) === "21");
    await editor.save();
    await editor.open("alpha-picture");
    await editor.fill({ label: "L", image: require.resolve("../../icons/placard-alpha.svg") });
    await editor.row("image").locator("img").waitFor();
    await editor.save();
    await editor.open("alpha-special");
    await editor.tray.getByLabel("Sample").selectOption("none");
    await editor.fill({ command: "read-picture" });
    await editor.tray.getByText('answers: {"label":"A","width":7').waitFor();
    await editor.fill({ command: "set-date" });
    await editor.tray.getByText("Each message must supply: Date").waitFor();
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
      const inputs = editor.row(name).locator("input:checked, input[type=text]:visible");
      assert.deepEqual(await inputs.evaluateAll((all) => all.map(({ value }) => value)), shown);
      await editor.save();
    }
  });

  it("opens every form of the examples, and saves it as it was", async () => {
    const { editor } = suite;
    const folder = join(__dirname, "../../examples");
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".json"));
    const designed = ["alpha-text", "escpos-print", "f8000-screen", "guide-listings", "onbon-dynamic-area"];
    const stored = files.flatMap((name) => require(join(folder, name))).filter(({ type }) => designed.includes(type));
    // The fullest form of each type stands for the rest.
    const fullest = designed.map((type) => {
      const [form] = stored
        .filter((each) => each.type === type)
        .sort((a, b) => JSON.stringify(b).length - JSON.stringify(a).length);
      return {
        ...form,
        id: type,
        link: nodes.find((each) => each.type === type).protocol,
        z: "tab",
        g: undefined,
        wires: [],
      };
    });
    await editor.load([
      ...Object.keys(protocols).map((protocol) =>
        link(protocol, { id: protocol, ...(protocol === "onbon" && { width: 192, height: 96 }) }),
      ),
      ...fullest,
    ]);
    for (const { id } of fullest) {
      const before = await editor.exported(id);
      await editor.open(id);
      for (const line of await editor.tray.locator(".placard-entry-line").all()) await line.dispatchEvent("click");
      await editor.photograph(`stored-${id}`);
      await editor.save();
      assert.deepEqual(await editor.exported(id), before);
    }
  });

  it("puts an error under its field in the form's words, and marks the node until it is mended", async () => {
    const { editor } = suite;
    await editor.load([
      link("alpha"),
      link("guide", { id: "box" }),
      link("onbon", { id: "screen" }),
      node("text", "alpha-text"),
      inject("text", { t: 21 }),
      node("zone", "guide-listings", { link: "box", timeZone: "London" }),
      node("code", "alpha-text", { label: "B", template: "{{payload.toFixed(1)}}" }),
      node("other", "alpha-text", { link: "box" }),
      node("wide", "onbon-dynamic-area", { link: "screen", text: "Hi" }),
      node("off", "onbon-dynamic-area", { link: "screen", text: "Hi", area: 1, top: 40 }),
    ]);
    for (const id of ["zone", "code", "other", "off"]) await until(async () => !(await editor.isValid(id)));
    const fault = editor.row("template").locator(".placard-fault");
    await editor.open("text");
    await editor.typeMarkup("{{payload.temp}}");
    await fault.getByText(/^Text .*\{\{payload\.temp\}\}/).waitFor();
    await editor.typeMarkup("[gren]Hi");
    await fault.getByText(/^Text has the unknown tag .* Did you mean \[green\]/).waitFor();
    await editor.photograph("fault");
    await editor.save();
    await until(async () => !(await editor.isValid("text")));
    await editor.open("text");
    await editor.typeMarkup("[green]Hi");
    await editor.drawn();
    await editor.save();
    assert.equal(await editor.isValid("text"), true);

    // Only running this form shows its fault.
    await editor.open("wide");
    await editor.fill({ width: 200 });
    await editor.tray.locator(".placard-preview .placard-error").waitFor();
    await editor.save();
    await until(async () => !(await editor.isValid("wide")));
  });

  it("takes any field from the message or the context, and a time in any unit", async () => {
    const { editor } = suite;
    const form = { text: "Hi", speed: "{{flow.speed}}", ttl: 90_000 };
    await editor.load([link("alpha"), node("text", "alpha-text", form), inject("text", { shade: "amber" })]);
    await editor.open("text");
    assert.equal(await editor.row("ttl").locator("input").first().inputValue(), "90");
    assert.equal(await editor.row("ttl").locator("option:checked").textContent(), "s");
    await editor.row("ttl").getByLabel("Unit").selectOption({ label: "min" });
    await editor.row("color").locator("select").focus();
    await editor.pick("payload.shade");
    await editor.row("mode").getByLabel("Where the value comes from").click();
    await editor.page.locator(".red-ui-typedInput-options:visible").getByText("global.").click();
    await editor.row("mode").getByLabel("Name of the value").fill("effect");
    await editor.drawn();
    await editor.photograph("sources");
    await editor.save();
    const { speed, ttl, color, mode } = await editor.exported("text");
    assert.deepEqual(
      { speed, ttl, color, mode },
      { speed: "{{flow.speed}}", ttl: 90 * 60_000, color: "{{payload.shade}}", mode: "{{global.effect}}" },
    );
  });

  it("saves a pasted sample with the node, and sends it with the form before any deploy", async () => {
    const { editor } = suite;
    const markup = '<img src=x onerror="window.broken=1">';
    await editor.load([link("alpha"), node("text", "alpha-text")]);
    await editor.open("text");
    await editor.press("Edit");
    await editor.page.keyboard.insertText(JSON.stringify({ n: 7, [markup]: markup }));
    await editor.press("Save as the sample");
    await editor.tray.getByText("does not say which of its values to show").waitFor();
    await editor.pick("payload.n");
    await editor.press("Value");
    await editor.page.keyboard.press("Escape");
    await editor.press("Send now");
    await editor.tray.getByText("Sent.").waitFor();
    assert.equal(await editor.nodeRed.text("link"), "7");
    await editor.save();
    assert.equal(JSON.parse((await editor.exported("text")).sample).payload.n, 7);
    assert.equal(await editor.page.evaluate(() => window.broken), undefined);
  });

  it("is found in the palette by a device's make, and loads its forms only when one opens", async () => {
    const { editor } = suite;
    await editor.load([link("alpha"), node("text", "alpha-text")], { reload: true });
    const hasForms = () =>
      editor.page.evaluate(() =>
        performance.getEntriesByType("resource").some(({ name }) => name.endsWith("/forms.js")),
      );
    const makes = {
      led: "onbon-command",
      betabrite: "alpha-text",
      epson: "escpos-print",
      thermal: "escpos-print",
      3270: "f8000-screen",
      prevue: "guide-listings",
    };
    for (const [word, type] of Object.entries(makes)) {
      await editor.page.locator("#red-ui-palette-search input").fill("");
      await editor.page.locator("#red-ui-palette-search input").pressSequentially(word);
      await editor.page.locator('.red-ui-palette-node[data-palette-type="inject"]').waitFor({ state: "hidden" });
      await editor.page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`).waitFor();
    }
    assert.equal(await hasForms(), false);
    await editor.open("text");
    assert.equal(await hasForms(), true);
  });
});
