// Drives Node-RED's editor in Chromium.
const assert = require("node:assert/strict");
const { join } = require("node:path");
const { chromium } = require("playwright-core");
const { needs } = require("./needs");
const { startNodeRed } = require("./node-red");
const { until } = require("./wait");

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const LAPTOP = { width: 1366, height: 768 };

/** Runs in the page. */
async function showDeployedFlows() {
  const { rev, flows } = await window.$.ajax({
    url: "flows",
    headers: { "Node-RED-API-Version": "v2" },
    dataType: "json",
  });
  RED.sidebar.show("info");
  RED.nodes.clear();
  RED.history.clear();
  RED.nodes.import(flows);
  RED.nodes.version(rev);
  RED.nodes.dirty(false);
  RED.workspaces.show(flows.find(({ type }) => type === "tab").id);
  RED.view.redraw();
}

class Editor {
  /** Uncaught errors of the page. */
  errors = [];

  constructor(nodeRed, browser, locale, dark) {
    Object.assign(this, { nodeRed, browser, locale, dark });
  }

  /**
   * Deploys the flows, on a tab of their own if they have none, and shows them in the editor. Loading the page takes
   * seconds, so a page that has no open form is used again, unless `reload` or `firstVisit` asks for a new one.
   */
  async load(nodes, { firstVisit = false, reload = firstVisit } = {}) {
    const place = (node, at) =>
      node.type === "placard-link" ? node : { z: "tab", x: 200, y: 60 + at * 60, wires: [], ...node };
    const hasTab = nodes.some(({ type }) => type === "tab");
    const flows = hasTab ? nodes : [{ id: "tab", type: "tab", label: "Test" }, ...nodes.map(place)];
    const isReused = !reload && this.page && (await this.page.locator(".red-ui-tray").count()) === 0;
    // An editor that knows no revision does not complain of another's deploy.
    if (isReused) await this.page.evaluate(() => RED.nodes.version(null));
    else await this.page?.close();
    await this.nodeRed.deploy(flows);
    if (isReused) await this.page.evaluate(showDeployedFlows);
    else await this.#openPage({ firstVisit });
  }

