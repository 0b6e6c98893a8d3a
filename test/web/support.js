const assert = require("node:assert/strict");
const { chromium } = require("playwright-core");
const { afterTest } = require("../support/cleanup");
const { QUIET } = require("../support/editor");
const { needs } = require("../support/needs");
const { startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 };

/** Gives a suite one Node-RED and one browser. `prepare` may add to Node-RED's options. */
function withBrowser(prepare = () => ({})) {
  const tasks = [];
  const errors = [];
  const keep = (task) => tasks.unshift(task);
  const suite = {
    /** Opens a page in a browser of its own, by default a phone's. */
    async open(path, options = PHONE) {
      const context = await suite.browser.newContext(options);
      afterTest(() => context.close());
      const page = await context.newPage();
      page.on("pageerror", (error) => errors.push(error.stack));
      await page.goto(suite.nodeRed.url + path);
      return Object.assign(page, {
        shows: (pattern) =>
          until(async () => {
            assert.match((await page.innerText("body")).replace(/\s+/g, " "), pattern);
            return true;
          }),
      });
    },
  };
  before(async function () {
    this.timeout(120_000);
    suite.browser = await chromium.launch({ executablePath: needs(this, "chromium"), args: QUIET });
    keep(() => suite.browser.close());
    suite.nodeRed = await startNodeRed({ keep, ...prepare(this, keep) });
  });
  afterEach(() => assert.deepEqual(errors.splice(0), []));
  after(async () => {
    for (const task of tasks) await task();
  });
  return suite;
}

/** Puts nodes on a tab. Config nodes stay off it. */
const onTab = (nodes) => [
  { id: "tab", type: "tab" },
  ...nodes.map((node) => (node.type === "placard-link" ? node : { z: "tab", x: 1, y: 1, wires: [], ...node })),
];

const inject = (id, payload, target, more) => ({
  id,
  type: "inject",
  props: [{ p: "payload" }],
  repeat: "",
  payload,
  payloadType: "str",
  wires: [[target]],
  ...more,
});

module.exports = { inject, onTab, withBrowser };
