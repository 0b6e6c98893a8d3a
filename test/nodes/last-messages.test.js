const assert = require("node:assert/strict");
const { forgetMessage, keepMessage, lastMessage } = require("../../dist/nodes/runtime/editor/last-messages");
const { link, node, startFlow } = require("../support/flow");

describe("a node's last message", () => {
  const kept = (message) => {
    keepMessage("kept", message);
    const view = lastMessage("kept");
    forgetMessage("kept");
    return view;
  };

  it("is what the node was given, even if it failed, and not what it sent on", async () => {
    const flow = await startFlow([
      link("alpha"),
      node("clock", "alpha-special", { command: "read-day" }),
      node("text", "alpha-text"),
    ]);
    await flow.deliver("clock", "ask");
    await flow.refuse("text", { txet: 1 }, "INVALID_PAYLOAD");
    assert.deepEqual(
      [lastMessage("clock").message, lastMessage("text").message],
      [{ payload: "ask" }, { payload: { txet: 1 } }],
    );
  });

  it("stays small whatever it was", () => {
    const loop = {};
    loop.self = loop;
    const row = Object.fromEntries(Array.from({ length: 90 }, (_, at) => [`key${at}`, "x".repeat(7000)]));
    for (const payload of [Buffer.alloc(20_000_000, 0xff), "x".repeat(20_000_000), Array(1_000_000).fill(row), loop]) {
      const { message, isCut } = kept({ payload });
      assert.ok(isCut && JSON.stringify(message).length < 80_000);
    }
    assert.deepEqual(kept({ payload: Buffer.from('{"t":1}'), when: new Date(0) }).message, {
      payload: '{"t":1}',
      when: "1970-01-01T00:00:00.000Z",
    });
  });

  it("holds no hidden field's value, no playlist and no HTTP request", async () => {
    const fields = [{ row: 1, col: 2, name: "pin", length: 6, hidden: true, value: "{{payload.pin}}" }];
    const flow = await startFlow([link("f8000"), node("screen", "f8000-screen", { fields })]);
    await flow.deliver("screen", { pin: "739154", user: "ann" });
    assert.deepEqual(lastMessage("screen").message.payload, { pin: "(hidden)", user: "ann" });
    const carried = {
      payload: '{"pin":"739154"}',
      session: { pin: 739_154 },
      playlist: "#EXTM3U\n#EXTINF:-1,One\nhttp://127.0.0.1/ann/secret/1",
      req: { headers: { authorization: "secret" } },
    };
    assert.doesNotMatch(JSON.stringify(kept(carried).message), /739154|secret/);
  });
});
