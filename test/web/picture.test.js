// The live picture, inside a real FlowFuse Dashboard.
const assert = require("node:assert/strict");
const { existsSync, mkdirSync, symlinkSync } = require("node:fs");
const { join } = require("node:path");
const sinon = require("sinon");
const { PICTURE_ROUTES } = require("../../dist/nodes/runtime/web/live-picture");
const { createServer } = require("node:http");
const { once } = require("node:events");
const { afterTest, temporaryFolder } = require("../support/cleanup");
const { link, node, startFlow } = require("../support/flow");
const { missing } = require("../support/needs");
const { until } = require("../support/wait");
const { inject, onTab, withBrowser } = require("./support");

const DASHBOARD = join(__dirname, "../../.side/dashboard/node_modules/@flowfuse/node-red-dashboard");

function installDashboard(context, keep) {
  if (!existsSync(DASHBOARD)) {
    missing(
      context,
      "FlowFuse Dashboard is missing: npm install --prefix .side/dashboard @flowfuse/node-red-dashboard@1",
    );
  }
  const userDir = temporaryFolder(keep);
  mkdirSync(join(userDir, "node_modules/@flowfuse"), { recursive: true });
  symlinkSync(DASHBOARD, join(userDir, "node_modules/@flowfuse/node-red-dashboard"));
  return { userDir };
}

const COLORS = {
  surface: "#ffffff",
  primary: "#0094ce",
  bgPage: "#eeeeee",
  groupBg: "#ffffff",
  groupOutline: "#cccccc",
};

const frameFor = (name) =>
  `<iframe src="../placard/${name}/" title="Board" style="width: 100%; height: 160px; border: 0"></iframe>`;

/** A dashboard whose one page has this HTML, beside these nodes. */
const dashboard = (format, nodes) => [
  { id: "base", type: "ui-base", name: "Dashboard", path: "/dashboard" },
  { id: "theme", type: "ui-theme", name: "Theme", colors: COLORS },
  { id: "page", type: "ui-page", name: "Floor", ui: "base", path: "/floor", layout: "grid", theme: "theme" },
  { id: "group", type: "ui-group", name: "Line 3", page: "page", width: 6, height: 1 },
  ...onTab([{ id: "frames", type: "ui-template", group: "group", templateScope: "local", format }, ...nodes]),
];

describe("a live picture in FlowFuse Dashboard", function () {
  this.timeout(180_000);
  const suite = withBrowser(installDashboard);

  it("follows its device, keeps its text as text, and comes back after a deploy", async () => {
    const { nodeRed } = suite;
    const flows = (settings) =>
      dashboard(frameFor("board"), [
        { id: "link", type: "placard-link", protocol: "alpha", webName: "board", ...settings },
        { id: "area", type: "alpha-text", link: "link", mode: "hold" },
        inject("first", '"><b>OK</b>', "area"),
        inject("second", "Stop", "area"),
      ]);
    await nodeRed.deploy(flows({ model: "betabrite" }));
    const page = await suite.open("dashboard/floor", { viewport: { width: 1000, height: 500 } });
    const inner = page.frameLocator("iframe");
    const picture = () =>
      inner.locator("img").evaluate((image) => {
        const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
        canvas.drawImage(image, 0, 0);
        const { data } = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
        return {
          text: image.alt,
          width: image.naturalWidth,
          lit: data.filter((value, at) => at % 4 === 0 && value > 200).length,
        };
      });
    const blank = await until(picture);
    await nodeRed.fetch("POST", "inject/first");
    await until(async () => (await picture()).lit > blank.lit);
    assert.deepEqual([(await picture()).text, await inner.locator("b").count()], ['"><b>OK</b>', 0]);

    await nodeRed.deploy(flows({ model: "4120c" }));
    await nodeRed.fetch("POST", "inject/second");
    await until(async () => (await picture()).text === "Stop" && (await picture()).width !== blank.width);
  });

  it("follows more devices than a browser has connections", async () => {
    const { nodeRed } = suite;
    const names = Array.from({ length: 8 }, (_, at) => `sign${at}`);
    const signs = names.flatMap((name) => [
      { id: `${name}-link`, type: "placard-link", protocol: "alpha", webName: name },
      { id: `${name}-text`, type: "alpha-text", link: `${name}-link`, mode: "hold" },
    ]);
    const stop = inject("stop", "Stop", "", { wires: [names.map((name) => `${name}-text`)] });
    await nodeRed.deploy(dashboard(`<div>${names.map(frameFor).join("")}</div>`, [...signs, stop]));
    const page = await suite.open("dashboard/floor", { viewport: { width: 1000, height: 500 } });
    const frames = names.map((_, at) => page.frameLocator(`iframe >> nth=${at}`));
    const sources = () => Promise.all(frames.map((frame) => frame.locator("img[src]").getAttribute("src")));
    const before = await sources();
    await nodeRed.fetch("POST", "inject/stop");
    for (const frame of frames) await frame.locator('img[alt="Stop"]').waitFor();
    await until(async () => (await sources()).every((source, at) => source !== before[at]));
    for (const frame of frames) assert.equal(await frame.locator(".status").isVisible(), false);
  });
});

describe("a live picture that nobody watches", () => {
  it("is not drawn or listened to", async () => {
    const flow = await startFlow([link("alpha", { webName: "sign" }), node("text", "alpha-text")]);
    const device = flow.device();
    const render = sinon.spy(device.virtual.simulation, "render");
    const listeners = () => device.virtual.listenerCount("change") + device.link.listenerCount("status");
    const before = listeners();
    const server = createServer((request, response) => PICTURE_ROUTES["GET events"](device, request, response));
    afterTest(() => server.close());
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { body } = await fetch(`http://127.0.0.1:${server.address().port}/`);
    assert.ok(listeners() > before);
    await body.cancel();
    await until(() => listeners() === before);
    await flow.deliver("text", "Hello");
    assert.equal(render.callCount, 0);
  });
});
