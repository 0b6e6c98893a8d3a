// Five unlike receipts against node-thermal-printer, in single calls that take turns: warm, and in a new process.
const { execFileSync } = require("node:child_process");
const { figure, median, race, report } = require("./measure");
const { placard, RECEIPTS, thermalPrinter } = require("./receipts");

const LIBRARIES = { placard, thermalPrinter };
const MAKERS = Object.values(RECEIPTS);
const WARM_UP = 1000;
const ROUNDS = 2001;
const FIRST = 50;
const PROCESSES = 9;

async function warm() {
  const libraries = [placard(), thermalPrinter()];
  // Each library has met all five before any is timed. They race pair by pair, since a long receipt would leave the
  // processor's caches cold for whichever call came after it.
  for (let order = 0; order < WARM_UP; order++) {
    for (const make of MAKERS) for (const print of libraries) await print(make(order));
  }
  const results = [];
  for (const [name, make] of Object.entries(RECEIPTS)) {
    const payloads = Array.from({ length: ROUNDS }, (_, order) => make(order));
    const contenders = libraries.map((print) => (order) => print(payloads[order]));
    const [own, peer] = await race(contenders, { rounds: ROUNDS, warmUp: 0 });
    results.push({ name, own, peer });
  }
  for (const { name, own, peer } of results) {
    const ratio = `${figure(peer / own)} times as fast`;
    report(`Receipt: ${name}`, `${figure(own)} ms; node-thermal-printer ${figure(peer)} ms: ${ratio}`);
  }
  const worst = Math.min(...results.map(({ own, peer }) => peer / own));
  report("The worst of the five receipts", `${figure(worst)} times as fast`, worst >= 4);
}

/** Runs in a process of its own, and prints the milliseconds for loading the library and for its first receipts. */
async function printFirst(library) {
  const started = performance.now();
  const print = LIBRARIES[library]();
  const loaded = performance.now();
  for (let order = 0; order < FIRST; order++) await print(MAKERS[order % MAKERS.length](order));
  console.log(JSON.stringify({ loading: loaded - started, printing: performance.now() - loaded }));
}

function cold() {
  const runs = Array.from({ length: PROCESSES }, () =>
    Object.keys(LIBRARIES).map((library) => JSON.parse(execFileSync(process.execPath, [__filename, library]))),
  );
  const [own, peer] = [0, 1].map((at) => ({
    loading: median(runs.map((run) => run[at].loading)),
    printing: median(runs.map((run) => run[at].printing)),
  }));
  const describe = ({ loading, printing }) => `${figure(printing)} ms, after ${figure(loading)} ms to load`;
  report(
    `The first ${FIRST} receipts of a new process`,
    `${describe(own)}; node-thermal-printer ${describe(peer)}: ${figure(peer.printing / own.printing)} times as fast`,
    peer.printing / own.printing >= 2,
  );
}

if (process.argv.length > 2) void printFirst(process.argv[2]);
else void warm().then(cold);
