// 2,000 TCP links against 200, each updated once a second. The devices are in another process, so they cost nothing here.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { setTimeout: sleep } = require("node:timers/promises");
const { figure, longestPause, report, withNodeRed } = require("./measure");

const FEW = 200;
const MANY = 2000;
const SECONDS = 12;
/** Updates of each link before it is measured. After these its content counts as busy, and is saved seldom. */
const WARM_UP = 6;
/** Updates that are spread out come in this many groups a second. */
const GROUPS = 50;
const SINK = `require("net")
  .createServer((socket) => socket.resume().on("error", () => {}))
  .listen({ port: 0, host: "127.0.0.1", backlog: 4096 }, function () { console.log(String(this.address().port)); });`;

function memory() {
  global.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

void withNodeRed(async ({ RED, deploy, send }) => {
  const sink = spawn(process.execPath, ["-e", SINK]);
  process.on("exit", () => sink.kill());
  const port = Number(await once(sink.stdout, "data"));
  const wire = { protocol: "alpha", transport: "tcp", host: "127.0.0.1", port, gap: 0, serialServer: false };
  let value = 0;

  /** Updates every node once a second, in so many groups. Gives the CPU time of one update, and the longest pause. */
  async function update(ids, groups) {
    const started = process.cpuUsage();
    const pause = await longestPause(async () => {
      for (let step = 0; step < SECONDS * groups; step++) {
        const rest = sleep(1000 / groups);
        for (let at = step % groups; at < ids.length; at += groups) {
          RED.nodes.getNode(ids[at]).receive({ payload: ++value });
        }
        await rest;
      }
    });
    const { user, system } = process.cpuUsage(started);
    return { ms: (user + system) / 1000 / ids.length / SECONDS, pause };
  }

  async function measure(count) {
    const ids = Array.from({ length: count }, (_, at) => `text${count}x${at}`);
    await deploy([]);
    await sleep(2000);
    const before = memory();
    await deploy(
      ids.flatMap((id) => [
        { id: `link${id}`, type: "placard-link", ...wire },
        { id, type: "alpha-text", link: `link${id}` },
      ]),
    );
    for (let round = 0; round < WARM_UP; round++) await Promise.all(ids.map((id) => send(id, ++value)));
    const spread = await update(ids, GROUPS);
    const together = await update(ids, 1);
    return { spread, together, megabytes: (memory() - before) / count };
  }

  // The many go first, so that the few do not pay for warming the compiler up.
  const many = await measure(MANY);
  const few = await measure(FEW);
  for (const [name, manner] of Object.entries({ spread: "spread over the second", together: "all at one moment" })) {
    report(
      `${figure(MANY)} TCP links, each updated once a second, ${manner}`,
      `longest pause ${figure(many[name].pause)} ms; ${figure(many[name].ms)} ms of CPU for each update, and ${figure(few[name].ms)} ms with ${FEW} links`,
      many[name].pause <= 25 && many[name].ms <= few[name].ms,
    );
  }
  report(`Memory of each of ${figure(MANY)} links`, `${figure(many.megabytes)} MB`, many.megabytes <= 0.2);
});
