// Bytes on the wire for a small change, against the least that each protocol allows.
const { setTimeout: sleep } = require("node:timers/promises");
const { alpha } = require("..");
const { cleanUp } = require("../test/support/cleanup");
const { tcpDevice } = require("../test/support/peers");
const { photo, xmltv } = require("./inputs");
const { report, withNodeRed } = require("./measure");

void withNodeRed(async ({ deploy, send }) => {
  const measure = async (name, link, node, [first, second], least) => {
    // A sign that stays silent is asked again from time to time, which is no part of a change.
    const sign = link.protocol === "alpha" && alpha.createEmulator();
    const peer = await tcpDevice((bytes, socket) => sign && socket.write(sign.write(bytes)));
    await deploy([
      { id: "link", type: "placard-link", ...peer.link, ...link },
      { id: "node", link: "link", ...node },
    ]);
    await send("node", first);
    await sleep(500);
    const before = peer.bytes.length;
    await send("node", second);
    await sleep(200);
    report(`Bytes: ${name}`, `${peer.bytes.length - before}; the least is ${least}`);
    await deploy([]);
    await cleanUp();
  };
  await measure(
    "one changed Alpha value of four digits",
    { protocol: "alpha", gap: 0, settle: 0 },
    { type: "alpha-text", template: "Good {{payload.good}} Scrap {{payload.scrap}}" },
    [
      { good: 1204, scrap: 7 },
      { good: 1205, scrap: 7 },
    ],
    "17: five NULs, a header of 5, the command and label, the digits and EOT",
  );
  await measure(
    "one changed terminal field of four digits",
    { protocol: "f8000" },
    { type: "f8000-screen", screen: "stock", template: "In stock: {{payload}}\nPick [count____]" },
    [1204, 5678],
    "14: a header of 6, an address of 3, the digits and ETX",
  );
  const listings = xmltv(67, 72, 0);
  await measure(
    "an unchanged guide of 67 channels",
    { protocol: "guide", pace: 0 },
    { type: "guide-listings" },
    [listings, listings],
    "0",
  );
  await measure(
    "a 576 x 1000 picture, half blank",
    { protocol: "escpos", model: "tm-t20", confirm: "off" },
    { type: "escpos-print" },
    ["Ready", { image: photo(576, 1000, 0, 500) }],
    "36000 for the inked rows, of 72000 in all",
  );
});
