/**
 * Print jobs, which must run at most once and never vanish. Each step is synced to the journal before it is acted on:
 *
 *     record    is written before          so after a crash
 *     job       the job is queued          an accepted job is still there
 *     start     its first byte leaves      a started job is UNCERTAIN, and is never sent again
 *     fate      its message ends           a repeat of its `jobId` does not print
 *     report    its outcome is emitted     an outcome that no message could carry is still told
 *     end       its message ends           it is not recovered
 *
 * `told` follows the emitting, so a crash can repeat a report but not lose one. `SpoolState` is what the records add up
 * to. It is changed first and written second, so when a write fails the next one rewrites the whole file from it; until
 * then no job may start. Without a disk the same state is kept in memory, and the rules for `jobId` still hold.
 */
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { errorCode, toError, unsupported } from "../../base/errors";
import { checkClock } from "../../base/clock";
import { ignore } from "../../base/util";
import type { AcceptedJob, Reschedule, Outcome } from "../job";
import { damageError, diskError, findObstacle, uncertainRepeatError } from "./errors";
import { IdleSpool, SPOOL_FILE } from "./idle-spool";
import { Journal } from "./journal";
import { isOtherVersion, jobRecord, nameJobs, SpoolState } from "./state";
import type { SpoolRecord, JobHistory, Report, StoredJob } from "./state";
import { deployKey } from "../deploy-state";
import type { Link } from "../link";
import type { Wire } from "../wire";

export interface SpooledJob {
  bytes: Buffer;
  label: string;
  /** Must come before the first byte leaves. If it gives false, the disk has failed and the job must wait. */
  begin(): Promise<boolean>;
}

export interface SpoolOptions {
  onDisk: boolean;
  /** Names what the bytes are. A job in another format, from before the link was changed, is not sent. */
  format: string;
  maxWait: number;
  run(job: SpooledJob, wire: Wire): Promise<Outcome | Reschedule>;
  /** Called on opening, if the last job before the restart was cut off. */
  interrupted(): unknown;
  /** Called when jobs start to wait for the disk, and when they stop. */
  blocked(isBlocked: boolean): void;
}

export interface Submission {
  bytes: Buffer;
  jobId?: string;
  alias?: string;
  force?: boolean;
}

/** Gives false if it can no longer pass the report on, which is then kept for the next one. */
type Watcher = (report: Report) => unknown;

interface ActiveJob {
  job: StoredJob;
  /** A message has gone on as `pending`, or is gone, so only a report can tell the outcome. */
  wantsReport: boolean;
  report?: Report;
}

const HISTORY = deployKey<JobHistory>("job history");
const RETRY_WRITE = 5000;
const NO_FOLDER =
  "The print spool has no folder, so waiting jobs will not outlast a restart. Set placardStateDir in Node-RED's settings.";

const spools = new WeakMap<Link, Spool>();

