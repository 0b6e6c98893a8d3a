// The operator's page in Chromium, at a phone's size.
const assert = require("node:assert/strict");
const warehouse = require("../../examples/terminal applications/warehouse.json");
const { startS3270 } = require("../f8000/support");
const { freePort } = require("../support/peers");
const { until } = require("../support/wait");
const { inject, onTab, withBrowser } = require("./support");

describe("an operator's page", function () {
  this.timeout(180_000);
  const suite = withBrowser();
  const field = (page, name) => page.locator(`input[name="${name}"]`);
  const focusIsIn = (page, name) =>
    until(async () => (await page.evaluate(() => document.activeElement.name)) === name);
  const setHidden = (page, hidden) =>
    page.evaluate((value) => {
      if (value) Object.defineProperty(document, "hidden", { value, configurable: true });
      else delete document.hidden;
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);

  /** A scan screen whose flow takes 150 ms over each answer, and logs each event. */
  async function deployScanner() {
    const { nodeRed } = suite;
    const onLink = { link: "link", type: "f8000-screen" };
    const fields = [{ name: "code", pattern: "\\d+|<.*", message: "No barcode" }];
    await nodeRed.deploy([]);
    await nodeRed.deploy(
      onTab([
        { id: "link", type: "placard-link", protocol: "f8000", rows: 16, columns: 30, webName: "scan" },
        { id: "events", type: "f8000-input", link: "link", events: ["connect", "input"], wires: [["log", "slow"]] },
        { id: "log", name: "scan", type: "debug", console: true, complete: "payload.code" },
        {
          id: "slow",
          type: "delay",
          pauseType: "delay",
          timeout: "150",
          timeoutUnits: "milliseconds",
          wires: [["form"]],
        },
        { id: "form", ...onLink, template: 'Last {{payload.code | default "none"}}\n[code!___________]', fields },
        inject("tell", "<img src=x onerror=alert(1)> 库存", "notice"),
        { id: "notice", ...onLink, notice: "{{payload}}" },
      ]),
    );
    const from = nodeRed.log.length;
    const page = await suite.open("placard/scan");
    await focusIsIn(page, "code");
    const scanned = () =>
      Array.from(nodeRed.log.slice(from).matchAll(/\[debug:scan\] ([\d<].*)/g), (match) => match[1]);
    return { page, scanned };
  }

  it("takes every code of a scanner that is faster than the flow, and none that was cut", async () => {
    const { page, scanned } = await deployScanner();
    const codes = ["4006381333931", "5012345678900", "96385074", "8711253001202"];
    await page.keyboard.type(`${codes[0]}\n${codes[1]}\nwrong\n${"1".repeat(20)}\n${codes[2]}\n`, { delay: 2 });
    await page.keyboard.insertText(codes[3]);
    await page.keyboard.press("Enter");
    await page.shows(/Last 8711253001202/);
    await until(() => scanned().length >= codes.length);
    assert.deepEqual(scanned(), codes);
    await page.shows(/Too long for its field/);
  });

  it("keeps a refusal in sight if the next scan has left no time to read it", async () => {
    const { page } = await deployScanner();
    const setClock = (ms) => page.evaluate((now) => void (performance.now = () => now), ms);
    const scanAfterRefusal = async (code, pause) => {
      await setClock(0);
      await page.keyboard.type("wrong\n");
      await page.shows(/No barcode/);
      await setClock(pause);
      await page.keyboard.type(`${code}\n`);
      await page.shows(new RegExp(`Last ${code}`));
      return page.locator(".reports li").allInnerTexts();
    };
    assert.deepEqual(await scanAfterRefusal("111", 3000), []);
    assert.deepEqual(await scanAfterRefusal("222", 200), ["An earlier entry was refused: No barcode"]);
  });

  it("shows users' text as text, and keeps the typing through a notice", async () => {
    const { page } = await deployScanner();
    await page.keyboard.type("<b>x</b>\n");
    await page.shows(/Last <b>x<\/b>/);
    await page.keyboard.type("123");
    await suite.nodeRed.fetch("POST", "inject/tell");
    await page.shows(/<img src=x onerror=alert\(1\)> 库存/);
    assert.deepEqual([await page.locator("b, img").count(), await field(page, "code").inputValue()], [0, "123"]);
  });

  it("outlasts sleep, a lost network and a reload, while a second tab is another terminal", async () => {
    const { page, scanned } = await deployScanner();
    await setHidden(page, true);
    await suite.nodeRed.fetch("POST", "inject/tell");
    await setHidden(page, false);
    await page.shows(/库存/);
    await page.context().setOffline(true);
    await page.keyboard.type("111\n");
    await page.context().setOffline(false);
    await page.shows(/Last 111/);
    await page.reload();
    await page.shows(/Last 111/);
    const [second] = await Promise.all([
      page.waitForEvent("popup"),
      page.evaluate(() => void window.open(location.href)),
    ]);
    await second.getByText("Last none").waitFor();
    assert.deepEqual(scanned(), ["111"]);
  });

  it("runs the warehouse example beside s3270, through a full deploy", async function () {
    const { nodeRed } = suite;
    assert.doesNotMatch(JSON.stringify(warehouse), /"function"|jsonata/);
    const port = await freePort();
    const flows = warehouse.map((node) => (node.type === "placard-link" ? { ...node, port } : node));
    await nodeRed.deploy(flows);
    const client = startS3270(this);
    await client.run(
      `Connect(127.0.0.1:${port})`,
      "Wait(20,InputField)",
      'String("bob")',
      "Tab()",
      'String("5678")',
      "Enter()",
    );
    await client.shows(/^MENU for BOB/);
    await client.run('String("1")', "Enter()", "PF(8)", "Tab()", 'String("e")', "Enter()");
    await client.shows(/^EDIT B106/);
    await client.run("EraseEOF()", 'String("7")');

    const page = await suite.open("placard/warehouse/");
    const tap = (key) => page.locator(`[data-key="${key}"]`).tap();
    await field(page, "user").fill("ada");
    await field(page, "pin").fill("0000");
    await tap("enter");
    await page.shows(/Wrong user or PIN/);
    await focusIsIn(page, "pin");
    await page.keyboard.type("1234\n1\n");
    await page.shows(/Page 1 of 7/);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    assert.ok(await field(page, "row 1").evaluate((input) => parseFloat(getComputedStyle(input).fontSize) >= 16));
    await field(page, "row 3").fill("e");
    await tap("enter");
    await page.shows(/EDIT A102/);
    await page.keyboard.type("42");

    // The example would load its stock afresh a moment after the deploy, over whatever had been saved by then.
    await nodeRed.deploy(flows.map((node) => (node.once ? { ...node, once: false } : node)));
    await client.run('String("7")', "Enter()");
    await client.shows(/B106 +Wing nut M12 +77\n.*Page 2 of 7.*Saved\./s);
    await page.keyboard.press("Enter");
    await page.shows(/A102 Hex bolt M5 42 .*Saved\./);
    await tap("pf3");
    await page.shows(/MENU for ADA/);
    await page.keyboard.type("2\n4006381333931\n5012345678900\n");
    await page.shows(/Booked 5012345678900/);
    await nodeRed.fetch("POST", "inject/f8000-warehouse-announce");
    await Promise.all([page.shows(/The gate closes/), client.shows(/The gate closes/)]);
    await client.run("PF(3)", "PF(3)");
    await client.shows(/^WAREHOUSE/);
    assert.doesNotMatch(nodeRed.log, /\[error\]/);
  });
});
