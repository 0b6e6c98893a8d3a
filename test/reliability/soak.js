// The fault run: print jobs and display updates through a real Node-RED, with faults from a seeded sequence.
//   npm run soak -- [jobs] [seed] [tens of jobs between faults]
const assert = require("node:assert/strict");
const { createHash } = require("node:crypto");
const { join } = require("node:path");
const sharp = require("sharp");
const { cleanUp, afterTest, temporaryFolder } = require("../support/cleanup");
const { startNodeRed } = require("../support/node-red");
const { delayingRelay, serialServer } = require("../support/peers");
const { until } = require("../support/wait");
const { startBroker } = require("./broker");
const { DISPLAYS } = require("./displays");
const { faultyDevice } = require("./faulty-device");
const { count, Ledger } = require("./ledger");

/** New jobs in each step, and the most that may be without an outcome. */
const BATCH = 10;
const WINDOW = 100;

/** One job in so many has a photo, and one in so many goes by way of a distant broker. */
const PHOTO_EVERY = 100;
const BROKER_EVERY = 20;
const BROKER_DELAY = 40;
const SLOW_LINE = 19_200;
const DAY = 86_400_000;

const JOB = /<(job\d+)>/g;

async function soak({ jobs, seed, faultEvery, context, log = () => {} }) {
  let draws = 0;
  const randomBytes = () => createHash("sha256").update(`${seed} ${draws++}`).digest();
  const random = (below) => randomBytes().readUInt32BE() % below;

  const printed = {};
  let [tail, onJob] = ["", () => {}];
  const printer = await faultyDevice({ id: "printer", protocol: "escpos", model: "tm-t20", timeout: 200 }, (bytes) => {
    tail += bytes.toString("latin1");
    for (const [, jobId] of tail.matchAll(JOB)) {
      count(printed, jobId);
      onJob();
    }
    tail = tail.replace(JOB, "").slice(-16);
  });
  const displays = await Promise.all(
    DISPLAYS.map(async (display) => ({ ...display, ...(await faultyDevice(display.link)) })),
  );
  const devices = [printer, ...displays];
  for (const device of devices) afterTest(device.close);

  const sign = displays.find(({ link }) => link.protocol === "alpha");
  const adapter = await serialServer(sign.link.port, SLOW_LINE / 10);
  sign.link = { ...sign.link, port: adapter.port, serialServer: true, baudRate: SLOW_LINE };
  const broker = await startBroker(context);
  const { port: brokerPort } = await delayingRelay(broker.port, BROKER_DELAY);
  const noise = { type: "gaussian", mean: 128, sigma: 40 };
  const jpeg = await sharp({ create: { width: 2000, height: 160, channels: 3, background: "grey", noise } })
    .jpeg({ progressive: true })
    .toBuffer();
  const photo = { image: `data:image/jpeg;base64,${jpeg.toString("base64")}` };

  let revision = 0;
  let printerRevision = 0;
  let printerId = "printer";
  let printerChange = {};
  const flows = () => [
    { id: "tab", type: "tab" },
    { ...printer.link, id: printerId, name: `Revision ${printerRevision}`, ...printerChange },
    ...displays.map(({ link }) => link),
    {
      id: "broker",
      type: "mqtt-broker",
      broker: "127.0.0.1",
      port: brokerPort,
      clientid: "soak",
      cleansession: true,
      keepalive: 15,
    },
    ...[
      { id: "print", type: "escpos-print", link: printerId },
      { id: "status", type: "escpos-status", link: printerId, wires: [[], ["sink"]] },
      { id: "publish", type: "mqtt out", broker: "broker", topic: "jobs", qos: "1" },
      {
        id: "subscribe",
        type: "mqtt in",
        broker: "broker",
        topic: "jobs",
        qos: "1",
        datatype: "json",
        wires: [["unwrap"]],
      },
      { id: "unwrap", type: "function", func: "return msg.payload;", wires: [["print"]] },
      { id: "catch", type: "catch", wires: [["sink"]] },
      { id: "sink", type: "junction" },
      ...displays.map(({ node, link }) => ({ id: `to-${link.id}`, link: link.id, ...node })),
    ].map((node) => ({ z: "tab", x: 1, y: 1, name: String(revision), wires: [], ...node })),
  ];
  const userDir = temporaryFolder();
  const ledger = new Ledger(userDir);
  const start = () =>
    startNodeRed({
      flows: flows(),
      userDir,
      settings: { nodesDir: join(__dirname, "probe"), mqttReconnectTime: 200 },
      env: { NODE_OPTIONS: "--expose-gc" },
    });
  let nodeRed = await start();
  const killed = new Set();
  let lastValue = 0;
  let clockOffset = 0;

  const send = async (messages) => {
    if (messages.length === 0) return;
    const numbered = messages.map((message) => {
      const serial = ledger.messages.size;
      const { to, payload } = message;
      ledger.messages.set(serial, { jobId: payload.jobId, viaBroker: to === "publish" });
      return { to, serial, payload: to === "publish" ? { serial, payload } : payload };
    });
    assert.ok((await nodeRed.fetch("POST", "probe/send", numbered)).ok, nodeRed.log);
  };
  const update = () => {
    lastValue++;
    return displays.map(({ link, payload }) => ({
      to: `to-${link.id}`,
      payload: payload(`No ${lastValue}`, Date.now() + clockOffset),
    }));
  };
  const dueJobs = () =>
    ledger.open.flatMap(([jobId, job]) => {
      // What goes through a broker can be lost on the way, so its sender asks again until the result is final.
      if (!job.due && !(performance.now() > job.askAgainAt)) return [];
      const number = Number(jobId.slice("job".length));
      const viaBroker = number % BROKER_EVERY === 1;
      Object.assign(job, { due: false, askAgainAt: viaBroker ? performance.now() + 1000 : undefined });
      const content = [`<${jobId}>`, ...(number % PHOTO_EVERY === 0 ? [photo] : [])];
      return [{ to: viaBroker ? "publish" : "print", payload: { jobId, content } }];
    });
  const settle = async () => {
    await until(async () => {
      ledger.read();
      await send(dueJobs());
      return (
        ledger.open.length === 0 &&
        (await nodeRed.get("placard/links")).every(({ queued, state }) => queued === 0 && state !== "disconnected")
      );
    }, 120_000);
    return nodeRed.get("probe/resources");
  };

  /** The first job after the last step. Once it has ended, the spool's file has the step too. */
  let jobAfterStep;
  const setClock = async (offset) => {
    clockOffset = offset;
    await nodeRed.fetch("POST", "probe/clock", { offset });
    jobAfterStep = ledger.jobs.get(ledger.add());
  };
  const setClockRight = async () => {
    if (clockOffset !== 0) await setClock(0);
    await until(async () => {
      ledger.read();
      return !jobAfterStep || jobAfterStep.outcome || (await send(dueJobs()));
    }, 120_000);
  };

  const onDevice = (name) => () =>
    [printer, displays[random(displays.length)]].forEach((device) =>
      device.faults[name](300 + random(500), randomBytes()),
    );
  const FAULTS = {
    ...Object.fromEntries(Object.keys(printer.faults).map((name) => [name, onDevice(name)])),
    "paper out": () => {
      printer.simulation.operate("paperOut", true);
      setTimeout(() => printer.simulation.operate("paperOut", false), 100 + random(500));
    },
    "full deploy": () => nodeRed.deploy(flows()),
    "node deploy": () => ++revision && nodeRed.deploy(flows(), "nodes"),
    "deploy in a stalled job": async () => {
      printer.simulation.operate("paperOut", true);
      printerRevision++;
      if (random(2) > 0) printerChange = { maxQueue: 1000 + printerRevision };
      await nodeRed.deploy(flows(), "nodes");
      printer.simulation.operate("paperOut", false);
    },
    "clock step": () => setClock(clockOffset === 0 ? (random(2) > 0 ? 3 : -3) * DAY : 0),
    // The link is imported again under another id. What the old one leaves is moved over, as a user would in the sidebar.
    "link replaced": async () => {
      await until(async () => {
        ledger.read();
        await send(dueJobs());
        return ledger.open.every(([, job]) => job.askAgainAt === undefined);
      }, 120_000);
      await settle();
      printer.simulation.operate("paperOut", true);
      const stranded = Array.from({ length: 3 }, () => ledger.add()).map((jobId) => ({
        to: "print",
        payload: { jobId, content: `<${jobId}>` },
      }));
      for (const { payload } of stranded) ledger.jobs.get(payload.jobId).due = false;
      await send(stranded);
      const waiting = async () => (await nodeRed.get("placard/links")).find(({ id }) => id === printerId).jobs;
      await until(
        async () => (await waiting()).filter(({ label }) => label.startsWith("print")).length === stranded.length,
      );
      const oldId = printerId;
      printerId = `printer${++printerRevision}`;
      await nodeRed.deploy(flows());
      await until(async () => (await nodeRed.fetch("POST", `placard/stranded/${oldId}/move`, { link: printerId })).ok);
      printer.simulation.operate("paperOut", false);
      await nodeRed.fetch("DELETE", `placard/stranded/${oldId}`);
    },
    "kill -9": async () => {
      // A new process would start by the right time, which to the spool is three days that have really passed.
      await setClockRight();
      killed.add(nodeRed.pid);
      await nodeRed.stop("SIGKILL");
      nodeRed = await start();
      // A sender cannot know what a killed process had taken, so it repeats whatever has no outcome.
      ledger.read();
      for (const [, job] of ledger.open) job.due = true;
    },
  };

  // Kills fall in the first half, as do replaced links, so that one link lives through the second and its resources can be compared.
  const faults = {};
  let deck = [];
  /** Resources at rest, after each tenth of the jobs from the sixth on. */
  const samples = [];
  for (let step = 1; ledger.jobs.size < jobs; step++) {
    await until(async () => {
      ledger.read();
      return ledger.open.length < WINDOW || (await send(dueJobs()));
    }, 120_000);
    for (let added = 0; added < BATCH; added++) ledger.add();
    await send([...dueJobs(), ...update()]);
    if (ledger.jobs.size >= (jobs * (6 + samples.length)) / 10 && ledger.jobs.size < jobs) {
      samples.push(await settle());
      log(`${ledger.jobs.size} jobs: ${JSON.stringify(samples.at(-1))}`);
    }
    if (step % faultEvery !== 0) continue;
    if (deck.length === 0) deck = Object.keys(FAULTS);
    const [name] = deck.splice(random(deck.length), 1);
    if (["kill -9", "link replaced"].includes(name) && ledger.jobs.size > jobs / 2) continue;
    count(faults, name);
    log(`${ledger.jobs.size} jobs: ${name}`);
    // Most faults strike at the worst moment: as a job reaches the printer, before it is acknowledged.
    const isAimed = random(3) > 0;
    await new Promise((resolve) => {
      const timer = setTimeout(strike, isAimed ? 1000 : random(20));
      if (isAimed) onJob = strike;
      function strike() {
        clearTimeout(timer);
        onJob = () => {};
        resolve(FAULTS[name]());
      }
    });
  }

  await setClockRight();
  // The last content goes into broken connections, so it can only arrive by being put back.
  await settle();
  for (const display of displays) display.faults["half-open"](300);
  await send(update());
  for (const display of displays) await until(() => display.shows(display.simulation, `No ${lastValue}`), 60_000);
  const [before] = samples;
  const after = await settle();
  await nodeRed.stop();
  ledger.read();

  const outcomes = {};
  for (const [jobId, { outcome }] of ledger.jobs) {
    count(outcomes, outcome);
    // No job waits for an hour here, so one that ends EXPIRED has been lost to a step of the clock.
    const allowed = outcome === "UNCERTAIN" ? [undefined, 1] : [1];
    assert.ok(allowed.includes(printed[jobId]), `${jobId} ended ${outcome} and printed ${printed[jobId] ?? 0} times`);
  }
  const unended = [...ledger.messages].filter(([, { end, viaBroker }]) => !end && !viaBroker);
  assert.deepEqual(
    unended.filter(([, { run }]) => !killed.has(run)),
    [],
    "messages that never ended, in a process that was not killed",
  );
  assert.ok(
    after.timers <= before.timers + 5 && after.descriptors <= before.descriptors + 3,
    JSON.stringify({ before, after }),
  );
  // Each jobId is remembered for a day, which is the one thing that may grow.
  assert.ok(after.megabytes <= before.megabytes + 4 + jobs * 0.0002, JSON.stringify({ before, after }));
  const uncertainPrinted = [...ledger.jobs].filter(
    ([jobId, { outcome }]) => outcome === "UNCERTAIN" && printed[jobId],
  ).length;
  return {
    jobs: outcomes,
    uncertainPrinted,
    messages: { ...ledger.ends, "in a killed process": unended.length },
    faults,
    resources: [...samples, after],
  };
}

if (require.main === module) {
  const [jobs = 10_000, seed = 1, faultEvery = 5] = process.argv.slice(2).map(Number);
  soak({ jobs, seed, faultEvery, log: console.log })
    .then(console.log, (error) => {
      console.error(error);
      process.exitCode = 1;
    })
    .finally(cleanUp);
}

module.exports = { soak };
