const assert = require("node:assert/strict");
const { protocol } = require("../../../dist/src/guide/protocol");
const { node, startFlow } = require("../../support/flow");
const { nodes } = require("../flows");
const { EVENING, programme } = require("../support");

const foundBy = (flow, id) => protocol.nodes["guide-listings"].channelsFound(flow.device().driver, id);
const station = (id, name, ...numbers) =>
  `<channel id="${id}"><display-name>${name}</display-name>${numbers.map((number) => `<lcn>${number}</lcn>`).join("")}</channel>` +
  programme(`<title>On ${id}</title>`, id);
const rowsOf = (flow) => flow.text().split("\n").slice(1);

describe("the channels that a listings node found", () => {
  it("are all that its own last listings held, before any was chosen or renamed", async () => {
    const flow = await startFlow([...nodes({ model: "epg-jr" }), node("other", "guide-listings", EVENING)]);
    assert.equal(foundBy(flow, "listings"), undefined);
    const listings = `<tv>${station("a", "Cartoons", 302, 32)}${station("b", "WBBB")}</tv>`;
    await flow.deliver("listings", { listings, channels: [{ channel: "b", name: "Mine", number: 1 }] });
    await flow.deliver("other", `<tv>${station("c", "WCCC")}</tv>`);
    assert.deepEqual(foundBy(flow, "listings"), {
      channels: [
        { id: "a", number: "32", name: "Cartoons", shownName: "Carto" },
        { id: "a 302", number: "302", name: "Cartoons", shownName: "Carto" },
        { id: "b", number: "", name: "WBBB", shownName: "WBBB" },
      ],
      total: 3,
      nameLength: 5,
      maxChannels: 36,
    });
    await flow.deploy(nodes({ model: "epg-jr" }), "nodes");
    assert.equal(foundBy(flow, "other"), undefined);
  });

  it("have ids that each choose one row, and nothing of a playlist's addresses", async () => {
    const flow = await startFlow(nodes());
    const listings = `<tv>${station("a", "WAAA", 7)}${station("7", "WBBB", 9)}</tv>`;
    const entry = (id, name) => `#EXTINF:-1 tvg-id="${id}",${name}\nhttp://127.0.0.1/secret.ts\n`;
    const playlist = `#EXTM3U\n${entry("a", "East")}${entry("a", "West")}${entry("7", "North")}`;
    await flow.deliver("listings", { listings, playlist });
    const found = foundBy(flow, "listings");
    assert.doesNotMatch(JSON.stringify(found), /secret/);
    const shown = [];
    for (const { id } of found.channels) {
      await flow.deliver("listings", { listings, playlist, channels: [id] });
      shown.push(...rowsOf(flow));
    }
    assert.deepEqual(shown, ["7 East | On a", "7 West | On a", "9 North | On 7"]);
  });

  it("are the 500 with the lowest numbers and the chosen ones, of a longer list", async () => {
    const flow = await startFlow(nodes());
    const stations = Array.from({ length: 1200 }, (_, at) => station(`s${at}`, `W${at}`, 1200 - at));
    await flow.deliver("listings", { listings: `<tv>${stations.join("")}</tv>`, channels: "1100" });
    const { channels, total } = foundBy(flow, "listings");
    assert.deepEqual(
      channels.map(({ number }) => Number(number)),
      [...Array.from({ length: 500 }, (_, at) => at + 1), 1100],
    );
    assert.equal(total, 1200);
  });
});
