const assert = require("node:assert/strict");
const { link } = require("../support/flow");
const { nodeRedFolder, startNodeRed } = require("../support/node-red");

const READS = [
  ["GET", "links"],
  ["GET", "links/link/log"],
  ["GET", "links/link/picture"],
  ["GET", "ports"],
  ["GET", "printers"],
  ["GET", "stranded"],
  ["POST", "preview", { protocol: "alpha", type: "alpha-text" }],
  ["POST", "preview/check", { forms: [] }],
  ["GET", "preview/samples/none"],
];
const WRITES = [
  ["POST", "links/link/controls", { name: "unplugged", value: false }],
  ["DELETE", "links/link/jobs/1"],
  ["POST", "test", { protocol: "alpha" }],
  ["POST", "test/show", { protocol: "escpos" }],
  ["POST", "links/link/send", { type: "alpha-text", form: { text: "Hello" } }],
  ["POST", "links/link/text", { text: "Hello" }],
  ["POST", "stranded/none/move", {}],
  ["DELETE", "stranded/none"],
];

describe("admin routes", () => {
  it("answer nobody without a login, and let a read-only user look but not act", async () => {
    const password = require(require.resolve("bcryptjs", { paths: [nodeRedFolder] })).hashSync("secret", 4);
    const users = [
      { username: "writer", password, permissions: "*" },
      { username: "reader", password, permissions: "read" },
    ];
    const nodeRed = await startNodeRed({
      flows: [link("alpha")],
      settings: { adminAuth: { type: "credentials", users } },
    });
    const statuses = async (routes, user) => {
      const login = {
        client_id: "node-red-admin",
        grant_type: "password",
        scope: user?.permissions,
        username: user?.username,
        password: "secret",
      };
      const headers = user && {
        authorization: `Bearer ${(await (await nodeRed.fetch("POST", "auth/token", login)).json()).access_token}`,
      };
      return Promise.all(
        routes.map(
          async ([method, path, body]) => (await nodeRed.fetch(method, `placard/${path}`, body, headers)).status,
        ),
      );
    };
    assert.equal(READS.length + WRITES.length, require("../../dist/nodes/runtime/routes").ROUTES.length);
    assert.deepEqual(await statuses([...READS, ...WRITES]), Array(READS.length + WRITES.length).fill(401));
    assert.deepEqual(await statuses(WRITES, users[1]), Array(WRITES.length).fill(401));
    // Each is let in, though some then fail for want of what they name.
    for (const [routes, user] of [
      [READS, users[1]],
      [WRITES, users[0]],
    ]) {
      const answers = await statuses(routes, user);
      assert.ok(answers[0] === 200 && answers.every((status) => status === 200 || status === 400), answers.join());
    }
  });

  it("find the forms that can never work, and take a variable at any depth for a good value", async () => {
    const nodeRed = await startNodeRed();
    const forms = [
      { content: [{ text: "${SHOP}", size: "${SIZE}" }] },
      { content: [{ text: "{{payload | fixd 2}}" }] },
      { content: [{ barcode: "12", type: "ean13" }] },
      { content: [{ barcode: "{{payload}}", type: "ean13" }] },
    ].map((form) => ({ protocol: "escpos", type: "escpos-print", form }));
    const faults = await (await nodeRed.fetch("POST", "placard/preview/check", { forms })).json();
    assert.deepEqual([faults[0], faults[3]], [null, null]);
    assert.match(faults[1], /Did you mean "fixed"/);
    assert.match(faults[2], /barcode/);
  });

  it("find no fault in an area that only the virtual screen is too small for", async () => {
    const nodeRed = await startNodeRed();
    const real = { id: "link", transport: "tcp", host: "127.0.0.1" };
    const links = [{ id: "link" }, real, { ...real, width: 128, height: 32, colors: "dual" }];
    const form = { text: "Hi", width: 200 };
    const forms = links.map((link) => ({ protocol: "onbon", type: "onbon-dynamic-area", form, link }));
    const faults = await (await nodeRed.fetch("POST", "placard/preview/check", { forms })).json();
    assert.deepEqual(faults.map(Boolean), [true, false, true]);
  });

  it("preview on a virtual device whatever the link says, read no variable, and survive nonsense", async () => {
    const nodeRed = await startNodeRed({ env: { PRIVATE: "hidden" } });
    const preview = async (body) =>
      (await nodeRed.fetch("POST", "placard/preview", { protocol: "alpha", type: "alpha-text", ...body })).json();
    const { id, error } = await preview({
      link: { transport: "file", path: "/no/such/file" },
      form: { template: "{{env.PRIVATE}}", text: "${PRIVATE}" },
    });
    assert.deepEqual([error, await nodeRed.text(id)], [undefined, "PRIVATE"]);
    for (const body of [
      { type: "constructor" },
      { protocol: "../core" },
      { form: { text: {} } },
      { link: { width: 1e9 } },
    ])
      assert.ok((await preview(body)).error);
    const gone = await nodeRed.fetch("GET", "placard/links/nothing/picture");
    assert.deepEqual([gone.status, await gone.json()], [200, { moving: false }]);
  });
});
