// Drives Node-RED's editor in Chromium.
const assert = require("node:assert/strict");
const { chromium } = require("playwright-core");
const { needs } = require("./needs");
const { startNodeRed } = require("./node-red");
const { until } = require("./wait");

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

class Editor {
  /** Uncaught errors of the page. */
  errors = [];

  constructor(nodeRed, browser, locale, dark) {
    Object.assign(this, { nodeRed, browser, locale, dark });
  }

  /** Deploys the flows, on a tab of their own if they have none, and loads the editor afresh. */
  async load(nodes, { firstVisit = false } = {}) {
    const place = (node, at) =>
      node.type === "placard-link" ? node : { z: "tab", x: 200, y: 60 + at * 60, wires: [], ...node };
    const hasTab = nodes.some(({ type }) => type === "tab");
    await this.nodeRed.deploy(hasTab ? nodes : [{ id: "tab", type: "tab", label: "Test" }, ...nodes.map(place)]);
    await this.page?.close();
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 1000 }, locale: this.locale });
    this.page.on("pageerror", (error) => this.errors.push(error.stack));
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
    await this.tray.locator(".placard-row").first().waitFor({ state: "attached" });
    await this.#settled();
  }

  /** A field's row on the open form. Of several with one name, as in a list, the last. */
  row(name) {
    return this.tray.locator(`[data-field="${name}"]`).last();
  }

  /** Fills in the open form as a user would, unfolding what is folded away. */
  async fill(values) {
    for (const [name, value] of Object.entries(values)) {
      const folded = this.tray.locator(`details:not([open]):has([data-field="${name}"]) > summary`);
      if (await folded.count()) await folded.last().click();
      const control = this.row(name).locator("select, textarea, input").first();
      const kind = await control.evaluate((element) => (element.tagName === "SELECT" ? "select" : element.type));
      if (kind === "select") await control.selectOption(String(value));
      else if (kind === "file") await control.setInputFiles(value);
      else if (kind !== "checkbox") await control.fill(String(value));
      else if (!Array.isArray(value)) await control.setChecked(value);
      else for (const choice of value) await this.row(name).locator(`input[value="${choice}"]`).check();
    }
  }

  /** The characters in the open form's preview. */
  previewText() {
    return this.tray.locator(".placard-preview img").getAttribute("alt");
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
async function startEditor(context, keep, { locale = "en-US", dark = false, ...options } = {}) {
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
