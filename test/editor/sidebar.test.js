const assert = require("node:assert/strict");
const { protocols } = require("../../scripts/descriptions");
const { tour } = require("../../scripts/tour");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");
const { inject } = require("./support");

/** Deletes a link that has a print job waiting, beside a printer called Bar. Gives the sidebar's card for that job. */
async function strandJob(editor, jobId) {
  const id = `away-${jobId}`;
  const away = link("escpos", { id, transport: "tcp", host: "127.0.0.1", port: await freePort() });
  const bar = link("escpos", { name: "Bar" });
  const form = { link: id, jobId: "{{payload}}", content: "Order {{payload}}", waitFor: "accepted" };
  await editor.load([away, bar, node("print", "escpos-print", form), inject("print", jobId)]);
  await editor.inject("to-print");
  await until(async () => (await editor.nodeRed.get("placard/links")).some(({ queued }) => queued === 1));
  await editor.load([bar]);
  await until(async () => (await editor.nodeRed.get("placard/stranded")).length === 1);
  await editor.card("link");
  const stranded = editor.page.locator(".placard-stranded");
  await stranded.getByText(`${jobId} · `).waitFor();
  return stranded;
}

describe("the sidebar", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("names a card as the link list does, sends a text, saves the picture, and tells of the last error", async () => {
    const { editor } = suite;
    await editor.load([link("alpha"), node("text", "alpha-text"), inject("text", { txet: "Hi" })]);
    const card = await editor.card("link");
    await card.locator("summary").getByText("Any Alpha sign (virtual)").waitFor();
    await card.getByLabel("Try a text").fill("Hello");
    await editor.page.keyboard.press("Enter");
    await card.locator('img[alt="Hello"]').waitFor();
    await editor.inject("to-text");
    await card.getByText('Unknown field "txet". Did you mean "text"?').waitFor();
    const [download] = await Promise.all([editor.page.waitForEvent("download"), editor.press("Save as PNG", card)]);
    assert.equal(download.suggestedFilename(), "Any Alpha sign (virtual).png");
    const widthOf = async () => (await card.locator("img").boundingBox()).width;
    const small = await widthOf();
    await editor.press("Enlarge", card);
    assert.ok((await widthOf()) > 2 * small);
    await editor.photograph("sidebar-enlarged");
    await editor.page.keyboard.press("Escape");
    await until(async () => (await widthOf()) === small);
    await editor.press("Edit the link", card);
    await editor.row("protocol").waitFor();
  });

  it("lists the jobs of a deleted link, and moves them to another printer", async () => {
    const { editor } = suite;
    const stranded = await strandJob(editor, "77");
    await editor.photograph("sidebar-stranded");
    await editor.choose("Move to", "Bar", stranded);
    await until(async () => (await editor.nodeRed.text("link")).startsWith("Order 77"));
    await stranded.waitFor({ state: "detached" });
  });

  it("asks before it discards the jobs of a deleted link", async () => {
    const { editor } = suite;
    const stranded = await strandJob(editor, "78");
    await editor.press("Discard", stranded);
    assert.equal((await editor.nodeRed.get("placard/stranded")).length, 1);
    await editor.press("Discard", editor.page.locator("#red-ui-notifications"));
    await stranded.waitFor({ state: "detached" });
    assert.deepEqual(await editor.nodeRed.get("placard/stranded"), []);
    assert.doesNotMatch(await editor.nodeRed.text("link"), /Order 78/);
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
    await card.getByText("Try a fault").click();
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

  it("opens the tour with every device live, and follows the selected node", async () => {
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
    await editor.photograph("sidebar-tour");

    // The last card is out of sight until a node of its link is selected.
    const last = editor.page.locator(`.placard-card[data-link="${links.at(-1).id}"]`);
    const bottom = () => last.evaluate((card) => card.getBoundingClientRect().bottom);
    assert.ok((await bottom()) > 768);
    const { id: nodeId } = tour().find((each) => each.link === links.at(-1).id);
    await editor.page.evaluate((id) => {
      RED.workspaces.show(RED.nodes.node(id).z);
      RED.view.select({ nodes: [RED.nodes.node(id)] });
    }, nodeId);
    await until(async () => (await bottom()) < 770);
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