export class Spool {
  /** Resolves once the jobs from before a restart are queued. Never rejects. */
  readonly ready: Promise<void>;
  private readonly state: SpoolState;
  private readonly journal: Journal<SpoolRecord> | undefined;
  private readonly waiting = new Map<string, Set<ActiveJob>>();
  private readonly watchers = new Set<Watcher>();
  private readonly endings = new Set<Promise<unknown>>();
  /** Why the file could not be read. It is then left alone, and no job is taken. */
  private fault: Error | undefined;
  private retry: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly link: Link,
    private readonly options: SpoolOptions,
  ) {
    this.state = new SpoolState(
      link.deployState.getOrCreate(HISTORY, () => ({ results: new Map(), reports: new Map() })),
    );
    const { directory } = link;
    if (directory === undefined) {
      if (options.onDisk) link.warn(NO_FOLDER);
    } else if (options.onDisk) {
      this.journal = new Journal(join(directory, SPOOL_FILE), () => this.state.snapshot());
    } else {
      warnOfWaitingJobs(directory, link).catch(ignore);
    }
    spools.set(link, this);
    link.on("clockStep", (step) => {
      this.state.shiftTimes(step);
      this.journal?.rewriteSoon();
      // Before the file has been read, writing it would lose what it holds.
      void this.ready.then(() => this.record());
    });
    this.ready = this.recover().catch((error: unknown) => {
      this.fault = toError(error);
      link.warn(`The print spool cannot be read: ${this.fault.message}`);
    });
  }

  /** The spool of a link, if its driver has one. */
  static of(link: Link): Spool | undefined {
    return spools.get(link);
  }

  /** Takes over a job from another link's spool. Its message is long gone, so its outcome is reported. */
  async adopt({ bytes, jobId, alias, format }: StoredJob): Promise<void> {
    if (format !== this.options.format) {
      throw unsupported("The jobs were made for another kind of printer than this link has.");
    }
    const { outcome, onPending } = await this.submit({ bytes, jobId, alias });
    onPending?.();
    outcome.catch(ignore);
  }

  /** Resolves once the job is safe and queued, or is known to be a repeat. */
  async submit({ bytes, jobId, alias, force }: Submission): Promise<AcceptedJob> {
    await this.ready;
    if (this.fault) throw diskError(this.fault);
    checkClock();
    const repeat = jobId && !force ? this.answerRepeat(jobId) : undefined;
    if (repeat) return repeat;
    this.link.queue.checkRoom(bytes.length);
    const { format } = this.options;
    const job = {
      key: randomUUID(),
      time: Date.now(),
      jobId: jobId || undefined,
      alias,
      format,
      bytes,
      started: false,
    };
    this.state.jobs.set(job.key, job);
    try {
      await this.journal?.append(jobRecord(job));
    } catch (error) {
      this.state.jobs.delete(job.key);
      throw diskError(toError(error));
    }
    const active: ActiveJob = { job, wantsReport: false };
    return { outcome: this.enqueue(active), onPending: this.reportLater(active) };
  }

  /** Tells the outcomes that no message could carry, the ones from before this call too. Returns the way to stop. */
  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    // The rest of the flow may not have started yet.
    const timer = setTimeout(() => void this.ready.then(this.emitReports));
    return () => {
      clearTimeout(timer);
      this.watchers.delete(watcher);
    };
  }

  /** For when the link's last job has ended. */
  async close(): Promise<void> {
    await this.ready;
    await Promise.allSettled(this.endings);
    if (this.journal?.isBehind) await this.record();
    this.isClosed = true;
    clearTimeout(this.retry);
    await this.journal?.close();
  }

  private async recover(): Promise<void> {
    const { journal, state, link } = this;
    if (!journal) return;
    const { records, torn } = await journal.read();
    if (isOtherVersion(records)) {
      link.warn(
        `The print spool is from a newer version. It was set aside as ${await journal.setAside("newer", false)}.`,
      );
      return;
    }
    const doubted = state.replay(records);
    if (torn > 0) {
      const aside = await journal
        .setAside("torn", true)
        .catch((error: unknown) => `nothing (${toError(error).message})`);
      const doubts = doubted.size > 0 ? `, and ${doubted.size} jobs from before the damage are uncertain` : "";
      link.warn(
        `The print spool was torn in ${torn} places. Its whole records are used${doubts}; it was set aside as ${aside}.`,
      );
      await this.record();
    }
    const jobs = [...state.jobs.values()];
    if (state.interrupted || jobs.some(({ started }) => started)) this.options.interrupted();
    for (const job of jobs) {
      const active = { job, wantsReport: true };
      const obstacle = doubted.has(job.key) ? damageError() : findObstacle(job, this.options);
      if (obstacle) void this.end(active, obstacle);
      else this.enqueue(active).catch(ignore);
    }
  }

  private answerRepeat(jobId: string): AcceptedJob | undefined {
    const first = this.waiting.get(jobId)?.values().next().value;
    if (first) return { outcome: Promise.resolve({ delivery: "pending" }), onPending: this.reportLater(first) };
    const result = this.state.findResult(jobId, this.link);
    if (result === "uncertain") throw uncertainRepeatError(jobId);
    return result && { outcome: Promise.resolve({ delivery: "skipped" }) };
  }

  private enqueue(active: ActiveJob): Promise<Outcome> {
    // The clock may have stepped while the job was being synced.
    checkClock();
    const { job } = active;
    const label = job.jobId === undefined ? "print job" : `print job ${job.jobId}`;
    const begin = (): Promise<boolean> => this.record({ type: "start", key: job.key, started: true });
    if (job.jobId !== undefined) this.waiting.set(job.jobId, (this.waiting.get(job.jobId) ?? new Set()).add(active));
    const queued = async (): Promise<Outcome> =>
      this.journal && this.link.closed
        ? { delivery: "pending" }
        : this.link.submit({
            label,
            size: job.bytes.length,
            durable: this.journal !== undefined,
            // There was room when it was accepted.
            internal: true,
            maxWait: Math.max(1, Math.min(0, job.time - Date.now()) + this.options.maxWait),
            run: (wire) => this.options.run({ bytes: job.bytes, label, begin }, wire),
          });
    const outcome = queued()
      .catch(toError)
      .then(async (result) => {
        await this.end(active, result);
        if (result instanceof Error) throw result;
        return result;
      });
    const ending: Promise<unknown> = outcome.catch(ignore).then(() => this.endings.delete(ending));
    this.endings.add(ending);
    return outcome;
  }

  private async end(active: ActiveJob, result: Outcome | Error): Promise<void> {
    const { key, jobId, alias, started } = active.job;
    if (jobId !== undefined) {
      const namesakes = this.waiting.get(jobId);
      if (namesakes?.delete(active) && namesakes.size === 0) this.waiting.delete(jobId);
    }
    checkClock();
    const isError = result instanceof Error;
    if (!isError && result.delivery === "pending") {
      // It stays for the next link, which must know that nothing of it has left.
      if (started) await this.record({ type: "start", key, started: false });
      return;
    }
    const code = isError ? (errorCode(result) ?? "UNCERTAIN") : undefined;
    const outcome = isError ? { error: { code: code ?? "", message: result.message } } : { delivery: result.delivery };
    const time = Date.now();
    const report = { jobId: jobId ?? alias, ...outcome };
    const records: SpoolRecord[] = [];
    if (!isError || code === "UNCERTAIN") {
      records.push({
        type: "fate",
        time,
        jobId,
        fate: isError ? "uncertain" : "printed",
        ...(this.link.virtual && { virtual: true }),
      });
    }
    if (active.wantsReport) {
      this.logReport(report);
      records.push({ type: "report", key, time, report });
    } else {
      active.report = report;
    }
    await this.record(...records, { type: "end", key });
    this.emitReports();
  }

  private reportLater(active: ActiveJob): () => void {
    return () => {
      const { report, job } = active;
      active.wantsReport = true;
      active.report = undefined;
      // The job may have ended just before its message went on.
      if (!report) return;
      this.logReport(report);
      void this.record({ type: "report", key: job.key, time: Date.now(), report }).then(this.emitReports);
    };
  }

  /** The flow may have no node that listens for reports. */
  private logReport(report: Report): void {
    const job = `The print job ${nameJobs([report])}, which had been accepted,`;
    if (report.error) this.link.warn(`${job} failed with ${report.error.code}: ${report.error.message}`);
    else this.link.inform(`${job} is ${report.delivery ?? "done"}.`);
  }

  private readonly emitReports = (): void => {
    if (this.watchers.size === 0 || this.link.closed) return;
    for (const [key, { report }] of this.state.history.reports) {
      const answers = [...this.watchers].map((watcher) => watcher(structuredClone(report)));
      if (answers.every((answer) => answer === false)) return;
      void this.record({ type: "told", key });
    }
  };

  /** Notes what has happened, and gives whether it is safe. If not, it is written as soon as the disk allows. */
  private async record(...records: SpoolRecord[]): Promise<boolean> {
    for (const record of records) this.state.apply(record);
    if (this.isClosed || this.fault) return false;
    try {
      await this.journal?.append(...records);
    } catch (error) {
      if (!this.retry) this.link.warn(`The print spool cannot be written, so jobs wait: ${toError(error).message}`);
      this.setBlocked(true);
      return false;
    }
    if (this.retry) this.setBlocked(false);
    return true;
  }

  private setBlocked(isBlocked: boolean): void {
    clearTimeout(this.retry);
    this.retry = isBlocked ? setTimeout(() => void this.record(), RETRY_WRITE) : undefined;
    this.options.blocked(isBlocked);
  }
}

/** A spool that has been turned off is left as it is, but its jobs must not wait there unmentioned. */
async function warnOfWaitingJobs(directory: string, link: Link): Promise<void> {
  const { length } = (await IdleSpool.open(directory)).jobs;
  if (length > 0) link.warn(`${length} print jobs wait in the spool, which is off. They print when it is on again.`);
}
