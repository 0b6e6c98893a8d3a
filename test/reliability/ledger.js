const assert = require("node:assert/strict");
const { closeSync, openSync, readSync } = require("node:fs");
const { join } = require("node:path");
const { afterTest } = require("../support/cleanup");

/** After these, nothing was sent, so the sender tries again. */
const UNSENT = ["CLOSED", "QUEUE_FULL"];

const count = (tally, name) => (tally[name] = (tally[name] ?? 0) + 1);

/** Follows the probe's journal: how each message ended, and what is known of each job. */
class Ledger {
  messages = new Map();
  jobs = new Map();
  ends = {};
  #open = new Set();
  #rest = "";

  constructor(userDir) {
    this.file = openSync(join(userDir, "journal"), "a+");
    afterTest(() => closeSync(this.file));
  }

  read() {
    const buffer = Buffer.alloc(1 << 16);
    for (let length; (length = readSync(this.file, buffer));) this.#rest += buffer.toString("latin1", 0, length);
    const lines = this.#rest.split("\n");
    this.#rest = lines.pop();
    for (const { start, run, end, as, report } of lines.map((line) => JSON.parse(line))) {
      if (start !== undefined) this.messages.get(start).run = run;
      else if (report) this.#learn(report.jobId, report.delivery ?? report.error.code);
      else {
        const message = this.messages.get(end);
        // A broker may deliver a message twice, and each copy then ends.
        if (!message.viaBroker) assert.equal(message.end, undefined, `message ${end} ended twice`);
        count(this.ends, (message.end = as));
        if (message.jobId) this.#learn(message.jobId, as);
      }
    }
  }

  #learn(jobId, outcome) {
    const job = this.jobs.get(jobId);
    if (UNSENT.includes(outcome)) job.due = true;
    else if (outcome !== "pending") {
      job.outcome ??= outcome;
      this.#open.delete(jobId);
    }
  }

  add() {
    const jobId = `job${this.jobs.size}`;
    this.jobs.set(jobId, { due: true });
    this.#open.add(jobId);
    return jobId;
  }

  get open() {
    return Array.from(this.#open, (jobId) => [jobId, this.jobs.get(jobId)]);
  }
}

module.exports = { count, Ledger };
