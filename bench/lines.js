// How full a full queue keeps a paced line. A pseudo-terminal takes bytes at any speed, so the time is all the link's
// own reckoning: it shows the gaps that the link leaves, and not the behaviour of a real UART.
const { cleanUp } = require("../test/support/cleanup");
const { serialDevice } = require("../test/support/peers");
const { photo, xmltv } = require("./inputs");
const { figure, report, withNodeRed } = require("./measure");

void withNodeRed(async ({ deploy, send, device }) => {
  /** `work` gives the milliseconds of pauses that the device needs. */
  const measure = async (name, link, type, work) => {
    const peer = await serialDevice({ skip: () => process.exit(1) });
    await deploy([
      { id: "link", type: "placard-link", ...peer.link, ...link },
      { id: "node", type, link: "link" },
    ]);
    await device("link").link.opened();
    const before = peer.bytes.length;
    let first;
    const watcher = setInterval(() => {
      if (first === undefined && peer.bytes.length > before) first = performance.now();
    }, 1);
    const pauses = await work();
    const share = ((peer.bytes.length - before) * (10_000 / link.baudRate) + pauses) / (performance.now() - first);
    clearInterval(watcher);
    report(`A full line: ${name}`, `${figure(share * 100)}% of ${link.baudRate} baud`, share >= 0.95);
    await deploy([]);
    await cleanUp();
  };
  await measure("guide feed", { protocol: "guide", baudRate: 2400 }, "guide-listings", async () => {
    await send("node", xmltv(4, 36, 0));
    return 0;
  });
  await measure(
    "Alpha, with 250 ms between frames",
    { protocol: "alpha", baudRate: 9600, memory: "manual" },
    "alpha-text",
    async () => {
      const labels = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
      await Promise.all(labels.map((label) => send("node", { label, text: `Message ${label}, of a usual length` })));
      return (labels.length - 1) * 250;
    },
  );
  await measure(
    "printer pictures",
    { protocol: "escpos", model: "tm-t20", baudRate: 38_400, confirm: "off" },
    "escpos-print",
    async () => {
      await Promise.all([0, 1, 2, 3].map((variant) => send("node", { image: photo(576, 150, variant) })));
      return 0;
    },
  );
});
