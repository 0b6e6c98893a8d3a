// The longest event-loop pause in a real Node-RED under each heavy job, on virtual or mirrored links, so emulators count too.
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const { createServer } = require("node:net");
const { setTimeout: sleep } = require("node:timers/promises");
const { tour } = require("../scripts/tour");
const { largeListings, photo, xmltv } = require("./inputs");
const { figure, longestPause, median, report, withNodeRed } = require("./measure");

const RUNS = 5;
const TARGET = 25;
const PRINTER = [
  { id: "printer", type: "placard-link", protocol: "escpos", model: "tm-t20" },
  { id: "print", type: "escpos-print", link: "printer" },
];
const DISHES = ["Grilled chicken", "شاورما دجاج (كبيرة)", "पनीर टिक्का", "ข้าวผัดใส่ไข่", "宫保鸡丁", "Milk 🥕"];

/** These load libraries and fonts, so each run has a new process. */
const FIRSTS = {
  "the first picture": () => {
    const { encodePng } = require("../dist/src/graphics/png");
    return encodePng(photo(800, 600, 0));
  },
  "the first order in five scripts": () => ({ table: DISHES.map((dish, at) => [dish, `${at}.50`]) }),
};

function reportPauses(name, pauses) {
  report(
    `Longest pause: ${name}`,
    `${figure(Math.max(...pauses))} ms in the worst of ${RUNS} runs, and ${figure(median(pauses))} ms in the median one`,
    Math.max(...pauses) <= TARGET,
  );
}

/** Prints the milliseconds. */
async function measureFirst({ deploy, send }, name) {
  await deploy(PRINTER);
  const payload = await FIRSTS[name]();
  global.gc();
  console.log(await longestPause(() => send("print", payload)));
}

/** Asks what the sidebar asks, as often as it does at most, with every wire log open. */
async function watchSidebar(url, seconds) {
  const get = async (path) => (await fetch(`${url}placard/${path}`)).json();
  const poll = async (path, interval) => {
    for (let left = seconds * 1000; left > 0; left -= interval) await Promise.all([get(path), sleep(interval)]);
  };
  const links = await get("links");
  await Promise.all([
    poll("links", 300),
    ...links.flatMap(({ id }) => [poll(`links/${id}/picture`, 100), poll(`links/${id}/log`, 300)]),
  ]);
}

async function measureAll({ deploy, send, url }) {
  for (const name of Object.keys(FIRSTS)) {
    const run = () => Number(execFileSync(process.execPath, ["--expose-gc", __filename, name]));
    reportPauses(name, Array.from({ length: RUNS }, run));
  }
  const measure = async (name, prepare) => {
    const pauses = [];
    for (let run = 0; run < RUNS; run++) {
      const work = await prepare(run);
      global.gc();
      pauses.push(await longestPause(work));
    }
    reportPauses(name, pauses);
  };
  const sink = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  await once(sink, "listening");
  const wire = { transport: "tcp", host: "127.0.0.1", port: sink.address().port, confirm: "off", mirror: true };
  await deploy([
    ...PRINTER,
    { ...PRINTER[0], ...wire, id: "mirrored" },
    { ...PRINTER[1], id: "print-mirrored", link: "mirrored" },
    { id: "box", type: "placard-link", protocol: "guide" },
    { id: "listings", type: "guide-listings", link: "box" },
  ]);
  await measure("a 12-megapixel JPEG", async (run) => {
    const { data, ...size } = photo(4000, 3000, run);
    const jpeg = await require("sharp")(data, { raw: { ...size, channels: 4 } })
      .jpeg({ quality: 92 })
      .toBuffer();
    return () => send("print", jpeg);
  });
  const longReceipt = (id) => (run) => {
    const table = Array.from({ length: 5000 }, (_, at) => [`Crème brûlée ${run}-${at}`, `${at}.50 €`]);
    return () => send(id, { table });
  };
  await measure("a 5,000-line receipt", longReceipt("print"));
  await measure("a 5,000-line receipt on a mirrored TCP link", longReceipt("print-mirrored"));
  await measure("500 lines of shaped text", (run) => {
    const table = Array.from({ length: 500 }, (_, at) => [`${DISHES[at % DISHES.length]} ${run}-${at}`, `${at}.50`]);
    return () => send("print", { table });
  });
  await measure("20 MB of XMLTV as a string", (run) => {
    const payload = xmltv(75, 336, run).toString();
    return () => send("listings", payload);
  });
  await measure("200 MB of XMLTV", (run) => {
    const payload = largeListings(run);
    return () => send("listings", payload);
  });
  await measure("200 MB of XMLTV as a string", (run) => {
    const { listings, channels } = largeListings(RUNS + run);
    const payload = { listings: listings.toString(), channels };
    return () => send("listings", payload);
  });

  await deploy(tour());
  await sleep(2000);
  await fetch(url).then((response) => response.text());
  await measure("the sidebar on five devices", () => () => watchSidebar(url, 3));
}

const first = process.argv[2];
void withNodeRed((nodeRed) => (first ? measureFirst(nodeRed, first) : measureAll(nodeRed)));
