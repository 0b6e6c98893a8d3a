// Loaded into the Node-RED under test. It feeds messages in, and writes each start and end to a file at once, so that
// the record holds through deploys and kills, when no node in the flow could report.
const { openSync, readdirSync, writeSync } = require("node:fs");
const { join } = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");

module.exports = function (RED) {
  const journal = openSync(join(RED.settings.userDir, "journal"), "a");
  const record = (entry) => writeSync(journal, `${JSON.stringify(entry)}\n`);

  RED.hooks.add("onComplete.probe", ({ msg, error }) => {
    if (msg.serial !== undefined)
      record({ end: msg.serial, as: error ? (error.code ?? error.message) : msg.placard.delivery });
  });
  RED.hooks.add("onSend.probe", (events) => {
    for (const { source, msg } of events)
      if (source.id === "status" && source.port === 1) record({ report: msg.payload });
  });

  RED.httpAdmin.post("/probe/send", (request, response) => {
    for (const { to, ...message } of request.body) {
      record({ start: message.serial, run: process.pid });
      RED.nodes.getNode(to).receive(message);
    }
    response.end();
  });
  // The wall clock is stepped for this process alone. Its timers and `performance.now()` run on, as in a real step.
  const SystemDate = Date;
  let offset = 0;
  global.Date = new Proxy(SystemDate, {
    construct: (_, given) => new SystemDate(...(given.length > 0 ? given : [SystemDate.now() + offset])),
    get: (_, name) => (name === "now" ? () => SystemDate.now() + offset : SystemDate[name]),
  });
  RED.httpAdmin.post("/probe/clock", (request, response) => {
    offset = request.body.offset;
    response.end();
  });
  RED.httpAdmin.get("/probe/resources", async (request, response) => {
    // Buffers are freed some time after the collection that finds them.
    for (let round = 0; round < 3; round++) await sleep(100, global.gc());
    const { heapUsed, external } = process.memoryUsage();
    response.json({
      megabytes: Math.round((heapUsed + external) / 1e5) / 10,
      timers: process.getActiveResourcesInfo().filter((name) => name === "Timeout").length,
      descriptors: readdirSync("/dev/fd").length,
    });
  });
};
