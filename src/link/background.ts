/** Work that a driver does unasked, such as a status poll or setting a clock. */
import { toError } from "../base/errors";
import type { Job, Outcome, Priority, Reschedule } from "./job";
import type { Wire } from "./wire";

/** May give `Reschedule` to be run again. Any other result is ignored, and a failure is logged. */
export type BackgroundWork = (wire: Wire) => Promise<unknown>;

export interface BackgroundOptions {
  /** Also requests it this often, until the link closes. 0 never does. */
  interval?: number;
  /** `normal` unless given. */
  priority?: Priority;
}

interface BackgroundHost {
  readonly closed: Promise<void> | undefined;
  submit(job: Job, wire?: Wire): Promise<Outcome>;
  warn(text: string): void;
}

const isReschedule = (result: unknown): result is Reschedule =>
  typeof result === "object" && result !== null && "rescheduleIn" in result;

/** At most one run is waiting or under way, so an outage of any length builds no backlog. */
export class BackgroundJob {
  private isQueued = false;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly host: BackgroundHost,
    private readonly label: string,
    private readonly work: BackgroundWork,
    private readonly options: BackgroundOptions,
  ) {
    if (!options.interval) return;
    this.timer = setInterval(() => {
      this.request();
    }, options.interval).unref();
  }

  /** Queues a run, unless there is one already. With a `wire`, it joins that peer's own queue. */
  request(wire?: Wire): void {
    if (this.isQueued || this.host.closed || wire?.open === false) return;
    const { label, options } = this;
    const run = async (current: Wire): Promise<Outcome | Reschedule> => {
      const result = await this.work(current);
      return isReschedule(result) ? result : { delivery: "sent" };
    };
    const finished = (): void => {
      this.isQueued = false;
    };
    const job = { label, size: 0, priority: options.priority, internal: true, repeatable: true, run };
    this.host.submit({ ...job, maxWait: Infinity }, wire).then(finished, (error: unknown) => {
      finished();
      if (!this.host.closed && wire?.open !== false) this.host.warn(`${label} failed: ${toError(error).message}`);
    });
    this.isQueued = true;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
