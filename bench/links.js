// 200 TCP links against 20, each updated once a second. The devices are in another process, so they cost nothing here.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { setTimeout: sleep } = require("node:timers/promises");
const { figure, median, report, withNodeRed } = require("./measure");

const SECONDS = 6;
const ROUNDS = 3;
/** Enough updates to fill each link's wire log, which is what a link grows by. */
const FILL = 70;
const SINK =
  'require("net").createServer((socket) => socket.resume().on("error", () => {})).listen(0, "127.0.0.1", function () { console.log(String(this.address().port)); });';

function memory() {
  global.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

void withNodeRed(async ({ RED, deploy, send }) => {
  const sink = spawn(process.execPath, ["-e", SINK]);
  const port = Number(await once(sink.stdout, "data"));
  let value = 0;
  const measure = async (count) => {
    const ids = Array.from({ length: count }, (_, at) => at);
    await deploy([]);
    const before = memory();
    await deploy(
      ids.flatMap((at) => [
        {
          id: `link${at}`,
          type: "placard-link",
          protocol: "alpha",
          transport: "tcp",
          host: "127.0.0.1",
          port,
          gap: 0,
          serialServer: false,
        },
        { id: `text${at}`, type: "alpha-text", link: `link${at}` },
      ]),
    );
    for (let round = 0; round < FILL; round++) await Promise.all(ids.map((at) => send(`text${at}`, ++value)));
    await sleep(1500);
    const megabytes = (memory() - before) / count;
    const started = process.cpuUsage();
    for (let second = 0; second < SECONDS; second++) {
      for (const at of ids) RED.nodes.getNode(`text${at}`).receive({ payload: ++value });
      await sleep(1000);
    }
    const { user, system } = process.cpuUsage(started);
    return { ms: (user + system) / 1000 / count / SECONDS, megabytes };
  };
  const runs = { 20: [], 200: [] };
  for (let round = 0; round < ROUNDS; round++) for (const count of [20, 200]) runs[count].push(await measure(count));
  sink.kill();
  const of = (count, name) => median(runs[count].map((run) => run[name]));
  report(
    "200 TCP links, each updated once a second",
    `${figure(of(200, "ms"))} ms of CPU a second and ${figure(of(200, "megabytes"))} MB for each; with 20 links, ${figure(of(20, "ms"))} ms`,
    of(200, "ms") <= of(20, "ms") && of(200, "megabytes") <= 0.2,
  );
});
