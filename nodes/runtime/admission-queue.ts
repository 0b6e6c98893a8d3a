import { yieldIfBusy } from "../../src/base/event-loop";
import { PlacardError, toError } from "../../src/base/errors";
import { LIMITS } from "../../src/base/limits";
import type { AcceptedJob } from "../../src/link/job";
import { deferred, ignore, type Deferred } from "../../src/base/util";

type Accept = () => AcceptedJob | Promise<AcceptedJob>;

/** What matters about a message only if it has to wait. */
interface WaitingMessage {
  place?: string;
  size: number;
}

/**
 * Keeps messages in order on their way into a link's queue. Accepting one can take time, to decode a picture or to
 * write the spool, and a plain text behind it must not overtake.
 */
export class AdmissionQueue {
  private readonly waiting: (WaitingMessage & { accept: Accept; job: Deferred<AcceptedJob> })[] = [];
  private bytes = 0;
  private busy: Promise<void> | undefined;

  /** Nothing is accepted before `opening` has resolved. */
  constructor(
    private readonly settings: { maxQueue: number },
    opening?: Promise<void>,
  ) {
    if (opening) this.busy = this.drain(opening);
  }

  /** Resolves when nothing is waiting or being accepted. */
  get idle(): Promise<void> {
    return this.busy ?? Promise.resolve();
  }

  admit(accept: Accept, describe: () => WaitingMessage): AcceptedJob | Promise<AcceptedJob> {
    if (!this.busy) {
      const job = accept();
      if (job instanceof Promise) this.busy = this.drain(job);
      return job;
    }
    const arrival = describe();
    const older = arrival.place === undefined ? -1 : this.waiting.findIndex(({ place }) => place === arrival.place);
    if (older >= 0) this.take(older).job.resolve({ outcome: Promise.resolve({ delivery: "superseded" }) });
    const { length } = this.waiting;
    if (
      older < 0 &&
      length > 0 &&
      (length >= this.settings.maxQueue || this.bytes + arrival.size > LIMITS.queueBytes)
    ) {
      throw new PlacardError("QUEUE_FULL", `${length} messages are waiting to be prepared. Send more slowly.`);
    }
    const job = deferred<AcceptedJob>();
    this.waiting.push({ ...arrival, accept, job });
    this.bytes += arrival.size;
    return job.promise;
  }

  private async drain(first: Promise<unknown>): Promise<void> {
    await first.catch(ignore);
    while (this.waiting.length > 0) {
      const { accept, job } = this.take(0);
      try {
        job.resolve(await accept());
      } catch (error) {
        job.reject(toError(error));
      }
      await yieldIfBusy();
    }
    this.busy = undefined;
  }

  private take(at: number): (typeof this.waiting)[number] {
    const [arrival] = this.waiting.splice(at, 1);
    this.bytes -= arrival.size;
    return arrival;
  }
}
