/** A spool that no link has open, such as that of a link which was deleted. */
import { join } from "node:path";
import { Journal } from "./journal";
import { isOtherVersion, SpoolState, type SpoolRecord, type StoredJob } from "./state";

export const SPOOL_FILE = "spool.log";

export class IdleSpool {
  private readonly state = new SpoolState({ results: new Map(), reports: new Map() });
  private readonly journal: Journal<SpoolRecord>;

  private constructor(directory: string) {
    this.journal = new Journal(join(directory, SPOOL_FILE), () => this.state.snapshot());
  }

  /** Reading changes nothing on disk. A newer version's file looks empty. */
  static async open(directory: string): Promise<IdleSpool> {
    const spool = new IdleSpool(directory);
    const { records } = await spool.journal.read();
    if (!isOtherVersion(records)) spool.state.replay(records);
    return spool;
  }

  get jobs(): StoredJob[] {
    return [...this.state.jobs.values()];
  }

  /** Gives a job to `take`. It is marked as started meanwhile, so that a crash in between cannot leave it in both spools. */
  async move(job: StoredJob, take: (job: StoredJob) => Promise<unknown>): Promise<void> {
    await this.record({ type: "start", key: job.key, started: true });
    try {
      await take(job);
    } catch (error) {
      await this.record({ type: "start", key: job.key, started: false });
      throw error;
    }
    await this.discard(job);
  }

  discard({ key }: StoredJob): Promise<void> {
    return this.record({ type: "end", key });
  }

  close(): Promise<void> {
    return this.journal.close();
  }

  private record(record: SpoolRecord): Promise<void> {
    this.state.apply(record);
    return this.journal.append(record);
  }
}