  async #openPage({ firstVisit }) {
    // One context for all pages, so that the browser fetches and compiles the editor once.
    this.context ??= await this.browser.newContext({ locale: this.locale, viewport: LAPTOP });
    this.page = await this.context.newPage();
    this.page.on("pageerror", (error) => this.errors.push(error.stack));
    await this.page.addInitScript(() => localStorage.clear());
    if (this.dark) await this.page.addInitScript(() => localStorage.setItem("view-dark-theme", "dark"));
    if (!firstVisit) await this.page.addInitScript(() => localStorage.setItem("placard-sidebar-introduced", "true"));
    await this.page.goto(this.nodeRed.url);
    await this.page.waitForFunction(
      () => window.RED?.workspaces?.active() && !document.querySelector("#red-ui-loading-progress")?.checkVisibility(),
    );
  }

  /** The open form that is on top. */
  get tray() {
    return this.page.locator(".red-ui-tray").last();
  }

  async open(id) {
    await this.page.evaluate((nodeId) => {
      const node = RED.nodes.node(nodeId);
      if (node._def.category === "config") RED.editor.editConfig("", node.type, nodeId);
      else RED.editor.edit(node);
    }, id);
    await this.tray.locator(".placard-fields, .placard-test").waitFor({ state: "attached" });
    await this.#settled();
  }

  /** A field's row on the open form. Of several with one name, as in a list, the last. */
  row(name, within = this.tray) {
    return within.locator(`[data-field="${name}"], [data-also="${name}"]`).last();
  }

  /** Fills in the open form as a user would, unfolding what is folded away. */
  async fill(values, within = this.tray) {
    for (const [name, value] of Object.entries(values)) {
      const row = this.row(name, within);
      for (const fold of await row.locator("xpath=ancestor::details").all()) {
        if ((await fold.getAttribute("open")) === null) await fold.locator("> summary").click();
      }
      if (await row.locator(".placard-code").count()) {
        await this.typeMarkup(value, row);
        continue;
      }
      const control = row.locator("select, textarea, input").first();
      const kind = await control.evaluate((element) => (element.tagName === "SELECT" ? "select" : element.type));
      if (kind === "select") await control.selectOption(String(value));
      else if (kind === "file") await control.setInputFiles(value);
      else if (kind !== "checkbox") await control.fill(String(value));
      else if (!Array.isArray(value)) await control.setChecked(value);
      else for (const choice of value) await row.locator(`input[value="${choice}"]`).check();
    }
  }

  /** Replaces the text in a code editor. */
  async typeMarkup(text, within = this.tray) {
    await within.locator(".placard-code .view-lines").click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.press("Delete");
    await this.page.keyboard.insertText(text);
  }

  /** Presses a button on the open form. */
  press(name, within = this.tray) {
    return within.getByRole("button", { name, exact: true }).click();
  }

  /** Opens a menu on the form, and chooses from it. */
  async choose(menu, item, within = this.tray) {
    await this.press(menu, within);
    await this.page.getByRole("menuitem", { name: item }).first().click();
  }

  /** Clicks a value in the form's sample. */
  pick(name) {
    return this.tray.locator(`.placard-leaf[data-name="${name}"]`).click();
  }

  /** Waits for the preview to show the form as it stands. */
  drawn() {
    return this.tray.locator('.placard-preview[data-state="drawn"]').waitFor();
  }

  /** The characters in the open form's preview. */
  previewText() {
    return this.tray.locator(".placard-preview img").getAttribute("alt");
  }

  /** Whether Node-RED counts a node as valid. */
  isValid(id) {
    return this.page.evaluate((nodeId) => RED.nodes.node(nodeId).valid, id);
  }

  /** Saves a screenshot for a person to look at, if `PLACARD_SCREENSHOTS` names a folder. */
  async photograph(name) {
    const folder = process.env.PLACARD_SCREENSHOTS;
    if (!folder) return;
    await until(async () => (await this.page.locator('.placard-preview[data-state="loading"]').count()) === 0);
    await this.page.screenshot({ path: join(folder, `${name}.png`) });
  }

  async save() {
    await this.#settled();
    const tray = await this.tray.elementHandle();
    await this.tray.locator("#node-dialog-ok, #node-config-dialog-ok").click();
    await until(() => tray.evaluate((element) => !element.isConnected));
  }

  /** Waits for the form on top to have slid in. */
  #settled() {
    return until(() => this.tray.evaluate((tray) => tray.style.right === "0px" && tray.getAnimations().length === 0));
  }

  async deploy() {
    const before = this.nodeRed.log.length;
    await this.page.locator("#red-ui-header-button-deploy").click();
    await until(() => /Started (flows|modified)/.test(this.nodeRed.log.slice(before)));
  }

  /** A node as the editor would export it. */
  exported(id) {
    return this.page.evaluate(
      (nodeId) => JSON.parse(JSON.stringify(RED.nodes.convertNode(RED.nodes.node(nodeId)))),
      id,
    );
  }

  /** Presses an inject node's button. */
  async inject(id) {
    assert.ok((await this.nodeRed.fetch("POST", `inject/${id}`)).ok);
  }

  /** Shows the sidebar, and gives a link's card in it. */
  async card(id) {
    await this.page.evaluate(() => RED.sidebar.show("placard"));
    const card = this.page.locator(`.placard-card[data-link="${id}"]`);
    await card.scrollIntoViewIfNeeded();
    return card;
  }
}

/** Starts Node-RED and a browser. `keep` is given each way to clean up. */
async function startEditor(
  context,
  keep,
  { locale = "en-US", dark = Boolean(process.env.PLACARD_DARK), ...options } = {},
) {
  const executablePath = needs(context, "chromium");
  const [nodeRed, browser] = await Promise.all([
    startNodeRed({ keep, ...options }),
    chromium.launch({ executablePath, args: QUIET }),
  ]);
  keep(() => browser.close());
  return new Editor(nodeRed, browser, locale, dark);
}

/** Gives a suite one editor, as `suite.editor`. A page error fails the test in which it happened. */
function withEditor(options) {
  const suite = {};
  const tasks = [];
  before(async function () {
    this.timeout(90_000);
    suite.editor = await startEditor(this, (task) => tasks.unshift(task), options);
  });
  afterEach(() => assert.deepEqual(suite.editor?.errors.splice(0) ?? [], []));
  after(async () => {
    for (const task of tasks) await task();
  });
  return suite;
}

module.exports = { QUIET, startEditor, withEditor };
