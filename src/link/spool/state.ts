/** What a spool knows: the jobs that wait, how each recent `jobId` ended, and the outcomes that nobody has been told. */
import type { Delivery } from "../job";

const SPOOL_VERSION = 1;
/** How long a `jobId` and an untold outcome are remembered. */
const REMEMBER_FOR = 24 * 3_600_000;
const MAX_IDS = 100_000;
const MAX_REPORTS = 10_000;
/** Forgetting is done in batches, since a Map is slow to find its oldest entry again and again. */
const FORGET_EVERY = 500;

export type JobResult = "printed" | "uncertain";

export interface Report {
  jobId: string | undefined;
  delivery?: Delivery;
  error?: { code: string; message: string };
}

export interface StoredJob {
  key: string;
  time: number;
  jobId?: string;
  /** Stands in for a missing `jobId` in the job's report. */
  alias?: string;
  /** Says which devices can read the bytes. */
  format: string;
  bytes: Buffer;
  /** Its bytes may have left. */
  started: boolean;
}

/** The records of the spool's file. Each can be applied twice without harm. */
export type SpoolRecord =
  | { type: "spool"; version: number; interrupted: boolean }
  | ({ type: "job"; bytes: string } & Omit<StoredJob, "bytes">)
  | { type: "start"; key: string; started: boolean }
  | { type: "end"; key: string }
  | { type: "fate"; time: number; jobId?: string; fate: JobResult; virtual?: boolean }
  | { type: "report"; key: string; time: number; report: Report }
  | { type: "told"; key: string };

export const isOtherVersion = (records: readonly (SpoolRecord | undefined)[]): boolean =>
  records.some((record) => record?.type === "spool" && record.version !== SPOOL_VERSION);

export const jobRecord = (job: StoredJob): SpoolRecord => ({
  type: "job",
  ...job,
  bytes: job.bytes.toString("base64"),
});

/** Lists jobs for the log. One without a `jobId` goes by its message's id. */
export function nameJobs(jobs: readonly { jobId?: string; alias?: string }[], most = 20): string {
  const names = jobs.slice(0, most).map(({ jobId, alias }) => jobId ?? alias ?? "unnamed");
  return names.join(", ") + (jobs.length > most ? " and more" : "");
}

/** The part that also outlasts a deploy without a file. */
export interface JobHistory {
  results: Map<string, { time: number; fate: JobResult; virtual?: boolean }>;
  reports: Map<string, { time: number; report: Report }>;
}

export class SpoolState {
  readonly jobs = new Map<string, StoredJob>();
  /** The last job that sent anything was cut off. */
  interrupted = false;
  private additions = 0;

  constructor(readonly history: JobHistory) {}

  /** What a virtual printer has printed does not count for a real one. */
  findResult(jobId: string, { virtual } = { virtual: false }): JobResult | undefined {
    const known = this.history.results.get(jobId);
    return known && Date.now() - known.time < REMEMBER_FOR && (virtual || !known.virtual) ? known.fate : undefined;
  }

  /** Moves every stored time with the clock, so that all keep their ages. None is left in the future. */
  shiftTimes(step: number): void {
    const now = Date.now();
    for (const entries of [this.jobs, this.history.results, this.history.reports]) {
      for (const entry of entries.values()) entry.time = Math.min(now, entry.time + step);
    }
  }

  apply(record: SpoolRecord): void {
    const { results, reports } = this.history;
    switch (record.type) {
      case "spool":
        this.interrupted = record.interrupted;
        return;
      case "job": {
        const { key, time, jobId, alias, format, bytes, started } = record;
        this.jobs.set(key, { key, time, jobId, alias, format, started, bytes: Buffer.from(bytes, "base64") });
        return;
      }
      case "start": {
        const job = this.jobs.get(record.key);
        if (job) job.started = record.started;
        return;
      }
      case "end":
        this.jobs.delete(record.key);
        return;
      case "told":
        reports.delete(record.key);
        return;
      case "report":
        reports.set(record.key, { time: record.time, report: record.report });
        break;
      case "fate": {
        const { jobId, time, fate, virtual } = record;
        this.interrupted = fate === "uncertain";
        if (jobId === undefined || time < (results.get(jobId)?.time ?? 0)) return;
        // The map is kept in order of age.
        results.delete(jobId);
        results.set(jobId, { time, fate, ...(virtual && { virtual }) });
      }
    }
    if (++this.additions % FORGET_EVERY === 0) this.forgetOld();
  }

  /**
   * Applies a file's records, where `undefined` stands for lost ones. Gives the keys of the jobs that seem to wait, but
   * whose start or end may be among those. They are marked as started, so that no later reading sends them either.
   */
  replay(records: readonly (SpoolRecord | undefined)[]): Set<string> {
    let gaps = 0;
    const gapsAtLastRecord = new Map<string, number>();
    const isInDoubt = (key: string): boolean => (gapsAtLastRecord.get(key) ?? gaps) < gaps;
    for (const record of records) {
      if (!record) {
        gaps++;
        continue;
      }
      if (record.type === "job" || record.type === "start") gapsAtLastRecord.set(record.key, gaps);
      if (record.type === "end" && isInDoubt(record.key)) this.markUncertain(record.key);
      this.apply(record);
    }
    // The file may be from a time when the clock was ahead of this one.
    this.shiftTimes(0);
    this.forgetOld();
    const doubted = new Set([...this.jobs.keys()].filter(isInDoubt));
    for (const key of doubted) this.apply({ type: "start", key, started: true });
    return doubted;
  }

  /** For a job whose `fate` record may have been lost, so that a repeat of its `jobId` does not print. */
  private markUncertain(key: string): void {
    const job = this.jobs.get(key);
    if (job?.jobId === undefined || this.findResult(job.jobId)) return;
    this.apply({ type: "fate", time: job.time, jobId: job.jobId, fate: "uncertain" });
  }

  private forgetOld(): void {
    forget(this.history.results, MAX_IDS);
    forget(this.history.reports, MAX_REPORTS);
  }

  /** Records for all that is known at this moment. They are made one at a time, since jobs can be large. */
  snapshot(): Iterable<SpoolRecord> {
    const { interrupted } = this;
    const jobs = [...this.jobs.values()].map((job) => ({ ...job }));
    const results = [...this.history.results];
    const reports = [...this.history.reports];
    return (function* (): Generator<SpoolRecord> {
      const header = { type: "spool", version: SPOOL_VERSION, interrupted } as const;
      yield header;
      for (const [jobId, known] of results) yield { type: "fate", jobId, ...known };
      // Reading the results back changes `interrupted`.
      if (results.length > 0) yield header;
      for (const [key, untold] of reports) yield { type: "report", key, ...untold };
      for (const job of jobs) yield jobRecord(job);
    })();
  }
}

function forget(entries: Map<string, { time: number }>, most: number): void {
  const oldest = Date.now() - REMEMBER_FOR;
  for (const [key, { time }] of entries) {
    if (time > oldest && entries.size <= most) return;
    entries.delete(key);
  }
}
