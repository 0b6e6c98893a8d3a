// The pages' routes in a whole Node-RED, without a browser.
const assert = require("node:assert/strict");
const { afterTest } = require("../support/cleanup");
const { startNodeRed } = require("../support/node-red");
const { freePort, tcpClient } = require("../support/peers");
const { until } = require("../support/wait");
const { inject, onTab } = require("./support");

const LOGIN = { authorization: `Basic ${btoa("operator:password")}`, cookie: "badge=ok" };
/** The hash of "password" in Node-RED's own settings file. */
const PASSWORD = "$2a$08$zZWtXTja0fB1pzD4sHCMyOCMYz2Z6dNbM6tl8sJogENOMcxWV9DN.";

describe("web routes", () => {
  const tasks = [];
  let nodeRed;
  let port;
  const request = (path, { body, headers, ...more } = {}) =>
    fetch(`${nodeRed.url}site/placard/${path}`, {
      method: body === undefined ? "GET" : "POST",
      headers: { "content-type": "application/json", ...LOGIN, ...headers },
      body: typeof body === "object" ? JSON.stringify(body) : body,
      ...more,
    });

  /** Opens a page's stream. `screens` are the events so far, and `raw` all their text. */
  async function watch(token) {
    const stop = new AbortController();
    afterTest(() => stop.abort());
    const response = await request(`desk/events?token=${token}`, { signal: stop.signal });
    const page = { token, raw: "" };
    const read = async () => {
      for await (const text of response.body.pipeThrough(new TextDecoderStream())) page.raw += text;
    };
    page.over = read().catch(() => {});
    page.screen = () => JSON.parse([...page.raw.matchAll(/^event: screen\ndata: (.*)\n\n/gm)].at(-1)[1]);
    page.post = (key, changes) => {
      const { serial, keyCount } = page.screen();
      return request("desk/keys", { body: { token, serial, keyCount, key, values: {}, ...changes } });
    };
    return page;
  }

  async function openPage() {
    const page = await watch((await (await request("desk/open", { body: { station: "dock7" } })).json()).token);
    await until(() => page.screen().inputs.length > 0);
    return page;
  }

  const flows = (link = {}) => {
    const fields = [{ name: "pin", value: "4711" }];
    return onTab([
      { id: "link", type: "placard-link", protocol: "f8000", model: "tn3270", webName: "desk", ...link },
      { id: "first", type: "placard-link", protocol: "alpha", webName: "sign" },
      { id: "second", type: "placard-link", protocol: "alpha", webName: "sign" },
      { id: "quiet", type: "placard-link", protocol: "alpha" },
      { id: "clash", type: "placard-link", protocol: "alpha", webName: "ports" },
      inject("go", "", "home", { once: true, onceDelay: 0.01 }),
      { id: "home", type: "f8000-screen", link: "link", screen: "home", template: "[who___] [pin***]", fields },
      { id: "keys", type: "f8000-input", link: "link", screen: "home", keys: ["enter"], wires: [["next"]] },
      {
        id: "next",
        type: "f8000-screen",
        link: "link",
        template: "{{placard.station}} {{payload.who}} {{#payload.pin == 4711}}kept{{/payload.pin == 4711}} [x_]",
      },
      { id: "own", type: "http in", url: "/placard/mine", method: "get", wires: [["reply"]] },
      { id: "reply", type: "http response" },
    ]);
  };

  before(async () => {
    const keep = (task) => tasks.unshift(task);
    const settings = { httpNodeRoot: "/site", httpNodeAuth: { user: "operator", pass: PASSWORD } };
    const settingsCode = `module.exports.httpNodeMiddleware = [(request, response, next) => request.cookies.badge === "ok" ? next() : response.status(403).end()];`;
    port = await freePort();
    nodeRed = await startNodeRed({ keep, settings, settingsCode, flows: flows() });
  });
  after(async () => {
    for (const task of tasks) await task();
  });

  it("stand behind httpNodeAuth and httpNodeMiddleware, every one", async () => {
    const gets = ["desk", "desk/", "desk/terminal.js", "desk/events", "sign/", "sign/picture.png", "sign/events"];
    const all = [...gets.map((path) => [path]), ...["open", "keys", "leave"].map((name) => [`desk/${name}`, {}])];
    for (const [path, body] of all) {
      assert.equal((await request(path, { body, headers: { authorization: "" } })).status, 401, path);
      assert.equal((await request(path, { body, headers: { cookie: "badge=no" } })).status, 403, path);
    }
  });

  it("serve only what has a name, and leave other addresses to the flows", async () => {
    const status = async (path) => (await request(path, { redirect: "manual" })).status;
    const paths = ["quiet/", "mine", "sign", "sign/", "sign/terminal.ts", "sign/..%2Fserve.js", "desk/picture.png"];
    assert.deepEqual(await Promise.all(paths.map(status)), [404, 200, 302, 200, 404, 404, 404]);
    const png = Buffer.from(await (await request("sign/picture.png")).arrayBuffer());
    assert.equal(png.toString("latin1", 1, 4), "PNG");
    assert.match(nodeRed.log, /The page "sign" is not served: the link "first" has that name/);
    assert.match(nodeRed.log, /The page "ports" is not served: the editor uses that address/);
  });

  it("check every post, and refuse stale and repeated ones", async () => {
    const page = await openPage();
    const { serial } = page.screen();
    const refusals = [
      [{ values: { who: "much too long" } }, 400],
      [{ values: { other: "x" } }, 400],
      [{ values: { who: 5 } }, 400],
      [{ key: "print" }, 400],
      [{ serial: serial - 1 }, 409],
      [{ keyCount: 1 }, 409],
      [{ token: "unknown" }, 410],
    ];
    for (const [changes, status] of refusals) {
      assert.equal((await page.post("enter", changes)).status, status, JSON.stringify(changes));
    }
    assert.equal((await request("desk/keys", { body: "a=b", headers: { "content-type": "text/plain" } })).status, 415);
    assert.equal((await page.post("enter", { values: { who: "A\0da" } })).status, 204);
    await until(() => page.screen().texts[0].text === "dock7 Ada kept");
    const answers = [{ serial, keyCount: 0 }, { serial }].map(async (old) => (await page.post("enter", old)).text());
    assert.deepEqual(await Promise.all(answers), ["repeated", "stale"]);
    assert.doesNotMatch(page.raw, /4711/);
  });

  it("end a page's stream when its name is taken away", async () => {
    const page = await openPage();
    await nodeRed.deploy(flows({ webName: "" }));
    await page.over;
    assert.equal((await page.post("enter")).status, 404);
  });

  it("count pages and clients together against maxClients", async () => {
    await nodeRed.deploy(flows({ port, maxClients: 2 }));
    const client = await tcpClient(port);
    await until(() => client.bytes.length > 0);
    await openPage();
    assert.equal((await request("desk/open", { body: {} })).status, 503);
    const extra = await tcpClient(port);
    await until(() => extra.socket.closed);
    assert.equal(extra.bytes.length, 0);
  });
});
